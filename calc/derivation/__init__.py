"""A value's step in one case, and the digits that make its printed line true."""

"""The nodes of formulas, checks and beams."""

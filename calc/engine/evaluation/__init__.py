"""Gives every name of a method its values, on arrays over the cases."""

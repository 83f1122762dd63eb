"""Evaluates a method for a project, on arrays over the cases."""

"""Drawings, diagrams and charts, from general parts."""

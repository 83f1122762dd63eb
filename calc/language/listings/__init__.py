"""Reads a sheet as an engineer does: its header, which lines are rows, and what each cell says."""

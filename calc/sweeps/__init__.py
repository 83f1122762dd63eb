"""A calculation over a grid of inputs: its table and files, and the cheapest variant that passes."""

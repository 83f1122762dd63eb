"""What is made of a sweep: a flat table and its files, and the cheapest variant that passes."""

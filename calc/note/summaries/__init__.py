"""The nodes that sum a calculation up: inputs, tables, the conclusion, references."""

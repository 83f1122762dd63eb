"""The output formats, a folder each."""

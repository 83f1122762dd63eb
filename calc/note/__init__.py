"""The document's content and numbering, as docutils nodes."""

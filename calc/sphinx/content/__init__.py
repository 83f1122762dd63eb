"""What each directive puts into the doctree."""

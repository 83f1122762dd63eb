"""From a finished doctree to HTML, Typst and Word."""

"""A local page with a project's form, its checks and its note."""

"""The checker's tools: trace, audit and diff."""

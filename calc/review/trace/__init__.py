"""`trace`: where a number comes from, what depends on it, and which inputs move it most."""

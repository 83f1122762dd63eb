"""`diff`: what changed between two revisions, and why."""

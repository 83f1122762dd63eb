"""Beams, look-ups, roots and searches. Each sees the evaluation only through a `Context`."""

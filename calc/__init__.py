"""Calcnote builds engineering calculation notes."""

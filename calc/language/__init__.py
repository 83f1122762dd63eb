"""The method language: from Markdown to a checked `Method`."""

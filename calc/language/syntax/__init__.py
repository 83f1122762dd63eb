"""From Markdown to definitions: includes, directives, lines and formulas."""

"""Respells the labels and file names that Sphinx would mangle: it keeps only Latin letters of a
formula's label, and drops the spaces of a picture's name."""

import re
from collections.abc import Iterable

_LABEL = re.compile(r"(\$\$\s*\()([^)$\n]+)(?=\)\s*$)|(^\s*:label:\s+)(\S.*?)(?=\s*$)")
_REFERENCE = re.compile(r"(\{(?:eq|math:numref)\}`(?:[^`<]*<)?|\]\(#(?:equation-)?)([^`>)]+)")
_PICTURE = re.compile(
    r"(^\s*(?:`{3,}|:{3,}|~{3,})\{(?:figure|image)\}\s+|!\[[^\]]*\]\((?!<))"
    r"([^\"\n]+?\.(?:png|jpe?g|gif|svg))\b",
    re.IGNORECASE,
)


def respelt(lines: Iterable[str]) -> list[str]:
    """Returns lines of Markdown in which such labels and names survive Sphinx."""
    lines = list(lines)
    labels = {found[2] or found[4] for line in lines if (found := _LABEL.search(line))}

    def relabelled(match: re.Match[str]) -> str:
        opening, label = filter(None, match.groups())
        return opening + (_safe(label) if label in labels else label)

    if labels:
        lines = [_REFERENCE.sub(relabelled, _LABEL.sub(relabelled, line)) for line in lines]
    return [_PICTURE.sub(lambda m: m[1] + m[2].replace(" ", "%20"), line) for line in lines]


def _safe(label: str) -> str:
    return label if re.fullmatch(r"[a-z0-9]+(-[a-z0-9]+)*", label) else f"u{label.encode().hex()}"

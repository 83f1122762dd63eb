"""Our directives and roles, and the options that each takes."""

import re

from calc.problems import refusal

_MARKED = {"source", "mark"}
DIRECTIVES: dict[str, set[str]] = {
    "input": _MARKED | {"by", "each", "single", "digits"},
    "rows": {"source", "title", "total", "file", "optional", "count", "key"},
    "calc": _MARKED | {"digits"},
    "check": _MARKED | {"kind"},
    "axis": {"source"},
    "assume": {"source", "otherwise"},
    "lookup": {
        *("file", "title", "source", "keys", "interpolate", "step", "below", "above"),
        *("label", "spellings", "catalogue", "show", "at", "optional", "digits"),
    },
    "beam": _MARKED | {"title", "case"},
    "sources": set(),
    "inputs": set(),
    "conclusion": {"rows"},
    "proviso": {"listed"},
    "values": {"name", "rows"},
    "drawing": {"name", "case", "height"},
    "plot": {"name", "case", "x", "y"},
    "sweep": {"name", "set", "show", "greatest", "rows", "columns", "as", "flag", "worked"},
}
# These only splice lines, so Sphinx never sees them.
SPLICING: dict[str, set[str]] = {
    "when": set(),
    "else": set(),
    "include": {"when", "heading-offset", "printed"},
    "use": {"when", "heading-offset", "title", "index", "printed"},
}
ROLES = ("val", "sym", "formula", "source")
# Of Sphinx's own directives, a method may use those that hold Markdown, and those that hold plain text.
CONTAINERS = {
    *("admonition", "attention", "caution", "danger", "error", "hint", "important", "note"),
    *("seealso", "tip", "warning", "figure", "table", "list-table", "topic", "epigraph"),
    "container",
}
VERBATIM = {"code", "code-block", "math", "image", "rubric", "csv-table"}
DIGITS = range(2, 11)  # that a line or a project may ask for
_ALLOWED = {
    "digits": tuple(map(str, DIGITS)),
    "mark": ("added", "substituted", "recovered"),
    "kind": ("advisory", "detailing"),
    "otherwise": ("stop", "remark"),
    "below": ("error", "hold"),
    "above": ("error", "hold"),
    "catalogue": ("", "true", "false"),
    "optional": ("", "true"),
    "as": ("table", "chart"),
    "worked": ("true", "false"),
}
_OPTION = re.compile(r":([\w-]+):(?:\s+(.*))?")


def has_directives(text: str) -> bool:
    """Whether the Markdown seems to hold one of our directives."""
    return bool(re.search(rf"(```|:::|~~~)\s*\{{({'|'.join([*DIRECTIVES, *SPLICING])})\}}", text))


def refuse_unknown_options(options: dict[str, str], known: set[str]) -> None:
    for name in options.keys() - known:
        listed = ", ".join(sorted(known)) or "—"
        raise refusal("unknown_option", name=name, known=listed)


def split_option(line: str) -> tuple[str, str] | None:
    """The name and value of a line such as `:title: Loads`."""
    option = _OPTION.fullmatch(line.strip())
    return (option[1], (option[2] or "").strip()) if option else None


def split_options(content: str) -> tuple[dict[str, str], int]:
    """The options that open a directive, and how many lines they take."""
    options: dict[str, str] = {}
    for line in content.splitlines():
        if not (option := split_option(line)):
            break
        if option[0] in options:
            raise refusal("repeated_option", name=option[0])
        options[option[0]] = option[1]
    return options, len(options)


def check_option_values(options: dict[str, str]) -> None:
    """Refuses a value that an option with a fixed list doesn't take."""
    for name, value in options.items():
        if value not in _ALLOWED.get(name, (value,)):
            known = ", ".join(filter(None, _ALLOWED[name]))
            raise refusal("bad_option", name=name, value=value, known=known)


def listed(text: str) -> tuple[str, ...]:
    """The words of a list parted by commas or spaces."""
    return tuple(text.replace(",", " ").split())

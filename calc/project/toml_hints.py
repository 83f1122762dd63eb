"""Says how to mend a line that isn't valid TOML, or that TOML reads otherwise than it was meant."""

import re

from calc.problems import refusal
from calc.wording import Phrase, phrase

_ESCAPES = {"\t": "t", "\n": "n", "\r": "r", "\b": "b", "\f": "f"}
_PATH = re.compile(r"""\.(xlsx?|csv|tsv|txt|md)["']""", re.IGNORECASE)
_COMMENT = re.compile(r"""\s*#[^"']*$|(?<=["'\]])\s+#.*$""")


def toml_hint(line: str, reason: str) -> Phrase:
    """Returns the cure for this line. `reason` is the parser's own."""
    key, equals, value = (part.strip() for part in _COMMENT.sub("", line).partition("="))
    if "overwrite" in reason or "twice" in reason:
        return phrase("toml_repeated", name=key)
    if key.startswith("[") and not equals:
        return phrase("toml_heading")
    if "Unclosed array" in reason or (value.startswith("[") and "\\" not in value):
        return phrase("toml_list")
    if not (key and equals and value):
        return phrase("toml_pair")
    if not re.fullmatch(r"""[A-Za-z0-9_. -]+|["'].*["']""", key) or re.search(r"\w \w", key):
        return phrase("toml_quote_key", name=key.strip("\"'"))
    return _value_hint(key, value)


def _value_hint(key: str, value: str) -> Phrase:
    if "\\" in value and _PATH.search(f'{value}"'):
        path = re.sub(r"\\+", "/", value if value[0] in "\"'[" else f'"{value}"')
        return phrase("toml_backslash", name=key, value=path)
    if value[0] in "{[":
        return phrase("toml_list" if value[0] == "[" else "toml_pair")
    if re.fullmatch(r'".*"[,;]', value):
        return phrase("toml_after_value", sign=value[-1])
    is_quoted = len(value) > 1 and value[0] in "\"'«“„" and value[-1] in "\"'»”“"
    text = value[1:-1] if is_quoted else value.lstrip("\"'«“„")
    if text.count('"') == 1 and is_quoted and re.search(r'\s"\w', text):
        text += '"'  # as in "ЖК "Север", where one quote closes both
    if '"' in text or "\\" in text:
        quote = "'''" if "'" in text else "'"
        cause = "toml_inner_quotes" if '"' in text else "toml_inner_backslash"
        return phrase(cause, name=key, value=quote + text + quote)
    return phrase("toml_quote_value", name=key, value=text)


def check_path(path: str) -> None:
    r"""Refuses a path in which TOML has read a backslash and a letter as one sign, as in `lo\title`."""
    if found := next((letter for sign, letter in _ESCAPES.items() if sign in path), None):
        meant = "".join(f"/{_ESCAPES[sign]}" if sign in _ESCAPES else sign for sign in path)
        raise refusal("escape_in_path", letter=found, path=meant.replace("\\", "/"))

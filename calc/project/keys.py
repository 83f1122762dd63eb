"""The keys of a project file, each declared once."""

import datetime
import re
from collections.abc import Collection
from decimal import Decimal
from typing import Any

from calc.language.syntax.directives import DIGITS
from calc.problems import nearest, refusal
from calc.units.choice import SYSTEMS
from calc.wording import LANGUAGES, phrase

FORMAT = 1

# The types that each key takes, or its values.
_TOP: dict[str, tuple[Any, ...]] = {
    "format": (int,),
    "method": (str,),
    "units": SYSTEMS,
    "language": LANGUAGES,
    "frame": (bool,),
    "cover": (bool,),
    "detail": ("governing", "all"),
    "digits": (int,),
    "cases": (str,),
    "preface": (str,),
    "template": (str,),
    "appendices": (list, str),
    "title": (dict,),
    "inputs": (dict,),
    "origins": (dict,),
    "rows": (dict,),
    "case": (list,),
}
TITLE = (
    *("object", "code", "name", "organisation", "client", "stage", "stage_caption"),
    *("author", "checker", "inspector", "approver", "approver_post", "city", "date"),
)
_MONTHS = (
    *("января", "февраля", "марта", "апреля", "мая", "июня"),
    *("июля", "августа", "сентября", "октября", "ноября", "декабря"),
)


def check_known(key: str, known: Collection[str]) -> None:
    """Refuses a key that is not among the known ones, and names the nearest."""
    if key not in known:
        hint = nearest(key, known) or phrase("known_are", known=", ".join(known))
        raise refusal("unknown_key", name=key, hint=hint)


def check_top(key: str, value: object) -> None:
    """Refuses a top-level key that is unknown, or whose value has the wrong type."""
    check_known(key, _TOP)
    accepted = _TOP[key]
    if isinstance(accepted[0], str):
        if value not in accepted:
            raise refusal("bad_option", name=key, value=value, known=", ".join(accepted))
    elif type(value) not in accepted:
        raise refusal("wrong_type", name=key, expected=phrase(f"type_{accepted[0].__name__}"))
    if key == "digits" and value not in DIGITS:
        raise refusal("bad_option", name=key, value=value, known=", ".join(map(str, DIGITS)))
    if key == "format" and value != FORMAT:
        raise refusal("unknown_format", found=value, known=FORMAT)


def paths_in(key: str, value: object) -> list[str]:
    """Returns the paths of files that this top-level key names."""
    if key not in ("method", "cases", "preface", "template", "appendices", "rows"):
        return []
    items = value.values() if isinstance(value, dict) else value if type(value) is list else [value]
    return [item for item in items if isinstance(item, str)]


def text_of(key: str, value: object) -> str:
    """Returns a TOML scalar as one line of text."""
    if isinstance(value, bool):
        return str(value).lower()
    if not isinstance(value, str | int | Decimal):
        raise refusal("wrong_type", name=key, expected=phrase("type_str"))
    return " ".join(re.sub(r"[\x00-\x1f\x7f]", " ", str(value)).split())


def date_of(value: object) -> datetime.date:
    """Reads 2026-03-04, `04.03.2026 г.` or `4 марта 2026 года`."""
    if isinstance(value, datetime.date):
        return datetime.date(value.year, value.month, value.day)
    text = re.sub(r"\s*(г|года?)\.?$|[«»]", "", " ".join(str(value).lower().split()))
    for number, month in enumerate(_MONTHS, start=1):
        text = text.replace(f" {month} ", f".{number}.")
    for pattern in ("%Y-%m-%d", "%d.%m.%Y", "%d.%m.%y"):
        try:
            return datetime.datetime.strptime(text, pattern).date()
        except ValueError:
            continue
    raise refusal("bad_date", text=value)

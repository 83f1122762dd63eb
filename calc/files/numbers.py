"""Numbers and words as people type them."""

import math
import re
from decimal import Decimal

from calc.problems import refusal

_NUMBER = re.compile(
    r"""(?P<sign>[-+−–]?)\s*
    (?P<digits>
        [1-9][0-9]{0,2}(?:[\s'’][0-9]{3})+(?:[.,][0-9]*)?(?![0-9])
      | [0-9]+(?:[.,][0-9]+)*[.,]?
      | [.,][0-9]+
    )
    (?:[eEеЕ](?P<power>[-+−]?[0-9]{1,3})(?![0-9])
      | \s*[·⋅∙•*×xх]\s*10\^(?P<written_power>[-+−–]?[0-9]{1,3})(?![0-9]))?
    """,
    re.VERBOSE,
)
_POWER_OF_TEN = re.compile(
    r"(?:^|(?<=[·⋅∙•*×xх\s]))10(?:([⁻⁺]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+)|(?:\^|\*\*)(?:\(([-+−–]?[0-9]+)\)|([-+−–]?[0-9]+)))"
)
_RAISED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺−–", "0123456789-+--")
_LOOKALIKES = str.maketrans("авекмнорстухіё,–—−", "abekmhopctyxie.---")
_TRUTHS = {
    **dict.fromkeys(("true", "yes", "да", "истина"), True),
    **dict.fromkeys(("false", "no", "нет", "ложь"), False),
}


def split_number(text: str, *, comma_may_group: bool = False) -> tuple[Decimal, str] | None:
    """Returns the number that opens the text, with all its digits, and the rest."""
    text = _POWER_OF_TEN.sub(_plain_power, text.strip(), count=1)
    match = _NUMBER.match(text)
    if not match:
        return None
    digits = _plain_digits(match["digits"], comma_may_group)
    power = (match["power"] or match["written_power"] or "0").translate(_RAISED)
    number = Decimal(f"{'' if match['sign'] in '+' else '-'}{digits}e{power}")
    if not math.isfinite(float(number)):
        raise refusal("not_a_number", text=text)
    return number, text[match.end() :].strip()


def _plain_power(match: re.Match[str]) -> str:
    """10⁵ and 10^(5) as 10^5, with a mantissa if the text opens with it."""
    power = (match[1] or match[2] or match[3]).translate(_RAISED)
    return f"{'' if match.start() else '1*'}10^{power}"


def _plain_digits(typed: str, comma_may_group: bool) -> str:
    digits = re.sub(r"[\s'’]", "", typed)
    if comma_may_group and re.fullmatch(r"[1-9][0-9]{0,2},[0-9]{3}", digits):
        fraction, whole = digits.replace(",", "."), digits.replace(",", "")
        raise refusal("ambiguous_comma", text=typed, fraction=fraction, whole=whole)
    if digits.count(",") + digits.count(".") <= 1:
        return digits.replace(",", ".")
    for group, point in (",.", ".,"):
        if re.fullmatch(rf"[1-9][0-9]{{0,2}}(\{group}[0-9]{{3}})+(\{point}[0-9]+)?", digits):
            return digits.replace(group, "").replace(point, ".")
    raise refusal("not_a_number", text=typed)


def folded(word: str) -> str:
    """Returns a choice's spelling without case, spaces, or the difference of Cyrillic А and Latin A."""
    return "".join(word.casefold().split()).translate(_LOOKALIKES)


def truth(word: str) -> bool | None:
    """Returns what a word such as "да" or "false" means, or None if it is neither."""
    return _TRUTHS.get(word.strip().casefold())

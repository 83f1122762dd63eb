"""Names that were typed in the wrong keyboard layout, with letters that look the same."""

from collections.abc import Collection

_LATIN = str.maketrans("АВЕКМНОРСТХУаекорсух", "ABEKMHOPCTXYaekopcyx")


def in_latin(name: str) -> str:
    """Returns the name with a Latin letter for each Cyrillic one that looks like it."""
    return name.translate(_LATIN)


def name_meant(name: str, known: Collection[str]) -> str:
    """Returns the one known name that looks the same as this, else this name."""
    if name in known:
        return name
    alike = [other for other in known if in_latin(other) == in_latin(name)]
    return alike[0] if len(alike) == 1 else name

"""Every fixed phrase of the product, in each language that it speaks."""

import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

LANGUAGES = ("en", "ru")


@dataclass(frozen=True)
class Phrase:
    """A key of the catalogue and its facts. It is worded last, when the language is known."""

    key: str
    facts: Mapping[str, object] = field(default_factory=dict)

    def text(self, language: str = "en") -> str:
        facts = {name: _worded(fact, language) for name, fact in self.facts.items()}
        return catalogue()[self.key][LANGUAGES.index(language)].format(**facts)


def phrase(key: str, /, **facts: object) -> Phrase:
    """A phrase that is yet to be worded."""
    return Phrase(key, facts)


def say(key: str, language: str, /, **facts: object) -> str:
    """A phrase in a language."""
    return Phrase(key, facts).text(language)


def abridged(items: Sequence[str], most: int) -> list[str]:
    """The first items, and "…" if there are more."""
    return [*items[:most], "…"] if len(items) > most else list(items)


def _worded(fact: object, language: str) -> object:
    return fact.text(language) if isinstance(fact, Phrase) else fact


@cache
def catalogue() -> dict[str, list[str]]:
    """Every phrase's English and Russian text, by its key."""
    phrases: dict[str, list[str]] = {}
    for path in sorted(Path(__file__).parent.glob("*.toml")):
        phrases |= tomllib.loads(path.read_text(encoding="utf-8"))
    return phrases

"""Gives a typed value its meaning: a quantity, or one of an input's choices."""

from dataclasses import dataclass, replace

from calc.files.names import name_meant
from calc.files.numbers import folded, split_number, truth
from calc.language.model import Choice, Input, Method, choices_of
from calc.language.tables import comparable
from calc.language.tree import Number, Text, Truth
from calc.problems import Place, located, nearest, refusal
from calc.project.model import Project, Typed
from calc.units import Unit, parse_unit
from calc.units.choice import sensible_unit
from calc.units.reading import DIAMETER_SIGNS, Reading, read_quantity
from calc.wording import abridged

Scalar = float | str | bool


@dataclass(frozen=True)
class Entry:
    """One value of an input, as the method understands it."""

    value: Scalar
    key: str  # its label in JSON and CSV
    place: Place | None = None  # None for a choice that `all` supplied
    reading: Reading | None = None


def all_choices(project: Project, name: str, *, every: bool = False) -> list[Choice]:
    """Returns an input's choices in any branch; with `every`, in those where the default is `all`."""
    fields = (field for field in project.method.fields(name) if field.every or not every)
    found = (choice for field in fields for choice in choices_of(field, project.tables))
    choices: dict[str, Choice] = {}
    for choice in found:
        choices.setdefault(choice.key, choice)
    return list(choices.values())


def declared_unit(method: Method, name: str) -> Unit:
    """Returns the unit that a value of this name is expected in."""
    definitions = method.fields(name) or method.definitions[name]
    if (unit := definitions[0].unit) is not None:
        return unit
    if isinstance(default := definitions[0].expression, Number) and default.unit:
        return default.unit
    kind = method.kinds[name]
    return parse_unit("degC") if kind.reading else sensible_unit(kind.dimension, size=1)


def input_meant(method: Method, name: str) -> str:
    """Returns the method's name that looks like this one: Latin B for Cyrillic В."""
    return name_meant(name, method.definitions)


def known_input(method: Method, name: str) -> list[Input]:
    """Returns the definitions of the input, or refuses a name that isn't one."""
    if name in method.inputs:
        return method.inputs[name]
    if name in method.row_columns:
        raise refusal("is_a_column", name=name, rows=method.rows[method.row_columns[name].rows].key)
    if name in method.rows:
        raise refusal("are_rows", name=method.rows[name].key)
    if name in method.definitions:
        raise refusal("not_an_input", name=name)
    if (meant := input_meant(method, name)) != name:
        raise refusal("name_in_other_letters", name=name, meant=meant)
    raise refusal("unknown_input", name=name, hint=nearest(name, method.inputs))


def default_entry(method: Method, name: str) -> Entry:
    """Returns an input's default, as the label of a case that is silent where another has a list."""
    default, *others = {field.expression for field in method.inputs[name]}
    if isinstance(default, Number) and not others:
        return Entry(default.si, f"{declared_unit(method, name).from_si(default.si):.12g}")
    if isinstance(default, Text) and not others:
        return Entry(default.text, default.text)
    if isinstance(default, Truth) and not others:
        return Entry(default.holds, str(default.holds).lower())
    raise refusal("listed_elsewhere", name=name)


def read_entries(project: Project, name: str, typed: Typed) -> list[Entry]:
    """Returns the values that were typed for an input, or refuses one that it can't take."""
    with located(typed.place):
        known_input(project.method, name)
        choices = all_choices(project, name)
        if typed.comma_may_group is None:
            typed = replace(typed, comma_may_group=project.language == "en")
        if typed.texts == ("all",) and choices and "all" not in (c.key for c in choices):
            return [Entry(choice.value, choice.key, typed.place) for choice in choices]
        entries = [_entry(project.method, name, choices, text, typed) for text in typed.texts]
        if not entries:
            raise refusal("empty_list", name=name)
        return list({entry.key: entry for entry in entries}.values())


def read_cell(project: Project, name: str, typed: Typed) -> Entry:
    """The meaning of one cell of a column of rows."""
    if typed.comma_may_group is None:
        typed = replace(typed, comma_may_group=project.language == "en")
    with located(typed.place):
        return _entry(project.method, name, all_choices(project, name), typed.texts[0], typed)


def _entry(method: Method, name: str, choices: list[Choice], text: str, typed: Typed) -> Entry:
    sort = method.kinds[name].sort
    if choice := _chosen(text, choices, numeric=sort == "number"):
        return Entry(choice.value, choice.key, typed.place)
    if sort == "truth" and (holds := truth(text)) is not None:
        return Entry(holds, str(holds).lower(), typed.place)
    if sort == "text" and not choices:
        return Entry(text, text, typed.place)
    if sort == "number" and (not choices or split_number(text.lstrip(DIAMETER_SIGNS))):
        unit = declared_unit(method, name)
        implied = parse_unit(typed.unit)
        reading = read_quantity(text, unit, implied, comma_may_group=bool(typed.comma_may_group))
        if not choices or comparable(reading.si) in [comparable(c.value) for c in choices]:
            return Entry(reading.si, f"{unit.from_si(reading.si):.12g}", typed.place, reading)
    keys = [choice.key for choice in choices] or ["true", "false"]
    hint = nearest(text, [*keys, *(choice.label for choice in choices)])
    known = ", ".join(abridged(keys, 50))
    raise refusal("unknown_choice_of", name=name, text=text, known=known, hint=hint)


def _chosen(text: str, choices: list[Choice], *, numeric: bool) -> Choice | None:
    """The choice spelt exactly so, else the only one spelt nearly so."""
    if not choices:
        return None
    spellings = [(word, c) for c in choices for word in (c.label, *c.spellings) if word]
    if not numeric:
        spellings = [(choice.key, choice) for choice in choices] + spellings
    if exact := next((choice for word, choice in spellings if word == text), None):
        return exact
    near = {choice.key: choice for word, choice in spellings if folded(word) == folded(text)}
    return next(iter(near.values())) if len(near) == 1 else None

"""Checks every definition's dimensions and sorts once, in all branches, before any value exists."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import reduce
from typing import Any

from calc.language import model
from calc.language.inference import AlreadyReportedError, Inference
from calc.language.kinds import BEAM, NUMBER, common, described, kind_of_column, kind_of_unit
from calc.language.model import Definition, Kind, Method, choices_of
from calc.language.scales import Scales
from calc.language.signatures import BEAM_PARTS, BEAM_PROPERTIES
from calc.problems import Place, Problems, located, refusal
from calc.units import PURE, parse_unit


def check_kinds(method: Method, problems: Problems) -> None:
    checker, scales = KindChecker(method), Scales(method)

    def attempt(place: Place, action: Callable[[Any], object], subject: object) -> None:
        with problems.at(place), suppress(AlreadyReportedError):
            action(subject)

    for name in method.uses:
        for definition in method.definitions[name]:
            attempt(definition.place, checker.define, definition)
            attempt(definition.place, scales.add, definition)
    for condition in method.conditions:
        attempt(condition.place, checker.truth, condition.test)
        attempt(condition.place, scales.check, condition.test)


class KindChecker(Inference):
    def define(self, definition: Definition) -> None:
        kind = replace(self._defined(definition), zero=False)
        earlier = self.method.kinds.get(definition.name, kind)
        self.method.kinds[definition.name] = common(earlier, kind)

    def _defined(self, definition: Definition) -> Kind:
        if isinstance(definition, model.Beam):
            return self._beam(definition)
        if isinstance(definition, model.Bounded):
            return self._bounded(definition)
        assert definition.expression
        if isinstance(definition, model.Check | model.Assumption):
            return self.truth(definition.expression)
        return _declared(definition, self.of(definition.expression))

    def _bounded(self, field: model.Bounded) -> Kind:
        choices = choices_of(field, self.method.tables)
        kind = self._of_choices(field, choices) if choices else kind_of_unit(field.unit or PURE)
        if field.expression:
            default = _declared(field, self.of(field.expression))
            if choices or field.unit is not None:
                common(kind, default)
            kind = kind if choices else replace(default, choices=None)
        for test in filter(None, (choice.condition for choice in choices)):
            self.truth(test)
        if field.range:
            reduce(common, map(self.amount, field.range.ends), kind)
            if isinstance(field, model.Axis) and (len(field.range.ends) < 2 or kind.dimension):
                raise refusal("bad_axis_range")
        return kind

    def _of_choices(self, field: model.Bounded, choices: tuple[model.Choice, ...]) -> Kind:
        table = self.method.tables.get(field.table) if isinstance(field, model.Input) else None
        if table:
            kind = _declared(field, kind_of_column(table.columns[table.keys[0]]))
        else:
            sort = {str: "text", bool: "truth", float: "number"}[type(choices[0].value)]
            kind = _declared(field, replace(kind_of_unit(field.unit or PURE), sort=sort))
        if kind.dimension and not field.unit:
            raise refusal("kinds_differ", first=described(NUMBER), second=described(kind))
        is_open = table and table.catalogue  # a project may add keys of its own
        return replace(kind, choices=None if is_open else tuple(choice.key for choice in choices))

    def _beam(self, beam: model.Beam) -> Kind:
        for part in beam.parts:
            with located(part.place):
                self._beam_part(part)
        kinds = [part.kind for part in beam.parts]
        if kinds.count("length") != 1 or kinds.count("stiffness") > 1:
            raise refusal("beam_length")
        return BEAM

    def _beam_part(self, part: model.Part) -> None:
        if part.kind not in BEAM_PARTS:
            raise refusal("unknown_part", name=part.kind, known=", ".join(BEAM_PARTS))
        units = next((u for u in BEAM_PARTS[part.kind] if len(u) == len(part.args)), None)
        has_clauses = part.repeats or part.axes or part.condition
        if units is None or part.options or (part.kind in BEAM_PROPERTIES and has_clauses):
            raise refusal(
                "argument_count", name=part.kind, count=len(part.args) + len(part.options)
            )
        self.check_clauses(part)
        for unit, arg in zip(units, part.args, strict=True):
            common(kind_of_unit(parse_unit(unit)), self.factor(arg))


def _declared(definition: Definition, kind: Kind) -> Kind:
    unit = definition.unit
    if unit is None:
        return kind
    if kind.sort != "number" or (unit.dimension != kind.dimension and not kind.zero):
        raise refusal("wrong_unit", name=definition.name, unit=unit, found=described(kind))
    reading = kind.reading and bool(unit.offset)
    is_computed = definition.expression and not isinstance(definition, model.Input)
    if unit.offset and not reading and is_computed:  # a difference of readings, shown in °C
        definition.unit = parse_unit("delta_degC")
    elif (unit.offset and not reading) or (kind.reading and str(unit) != "K" and not reading):
        raise refusal("wrong_unit", name=definition.name, unit=unit, found=described(kind))
    return Kind(dimension=unit.dimension, reading=reading, choices=kind.choices)

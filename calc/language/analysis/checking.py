"""Checks every definition's dimensions and sorts once, in all branches, before any value exists."""

from contextlib import suppress
from dataclasses import replace
from functools import reduce

from calc.language import model, tree
from calc.language.analysis.inference import AlreadyReportedError, Inference
from calc.language.analysis.kinds import (
    BEAM,
    NUMBER,
    common,
    described,
    kind_of_column,
    kind_of_unit,
    typed_in_kelvins,
)
from calc.language.analysis.scales.formulas import Scales
from calc.language.analysis.warnings import doubts_of_reading
from calc.language.model import Definition, Kind, Method, choices_of
from calc.language.signatures import BEAM_PARTS, BEAM_PROPERTIES, NEED_STIFFNESS
from calc.problems import CalcError, Problems, located, refusal
from calc.units import PURE, parse_unit
from calc.wording import phrase


def check_kinds(method: Method, problems: Problems) -> None:
    """Gives every name its kind, and gathers the method's doubts."""
    checker = KindChecker(method)
    scales = Scales(checker)

    def check_definition(definition: Definition) -> None:
        checker.define(definition)
        scales.add(definition)

    def check_condition(condition: model.Condition) -> None:
        checker.truth(condition.test)
        scales.check(condition.test, condition.place)

    for definition in (d for name in method.uses for d in method.definitions[name]):
        with problems.at(definition.place), suppress(AlreadyReportedError):
            check_definition(definition)
    for condition in method.conditions:
        with problems.at(condition.place), suppress(AlreadyReportedError):
            check_condition(condition)
    method.doubts = [*doubts_of_reading(method), *scales.doubts.standing]
    for block in (block for block in method.blocks if block.directive == "drawing"):
        block.parts = [_with_angles_in_degrees(part, scales) for part in block.parts]


def _with_angles_in_degrees(part: model.Part, scales: Scales) -> model.Part:
    """Coordinates have no kinds, so an angle that has none either stays as it is."""
    with suppress(CalcError, AlreadyReportedError):
        if part.kind == "force" and len(part.args) > 1:
            point, angle, *label = part.args
            return replace(part, args=(point, scales.in_degrees(angle), *label))
        if "angle" in part.options:
            angle = scales.in_degrees(part.options["angle"])
            return replace(part, options=part.options | {"angle": angle})
    return part


class KindChecker(Inference):
    """Gives each definition the kind that its formula and its declaration agree on."""

    def define(self, definition: Definition) -> None:
        """Checks a definition, and records its name's kind in the method."""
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
        kind = replace(kind, absolute=typed_in_kelvins(field.unit or PURE, None))
        if isinstance(field, model.Input) and (field.is_text or (field.table and not choices)):
            kind = kind if choices else Kind("text")
            choices = choices or (model.Choice("", ""),)
        if isinstance(field.expression, tree.Pick) and not field.expression.args:
            self.of(field.expression)
        elif field.expression:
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
        if "stiffness" not in kinds and set(kinds) & set(NEED_STIFFNESS):
            raise refusal("beam_stiffness", name=beam.name)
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
    if kind.reading and kind.absolute and str(unit) != "K":
        _doubt(definition, "kelvins_subtracted")
    if unit is None:
        return replace(kind, absolute="") if kind.reading else kind
    if kind.sort != "number" or (unit.dimension != kind.dimension and not kind.zero):
        raise refusal("wrong_unit", name=definition.name, unit=unit, found=described(kind))
    if unit.offset:
        reading = kind.reading or _is_reading_in_kelvins(definition, kind)
        return Kind(dimension=unit.dimension, reading=reading, choices=kind.choices)
    if kind.reading and str(unit) != "K":
        raise refusal("wrong_unit", name=definition.name, unit=unit, found=described(kind))
    absolute = "sure" if kind.reading and not kind.absolute else kind.absolute * (not kind.reading)
    return Kind(
        dimension=unit.dimension, choices=kind.choices, absolute=absolute * (str(unit) == "K")
    )


def _is_reading_in_kelvins(definition: Definition, kind: Kind) -> bool:
    """Decides what a value in kelvins is when it is shown in °C; a difference gets that unit."""
    is_reading = kind.absolute in ("sure", "likely")
    if isinstance(definition, model.Input) or not definition.expression:
        if not is_reading:
            unit = definition.unit
            raise refusal("wrong_unit", name=definition.name, unit=unit, found=described(kind))
        return True
    if kind.absolute in ("likely", "unknown"):
        _doubt(definition, "kelvins_as_reading" if is_reading else "kelvins_as_difference")
    if not is_reading and definition.unit:
        definition.unit = definition.unit.difference
    return is_reading


def _doubt(definition: Definition, key: str) -> None:
    definition.doubts = (*definition.doubts, phrase(key, name=definition.name))

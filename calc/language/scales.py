"""Degrees and per cent have no dimension, so a bare number beside them would pass as radians or a ratio."""

from calc.language import tree
from calc.language.model import Definition, Formula, Input, Method
from calc.language.signatures import INVERSE_TRIGONOMETRIC, TRIGONOMETRIC
from calc.language.tree import Node
from calc.problems import Problems, refusal
from calc.units import Unit


class Scales:
    """Knows which values are written in a scaled pure unit; names must be added in evaluation order."""

    def __init__(self, method: Method) -> None:
        self.method = method
        self.units: dict[str, str] = {}

    def add(self, definition: Definition) -> None:
        formula = definition.expression
        scale = (
            _scale(definition.unit)
            if definition.unit is not None
            else self._of(formula)
            if formula
            else ""
        )
        if scale:
            self.units[definition.name] = scale
        for node in definition.formulas():
            self.check(node)
        if scale and formula:
            _refuse_bare(scale, *_alternatives(formula))

    def check(self, formula: Node) -> None:
        for node in tree.walk(formula):
            if isinstance(node, tree.Lookup):
                self._check_keys(node)
            elif isinstance(node, tree.Comparison | tree.Sum | tree.Call):
                peers = node.args if not isinstance(node, tree.Call) else _peers(node)
                scale = next(filter(None, map(self._of, peers)), "")
                # 1 - 5 % is ordinary; 45 + 30° is not.
                if scale and not (scale == "%" and isinstance(node, tree.Sum)):
                    _refuse_bare(scale, *peers)

    def _check_keys(self, lookup: tree.Lookup) -> None:
        table = self.method.tables[lookup.table]
        for key, arg in zip(table.keys, lookup.args, strict=False):
            column = table.columns[key]
            if (scale := self._of(arg)) and not column.unit:
                raise refusal("key_without_scale", table=table.name, name=key, unit=scale)
            if scale := _scale(column.unit):
                _refuse_bare(scale, arg)

    def _of(self, node: Node) -> str:
        if isinstance(node, tree.Number):
            return _scale(node.unit)
        if isinstance(node, tree.Name):
            return self.units.get(node.name, "")
        if isinstance(node, tree.Lookup):
            column = self.method.tables[node.table].columns.get(node.column)
            return _scale(column.unit) if column else ""
        if isinstance(node, tree.Product):
            scaled = [arg for arg in node.args if not _is_bare(arg)]
            divides = any(sign == "/" and not _is_bare(arg) for sign, arg in node.signed())
            return self._of(scaled[0]) if len(scaled) == 1 and not divides else ""
        if isinstance(node, tree.Call) and node.function in INVERSE_TRIGONOMETRIC:
            return "deg"
        if isinstance(node, tree.Sum) and any(map(_is_bare, node.args)):
            return ""
        parts = (
            _peers(node)
            if isinstance(node, tree.Call)
            else node.args
            if isinstance(node, tree.Sum | tree.Negation)
            else ()
        )
        return next(filter(None, map(self._of, parts)), "")


def _scale(unit: Unit) -> str:
    return str(unit) if not unit.dimension and unit.factor != 1 else ""


def _is_bare(node: Node) -> bool:
    number = tree.literal(node)
    return number is not None and not number.unit


def _peers(call: tree.Call) -> tuple[Node, ...]:
    """The arguments of which any may be the result."""
    if call.function == "if":
        return (*call.args[1::2], call.args[-1])
    return call.args if call.function in ("min", "max", "abs") else ()


def _alternatives(formula: Node) -> tuple[Node, ...]:
    return _peers(formula) if isinstance(formula, tree.Call) else (formula,)


def _refuse_bare(scale: str, *nodes: Node) -> None:
    for number in map(tree.literal, filter(_is_bare, nodes)):
        if number and number.digits:
            raise refusal("bare_beside_scaled", number=number.digits, unit=scale)


def warn_of_bare_angles(method: Method, warnings: Problems) -> None:
    """`phi = 30` under a sine is legal, as radians, and seldom meant."""
    for definition in (
        d for found in method.definitions.values() for d in found if d.expression and "(" in d.text
    ):
        assert definition.expression
        calls = (
            n
            for n in tree.walk(definition.expression)
            if isinstance(n, tree.Call) and n.function in TRIGONOMETRIC
        )
        for name in (call.args[0].name for call in calls if isinstance(call.args[0], tree.Name)):
            angle = method.first(name)
            is_stated = _is_bare(angle.expression) if angle.expression else isinstance(angle, Input)
            if isinstance(angle, Input | Formula) and angle.unit is None and is_stated:
                warnings.add("angle_in_radians", angle.place, name=name)

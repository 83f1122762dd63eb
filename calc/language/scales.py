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
            self._of(formula) if formula and definition.unit is None else _scale(definition.unit)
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
                scale = self._among(peers)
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
        match node:
            case tree.Number():
                return _scale(node.unit)
            case tree.Name():
                return self.units.get(node.name, "")
            case tree.Lookup():
                column = self.method.tables[node.table].columns.get(node.column)
                return _scale(column.unit) if column else ""
            case tree.Product():
                return self._of_product(node)
            case tree.Call():
                is_angle = node.function in INVERSE_TRIGONOMETRIC
                return "deg" if is_angle else self._among(_peers(node))
            case tree.Sum() if any(map(_is_bare, node.args)):
                return ""
        return self._among(node.args) if isinstance(node, tree.Sum | tree.Negation) else ""

    def _among(self, nodes: tuple[Node, ...]) -> str:
        return next(filter(None, map(self._of, nodes)), "")

    def _of_product(self, product: tree.Product) -> str:
        """Twice an angle is an angle."""
        scaled = [arg for arg in product.args if not _is_bare(arg)]
        divides = any(sign == "/" and not _is_bare(arg) for sign, arg in product.signed())
        return self._of(scaled[0]) if len(scaled) == 1 and not divides else ""


def _scale(unit: Unit | None) -> str:
    return str(unit) if unit and not unit.dimension and unit.factor != 1 else ""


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
    formulas = [d.expression for d in method.all_definitions() if d.expression and "(" in d.text]
    for call in tree.nodes_of(tree.Call, *formulas):
        if call.function in TRIGONOMETRIC and isinstance(argument := call.args[0], tree.Name):
            angle = method.first(argument.name)
            is_stated = _is_bare(angle.expression) if angle.expression else isinstance(angle, Input)
            if isinstance(angle, Input | Formula) and angle.unit is None and is_stated:
                warnings.add("angle_in_radians", angle.place, name=angle.name)

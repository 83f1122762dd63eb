"""Prints a tree in the method language, so that a program can read the line back."""

from calc.derivation.numbers import split_power
from calc.language import tree
from calc.language.tree import Node
from calc.typeset.brackets import needs_brackets
from calc.typeset.printer import TreePrinter


class _SourcePrinter(TreePrinter[str]):
    def _operands(self, node: Node) -> list[str]:
        texts = map(self._print, node.args)
        return [f"({text})" if needs_brackets(node, i) else text for i, text in enumerate(texts)]

    def _applied(self, name: str, *args: Node | str) -> str:
        return f"{name}({', '.join(a if isinstance(a, str) else self._print(a) for a in args)})"

    def _print_Number(self, node: tree.Number) -> str:
        digits, power = split_power(node.digits)
        text = ("-" if node.digits < 0 else "") + digits + (f"e{power}" if power else "")
        return f"{text} [{node.unit}]" if node.unit else text

    def _print_Text(self, node: tree.Text) -> str:
        return f'"{node.text}"'

    def _print_Truth(self, node: tree.Truth) -> str:
        return str(node.holds).lower()

    def _print_Name(self, node: tree.Name | tree.Unknown) -> str:
        return node.name

    _print_Unknown = _print_Name

    def _print_Pi(self, _node: Node) -> str:
        return "pi"

    def _print_Negation(self, node: Node) -> str:
        return "-" + self._operands(node)[0]

    def _print_Sum(self, node: tree.Sum | tree.Product) -> str:
        first, *others = self._operands(node)
        return first + "".join(
            f" {s} {text}" for s, text in zip(node.operators, others, strict=True)
        )

    _print_Product = _print_Sum

    def _print_Power(self, node: Node) -> str:
        return "^".join(self._operands(node))

    def _print_Comparison(self, node: tree.Comparison | tree.Logic) -> str:
        operands = self._operands(node)
        return (
            f"not {operands[0]}" if node.operator == "not" else f" {node.operator} ".join(operands)
        )

    _print_Logic = _print_Comparison

    def _print_Call(self, node: tree.Call) -> str:
        return self._applied(node.function, *node.args)

    def _print_Over(self, node: tree.Over) -> str:
        axes, test = (
            ", ".join(node.axes),
            f" when {self._print(node.condition)}" if node.condition else "",
        )
        if node.function == "count":
            return f"count({axes}{test})"
        call = self._applied(node.function, *node.operands)
        return call if node.function == "at" else f"{call[:-1]} over {axes}{test})"

    def _print_Pick(self, node: tree.Pick) -> str:
        return self._applied("pick", *node.args) if node.args else "pick"

    def _print_Quadrature(self, node: tree.Quadrature) -> str:
        return self._applied("integrate", node.subject, node.name, *node.args[1:])

    def _print_Lookup(self, node: tree.Lookup) -> str:
        return self._applied(f"{node.table}.{node.column}", *node.args)

    def _print_BeamResult(self, node: tree.BeamResult) -> str:
        name = f"{node.beam}.{node.result}"
        return self._applied(name, *node.args) if node.args else name

    def _print_Given(self, node: tree.Given) -> str:
        return f"given({node.name})"

    def _print_Search(self, node: tree.Search) -> str:
        return self._applied("search", node.name, *node.args, *filter(None, [node.condition]))

    def _print_Root(self, node: tree.Root) -> str:
        return self._applied(
            "solve", tree.Comparison("==", args=node.args[:2]), node.name, *node.args[2:]
        )


def source_text(node: Node) -> str:
    """Writes a formula as a method would."""
    return str(_SourcePrinter().doprint(node))

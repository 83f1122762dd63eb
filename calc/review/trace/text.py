"""A trace as a tree of text."""

from collections.abc import Iterator

from calc.engine.records import Record
from calc.engine.selection import case_text
from calc.wording import say

_DEEPEST = 30  # levels of the tree; what lies deeper starts again at the margin
_MOST_INPUTS = 15


def trace_text(record: Record, language: str) -> str:
    """Writes a trace's record: its tree, its dependents and the inputs that move it most."""
    parts = ["\n".join(_tree(record["steps"], language))]
    if record["dependents"]:
        opening = say("trace_dependents", language, name=record["name"])
        parts.append(f"{opening} {', '.join(record['dependents'])}")
    if moves := record["sensitivity"][:_MOST_INPUTS]:
        longest = max(len(move["name"]) for move in moves)
        rows = (f"  {move['name']:{longest}}  {move['elasticity']:+.3f} %" for move in moves)
        parts.append("\n".join([say("trace_sensitivity", language, name=record["name"]), *rows]))
    return "\n\n".join(parts)


def _tree(steps: list[Record], language: str) -> Iterator[str]:
    """With a stack of its own, since a chain of formulas may be thousands deep."""
    seen: set[int] = set()
    stack = [(0, "", "")]
    while stack:
        number, lead, margin = stack.pop()
        step = steps[number]
        if number in seen:
            yield f"{lead}{_result(step)}  ({say('trace_above', language)})"
            continue
        seen.add(number)
        if len(margin) > 3 * _DEEPEST:
            lead, margin = "… ", ""
        yield lead + _headline(step)
        bar = margin + ("│  " if step["operands"] else "   ")
        yield from (bar + line for line in _details(step))
        for index, operand in enumerate(reversed(step["operands"])):
            branch, below = ("├─ ", "│  ") if index else ("└─ ", "   ")
            stack.append((operand, margin + branch, margin + below))


def _result(step: Record) -> str:
    return " = ".join(filter(None, (step["name"], step.get("printed", {}).get("result"))))


def _headline(step: Record) -> str:
    if "printed" not in step:
        return f"{step['name']} = {step['definition']}"
    printed = step["printed"]
    texts = (printed.get(key) for key in ("formula", "substituted", "result"))
    sides = dict.fromkeys(filter(None, texts))
    if "status" not in step:
        return " = ".join([step["name"], *sides])
    outcome = " ".join(filter(None, (step["status"], printed["utilisation"])))
    return f"{step['name']}: {'; '.join(sides)}  {outcome}"


def _details(step: Record) -> Iterator[str]:
    about = step["description"], case_text(step["case"]), step["source"], step["place"]
    yield "; ".join(filter(None, about))
    yield from step.get("printed", {}).get("conditions", ())
    for cell in step["cells"]:
        read = f"{cell['table']}.{cell['column']}({cell['row']}) = {cell['value']} {cell['unit']}"
        yield "; ".join(filter(None, (read.strip(), cell.get("place"))))

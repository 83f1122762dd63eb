"""A trace as a tree of text, in the note's own symbols, digits and words."""

from collections.abc import Iterator

from calc.derivation.expansion import Expander
from calc.derivation.numbers import with_mark
from calc.engine.values import Ref
from calc.files.plain_table import aligned
from calc.note.note import Note
from calc.review.trace.derivation import Trace
from calc.review.trace.steps import StepTexts

_DEEPEST = 30  # levels of the tree; what lies deeper starts again at the margin
_MOST_INPUTS = 15


def trace_text(trace: Trace, *, expand: bool = False) -> str:
    """Writes the tree, the sources, the dependents, the strongest inputs and, if asked, the expansion."""
    texts = StepTexts(_note_of(trace), trace)
    parts = ["\n".join(_tree(trace, texts))]
    parts += [texts.sources(), _dependents(trace, texts), _sensitivity(trace, texts)]
    parts += [_expansion(trace, texts)] if expand else []
    return "\n\n".join(filter(None, parts)).replace("\u00a0", " ")  # so that a search finds it


def _note_of(trace: Trace) -> Note:
    """The whole note, unless it has too many cases to print this one."""
    note = Note(trace.result)
    if note.shown.known.issuperset(trace.worked):
        return note
    return Note(trace.result, only=trace.worked)


def _tree(trace: Trace, texts: StepTexts) -> Iterator[str]:
    """With a stack of its own, since a chain of formulas may be thousands deep."""
    seen: set[Ref] = set()
    stack = [(trace.root, "", "")]
    while stack:
        ref, lead, margin = stack.pop()
        if ref in seen:
            aside = filter(None, [texts.case(ref), texts.note.say("trace_above")])
            yield f"{lead}{texts.brief(ref)}  ({'; '.join(aside)})"
            continue
        seen.add(ref)
        if len(margin) > 3 * _DEEPEST:
            lead, margin = "… ", ""
        yield lead + texts.headline(ref)
        operands = trace.operands(ref)
        bar = margin + ("│  " if operands else "   ")
        yield from (bar + line for line in texts.details(ref))
        for index, operand in enumerate(reversed(operands)):
            branch, below = ("├─ ", "│  ") if index else ("└─ ", "   ")
            stack.append((operand, margin + branch, margin + below))


def _dependents(trace: Trace, texts: StepTexts) -> str:
    names = trace.dependents()
    opening = texts.note.say("trace_dependents", name=texts.symbol(trace.root.name))
    return f"{opening} {', '.join(names)}" if names else ""


def _sensitivity(trace: Trace, texts: StepTexts) -> str:
    note, name = texts.note, trace.root.name
    rows = [
        [
            f"  {texts.symbol(moved)}",
            with_mark(f"{ratio:+.3f} %", note.language).replace("-", "−"),
            note.shown.definition(moved).description,
        ]
        for moved, ratio in trace.sensitivity()[:_MOST_INPUTS]
    ]
    subject = note.say("trace_utilisation") if name in note.result.checks else texts.symbol(name)
    return f"{note.say('trace_sensitivity', name=subject)}\n{aligned(rows)}" if rows else ""


def _expansion(trace: Trace, texts: StepTexts) -> str:
    note, root = texts.note, trace.root
    expansion = None if trace.is_open else Expander(note.steps).of(root)
    if expansion is None or root in expansion.operands.values():
        return note.say("no_expansion", name=root.name) + "."
    formula = texts.in_symbols(expansion.formula)
    line = formula if root.name in note.result.checks else f"{texts.symbol(root.name)} = {formula}"
    rows = [
        [f"  {texts.in_symbols(name)} = {note.lines.text(ref)}", texts.about(ref)]
        for name, ref in expansion.operands.items()
    ]
    opening = f"{note.say('trace_in_inputs')}, {note.say('trace_this_case')}:"
    return "\n".join(filter(None, [opening, line, aligned(rows)]))

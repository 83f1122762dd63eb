"""The trace panel's formulas in terms of the inputs."""

from itertools import islice

from calc.derivation.expansion import Expander, Expansion
from calc.engine.values import Ref
from calc.note.note import Note
from calc.typeset.layout import equation
from calc.typeset.mathml import MathMLPrinter
from calc.typeset.wrapping import wrapped

_MOST_STEPS = 60  # so that SymPy adds little to the build of a long note
_WIDTH = 29  # ems


def panel_expansions(note: Note) -> dict[str, str]:
    """Returns the HTML of each expansion by its step's key: the worked checks, then the last values."""
    expander = Expander(note.steps)
    worked = filter(note.worked.is_worked, reversed(note.links.keys))
    refs = sorted(worked, key=lambda ref: ref.name not in note.result.checks)
    return {
        note.links.keys[ref]: _html(note, ref, expansion)
        for ref in islice(filter(expander.goes_deeper, refs), _MOST_STEPS)
        if (expansion := expander.of(ref)) and ref not in expansion.operands.values()
    }


def _html(note: Note, ref: Ref, expansion: Expansion) -> str:
    row = note.symbols.layout.row(expansion.formula)
    if isinstance(note.steps[ref].value, float):
        row = equation(note.symbols.plain(note.steps[ref].definition), row)
    rows = (MathMLPrinter().math(part, display=True) for part in wrapped(row, _WIDTH))
    return "".join(f'<div class="row">{math}</div>' for math in rows)

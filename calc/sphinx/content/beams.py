"""A solved beam: its scheme and diagrams, its reactions, and the sums that verify them."""

from functools import partial

from docutils import nodes as docutils

from calc.engine.arrays import at
from calc.engine.steps import Operand, Ref, Solved
from calc.figures.beam import beam_sheet, diagram_title
from calc.language.model import Block
from calc.printing.beams import Balance, OneBeam, solved
from calc.printing.boxes import Glyphs, Row, Sign
from calc.printing.layout import equation
from calc.printing.numbers import number_text, unit_text
from calc.printing.symbols import symbol_boxes
from calc.sphinx import nodes
from calc.sphinx.content import equations
from calc.sphinx.content.drawings import drawn_cell, figure_node
from calc.sphinx.content.equations import Variant
from calc.sphinx.note import Note
from calc.units import parse_unit
from calc.units.choice import in_system

_MOST_DRAWN = 3


def beam_nodes(note: Note, block: Block) -> list[docutils.Node]:
    """The governing case, and the others that the printed checks rest on."""
    beam = block.definitions[0]
    refs, anchor = note.refs_of(beam), note.anchors(beam.name)[beam]
    lead = [
        note.title(beam.name),
        *nodes.aside(*equations.provenance(note, beam)),
        f". {note.say('beam_method')}",
    ]
    chosen = [note.steps.ref(beam.name, drawn_cell(note, block))] if "case" in block.options else []
    chosen = [
        ref
        for ref in dict.fromkeys([*chosen, *(r for r in refs if r in note.worked)])
        if ref in refs
    ]
    chosen = chosen or sorted(refs, key=lambda ref: -_greatest_moment(note, ref))[:1]
    content: list[docutils.Node] = [nodes.paragraph(*lead, ids=[anchor])]
    distinct: dict[object, OneBeam] = {}
    for one in (OneBeam(note.steps, ref) for ref in (refs if note.is_excerpt else chosen)):
        loads = tuple((load.kind, load.start, load.end, load.size.value) for load in one.loads)
        distinct.setdefault((one.length, loads, tuple(one.supports)), one)
    for number, one in enumerate(distinct.values(), start=1):
        content += _one(note, one, f"{anchor}-case-{number}", drawn=number <= _MOST_DRAWN)
    return content


def _greatest_moment(note: Note, ref: Ref) -> float:
    value = note.result.values[ref.name]
    beams = value.beams[at(value.branch, ref.cell)]
    return float(at(beams.extreme("M_max").reshape(beams.shape), ref.cell))


def _unit(note: Note, name: str) -> str:
    return unit_text(in_system(parse_unit(name), note.project.units), note.language)


def _letter(note: Note, number: Operand | Solved, bare: bool) -> Row:
    figure = note.lines.digits.figure(number)
    if bare:
        return (Glyphs(number_text(figure.digits, note.language)),)
    symbol = (
        note.plain_symbol(note.definition(number.ref.name)) if isinstance(number, Operand) else ()
    )
    return equation(symbol, (Glyphs(note.lines.node_text(figure)),))


def _one(note: Note, beam: OneBeam, anchor: str, *, drawn: bool) -> list[docutils.Node]:
    case = nodes.aside("" if note.is_excerpt else note.cases.of(beam.ref))
    titles = {
        "M": diagram_title("M", _unit(note, "kN*m")),
        "Q": diagram_title("Q", _unit(note, "kN")),
    }
    content: list[docutils.Node] = []
    if drawn:
        sheet = beam_sheet(beam, partial(_letter, note), titles)
        content.append(figure_node(sheet, [note.say("beam_figure"), *case], [f"{anchor}-figure"]))
    content.append(
        _reactions(
            note,
            beam,
            [
                note.say("beam_reactions"),
                *(part if isinstance(part, str) else part.deepcopy() for part in case),
            ],
        )
    )
    balances = beam.balances()
    for key, pair in (
        ("beam_forces_balance", balances[:2]),
        ("beam_moments_balance", balances[2:]),
    ):
        content += _sums(note, key, pair, f"{anchor}-{key}")
    if familiar := beam.familiar_form():
        content += _sums(note, "beam_familiar_form", [familiar], f"{anchor}-familiar")
    return content


def _reactions(note: Note, beam: OneBeam, title: nodes.Content) -> docutils.table:
    def number(value: Solved) -> nodes.Content:
        return number_text(note.lines.digits.figure(value).digits, note.language)

    clamped = any(support.kind == "clamp" for support in beam.supports)
    columns = [("x", "m"), ("R", "kN"), *([("M_R", "kN*m")] * clamped)]
    head: list[nodes.Content] = [note.say("column_support")]
    for symbol, unit in columns:
        head.append(nodes.inlines([nodes.math(symbol_boxes(symbol)), f", {_unit(note, unit)}"]))
    body = [
        [str(index), *map(number, (solved(s.place, "m"), s.force, s.couple)[: len(columns)])]
        for index, s in enumerate(beam.supports, start=1)
    ]
    return nodes.table(title, [head], body, "c" * len(head))


def _sums(note: Note, key: str, balances: list[Balance], anchor: str) -> list[docutils.Node]:
    rows = []
    for balance in balances:
        worked = [
            note.layout.row(note.lines.printed(node)) for node in (balance.formula, balance.total)
        ]
        rows.append(equation(_left_side(balance.key), *equations.distinct(worked)))
    return [
        nodes.paragraph(note.say(key), classes=["lead"]),
        equations.equation_node(note, [Variant((), rows)], anchor),
    ]


def _left_side(key: str) -> Row:
    if key == "beam_familiar":
        times = Sign("⋅", level=2)
        return equation(
            symbol_boxes("M_max"),
            (*symbol_boxes("k"), times, *symbol_boxes("q"), times, *symbol_boxes("l^2")),
        )
    symbols = {"beam_sum_loads": "ΣF", "beam_sum_reactions": "ΣR", "beam_moment_loads": "ΣM_F"}
    return symbol_boxes(symbols.get(key, "ΣM_R"))

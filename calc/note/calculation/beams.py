"""A solved beam: its scheme and diagrams, its reactions, and the sums that verify them."""

import math
from dataclasses import replace
from functools import partial

from docutils import nodes as docutils

from calc.derivation.beams import Balance, OneBeam, solved
from calc.derivation.deciding import deciding_beam
from calc.derivation.numbers import PrintedNumber, number_text, unit_text
from calc.derivation.step import Operand, Solved
from calc.engine.arrays import at
from calc.engine.values import Ref
from calc.figures.beam import DIAGRAM_UNITS, beam_sheet, diagram_title
from calc.language import tree
from calc.language.model import Beam, Block
from calc.note import nodes
from calc.note.calculation.origins import provenance
from calc.note.calculation.variants import CaseGroup, distinct, equation_node
from calc.note.chapter import Chapter
from calc.note.figures import drawn_cell, figure_node
from calc.note.note import Note
from calc.typeset.boxes import TIMES, Glyphs, Row
from calc.typeset.layout import equation, joined
from calc.typeset.symbols import symbol_boxes
from calc.units import parse_unit
from calc.units.choice import in_system
from calc.wording import phrase

_MOST_SHOWN = 2  # cases


def beam_nodes(note: Note, block: Block, chapter: Chapter) -> list[docutils.Node]:
    """Returns a beam's lead, its figure, reactions and sums, and the reactions of other quoted cases."""
    beam = block.definitions[0]
    assert isinstance(beam, Beam)
    anchor = note.links.anchors(beam.name)[beam]
    printed = [one for one in note.shown.blocks("beam") if _is_printed(note, one)]
    if chapter.case is not None and not _is_printed(note, block):
        return nodes.unseen(anchor)
    beams: dict[object, OneBeam] = {}
    for ref in _shown_cases(note, block):
        one = OneBeam(note.steps, ref)
        beams.setdefault(_looks(one), one)
    has_springs = any(part.kind == "spring" for part in beam.parts)
    method = note.say(
        "beam_method", supports=phrase("beam_springs" if has_springs else "beam_rigid")
    )
    is_first = block is next(iter(printed), block) and not note.shown.is_excerpt
    ending = f". {method}" if is_first or has_springs else "."
    words = [note.words.title(beam.name), *nodes.aside(*provenance(note, beam))]
    if beams:
        figure = nodes.number_of(anchor=f"{anchor}-case-1-figure", form="bare")
        words += [f": {note.say('beam_drawn_in')}\u00a0", figure]
    lead = nodes.paragraph(*words, ending, ids=[anchor])
    content: list[docutils.Node] = [lead]
    for number, one in enumerate(beams.values(), start=1):
        is_worked = number == 1 or note.project.detail == "all"
        content += _one(note, one, f"{anchor}-case-{number}", is_worked=is_worked)
    return content


def _is_printed(note: Note, block: Block) -> bool:
    """Not if only unprinted values read it."""
    name = block.definitions[0].name
    is_read = any(name in names for names in note.method.uses.values())
    return not is_read or "case" in block.options or note.relevance.is_needed(name)


def _looks(beam: OneBeam) -> object:
    """What tells the beam from that of another case."""
    loads = tuple(
        (load.kind, load.start, load.end, load.size.value, load.end_size and load.end_size.value)
        for load in beam.loads
    )
    supports = tuple(
        (s.kind, s.place, s.force, s.couple, s.stiffness and s.stiffness.value)
        for s in beam.supports
    )
    return beam.length, loads, supports, tuple(beam.hinges)


def _shown_cases(note: Note, block: Block) -> list[Ref]:
    """The one that the author names, and those that printed lines read."""
    beam = block.definitions[0]
    refs = note.shown.refs_of(beam)
    if note.shown.is_excerpt or note.project.detail == "all":
        return refs
    named = [_named_case(note, block)] if "case" in block.options else []
    if not note.relevance.users(beam.name):
        return named or sorted(refs, key=lambda ref: -_greatest_moment(note, ref))[:1]
    if leader := note.result.ranking.leader:
        leading = deciding_beam(note.steps, note.shown.governing(leader), beam.name)
        named += [leading] if leading and leading not in named else []
    wanted = dict.fromkeys([*named, *note.worked.quoted])
    return [ref for ref in wanted if ref in refs][:_MOST_SHOWN]


def _named_case(note: Note, block: Block) -> Ref:
    """Where the check governs; of the patterns that it takes the worst of, that one."""
    name, check, cell = block.definitions[0].name, block.options["case"], drawn_cell(note, block)
    start = note.shown.known_at(check, cell) if check in note.result.checks else None
    return (start and deciding_beam(note.steps, start, name)) or note.steps.ref(name, cell)


def _greatest_moment(note: Note, ref: Ref) -> float:
    value = note.result.values[ref.name]
    beams = value.beams[at(value.branch, ref.cell)]
    return float(at(beams.extreme("M_max").reshape(beams.shape), ref.cell))


def _unit(note: Note, name: str) -> str:
    return unit_text(in_system(parse_unit(name), note.project.units), note.language)


def _as_named(note: Note, beam: OneBeam, number: tree.Node) -> tree.Node:
    """A load or an ordinate that is a value of the method, but for its sign, has that value's digits."""
    if not isinstance(number, Solved) or number.formula or not number.value:
        return number
    unit = in_system(number.unit, note.project.units)
    for ref in note.steps[beam.ref].operands():
        value = note.steps[ref].value
        is_alike = isinstance(value, float) and note.lines.digits.unit(ref.name) == unit
        if is_alike and math.isclose(abs(float(value)), abs(number.value)):
            named = Operand(ref, value)
            return named if float(value) * number.value > 0 else tree.Negation(args=(named,))
    return number


def _figure_of(note: Note, beam: OneBeam, number: Operand | Solved) -> PrintedNumber:
    named = _as_named(note, beam, number)
    leaf = named.args[0] if named.args else named
    assert isinstance(leaf, Operand | Solved)
    figure = note.lines.digits.figure(leaf)
    return replace(figure, digits=-figure.digits) if named.args else figure


def _with_named(note: Note, beam: OneBeam, balance: Balance) -> Balance:
    formula = tree.rewritten(balance.formula, partial(_as_named, note, beam))
    return Balance(balance.key, formula, replace(balance.total, formula=formula))


def _letter(note: Note, beam: OneBeam, number: Operand | Solved, bare: bool) -> Row:
    figure = _figure_of(note, beam, number)
    if bare:
        return (Glyphs(number_text(figure.digits, note.language)),)
    symbol = (
        note.symbols.plain(note.shown.definition(number.ref.name))
        if isinstance(number, Operand)
        else ()
    )
    return equation(symbol, (Glyphs(note.lines.node_text(figure)),))


def _one(note: Note, beam: OneBeam, anchor: str, *, is_worked: bool) -> list[docutils.Node]:
    case = "" if note.shown.is_excerpt else note.cases.of(beam.ref)
    balances = [_with_named(note, beam, balance) for balance in beam.balances()]
    if len(note.shown.blocks("beam")) > 1 and note.shown.definition(beam.ref.name).description:
        case = "; ".join(filter(None, [note.words.mention(beam.ref.name), case]))
    reactions = _reactions(note, beam, [note.say("beam_reactions"), *nodes.aside(case)])
    if not is_worked:
        return [reactions]
    content = [_figure(note, beam, case, anchor), reactions]
    content += _sums(note, "beam_forces_balance", balances[:2], f"{anchor}-beam_forces_balance")
    content += _sums(note, "beam_moments_balance", balances[2:], f"{anchor}-beam_moments_balance")
    if familiar := beam.familiar_form():
        content += _sums(note, "beam_familiar_form", [familiar], f"{anchor}-familiar")
    return content


def _figure(note: Note, beam: OneBeam, case: str, anchor: str) -> docutils.Node:
    titles = {name: diagram_title(name, _unit(note, unit)) for name, unit in DIAGRAM_UNITS.items()}
    sheet = beam_sheet(beam, partial(_letter, note, beam), titles)
    return figure_node(sheet, [note.say("beam_figure"), *nodes.aside(case)], [f"{anchor}-figure"])


def _reactions(note: Note, beam: OneBeam, title: nodes.Content) -> docutils.table:
    def number(value: Solved) -> nodes.Content:
        return number_text(_figure_of(note, beam, value).digits, note.language)

    columns = {"x": "m", "R": "kN"}
    if any(support.kind == "clamp" for support in beam.supports):
        columns["M_R"] = "kN*m"
    head: list[nodes.Content] = [note.say("column_support")]
    head += [[nodes.math(symbol_boxes(s)), f", {_unit(note, unit)}"] for s, unit in columns.items()]
    body = [
        [str(index), *map(number, (solved(s.place, "m"), s.force, s.couple)[: len(columns)])]
        for index, s in enumerate(beam.supports, start=1)
    ]
    return nodes.table(title, [head], body, "c" * len(head))


def _sums(note: Note, key: str, balances: list[Balance], anchor: str) -> list[docutils.Node]:
    rows = [
        equation(
            _left_side(one.key), *distinct(map(note.symbols.in_numbers, (one.formula, one.total)))
        )
        for one in balances
    ]
    lead = nodes.paragraph(note.say(key), classes=["lead"])
    return [lead, equation_node(note, [CaseGroup((), rows)], anchor)]


def _left_side(key: str) -> Row:
    if key == "beam_familiar":
        factors = joined(list(map(symbol_boxes, ("k", "q", "l^2"))), (TIMES,))
        return equation(symbol_boxes("M_max"), factors)
    symbols = {"beam_sum_loads": "ΣF", "beam_sum_reactions": "ΣR", "beam_moment_loads": "ΣM_F"}
    return symbol_boxes(symbols.get(key, "ΣM_R"))

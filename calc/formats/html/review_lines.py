"""The lines of a note that a checker marks, each with a digest of what it says; `marks.js` reads them."""

import hashlib
import json
from collections.abc import Iterator
from typing import Any

from docutils import nodes as docutils

from calc.derivation.step import Solved
from calc.engine.values import Ref
from calc.language.model import Beam, Definition
from calc.note import nodes
from calc.note.manuscript import Manuscript
from calc.note.note import Note
from calc.typeset.boxes import plain_text
from calc.typeset.source import source_text
from calc.wording import LANGUAGES, abridged, catalogue

_Defined = tuple[Note, Definition]
_MOST_QUOTED = 4  # cases of one value, in the text that says what a changed line was


def review_data(manuscript: Manuscript) -> dict[str, Any]:
    """Returns the note's lines in reading order, and the words of the checker's tools."""
    assert manuscript.note
    defined = {
        anchor: (note, definition)
        for note in manuscript.note.with_excerpts()
        for name in note.method.definitions
        for definition, anchor in note.links.anchors(name).items()
    }
    lines = [
        _line(node, [defined[anchor] for anchor in anchors], anchors[0])
        for node in manuscript.tree.findall(docutils.Element)
        if (anchors := [anchor for anchor in node["ids"] if anchor in defined])
        and not isinstance(node, docutils.target)  # which prints nothing
    ]
    title = (manuscript.name, manuscript.title.get("object"), manuscript.title.get("code"))
    return {
        "note": ", ".join(filter(None, title)),
        "file": manuscript.note.project.name,
        "lines": lines,
        "words": _words(manuscript),
    }


def _words(manuscript: Manuscript) -> dict[str, str]:
    """With their braces left for the script to fill."""
    own = ((key, texts) for key, texts in catalogue().items() if key.startswith("review_"))
    column = LANGUAGES.index(manuscript.language)
    return {key.removeprefix("review_"): texts[column] for key, texts in own}


def _line(node: docutils.Element, defined: list[_Defined], key: str) -> dict[str, Any]:
    """The key stays from one revision to the next. No number of a formula or a table is in the digest."""
    said = [sorted(_equation_rows(node)), *(list(_facts(*pair)) for pair in defined)]
    return {
        "key": key,
        "host": node["ids"][0],
        "digest": hashlib.sha256(json.dumps(said).encode()).hexdigest()[:16],
        "number": node.get("number", "") if isinstance(node, nodes.equation) else "",
        "names": [_names(*pair) for pair in defined],
        "text": "; ".join(_equation_rows(node, printed=True) or (_stated(*p) for p in defined)),
    }


def _equation_rows(node: docutils.Element, *, printed: bool = False) -> list[str]:
    lines = node["lines"] if isinstance(node, nodes.equation) else ()
    rows = (map(plain_text, line.rows) for line in lines if line.printed or not printed)
    return [" ".join(" ".join(texts).split()) for texts in rows]


def _facts(note: Note, definition: Definition) -> Iterator[object]:
    """All that the note says of a definition, in every case: a mark vouches for them all."""
    yield definition.name, definition.notation, definition.description, definition.mark
    yield definition.source, getattr(definition, "kind", "")
    cited = {part.partition(",")[0].strip() for part in definition.source.split(";")}
    sources = (source for source in note.method.sources if source.key in cited)
    yield [source.text for source in sources if note.result.applies(source.conditions)]
    if isinstance(definition, Beam):
        yield [(part.kind, *map(source_text, part.formulas())) for part in definition.parts]
    yield sorted(_step_facts(note, ref) for ref in note.shown.refs_of(definition))


def _step_facts(note: Note, ref: Ref) -> list[str]:
    step = note.steps[ref]
    if isinstance(step.definition, Beam):  # its figure and its sums show its operands
        return [note.cases.of(ref), *map(note.lines.text, step.operands())]
    return [
        note.cases.of(ref),
        note.lines.text(ref),
        note.words.utilisation(ref) if ref.name in note.result.checks else "",
        plain_text(note.symbols.substitution(ref)),
        note.words.origin(ref),
        *map(note.words.row_name, step.table_cells()),
        *(leaf.stopper for leaf in step.leaves if isinstance(leaf, Solved)),
    ]


def _names(note: Note, definition: Definition) -> list[str]:
    """What a search finds it by: its symbol, its title and its name in the method."""
    is_symbolic = note.symbols.is_symbolic(definition)
    symbol = plain_text(note.symbols.plain(definition)) if is_symbolic else ""
    return [symbol, definition.description, definition.name]


def _stated(note: Note, definition: Definition) -> str:
    symbol, description, name = _names(note, definition)
    if isinstance(definition, Beam):
        return description or name
    texts = list(dict.fromkeys(map(note.lines.text, note.shown.refs_of(definition))))
    values = "; ".join(abridged(texts, _MOST_QUOTED)) or "—"
    return f"{symbol} = {values}" if symbol else f"{description or name}: {values}"

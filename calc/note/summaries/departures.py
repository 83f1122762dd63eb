"""The one list of what the method does otherwise than its source."""

from docutils import nodes as docutils

from calc.language.model import Beam
from calc.note import nodes
from calc.note.note import Note


def departures(note: Note) -> list[docutils.Node]:
    """Returns a list with an item for each kind of `:mark:`, or nothing."""
    marked: dict[str, list[nodes.Content]] = {}
    for name in filter(note.relevance.is_printed, note.method.printed_names()):
        for definition, anchor in note.links.anchors(name).items():
            if definition.mark:
                place = nodes.number_of(anchor=anchor, form="bracketed")
                words = note.words.mention(name)
                if isinstance(definition, Beam):
                    words = note.say("departing_beam", title=note.words.title(name))
                marked.setdefault(definition.mark, []).append([words, " ", place])
    items = [
        nodes.paragraph(f"{note.say(f'mark_{mark}')}: ", *nodes.separated(lines, "; "), ".")
        for mark, lines in sorted(marked.items(), reverse=True)
    ]
    return [docutils.bullet_list("", *(docutils.list_item("", i) for i in items))] if items else []

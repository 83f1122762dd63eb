"""A project's preface and appendices, which may quote the calculation but not add to it."""

from dataclasses import replace
from pathlib import Path

from calc.language.analysis.mentions import check_mentions
from calc.language.model import Mention, Method, SourceLine
from calc.language.syntax.markdown import PageReader
from calc.problems import Place, Problems


def read_own_text(
    method: Method, path: Path, named_at: Place
) -> tuple[list[SourceLine], list[Mention]]:
    """Reads a text as one more page of the method, and returns its lines and what they quote."""
    # The reader writes into its method, so it gets a copy with the real names and no content.
    copy = replace(
        method,
        path=path.resolve(),
        files=[],
        blocks=[],
        mentions=[],
        tables={},
        functions={},
        doubts=[],
        warnings=[],
    )
    problems = Problems()
    lines = PageReader(copy, problems).page(copy.path, named_at)
    guarded = [line.conditions[0].place for line in lines if line.conditions]
    for place in [*(block.place for block in copy.blocks), *guarded[:1]]:
        problems.add("directive_in_own_text", place)
    problems.stop()
    check_mentions(copy, problems)
    problems.stop()
    return lines, copy.mentions

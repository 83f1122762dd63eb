"""How the commands print."""

import json
import os
import re
import sys
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager

from calc.problems import CalcError, Problem
from calc.wording import say

EXIT_STATUS = {"pass": 0, "none": 0, "fail": 1, "incomplete": 3}
BAD_INPUT = 2
_MOST_OF_A_KIND = 10
_NEVER_CUT = ("proviso_in_sweep",)  # each limits the verdicts in its own way
_GREEK = re.compile("[Α-ΡΣ-Ωα-ω]")
_PLAIN_SIGNS = str.maketrans(
    dict(zip("²³⁴−—·«»│├└─\u00a0", '234--*""|++- ', strict=True))
    | {"≤": "<=", "≥": ">=", "…": "...", "→": "->", "≠": "!=", "≈": "~", "⋅": "*"}
    | {"√": "sqrt", "∛": "cbrt", "∑": "sum", "∫": "integral"}
)


def show(text: str) -> None:
    """Prints, with plain signs on a console that lacks the typographic ones."""
    try:
        text.encode(sys.stdout.encoding or "utf-8")
    except UnicodeError:
        text = _GREEK.sub(_letter_name, text.translate(_PLAIN_SIGNS))
    print(text)


def _letter_name(letter: re.Match[str]) -> str:
    name = unicodedata.name(letter[0]).split()[-1].replace("LAMDA", "LAMBDA")
    return name.lower() if letter[0].islower() else name.capitalize()


def show_json(data: object) -> None:
    """Prints JSON, escaped where the stream isn't UTF-8."""
    plain = (sys.stdout.encoding or "").lower().replace("-", "") != "utf8"
    print(json.dumps(data, ensure_ascii=plain, allow_nan=False))


def remark_lines(problems: Iterable[Problem], language: str) -> Iterator[str]:
    """Yields the first few remarks of each kind, so that one kind can't bury the rest."""
    counts: Counter[str] = Counter()
    for problem in problems:
        counts[problem.cause.key] += problem.cause.key not in _NEVER_CUT
        if counts[problem.cause.key] <= _MOST_OF_A_KIND:
            yield _problem_line(problem, language)
        elif counts[problem.cause.key] == _MOST_OF_A_KIND + 1:
            yield "..."


def error_text(error: CalcError) -> str:
    """Returns a line for each of the error's problems."""
    lines = (_problem_line(problem, error.language or "en") for problem in error.problems)
    return "\n".join(dict.fromkeys(lines))


def _problem_line(problem: Problem, language: str) -> str:
    from calc.review.places import place_text

    cause = problem.cause.text(language)
    return f"{place_text(problem.place)}: {cause}" if problem.place else cause


def show_remarks(problems: Iterable[Problem], language: str) -> None:
    for line in remark_lines(problems, language):
        print(line, file=sys.stderr)


def own_fault(error: Exception, subject: str) -> str:
    """Returns the message for a fault of ours. CALCNOTE_DEBUG raises it instead."""
    if os.environ.get("CALCNOTE_DEBUG"):
        raise error
    return f"{subject}: {say('internal_error', 'en', reason=repr(error))}"


def verdict_line(verdict: str, language: str) -> str:
    """Returns the line that ends `check` and `build`."""
    return say(f"verdict_line_{verdict}", language)


@contextmanager
def progress_bar() -> Iterator[Callable[[int, int], None]]:
    """Yields a function that shows progress on a terminal, if there are several steps."""
    if not sys.stderr.isatty():
        yield lambda _done, _total: None
        return
    from rich.console import Console
    from rich.progress import Progress

    bar = Progress(
        console=Console(stderr=True), transient=True, redirect_stdout=sys.stdout.isatty()
    )
    task = bar.add_task("", visible=False)

    def advance(done: int, total: int) -> None:
        bar.update(task, completed=done, total=total, visible=done < total)

    with bar:
        yield advance

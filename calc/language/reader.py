"""Reads a method and finds every fault that needs no project."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from calc.language.analysis.checking import KindChecker, check_kinds
from calc.language.analysis.linking import link, link_added
from calc.language.analysis.mentions import check_mentions
from calc.language.analysis.plots import check_plots
from calc.language.analysis.scoping import apply_uses, name_tables
from calc.language.analysis.warnings import warnings_for
from calc.language.library import BUILT_IN
from calc.language.model import Formula, Method
from calc.language.syntax.blocks import read_block
from calc.language.syntax.markdown import PageReader
from calc.language.syntax.parser import parse_expression
from calc.language.tree import Name
from calc.limits import within
from calc.problems import CalcError, Place, Problems, located


def read_method(
    path: Path,
    *,
    named_at: Place | None = None,
    folders: Sequence[Path] = (),
    more_pages: Sequence[Path] = (),
    hosted: bool = False,
) -> Method:
    """Reads and checks a method. `folders` may be read besides its own; `more_pages` share its names."""
    path = path.resolve()
    name = path.parent.name if path.name == "index.md" else path.stem
    method = Method(name, path, (path.parent, BUILT_IN, *(f.resolve() for f in folders)))
    try:
        _read(method, [path, *more_pages], named_at, hosted)
    except CalcError as error:
        error.language = method.language
        raise
    return method


def with_formula(method: Method, name: str, text: str, place: Place) -> Method:
    """A copy of the method with one more formula, typed on the command line."""
    copy = replace(
        method,
        definitions=dict(method.definitions),
        uses=dict(method.uses),
        kinds=dict(method.kinds),
    )
    with located(place):
        formula = Formula(name=name, expression=parse_expression(text), place=place, text=text)
        link_added(formula, copy)
        checker = KindChecker(copy)
        checker.define(formula)
        checker.factor(Name(name))
    return copy


def _read(method: Method, pages: list[Path], named_at: Place | None, hosted: bool) -> None:
    problems = Problems()
    reader = PageReader(method, problems, hosted=hosted)
    for page in pages:
        method.pages[page] = reader.page(page, named_at)
    _limit_formulas(method)
    name_tables(method)
    for block in method.blocks:
        read_block(block, method, problems)
    if not problems:
        apply_uses(method, problems)
    link(method, problems)
    check_kinds(method, problems)
    check_plots(method, problems)
    check_mentions(method, problems)
    problems.stop()
    method.warnings += warnings_for(method)


def _limit_formulas(method: Method) -> None:
    """Counted before any is parsed, so that the refusal comes at once."""
    count = 0
    for block in method.blocks:
        if block.directive in ("calc", "check", "input"):
            count += sum(line[:1] not in ("", " ", "#") for _, line in block.body)
            within("formulas", count, block.place)

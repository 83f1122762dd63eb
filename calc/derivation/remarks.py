"""The one list of remarks that `check`, `build`, the form and Sphinx show."""

from calc.derivation.provisos import list_remarks
from calc.engine.remarks import remarks_on
from calc.engine.result import Result
from calc.problems import Problem


def all_remarks(result: Result) -> list[Problem]:
    """Returns the remarks on the method, on the calculation, and on inputs given as lists."""
    return [*result.method.warnings, *remarks_on(result), *list_remarks(result)]

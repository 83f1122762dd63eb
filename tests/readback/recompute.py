"""Holds a note's lines to what they say: results follow, relations hold, numbers stand for symbols."""

import re
from collections import Counter
from decimal import ROUND_CEILING, Decimal
from itertools import groupby, pairwise

from readback.arithmetic import common_dimension, holds, one, value_of
from readback.grammar import Apply, Number, Statement, Symbol, Unreadable, clauses, parsed
from readback.marks import spelt
from readback.rounding import assert_rounds_to

_ZERO = Number(Decimal(0))
_LOGIC = ("and", "or", "not")
# Clauses in words. Any other that can't be read is a fault of the note.
_PROSE = re.compile(
    r"задано|given|при наибольшем|at the greatest|^перебор|^пока|^при  (следующем|значении)|^значение  |^до  конца"
    r"|^корень  уравнения|^the  root  of|невязка|residual"
)


def statements(line):
    """The clauses of a line that are mathematics."""
    for marks, is_reason, fails in clauses(line.marks):
        try:
            yield Statement(parsed(marks), is_reason, fails)
        except Unreadable:
            assert _PROSE.search(spelt(marks)), f"can't be read: {spelt(line.marks)}"


def assert_true_note(lines):
    """Checks every line, and counts the `results`, `relations` and `substitutions` that it checked."""
    counts = Counter()
    for _, formula in groupby(lines, key=lambda line: line.formula):
        head = None  # the latest line that is all in symbols
        for line in formula:
            for statement in statements(line):
                try:
                    counts += _check_statement(statement, head)
                except (AssertionError, ArithmeticError, ValueError) as error:
                    raise AssertionError(f"{error}: {spelt(line.marks)}") from None
                if not statement.is_reason and _is_head(statement.expression):
                    head = statement.expression
    return counts


def is_numeric(node):
    """Whether it has no symbol."""
    return not isinstance(node, Symbol) and all(map(is_numeric, getattr(node, "args", ())))


def equal_runs(node):
    """`a = b ≤ c` as the runs [a, b] and [c], and the relations between the runs."""
    first, *rest = node.args if getattr(node, "name", "") == "chain" else (node,)
    runs, relations = [[first]], []
    for relation, side in zip(rest[::2], rest[1::2], strict=True):
        if relation == "=":
            runs[-1].append(side)
        else:
            runs.append([side])
            relations.append(relation)
    return runs, relations


def _is_head(node):
    runs, relations = equal_runs(node)
    return not relations and not is_numeric(runs[0][-1])


def _check_statement(statement, head):
    condition, said = _as_condition(statement, head)
    if condition is None:
        return _check_numbers(statement) + _check_substitution(statement, head)
    assert not is_numeric(condition) or value_of(condition) == said, f"is not {said}"
    return Counter(relations=int(is_numeric(condition) and bool(condition.args)))


def _check_numbers(statement):
    runs, relations = equal_runs(statement.expression)
    runs, counts = [list(filter(is_numeric, run)) for run in runs], Counter()
    limit = _literal(runs[-1][-1]) if relations in (["≤"], ["<"]) and runs[-1] else None
    is_against_one = limit and limit.digits == 1 and not limit.unit
    for run in runs:
        for side in run[:-1]:
            _check_result(side, run[-1], is_utilisation=is_against_one and run is runs[0])
            counts["results"] += 1
    for relation, (left, right) in zip(relations, pairwise(runs), strict=True):
        if left and right:
            for end in (0, -1):  # as substituted, and as worked out
                assert holds(value_of(left[end]), relation, value_of(right[end])), "is false"
            counts["relations"] += 1
    return counts


def _as_condition(statement, head):
    """A condition whose truth the line gives in words, and that truth.

    A failed check of one comparison is not among them: it shows the relation that does hold.
    """
    node = statement.expression
    name = getattr(node, "name", "")
    if name in ("true", "false"):
        return node, value_of(node)
    if name == "chain" and getattr(node.args[-1], "name", "") in ("true", "false"):
        is_named = isinstance(node.args[0], Symbol) and node.args[1] == "="
        sides = node.args[2 * is_named : -2] or node.args[-1:]
        return Apply("chain", sides) if sides[1:] else sides[0], value_of(node.args[-1])
    if name in _LOGIC or (getattr(head, "name", "") in _LOGIC and not statement.is_reason):
        return node, not statement.fails
    return None, None


def _check_result(side, result, is_utilisation):
    worked, printed = value_of(side), value_of(result)
    number = _literal(result)
    assert number, "ends in no number"
    common_dimension(worked, printed)
    size = one(number.unit).amount
    # Digits may go only where four of them would exceed the utilisation, which is rounded up.
    ceiling = number.digits.quantize(Decimal("0.01"), ROUND_CEILING) if is_utilisation else None
    least = 2 if ceiling and Decimal(f"{worked.amount / size:.4g}") > ceiling else 4
    assert_rounds_to(worked.amount / size, number.digits.copy_sign(Decimal(printed.amount)), least)


def _literal(node):
    node = node.args[0] if getattr(node, "name", "") == "negative" else node
    return node if isinstance(node, Number) else None


def _check_substitution(statement, head):
    """The line in numbers must be the line in symbols, each symbol standing for one thing."""
    runs, relations = equal_runs(statement.expression)
    if "≈" in relations or not all(is_numeric(run[-1]) for run in runs):
        return Counter()
    if head and not (relations or statement.is_reason) and len(_in_symbols(runs[0])) < 2:
        written = [equal_runs(head)[0][0][-1]]
    elif relations or statement.is_reason or len(_in_symbols(runs[0])) > 1:
        written = [(_in_symbols(run) or run[:1])[-1] for run in runs]
    else:
        return Counter()
    meanings = {}
    for symbolic, run in zip(written, runs, strict=True):
        substituted = next(filter(is_numeric, run))
        assert _matches(symbolic, substituted, meanings), "differs from the line in symbols"
    return Counter(substitutions=1)


def _in_symbols(run):
    return [side for side in run if not is_numeric(side)]


def _matches(symbolic, numeric, meanings):
    if isinstance(symbolic, Symbol):
        return meanings.setdefault(symbolic.text, numeric) == numeric
    if getattr(symbolic, "name", "") in ("+", "−"):
        return _terms_match(_terms(symbolic), _terms(numeric), meanings)
    if isinstance(symbolic, Number) or isinstance(numeric, Number):
        return symbolic == numeric
    if symbolic.name in ("⋅", "/"):  # a wide fraction is written with a slash, and groups otherwise
        return _factors_match(_factors(symbolic), _factors(numeric), meanings)
    if symbolic.name == "sqrt" and numeric.name == "^":
        symbolic = Apply("^", (*symbolic.args, Number(0.5)))
    return (
        symbolic.name == numeric.name
        and len(symbolic.args) == len(numeric.args)
        and all(_matches(a, b, meanings) for a, b in zip(symbolic.args, numeric.args, strict=True))
    )


def _is_sigma(node):
    return isinstance(node, Symbol) and node.text.startswith("∑")


def _terms(node):
    if getattr(node, "name", "") not in ("+", "−"):
        return [("+", node)]
    return [*_terms(node.args[0]), (node.name, node.args[1])]


def _terms_match(symbolic, numeric, meanings):
    """A lone symbol may be left out, and then stands for zero wherever else it is."""
    if 0 < len(symbolic) < len(numeric) and _is_sigma(symbolic[0][1]):  # it has several terms
        (first_sign, first), (next_sign, second), *rest = numeric
        joined = (first_sign, Apply(next_sign, (first, second)))
        return _terms_match(symbolic, [joined, *rest], meanings)
    if not symbolic or len(symbolic) < len(numeric):
        return not numeric
    (sign, term), trial = symbolic[0], dict(meanings)
    is_next = numeric and sign == numeric[0][0] and _matches(term, numeric[0][1], trial)
    if is_next and _terms_match(symbolic[1:], numeric[1:], trial):
        meanings.update(trial)
        return True
    may_be_zero = isinstance(term, Symbol) and not value_of(meanings.get(term.text, _ZERO)).amount
    return may_be_zero and _terms_match(symbolic[1:], numeric, meanings)


def _factors_match(symbolic, numeric, meanings):
    """A sum that has lost its zeros may leave a product, whose factors then join the others."""
    if not (symbolic and numeric):
        return not (symbolic or numeric)
    (factor, power), (product, first_power) = symbolic[0], numeric[0]
    longest = len(numeric) if len(_terms(factor)) > 1 or _is_sigma(factor) else 1
    for count in range(1, longest + 1 if power == first_power else 0):
        if count > 1:
            other, other_power = numeric[count - 1]
            product = Apply("⋅" if other_power == power else "/", (product, other))
        trial = dict(meanings)
        if _matches(factor, product, trial) and _factors_match(
            symbolic[1:], numeric[count:], trial
        ):
            meanings.update(trial)
            return True
    return False


def _factors(node, power=1):
    if getattr(node, "name", "") not in ("⋅", "/"):
        return [(node, power)]
    return _factors(node.args[0], power) + _factors(
        node.args[1], -power if node.name == "/" else power
    )

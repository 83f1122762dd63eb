"""Functions along a method's own axes, where some labels don't apply."""

import pytest
from support import close, method_text

LOADS = {1: 7, 2: 3, 3: 9, 4: 5}


def method(*lines, **blocks):
    axes = "```{axis}\ni in first .. last\nside in 1, 2 when last > 3\n```\n"
    load = "p = sign * if(i == 1, 7, i == 2, 3, i == 3, 9, 5)"
    return method_text(load, *lines, inputs="first = 1\nlast = 4\nsign = 1", **blocks) + axes


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("min(p over i)", lambda loads, _: min(loads.values())),
        ("max(p over i)", lambda loads, _: max(loads.values())),
        ("sum(p over i)", lambda loads, _: sum(loads.values())),
        ("sum(1 over i)", lambda loads, _: len(loads)),
        (
            "min(p * side over i, side)",
            lambda loads, n: min(p * k for p in loads.values() for k in (1, n)),
        ),
        ("sum(p over i, side)", lambda loads, n: n * sum(loads.values())),
        ("governing(i, p over i)", lambda loads, _: max(loads, key=loads.get)),
        ("at(p, i == last)", lambda loads, _: loads[max(loads)]),
        ("if(any(abs(p) > 8 over i), 1, 0)", lambda loads, _: 3 in loads),
        ("if(every(abs(p) < 8 over i), 1, 0)", lambda loads, _: 3 not in loads),
    ],
)
def test_a_label_that_does_not_apply_counts_for_nothing(evaluate, formula, expected):
    result = evaluate(method(f"y = {formula}"), first=[1, 2], last=[2, 3, 4], sign=[1, -1])
    for first in 1, 2:
        for last in 2, 3, 4:
            for sign in 1, -1:
                loads = {i: sign * LOADS[i] for i in range(first, last + 1)}
                found = result.value("y", first=first, last=last, sign=sign).magnitude
                assert found == close(expected(loads, 2 if last > 3 else 1))


def test_a_check_cannot_fail_at_a_label_that_does_not_apply(evaluate):
    checked = method(checks="c: p <= 8 or last == 3")
    assert [evaluate(checked, last=lasts).verdict for lasts in ([2, 3], [2, 4])] == ["pass", "fail"]


def test_a_search_stops_where_any_label_that_applies_fails(evaluate):
    searched = method("most = search(sign, 1, 20, 1)", checks="c: p <= 30")
    assert evaluate(searched, last=[2, 3])["most"].magnitude.tolist() == [30 // 7, 30 // 9]

"""Compares a method's checks with utilisations worked by hand."""

import math

from support import close

from calc.language.model import Check


def assert_utilisations(result, expected):
    """`expected` has every check that was made: by name, or by name and `load` where it has one.

    A check of a truth has no utilisation, and is pinned by its status.
    """
    found = {}
    for row in result.checks.to_dict("records"):
        key = (row["name"], row["load"]) if isinstance(row.get("load"), str) else row["name"]
        assert key not in found, f"{key} has several cases"
        ratio = row["utilisation"]
        found[key] = row["status"] if ratio is None or math.isnan(ratio) else ratio
    assert found == {k: v if isinstance(v, str) else close(v, 1e-6) for k, v in expected.items()}


def unpinned(results):
    """The places of the method's checks that none of these results made, branch by branch."""
    calculated = [result._result for result in results]
    made = {
        outcome.value.definition(result.governing(outcome.name)).place
        for result in calculated
        for outcome in result.checks.values()
        if outcome.status != "open"
    }
    checks = (d for d in calculated[0].method.all_definitions() if isinstance(d, Check))
    return [f"{check.place}: {check.name}" for check in checks if check.place not in made]


def project_of(folder, method, inputs):
    """A project file with only these inputs."""
    lines = [f'method = "{method}"', "[inputs]", *(f'{k} = "{v}"' for k, v in inputs.items())]
    (path := folder / "pinned.toml").write_text("\n".join(lines), encoding="utf-8")
    return path

"""The method `facade` against its examples, a maker's published case and a plain-Python reference."""

import json
import random

import pytest
from methods import facade_reference as reference
from methods.facade_projects import project_text, random_wall
from methods.test_facade_inputs import SOUND
from support import PROJECTS, ROOT, amount, close, data_rows, statuses

import calc

AXES = ("band", "zone", "combination", "part")


def fits(record, labels):
    return all(labels.get(axis, label) == label for axis, label in record["case"].items())


def by_name(records):
    found = {}
    for record in records:
        found.setdefault(record["name"], []).append(record)
    return found


def only(records, labels):
    (record,) = (record for record in records if fits(record, labels))
    return record


@pytest.mark.parametrize("name", ["porcelain", "slabs", "crossed"])
def test_an_example_gives_the_model_computed_figures(name, run):
    found = json.loads(run("check", PROJECTS / f"facade-{name}.toml", "--json").out)
    values, checks = by_name(found["values"]), by_name(found["checks"])
    for row in (row for row in data_rows("facade/examples.csv") if row["example"] == name):
        expected, labels = row["model_computed"], {k: row[k] for k in ("case", *AXES) if row[k]}
        if row["name"] == "verdict":
            assert found["verdict"] == expected
        elif not row["name"].startswith("check "):
            record = only(values[row["name"]], labels)
            assert (record["value"], record["unit"]) == (close(expected, 1e-3), row["unit"]), row
        elif expected in ("holds", "open"):
            met = {record["status"] for record in checks.pop(row["name"][6:])}
            assert met == {expected.replace("holds", "pass")}, row
        else:
            greatest = max(record["utilisation"] for record in checks.pop(row["name"][6:]))
            assert greatest == pytest.approx(float(expected), abs=1e-4), row
    assert not checks


def test_the_makers_published_case_agrees():
    result = calc.load(ROOT / "tests/data/facade/vector.toml").evaluate()
    for row in data_rows("facade/vector.csv"):
        labels = {axis: row[axis] for axis in ("zone", "combination") if row[axis]}
        published = float(row["published"])
        margin = 0.01 * published if row["tolerance"] == "1 %" else 0.05
        unit = row["unit"].replace("kgf", "force_kilogram")
        assert amount(result, row["name"], unit, **labels) == pytest.approx(published, abs=margin)
    assert statuses(result)["guide_local"] == "open"


def assert_agrees(walls, found):
    values, checks = by_name(found["values"]), by_name(found["checks"])
    met = set()
    for number, wall in enumerate(walls):
        own_values, own_checks = (
            {name: [r for r in group if fits(r, {"case": str(number)})] for name, group in kind}
            for kind in (values.items(), checks.items())
        )
        is_open = False
        for key, (numbers, outcomes) in reference.wall(wall).items():
            labels = dict(zip(AXES, key, strict=True))
            for name, number in ((n, x) for n, x in numbers.items() if x is not None):
                record = only(own_values[name], labels)
                value = record["value"] * reference.SI[record["unit"]]
                assert abs(value - number) <= 5e-4 * abs(number) + 1e-9, (name, labels, wall)
            applied = {n: r for n, group in own_checks.items() for r in group if fits(r, labels)}
            expected = {name: reference.status(outcome) for name, outcome in outcomes.items()}
            assert {name: record["status"] for name, record in applied.items()} == expected
            for name, outcome in outcomes.items():
                if isinstance(outcome, float):
                    assert abs(applied[name]["utilisation"] - outcome) <= 5e-4 * outcome + 1e-9, (
                        name
                    )
            met |= set(expected.values())
            is_open |= "open" in expected.values()
        assert any(record["value"] for record in own_values["provisional"]) == is_open
    assert found["verdict"] == (
        "fail" if "fail" in met else "incomplete" if "open" in met else "pass"
    )


def test_random_walls_agree_with_the_reference(run, write):
    rng = random.Random(13)  # whose twelve walls take every branch
    walls = [random_wall(rng) for _ in range(12)]
    write("house.toml", project_text(walls))
    done = run("check", "house.toml", "--json")
    assert done.out, done.err
    assert_agrees(walls, json.loads(done.out))


def test_the_shear_may_exceed_every_reaction_where_fixings_are_sparser_than_brackets(run, write):
    wall = SOUND | {"L": 3.3, "a": 0.075, "spans": 10, "s_fix": 0.45}
    found = json.loads(run("check", write("house.toml", project_text([wall])), "--json").out)
    assert_agrees([wall], found)
    values, labels = by_name(found["values"]), {"zone": "corner", "combination": "1"}
    tau, reaction = (only(values[name], labels)["value"] for name in ("tau", "R_max"))
    assert tau * 143 > 1.05 * reaction * 1000  # MPa · mm² against kN

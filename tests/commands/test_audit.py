import csv
import json
import random
import re
from collections import Counter
from functools import cache

import openpyxl
import pytest
from support import PROJECTS, data_rows, method_text, pdf_text

from calc.problems import Problems
from calc.project.reader import read_project
from calc.review.audit.claims import read_claims
from calc.review.audit.remarks import Audit
from calc.review.audit.report import audit_record


@cache
def audited(name):
    claims = read_claims(
        PROJECTS / "claims" / f"{name}.csv", read_project(PROJECTS / f"{name}.toml"), Problems()
    )
    return audit_record(Audit.of(claims))


@pytest.mark.parametrize(
    ("project", "name", "claimed", "status"),
    [
        ("ex_4_7a", "guide_strength", True, "slip"),
        ("ex_6_1", "k_N", 1.1, "slip"),
        ("ex_6_1", "N_rs", 320, "slip"),
        ("ex_6_2", "N_w", 139.7, "slip"),
        ("ex_6_2", "N_anchor", 214.7, "inherited"),
        ("telescopic-steel-panels", "N_add", 0.002, "slip"),
        ("telescopic-steel-panels", "N_anchor", 0.994, "inherited"),
        ("telescopic-steel-panels", "N_w", 0.992, "slip"),
        ("aluminium-moscow-1", "f", 0.63, "slip"),
        ("aluminium-range", "guide_strength", True, "slip"),
        ("cladding-range", "z_max", 40, "slip"),
        ("cellular-bearing-anchor", "V_anchor", 1800, "slip"),
        ("cellular-bearing-anchor", "shear_displacement", True, "slip"),
        ("cellular-top-anchor", "shear_displacement", True, "slip"),
        ("cellular-top-dowel", "shear_displacement", True, "slip"),
    ],
)
def test_the_sources_unsafe_slips_are_found(project, name, claimed, status):
    found = [
        (c["claimed"], c["status"], c["side"])
        for c in audited(project)["claims"]
        if c["name"] == name
    ]
    assert (claimed, status, "unsafe") in found


@pytest.mark.parametrize(
    ("project", "check"),
    [
        ("ex_4_7a", "guide_strength"),
        ("aluminium-moscow-1", "guide_deflection"),
        ("cellular-bearing-anchor", "shear_strength"),
    ],
)
def test_verdicts_that_change(project, check):
    assert (check, "pass", "fail") in [
        (c["name"], c["claimed"], c["computed"]) for c in audited(project)["verdict_changes"]
    ]


def test_against_the_labels_of_the_sources_figures():
    """The labels are model-written, and allow looser rounding; only small errors may be judged otherwise."""
    pairs = Counter()
    for row in data_rows("claim_labels.csv"):
        claim = next(c for c in audited(row["project"])["claims"] if c["line"] == int(row["line"]))
        if row["status"] != "unrecoverable" and claim["status"] != "unknown":
            pairs[row["status"] == claim["status"]] += 1
            if (row["status"] == "agrees") != (claim["status"] == "agrees"):
                assert abs(claim["error"]) < 0.04, row
    assert pairs[True] >= 437


def calculation(rng, planted):
    """A method, and its figures as an author gets them: each printed to 3 to 5 digits, then carried on printed or not."""
    carried = {f"x{i}": round(rng.uniform(1, 9), 2) for i in range(3)}
    inputs, lines, claims = (
        "\n".join(f"{name} = {value}" for name, value in carried.items()),
        [],
        [],
    )
    for step in range(12):
        a, b = rng.choices(list(carried), k=2)
        formula = rng.choice(
            ["{} + {}", "{} * {} / 4", "{} / {} + 1", "({} + {})**0.5", "3 * {} + {} / 7"]
        ).format(a, b)
        value = eval(formula, {}, carried) * (
            rng.choice([10, 0.1, 9.81, 1.4, 0.5, 1.15]) if step == planted else 1
        )
        text = f"{value:.{rng.randint(2, 4)}e}"
        carried[f"y{step}"] = rng.choice([value, float(text)])
        lines.append(f"y{step} = {formula.replace('**', '^')}")
        claims.append(f"y{step},{text},")
    rng.shuffle(claims)
    return method_text(*lines, inputs=inputs), "\n".join(["name,value,unit", *claims])


@pytest.mark.parametrize("seed", range(40))
def test_one_planted_slip_is_named_and_no_other(run, write, seed):
    rng = random.Random(seed)
    planted = rng.randrange(12) if seed % 4 else None
    method, claims = calculation(rng, planted)
    done = run("audit", write("m.md", method), write("c.csv", claims), "--json")
    claims = json.loads(done.out)["claims"]
    expected = [] if planted is None else [f"y{planted}"]
    assert [claim["name"] for claim in claims if claim["status"] == "slip"] == expected
    assert {origin["name"] for claim in claims for origin in claim["inherited_from"]} <= set(
        expected
    )
    assert done.status == len(expected)


METHOD = method_text("N [kN] = k * 1234 [N]", inputs="k = 1.4", checks="c: N <= 2 [kN]")


@pytest.mark.parametrize(
    ("claim", "status", "side", "cause"),
    [
        ("1.73,kN", "agrees", None, None),
        ("176.2,кгс", "agrees", None, None),
        ("17.28,kN", "slip", "safe", "likely a power of ten: 10^1"),
        ("176.2,N", "slip", "unsafe", "likely kgf taken for N, or 10 for 9.81"),
        ("1.234,kN", "slip", "unsafe", "likely the factor k = 1.4 left out"),
        ("1.278,kN", "slip", "unsafe", "likely two digits swapped"),
        ("1.727,kN", "slip", "unsafe", "cut short, not rounded"),
    ],
)
def test_side_and_cause(run, write, claim, status, side, cause):
    done = run(
        "audit",
        write("m.md", METHOD),
        write("c.csv", f"name,value,unit\nN,{claim}\nZ,1,"),
        "--json",
    )
    known, unknown = json.loads(done.out)["claims"]
    assert (known["status"], known["side"], known["cause"], unknown["status"]) == (
        status,
        side,
        cause,
        "unknown",
    )


def test_a_pair_may_override_an_input(run, write):
    assert (
        run(
            "audit", write("m.md", METHOD), write("c.csv", "name,value,unit,case\nN,2.468,kN,k=2")
        ).status
        == 0
    )


@pytest.mark.parametrize(("pattern", "status"), [("0.0", 0), ("0.000", 1), ("General", 0)])
def test_precision_is_that_of_the_cells_format(run, write, pattern, status):
    book = openpyxl.Workbook()
    for row in (["name", "value", "unit"], ["N", 1.7, "kN"]):
        book.active.append(row)
    book.active["B2"].number_format = pattern
    book.save("c.xlsx")
    assert run("audit", write("m.md", METHOD), "c.xlsx").status == status


def test_a_blank_table_filled_in_and_the_remarks(run, write, tmp_path):
    project = PROJECTS / "x.toml"
    assert [
        run("audit", project, name, "--blank").status for name in ("c.csv", "c.xlsx", "c.csv")
    ] == [0, 0, 2]
    rows = list(csv.reader((tmp_path / "c.csv").read_text(encoding="utf-8").splitlines()))
    assert [
        [cell or "" for cell in row] for row in openpyxl.load_workbook("c.xlsx").active.values
    ] == rows
    next(row for row in rows if row[0] == "w")[1] = "0,785"
    write("c.csv", "\n".join(";".join(f'"{cell}"' for cell in row) for row in rows))
    assert [
        run("audit", project, "c.csv", "--out", f"r.{suffix}").status
        for suffix in ("pdf", "html", "docx")
    ] == [1, 1, 1]
    text = re.sub(r"[\s\u00ad-]", "", pdf_text((tmp_path / "r.pdf").read_bytes()))
    assert "НЕ В ЗАПАС; вероятно, пропущен множитель gamma_f = 1,4".replace(" ", "") in text


@pytest.mark.parametrize(
    ("claim", "status", "side", "cause"),
    [  # 1.4 · 1234 N / 2 kN = 0.8638
        ("0.86,", "agrees", None, None),
        ("0.87,", "agrees", None, None),
        ("86.4,%", "agrees", None, None),
        ("86 %,", "agrees", None, None),
        ("0.88,", "slip", "safe", None),
        ("0.85,", "slip", "unsafe", None),
        ("0.432,", "slip", "unsafe", "half the right value"),
        ("1,", "agrees", None, None),  # that it holds
    ],
)
def test_a_claimed_utilisation(run, write, claim, status, side, cause):
    table = write("c.csv", f"name,value,unit\nc,{claim}")
    (found,) = json.loads(run("audit", write("m.md", METHOD), table, "--json").out)["claims"]
    assert (found["status"], found["side"], found["cause"]) == (status, side, cause)


def test_a_utilisation_inherits_a_slip_and_changes_the_verdict(run, write):
    table = write("c.csv", "name,value,unit\nN,1.234,kN\nc,0.62,")
    command = "audit", write("m.md", METHOD), table, "--set", "k=2"
    found = json.loads(run(*command, "--json").out)
    assert [claim["status"] for claim in found["claims"]] == ["slip", "inherited"]
    assert found["claims"][1]["computed"] == pytest.approx(1.234)
    assert [(c["claimed"], c["computed"]) for c in found["verdict_changes"]] == [("pass", "fail")]
    assert "c, utilisation" in run(*command).out


def test_rounding_a_failure_down_to_one_is_a_slip(run, write):
    table = write("c.csv", "name,value,unit\nc,1.00,")
    done = run("audit", write("m.md", METHOD), table, "--set", "k=1.625", "--json")  # 1.0026
    found = json.loads(done.out)
    assert (done.status, found["claims"][0]["side"], len(found["verdict_changes"])) == (
        1,
        "unsafe",
        1,
    )


def test_a_utilisation_that_the_check_lacks_or_with_a_unit(run, write):
    method = write("m.md", method_text(inputs="k = 1", checks="c: k == 1\nd: k <= 2"))
    done = run("audit", method, write("c.csv", "name,value,unit\nc,0.5,"), "--json")
    assert json.loads(done.out)["claims"][0]["status"] == "unknown"
    assert run("audit", method, write("c.csv", "name,value,unit\nd,0.5,kN")).status == 2

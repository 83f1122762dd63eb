"""`{use}`, `{else}`, picked inputs, declared look-ups, texts, the small functions and quadrature."""

import json
import math
import random

import pytest
from support import amount, close, method_text, statuses

import calc

JOINT = """# Joint

A rivet takes {val}`V`.

```{input}
N [kN] in 0 ..               # Force
n = 2                        # Rivets
kind = steel in steel, alloy # Kind
V_u [kN] = optional          # Capacity
```

```{lookup} factors
:keys: kind
:at: kind
| kind  | k   |
| steel | 1   |
| alloy | 1.5 |
k   # Factor
```

```{axis}
side in 1 .. 2   # Side
```

::::{when} n > 1
```{calc}
share(x) = x / n                        # Share
V [kN] = k * max(share(N) * side over side) / 2   # Shear
```
::::
::::{else}
```{calc}
V [kN] = 2 * N                          # Shear
```
::::

```{check}
shear: V <= if(given(V_u), V_u, 9 [kN])   # Shear
proof: V <= V_u                           # Proof
```
"""


def use(name, *lines, file="joint.md"):
    return (
        f"```{{use}} {file}{name and ' as '}{name}\n"
        + "".join(f"{line}\n" for line in lines)
        + "```\n"
    )


@pytest.fixture
def with_joint(evaluate, write):
    write("joint.md", JOINT)
    return evaluate


def test_two_uses_have_their_own_values_and_checks(with_joint):
    uses = use("top", "N = N", "V_u = 1 [kN]") + use("low", "N = 8", "n = 1", "kind = alloy")
    result = with_joint(method_text("V [kN] = top.V + low.V", inputs="N [kN] = 3") + uses)
    assert [amount(result, name, "kN") for name in ("top.V", "low.V", "V")] == [1.5, 16, 17.5]
    assert statuses(result) == {
        "top.shear": "fail",
        "top.proof": "fail",
        "low.shear": "fail",
        "low.proof": "open",
    }


def test_an_absent_value_passes_through_a_use(with_joint, run):
    text = method_text(inputs="cap [kN] = optional") + use("top", "N = 2", "V_u = cap")
    assert statuses(with_joint(text)) == {"top.shear": "pass", "top.proof": "open"}
    assert "cap ?" in run("check", "m.md").out
    assert set(statuses(with_joint(text, cap="0.5 kN")).values()) == {"fail"}


def test_a_project_gives_a_chapters_optional_input(with_joint, write):
    write("m.md", method_text() + use("top", "N = 2"))
    path = write("p.toml", 'method = "m.md"\n[inputs]\ntop.V_u = "5 kN"\n')
    assert calc.load(path).evaluate().verdict == "pass"


def test_uses_nest(with_joint, write):
    write(
        "pair.md",
        method_text("V [kN] = a.V + b.V", inputs="N [kN]")
        + use("a", "N = N")
        + use("b", "N = 3 * N"),
    )
    result = with_joint(method_text("x [kN] = p.V + p.b.V") + use("p", "N = 2", file="pair.md"))
    assert amount(result, "x", "kN") == close(7)


def test_a_use_without_a_name_shares_the_methods_names(with_joint):
    text = method_text("N [kN] = 2 * P", inputs="P [kN] = 3") + use("", "kind = alloy")
    assert amount(with_joint(text, n=3), "V", "kN") == close(3)


def test_trace_and_json_know_a_uses_names(with_joint, run):
    with_joint(method_text() + use("top", "N = 3"))
    steps = json.loads(run("trace", "m.md", "top.shear", "--json").out)["steps"]
    assert {"top.shear", "top.V", "top.N", "top.n"} <= {step["name"] for step in steps}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (use("top"), "m.md:7: the chapter needs N"),
        (use("top", "N = 1", "m = 2"), "m.md:9: the chapter has no input m"),
        (use("top", "N = 1 [m]"), "m.md:8: top.N is declared in kN"),
        (use("top", "N = -1"), "m.md:8: top.N = -1 kN"),
        (use("top", "N = 1", 'kind = "wood"'), "m.md:9: .*wood"),
        (use("top", "N = 1") * 2, "already defined"),
        (use("top", "N = 1") + "```{calc}\nx = top.W\n```", "unknown name top.W"),
        (use("top", file="m.md"), "includes itself"),
        ("::::{else}\n::::", "m.md:7: {else} must stand right after"),
        ("::::{when} true\n::::\nText.\n\n::::{else}\n::::", "must stand right after"),
        ("```{input}\nx = pick(1, 3, 1)\n```", "no check that picks x depends on it"),
        ("```{input}\nx = pick(3, 1, 1)\n```\n```{check}\nc: x > 0\n```", "nothing to pick from"),
        ("```{input}\nx = pick(1, 3)\n```", "write `pick"),
    ],
)
def test_errors(with_joint, text, message):
    with pytest.raises(calc.CalcError, match=message):
        with_joint(method_text() + text)


def test_a_chapter_sees_none_of_the_methods_names(evaluate, write):
    write("c.md", method_text("y = 2 * x"))
    with pytest.raises(calc.CalcError, match=r"c\.md:8: unknown name a\.x"):
        evaluate(method_text("x = 1") + use("a", file="c.md"))


@pytest.mark.parametrize(("zone", "k"), [("a", 1), ("b", 2), ("c", 3)])
def test_else_follows_all_the_whens_on_its_subject(evaluate, zone, k):
    branches = [
        ("when} other", "j = 1"),
        ('when} zone == "a"', "k = 1"),
        ('when} zone == "b"', "k = 2"),
        ("else}", "k = 3"),
    ]
    text = "".join(f"::::{{{head}\n```{{calc}}\n{line}\n```\n::::\n\n" for head, line in branches)
    assert evaluate(method_text(inputs="zone in a, b, c\nother = true") + text, zone=zone)["k"] == k


@pytest.mark.parametrize("seed", range(6))
def test_a_pick_is_the_first_value_that_passes_even_if_later_ones_fail(evaluate, seed):
    loads = random.Random(seed).sample(range(1, 40), 4)
    checks = "a: n * n >= P * side\nb: mod(n, 3) != 1\nignored: n < 2"
    text = method_text(inputs="P = 1\nn = pick(1, 7, 1)\n    :by: a, b", checks=checks)
    result = evaluate(text + "```{axis}\nside in 1 .. 2\n```\n", P=loads)
    for load in loads:
        expected = next((n for n in range(1, 8) if n * n >= 2 * load and n % 3 != 1), 7)
        assert amount(result, "n", P=load) == expected


def test_a_pick_for_each_label_from_a_catalogue_and_downwards(evaluate):
    table = "```{lookup} bars\n:keys: bar\n:at: bar\n| bar | A |\n| s | 1 |\n| m | 2 |\n| l | 3 |\nA\n```\n"
    inputs = "bar = pick in bars\n    :each: floor\ns [mm] = pick(600, 100, -50)\n    :by: spacing"
    text = method_text(inputs=inputs, checks="area: A >= floor\nspacing: s <= 440 [mm]")
    result = evaluate(text + table + "```{axis}\nfloor in 1 .. 4\n```\n")
    assert (list(result["bar"]), amount(result, "s", "mm"), result.verdict) == (
        ["s", "m", "l", "l"],
        close(400),
        "fail",
    )


def test_a_later_pick_is_picked_for_each_value_of_an_earlier(evaluate):
    inputs = "h = pick(1, 9, 1)\nb = pick(1, 3, 1)"
    result = evaluate(method_text(inputs=inputs, checks="area: b * h >= 10"))
    assert (amount(result, "h"), amount(result, "b")) == (4, 3)


def test_picks_that_multiply_past_the_limit_are_refused(evaluate):
    inputs = "\n".join(f"{name} = pick(1, 1000, 1)" for name in "abc")
    with pytest.raises(calc.CalcError, match=r"m\.md:\d+: over the limit of 20 million cells"):
        evaluate(method_text(inputs=inputs, checks="volume: a * b * c >= 1e8"))


def test_a_given_value_is_not_picked_and_a_sweep_picks_in_each_cell(write):
    project = calc.load(
        write("m.md", method_text(inputs="P = 5\nn = pick(1, 9, 1)", checks="c: P <= 2 * n"))
    )
    assert project.evaluate(n=1).verdict == "fail"
    assert list(project.sweep({"P": [1, 5, 30]}, show=["n"]).n) == [1, 3, 9]


def test_an_empty_cell_of_an_empty_catalogue_leaves_a_check_open(write, run):
    table = "```{lookup} parts\n:keys: part\n:catalogue:\n:at: part\n| part | kind [text] | N_u [kN] |\nkind\nN_u\n    :optional:\n```\n"
    write("m.md", method_text(inputs="part in parts", checks="c: 1 [kN] <= N_u") + table)
    path = write(
        "p.toml", 'method = "m.md"\n[inputs]\npart = "a"\n[[rows.parts]]\npart = "a"\nkind = "x"\n'
    )
    done = run("check", path)
    assert (done.status, "N_u ?" in done.out) == (3, True)


def test_a_text_input_and_one_that_takes_no_list(evaluate):
    text = method_text(inputs="address [text]\nN = 1\n    :single: use the tests")
    assert evaluate(text, address="12; High St")["address"] == "12; High St"
    with pytest.raises(calc.CalcError, match="N takes one value, not a list; use the tests"):
        evaluate(text, address="x", N=[1, 2])


@pytest.mark.parametrize(
    ("formula", "value", "unit"),
    [
        ("round(2.5)", 3, ""),
        ("round(-2.5)", -3, ""),
        ("round(1.005, 0.01)", 1.01, ""),
        ("floor(337 [mm], 25 [mm])", 325, "mm"),
        ("ceil(0.3 [m], 100 [mm])", 300, "mm"),
        ("cot(30 [deg])", math.sqrt(3), ""),
        ("atan2(1 [m], -100 [cm])", 135, "deg"),
        ("sign(-2 [kN])", -1, ""),
        ("cosh(1)^2 - sinh(1)^2 + tanh(0)", 1, ""),
        ("cbrt(-8 [cm^3])", -20, "mm"),
        ("hypot(3 [kN], 4 [kN], 12 [kN])", 13, "kN"),
        ("mod(-1, 3) + mod(0.3, 0.1)", 2, ""),
        ("integrate(exp(-s^2), s, 0, 1)", math.erf(1) * math.sqrt(math.pi) / 2, ""),
        ("integrate(if(s > 0.5001 and s < 0.5002, 1, 0), s, 0, 1)", 1e-4, ""),
        ("integrate(max(0, sin(s * 1)), s, 0, 5 * pi)", 6, ""),
        ("integrate(abs(s)^0.5 * sign(s + 2), s, 1, -1)", -4 / 3, ""),
        ("integrate(integrate(min(u, s), u, 0, 1), s, 0, 1)", 1 / 3, ""),
    ],
)
def test_functions(evaluate, formula, value, unit):
    assert amount(evaluate(method_text(f"x = {formula}")), "x", unit) == close(value, 1e-8)


@pytest.mark.parametrize(
    "formula",
    [
        "cot(180 [deg])",
        "mod(1, 0)",
        "atan2(0, 0)",
        "integrate(min(1 / s, 1e300), s, 0, 1)",
        "integrate(max(sqrt(s), 0), s, -1, 1)",
    ],
)
def test_what_has_no_value_is_refused(evaluate, formula):
    with pytest.raises(calc.CalcError):
        evaluate(method_text(f"x = {formula}"))


def test_a_methods_own_names_win_over_new_words(evaluate):
    lines = (
        "round(v) = v + 1",
        "mean(u, v) = u * v",
        "count(v) = 10 * v",
        "pick = 7",
        "x = round(1) + mean(2, 3) + count(next)",
    )
    assert amount(evaluate(method_text(*lines, inputs="next = pick")), "x") == 78


@pytest.mark.parametrize("choices", ["5.8, 8.8", "bolts"])
def test_a_numeric_choice_may_be_a_default_in_quotes(evaluate, choices):
    table = "```{lookup} bolts\n:keys: grade\n:at: grade\n| grade | R |\n| 5.8 | 21 |\n| 8.8 | 33 |\nR\n```\n"
    assert evaluate(method_text(inputs=f'grade = "8.8" in {choices}') + table)["R"] == 33

"""Which `{when}` an `{else}` belongs to, and which inputs a chapter under a `{when}` asks for."""

import pytest
from support import amount, method_text

import calc

INPUTS = "zone = a in a, b, c   # Zone\nh = 1   # Height\nflag = true   # Flag"
USED = 'u = if(zone == "a" and flag, h, 0)   # Used'
USE = "```{use} chapter.md\n```"


def branch(test, body):
    head = "{else}" if test == "else" else f"{{when}} {test}"
    return f"::::{head}\n{body}\n::::\n"


def value(line):
    return f"```{{calc}}\n{line}   # Value\n```"


def method(*branches):
    return method_text(USED, inputs=INPUTS) + "".join(branches)


@pytest.mark.parametrize(
    ("tests", "inputs", "holds"),
    [
        (["h > 5"], {"h": 5}, True),
        (["h > 5"], {"h": 6}, False),
        (["h > 0", "h > 5"], {}, True),
        (["flag", "flag and h > 5"], {}, True),
        (['zone == "a"', 'zone == "b" and flag'], {}, True),
        (['zone == "a"', "flag", 'zone == "b"'], {}, True),
        (['zone == "a"', 'zone == "b"'], {}, False),
        (['zone == "a" or zone == "c"', 'zone == "b"'], {"zone": "c"}, False),
        (["h == 1", "h == 2", "h == 3"], {}, False),
        (["h == 1", "h == 2", "h == 3"], {"h": 4}, True),
    ],
)
@pytest.mark.filterwarnings("ignore:.*takes no account")
def test_else_is_the_rest_of_the_last_when_or_of_a_run_of_equalities(
    evaluate, tests, inputs, holds
):
    text = method(*(branch(test, "Text.") for test in tests), branch("else", value("k = 3")))
    assert ("k" in set(evaluate(text, **inputs).values.name)) == holds


@pytest.mark.parametrize(
    ("first", "between", "warns"),
    [("h < 2", "", True), ("h < 2", "% Independent.\n", False), ("flag", "", False)],
)
def test_an_else_that_may_be_meant_for_two_whens_warns(run, write, first, between, warns):
    rest = branch("h > 5", "High.") + branch("else", "Other.")
    done = run("check", write("m.md", method(branch(first, "Low."), between, rest)))
    assert (done.status, "takes no account of the {when} at line" in done.err) == (0, warns)


@pytest.mark.parametrize(
    ("own", "used"),
    [
        (["flag", "else"], "h > 0"),
        (["flag", "not flag"], "h > 0"),
        (["h > 5", "h <= 5"], "flag"),
        (['zone == "a"', 'zone == "b"', 'zone == "c"'], "flag"),
        (['zone != "c"'], 'zone == "a"'),
        (["flag"], "flag"),
        (["flag"], "flag and h > 0"),
    ],
)
def test_a_chapter_takes_a_name_that_the_method_defines_wherever_it_is_used(
    evaluate, write, own, used
):
    write("chapter.md", "```{input}\nz   # Level\n```\n" + value("y = 2 * z"))
    text = method(*(branch(test, value("z = 3")) for test in own), "\nText.\n\n", branch(used, USE))
    assert evaluate(text)["y"] == 6
    with pytest.raises(calc.CalcError, match="z is calculated"):
        evaluate(text, z=1)


def test_a_chapter_asks_for_a_name_that_the_method_defines_only_elsewhere(evaluate, write):
    write("chapter.md", "```{input}\nz   # Level\n```\n" + value("y = 2 * z"))
    text = method(branch('zone == "a"', value("z = 3")), branch('zone == "b"', USE))
    assert evaluate(text, zone="b", z=5)["y"] == 10


@pytest.mark.parametrize(("flag", "y"), [("true", 6), ("false", 10)])
@pytest.mark.parametrize("first", [value("z = 3"), "```{use} first.md\n```"])
def test_a_chapter_asks_only_in_the_cases_that_are_left(run, write, first, flag, y):
    write("first.md", "```{input}\nz = 3   # Level\n```\n")
    write("chapter.md", "```{input}\nz = 5   # Level\n```\n" + value("y = 2 * z"))
    path = write("m.md", method(branch("flag", first), branch("h > 0", USE)))
    assert calc.load(path).evaluate(flag=flag)["y"] == y
    assert run("build", path, "--set", f"flag={flag}", "--to", "html,xlsx,json").status == 0


def test_a_chapter_asks_where_an_earlier_one_is_not_used(evaluate, write):
    write("first.md", "```{input}\nz   # Level\n```\n")
    write("chapter.md", "```{input}\nz   # Level\n```\n" + value("y = 2 * z"))
    text = method(branch("flag", "```{use} first.md\n```"), USE)
    assert [evaluate(text, flag=flag, z=4)["y"] for flag in (True, False)] == [8, 8]


def test_a_named_chapter_binds_the_chapter_that_it_uses_itself(write, evaluate):
    write("inner.md", method_text("y = 2 * x + k", inputs="x\nk"))
    write("outer.md", method_text(inputs="p\nk") + "```{use} inner.md\nx = p + 1\n```\n")
    uses = "".join(f"```{{use}} outer.md as u{p}\np = {p}\nk = 100\n```\n" for p in (3, 5))
    result = evaluate(uses)
    assert (amount(result, "u3.y"), amount(result, "u5.y")) == (108, 112)

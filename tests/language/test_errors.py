import re
import string
from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import ROOT, method_text, text_cases

import calc
from calc.language.syntax.parser import parse
from calc.units import parse_unit
from calc.units.reading import read_quantity
from calc.wording import catalogue


@pytest.mark.parametrize(("source", "expected"), text_cases(Path(__file__).with_name("errors.txt")))
def test_message(evaluate, source, expected):
    with pytest.raises(calc.CalcError) as caught:
        evaluate(source)
    caught.value.language = "en"
    assert str(caught.value) == expected


def test_messages_are_in_the_methods_language(evaluate):
    with pytest.raises(calc.CalcError, match="деление на ноль"):
        evaluate(method_text("a = 1 / 0", language="ru"))


def test_every_phrase_has_the_same_facts_in_both_languages():
    for key, texts in catalogue().items():
        english, russian = ({f[1] for f in string.Formatter().parse(t) if f[1]} for t in texts)
        assert english == russian, key


def test_every_key_in_the_code_has_a_phrase():
    source = "".join(path.read_text(encoding="utf-8") for path in (ROOT / "calc").rglob("*.py"))
    keys = set(re.findall(r'(?:refusal|phrase|say|problems\.add|remarks\.add)\(\s*"(\w+)"', source))
    assert len(keys) > 200
    assert keys - catalogue().keys() == set()


PIECES = [
    *[
        "a",
        "b",
        "x",
        "0",
        "1",
        "2.5",
        "1e308",
        "1e-320",
        "-30",
        "+",
        "-",
        "*",
        "/",
        "^",
        "(",
        ")",
        "(",
        ")",
        ",",
        ".",
        "..",
        "<",
        "<=",
        "==",
        "=",
        ":",
        "[m]",
        "[degC]",
        "[kN/m^2]",
        "[]",
        "[m^0.5]",
    ],
    *[
        '"t"',
        "if(",
        "min(",
        "sqrt(",
        "sin(",
        "given(",
        "solve(",
        "diff(",
        "search(",
        "at(",
        "over",
        "in",
        "as",
        "and",
        "or",
        "not",
        "true",
        "pi",
        "all",
        "when",
    ],
]
FORMULAS = st.lists(st.sampled_from(PIECES), max_size=12).map(" ".join)
UNITS = st.text("0123456789 ,.-−eE^*/()²°%ммкНПаkNPag·", max_size=14)


@settings(max_examples=600)
@given(
    st.sampled_from(["input", "calc", "check", "axis", "part", "expression"]), st.text() | FORMULAS
)
def test_the_parser_gives_a_result_or_our_error(rule, text):
    with suppress(calc.CalcError):
        assert parse(rule, text) is not None


@settings(max_examples=1500)
@given(st.text() | UNITS | UNITS.map("1 {}".format))
def test_the_quantity_reader_gives_a_result_or_our_error(text):
    with suppress(calc.CalcError):
        assert read_quantity(text, parse_unit("m")).unit.dimension == parse_unit("m").dimension


LEAVES = st.sampled_from(
    ["a", "b", "t", "z", "o", "0", "2", "-1", "0.5", "1e300", "3 [m]", '"p"', "true"]
)
SHAPES = [
    *(
        "({} + {})",
        "({} - {})",
        "({} * {})",
        "({} / {})",
        "({})^({})",
        "max({}, {})",
        "-sqrt({}) * {}",
    ),
    *(
        "({} <= {})",
        "({} == {})",
        "({} or not {})",
        'if(z == "p", {}, {})',
        "if({}, {}, 0)",
        "ln({}) + floor({})",
    ),
]
TREES = st.recursive(
    LEAVES, lambda inner: st.builds(str.format, st.sampled_from(SHAPES), inner, inner), max_leaves=4
)


@settings(max_examples=300)
@given(TREES)
def test_any_formula_is_calculated_and_printed_or_refused(tmp_path_factory, formula):
    path = tmp_path_factory.getbasetemp() / "any.md"
    inputs = "a = 2\nb [m] = 3\nt [degC] = 20\nz = all in p, q\no = optional"
    path.write_text(method_text(f"y = {formula}", inputs=inputs), encoding="utf-8")
    with suppress(calc.CalcError):
        assert "<div>" in calc.load(path).evaluate().formula("y")._repr_html_()

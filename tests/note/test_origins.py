"""How a note says where a number comes from, for small methods of a user's own."""

import pytest
from support import built, html_table, visible

import calc

HEAD = "---\nlanguage: en\n---\n\n# Test\n\n"
TWO_CASES = '[[case]]\nname = "North"\nkind = 3\n[[case]]\nname = "South"\nkind = 4\n'
KINDS = """
```{input}
kind in 3 "two spans", 4 "three spans"   # Scheme
```

```{lookup} kinds
:keys: kind
:at: kind
:title: Schemes
:source: Guide, cl. 5

| kind | R [kgf/cm^2] |
|------|--------------|
| 3    | 2250         |
| 4    | 1000         |

R [MPa]   # Resistance
```
"""
BEAM = """
```{beam} b
:title: Rail

length(3 [m])
pin(0.15 [m] + k * 1.35 [m]) for k in 0 .. 2
load(1 [kN/m])
```
"""


def block(name, *lines):
    return f"```{{{name}}}\n" + "\n".join(lines) + "\n```\n\n"


@pytest.fixture
def html(write):
    def build(*blocks, project=""):
        write("m.md", HEAD + "".join(blocks))
        result = calc.load(write("p.toml", f'method = "m.md"\n{project}')).evaluate()
        return built(result, "html")["html"].decode()

    return build


@pytest.fixture
def said(html):
    """The note's text, without spaces."""
    return lambda *blocks, **more: squeezed(visible(html(*blocks, **more).encode()))


def squeezed(text):
    return text.replace(" ", "")


def test_a_look_up_in_two_cases_names_its_keys_and_its_cells_as_tabulated(said):
    sentence = (
        "Resistance (Guide, cl. 5, “two spans” and “three spans” respectively) "
        "R = 2250 kgf/cm² = 220.6 MPa (North) and 1000 kgf/cm² = 98.07 MPa (South)."
    )
    assert squeezed(sentence) in said(KINDS, project=TWO_CASES)


def test_a_clause_stays_on_one_line_with_its_number(html):
    assert "cl.\u00a05" in html(KINDS, project=TWO_CASES)


def test_a_value_taken_at_a_label_cites_the_formula_and_the_label(said):
    text = said(
        block("axis", 'load in up "suction", down "pressure"  # Load'),
        block("calc", 'w [kPa] = 2 * if(load == "up", 3 [kPa], 1 [kPa])  # Wind'),
        block("calc", 'w_s [kPa] = at(w, load == "up")  # Uplift'),
    )
    assert "Upliftws=6kPa(formula1.1,suction)" in text


def test_compared_numbers_share_the_unit_of_the_result(said):
    lines = "a [mm^3] = 2247 [mm^3]", "b [cm^3] = 2.239 [cm^3]", "W [cm^3] = min(a, b)"
    assert "min(2.247cm³,2.239cm³)=2.239cm³" in said(block("calc", *lines))


@pytest.mark.parametrize(
    ("search", "words"),
    [
        ("1 [m], 9 [m], 2 [m], L <= 4 [m]", "the condition fails at 5 m"),
        ("5 [m], 9 [m], 2 [m], L <= 4 [m]", "the condition fails at 5 m"),
        ("0 [m], 9 [m], 5 [m], L <= 4 [m]", "the condition fails at the next value"),
        ("1 [m], 9 [m], 2 [m]", "7 m fails: length"),
        ("1 [m], 5 [m], 2 [m]", "nothing fails up to the last value"),
    ],
)
def test_a_search_names_the_value_that_stopped_it(said, search, words):
    text = said(
        block("input", "L [m] = 2"),
        block("check", "short: L <= 6 [m]  # Length"),
        block("calc", f"L_max [m] = search(L, {search})"),
    )
    assert squeezed(words) in text


def test_a_beams_extreme_is_a_phrase_and_the_beam_cites_its_figure(said):
    text = said(BEAM, block("calc", "Q [kN] = b.Q_max  # Shear"))
    assert "Rail:itsschemeanddiagramsareinfigure1.1." in text
    assert squeezed("Shear Q = 0.8313 kN (from the beam's solution)") in text


def test_a_catalogues_number_that_no_check_reads_is_not_printed(said, write):
    write("p.csv", "p,A [cm^2],J_y [cm^4]\nC,2,7\n")
    options = ":file: p.csv", ":keys: p", ":at: p", ":catalogue:", ""
    method = block("input", "p = C in ps") + block(
        "lookup", *options, "A  # Area", "J_y  # Inertia"
    )
    method = method.replace("{lookup}", "{lookup} ps")
    assert "nertia" in said(method)
    assert "nertia" not in said(method, block("check", "c: A <= 3 [cm^2]"))


def test_an_assumption_about_an_absent_input_prints_no_operand(said):
    method = (
        block("input", "z = optional", "d = 4"),
        block("calc", "d_max = 2 * d  # Widest", "y = 3 * d"),
        block("assume", "not given(z) or z >= d_max  # Too low"),
    )
    assert "Widest" not in said(*method)
    assert "Widest" in said(*method, project="[inputs]\nz = 9\n")


def test_numbered_labels_with_the_same_values_share_their_rows(html):
    page = html(
        block("axis", "wall in 1 .. 3  # Wall", 'side in a "left", b "right"  # Side'),
        block("calc", 'x = if(wall == 3, 5, 2) * if(side == "a", 1, 10)'),
        block("values", ":rows: side, wall", "", "x").replace("{values}", "{values} Walls"),
    )
    rows = [["1, 2", "left", "2"], ["right", "20"], ["3", "left", "5"], ["right", "50"]]
    assert html_table(page, "Walls") == rows


def test_tables_with_one_caption_are_its_parts(said):
    table = block("values", "R").replace("{values}", "{values} Strength")
    text = said(KINDS, table, table, project=TWO_CASES)
    assert "Strength,part1of2" in text
    assert "Strength,part2of2" in text

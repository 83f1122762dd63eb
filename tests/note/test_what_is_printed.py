"""What a reader finds on paper, and what is left to the JSON, for small methods of a user's own."""

import io
import json
import re

import pytest
from pypdf import PdfReader
from support import PROJECTS, built, html_table, typeset, visible

import calc


def block(name, *lines):
    return (
        f"```{{{name.partition(' ')[0]}}} {name.partition(' ')[2]}\n"
        + "\n".join(lines)
        + "\n```\n\n"
    )


@pytest.fixture
def page(write):
    def html(*blocks, project=""):
        write("m.md", "---\nlanguage: en\n---\n\n# Test\n\n" + "".join(blocks))
        result = calc.load(write("p.toml", f'method = "m.md"\n{project}')).evaluate()
        text = built(result, "html")["html"].decode()
        links = set(re.findall(r'href="#([^"]+)"', text))
        assert links <= set(re.findall(r' id="([^"]+)"', text))
        return text

    return html


def paper(page):
    """The text without the lines that wait for the case switch, and without spaces."""
    page = re.sub(r'(?s)<div class="line" [^>]*data-spare>.*?</div></div></div>', "", page)
    return visible(re.sub(r'<span class="case unsaid">.*?</span>', "", page).encode()).replace(
        " ", ""
    )


def says(page, *texts):
    return [text for text in texts if text.replace(" ", "") not in paper(page)] == []


LAYERS = block(
    "rows layer", ":title: Floor", ":total: g", "", "t [mm] # Thickness", "gamma [kN/m^3]"
)
LAYERS += block("calc", "g [kPa] = t * gamma # Load", "G [kPa] = sum(g over layer) # Total load")


def layers(*rows, under=""):
    return "".join(
        f'[[{under}rows.layer]]\nname = "{n}"\nt = "{t} mm"\ngamma = "{g} kN/m^3"\n'
        for n, t, g in rows
    )


def test_rows_are_one_table_with_one_row_worked(page):
    text = page(LAYERS, project=layers(("Screed", 50, 18), ("Slab", 200, 25)))
    assert html_table(text, "Floor") == [
        ["Screed", "50", "18", "0.9"],
        ["Slab", "200", "25", "5"],
        ["Total", "", "", "5.9"],
    ]
    assert says(text, "The worked row is Slab", "200 mm⋅25 kN/m³=5 kPa", "Load g, kPa (1.1)")
    assert not says(text, "50 mm⋅18")
    assert text.count("<table>") == 1


def test_a_single_row_has_its_results_too(page):
    text = page(LAYERS, project=layers(("Slab", 200, 25)))
    assert html_table(text, "Floor")[0] == ["Slab", "200", "25", "5"]


def test_each_case_has_a_table_of_its_own_rows(page):
    hall = layers(("Tile", 10, 20), ("Slab", 200, 25), under="case.")
    roof = layers(("Deck", 100, 25), under="case.")
    text = page(LAYERS, project=f'[[case]]\nname = "Hall"\n{hall}[[case]]\nname = "Roof"\n{roof}')
    assert [row[::3] for row in html_table(text, r"\(Hall\)</span>")] == [
        ["Tile", "0.2"],
        ["Slab", "5"],
        ["Total", "5.2"],
    ]
    assert [row[::3] for row in html_table(text, r"\(Roof\)</span>")] == [
        ["Deck", "2.5"],
        ["Total", "2.5"],
    ]


def test_counted_rows_are_numbered_in_their_own_formulas(page):
    text = page(block("rows band", ":title: Bands", ":count: 3", "", "z = 10 * band"))
    assert html_table(text, "Bands") == [["1", "10"], ["2", "20"], ["3", "30"]]


def test_the_fingerprint_covers_rows(page):
    notes = [page(LAYERS, project=layers(("Slab", t, 25))) for t in (200, 201, 200)]
    first, second, third = (re.search(r"of the inputs (\w+)", note)[1] for note in notes)
    assert first == third != second


def test_a_chapter_used_twice_tells_its_prose_once(page, write):
    write(
        "joint.md",
        "# Joint\n\nShared equally.\n\nHere {val}`V`.\n\n"
        + block("input", "N [kN] # Force")
        + block("calc", "V [kN] = N / 2"),
    )
    text = page(
        block("use joint.md as top", "N = 3 [kN]"), block("use joint.md as low", "N = 8 [kN]")
    )
    assert paper(text).count("Sharedequally") == 1
    assert says(text, "Here 1.5 kN", "Here 4 kN", "Vlow=Nlow2=8 kN2=4 kN")


PICKED = block("input", "M = 12", "h [mm] = pick(100, 400, 25) # Depth") + block(
    "check", "c: M * 20 [mm] <= h # Strength"
)


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ("", "h=250 mm (picked from 100 mm to 400 mm in steps of 25 mm; 225 mm fails: strength)"),
        ("M = 1", "the first value tried passes"),
        ("M = 99", "no value passes; the last one fails: strength"),
        ('h = "300 mm"', "Depth h 300 mm project"),
    ],
)
def test_a_picked_input_says_how_it_was_found(page, given, words):
    text = page(PICKED, project=f"[inputs]\n{given}")
    assert says(text, words)
    assert not says(text, "in place of")


TABLE = "| z [m] | k | c |", "| 10 | 1.0 | |", "| 20 | 1.5 | |"


def test_a_look_up_is_a_phrase(page):
    lookup = block(
        "lookup t",
        ":title: Heights",
        ":keys: z",
        ":interpolate: z",
        ":at: z",
        "",
        *TABLE,
        "",
        "k # Factor",
    )
    text = page(block("input", "z [m] = 14"), lookup)
    assert says(
        text, "Factor k=1.2 (table “Heights”, z=14 m; between 1.0 at 10 m and 1.5 at 20 m)."
    )
    assert "Heights</caption>" not in text


def test_a_stepped_look_up_names_the_row_that_it_took(page):
    lookup = block(
        "lookup t", ":title: Heights", ":keys: z", ":step: z", ":at: z", "", *TABLE, "", "k"
    )
    assert says(page(block("input", "z [m] = 14"), lookup), "z=14 m, row “10 m”")


def test_an_open_check_names_missing_rows(page):
    rows = block("rows test", ":title: Pull-out tests", ":optional:", "", "N [kN]")
    text = page(rows, block("check", "c: 1 [kN] <= min(N over test)"))
    assert says(text, "Not given: table “Pull-out tests”.")


def test_what_says_nothing_stays_in_the_json(write):
    method = block(
        "input", "P [kN] = 3 # Weight", "S [kN] = 0", "z = optional # Level", "k = 7 # Spare"
    )
    method += block(
        "calc",
        "N [kN] = P # Axial force",
        "big = P > 9 [kN] # Heavy",
        "u = k * 11 # Unread",
        "F [kN] = if(big, u * N, 2 * N + S + 5 * S)",
    )
    result = calc.load(write("m.md", f"---\nlanguage: en\n---\n{method}")).evaluate()
    files = typeset(result, "json")
    assert says(files["html"], "since P=3 kN≤9 kN", "F=2⋅N=2⋅3 kN=6 kN", "N=P — axial force")
    assert not any(says(files["html"], word) for word in ("Heavy", "Unread", "Spare", "Level"))
    assert all(f'"{name}"' in json.dumps(json.loads(files["json"])) for name in ("u", "big", "k"))


def test_each_branch_that_a_case_takes_is_printed(page):
    cases = "".join(f'[[case]]\nname = "C{x}"\nx = {x}\n' for x in (1, 2, 7, 8))
    text = page(block("input", "x"), block("calc", "y = if(x < 5, 2 * x, x + 100)"), project=cases)
    assert says(text, "y=2⋅x=", "y=x+100=8+100=108")
    assert html_table(text, "all cases") == [["C1", "2"], ["C2", "4"], ["C7", "107"], ["C8", "108"]]


def test_a_symbol_is_explained_once_a_chapter_with_its_own_table(page):
    inputs = block("input", "a = 2 # Width", "b # Depth", *(f"c_{n} = 1" for n in range(9)))
    lines = block(
        "calc", "x = a * b # Area", "y = x * a + " + " + ".join(f"c_{n}" for n in range(9))
    )
    cases = '[[case]]\nname = "A"\nb = 1\n[[case]]\nname = "B"\nb = 3\n'
    text = page(inputs, "# Next\n\n", lines, project=cases)
    assert says(text, "where a — width (table 1.1); b — depth (table 1.2).")
    assert paper(text).count("where") == 1


AXES = block(
    "axis", "band in 1 .. 3 # Band", "part in 1 .. 4 # Part", "pattern in 1 .. 17 # Pattern"
)
AXES += block("calc", "m = 100 * band + 20 * part + pattern", "M = max(m over pattern)")


def test_a_summary_keeps_the_axes_that_it_names(page):
    summary = block("conclusion The rail is strong enough", ":rows: band", "", "m")
    text = page(summary, AXES, block("check", "c: M <= 500"))
    assert html_table(text, "Adopted design, by case") == [["1", "197"], ["2", "297"], ["3", "397"]]
    assert paper(text).count("Therailisstrongenoughwiththedesignadoptedintable1.1") == 2


def test_the_authors_claim_is_not_made_of_a_failure(page):
    text = page(block("conclusion The rail is strong enough"), block("check", "c: 2 <= 1 # Rail"))
    assert not says(text, "strong enough")
    assert paper(text).count("Fails:rail.") == 2


def test_many_own_cases_are_cut_to_those_that_govern_or_are_read(page):
    text = page(AXES, block("check", "c: M <= 500"))
    assert says(text, "=397≤500")
    assert all(says(text, str(380 + pattern)) for pattern in range(1, 18))
    assert text.count("<tr>") < 60


def test_a_wide_table_of_cases_stays_one_table(page):
    axes = block("axis", "i in 1 .. 2 # Wall", "j in 1 .. 2 # Zone", "k in 1 .. 3 # Band")
    lines = [f"y_{n} = {n} * 1000 + 100 * i + 10 * j + k" for n in range(1, 11)]
    text = page(axes, block("calc", *lines, "same = 7 + 0 * k"))
    rows = html_table(text, "all cases")
    assert rows[4:6] == [["wall 1, zone 2"], ["1", *(f"{n}121" for n in range(1, 11))]]
    assert len(rows) == 16


def test_a_long_list_of_one_value_runs_across_the_page(page):
    loads = [str(n) for n in range(101, 118)]
    rows = "".join(f"[[rows.test]]\nN = {load}\n" for load in loads)
    text = page(
        block("rows test", ":title: Tests", "", "N # Load"),
        block("calc", "n = count(test) # Number of tests"),
        project=rows,
    )
    first, numbers, second = html_table(text, "Tests")
    assert first[1:] + second[1:] == [*loads, ""]
    assert numbers[1] == "10"
    assert says(text, "Number of tests n=17.")


def test_the_beam_is_drawn_in_the_pattern_that_decides_its_check(page):
    beam = ["length(4 [m])", "pin(0 [m])", "pin(4 [m])", "force(10 [kN], place * 1 [m])"]
    text = page(
        block("axis", "place in 1 .. 3 # Place"),
        block("beam b", ":case: c", "", *beam),
        block("calc", "M [kN*m] = max(b.M_max over place)"),
        block("check", "c: M <= 20 [kN*m]"),
    )
    assert "place 2" in re.search(r"(?s)<figcaption.*?</figcaption>", text)[0]


def test_marks_are_gathered_and_a_default_cites_its_ground(page):
    text = page(
        block("sources", "sp: The code"),
        block("input", "k = 1.4 # Factor", "    :source: sp, 11.1"),
        block("calc", "y = 2 * k # Doubled load", "    :mark: added"),
    )
    assert says(text, "1.4 [1], 11.1", "Added to the source's method: doubled load (1.1).")


def test_a_drawing_takes_named_lengths_in_millimetres(page):
    def picture(end):
        drawing = block("drawing D", f"shape((0, 0), ({end}, 200))")
        return re.findall(r'<img src="([^"]*)"', page(block("input", "b [m] = 0.3"), drawing))

    assert picture("b") == picture("300") != picture("100")


def test_the_floor_takes_one_page():
    result = calc.load(PROJECTS / "floor-loads.toml").evaluate()
    assert len(PdfReader(io.BytesIO(built(result, "pdf")["pdf"])).pages) == 1


@pytest.mark.parametrize("count", [250, 700])
def test_of_many_cases_the_worst_are_tabulated_and_the_note_says_so(page, write, count):
    loads = [(37 * n) % count + 1 for n in range(count)]  # each of 1..count once, in no order
    write("cases.csv", "name,q\n" + "".join(f"load{q}x,{q}\n" for q in loads))
    chain = [f"a{n} = a{n - 1} + 1  # Step {n}" for n in range(1, 29)]
    text = paper(
        page(
            block("input", "q  # Load"),
            block("calc", "a0 = 2 * q  # Start", *chain),
            block("check", f"c: a28 <= {2 * (count - 3) + 28}  # Strength"),
            "From {val}`a0`.\n",
            project='cases = "cases.csv"',
        )
    )
    assert f"Casescalculated:{count};withafailedcheck:3." in text
    assert f"from2to{2 * count}" in text
    times_named = {q: text.count(f"load{q}x") for q in (count - 2, 50)}
    assert times_named[count - 2] > 2
    assert times_named[50] == (2 if count == 250 else 0)  # its inputs and its verdict


def test_a_beam_that_only_unprinted_values_read_is_left_out(page):
    method = (
        block("input", "more = false"),
        block("beam b", "length(2 [m])", "pin(0 [m])", "pin(2 [m])", "force(4 [kN], 1 [m])"),
        block("calc", "M [kN*m] = b.M_max", "y = 2 * 3"),
        ":::{when} more\n" + block("calc", "M_2 [kN*m] = 2 * M") + ":::\n",
    )
    assert not says(page(*method), "Reactions")
    assert says(page(*method, project="[inputs]\nmore = true"), "Reactions")


def test_signs_from_a_table_are_written_as_signs(page):
    table = block("lookup t", ":keys: k", "", "| k | p | q |", "| 1 | 0 | -1 |")
    inputs = block("input", "k = 1", "a = 900", "b = 870", "c = 200")
    html = page(table, inputs, block("calc", "x = a + t.p(k) * b + t.q(k) * c"))
    assert says(html, "x = a − c = 900 − 200 = 700")


def test_a_long_maximum_prints_only_the_value_that_decides(page):
    html = page(block("axis", "j in 1 .. 17"), block("calc", "v = 3 * j", "y = 2 * max(v over j)"))
    assert says(html, "2 ⋅ 51 = 102")


def test_what_holds_for_some_cases_has_an_end(page):
    some = block("input", "z = all in a, b") + ':::{when} z == "b"\nHere.\n:::\n\n'
    assert says(
        page(some, block("calc", "y = 2 * 3")), "Only for: z = b. Here. For all cases again."
    )
    assert not says(page(some, "## Next\n\n", block("calc", "y = 2 * 3")), "For all cases again")


@pytest.mark.parametrize(("title", "row"), [("Band", "band 2"), ("Bands", "row 2")])
def test_a_title_in_the_singular_names_the_rows(page, title, row):
    rows = block("rows r", f":title: {title}", "", "| t |", "| 1 |", "| 2 |", "", "t")
    assert says(page(rows, block("check", "low: t <= 5")), row)


def test_an_input_of_two_branches_has_one_row(page):
    branch = ':::{{when}} z == "{}"\n```{{input}}\nd # Bar size\n```\n:::\n\n'
    cases = "".join(f'[[case]]\nname = "{z}"\nz = "{z}"\nd = {d}\n' for z, d in ("a3", "b4"))
    blocks = block("inputs"), block("input", "z in a, b"), branch.format("a"), branch.format("b")
    assert says(page(*blocks, block("calc", "y = 2 * d"), project=cases), "Bar size d 3 4")


def test_jupyter_shows_what_has_no_line_in_a_note(write):
    rows = block("rows r", ":title: Layers", "", "| name | t |", "| Slab | 1 |", "", "t")
    table = block("lookup c", ":keys: k", ":catalogue:", "", "| k | p |", "| a | |", "| b | 1 |")
    lines = block("input", 'k = "a" in c') + block(
        "lookup c", ":at: k", "", "p # Pull", "    :optional:"
    )
    method = "---\nlanguage: en\n---\n\n" + rows + table + block("axis", "j in 1 .. 2 # Point")
    result = calc.load(write("m.md", method + lines)).evaluate()
    for name, words in (("r", "Layers: Slab."), ("j", "Point: 1; 2."), ("p", "Pull: not ")):
        assert words in result.formula(name)._repr_html_()

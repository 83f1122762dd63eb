"""The checker's marks in the HTML note, driven in a browser."""

import json

import pytest
from playwright.sync_api import expect
from support import method_text, pdf_text

METHOD = method_text(
    "q [kN/m] = w * B  # Line load",
    "M [kN*m] = q * L^2 / 8  # Bending moment",
    "W [cm^3] = b * h^2 / 6  # Section modulus",
    "sigma [MPa] = M / W  # Stress",
    "f_u [mm] = L / 200  # Deflection limit",
    inputs="w [kPa] = 2  # Load\nB [m] = 0.6  # Spacing\nL [m] = 4  # Span\n"
    "b [mm] = 50  # Width\nh [mm] = 200  # Depth",
    checks="slender: h <= 5 * b  # Slenderness",
)
NAMES = ["w", "B", "L", "b", "h", "q", "M", "W", "sigma", "f_u", "slender"]


@pytest.fixture
def open_note(browser, evaluate, tmp_path):
    """Builds a revision under a name of its own, and opens it."""
    context, trouble = browser.new_context(), []

    def open_note(name="first", method=METHOD, **inputs):
        evaluate(method, **inputs).write(tmp_path / f"{name}.html")
        page = context.new_page()
        page.on("pageerror", trouble.append)
        page.on("console", lambda message: message.type == "error" and trouble.append(message.text))
        page.goto((tmp_path / f"{name}.html").as_uri())
        return page

    yield open_note
    context.close()
    assert trouble == []


def lines(page, state):
    return page.eval_on_selector_all(f".markable{state}", "all => all.map(one => one.id.slice(2))")


def tick_all(page):
    for key in "nx" * len(NAMES):
        page.keyboard.press(key)


def remark(page, name, text):
    page.click(f"#v-{name} .pencil")
    page.keyboard.type(text)
    page.keyboard.press("Escape")


def saved(page):
    with page.expect_download() as download:
        page.click("#marks-save")
    return download.value.path().read_text(encoding="utf-8")


def load(page, text):
    file = {"name": "a.json", "mimeType": "application/json", "buffer": text.encode()}
    page.set_input_files("#marks-file", file)
    expect(page.locator("#desk-message")).not_to_be_empty()


def letter(page):
    page.click("#marks-export")
    return page.input_value("#letter textarea").splitlines()[2:]


def test_a_revised_input_flags_exactly_the_lines_that_changed(open_note):
    first = open_note()
    tick_all(first)
    expect(first.locator("#marks-progress")).to_have_text("Reviewed: 11 of 11")
    second = open_note("second", B="0.8 m")
    load(second, saved(first))
    assert lines(second, ".changed") == ["B", "q", "M", "sigma"]
    assert lines(second, ".checked") == ["w", "L", "b", "h", "W", "f_u", "slender"]
    expect(second.locator("#v-B .flag")).to_contain_text("B = 0.6 m")
    for key in "nxn":
        second.keyboard.press(key)
    expect(second.locator("#v-q .tick")).to_be_focused()
    third = open_note("third", B="0.8 m")
    load(third, saved(second))
    assert lines(third, ".changed") == ["q", "M", "sigma"]


def test_marks_follow_renumbered_lines_and_outlive_removed_ones(open_note):
    first = open_note()
    tick_all(first)
    for name, text in [("f_u", "Which norm?"), ("W", "Net section"), ("L", "See the plan")]:
        remark(first, name, text)
    revised = METHOD.replace("q [kN/m] =", "A [m^2] = B * L  # Area\nq [kN/m] =")
    second = open_note("second", revised.replace("f_u [mm] = L / 200  # Deflection limit\n", ""))
    load(second, saved(first))
    assert (lines(second, ".changed"), lines(second, ":not(.checked)")) == ([], ["A"])
    assert letter(second) == [
        "1. Section “2 Test”. Span L: See the plan",
        "2. Formula (2.4). Section modulus W: Net section",
        "3. Formula (2.5). Deflection limit f_u (this revision has no such line): Which norm?",
    ]


def test_a_change_in_a_case_that_is_not_worked_is_flagged(open_note):
    first = open_note(b=["50 mm", "75 mm"])
    tick_all(first)
    second = open_note("second", b=["50 mm", "100 mm"])
    load(second, saved(first))
    assert lines(second, ".changed") == ["b", "W", "sigma", "slender"]
    expect(second.locator("#v-W + .mark-box")).to_contain_text("in another case")


def test_a_new_edition_of_a_source_flags_the_lines_that_cite_it(open_note):
    cited = METHOD.replace("# Stress", "# Stress\n  :source: code, 6.1")
    first = open_note("first", cited + "```{sources}\ncode: Timber, 2011\n```\n")
    tick_all(first)
    second = open_note("second", cited + "```{sources}\ncode: Timber, 2017\n```\n")
    load(second, saved(first))
    assert lines(second, ".changed") == ["sigma"]


def test_editing_a_remark_does_not_renew_an_old_tick(open_note):
    first = open_note()
    first.check("#v-q .tick")
    second = open_note("second", B="0.8 m")
    load(second, saved(first))
    remark(second, "q", "Why?")
    assert lines(second, ".checked") == []


def test_marks_survive_a_reload_and_a_loaded_file_adds_to_them(open_note):
    first, second = open_note(), open_note("second")
    remark(first, "M", "Theirs")
    remark(second, "M", "Mine")
    second.check("#v-q .tick")
    second.reload()
    load(second, saved(first))
    assert lines(second, ".checked") == ["q"]
    assert letter(second) == ["1. Formula (2.2). Bending moment M: Mine", "   Theirs"]


def test_a_loaded_file_is_only_text(open_note):
    page, markup = open_note(), "<img src=x onerror=alert(1)>{line}"
    mark = {"digest": "0", "checked": True, "remark": markup, "place": markup, "text": markup}
    marks = [mark | {"key": key} for key in ("v-q", "__proto__")]
    file = {"format": "calcnote-marks", "version": 1, "note": markup, "marks": marks}
    for bad in ("[1", "null", file | {"marks": [marks[0], None]}, file | {"marks": [mark]}):
        page.reload()
        load(page, bad if isinstance(bad, str) else json.dumps(bad))
        expect(page.locator("#desk-message")).to_contain_text("a.json is not a file of marks")
        assert lines(page, ".changed") == []
    load(page, json.dumps(file))
    expect(page.locator("#desk-message")).to_contain_text(f"another note: {markup}")
    expect(page.locator(".mark-box .flag")).to_contain_text(markup)
    assert (page.locator("img").count(), lines(page, ".checked")) == (0, [])


@pytest.mark.parametrize("query", ["σ", "sigma", "STRESS", "2.4"])
def test_search_on_a_phone(open_note, query):
    page = open_note()
    page.set_viewport_size({"width": 360, "height": 500})
    page.click("#desk-toggle")
    page.fill("#search", query)
    page.keyboard.press("Enter")
    expect(page.locator("#v-sigma .tick")).to_be_focused()
    expect(page.locator("#v-sigma")).to_be_in_viewport()
    assert page.evaluate("document.documentElement.scrollWidth") <= 360


def test_the_contents_stay_in_view_and_print_has_only_the_marks(open_note):
    page = open_note()
    remark(page, "slender", "Check the bracing")
    expect(page.locator("#outline a", has_text="2 Test")).to_be_in_viewport()
    text = pdf_text(page.pdf())
    assert "Remark: Check the bracing" in text
    assert "Save marks" not in text


def test_the_panel_gives_the_formula_in_terms_of_the_inputs(open_note):
    page = open_note()
    page.locator("#v-M a[data-step]").first.click()
    expect(page.locator("#trace-expanded .row")).to_have_text("M=w⋅B⋅L28")

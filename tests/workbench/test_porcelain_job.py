"""The porcelain job of `facade`, from an empty folder to a PDF, as the Russian guide does it."""

import re

from playwright.sync_api import expect
from support import data_rows, pdf_text

# Bare numbers, in the units that the boxes show.
COMMON = {
    "wind_region": "II",
    "terrain": "B",
    "ice_region": "II",
    "h": "54",
    "d": "20",
    "d_along": "16",
    "responsibility": "KS-2",
    "cladding": "porcelain",
    "g_clad": "25 кгс/м²",
    "spans_clad": "1",
    "B": "608",
    "L": "3000",
    "restrained": "true",
    "profile": "example-T",
    "L_max": "1200",
    "s_fix": "608",
    "bracket": "example-220",
    "bracket_support": "example-90",
    "standoff": "180",
    "N_rn": "3,1",
    "anchor": "example-plastic",
    "w_clad_u": "3",
    "N_fix_u": "1",
    "V_fix_u": "0,4",
}
WALLS = [
    {
        "name": "Монолитный железобетон",
        "base": "concrete",
        "anchor_by": "given",
        "N_anchor_u": "3,2",
        "V_anchor_u": "3",
    },
    {
        "name": "Газобетон D600",
        "base": "aerated",
        "anchor_by": "tests",
        "rho_wall": "600",
        "m_test": "5",
        "V_anchor_u": "1,3",
    },
]
TESTS = "7,2 8,1 8,8 7,6 9,4 8,3 7,9 8,6 7,4 9,1 8,0 8,4 7,7 8,7 8,2"


def enter(page, name, text):
    box = page.locator(f"[id='{name}']")
    if not box.evaluate("box => box.checkVisibility()"):
        page.locator("details", has=box).locator("summary").click()
    box.select_option(text) if box.evaluate("box => 'options' in box") else box.fill(text)


def test_from_an_empty_folder_to_the_examples_numbers(serve, page, paste, tmp_path):
    page.goto(serve().address)
    page.fill("#name", "Дом в Казани")
    page.check("[value=facade]")
    page.click("#create")
    expect(page.locator("#verdict")).to_contain_text("Осталось заполнить")
    expect(page.locator("#h")).to_have_class("missing")
    for name, text in COMMON.items():
        enter(page, name, text)
    for number, wall in enumerate(WALLS):
        page.click("#new-case")
        for name, text in wall.items():
            enter(page, f"{number}-{name}", text)
    expect(page.locator("#messages")).to_have_text(
        re.compile("^Газобетон D600: [^:]*испытаний[^:]*$")
    )
    paste("1-rows-tests-0-N_test", TESTS.replace(" ", "\r\n") + "\r\n")
    expect(page.locator("#verdict")).to_have_class("pass")
    with page.expect_download(timeout=180_000) as download:
        page.click("#pdf")
    assert download.value.suggested_filename == "Дом в Казани.pdf"
    text = pdf_text(download.value.path().read_bytes())

    shown = page.locator("#checks tr").evaluate_all(
        "rows => rows.map(row => [row.id, row.cells[2].textContent])"
    )
    ratios = {
        name.replace("-", " "): float(ratio.replace(",", ".")) for name, ratio in shown if ratio
    }
    expected = [list(row.values()) for row in data_rows("facade/examples.csv")]
    expected = {row[1]: row[-2] for row in expected if row[0] == "porcelain" and row[-2] != "holds"}
    assert len(ratios.keys() & expected.keys()) > 15
    for name in ratios.keys() & expected.keys():
        assert -0.001 < ratios[name] - float(expected[name]) < 0.011  # shown rounded up
    assert "8,227" in text  # the mean of the fifteen tests
    assert re.search(r"1,355\s*кН", text)  # and what they allow an anchor

    page.click("#save")
    expect(page.locator("#state")).to_have_text("Сохранено")
    page.click("#home")
    expect(page.locator(".badge")).to_have_text("проходит")
    page.get_by_role("button", name="Копия").click()
    page.keyboard.press("Enter")
    expect(page.locator("h1")).to_have_text("Дом в Казани-2")
    assert len({path.read_bytes() for path in tmp_path.glob("Дом в Казани*.toml")}) == 1

"""The page of one project, in a browser."""

import re
import tomllib

from playwright.sync_api import expect
from support import PROJECTS, method_text, pdf_text


def test_widen_the_spacing_mend_it_save_and_download(serve, page, write):
    original = (
        (PROJECTS / "x.toml")
        .read_text(encoding="utf-8")
        .replace('B = "600 mm"', 'B = "600 mm"  # by the drawings')
    )
    path = write("x.toml", original)
    page.goto(serve(path).address)
    expect(page.locator("#verdict")).to_have_class("pass")
    expect(page.locator("fieldset", has=page.locator("#e_1")).locator("img")).to_have_count(2)
    expect(page.locator("#e_2a")).to_have_count(0)
    page.fill("#B", "900")
    expect(page.locator("#check-anchor_pullout")).to_have_class("fail")
    expect(page.frame_locator("#note").locator("main")).to_contain_text("КОНСТРУКЦИЯ НЕ ПРОХОДИТ")
    page.click("#check-anchor_pullout")
    formula = page.frame_locator("#note").locator("#v-anchor_pullout")
    expect(formula).to_be_in_viewport()
    page.fill("#B", "9000")
    expect(page.locator("#error-B")).to_contain_text("не более 1500")
    page.fill("#B", "650")
    expect(page.locator("#verdict")).to_have_class("pass")
    expect(page.locator("#panel-note")).not_to_contain_class("stale")
    expect(formula).to_be_in_viewport()
    page.click("#save")
    expect(page.locator("#state")).to_have_text("Сохранено")
    assert path.read_text(encoding="utf-8") == original.replace('"600 mm"', '"650 mm"')
    with page.expect_download(timeout=60_000) as download:
        page.click("#pdf")
    assert re.search(r"650\sмм", pdf_text(download.value.path().read_bytes()))


METHOD = method_text(
    inputs="x [m] = 1 in 0 .. 9  # <script>alert(1)</script> $x$",
    checks="c: x <= 5 [m]  # #panic()",
)


def test_cases_hostile_text_and_edits_on_disk(serve, page, write):
    write("m.md", METHOD)
    path = write("p.toml", 'method = "m.md"\n[title]\nobject = "<b>=1+1</b>"\n')
    page.goto(serve(path).address)
    expect(page.locator("h1")).to_have_text("<b>=1+1</b>")
    expect(page.locator("label")).to_contain_text("<script>alert(1)</script> $x$")
    page.click("#add-case")
    page.fill("[id='0-name']", "<i>Top</i>")
    page.select_option("#add-column", "x")
    page.fill("[id='0-x']", "20")
    expect(page.locator("[id='error-0-x']")).to_contain_text("at most 9 m")
    page.fill("[id='0-x']", "4,5")
    expect(page.locator("#check-c")).to_contain_text("0.90")
    write("m.md", METHOD.replace("5 [m]", "3 [m]"))
    expect(page.locator("#check-c")).to_contain_text("1.50")
    page.click("#save")
    expect(page.locator("#state")).to_have_text("Saved")
    assert '[[case]]\nname = "<i>Top</i>"\nx = "4,5 m"' in path.read_text()
    page.fill("#x", "2")
    write("p.toml", 'method = "m.md"  # edited elsewhere\n')
    page.click("#save")
    expect(page.locator("#conflict")).to_be_visible()
    assert path.read_text() == 'method = "m.md"  # edited elsewhere\n'


def test_paste_undo_reload_and_the_title(serve, page, paste, write):
    write("floor-loads.md", (PROJECTS / "floor-loads.md").read_bytes())
    path = write("p.toml", 'method = "floor-loads.md"  # floors\n')
    page.goto(serve(path).address)
    expect(page.locator("#verdict")).to_have_text("Осталось заполнить: 1")
    paste("rows-layer-0-t", "Стяжка\t50\t18\t1,3\r\n")
    expect(page.locator("#refused")).to_contain_text("столбцов скопировано 4")
    paste("rows-layer-0-name", "Стяжка\t50\t18\t1,3\r\nПлита\t200\t25\t11\r\n")
    expect(page.locator("#error-rows-layer-1-gamma_f")).to_contain_text("не более 1.5")
    page.fill("#rows-layer-1-gamma_f", "1,1")
    page.keyboard.press("Control+Z")
    expect(page.locator("#rows-layer-1-gamma_f")).to_have_value("11")
    page.keyboard.press("Control+Y")
    page.click("#tab-title")
    page.fill("#title-object", "Дом; корпус 2")
    page.reload()
    expect(page.locator("h1")).to_have_text("Дом; корпус 2")
    # 0.05·18·1.3 + 0.2·25·1.1
    expect(page.frame_locator("#note").locator("#v-G_d")).to_contain_text("6,67")
    page.keyboard.press("Control+S")
    expect(page.locator("#state")).to_have_text("Сохранено")
    text = path.read_text(encoding="utf-8")
    assert text.startswith('method = "floor-loads.md"  # floors\n')
    assert tomllib.loads(text)["rows"]["layer"][1] == {
        "name": "Плита",
        "t": "200 mm",
        "gamma": "25 kN/m^3",
        "gamma_f": "1,1",
    }
    page.click("#tab-title")
    page.fill("#title-date", "вчера")
    expect(page.locator("#error-title-date")).to_contain_text("вчера")


OUTLINE = """---
language: en
---
# Outline
```{rows} wall
x1 [mm]
y1 [mm]
x2 [mm]
y2 [mm]
```
```{input}
rho [kg/m]
```
```{calc}
m [kg] = rho * sum(hypot(x2 - x1, y2 - y1) over wall)
```
"""


def test_an_outline_is_drawn_while_the_rest_is_still_missing(serve, page, paste, write):
    write("m.md", OUTLINE)
    page.goto(serve(write("p.toml", 'method = "m.md"')).address)
    paste("rows-wall-0-x1", "0\t0\t40\t0\n")
    expect(page.locator(".outline line")).to_have_count(1)
    page.focus("#rows-wall-1-x1")
    for text in ("40", "0", "40", "20"):
        page.keyboard.type(text)
        page.keyboard.press("Tab")
    flange, web = page.locator(".outline line").evaluate_all(
        "lines => lines.map(l => [l.x2.baseVal.value - l.x1.baseVal.value, l.y2.baseVal.value - l.y1.baseVal.value])"
    )
    assert (flange[1], web[0], flange[0] / web[1]) == (0, 0, -2)


BEAM = method_text(
    inputs='h [mm] = 100  # Depth\nzone = all in mid "middle", end "end"  # Zone',
    checks='depth: if(zone == "end", 290 [mm], 190 [mm]) <= h  # Enough depth',
)


def test_size_take_a_variant_tabulate_cancel_and_compare(serve, page, write):
    write("m.md", BEAM)
    path = write("p.toml", 'method = "m.md"\n')
    page.goto(serve(path).address)
    expect(page.locator("#verdict")).to_have_class("fail")

    def run(kind, grid):
        page.click(f"#tab-{kind}")
        panel = page.locator(f"#panel-{kind}")
        panel.locator("select").select_option("h")
        panel.locator(".over input").fill(grid)
        panel.get_by_role("button", name="Calculate").click()
        return panel

    expect(run("sizing", "100:400:50").get_by_role("alert")).to_contain_text("what to minimise")
    page.fill("[name=least]", "h")
    for table in range(2):
        run("sizing", "100:400:50").locator("table").nth(table).get_by_role("button").first.click()
    expect(page.locator("#verdict")).to_have_class("pass")
    rows = run("range", "250; 300").locator("tbody tr")
    expect(rows).to_have_class(["pass", "fail", "pass", "pass"])
    page.check("[name=greatest]")
    expect(run("range", "400:100:-50").locator("tbody td:first-child")).to_have_text(
        ["200 mm", "300 mm"]
    )
    page.route("**/api/study/*", lambda _: None)  # never answered
    run("range", "1:9:1").get_by_role("button", name="Cancel").click()
    expect(page.locator("#panel-range .output")).to_have_text("Cancelled.")
    page.click("#tab-compare")
    page.get_by_role("button", name="Compare").click()
    expect(page.locator("#panel-compare")).to_contain_text(re.compile("Enough depth.*FAILS.*holds"))
    page.click("#save")
    expect(page.locator("#state")).to_have_text("Saved")
    assert tomllib.loads(path.read_text())["case"] == [
        {"name": "middle", "zone": "mid", "h": "200 mm"},
        {"name": "end", "zone": "end", "h": "300 mm"},
    ]

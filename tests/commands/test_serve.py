import http.client
import json
import re

import pytest
from playwright.sync_api import expect
from support import PROJECTS, method_text, pdf_text

expect.set_options(timeout=60_000)


@pytest.fixture
def serve(start):
    def serve(path):
        return re.search(rb"http://127\.0\.0\.1:\d+/", start("serve", path).stdout.readline())[
            0
        ].decode()

    return serve


@pytest.fixture
def page(browser):
    page, errors = browser.new_page(), []
    page.on("pageerror", errors.append)
    yield page
    page.close()
    assert errors == []


def test_widen_the_spacing_mend_it_save_and_download(serve, page, write):
    original = (
        (PROJECTS / "x.toml")
        .read_text(encoding="utf-8")
        .replace('B = "600 mm"', 'B = "600 mm"  # by the drawings')
    )
    path = write("x.toml", original)
    page.goto(serve(path))
    expect(page.locator("#verdict")).to_have_class("pass")
    expect(page.locator("fieldset", has=page.locator("#e_1")).locator("img")).to_have_count(2)
    expect(page.locator("#e_2a")).to_have_count(0)
    page.fill("#B", "900")
    expect(page.locator("#check-anchor_pullout")).to_have_class("fail")
    expect(page.frame_locator("#note").locator("main")).to_contain_text("КОНСТРУКЦИЯ НЕ ПРОХОДИТ")
    page.fill("#B", "9000")
    expect(page.locator("#error-B")).to_contain_text("не более 1500")
    page.fill("#B", "650")
    expect(page.locator("#verdict")).to_have_class("pass")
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
    page.goto(serve(path))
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


def test_only_its_own_page_is_served(serve, write):
    write("m.md", METHOD)
    host = serve(write("p.toml", 'method = "m.md"')).split("/")[2]

    def ask(path, body=None, **headers):
        connection = http.client.HTTPConnection(host)
        connection.request(
            "POST" if body else "GET", path, body, {"Content-Type": "application/json", **headers}
        )
        response = connection.getresponse()
        return response.status, response.read()

    status, edits = ask("/api/project")
    assert (status, json.loads(ask("/api/check", edits)[1])["verdict"]) == (200, "pass")
    assert ask("/api/project", Host="other.example")[0] == 403
    assert ask("/api/save", edits, Origin="http://other.example")[0] == 403
    assert ask("/note", **{"Sec-Fetch-Site": "cross-site"})[0] == 403

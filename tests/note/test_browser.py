import pytest
from playwright.sync_api import expect
from support import PROJECTS

import calc


@pytest.fixture(scope="module")
def address(tmp_path_factory):
    path = tmp_path_factory.mktemp("note") / "x.html"
    calc.load(PROJECTS / "x.toml").evaluate().write(path)
    return path.as_uri()


@pytest.fixture
def page(browser, address):
    page, trouble = browser.new_page(), []
    page.on("request", lambda r: r.url.startswith((address, "data:")) or trouble.append(r.url))
    page.on("console", lambda message: message.type == "error" and trouble.append(message.text))
    page.on("pageerror", trouble.append)
    page.goto(address)
    yield page
    page.close()
    assert trouble == []


def follow(page, *titles):
    for title in titles:
        page.locator("#trace-uses li", has_text=title).locator("a").first.click()
        expect(page.locator("#trace-title")).to_contain_text(title)


def test_from_the_conclusion_to_a_table_cell_and_an_input_and_back(page):
    page.locator("#checks-table a", has_text="0,87").click()
    follow(
        page,
        "Усилие вырыва с учётом",
        "Усилие вырыва анкера",
        "Ветровая нагрузка на кронштейн",
        "Расчётная погонная ветровая",
    )
    follow(
        page,
        "Расчётная пиковая",
        "Нормативная пиковая",
        "Коэффициент изменения ветрового",
        "Коэффициенты, зависящие от высоты",
    )
    expect(page.locator("#trace-facts")).to_contain_text("1,10")
    expect(page.locator(".traced")).to_contain_text("между 1,10 при 40 м")
    expect(page.locator(".traced")).to_be_in_viewport()
    page.go_back()
    follow(page, "Эквивалентная высота", "Высота здания")
    expect(page.locator("#trace-facts")).to_contain_text("54 м")
    expect(page.locator("#trace-users")).to_contain_text("Эквивалентная высота")
    for _ in range(9):
        title = page.locator("#trace-title").inner_text()
        page.locator("#trace-back").click()
        expect(page.locator("#trace-title")).not_to_have_text(title)
    expect(page.locator("#trace-title")).to_have_text("Вырыв анкера")
    page.go_back()
    expect(page.locator("#trace")).to_be_hidden()


def test_by_keyboard(page):
    number = page.locator('#v-q_w .line:visible a[href="#v-w"]').last
    assert "w = 2,01424608" in number.get_attribute("title")
    number.focus()
    for key in ("Enter", "Tab", "Enter"):
        page.keyboard.press(key)
    expect(page.locator("#trace-uses li li").first).to_contain_text("Нормативное ветровое давление")
    page.keyboard.press("Escape")
    expect(number).to_be_focused()


def test_the_case_switch(page):
    lines = page.locator("#v-guide_strength .line:visible")
    expect(lines).to_have_count(1)
    expect(lines.locator(".case")).to_be_hidden()
    page.select_option("#case-switch", label="Угловая зона, сочетание 2")
    expect(lines).to_have_count(1)
    expect(lines.locator(".case:visible")).to_have_text("Угловая зона, сочетание 2")


def test_the_switch_leaves_out_the_parts_of_a_section(page):
    # Two zones times two combinations, after "as on paper"; the outline's 30 rows are no cases.
    expect(page.locator("#case-switch option")).to_have_count(5)
    lines = page.locator(".equation:has(.line:visible)")
    on_paper = lines.count()
    page.select_option("#case-switch", label="Рядовая зона, сочетание 1")
    assert lines.count() == on_paper
    expect(
        page.locator(".equation:has(.line:visible ~ .line:visible ~ .line:visible)")
    ).to_have_count(0)


def test_a_narrow_screen_and_the_embedded_font(page):
    page.set_viewport_size({"width": 360, "height": 700})
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    assert page.evaluate("document.fonts.ready.then(fonts => [...fonts].map(f => f.status))") == [
        "loaded"
    ]


def test_without_javascript_a_number_is_a_plain_link(browser, address):
    page = browser.new_page(java_script_enabled=False)
    page.goto(address)
    page.locator('#v-q_w .line:visible a[href="#v-w"]').last.click()
    assert page.url.endswith("#v-w")

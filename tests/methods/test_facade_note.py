"""What an expert finds in the porcelain note."""

import re

import pytest
from support import PROJECTS, built, html_table, visible

import calc


@pytest.fixture(scope="module")
def page():
    return built(calc.load(PROJECTS / "facade-porcelain.toml").evaluate(), "html")["html"].decode()


def test_both_brackets_stand_in_one_table_with_their_steel_by_name(page):
    rows = {row[0]: row[2:] for row in html_table(page, r"Кронштейны[^\n]*?выборка[^\n]*?")}
    assert rows["Число заклёпок"] == ["4", "2"]
    assert rows["Материал кронштейна"] == ["08пс ХП, ПК"]


def test_the_table_of_bands_is_printed_once_and_has_only_loads(page):
    assert len(re.findall(r"<caption>[^<]*Пояс\b", page)) == 1
    assert [len(row) for row in html_table(page, "Пояс")] == [9, 9, 9]


def test_no_name_of_the_program_is_printed(page):
    text = visible(page.encode()).replace(" ", "")
    assert not re.findall("08ps|,test|числострок|Wст=Wст", text)


def test_the_decision_is_one_table_even_where_the_spans_never_differ():
    page = built(calc.load(PROJECTS / "facade-slabs.toml").evaluate(), "html")["html"].decode()
    assert len(re.findall("<caption>[^<]*Принятые решения", page)) == 1
    assert [row[3:5] for row in html_table(page, "Принятые решения по участкам")] == [
        ["1", "3000"]
    ] * 2

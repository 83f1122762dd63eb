"""What people type into a project file, and the cures that they are offered."""

import tomllib

import pytest
from support import PROJECTS, amount, method_text

import calc

X = (PROJECTS / "x.toml").read_text(encoding="utf-8")
METHOD = method_text("y [mm] = B + a  # Sum", inputs="B [mm] = 1  # Width\na [mm] = 2  # Gap")


@pytest.mark.parametrize(
    ("line", "meant"),
    [
        ('object = "ЖК "Север""', 'ЖК "Север"'),
        ('object = "ЖК "Север"', 'ЖК "Север"'),
        ('object = "ЖК "Север", корпус #2"  # по "ГПЗУ"', 'ЖК "Север", корпус #2'),
        ('object = "ЖК "Д\'Артаньян""', 'ЖК "Д\'Артаньян"'),
        ("object = ЖК «Север»", "ЖК «Север»"),
        ("object = «ЖК Север»", "ЖК Север"),
        ('object = "ЖК Север', "ЖК Север"),
        (r'object = "ул. Мира, 5\2"', r"ул. Мира, 5\2"),
        (r'cases = "C:\Users\я\t.xlsx"', "C:/Users/я/t.xlsx"),
        (r"cases = данные\t.xlsx", "данные/t.xlsx"),
        ("date = 04.03.2026 г.", "04.03.2026 г."),
    ],
)
def test_the_cure_is_in_russian_and_gives_what_was_meant(run, write, line, meant):
    error = run("check", write("p.toml", f'method = "steel-frame"\n{line}\n')).err
    key = line.split()[0]
    assert error.startswith("p.toml:2: строка не соответствует формату TOML")
    assert tomllib.loads(error[error.index(f"{key} = ") :]) == {key: meant}


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        (r'cases = "lo\title.xlsx"', r'\t означает управляющий символ; пишите путь через /: "lo/title.xlsx"'),
        (r'appendices = ["a.md", "lo\new\b.md"]', '"lo/new/b.md"'),
        (r'rows.profiles = "lo\rails.csv"', '"lo/rails.csv"'),
        ('language = "en"\ncases = "lo\\title.xlsx"', 'write the path with /: "lo/title.xlsx"'),
        ('language = "en"\ncode = "a "b""', "a text with quotes in it goes in single quotes"),
        ("[inputs", "заголовок раздела"),
        ("B 600", "пишите имя ="),
        ('B = "600 mm",', "уберите «,»"),
        ('B = ["450 mm" "600 mm"]', "список пишется как"),
        ('шаг = "600 mm"', 'возьмите имя в кавычки: "шаг"'),
        ("[input]", "неизвестный ключ input"),
    ],
)  # fmt: skip
def test_a_slip_is_explained_in_the_language_of_the_project(run, write, lines, message):
    assert message in run("check", write("p.toml", f'method = "steel-frame"\n{lines}\n')).err


@pytest.mark.parametrize("date", ["04.03.2026 г.", "4.3.26г", "«04» марта 2026 года"])
def test_a_russian_date(write, date):
    path = write("p.toml", X.replace("[title]", f'[title]\ndate = "{date}"'))
    assert calc.load(path).evaluate()._result.project.title["date"] == "2026-03-04"


@pytest.mark.parametrize(
    "lines",
    [
        '[inputs]\nВ = "600 mm"\n"а" = "5 mm"\n[origins]\nВ = """\nа = b"""',
        'inputs = {В = "600 mm", а="5 mm"}',
        'inputs.а = "5 mm"  # it\'s В = 1\n[[case]]\nname = "В = 1"\nВ = "600 mm"',
    ],
)
def test_cyrillic_look_alikes_name_the_inputs(write, lines):
    write("m.md", METHOD)
    assert (
        amount(calc.load(write("p.toml", f'method = "m.md"\n{lines}')).evaluate(), "y", "mm") == 605
    )


def test_a_look_alike_on_the_command_line_overrides_the_input(run, write):
    write("m.md", METHOD)
    path = write("p.toml", 'method = "m.md"\n[[case]]\nname = "x"\nB = "9 mm"')
    assert "= 602 mm" in run("trace", path, "у", "--set", "В=600 mm").out


def test_an_input_in_both_alphabets_is_refused(run, write):
    write("m.md", METHOD)
    path = write("p.toml", 'method = "m.md"\n[inputs]\nB = "1 mm"\nВ = "2 mm"')
    assert "p.toml:4: B is given twice" in run("check", path).err


def test_a_method_may_have_both_letters(write):
    write("m.md", method_text("y = 10 * c + с", inputs="c = 0\nс = 0"))
    path = write("p.toml", 'method = "m.md"\n[inputs]\nc = 1\nс = 2')
    assert amount(calc.load(path).evaluate(), "y") == 12

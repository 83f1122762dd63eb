"""What goes wrong only on Windows, or in its Excel."""

import json

import click.core
import pytest
from support import method_text

METHOD = method_text(
    "A [mm^2] = b * d  # Площадь",
    inputs="b [mm] = 1.5  # Ширина\nd [mm] = 2  # Высота\nt [degF] = 0",
    checks="c: A >= 3 [mm^2]  # Сечение",
    language="ru",
)


def test_a_formula_is_no_pattern_of_files(run, write, monkeypatch):
    write("m.md", METHOD)
    write("build", "")
    monkeypatch.setattr(click.core, "os", type("os", (), {**vars(click.core.os), "name": "nt"}))
    done = run("size", "m.md", "--over", "b=1,2", "--least", "b*d", "--json")
    assert json.loads(done.out)["least"] == "b*d"


def test_csv_for_russian_excel(run, write):
    write("m.md", METHOD)
    sweep = "sweep", "m.md", "--over", "b=1.5", "--show", "A", "--out"
    run(*sweep, "plain.csv")
    run(*sweep, "excel.csv", "--excel")
    run("audit", "m.md", "claims.csv", "--blank", "--excel")
    read = [
        (write("m.md", METHOD).parent / f"{n}.csv").read_bytes().decode()
        for n in ("plain", "excel", "claims")
    ]
    assert read[0] == "b [mm],A [mm^2],utilisation,verdict,reason\n1.5,3,1,pass,\n"
    assert read[1] == "\ufeffb [mm];A [mm^2];utilisation;verdict;reason\r\n1,5;3;1;pass;\r\n"
    assert read[2].startswith("\ufeffname;value;unit;case;description\r\nb;;mm;;Ширина\r\n")


@pytest.mark.parametrize(("page", "written"), [("cp1252", "utf-8"), ("cp1251", "cp1251")])
def test_redirected_russian_stays_russian(start, write, page, written):
    write("m.md", METHOD)
    out, _ = start("check", "m.md", environment={"PYTHONIOENCODING": page}).communicate()
    assert "Сечение" in out.decode(written)


def test_a_grid_of_temperatures_in_another_scale(run, write):
    write("m.md", METHOD)
    lines = run("sweep", "m.md", "--over", "t=0 degC:10 degC:5 degC").out.splitlines()
    assert [line.split(",")[0] for line in lines[1:]] == ["32", "41", "50"]

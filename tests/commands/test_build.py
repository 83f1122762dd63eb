import errno
import gc
import json
import os
import signal
import subprocess
import sys
import zipfile
from pathlib import Path

import pint
import pytest
from support import PROJECTS, ROOT, method_text, pdf_text

import calc
from calc.language.library import built_in_methods
from calc.note.note import Note
from calc.outputs import outputs

METHOD = method_text(
    "y [kN] = N / n  # Share",
    inputs="N [kN]  # Force\nn = 2 in 0 .. 9  # Count",
    checks="c: y <= 5 [kN]  # Strength",
)
PROJECT = 'method = "m.md"\n\n[inputs]\nN = "8 kN"\n'


@pytest.fixture
def project(write):
    write("m.md", METHOD)
    return write("p.toml", PROJECT)


def test_the_json_of_the_contract(run, project, tmp_path):
    values = [("N", 8, "kN"), ("n", 2, ""), ("y", 4, "kN")]
    assert json.loads(run("check", project, "--json").out) == {
        "format": 1,
        "method": "m",
        "verdict": "pass",
        "values": [
            {"name": name, "case": {}, "value": value, "unit": unit} for name, value, unit in values
        ],
        "checks": [{"name": "c", "case": {}, "utilisation": 0.8, "status": "pass"}],
    }
    run("build", project, "--to", "json")
    y = json.loads((tmp_path / "build/p/p.json").read_bytes())["values"][2]
    assert (y["description"], y["uses"]) == ("Share", ["N", "n"])
    assert y["printed"] == {"formula": "N / n", "substituted": "8 [kN] / 2", "result": "4 [kN]"}


@pytest.mark.parametrize(("name", "status"), [("x", 0), ("ex_4_7a", 1), ("ex_6_1", 3)])
def test_exit_status(run, name, status):
    path = PROJECTS / f"{name}.toml"
    commands = (["check"], ["build", "--to", "json"], ["build", "--to", "json", "--strict"])
    assert [run(*command, path).status for command in commands] == [status, 0, status]


@pytest.mark.parametrize(
    ("file", "old", "new", "message"),
    [
        ("m.md", "N / n", "N + n", "m.md:13: the dimensions differ"),
        ("m.md", "N / n", "N / k", "m.md:13: unknown name k"),
        ("m.md", "N / n", "y / n", "m.md:13: these depend on each other in a cycle"),
        ("p.toml", 'N = "8 kN"', "", "p.toml:3: the required input N"),
        ("p.toml", "N =", "NN =", "p.toml:4: the method has no input NN; did you mean N?"),
        ("p.toml", '"8 kN"', '"8 kN"\nn = 10', "p.toml:5: n = 10 is out of range"),
        ("p.toml", '"8 kN"', '"8 kN"\nn = 0', "m.md:13: division by zero"),
        ("p.toml", '"8 kN"', "8", 'p.toml:4: "8" has no unit'),
        (
            "p.toml",
            '"8 kN"',
            "8 kN",
            'p.toml:4: this line is not valid TOML: put the value in straight quotes: N = "8 kN"',
        ),
        ("p.toml", "[inputs]", "[input]", "p.toml:3: unknown key input; did you mean inputs?"),
        ("p.toml", "method", "format = 2\nmethod", "p.toml:1: this file has format 2"),
        ("p.toml", '"8 kN"', '"8 kN"\ny = "1 kN"', "p.toml:5: y is calculated by the method"),
    ],
)
def test_bad_input_leaves_the_previous_note(run, project, write, tmp_path, file, old, new, message):
    previous = write("build/p/p.pdf", "the previous note")
    write(file, (tmp_path / file).read_text().replace(old, new))
    done = run("build", "p.toml")
    assert (done.status, message in done.err) == (2, True), done.err
    assert list(previous.parent.iterdir()) == [previous]
    assert previous.read_text() == "the previous note"


@pytest.mark.parametrize(
    ("target", "failure", "status", "message"),
    [
        ("pathlib.Path.replace", PermissionError(), 2, "close it in the viewer"),
        ("os.fsync", OSError(errno.ENOSPC, "No space left"), 2, "No space left"),
        ("os.fsync", KeyboardInterrupt(), 130, ""),
    ],
)
def test_a_locked_file_a_full_disk_and_ctrl_c(
    run, project, write, monkeypatch, target, failure, status, message
):
    def fail(*_):
        raise failure

    previous = write("build/p/p.json", "previous")
    monkeypatch.setattr(target, fail)
    done = run("build", project, "--to", "json")
    assert (done.status, message in done.err) == (status, True)
    assert [path.stat().st_size for path in previous.parent.iterdir()] == [len("previous")]


@pytest.mark.skipif(os.name == "nt", reason="sends SIGINT")
def test_a_real_ctrl_c_while_writing(start, project, write, tmp_path):
    previous = write("out/t.csv", "previous")
    # A background job ignores SIGINT, and the child would inherit that.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    process = start(
        "sweep", project, "--over", "N=1:4000:1", "--over", "n=1:5:0.001", "--out", previous
    )
    while process.poll() is None and len(os.listdir(tmp_path / "out")) < 2:
        pass
    process.send_signal(signal.SIGINT)
    assert b"Traceback" not in process.communicate()[1]
    assert [path.read_text() for path in previous.parent.iterdir()] == ["previous"]


def test_two_builds_at_once(start, project, tmp_path):
    builds = [start("build", project, "--set", f"n={n}") for n in (2, 4)]
    assert [build.wait() for build in builds] == [0, 0]
    assert sorted(os.listdir(tmp_path / "build/p")) == ["p.html", "p.pdf"]
    assert "All checks hold" in pdf_text((tmp_path / "build/p/p.pdf").read_bytes())


def test_one_bad_project_doesnt_stop_the_rest(start, project, write, tmp_path):
    write("bad.toml", 'method = "m.md"')
    write("q.toml", PROJECT)
    process = start("build", "p.toml", "bad.toml", "q.toml", "--to", "html", "--out", "all")
    out, err = process.communicate()
    assert (process.returncode, b"[3/3]" in out, b"bad.toml:1:" in err) == (2, True, True)
    assert sorted(os.listdir(tmp_path / "all")) == ["p.html", "q.html"]


def test_a_fault_of_our_own_in_one_project_doesnt_stop_the_rest(run, project, write, monkeypatch):
    def faulty(result, formats):
        return outputs(result, formats) if result.project.name == "q" else 1 / 0

    write("q.toml", PROJECT)
    monkeypatch.delenv("CALCNOTE_DEBUG")
    monkeypatch.setattr(os, "cpu_count", lambda: 1)
    monkeypatch.setattr("calc.cli.jobs.outputs", faulty)
    done = run("build", "p.toml", "q.toml", "--to", "json", "--out", "all")
    assert (done.status, os.listdir("all")) == (2, ["q.json"])
    assert done.err.startswith("p.toml: ")
    assert "ZeroDivisionError" in done.err


def test_a_batch_keeps_no_note_alive(run, project, write, monkeypatch):
    monkeypatch.setattr(os, "cpu_count", lambda: 1)
    notes = [write(f"q{number}.toml", PROJECT) for number in range(6)]
    assert run("build", *notes, "--to", "pdf").status == 0
    alive = [o for o in gc.get_objects() if type(o) is Note and o.project.path in notes]
    assert len(alive) <= 1  # Sphinx's logger holds the last one


@pytest.mark.parametrize("encoding", ["cp866", "cp1251", "ascii"])
def test_a_console_that_is_not_utf8(start, write, encoding):
    path = write("мой дом/фасад 1.toml", (PROJECTS / "x.toml").read_bytes())
    environment = {"PYTHONIOENCODING": encoding}
    text, data = (
        start(*command, environment=environment)
        for command in (("trace", path, "M"), ("check", path, "--json"))
    )
    assert b"M_sup" in text.communicate()[0]
    assert json.loads(data.communicate()[0])["checks"][0]["case"]["case"] == "Рядовая зона"
    assert text.returncode == data.returncode == 0


@pytest.mark.parametrize(
    ("arguments", "banned"), [(["--help"], "numpy lark"), (["check", PROJECTS / "x.toml"], "")]
)
def test_what_a_command_does_not_import(start, arguments, banned):
    imports = (
        start(*arguments, environment={"PYTHONPROFILEIMPORTTIME": "1"}).communicate()[1].decode()
    )
    imported = {line.rpartition("|")[2].strip() for line in imports.splitlines()}
    assert "click" in imported
    assert imported.isdisjoint(
        f"sphinx sympy matplotlib pandas typst fastapi pydantic pint {banned}".split()
    )


def test_methods(run):
    names = [line.split()[0] for line in run("methods").out.splitlines()]
    assert names == [
        "aluminium-frame",
        "cellular-concrete",
        "cladding",
        "facade",
        "steel-frame",
        "telescopic-frame",
    ]


@pytest.mark.parametrize("name", built_in_methods())
def test_a_built_in_method_draws_no_warning(run, name):
    run("new", "a.toml", "--method", name)
    assert "предупреждение" not in run("check", "a.toml").err


def test_new_never_overwrites(run, project):
    assert run("new", project, "--method", "steel-frame").status == 2
    assert project.read_text() == PROJECT


@pytest.mark.parametrize("options", [[], ["--language", "ru"], ["--method", "steel-frame"]])
def test_a_new_method_and_its_project_build(run, options):
    assert run("new", "own/method.md", *options).status == 0
    assert run("new", "a.toml", "--method", "own/method.md").status == 0
    assert run("build", "a.toml", "--to", "html", "--strict").status == 0


def test_an_untidy_method_draws_warnings(run, write):
    errors = run("check", write("m.md", method_text("a = 1", inputs="b = 2  # Spare"))).err
    assert "m.md:8: warning: the input b is not used" in errors
    assert "m.md:12: warning: a has no description" in errors


def test_python(project):
    result = calc.load(project).evaluate(N=pint.Quantity(3, "tf"), n=[1, 6])
    assert (result.value("y", n=6) - pint.Quantity(1, "kgf")).m_as("kgf") == pytest.approx(499)
    assert list(result.checks.status) == ["fail", "pass"]
    assert list(result.values.columns) == ["name", "n", "value", "unit"]
    assert "THE DESIGN FAILS" in result._repr_html_()
    assert "<mfrac>" in result.formula("y")._repr_html_()


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    """The wheel, unpacked as pip would."""
    folder = tmp_path_factory.mktemp("wheel")
    subprocess.run(
        [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", folder],
        cwd=ROOT,
        check=True,
    )
    zipfile.ZipFile(next(folder.glob("*.whl"))).extractall(folder / "site")
    return folder / "site"


@pytest.mark.parametrize("name", built_in_methods())
def test_each_method_builds_from_the_wheel(installed, start, tmp_path, name):
    environment = {"PYTHONPATH": str(installed)}
    assert start("new", "a.toml", "--method", name, environment=environment).wait() == 0
    assert start("build", "a.toml", environment=environment).wait() == 0
    assert "Заключение" in pdf_text(Path("build/a/a.pdf").read_bytes())
    assert (installed / "calc/report_src" / name / "index.md").is_file()

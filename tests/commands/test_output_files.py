"""No output takes the place of an input, and a failed or stopped run leaves things as they were."""

import io
import os
import signal
from pathlib import Path

import pytest
from sphinx.application import Sphinx
from sphinx.errors import SphinxError
from sphinx.util.docutils import docutils_namespace
from support import method_text

import calc
from calc.problems import CalcError

pytestmark = pytest.mark.skipif(os.name == "nt", reason="uses links, modes and signals")

METHOD = method_text("y = 2 * a * b  # Twice", inputs="a = 1  # First\nb = 1  # Second")
SOURCES = {
    "p.toml": 'method = "m.md"\ncases = "p.csv"\npreface = "preface.md"\n',
    "m.md": METHOD + "```{include} part.md\n```\n\n![A square](square.svg)\n",
    "part.md": "A part.\n",
    "preface.md": "A preface.\n",
    "square.svg": '<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"/>',
    "p.csv": "name,a\nlow,1\nhigh,2\n",
}


@pytest.fixture(autouse=True)
def project(write):
    for name, text in SOURCES.items():
        write(name, text)


def contents():
    return {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}


def lead_to(source, output):
    """Moves a file to where an output will go, and leaves a link in its place."""
    Path(source).rename(output)
    Path(source).symlink_to(output)


def assert_refused(run, *arguments):
    before, done = contents(), run(*arguments)
    assert (done.status, "which the calculation reads" in done.err) == (2, True), done.err
    assert contents() == before


@pytest.mark.parametrize("out", ["p.csv", "new/../p.csv", "soft.csv", "hard.csv", "here/p.csv"])
def test_a_sweep_spares_the_table_of_cases(run, out):
    Path("soft.csv").symlink_to("p.csv")
    os.link("p.csv", "hard.csv")
    Path("here").symlink_to(".")
    assert_refused(run, "sweep", "p.toml", "--over", "b=1,2", "--out", out)


@pytest.mark.parametrize("source", SOURCES)
def test_a_build_spares_all_that_it_reads(run, source):
    lead_to(source, "p.html")
    assert_refused(run, "build", "p.toml", "--to", "json,html", "--out", ".")


def test_a_sweep_spares_a_file_that_only_the_note_reads(run):
    lead_to("preface.md", "t.csv")
    assert_refused(run, "sweep", "p.toml", "--over", "b=1,2", "--out", "t.csv")


def test_a_report_spares_claims_and_stored_results(run, write):
    write("claims.csv", "name,value,unit,case\nb,1,,\n")
    lead_to("claims.csv", "audit.html")
    assert_refused(run, "audit", "p.toml", "claims.csv", "--out", "audit.html")
    run("build", "p.toml", "--to", "json", "--out", ".")
    os.link("p.json", "diff.html")
    assert_refused(run, "diff", "p.json", "p.toml", "--out", "diff.html")
    assert run("build", "p.toml", "--to", "json", "--out", ".").status == 0


def test_python_and_sphinx_spare_them_too(write):
    lead_to("part.md", "p.html")
    with pytest.raises(CalcError, match="which the calculation reads"):
        calc.load("p.toml").evaluate().write("p.html")
    write("site/conf.py", 'extensions = ["calc.sphinx"]\ncalcnote_project = "../p.toml"')
    write("site/index.md", "")
    with docutils_namespace(), pytest.raises(SphinxError, match="which the calculation reads"):
        Sphinx("site", "site", ".", "trees", "calcnote-html", None, None, io.StringIO()).build()
    assert Path("part.md").read_text() == SOURCES["part.md"]


def test_a_replaced_file_keeps_its_mode(run, write):
    old = write("p.json", "previous")
    old.chmod(0o640)
    assert run("build", "p.toml", "--to", "json", "--out", ".").status == 0
    assert (old.stat().st_mode & 0o777, old.read_text()[0]) == (0o640, "{")


@pytest.mark.parametrize("failure", [PermissionError, KeyboardInterrupt])
@pytest.mark.parametrize("earlier", [["p.json"], ["p.html", "p.json"]])
def test_outputs_are_replaced_all_or_none(run, write, monkeypatch, earlier, failure):
    def replace(draft, target):
        if target.name == "p.json":
            raise failure
        draft.rename(target)

    for name in earlier:
        write(name, "previous")
    before = contents()
    monkeypatch.setattr(Path, "replace", replace)
    assert run("build", "p.toml", "--to", "html,json", "--out", ".").status in (2, 130)
    assert contents() == before


def test_sigterm_while_writing(start, write):
    previous = write("out/t.csv", "previous")
    grid = ("--over", "a=1:4000:1", "--over", "b=1:3:0.001")
    process = start("sweep", "p.toml", *grid, "--out", previous)
    while process.poll() is None and len(os.listdir("out")) < 2:
        pass
    process.terminate()
    assert (process.communicate()[1], process.returncode) == (b"", -signal.SIGTERM)
    assert [path.read_text() for path in previous.parent.iterdir()] == ["previous"]


@pytest.mark.parametrize("send", ["kill", "killpg"])
def test_sigterm_in_a_batch_leaves_no_scratch_folder(start, write, tmp_path, send):
    (scratch := tmp_path / "scratch").mkdir()
    projects = [write(f"q{number}.toml", SOURCES["p.toml"]) for number in range(6)]
    environment = {"TMPDIR": str(scratch)}
    process = start("build", *projects, environment=environment, start_new_session=True)
    while process.poll() is None and not any(scratch.glob("*/index.md")):
        pass
    getattr(os, send)(process.pid, signal.SIGTERM)
    assert (process.communicate()[1], process.returncode) == (b"", -signal.SIGTERM)
    assert [*scratch.glob("tmp*"), *tmp_path.rglob("*.part")] == []

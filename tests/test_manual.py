"""Runs the manual's examples. A line of shown output must begin some line of the real output."""

import json
import re
import shlex
import shutil
import subprocess
import sys
from contextlib import redirect_stdout
from io import StringIO

import pytest
from markdown_it import MarkdownIt
from pypdf import PdfReader
from support import PROJECTS, ROOT

import calc
from calc.language.library import built_in_methods

PAGES = sorted((ROOT / "docs").glob("*.md"))
RUNNABLE = re.compile(r"```(console|python|markdown|toml\nformat)")


def squeezed(line):
    return " ".join(line.replace("\\", "/").split())


def run_session(run, text):
    for command, shown in re.findall(r"(?m)^\$ calcnote (.*)\n((?:(?!\$ ).*\n)*)", text):
        done = run(*shlex.split(command))
        assert done.status != 2 or shown, done.err
        output = done.err if done.status == 2 else done.out
        printed = [squeezed(line) for line in output.splitlines()]
        for line in (squeezed(line) for line in shown.splitlines() if line.strip() != "..."):
            assert any(real.startswith(line) for real in printed), (command, line, output)


def check_output(text):
    """Lines such as `depth = 50 mm, 250 mm`, for the example just above."""
    records = calc.load("example.md").evaluate().values
    for name, shown in (line.split(" = ") for line in text.splitlines()):
        found = records[records.name == name]
        assert (
            ", ".join(f"{v:.6g} {u}".strip() for v, u in zip(found.value, found.unit, strict=True))
            == shown
        )


def check_note(text):
    """Sentences of the PDF of the example just above."""
    pages = PdfReader("build/example/example.pdf").pages
    printed = squeezed(" ".join(page.extract_text() for page in pages))
    for line in text.splitlines():
        assert line in printed


@pytest.mark.parametrize(
    "page",
    [p for p in PAGES if RUNNABLE.search(p.read_text(encoding="utf-8"))],
    ids=lambda p: p.stem,
)
def test_examples(page, run, write, tmp_path):
    shutil.copytree(PROJECTS, tmp_path / "projects")
    text = page.read_text(encoding="utf-8")
    files = {}
    for block in (token for token in MarkdownIt().parse(text) if token.type == "fence"):
        lead = text.splitlines()[block.map[0] - 2]
        if named := re.fullmatch(r"% file: (.*)", text.splitlines()[block.map[0] - 1]):
            files[named[1]] = files.get(named[1], "") + block.content + "\n"
            write(named[1], files[named[1]])
        elif block.info == "console":
            run_session(run, block.content)
        elif lead == "It gives:":
            check_output(block.content)
        elif lead == "The note says:":
            check_note(block.content)
        elif block.info == "python":
            with redirect_stdout(StringIO()) as printed:
                exec(block.content, {})
        elif lead == "It prints:":
            assert printed.getvalue() == block.content
        elif block.info == "markdown" or (block.info == "toml" and "method =" in block.content):
            done = run(
                "build",
                write("example.md" if block.info == "markdown" else "example.toml", block.content),
                "--to",
                "pdf",
            )
            assert done.status == 0, done.err


def test_the_json_sample_is_real(run):
    page = (ROOT / "docs/commands.md").read_text(encoding="utf-8")
    shown = json.loads(re.search(r"(?s)```json(.*?)```", page)[1])
    real = json.loads(
        run("check", PROJECTS / "x.toml", "--json").out,
        parse_float=lambda number: float(f"{float(number):.4g}"),
    )
    for key, value in shown.items():
        assert value[0] in real[key] if isinstance(value, list) else value == real[key]


def test_the_readme_names_every_page_and_method_and_its_links_lead_somewhere():
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    paths = set(re.findall(r'(?:\]\(|src=")(?!https:)([^)"#]+)', readme))
    assert [path for path in paths if not (ROOT / path).exists()] == []
    assert {f"docs/{page.name}" for page in PAGES} - paths == {"docs/index.md"}
    assert [name for name in built_in_methods() if f"| `{name}` |" not in readme] == []


def test_the_manual_builds_with_a_page_for_each_method(tmp_path):
    subprocess.run(
        [sys.executable, "-m", "sphinx", "-W", "-q", ROOT / "docs", tmp_path], check=True
    )
    assert "gamma_m_rivet" in (tmp_path / "methods/telescopic-frame.html").read_text(
        encoding="utf-8"
    )

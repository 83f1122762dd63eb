"""Runs the manual's examples. A line of shown output must begin some line of the real output."""

import re
import shlex
import shutil
import subprocess
import sys

import pytest
from markdown_it import MarkdownIt
from support import PROJECTS, ROOT

import calc

PAGES = sorted((ROOT / "docs").glob("*.md"))
RUNNABLE = re.compile(r"```(console|python|markdown)")


def squeezed(line):
    return " ".join(line.replace("\\", "/").split())


def run_session(run, text):
    for command, shown in re.findall(r"(?m)^\$ calcnote (.*)\n((?:(?!\$ ).*\n)*)", text):
        done = run(*shlex.split(command))
        assert done.status != 2, done.err
        printed = [squeezed(line) for line in done.out.splitlines()]
        for line in (squeezed(line) for line in shown.splitlines() if line.strip() != "..."):
            assert any(real.startswith(line) for real in printed), (command, line)


def check_output(text):
    """Lines such as `depth = 50 mm, 250 mm`, for the example just above."""
    records = calc.load("example.md").evaluate().values
    for name, shown in (line.split(" = ") for line in text.splitlines()):
        found = records[records.name == name]
        assert (
            ", ".join(f"{v:.6g} {u}".strip() for v, u in zip(found.value, found.unit, strict=True))
            == shown
        )


@pytest.mark.parametrize(
    "page",
    [p for p in PAGES if RUNNABLE.search(p.read_text(encoding="utf-8"))]
    + [ROOT / "docs/project.md"],
    ids=lambda p: p.stem,
)
def test_examples(page, run, write, tmp_path):
    shutil.copytree(PROJECTS, tmp_path / "projects")
    text = page.read_text(encoding="utf-8")
    files = {}
    for block in (token for token in MarkdownIt().parse(text) if token.type == "fence"):
        if named := re.fullmatch(r"% file: (.*)", text.splitlines()[block.map[0] - 1]):
            files[named[1]] = files.get(named[1], "") + block.content + "\n"
            write(named[1], files[named[1]])
        elif block.info == "console":
            run_session(run, block.content)
        elif block.info == "text" and text.splitlines()[block.map[0] - 2] == "It gives:":
            check_output(block.content)
        elif block.info == "python":
            exec(block.content, {})
        elif block.info == "markdown" or (block.info == "toml" and "method =" in block.content):
            done = run(
                "build",
                write("example.md" if block.info == "markdown" else "example.toml", block.content),
                "--to",
                "pdf",
            )
            assert done.status == 0, done.err


def test_the_manual_builds_with_a_page_for_each_method(tmp_path):
    subprocess.run(
        [sys.executable, "-m", "sphinx", "-W", "-q", ROOT / "docs", tmp_path], check=True
    )
    assert "gamma_m_rivet" in (tmp_path / "methods/telescopic-frame.html").read_text(
        encoding="utf-8"
    )

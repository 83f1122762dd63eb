import os
import subprocess
import sys

from support import ROOT, pdf_text


def sphinx(*arguments):
    command = [sys.executable, "-m", "sphinx", "-W", "-q", *map(str, arguments)]
    return subprocess.run(
        command, capture_output=True, text=True, env={**os.environ, "PYTHONPATH": str(ROOT)}
    )


def test_the_repositorys_own_conf(tmp_path):
    assert sphinx("-b", "calcnote-pdf", ROOT, tmp_path).stderr == ""
    assert "Все проверки выполняются" in pdf_text((tmp_path / "x.pdf").read_bytes())
    assert sphinx("-b", "html", ROOT, tmp_path / "html").stderr == ""
    assert "Вырыв анкера" in (tmp_path / "html/README.html").read_text(encoding="utf-8")


def test_in_somebodys_own_project(write, tmp_path):
    write(
        "conf.py",
        'extensions = ["calc.sphinx"]\ncalcnote_shared_pages = [["loads", "parts/beam"]]\ncalcnote_inputs = {"loads": "site.toml"}',
    )
    write("index.md", "# Home\n\n```{toctree}\nloads\nparts/beam\nalone\n```\n")
    write("loads.md", "# Loads\n\n```{input}\nq [kN/m]  # Load\n```\n\nIt gives {val}`M`.\n")
    write(
        "parts/beam.md",
        "# Beam\n\n```{calc}\nM [kN*m] = q * (2 [m])^2 / 8  # Moment\n```\n\n```{check}\nc: M <= 2 [kN*m]\n```\n",
    )
    write("alone.md", "# Alone\n\n```{calc}\nM = 6 * 7\n```\n\nIt is {val}`M`.\n")
    for load, moment in (("3", "1.5"), ("5", "2.5")):
        write("site.toml", f'[inputs]\nq = "{load} kN/m"')
        assert sphinx(".", "out").stderr == ""
        loads = (tmp_path / "out/loads.html").read_text(encoding="utf-8")
        assert 'href="parts/beam.html#v-M"' in loads
        assert f"{moment}\u00a0kN·m</a>" in loads
    assert ">42</a>" in (tmp_path / "out/alone.html").read_text(encoding="utf-8")
    assert "THE CONDITION FAILS" in (tmp_path / "out/parts/beam.html").read_text(encoding="utf-8")


def test_a_directive_that_the_engine_did_not_see_is_an_error(write):
    write("conf.py", 'extensions = ["calc.sphinx"]')
    write("index.rst", "Home\n====\n\n.. check::\n\n   c: 2 <= 1\n")
    done = sphinx(".", "out")
    assert done.returncode
    assert "index.rst:4: the engine did not read this {check}" in done.stderr

import os
import re
import subprocess
import sys
from xml.etree import ElementTree

import pytest
from support import ROOT, pdf_text


def sphinx(*arguments):
    command = [sys.executable, "-m", "sphinx", "-W", "-q", *map(str, arguments)]
    return subprocess.run(
        command, capture_output=True, text=True, env={**os.environ, "PYTHONPATH": str(ROOT)}
    )


def test_the_repositorys_own_conf(tmp_path):
    assert sphinx("-b", "calcnote-pdf", ROOT, tmp_path).stderr == ""
    assert "Прочность и жёсткость" in pdf_text((tmp_path / "x.pdf").read_bytes())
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


BEAM = """# Beam of {val}`L`

```{include} ../README.md
```

```{input}
L [m] = 4  # Span, 50% & more
```

```{axis}
zone in a "field", b "corner"  # Zone
```

```{calc}
sigma [kN] = if(zone == "a", 1, 3) * sqrt(L / 1 [m]) * 1 [kN] / 4  # Force
```

It is {val}`sigma`.

```{check}
c: sigma <= 1 [kN]  # Strength
```
"""


@pytest.fixture
def host(write):
    write("README.md", "From the readme.\n")
    write("doc/conf.py", 'extensions = ["calc.sphinx"]\nnumfig = True\nversion = copyright = "1"')
    own_table = "```{table} Own\n| a |\n|---|\n| 1 |\n```"
    pages = "```{toctree}\nbeam\nother\n```"
    write("doc/index.md", f"# Home\n\n```{{include}} ../README.md\n```\n\n{own_table}\n\n{pages}\n")
    write("doc/beam.md", BEAM)
    write("doc/other.md", "# Other\n\n```{calc}\nsigma = 6 * 7\n```\n\nIt is {val}`sigma`.\n")


def built(tmp_path, builder, file, *options):
    done = sphinx("-b", builder, "-d", "trees", *options, "doc", "out")
    assert (done.returncode, done.stderr) == (0, "")
    return (tmp_path / "out" / file).read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("builder", "file", "line"),
    [
        ("text", "beam.txt", "= 1.5 kN"),
        ("man", "projectnamenotset.1", "= 1.5 kN"),
        ("latex", "projectnamenotset.tex", r"\sqrt{\dfrac{\text{4}"),
    ],
)
def test_a_builder_without_mathml_prints_the_formulas(host, tmp_path, builder, file, line):
    text = built(tmp_path, builder, file).replace("\u00a0", " ").replace("\\ ", " ")
    assert line in text
    assert "From the readme" in text
    assert "THE CONDITION FAILS" in text


def test_a_host_that_numbers_captions_is_cited_by_its_numbers(host, tmp_path):
    words = re.sub("<[^>]*>", "", built(tmp_path, "html", "beam.html", "-j2")).replace(
        "\u00a0", " "
    )
    assert re.findall(r"Table \d+ \w+", words) == ["Table 2 Input", "Table 3 Beam"]
    assert "in table 3" in words


def test_one_page_keeps_apart_two_values_of_one_name(host, tmp_path):
    page = built(tmp_path, "singlehtml", "index.html")
    anchor = re.search(r'href="#([^"]*)"[^>]*>42</a>', page)[1]
    assert page.count(f'id="{anchor}"') == 1
    assert page.index(f'id="{anchor}"') > page.index("THE CONDITION FAILS")


def test_an_epub_is_xml_with_mathml(host, tmp_path):
    page = ElementTree.fromstring(built(tmp_path, "epub", "beam.xhtml"))
    assert page.findall(".//{http://www.w3.org/1998/Math/MathML}msqrt")


def test_a_typo_is_no_crash_and_leaves_no_stale_page(host, write, tmp_path):
    built(tmp_path, "text", "beam.txt")
    write("doc/beam.md", BEAM.replace("sqrt(L", "sqrt(Lx"))
    for _ in range(2):
        done = sphinx("-b", "text", "-d", "trees", "doc", "out")
        assert done.returncode
        assert "beam.md:15:" in done.stderr
        assert "Traceback" not in done.stderr
    assert "1.5" not in (tmp_path / "out/beam.txt").read_text(encoding="utf-8")

import re

import pytest
from support import method_text, visible

EDITS = [
    ("p.toml", "3 m", "4 m", "60"),
    ("m.md", "k * 2", "k * 4", "90"),
    ("part.md", "+ 0", "+ 1.5", "54"),
    ("t.csv", "7.5", "8.5", "51"),
]


@pytest.mark.parametrize(("file", "old", "new", "expected"), EDITS, ids=[edit[0] for edit in EDITS])
def test_no_cache_serves_a_stale_number(run, write, tmp_path, file, old, new, expected):
    files = {
        "p.toml": 'method = "m.md"\n[inputs]\nx = "3 m"',
        "m.md": method_text("y [m] = x * k * 2", inputs="x [m]")
        + "```{include} part.md\n```\n```{drawing} D\nforce((0, 0), 0, y)\n```\n",
        "part.md": '```{lookup} t\n:file: t.csv\n:keys: a\n```\n```{calc}\nk = t.k("p") + 0\n```\n',
        "t.csv": "a,k\np,7.5",
    }
    pages = []
    for contents in (files, files | {file: files[file].replace(old, new)}):
        for name, text in contents.items():
            write(name, text)
        assert run("build", "p.toml", "--to", "html").status == 0
        pages.append((tmp_path / "build/p/p.html").read_bytes())
    assert "=45m" in visible(pages[0])
    assert f"={expected}m" in visible(pages[1])
    for changing in (rb"svg\+xml;base64,[^\"]+", rb"Fingerprint[^<]+"):
        assert re.search(changing, pages[0])[0] != re.search(changing, pages[1])[0]


def test_the_fingerprint_follows_a_projects_own_row(run, write, tmp_path):
    table = "```{lookup} t\n:file: t.csv\n:keys: a\n:catalogue:\n```\n"
    write("m.md", method_text('y [m] = t.k("own")') + table)
    write("t.csv", "a,k [m]\np,1")
    prints = []
    for size in ("2 m", "3 m", "2 mm", "2 m"):
        write("p.toml", f'method = "m.md"\n[[rows.t]]\na = "own"\nk = "{size}"')
        assert run("build", "p.toml", "--to", "html").status == 0
        prints.append(
            re.search(rb"Fingerprint[^<]+", (tmp_path / "build/p/p.html").read_bytes())[0]
        )
    assert len(set(prints)) == 3
    assert prints[0] == prints[3]

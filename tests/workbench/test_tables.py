"""Tables in the form: what a save does to their rows, where their errors go, and what a paste gives."""

import os
import random
import tomllib

import pytest
from support import PROJECTS

from calc.problems import CalcError
from calc.serve.edits import CaseEdit, RowEdit
from calc.serve.pasting import Paste
from calc.serve.workspace import Workspace

METHOD = """---
language: en
---
# Test
```{input}
n                    # Count
place [text] = "here"
part = A in parts
k [mm] = n * parts.depth(part)
```
```{lookup} parts
:file: parts.csv
:keys: part
:catalogue:
:source: the maker
```
```{rows} layer
t [mm] in 0 .. 500
u = 1
```
```{check}
c: sum(t * u over layer) <= k
```
"""


@pytest.fixture
def opened(write):
    write("m.md", METHOD)
    write("parts.csv", "part,depth [mm]\nA,100\n")

    def opened(text):
        workspace = Workspace(write("p.toml", f'method = "m.md"\n{text}'), ())
        return workspace, workspace.load()

    return opened


def row(**cells):
    return RowEdit(origin=None, cells=cells)


def random_rows(rng, owner):
    """A table in one of TOML's spellings. Each row's comment is its name."""
    header, names = (
        f"{'case.' if owner else ''}rows",
        [f"{owner}r{n}" for n in range(rng.randint(1, 3))],
    )
    items = "".join(f'  {{name = "{n}", t = "1 mm"}},  # {n}\n' for n in names)
    return rng.choice(
        [
            "",
            "".join(f'# {n}\n[[{header}.layer]]\nname = "{n}"\nt = "1 mm"\n\n' for n in names),
            f"[{header}]\nlayer = [\n{items}]\n",
            f"rows.layer = [\n{items}]\n",
            f"rows = {{layer = [\n{items}]}}\n",
            f'# {names[0]}\n[{header}.layer]\nname = "{names[0]}"\nt = "1 mm"\n',
        ]
    )


@pytest.mark.parametrize("seed", range(6))
def test_random_edits_of_rows_read_back_with_their_comments(opened, seed):
    rng = random.Random(seed)
    for _ in range(10):
        cases = (
            f'[[case]]\nname = "k{n}"\n{random_rows(rng, f"k{n}")}'
            for n in range(rng.randint(0, 2))
        )
        before = random_rows(rng, "") + "".join(cases) + "# sheet\n[title]\n"
        workspace, edits = opened(before)
        edits.cases = [case for case in edits.cases if rng.random() < 0.8]
        edits.cases.insert(
            rng.randint(0, len(edits.cases)), CaseEdit(origin=None, name="new", inputs={}, rows={})
        )
        for holder in (edits, *edits.cases):
            rows = holder.rows["layer"] = [
                r for r in holder.rows.get("layer", []) if rng.random() < 0.7
            ]
            for _ in range(rng.randint(0, 2)):
                rows.insert(rng.randint(0, len(rows)), row(t="5 mm"))
            for one in rows:
                one.cells |= rng.choice([{}, {"t": "2,5 см"}, {"u": "a # b"}])
        edits.rows["parts"] = [row(part="Б; 1", depth="1 m")]
        edits.inputs["n"], edits.title["object"] = "x", 'Дом "А"; 2'
        workspace.save(edits)
        after = workspace.path.read_text(encoding="utf-8")
        data = tomllib.loads(after)
        assert data["title"] == {"object": 'Дом "А"; 2'}
        assert data["rows"]["parts"] == [{"part": "Б; 1", "depth": "1 m"}]
        assert "# sheet\n[title]" in after
        for holder, table in zip((edits, *edits.cases), (data, *data["case"]), strict=True):
            found = table.get("rows", {}).get("layer", [])
            assert (found if isinstance(found, list) else [found]) == [
                r.cells for r in holder.rows["layer"]
            ]
            for name in (r.cells["name"] for r in holder.rows["layer"] if r.origin is not None):
                beside = any(
                    f'"{name}"' in line and line.endswith(f"# {name}") for line in after.split("\n")
                )
                assert (
                    beside or f'name = "{name}"' in after.partition(f"# {name}\n")[2].split("\n")[1]
                ), after


def test_a_text_keeps_its_semicolon_and_a_file_of_rows_moves_in(opened, write):
    write("layers.csv", "t [mm]\n5\n7 cm\n")
    workspace, edits = opened('[inputs]\nn = 1\n[rows]\nlayer = "layers.csv"  # by the survey\n')
    rows = workspace.check(edits)["tables"][0]["inForce"]
    edits.rows["layer"] = [row(**cells) for cells in rows]
    edits.inputs["place"], edits.settings["frame"] = "Lenin St;  block 2", "false"
    workspace.save(edits)
    assert tomllib.loads(text := workspace.path.read_text()) == {
        "method": "m.md",
        "frame": False,
        "inputs": {"n": 1, "place": "Lenin St; block 2"},
        "rows": {"layer": [{"t": "5 mm"}, {"t": "7 cm"}]},
    }
    assert "# by the survey" in text


def test_each_error_goes_to_its_own_box(opened):
    workspace, edits = opened(
        '[[case]]\nname = "1"\nn = 1\nrows.layer = [{t = "1 mm"}, {t = "2 mm"}]\n[[case]]\nname = "2"\n'
    )

    def boxes():
        return {error["box"]: error["missing"] for error in workspace.check(edits)["errors"]}

    assert boxes() == {"1-n": True, "1-rows-layer": True}
    del edits.cases[1]
    rows = edits.cases[0].rows["layer"]
    rows.insert(0, row())
    for cells in ({"t": "900 mm"}, {"t": "1 kg"}, {"u": "2"}):
        rows[2].cells = cells
        assert boxes() == {"0-rows-layer-2-t": False}
    edits.rows["parts"] = [row(part="B", depth="deep")]
    assert boxes() == {"rows-parts-0-depth": False}


def test_a_default_shows_its_value_in_each_case_and_its_ground(opened):
    workspace, edits = opened(
        'rows.layer = [{t = "1 mm"}]\ncase = [{name = "1", n = 2}, {name = "2", n = 3}]'
    )
    fields = [workspace.check(edits, case)["fields"][-1] for case in (None, 0, 1)]
    assert [field["current"] for field in fields] == ["200 … 300", "200", "300"]
    assert fields[0]["ground"] == "the maker"


@pytest.mark.parametrize("year", ["2011", "2016"])
def test_a_ground_cites_the_edition_in_force(year):
    workspace = Workspace(PROJECTS / "x.toml", ())
    edits = workspace.load()
    norms = next(field for field in workspace.check(edits)["fields"] if field["name"] == "norms")
    edits.inputs["norms"] = next(key for key, label in norms["choices"] if year in label)
    grounds = {field["name"]: field["ground"] for field in workspace.check(edits)["fields"]}
    assert grounds["z_e"].split() == ["СП", f"20.13330.{year},", "п.", "11.1.5"]


def test_a_method_is_read_again_only_when_one_of_its_files_changes(opened, write, tmp_path):
    for name in ("m.md", "parts.csv"):
        os.utime(tmp_path / name, (1e9, 1e9))
    workspace, edits = opened('rows.layer = [{t = "50 mm"}]\ninputs.n = 1')
    assert workspace.edited(edits).method is workspace.edited(edits).method
    for depth, ratio in ((200, 0.25), (400, 0.125)):
        write("parts.csv", f"part,depth [mm]\nA,{depth}\n")
        assert workspace.check(edits)["checks"][0]["ratio"] == pytest.approx(ratio)


def pasted(text):
    return Paste(text=text, columns={"name": "Name", "t": "Thickness", "u": "Share"}).read("en")


def test_a_paste_keeps_its_gaps_and_reads_a_header():
    assert pasted("7,2\r\n\r\n8,1\r\n") == {"lines": [["7,2"], [], ["8,1"]]}
    assert pasted('"a\nb"\t\t2\n') == {"lines": [["a b", "", "2"]]}
    answer = pasted("№ п/п\tu\tThickness, cm\n1\t2\t5\n2\t\t70 mm\n")
    assert answer["rows"] == [{"u": "2", "t": "5 cm"}, {"t": "70 mm"}]


@pytest.mark.parametrize(
    ("text", "words"), [("t\tweight\n1\t2", "no column weight"), ("t\n7.5\n1,200", "1,200")]
)
def test_a_paste_that_would_lose_or_misread_a_cell_is_refused(text, words):
    with pytest.raises(CalcError, match=words):
        pasted(text)

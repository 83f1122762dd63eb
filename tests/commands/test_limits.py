import io
import zipfile

import pytest
from support import method_text


def refused(done, limit):
    return done.status == 2 and "over the limit of " + limit in done.err


@pytest.mark.parametrize(
    ("lines", "limit"),
    [
        ([f"a{i} = 1" for i in range(50_001)], "50,000 formulas"),
        (["a = " + "(" * 101 + "1" + ")" * 101], "100 levels"),
        (["a = " + "-" * 5000 + "1"], "100 levels"),
        (["a = " + "1^" * 5000 + "1"], "100 levels"),
        (
            ["f0(x) = x + x", *(f"f{i + 1}(x) = f{i}(x) + f{i}(x)" for i in range(40))],
            "20,000 terms",
        ),
    ],
    ids=["formulas", "brackets", "signs", "powers", "functions"],
)
def test_formulas(run, write, lines, limit):
    assert refused(run("check", write("m.md", method_text(*lines))), limit)


def test_the_deepest_formula_allowed_builds(run, write):
    method = method_text(
        "x = 1.01",
        "a = " + "(1 + x * " * 100 + "x" + ")" * 100,
        "b = " + " / ".join(["x"] * 400),
        "c = " + "(" * 60 + "x" + " + 1) / x" * 60,
    )
    assert run("build", write("m.md", method), "--to", "html,pdf,json").status == 0


def test_a_long_chain_needs_no_recursion(run, write):
    method = write("m.md", method_text("x0 = 1 [m]", *(f"x{i + 1} = x{i}" for i in range(12_000))))
    assert "x0 = 1 m" in run("trace", method, "x12000").out


@pytest.mark.parametrize(("depth", "status"), [(20, 0), (21, 2)])
def test_includes(run, write, depth, status):
    for level in range(depth):
        write(f"{level}.md", f"```{{include}} {level + 1}.md\n```\n")
    write(f"{depth}.md", "The end")
    assert run("check", "0.md").status == status


def test_includes_that_multiply(run, write):
    for level in range(19):
        write(f"{level}.md", f"```{{include}} {level + 1}.md\n```\n" * 9)
    write("19.md", "x" * 1_000_000)
    assert refused(run("check", "0.md"), "100 MB")


def test_a_large_file(run, write):
    assert refused(run("check", write("p.toml", b"#" * 20_000_001)), "20 MB")


def test_a_workbook_that_unpacks_too_far(run, write):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", bytes(100_000_001))
    write("c.xlsx", data.getvalue())
    write("m.md", method_text(inputs="x = 1"))
    assert refused(run("check", write("p.toml", 'method = "m.md"\ncases = "c.xlsx"')), "100 MB")


@pytest.mark.parametrize(("count", "status"), [(10_000, 0), (10_001, 2)])
def test_cases(run, write, count, status):
    write("m.md", method_text(inputs="x = 1", checks="c: x < 1e9"))
    write("c.csv", "name,x\n" + "".join(f"c{i},{i}\n" for i in range(count)))
    assert run("check", write("p.toml", 'method = "m.md"\ncases = "c.csv"')).status == status


@pytest.mark.parametrize("grids", [["x=1:5000:1", "y=1:5000:1"], ["x=1:1e30:1"]])
def test_cells(run, write, grids):
    options = [word for grid in grids for word in ("--over", grid)]
    assert refused(
        run("sweep", write("m.md", method_text(inputs="x = 1\ny = 1")), *options),
        "20 million cells",
    )


@pytest.mark.parametrize(
    "block",
    [
        "```{axis}\np in 1 .. 1e9\n```",
        "```{beam} b\nlength(1 [m])\npin(0) for i in 1 .. 900 for j in 1 .. 900 for k in 1 .. 900\n```",
        "```{drawing} d\ncircle((0, 0), 1) for i in 1 .. 1e8\n```",
        "```{input}\nx = 1\n```\n```{calc}\ny = search(x, 1, 1e12, 1, x > 0)\n```",
    ],
    ids=["axis", "beam", "drawing", "search"],
)
def test_repeats(run, write, block):
    assert refused(run("build", write("m.md", method_text() + block + "\n"), "--to", "html"), "")


def test_a_formula_runs_no_code(run, write, tmp_path):
    done = run(
        "check", write("m.md", method_text('a = __import__("os").mkdir("made")', 'b = eval("1")'))
    )
    assert done.status == 2
    assert not (tmp_path / "made").exists()


@pytest.mark.parametrize(("count", "status"), [(21, 0), (22, 2)])
def test_axes(run, write, count, status):
    """The project's cases are an axis too."""
    axes = "\n".join(f"a_{n} in 1 .. 1  # Axis" for n in range(count))
    done = run("check", write("m.md", f"---\nlanguage: en\n---\n```{{axis}}\n{axes}\n```\n"))
    assert (done.status, "22" in done.err) == (status, status == 2)

import html
import io
import json
import os
import re
import zipfile

import pytest
from support import PROJECTS, ROOT, built, method_text, pdf_text, visible

import calc

HOSTILE = ["#panic()", "<script>alert(1)</script>", "$x$", "=1+1", '\\ " ] */ @a <b> _c_ `d`']


def word_xml(data):
    archive = zipfile.ZipFile(io.BytesIO(data))
    return (archive.read("word/document.xml") + archive.read("word/footnotes.xml")).decode()


def texts(result):
    files = built(result, "html", "pdf", "docx")
    word = html.unescape(re.sub(r"<w:instrText[^<]*|<[^>]*>", "", word_xml(files["docx"])))
    pdf = pdf_text(files["pdf"]).replace("\u00ad\n", "")
    return {
        "html": visible(files["html"]),
        "pdf": " ".join(pdf.split()),
        "docx": " ".join(word.split()),
    }


def note_of(path, **inputs):
    return visible(built(calc.load(path).evaluate(**inputs), "html")["html"])


def test_users_text_stays_text(write):
    lines = [f"y{i} = x * {i + 2}  # D{i} {text}" for i, text in enumerate(HOSTILE)]
    write("m.md", method_text(*lines, inputs="x = 1") + "<img src=x onerror=alert(1)> #panic()\n")
    title = "".join(
        f"{key} = {json.dumps(f'T {text}')}\n"
        for key, text in zip(("object", "code", "name", "client", "author"), HOSTILE, strict=True)
    )
    cases = "".join(
        f"[[case]]\nname = {json.dumps(f'C {text}')}\nx = {i}\n" for i, text in enumerate(HOSTILE)
    )
    result = calc.load(write("p.toml", f'method = "m.md"\n[title]\n{title}{cases}')).evaluate()
    for suffix, note in texts(result).items():
        for i, text in enumerate(HOSTILE):
            leads = ("T", "C") if text == "$x$" else ("T", "C", f"D{i}")  # a description has LaTeX
            assert all(f"{lead} {text}" in note for lead in leads), (suffix, text)
        assert "<img src=x onerror=alert(1)> #panic()" in note
    assert built(result, "html")["html"].count(b"<script") == 4  # the panel and the marks


MYST = r"""
(target)=
## Ordinary *MyST*

1. First **item**
   - nested `code`
2. Second[^n] with $\frac{\alpha}{2} \le \text{обл #x}$

> Quoted words

Term
: Its meaning

| Left | Right |
|:--|--:|
| cell one | {val}`a` |

:::{table} Captioned
:name: tab

| H |
|---|
| cell two |
:::

```{figure} page.png
:name: fig
:width: 30mm

A picture
```

$$
E = \sqrt{\sum_{i=1}^n x_i^2} + \left(\begin{matrix} 1 & 2 \\ 3 & 4 \end{matrix}\right)
$$ (energy)

:::{warning}
Mind this
:::

See [there](#target), {ref}`target`, table {numref}`tab`, figure {numref}`fig`, {eq}`energy` and {formula}`a`.

[^n]: The footnote
"""


def test_ordinary_myst_in_every_format(evaluate, write):
    write("page.png", (ROOT / "docs/page.png").read_bytes())
    expected = [
        "1.1 Ordinary MyST",
        "First item",
        "nested code",
        "обл #x",
        "Quoted words",
        "Its meaning",
        "cell one",
        "Table 1.1 — Captioned",
    ]
    expected += [
        "Figure 1.1 — A picture",
        "Mind this",
        "The footnote",
        "See there, Ordinary MyST, table 1.1, figure 1.1, (1.2) and (1.1).",
    ]
    for suffix, note in texts(evaluate(method_text("a = 2 + 5") + MYST)).items():
        assert [text for text in expected if text not in note] == [], suffix


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("![](missing.png)", "no such file"),
        ("![](broken.png)", "not a local PNG"),
        ("![](https://example.com/a.png)", "not a local PNG"),
        ("![](../../outside.png)", "outside the folders"),
        (r"$\nosuch{x}$", "can't typeset"),
        (r"$\href{javascript:alert(1)}{x}$", "can't typeset"),
        ("[a](#nowhere)", "nowhere"),
        ("[a](ftp://example.com)", "neither to this note nor to the web"),
        ("{nosuch}`x`", "nosuch"),
        ("{kbd}`Ctrl` {guilabel}`a` {manpage}`ls(1)`", "can't show"),
        ("```{raw} html\n<b>\n```", "can't use the directive"),
        ("```{eval-rst}\n.. include:: secret.txt\n```", "can't use the directive"),
        ("```{literalinclude} secret.txt\n```", "can't use the directive"),
        ("```{csv-table}\n:file: secret.txt\n```", "csv-table"),
        ("```{include} ../../outside.md\n```", "outside the folders"),
        ("```{lookup} t\n:file: ../../outside.csv\n:keys: a\n```", "outside the folders"),
    ],
)
def test_what_cannot_be_shown_safely_is_an_error(write, text, message):
    write("a/b/broken.png", "not a picture")
    write("a/b/secret.txt", "secret")
    for suffix in ("png", "md", "csv"):
        write(f"outside.{suffix}", "a\n1")
    with pytest.raises(calc.CalcError, match=rf"m\.md:7: .*{message}"):
        built(calc.load(write("a/b/m.md", method_text() + text + "\n")).evaluate(), "pdf")


@pytest.mark.skipif(os.name == "nt", reason="a link takes a privilege")
def test_a_link_cannot_lead_out_of_the_methods_folder(write, tmp_path):
    write("outside.md", "secret")
    method = write("a/m.md", "```{include} link.md\n```\n")
    (tmp_path / "a/link.md").symlink_to(tmp_path / "outside.md")
    with pytest.raises(calc.CalcError, match="outside the folders"):
        calc.load(method)


def test_what_the_note_of_x_shows():
    note = note_of(PROJECTS / "x.toml", k_ice=2).replace(" ", "")
    for text in [
        "между 1,10 при 40 м и 1,30 при 60 м",
        "w0=0,30 кПа",
        "задано 14 кгс/м²",
        "Заданы в проекте вместо значений по методике: коэффициент изменения толщины стенки гололёда",
        "Расчёт приведён для случая: Угловая зона, сочетание 1",
        "Отступления от источника",
    ]:
        assert text.replace(" ", "") in note
    for talk in ("по умолчанию", "не задано", "и др.", "см. таблицу ниже"):
        assert talk.replace(" ", "") not in note


def test_a_forgotten_corner_zone_is_named(run):
    assert "Не рассчитано: зона фасада — угловая зона" in note_of(
        PROJECTS / "ex_4_6.toml", zone="typical"
    )
    assert "zone = corner" in run("check", PROJECTS / "ex_4_6.toml", "--set", "zone=typical").err


def test_an_open_check_is_never_passed():
    assert "Не проверено: вырыв анкера" in note_of(PROJECTS / "ex_6_1.toml")


def test_kgf_and_english(write):
    write("m.md", method_text("N [kN] = 19.6133 [kN] * k", inputs="k = 1.5", language="ru"))
    note = note_of(write("p.toml", 'method = "m.md"\nunits = "kgf"\nlanguage = "en"'))
    assert "1.5=3000kgf" in note
    assert "Input data" in note


def test_preface_appendices_and_origins(write):
    write("m.md", method_text("y = 2 * x", inputs="x = 1  # Load"))
    write("text/before.md", "We found {val}`y`.")
    write("text/after.md", "# Tests\n\n:::{table} Readings\n| a |\n|---|\n| 1 |\n:::\n")
    project = 'method = "m.md"\npreface = "text/before.md"\nappendices = ["text/after.md"]\n[inputs]\nx = 4\n[origins]\nx = "report 12"'
    note = note_of(write("p.toml", project))
    assert all(
        text in note
        for text in (
            "Preface We found 8.",
            "Appendix A. Tests",
            "Table A.1 — Readings",
            "report 12",
        )
    )


def test_a_sentence_under_when_speaks_of_its_own_cases(write):
    method = (
        method_text('c = if(z == "a", 11, 22)', inputs="z = all in a, b")
        + ':::{when} z == "b"\nHere {val}`c`.\n:::\n'
    )
    assert "Only for: z = b. Here 22." in note_of(write("m.md", method))


def test_forty_cases_are_worked_once_and_tabulated(write):
    common = (PROJECTS / "x.toml").read_text(encoding="utf-8").partition("[[case]]")[0]
    cases = "".join(f'[[case]]\nname = "Участок {i}"\nB = "{400 + 5 * i} mm"\n' for i in range(40))
    page = built(calc.load(write("p.toml", common + cases)).evaluate(), "html")["html"].decode()
    stress = page.partition('id="v-guide_strength"')[2].partition('class="number"')[0]
    assert stress.count('class="line"') == 160
    assert re.findall(r'data-steps="[^"]*"><span class="case unsaid">([^<]*)', stress) == [
        "Участок 39, угловая зона, сочетание 1"
    ]
    assert "Приложение А. Результаты для всех расчётных случаев" in page


BEAM = "```{beam} b\nlength(2.4 [m])\npin(0.2 [m] + k * 1 [m]) for k in 0 .. 2\nload(q)\n```\n"


def test_a_beam_can_be_checked_by_hand(write):
    note = note_of(write("m.md", method_text("M = b.M_max", inputs="q [kN/m] = 2") + BEAM)).replace(
        " ", ""
    )
    assert all(
        text in note
        for text in (
            "ΣF=2kN/m⋅2.4m=4.8kN",
            "ΣR=1.21kN+2.38kN+1.21kN=4.8kN",
            "0.115⋅2kN/m⋅(1m)2=0.23kN·m",
        )
    )


def test_a_pivot_with_hints_and_its_boundary_cell(write):
    method = method_text(
        "y = a * b  # Demand", inputs="a = 1 in 0 .. 2\nb = 1", checks="c: y <= 5  # Strength"
    )
    page = built(
        calc.load(
            write("m.md", method + "```{sweep} Range\n\na = 1, 2, 3\nb = 2, 3\n```\n")
        ).evaluate(),
        "html",
    )["html"]
    table = (
        page.decode()
        .partition("Range</caption>")[2]
        .partition("<tbody>")[2]
        .partition("</table>")[0]
    )
    assert re.findall(r"<p>(.*?)</p>", table) == ["1", "+", "+", "2", "+", "−", "3", "×", "×"]
    assert "Strength: utilisation 1.20" in table
    assert "y=a⋅b=2⋅2=4" in visible(page)

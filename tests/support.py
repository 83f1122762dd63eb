"""What the tests share."""

import csv
import html
import io
import re
from pathlib import Path
from unittest import mock

import pint
import pytest
from pypdf import PdfReader

from calc.outputs import outputs

ROOT = Path(__file__).parent.parent
PROJECTS = ROOT / "projects"


def data_rows(name):
    """The rows of a CSV file under tests/data."""
    with (ROOT / "tests" / "data" / name).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def case_of(text):
    """`zone=corner;combination=1` as a dict."""
    return dict(pair.split("=") for pair in text.split(";") if pair)


def amount(result, name, unit="", /, **case):
    return result.value(name, **case).to(pint.Unit(unit)).magnitude


def statuses(result):
    """Each check's worst status."""
    order = ["pass", "warning", "open", "fail"]
    return {name: max(rows.status, key=order.index) for name, rows in result.checks.groupby("name")}


def close(expected, rel=1e-5):
    return pytest.approx(float(expected), rel=rel)


def method_text(*lines, inputs="", checks="", language="en"):
    """A method of these formulas."""
    blocks = {"input": inputs, "calc": "\n".join(lines), "check": checks}
    body = "".join(f"```{{{name}}}\n{text}\n```\n\n" for name, text in blocks.items() if text)
    return f"---\nlanguage: {language}\n---\n\n# Test\n\n{body}"


def text_cases(path):
    """A file of tests: `=== title`, the input, a line `---->`, the expected text."""
    cases = []
    for part in path.read_text(encoding="utf-8").split("=== ")[1:]:
        title, rest = part.split("\n", 1)
        source, expected = rest.split("---->\n")
        cases.append(pytest.param(source, expected.strip(), id=title))
    return cases


def pdf_text(data):
    return "\n".join(page.extract_text() for page in PdfReader(io.BytesIO(data)).pages)


def built(result, *formats):
    """The content of each format, from one build."""
    return outputs(result._result, formats)[0]


def typeset(result, *formats):
    """The note's `html`, the `typst` source that its PDF is compiled from, and any further formats."""

    def source(path, **_options):
        return Path(path).read_bytes()

    with mock.patch("typst.compile", source):
        files = built(result, "html", "pdf", *formats)
    return {"typst" if name == "pdf" else name: data.decode() for name, data in files.items()}


def html_table(page, caption):
    """The body of the table with that caption, as rows of texts."""
    body = re.search(rf"(?s){caption}</caption>.*?<tbody>(.*?)</tbody>", page)[1]
    cells = (re.findall(r"(?s)<td[^>]*>(.*?)</td>", row) for row in body.split("</tr>")[:-1])
    return [[html.unescape(re.sub(r"<[^>]*>", "", cell)).strip() for cell in row] for row in cells]


def visible(data):
    body = data.decode().partition("<main>")[2].partition("</main>")[0]
    return " ".join(html.unescape(re.sub(r"<[^>]*>", "", body)).split())

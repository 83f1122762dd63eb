"""Formulas that calculation tools are known to print wrongly, in each format."""

import io
import re
import unicodedata
import zipfile
from xml.etree import ElementTree

import pdfplumber
import pytest
from support import built, method_text

import calc

# A fraction is {above|below}, an exponent ^{...}, a subscript _{...}. Spaces don't count.
CASES = [
    ("a1 = 7; b1 = 3; c1 = 1/2*(a1 + b1)", "{1|2}·(7 + 3) = 5"),
    ("a2 = 2; b2 = 3; c2 = a2^(1 + b2^2)", "2^{1 + 3^{2}} = 1024"),
    ("a3 = 5; b3 = 3; c3 = -(a3 + b3)", "−(5 + 3) = −8"),
    ("a4 = 2; b4 = -3; c4 = a4 - b4", "2 − (−3) = 5"),
    ("b = 50 [mm]; t = 6 [mm]; W [mm^3] = b*t^2/6", "{b·t^{2}|6} = {50 мм·(6 мм)^{2}|6} = 300 мм³"),
    ("l = 0.00005; V = l^3", "(5·10^{−5})^{3} = 1,25·10^{−13}"),
    ("l2 = 0.00002; l3 = 0.00004; u2 = 3^(l3/l2)", "3^{4·10^{−5}/(2·10^{−5})} = 9"),
    ("A = 900 [mm^2]; a [mm] = sqrt(A)", "√{900 мм²} = 30 мм"),
    ("R = 1200 [kgf/cm^2]; A5 = 2 [cm^2]; N [kN] = R*A5", "1200 кгс/см²·2 см² = 23,54 кН"),
    ("w = 1.2 [kPa]; b6 = 1.5 [m]; q = w*b6", "= 1,8 кН/м"),
    ("p = 10 [kPa]; L = 2 [m]; M [kN*m/m] = p*L^2/8", "= 5 кН·м/м"),
    ("t7 = 0.004 [m]; b7 = 0.05 [m]; A7 [m^2] = b7*t7", "= 0,0002 м²"),
    ("x = 8; y = 1.23456*x^0.333", "1,23456·8^{0,333} = 2,467"),
    ("a8 = 1.5; b8 = 2.25; c8 = max(a8, b8)", "max(1,5; 2,25) = 2,25"),
    ("M_x_max = 11", "M_{x,max} = 11"),
    ("sigma_phi = 12", "σ_{φ} = 12"),
    ("R_сж = 13", "R_{сж} = 13"),
    ("DeltaT = 14", "ΔT = 14"),
    ("metal = 15", "metal = 15"),
    ("m = 5 [kg]; r = m/L", "{5 кг|2 м} = 2,5 кг/м"),
    ("F = 2 [kN]; phi = 30 [deg]; H = F*cos(phi)", "2 кН·cos 30° = 1,732 кН"),
    ("a9 = 0.3 [kN]; b9 = 0.1 [kN] * 3; c9 [kN] = a9 - b9", "0,3 кН − 0,3 кН = 0 кН"),
    ("h = 3 [m]; k = if(h > 5 [m], 1.2, 0.8)", "k = 0,8 (так как h = 3 м ≤ 5 м)"),
    ("a0 = 1000/3; b0 = 333.3; c0 = a0 - b0", "333,33333 − 333,3 = 0,03333"),
    ("S [kN] = " + " + ".join(["1234.5 [N]"] * 20), "1234,5 Н + + 1234,5 Н"),
    ("S2 = S", "S = 24,69 кН"),
]
PROSE = ["п. 11.1.3", "АД31_Т1 по ГОСТ", "3 > −6", "1 > 0"]


def squeezed(text):
    text = unicodedata.normalize("NFKC", text).replace("⋅", "·").replace("∆", "Δ").replace("ϕ", "φ")
    return re.sub(r"[\s\u200b]", "", text)


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    lines = [line for source, _ in CASES for line in source.split("; ")]
    inputs = 'alloy = a in a "АД31_Т1 по ГОСТ", b  # Сплав'
    path = tmp_path_factory.mktemp("cases") / "m.md"
    path.write_text(
        method_text(*lines, inputs=inputs, checks="u: 3 <= -6\nv: 1 <= 0", language="ru")
        + "См. п. 11.1.3.",
        encoding="utf-8",
    )
    return built(calc.load(path).evaluate(), "pdf", "html", "docx")


def linear(element):
    """MathML or Word's mathematics in the notation above."""
    tag = element.tag.rpartition("}")[2]
    parts = [linear(child) for child in element if not child.tag.endswith("Pr")]
    patterns = {
        "mfrac": "{{{}|{}}}",
        "f": "{{{}|{}}}",
        "msup": "{}^{{{}}}",
        "sSup": "{}^{{{}}}",
        "msub": "{}_{{{}}}",
        "sSub": "{}_{{{}}}",
    }
    if tag in patterns:
        return patterns[tag].format(*parts)
    if tag == "d":
        ends = [
            e.get(next(iter(e.attrib))) for e in element[0] if e.tag.endswith(("begChr", "endChr"))
        ]
        return ends[0] + "".join(parts) + ends[1]
    text = (element.text or "") + "".join(parts)
    return f"√{{{text}}}" if tag in ("msqrt", "rad") else text


@pytest.fixture(scope="module")
def texts(files):
    html = files["html"].decode().partition("<main>")[2].partition("</main>")[0]
    html = (
        re.sub(r"</?a\b[^>]*>|<br>", "", html)
        .replace("<mtext><math>", "<mrow>")
        .replace("</math></mtext>", "</mrow>")
    )
    formulas = re.sub(
        r"<math.*?</math>",
        lambda m: linear(ElementTree.fromstring(m[0])).replace("<", "&lt;"),
        html,
    )
    word = ElementTree.fromstring(
        zipfile.ZipFile(io.BytesIO(files["docx"])).read("word/document.xml")
    )
    with pdfplumber.open(io.BytesIO(files["pdf"])) as pdf:
        printed = "".join(char["text"] for page in pdf.pages for char in page.chars)
    return {
        "html": squeezed(re.sub(r"<[^>]*>", "", formulas)),
        "docx": squeezed(linear(word)),
        "pdf": squeezed(printed),
    }


@pytest.mark.parametrize("suffix", ["html", "docx", "pdf"])
@pytest.mark.parametrize("expected", [*(expected for _, expected in CASES), *PROSE])
def test_case(texts, suffix, expected):
    if suffix == "pdf":  # its text layer has the characters in order, and no structure
        expected = expected if expected in PROSE else re.sub(r"[{|}^_]", "", expected)
    assert squeezed(expected) in texts[suffix]


def test_a_cyrillic_subscript_is_upright(files):
    assert "<mtext>сж</mtext>" in files["html"].decode()

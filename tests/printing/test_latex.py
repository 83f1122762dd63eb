"""An author's LaTeX, as the PDF places it and the HTML marks it up."""

import io

from pypdf import PdfReader
from support import built, method_text


def note(evaluate, latex, suffix):
    return built(evaluate(method_text("y = 1") + f"\n$$\n{latex}\n$$\n"), suffix)[suffix]


def sizes(pdf):
    """Each run of text with its size on the page."""
    runs = []

    def visit(text, matrix, own, _font, size):
        runs.append((text, size * abs(matrix[0] * own[0])))

    for page in PdfReader(io.BytesIO(pdf)).pages:
        page.extract_text(visitor_text=visit)
    return runs


def test_a_long_formula_breaks_and_keeps_its_size(evaluate):
    latex = "S = " + " + ".join([r"7 \cdot b"] * 30)
    runs = [run for run in sizes(note(evaluate, latex, "pdf")) if "·" in run[0]]
    assert "".join(text for text, _ in runs).count("·") == 30
    assert min(size for _, size in runs) > 9


def test_aligned_equations_meet_at_their_signs(evaluate):
    html = note(evaluate, r"\begin{aligned} a &= 1 \\ bb &= 2 \end{aligned}", "html").decode()
    assert html.count("text-align:right;") == html.count("text-align:left;") == 2


def test_a_matrix_has_brackets_of_its_height_and_a_decimal_comma_no_space(evaluate):
    latex = r"A = \begin{pmatrix} 0,5 \\ f(1, 2) \end{pmatrix} \text{2,5}"
    html = note(evaluate, latex, "html").decode()
    assert '<mrow><mo stretchy="true" fence="true" form="prefix">(</mo><mtable>' in html
    assert "<mn>0</mn><mn>,</mn><mn>5</mn>" in html
    assert "<mn>1</mn><mo>,</mo><mn>2</mn>" in html
    assert "<mtext>2,5</mtext>" in html

"""A table read by steps takes the last row that is not above the key."""

from support import method_text


def test_a_row_begins_at_its_own_key_in_any_unit(evaluate, write):
    write("t.csv", "d [mm],k\n100,1\n300,2\n700,3\n")
    lookup = "```{lookup} t\n:file: t.csv\n:keys: d\n:step: d\n:above: hold\n```\n"
    sizes = ["0.1 m", "299.9 mm", "0.3 m", "30.1 cm", "0.7 m", "2 m"]
    result = evaluate(method_text("k = t.k(d)", inputs="d [m]") + lookup, d=sizes)
    assert result["k"].magnitude.tolist() == [1, 1, 2, 2, 3, 3]

"""A chapter may be calculated without being printed."""

import pytest
from support import amount, built, method_text, statuses, visible

CHAPTER = method_text(
    "y = 2 * x  # Doubled", inputs="x  # Given", checks="small: y <= 5  # Smallness"
)
METHOD = method_text("z = part.y + 1  # Result", inputs="detailed = false  # In detail")
USE = "```{use} part.md as part\n:printed: detailed\n\nx = 3\n```\n"


@pytest.mark.parametrize("detailed", [False, True])
def test_its_values_and_checks_count_either_way(write, evaluate, detailed):
    write("part.md", CHAPTER + "The long story.\n")
    result = evaluate(METHOD + USE, detailed=detailed)
    text = visible(built(result, "html")["html"])
    assert (amount(result, "z"), statuses(result)) == (7, {"part.small": "fail"})
    assert ("The long story" in text) == ("Doubled" in text) == detailed
    assert "Smallness" in text


def test_an_included_file_may_only_fill_a_table(write, evaluate):
    write("more.md", "The long story.\n\n```{calc}\ny = 2 * x  # Doubled\n```\n")
    include = "```{include} more.md\n:printed: false\n```\n\nIt comes to {val}`y`.\n"
    result = evaluate(method_text(inputs="x = 3  # Given") + include)
    text = visible(built(result, "html")["html"])
    assert "It comes to 6" in text and "The long story" not in text and "Doubled" not in text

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

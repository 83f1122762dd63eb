"""What it means that a calculator gives exactly the printed result."""

from decimal import ROUND_HALF_UP, Decimal


def assert_rounds_to(worked, printed, least=4, context=""):
    """Rounded half up, `worked` must be `printed`: at its last digit, and at `least` digits or more."""
    shown = Decimal(f"{worked:.12g}")  # a calculator's display, which drops the noise of floats
    place = printed.as_tuple().exponent
    if printed:
        place = min(place, printed.adjusted() + 1 - least)
    rounded = shown.quantize(Decimal(1).scaleb(place), ROUND_HALF_UP)
    assert rounded == printed, f"gives {shown}, not {printed} {context}"

from typing import TYPE_CHECKING, Annotated

import typer

from calc.cli import common
from calc.problems import Place, refusal, speaking
from calc.wording import say

if TYPE_CHECKING:
    from calc.review.sizing import Sizing, Variant


def size(
    project: common.ProjectName,
    least: Annotated[
        str, typer.Option(metavar="EXPRESSION", help="What to minimise, in the method's names.")
    ],
    over: common.Grids = None,
    settings: common.Settings = None,
    as_json: common.AsJson = False,
) -> None:
    """Find the cheapest variant that passes, for each case. Exits 1 if a case has none."""
    from calc.review.sizing import Sizer

    opened = common.open_project(project, settings)
    language = opened.language
    with speaking(language), common.progress_bar() as progress:
        if not over:
            raise refusal("key_missing", Place("size"), name="--over")
        sizer = Sizer(
            opened,
            common.read_grids(opened, [("--over", text) for text in over]),
            least,
            "en" if as_json else language,
        )
        sizings = sizer.run(progress)
    common.show_remarks(sizer.sweep.remarks(), language)
    if as_json:
        common.show_json(sizer.record(sizings))
    else:
        parts = [_case(sizing, sizer.unit, language) for sizing in sizings]
        lines = sizer.project_lines(sizings)
        common.show(
            "\n\n".join(
                [*parts, "\n".join([f"# {say('size_lines', language)}", *lines]) if lines else ""]
            ).rstrip()
        )
    raise typer.Exit(0 if all(sizing.passing for sizing in sizings) else 1)


def _case(sizing: "Sizing", unit: str, language: str) -> str:
    from calc.engine.result import case_text

    ranked = [
        ("size_runner_up" if rank else "size_best", v) for rank, v in enumerate(sizing.passing)
    ]
    ranked += (
        [("size_cheaper" if sizing.passing else "size_nearest", sizing.next_cheaper)]
        if sizing.next_cheaper
        else []
    )
    table = common.columns(
        [[f"  {say(key, language)}", *_cells(variant, unit)] for key, variant in ranked]
    )
    return "\n".join(
        filter(
            None,
            [
                case_text(sizing.case),
                "" if sizing.passing else f"  {say('size_none', language)}",
                table,
            ],
        )
    )


def _cells(variant: "Variant", unit: str) -> list[str]:
    from calc.engine.checks import utilisation_text

    ratio = utilisation_text(variant.utilisation, (variant.utilisation or 0) <= 1 + 1e-12) or "-"
    inputs = [f"{name}={value}" for name, value in variant.inputs.items()]
    return [
        *inputs,
        f"{variant.cost:.4g} {unit}",
        variant.verdict,
        ratio,
        variant.check or variant.reason or "",
    ]

import click

from calc.cli import console, options
from calc.problems import Place, refusal, speaking


@click.command(epilog=options.PROJECT_HELP)
@options.project
@options.over
@click.option(
    "--least", required=True, metavar="EXPRESSION", help="What to minimise, in the method's names."
)
@options.settings
@options.as_json
def size(project: str, over: list[str], least: str, settings: list[str], as_json: bool) -> int:
    """Find the cheapest variant that passes, for each case. Exits 1 if a case has none."""
    from calc.review.naming import Naming
    from calc.sweeps.sizing import Sizer
    from calc.sweeps.sizing_report import sizing_record, sizing_text

    opened = options.open_project(project, settings)
    language = opened.language
    with speaking(language), console.progress_bar() as progress:
        if not over:
            raise refusal("key_missing", Place("size"), name="--over")
        sizer = Sizer(
            opened, options.read_grids(opened, over), least, "en" if as_json else language
        )
        sizings = sizer.run(progress)
    console.show_remarks(sizer.sweep.data_remarks(), language)
    if as_json:
        console.show_json(sizing_record(sizer, sizings))
    else:
        naming = Naming(sizer.sweep.first, language)
        console.show(sizing_text(sizer, sizings, language, naming.case))
    return 0 if all(sizing.passing for sizing in sizings) else 1

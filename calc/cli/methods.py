import re
from pathlib import Path

import click

from calc.cli import console
from calc.files.plain_table import aligned
from calc.files.text import read_text
from calc.language.library import built_in_methods


@click.command()
def methods() -> None:
    """List the built-in methods."""
    console.show(aligned([(name, _title(path)) for name, path in built_in_methods().items()]))


def _title(path: Path) -> str:
    """Straight from the front matter, since reading five whole methods takes a second."""
    title = re.search(r"^title: (.*)", read_text(path), re.MULTILINE)
    return title[1].strip('"') if title else ""

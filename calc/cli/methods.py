import re

from calc.cli.common import columns, show
from calc.files.text import read_text
from calc.language.library import built_in_methods


def methods() -> None:
    """List the built-in methods."""
    titles = {
        name: re.search(r"^title: (.*)", read_text(path), re.MULTILINE)
        for name, path in built_in_methods().items()
    }
    show(columns([(name, title[1].strip('"') if title else "") for name, title in titles.items()]))

import os
from pathlib import Path

import click

from calc.cli import console, options
from calc.files.output import write_files
from calc.language.library import built_in_methods
from calc.problems import Place, refusal, shown


@click.command(short_help="Write a project or a method to start from.")
@click.argument("file", type=options.PATH)
@click.option("--method", default="", help="The project's method, or the built-in method to copy.")
@click.option("--language", default="en", help="The language of a blank method: en, or ru.")
def new(file: Path, method: str, language: str) -> None:
    """Write a commented project, a blank method, or a copy of a built-in method.

    FILE is the .toml project or the .md method to create.
    """
    files = _files(file, method, language)
    for path in files:
        if path.exists():
            raise refusal("file_exists", Place(shown(path)))
    write_files(files)
    console.show("\n".join(map(shown, files)))


def _files(file: Path, name: str, language: str) -> dict[Path, bytes]:
    from calc.language.reader import read_method
    from calc.project.reader import find_method
    from calc.project.template import blank_method, method_copy, project_text

    place = Place(shown(file))
    if file.suffix not in (".toml", ".md"):
        raise refusal("new_suffix", place)
    if file.suffix == ".md" and not name:
        return {file: blank_method(language)}
    if not name:
        raise refusal("new_needs_method", place, known=", ".join(built_in_methods()))
    option = Place(f"--method {name}")
    if file.suffix == ".md" and name not in built_in_methods():
        raise refusal("unknown_method", option, name=name, known=", ".join(built_in_methods()))
    method = read_method(find_method(name, Path(), option), named_at=option, folders=[file.parent])
    if file.suffix == ".md":
        return method_copy(method, file)
    reference = name if name in built_in_methods() else _relative(method.path, file)
    return {file: project_text(method, reference).encode()}


def _relative(method: Path, project: Path) -> str:
    try:
        return Path(os.path.relpath(method, project.resolve().parent)).as_posix()
    except ValueError:  # another drive
        return method.as_posix()

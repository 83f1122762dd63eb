"""The command line: one thin module a command. Each imports the engine only when it runs."""

import gc
import io
import os
import sys

import typer

from calc.cli import audit, build, check, diff, methods, new, serve, size, sweep, trace
from calc.problems import CalcError
from calc.version import VERSION
from calc.wording import say

app = typer.Typer(
    help="Builds engineering calculation notes from a Markdown method and a project's inputs.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
for command in (
    methods.methods,
    new.new,
    check.check,
    build.build,
    trace.trace,
    sweep.sweep,
    size.size,
    audit.audit,
    diff.diff,
    serve.serve,
):
    app.command()(command)


def _print_version(asked: bool) -> None:
    if asked:
        print(f"calcnote {VERSION}")
        raise typer.Exit


@app.callback()
def _options(
    _version: bool = typer.Option(
        False, "--version", callback=_print_version, help="Print the version."
    ),
) -> None:
    pass


def main() -> None:
    # The process is short, and most of what it allocates lives to the end.
    gc.set_threshold(200_000, 50, 100)
    sys.setrecursionlimit(10_000)  # brackets 100 deep, times the frames that each costs
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        app(prog_name="calcnote")
    except CalcError as error:
        print(error, file=sys.stderr)
        sys.exit(2)
    except Exception as error:
        if os.environ.get("CALCNOTE_DEBUG"):
            raise
        print(f"calcnote: {say('internal_error', 'en', reason=repr(error))}", file=sys.stderr)
        sys.exit(2)
    finally:
        gc.freeze()  # spares the last collection at exit

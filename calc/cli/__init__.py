"""The command line: one thin module a command. Each imports the engine only when it runs."""

import gc
import sys

import click

from calc.cli import audit, build, check, console, diff, methods, new, serve, size, sweep, trace
from calc.cli.jobs import prepare_process
from calc.files.sources import own_sources
from calc.files.stopping import tidy_stop
from calc.problems import CalcError
from calc.version import VERSION

_INTERRUPTED = 130


class _InGivenOrder(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.commands)


@click.group(
    cls=_InGivenOrder,
    commands=[
        *(methods.methods, new.new, check.check, build.build, serve.serve),
        *(sweep.sweep, size.size, trace.trace, audit.audit, diff.diff),
    ],
    context_settings={"max_content_width": 100},
)
@click.version_option(VERSION, message="calcnote %(version)s", help="Print the version.")
def _calcnote() -> None:
    """Builds engineering calculation notes from a Markdown method and a project's inputs."""


def main() -> None:
    """Runs the command line, and exits with its status."""
    prepare_process()
    try:
        with tidy_stop(), own_sources():
            sys.exit(_run())
    finally:
        gc.freeze()  # spares the last collection at exit


def _run() -> int:
    """A command returns its exit status, or nothing for 0."""
    try:
        # On Windows, Click would take the formula b*d for a pattern of files.
        return (
            _calcnote.main(prog_name="calcnote", standalone_mode=False, windows_expand_args=False)
            or 0
        )
    except click.Abort:
        return _INTERRUPTED
    except click.ClickException as error:
        error.show()
    except CalcError as error:
        print(console.error_text(error), file=sys.stderr)
    except Exception as error:
        print(console.own_fault(error, "calcnote"), file=sys.stderr)
    return console.BAD_INPUT

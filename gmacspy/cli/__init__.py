"""The command line. Command NAME is `command` in cli/NAME.py, and is imported only when it is called."""

import gc
import os
import sys
from importlib import import_module
from typing import Any

import click

from gmacspy.version import __version__

COMMANDS = {
    "run": "Fit an assessment and write its reports.",
    "check": "Find the mistakes in an assessment's files.",
    "example": "Write the example, St Matthew blue king crab.",
    "upgrade": "Write an assessment in another release's format.",
    "advance": "Add a year of data, and write next year's folder.",
    "diff": "Say what differs in meaning between two assessments.",
    "bridge": "Refit one change at a time, to show why the advice moved.",
    "project": "Project the stock from the best fit or from draws.",
    "tier4": "Work out the Tier 4 fallback from a survey alone.",
    "tac": "Work out the catch under a State harvest rule.",
    "sample": "Draw from the posterior by Hamiltonian Monte Carlo.",
    "jitter": "Restart the fit from random values, and list its optima.",
    "retro": "Refit without the last years, for Mohn's rho.",
    "profile": "Profile the likelihood over a parameter or the advice.",
    "reweight": "Iterate the Francis weights of the size compositions.",
    "simulate": "Refit data drawn from the fit, for bias and coverage.",
    "audit": "Say what each defect of GMACS costs this model.",
    "batch": "Fit many folders, or scenarios of one model.",
    "report": "Write a page of status, figures and diagnostics.",
    "compare": "Write a page that overlays several models.",
}
INTERRUPTED = 130


class _LazyGroup(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        return import_module(f"{__name__}.{cmd_name}").command if cmd_name in COMMANDS else None

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Commands"):
            formatter.write_dl(list(COMMANDS.items()))

    def invoke(self, ctx: click.Context) -> Any:
        """An error with an `exit_status` is the user's to mend, and is shown without a traceback."""
        try:
            return super().invoke(ctx)
        except KeyboardInterrupt as interrupt:
            click.echo(f"\nInterrupted. {interrupt}".rstrip(), err=True)
            ctx.exit(INTERRUPTED)
        except EOFError as error:  # click would take it for the end of a prompt, and say only "Aborted!"
            raise RuntimeError(f"a file or a pipe ended too soon: {error}") from error
        except Exception as error:
            if not hasattr(error, "exit_status"):
                raise
            click.echo(f"Error: {error}", err=True)
            ctx.exit(error.exit_status)


@click.group(cls=_LazyGroup, context_settings={"help_option_names": ["--help", "-help"], "max_content_width": 110})
@click.version_option(__version__, "--version", "-version", prog_name="gmacspy")
def group() -> None:
    """Size-structured crab assessments, from the files of GMACS."""


def main(arguments: list[str] | None = None) -> None:
    """The `gmacspy` command."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the fit has threads of its own
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")  # a Windows code page lacks some letters of names and paths
    gc.set_threshold(1_000_000)  # importing numba makes many objects and hardly any garbage
    try:
        group.main(arguments, prog_name="gmacspy")
    finally:
        gc.freeze()  # on the way out, Python would otherwise spend tenths of a second collecting numba's objects


def launcher() -> None:
    """The `gmacs` command, which stands in for the original's executable."""
    main(["run", *sys.argv[1:]])

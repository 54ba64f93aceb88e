"""The ``nitinol`` command. Each command's module is imported only when it is called."""

import atexit
import gc
import sys
from collections.abc import Sequence
from functools import cache, partial
from typing import TYPE_CHECKING, get_origin

from nitinol.studies.cli.crashes import report_crash
from nitinol.studies.cli.exit_codes import INTERRUPTED
from nitinol.studies.cli.interrupts import heeding_ctrl_c
from nitinol.studies.cli.tokens import spread

if TYPE_CHECKING:
    from cyclopts import App

_COMMANDS = {
    "app": "Open the workbench in a browser.",
    "run": "Run a study file or an example, and write its reports.",
    "example": "List the examples, or copy one out to edit.",
    "check": "Show how a file is read, without fitting.",
    "fit": "Fit fatigue lives, with no study file.",
    "predict": "Put new questions to a saved posterior.",
    "calibrate": "Find superelastic constants from a tensile curve.",
    "inclusions": "Fit the sizes of the largest inclusions.",
    "device": "Find a device's risk from a saved posterior and a strain field.",
    "demonstrate": "Judge a design on its bench tests alone.",
    "plan": "Compare candidate test programmes.",
    "verify": "Check a finished study against its inputs and posteriors.",
    "validate": "Run the reference cases on this installation.",
}


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one command, and return its exit code."""
    tokens = list(sys.argv[1:] if arguments is None else arguments)
    if arguments is None:
        # The process is ours. Collecting the libraries' objects at its end takes most of a second.
        atexit.register(gc.freeze)
    for stream in (sys.stdout, sys.stderr):
        # A legacy Windows console cannot show every character of a user's labels.
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    try:
        with heeding_ctrl_c():
            code = _run(tokens)
            # Otherwise a full disk or a closed pipe would be noticed only as Python ends.
            print(end="", flush=True)
            return code
    except KeyboardInterrupt:
        print("Interrupted. Earlier results are unchanged.", file=sys.stderr)
        return INTERRUPTED
    except BaseException as error:
        # Python would exit with 1, which means "not met". So do libraries that call sys.exit.
        if isinstance(error, SystemExit) and not error.code:
            return 0
        return report_crash(error, "--json" in tokens)


def _version() -> str:
    from nitinol.reliability.version import VERSION

    return VERSION


def _repeatable(app: "App", command: str) -> set[str]:
    arguments = app[command].assemble_argument_collection()
    return {name for each in arguments if get_origin(each.hint) is tuple for name in each.names}


def _run(tokens: list[str]) -> int:
    # Imported here, so that a damaged installation is reported like any other crash.
    from cyclopts import App, CycloptsError, Parameter

    app = App(
        name="nitinol",
        help="Bayesian fracture probability of nitinol implants.",
        version=_version,
        # A column may be called [red]lot, which some releases of cyclopts would parse as JSON.
        default_parameter=Parameter(negative=(), json_list=False, json_dict=False),
        help_format="plaintext",
        result_action="return_value",
    )
    for order, (name, summary) in enumerate(_COMMANDS.items()):
        app.command(f"nitinol.studies.cli.{name}:{name}", name=name, help=summary, sort_key=order)
    if tokens and tokens[0] in _COMMANDS:
        tokens = list(spread(tokens, cache(partial(_repeatable, app, tokens[0]))))
    try:
        command, bound, _ = app.parse_args(tokens, exit_on_error=False, print_error=False)
    except CycloptsError as error:
        from nitinol.studies.cli.output import refuse

        return refuse(error, "--json" in tokens)
    if not command.__module__.startswith("nitinol"):
        command(*bound.args, **bound.kwargs)
        return 0
    from nitinol.studies.cli.output import guarded

    return guarded(lambda: command(*bound.args, **bound.kwargs), "--json" in tokens)

"""What a command prints, and its exit code."""

import logging
import re
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

from rich import box
from rich.console import Console
from rich.live import Live
from rich.progress_bar import ProgressBar
from rich.table import Table as Grid
from rich.text import Text

from nitinol.mechanics import NoSolution, UnphysicalInput
from nitinol.reliability.decision import Verdict
from nitinol.reliability.errors import InputError
from nitinol.reliability.files import machine_error
from nitinol.reliability.findings import UNEXAMINED, Finding, gravest_first
from nitinol.reliability.json_form import dumps
from nitinol.reliability.progress import Progress
from nitinol.studies.cli.exit_codes import BAD_INPUT
from nitinol.studies.cli.remedies import advice
from nitinol.studies.layout.blocks import Block, Bullets, Heading, Paragraph, Table

_EXIT_CODES = {None: 0, "met": 0, "not met": 1, "inconclusive": 3}
_STYLES = {"critical": "bold red", "warning": "yellow", "note": "dim"}
_SECONDS_BETWEEN_LINES = 10.0
_CONTROLS = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]")


def finish(
    as_json: bool,
    results: Mapping[str, Any],
    blocks: Iterable[Block],
    findings: Sequence[Finding] = (),
    verdict: Verdict | None = None,
) -> int:
    """Print the results for a program or the blocks for a person, and give the exit code."""
    findings = gravest_first(findings)
    if as_json:
        sys.stdout.write(dumps({**results, "findings": findings}))
    else:
        console = Console()
        for block in blocks:
            _show(console, block)
        for finding in findings:
            title = _text(f"{finding.severity} ({finding.code}): ", _STYLES[finding.severity])
            console.print(Text.assemble(title, _text(f"{finding.message} {advice(finding)}")))
        if verdict:
            unexamined = (
                ", with no sensitivity analysis"
                if verdict == "met" and UNEXAMINED in findings
                else ""
            )
            console.print(_text(f"Verdict: {verdict}{unexamined}", "bold"))
    failed = any(f.code == "sampler-failed" and f.severity == "critical" for f in findings)
    return _EXIT_CODES[verdict or ("inconclusive" if failed else None)]


def refuse(error: Exception, as_json: bool) -> int:
    """Report bad input in one message."""
    print(_text(f"Error: {error}").plain, file=sys.stderr)
    if as_json:
        place = {key: getattr(error, key, None) for key in ("file", "row", "column")}
        choices = error.choices if isinstance(error, InputError) else ()
        sys.stdout.write(dumps({"error": {"message": str(error), **place, "choices": choices}}))
    return BAD_INPUT


def guarded(command: Callable[[], int], as_json: bool) -> int:
    """Run a command with its progress shown, and with no traceback for bad input."""
    try:
        with _progress():
            return command()
    except (InputError, UnphysicalInput, NoSolution) as error:
        return refuse(error, as_json)
    except OSError as error:
        return refuse(machine_error(error), as_json)


@contextmanager
def _progress() -> Iterator[None]:
    logger, handler = logging.getLogger("nitinol"), _Progress()
    level, propagates = logger.level, logger.propagate
    logger.addHandler(handler)
    logger.setLevel(logging.INFO)
    logger.propagate = False
    try:
        yield
    finally:
        handler.close()
        logger.removeHandler(handler)
        logger.setLevel(level)
        logger.propagate = propagates


class _Progress(logging.Handler):
    """Messages as lines. Long work is a bar on a terminal, and elsewhere a line now and then."""

    def __init__(self) -> None:
        super().__init__()
        self._console, self._line_due = Console(stderr=True), 0.0
        self._bar: Live | None = None

    def emit(self, record: logging.LogRecord) -> None:
        progress: Progress | None = getattr(record, "progress", None)
        if progress and progress.over:
            self.close()
        elif progress and self._console.is_terminal:
            self._draw(progress)
        elif not progress or record.created >= self._line_due:
            line = f"[{record.relativeCreated / 1000:4.0f} s] {record.getMessage()}"
            style = _STYLES["warning" if record.levelno >= logging.WARNING else "note"]
            self._console.print(_text(line, style), soft_wrap=True)
            self._line_due = record.created + (_SECONDS_BETWEEN_LINES if progress else 0)

    def close(self) -> None:
        if self._bar:
            self._bar.stop()
        self._bar = None

    def _draw(self, progress: Progress) -> None:
        if self._bar is None:
            self._bar = Live(console=self._console, transient=True, auto_refresh=False)
            self._bar.start()
        row = Grid.grid(padding=(0, 1))
        row.add_row(ProgressBar(1.0, progress.share, width=30), _text(str(progress)))
        self._bar.update(row, refresh=True)


def _text(text: str, style: str = "") -> Text:
    """Text that neither Rich nor the terminal will take as instructions."""
    return Text(_CONTROLS.sub(lambda control: repr(control[0])[1:-1], text), style)


def _show(console: Console, block: Block) -> None:
    match block:
        case Heading(text):
            console.print(_text(text, "bold"))
        case Paragraph(text):
            console.print(_text(text))
        case Bullets(items):
            for item in items:
                console.print(_text(f"- {item}"))
        case Table(caption, columns, rows):
            grid = Grid(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
            for column in columns:
                grid.add_column(_text(column), overflow="fold")
            for row in rows:
                grid.add_row(*map(_text, row))
            console.print("", _text(caption, "italic"), grid, "", sep="")

"""Runs one study for the workbench, in a process that can be cancelled. It prints JSON lines."""

import json
import logging
import sys
from dataclasses import replace
from pathlib import Path
from typing import Any

from nitinol.studies.app.messages import BAD_INPUT, message_of
from nitinol.studies.execution.running import execute
from nitinol.studies.study.file import read_study


class _Lines(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        progress = getattr(record, "progress", None)
        if not (progress and progress.over):
            _say({"text": record.getMessage(), "share": progress and progress.share})


def _say(line: dict[str, Any]) -> None:
    print(json.dumps(line), flush=True)


def main(study: Path, out: Path, reports: bool) -> int:
    logger = logging.getLogger("nitinol")
    logger.addHandler(_Lines())
    logger.setLevel(logging.INFO)
    try:
        execute(replace(read_study(study), confined=True), out, reports)
    except BAD_INPUT as error:
        _say({"error": message_of(error, study.parent)})
        return 2
    return 0


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]), Path(sys.argv[2]), "--reports" in sys.argv))

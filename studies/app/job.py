"""A fit or a whole run in progress."""

import json
import subprocess
import sys
import tempfile
import threading
import time
from pathlib import Path
from typing import Any

import tomli_w

from nitinol.reliability.json_form import JsonObject
from nitinol.studies.app.workspace import Workspace
from nitinol.studies.examples import STUDY_FILE

_STOPPED = "The run stopped unexpectedly. The terminal in which the workbench runs may say why."


class Job:
    """With ``reports``, the whole study runs. The workspace takes its folder if it ends well."""

    def __init__(self, space: Workspace, reports: bool) -> None:
        tables = space.tables if reports else space.to_fit()
        space.study(tables)
        (study := space.files / STUDY_FILE).write_text(
            tomli_w.dumps(tables, multiline_strings=True), "utf-8"
        )
        self._space, self._began = space, time.monotonic()
        self._run = space.run_of(Path(tempfile.mkdtemp(dir=space.root), "results"), reports)
        self._said: dict[str, Any] = {"text": "Starting", "share": None}
        self.kind, self.status = "report" if reports else "fit", "running"
        command = [
            sys.executable,
            "-P",
            "-m",
            "nitinol.studies.app.worker",
            study,
            self._run.folder,
        ]
        self._process = subprocess.Popen(
            [*map(str, command), *(["--reports"] if reports else [])],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            text=True,
        )
        self._listener = threading.Thread(target=self._listen, daemon=True)
        self._listener.start()

    @property
    def running(self) -> bool:
        return self.status == "running"

    def state(self) -> JsonObject:
        seconds = round(time.monotonic() - self._began)
        return {"kind": self.kind, "status": self.status, "seconds": seconds, **self._said}

    def cancel(self) -> None:
        if self.running:
            self.status = "cancelled"
            self._process.kill()
            self._process.wait()

    def _listen(self) -> None:
        with self._process as process:
            for line in process.stdout or ():
                if line.startswith('{"'):
                    self._said = json.loads(line)
        if not self.running:
            return
        if self._process.returncode:
            self._said, self.status = {"error": {"message": _STOPPED}} | self._said, "failed"
            return
        # The page then shows the very draws that the report was written from.
        self._space.fitted = self._run
        self._space.reported = self._run if self.kind == "report" else self._space.reported
        self.status = "done"

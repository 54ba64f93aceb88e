"""Serving the workbench to this machine alone."""

import json
import secrets
import shutil
import signal
import socket
import tempfile
import threading
import webbrowser
from contextlib import suppress
from pathlib import Path

import uvicorn
from starlette.applications import Starlette

from nitinol.reliability.errors import InputError
from nitinol.studies.app import opening
from nitinol.studies.app.guard import Guard
from nitinol.studies.app.routes import Workbench
from nitinol.studies.app.workspace import Workspace


def serve(folder: Path | None, port: int, browser: bool, as_json: bool) -> None:
    """Until Ctrl-C. The work is kept in a private temporary folder, which is then deleted."""
    with (
        tempfile.TemporaryDirectory(prefix="nitinol-", ignore_cleanup_errors=True) as root,
        _listening(port) as listener,
    ):
        bench, token = Workbench(Workspace(Path(root).resolve())), secrets.token_urlsafe(32)
        if folder is not None:
            _open(bench.space, folder)
        port = listener.getsockname()[1]
        address = f"http://127.0.0.1:{port}/?token={token}"
        print(
            json.dumps({"address": address}) if as_json else f"The workbench is at {address}",
            flush=True,
        )
        if browser:
            threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()
        # An access log would hold the token.
        config = uvicorn.Config(
            Guard(Starlette(routes=bench.routes()), token, port),
            lifespan="off",
            ws="none",
            proxy_headers=False,
            access_log=False,
            log_level="warning",
            timeout_graceful_shutdown=2,
        )
        # uvicorn raises the signal again when it has stopped, and the folder must still go.
        previous = signal.signal(signal.SIGTERM, signal.default_int_handler)
        try:
            with suppress(KeyboardInterrupt):
                uvicorn.Server(config).run([listener])
        finally:
            signal.signal(signal.SIGTERM, previous)
            if bench.job:
                bench.job.cancel()


def _listening(port: int) -> socket.socket:
    try:
        return socket.create_server(("127.0.0.1", port))
    except (OSError, OverflowError) as error:
        raise InputError(f"The port {port} cannot be used.", "Leave out --port.") from error


def _open(space: Workspace, folder: Path) -> None:
    if not (folder.is_file() and folder.suffix.lower() == ".zip"):
        opening.reopen(space, folder)
        return
    with tempfile.TemporaryDirectory(dir=space.root) as dropped:
        shutil.copyfile(folder, Path(dropped, "study.zip"))
        opening.take(space, Path(dropped), "lives")

"""What the page may ask for. Bad input is answered with a message, and never with a traceback."""

import json
import logging
import shutil
import threading
from collections.abc import Awaitable, Callable
from importlib.resources import files
from pathlib import Path
from typing import Any

import jinja2
import tomli_w
from starlette.concurrency import run_in_threadpool
from starlette.requests import ClientDisconnect, Request
from starlette.responses import FileResponse, HTMLResponse, Response
from starlette.routing import Route

from nitinol.reliability.errors import InputError
from nitinol.reliability.json_form import JsonObject, plain
from nitinol.studies import examples
from nitinol.studies.app import opening
from nitinol.studies.app.exploring import Explorer
from nitinol.studies.app.job import Job
from nitinol.studies.app.messages import BAD_INPUT, message_of
from nitinol.studies.app.preview import lives_preview
from nitinol.studies.app.workspace import Workspace, with_bench_held
from nitinol.studies.study.file import parse_tables
from nitinol.studies.study.folder import RESULTS
from nitinol.studies.study.litter import is_litter

_log = logging.getLogger(__name__)
_PAGE = Path(__file__).parent / "page"
_LARGEST_REQUEST = 1_000_000
_REPORTS = ("report.html", "report.pdf", "report.docx")
_OUR_FAULT = "The workbench could not do that. Your work is kept, and its terminal has the details."
Handler = Callable[[Request], Awaitable[Response]]


class Workbench:
    """One workspace, one job at a time, and one computation at a time."""

    def __init__(self, space: Workspace) -> None:
        self.space, self.explorer = space, Explorer(space)
        self.job: Job | None = None
        self._lock, self._incoming = threading.Lock(), space.root / "incoming"

    def routes(self) -> list[Route]:
        explorer = self.explorer
        asked: dict[str, Callable[[], Any]] = {
            "lives": lambda: lives_preview(self.space),
            "fit": explorer.fit,
            "coupon": explorer.coupon,
            "verdict": explorer.verdict,
            "device": explorer.device,
            "designs": explorer.designs,
            "results": self._results,
        }
        changes = {
            "study": self._edit,
            "take": self._take,
            "example": self._example,
            "start": self._start,
        }
        return [
            Route("/", self._index),
            Route("/page/{name}", self._asset),
            Route("/api/state", self._safely(self._state)),
            Route("/api/cancel", self._safely(self._cancel), methods=["POST"]),
            Route("/api/upload", self._safely(self._upload), methods=["POST"]),
            Route("/download/{name}", self._safely(self._download)),
            *(
                Route(f"/api/{name}", self._safely(self._asking(ask)))
                for name, ask in asked.items()
            ),
            *(
                Route(f"/api/{n}", self._safely(self._changing(c)), methods=["POST"])
                for n, c in changes.items()
            ),
        ]

    def state(self) -> JsonObject:
        space = self.space
        return {
            "study": space.tables,
            "toml": tomli_w.dumps(space.tables, multiline_strings=True),
            "life_section": space.life_section,
            "missing": opening.missing_files(space),
            "examples": examples.titles(),
            "to_fit": bool(space.to_fit()),
            "fitted": bool(space.current_fit),
            "reported": bool(space.current_report),
            "stale_report": bool(space.reported and not space.current_report),
            "job": self.job and self.job.state(),
        }

    def _safely(self, handler: Handler) -> Handler:
        async def safe(request: Request) -> Response:
            try:
                return await handler(request)
            except BAD_INPUT as error:
                return _json({"error": message_of(error, self.space.files)}, 400)
            except OSError as error:
                message = f"A file could not be written or read: {error.strerror}."
                return _json({"error": {"message": message}}, 400)
            except Exception:
                _log.exception("The request for %s failed", request.url.path)
                return _json({"error": {"message": _OUR_FAULT}}, 500)

        return safe

    def _asking(self, ask: Callable[[], Any]) -> Handler:
        async def handler(_: Request) -> Response:
            return _json(await self._in_turn(ask))

        return handler

    def _changing(self, change: Callable[[dict[str, Any]], None]) -> Handler:
        async def handler(request: Request) -> Response:
            body = await _body(request)
            await self._in_turn(lambda: change(body))
            return _json(self.state())

        return handler

    async def _in_turn(self, work: Callable[[], Any]) -> Any:
        def locked() -> Any:
            with self._lock:
                return work()

        return await run_in_threadpool(locked)

    async def _index(self, request: Request) -> Response:
        template = jinja2.Template((_PAGE / "index.html").read_text("utf-8"), autoescape=True)
        return HTMLResponse(template.render(token=request.query_params["token"]))

    async def _asset(self, request: Request) -> Response:
        assets = {path.name: path for path in _PAGE.iterdir()}
        assets["plotly.js"] = Path(str(files("plotly")), "package_data", "plotly.min.js")
        if (path := assets.get(request.path_params["name"])) is None:
            return Response(status_code=404)
        # Windows can map .js to plain text, which the browser would then refuse.
        return FileResponse(
            path, media_type="text/css" if path.suffix == ".css" else "text/javascript"
        )

    async def _state(self, _: Request) -> Response:
        return _json(self.state())

    async def _cancel(self, _: Request) -> Response:
        if self.job:
            self.job.cancel()
        return _json(self.state())

    async def _upload(self, request: Request) -> Response:
        """One file of a drop. The first clears what an abandoned drop left."""
        name, role = (request.query_params.get(key, "") for key in ("name", "role"))
        if "first" in request.query_params:
            shutil.rmtree(self._incoming, ignore_errors=True)
        if is_litter(name):
            self._incoming.mkdir(parents=True, exist_ok=True)
            return _json({})
        path, limit = opening.within(self._incoming, name), opening.largest_upload(name, role)
        too_large = InputError(
            f"The file is larger than {limit / 1e6:,.0f} MB, the limit for its kind.", file=name
        )
        if int(request.headers.get("content-length", 0)) > limit:
            raise too_large
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            with path.open("wb") as file:
                async for chunk in request.stream():
                    if file.tell() + len(chunk) > limit:
                        raise too_large
                    file.write(chunk)
        except (InputError, OSError, ClientDisconnect):
            path.unlink(missing_ok=True)
            raise
        return _json({})

    async def _download(self, request: Request) -> Response:
        name, folder = request.path_params["name"], self._reported()
        if name in _REPORTS and (folder / name).is_file():
            return FileResponse(folder / name, filename=name)
        if name != "study.zip":
            raise InputError(f"There is no '{name}' to download.", "Write the reports again.")
        packed = await self._in_turn(
            lambda: shutil.make_archive(str(folder.parent / "study"), "zip", folder)
        )
        return FileResponse(packed, filename=name)

    def _reported(self) -> Path:
        if (run := self.space.current_report) is None:
            raise InputError(
                "No reports have been written for the study as it is now.", "Write them."
            )
        return run.folder

    def _results(self) -> Any:
        return json.loads((self._reported() / RESULTS).read_text("utf-8"))

    def _edit(self, body: dict[str, Any]) -> None:
        space, before = self.space, self.space.tables
        space.edit(parse_tables(str(body["toml"])) if "toml" in body else body.get("study"))
        space.tables = with_bench_held(before, space.tables)

    def _take(self, body: dict[str, Any]) -> None:
        try:
            self._require_idle()
            if not self._incoming.is_dir():
                raise InputError("No file was dropped.")
            opening.take(self.space, self._incoming, str(body.get("role")))
        except InputError as error:
            raise InputError(str(message_of(error, self._incoming)["message"])) from error
        finally:
            shutil.rmtree(self._incoming, ignore_errors=True)

    def _example(self, body: dict[str, Any]) -> None:
        self._require_idle()
        opening.open_example(self.space, str(body.get("name")))

    def _start(self, body: dict[str, Any]) -> None:
        self._require_idle()
        self.job = Job(self.space, bool(body.get("reports")))

    def _require_idle(self) -> None:
        if self.job and self.job.running:
            raise InputError("A run is in progress.", "Wait for it, or cancel it.")
        self.job = None


async def _body(request: Request) -> JsonObject:
    content = b""
    async for chunk in request.stream():
        if len(content := content + chunk) > _LARGEST_REQUEST:
            raise InputError("The study is too large.", "Keep data in files of their own.")
    try:
        return dict(json.loads(content))
    except (ValueError, TypeError, RecursionError) as error:
        raise InputError("The request is not understood.", "Reload the page.") from error


def _json(content: Any, status: int = 200) -> Response:
    return Response(json.dumps(plain(content)), status, media_type="application/json")

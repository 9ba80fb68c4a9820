"""The server: one page and two requests, for this computer's own browser alone. It writes no file."""

from __future__ import annotations

import asyncio
import contextlib
import hashlib
import json
import logging
import queue
import secrets
import socket
import threading
from collections.abc import AsyncIterator, Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import uvicorn
from jinja2 import Environment, PackageLoader, StrictUndefined
from pydantic import ValidationError
from starlette.applications import Starlette
from starlette.datastructures import Headers, QueryParams
from starlette.middleware import Middleware
from starlette.requests import Request as HttpRequest
from starlette.responses import HTMLResponse, PlainTextResponse, Response, StreamingResponse
from starlette.routing import Route
from starlette.types import ASGIApp, Receive, Scope, Send

from hxdesign._progress import listening
from hxdesign.errors import HxError, refuse
from hxdesign.files.documents import MAX_BYTES
from hxdesign.files.text import decode, read_bytes
from hxdesign.units.display import Display, errors_in
from hxdesign.web.bench import Workbench
from hxdesign.web.events import answer_events
from hxdesign.web.folder import BINARY, Folder
from hxdesign.web.form import form_events, groups_of
from hxdesign.web.problems import Event, failure
from hxdesign.web.requests import LETTERS, MOST_ITEMS, MOST_PINS, Request
from hxdesign.web.tube_edits import NEW_TUBE

HOST = "127.0.0.1"
# A request may hold a spec, its pins and a tube file, each at a file's limit.
MAX_REQUEST = (MOST_PINS + 2) * MAX_BYTES
# A job is looked at every so many seconds.
_LOOK = 0.005
# Its progress is reported every so many seconds, which also finds a reader that has gone.
_BEAT = 0.2
_HEADERS = {"Cache-Control": "no-store", "X-Content-Type-Options": "nosniff", "Referrer-Policy": "same-origin"}
# A folder's usual port is one of these. They lie under the ports that systems hand out by themselves.
_PORTS = range(20_000, 32_000)
Job = Callable[[Request], Iterable[Event]]


class Cancelled(BaseException):
    """This stops a job. It is not an Exception, so that nothing on its way takes it for a failed point."""


@dataclass
class Guard:
    """Another site that the browser has open can send requests here, even under a name of its own for this address."""

    app: ASGIApp
    port: int
    token: str

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        headers = Headers(scope=scope)
        host = f"{HOST}:{self.port}"
        is_own = headers.getlist("host") == [host] and headers.getlist("origin") in ([], [f"http://{host}"])
        token = QueryParams(scope["query_string"]).get("token", "")
        is_known = is_own and secrets.compare_digest(token.encode(errors="replace"), self.token.encode())
        refusal = PlainTextResponse("Open the whole address that `hxdesign serve` printed.", 403, _HEADERS)
        await (self.app if is_known else refusal)(scope, receive, send)


async def _streamed(request: Request, job: Job) -> AsyncIterator[str]:
    """The job's events as lines of JSON. It runs in a thread, and stops when the page stops reading."""
    found = queue.SimpleQueue[Event | None]()
    cancelled = threading.Event()
    progress: Event = {"step": "Working", "done": 0, "total": None}

    def listen(step: str, done: int, total: int | None) -> None:
        if cancelled.is_set() or not threading.main_thread().is_alive():
            raise Cancelled
        if step:
            progress.update(step=step, done=done, total=total)

    def run() -> None:
        with listening(listen), errors_in(Display(request.units)):
            try:
                for event in job(request):
                    found.put(event)
                    listen("Drawing", 0, None)
            except Cancelled:
                pass
            except HxError as error:
                found.put(failure(error, request))
            except Exception:
                logging.getLogger(__name__).exception("This is a fault of hxdesign's")
                found.put({"problems": [{"text": "This is a fault of hxdesign's. The terminal has its details."}]})
            finally:
                found.put(None)

    # The thread is no daemon, since one that is cut off inside compiled code aborts the whole process.
    threading.Thread(target=run).start()
    clock = asyncio.get_running_loop().time
    beat = clock() + _BEAT
    try:
        while True:
            if not found.empty():
                if (event := found.get()) is None:
                    return
                yield json.dumps(event) + "\n"
            elif clock() > beat:
                beat = clock() + _BEAT
                yield json.dumps({"progress": progress}) + "\n"
            else:
                await asyncio.sleep(_LOOK)
    finally:
        cancelled.set()


def _endpoint(job: Job) -> Callable[..., object]:
    async def endpoint(sent: HttpRequest) -> Response:
        body = bytearray()
        async for part in sent.stream():
            body += part
            if len(body) > MAX_REQUEST:
                return PlainTextResponse(f"The request is over the limit of {MAX_REQUEST / 1e6:g} MB.", 413, _HEADERS)
        try:
            request = Request.model_validate_json(body)
        except ValidationError as error:
            fault = error.errors()[0]
            return PlainTextResponse(f"{'.'.join(map(str, fault['loc']))[:200]}: {fault['msg']}.", 400, _HEADERS)
        return StreamingResponse(_streamed(request, job), headers=_HEADERS, media_type="application/x-ndjson")

    return endpoint


def _fingerprint(folder: Folder) -> str:
    """The browser keeps each folder's work under this name."""
    return hashlib.sha256(bytes(folder.path)).hexdigest()[:16]


def application(folder: Folder, starters: Mapping[str, str], port: int, token: str) -> Starlette:
    spec = folder.start
    start = {"name": spec.name, "text": decode(read_bytes(spec, MAX_BYTES), str(spec))} if spec else {}
    template = Environment(loader=PackageLoader("hxdesign.web"), autoescape=True, undefined=StrictUndefined)

    def page(sent: HttpRequest) -> Response:
        nonce = secrets.token_urlsafe()
        given = {
            "start": start,
            "starters": dict(starters),
            "newTube": NEW_TUBE,
            "folder": _fingerprint(folder),
            "folderName": folder.path.name,
            "letters": LETTERS,
            "binary": BINARY,
            "mostFiles": MOST_ITEMS,
            "mostBytes": MAX_BYTES,
        }
        html = template.get_template("workbench.html").render(
            nonce=nonce, given=given, forms={kind: groups_of(kind) for kind in (*starters, "tube")}
        )
        policy = (
            f"default-src 'none'; script-src 'nonce-{nonce}'; style-src 'unsafe-inline'; img-src data:; "
            "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
        )
        return HTMLResponse(html, headers=_HEADERS | {"Content-Security-Policy": policy})

    routes = [
        Route("/", page),
        Route("/form", _endpoint(partial(form_events, folder)), methods=["POST"]),
        Route("/answer", _endpoint(partial(answer_events, Workbench(folder))), methods=["POST"]),
    ]
    return Starlette(routes=routes, middleware=[Middleware(Guard, port, token)])


def _usual_port(folder: Folder) -> int:
    """A browser keeps what a page stores by its port, so the same folder gets the same port each time."""
    return _PORTS[int(_fingerprint(folder), 16) % len(_PORTS)]


def _listener(port: int, folder: Folder) -> socket.socket:
    if not port:
        with contextlib.suppress(OSError):
            return socket.create_server((HOST, _usual_port(folder)))
    try:
        return socket.create_server((HOST, port))
    except OSError as error:
        fix = "give --port 0 for any that is free"
        raise refuse(f"{port} cannot be used ({error.strerror})", fix, "--port") from None


def serve(spec: Path | None, starters: Mapping[str, str], port: int, ready: Callable[[str, bool], None]) -> None:
    """Serve the workbench until it is interrupted.

    `ready` is called with the address to open, and with whether that had to take another port than its usual one.
    """
    folder = Folder(Path.cwd(), spec.resolve() if spec else None)
    expected = port or _usual_port(folder)
    with _listener(port, folder) as listener, contextlib.suppress(KeyboardInterrupt):
        _, port = listener.getsockname()
        token = secrets.token_urlsafe(24)
        app = application(folder, starters, port, token)
        config = uvicorn.Config(
            app, log_level="error", lifespan="off", ws="none", proxy_headers=False, timeout_graceful_shutdown=1
        )
        ready(f"http://{HOST}:{port}/?token={token}", port != expected)
        uvicorn.Server(config).run([listener])

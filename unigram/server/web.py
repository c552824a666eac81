"""The HTTP server: who may ask, how much, and for how long; and what the page asks for."""

import asyncio
import base64
import hashlib
import ipaddress
import json
import re
import socket
from collections.abc import AsyncIterator, Awaitable, Callable, Mapping
from contextlib import asynccontextmanager
from functools import cache, partial
from importlib.resources import files
from typing import Any, NamedTuple
from urllib.parse import parse_qsl, urlsplit

import uvicorn
from starlette.applications import Starlette
from starlette.datastructures import Headers
from starlette.exceptions import HTTPException
from starlette.middleware import Middleware
from starlette.middleware.cors import CORSMiddleware
from starlette.requests import ClientDisconnect, Request
from starlette.responses import PlainTextResponse, Response
from starlette.routing import Route
from starlette.types import ASGIApp, Receive, Scope, Send

from unigram.base.errors import InputError, LimitError, UnigramError, as_note, cause_of
from unigram.base.files import bundled, read_text
from unigram.base.progress import tell
from unigram.documents import Passage
from unigram.server import grammars
from unigram.server.checking import TextChecker, Verdicts
from unigram.server.languagetool import LANGUAGES, SOFTWARE, CheckRequest, Utf16Offsets
from unigram.server.workers import WorkerPool

_BYTES_PER_CHARACTER = 40
"""Room for the percent signs of a form, and for the JSON around each piece of `data`."""
_BYTES_FOR_OPTIONS = 50_000
_UPLOAD_SECONDS = 20
_SECONDS_TO_STOP = 1
_FORM = "application/x-www-form-urlencoded"
_PAGE = {"/": "index.html", "/page.css": "page.css", "/page.js": "page.js"}
_MEDIA_TYPES = {"html": "text/html", "css": "text/css", "js": "text/javascript"}
_EXAMPLES = ("agreement.fcfg", "attachment.cfg", "semantics.fcfg", "igel.ab", "auto.ccg")

_Form = Mapping[str, str]
_Endpoint = Callable[[Request], Awaitable[Response]]


class WebOptions(NamedTuple):
    host: str
    port: int
    origins: tuple[str, ...]
    """The web sites that may use the server, besides its own page. "*" stands for all."""
    max_characters: int
    max_requests: int
    timeout: float


def serve_http(checker: TextChecker, options: WebOptions) -> None:
    """Answer requests until the process is interrupted."""
    host = f"[{options.host}]" if ":" in options.host else options.host
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        listener = socket.create_server((options.host, options.port), family=family)
    except (OSError, TypeError) as error:
        cause = cause_of(error).partition(" (while")[0]
        hint = "choose another address with --host or --port"
        raise InputError(f"cannot listen on {host}:{options.port}: {cause}", hint=hint) from None
    address, port = listener.getsockname()[:2]
    is_private = _is_loopback(address)
    site = Site(checker, options)

    async def run() -> None:
        async with site.workers():
            if not is_private:
                tell("warning: all who can reach this address may use it, with no password")
            print(f"unigram is serving at http://{host}:{port}/  (Ctrl-C stops it)", flush=True)
            config = uvicorn.Config(
                Gate(site.application(), options, is_private),
                lifespan="off",
                ws="none",
                log_level="error",  # A line for each request might hold a user's text.
                timeout_graceful_shutdown=_SECONDS_TO_STOP,
            )
            await uvicorn.Server(config).serve([listener])

    with listener:
        asyncio.run(run())


def _is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


def _host_name(address: str) -> str:
    try:
        return urlsplit(address).hostname or ""
    except ValueError:
        return ""


def _refusal(status: int, message: str, headers: Mapping[str, str] | None = None) -> Response:
    """LanguageTool's clients expect plain text in this form."""
    text = f"Error: {message}".encode(errors="backslashreplace")
    return PlainTextResponse(text, status, {"X-Content-Type-Options": "nosniff", **(headers or {})})


class Gate:
    """Keeps out the web sites that a user happens to visit, since a browser can reach loopback."""

    def __init__(self, application: ASGIApp, options: WebOptions, is_private: bool) -> None:
        self._application, self._is_private = application, is_private
        self._origins = {origin.rstrip("/").lower() for origin in options.origins}
        self._hosts = {options.host.lower(), *filter(None, map(_host_name, self._origins))}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        objection = self._objection(scope["path"], Headers(scope=scope))
        await (_refusal(403, objection) if objection else self._application)(scope, receive, send)

    def _objection(self, path: str, headers: Headers) -> str:
        host, origin = headers.get("host", "").lower(), headers.get("origin", "").lower()
        # A site can make its own name point to this machine, and would then pass for our page.
        name = _host_name(f"//{host}")
        if self._is_private and not (_is_loopback(name) or name in self._hosts):
            return f"this server is not {name}; behind a proxy, name it with --allow-origin"
        if path in _PAGE or origin in self._origins - {"*"} or origin.partition("://")[2] == host:
            return ""
        if not origin:
            # An image or a link on another site sends no origin.
            is_foreign = headers.get("sec-fetch-site") == "cross-site"
            return "another site may not link to the API" * is_foreign
        if not path.startswith("/v2/"):
            return "only the server's own page may ask for this"
        # No site can send the origin of an add-on or a program, such as app://obsidian.md.
        is_site = origin == "null" or origin.startswith(("http:", "https:"))
        if not is_site or _is_loopback(_host_name(origin)) or "*" in self._origins:
            return ""
        return f"{origin} may not use this server; start it with --allow-origin {origin}"


class Site:
    def __init__(self, checker: TextChecker, options: WebOptions) -> None:
        self._checker, self._options, self._under_way = checker, options, 0
        # Strangers' grammars get workers of their own, so that they cannot delay any check.
        self._playground = WorkerPool(1, grammars.prepare_playground)

    @asynccontextmanager
    async def workers(self) -> AsyncIterator[None]:
        try:
            await self._checker.sentences("")  # On a first run, this compiles the lexicon.
            yield
        finally:
            await asyncio.gather(self._checker.workers.close(), self._playground.close())

    def application(self) -> Starlette:
        def constant(path: str, value: object) -> Route:
            return Route(path, lambda _: _json(value), methods=["GET", "POST"])

        async def refuse(request: Request, error: Exception) -> Response:
            assert isinstance(error, HTTPException)
            hint = "; the API is at /v2/check and /v2/languages" * (error.status_code == 404)
            return _refusal(error.status_code, error.detail + hint, error.headers)

        routes = [
            Route("/v2/check", self._limited(self._languagetool), methods=["GET", "POST"]),
            constant("/v2/languages", LANGUAGES),
            constant("/v2/maxtextlength", self._options.max_characters),
            constant("/v2/info", {"software": SOFTWARE}),
            *(Route(path, partial(_page_file, name)) for path, name in _PAGE.items()),
            constant("/page/examples", {n: read_text(bundled("grammars") / n) for n in _EXAMPLES}),
            Route("/page/check", self._limited(self._check), methods=["POST"]),
            Route("/page/tree", self._limited(self._tree), methods=["POST"]),
            Route("/page/parse", self._limited(self._parse), methods=["POST"]),
        ]
        # The gate has refused all origins that are not welcome.
        cors = Middleware(
            CORSMiddleware,
            allow_origin_regex=".*",
            allow_methods=["GET", "POST"],
            allow_headers=["*"],
            allow_private_network=True,
        )
        return Starlette(
            routes=routes, middleware=[cors], exception_handlers={HTTPException: refuse}
        )

    def _limited(self, answer: Callable[[_Form], Awaitable[object]]) -> _Endpoint:
        async def endpoint(request: Request) -> Response:
            if self._under_way >= (most := self._options.max_requests):
                message = f"the server is busy with {most:,} requests; --max-requests allows more"
                raise HTTPException(503, message, {"Retry-After": "1"})
            self._under_way += 1
            try:
                return _json(await _while_connected(request, answer(await self._form(request))))
            except ClientDisconnect:
                return Response(status_code=400)
            except asyncio.CancelledError:
                raise HTTPException(503, "the server is stopping") from None
            except UnigramError as error:
                status = {InputError: 400, LimitError: 503}.get(type(error), 500)
                raise HTTPException(status, as_note(error)) from None
            finally:
                self._under_way -= 1

        return endpoint

    async def _form(self, request: Request) -> _Form:
        body = bytearray()
        most = self._options.max_characters * _BYTES_PER_CHARACTER + _BYTES_FOR_OPTIONS
        try:
            async with asyncio.timeout(_UPLOAD_SECONDS):
                async for block in request.stream():
                    body += block
                    if len(body) > most:
                        raise self._too_long()
        except TimeoutError:
            raise HTTPException(408, f"the request took over {_UPLOAD_SECONDS} s to send") from None
        if re.search("json|multipart", request.headers.get("content-type", "")):
            raise HTTPException(415, f"send the parameters as a form, of the type {_FORM}")
        try:
            written = (request.scope["query_string"] + b"&" + body).decode()
            # LibreOffice 7.4 leaves an & in the text as it is. No parameter's name has a blank.
            written = re.sub(r"&(?=[^&=]*(?: |%20))", "%26", written)
            return dict(parse_qsl(written, True, errors="strict", max_num_fields=100))
        except UnicodeError:
            raise InputError("the parameters are not in UTF-8") from None
        except ValueError:
            raise InputError("there are more than 100 parameters") from None

    def _too_long(self) -> HTTPException:
        most = self._options.max_characters
        message = f"the text has more than {most:,} characters; --max-characters allows more"
        return HTTPException(413, message)

    def _not_too_long(self, text: str) -> str:
        if len(text) > self._options.max_characters:
            raise self._too_long()
        return text

    async def _in_time(self, work: Awaitable[Any]) -> Any:
        try:
            return await asyncio.wait_for(work, self._options.timeout)
        except TimeoutError:
            message = f"the answer takes more than {self._options.timeout:g} s"
            hint = "ask again, which goes on with the sentences that are left, or raise --timeout"
            raise LimitError(message, hint=hint) from None

    async def _checked(self, source: Any, may_stop: bool) -> tuple[list[Passage], Verdicts]:
        sentences: list[Passage] = []
        verdicts: Verdicts = {}

        async def work() -> None:
            sentences.extend(await self._checker.sentences(source))
            await self._checker.check(sentences, verdicts)

        try:
            await self._in_time(work())
        except LimitError:
            if not (may_stop and sentences):
                raise
        return sentences, verdicts

    async def _languagetool(self, form: _Form) -> object:
        request = CheckRequest(form, self._checker.name_of)
        self._not_too_long(request.source)
        self._not_too_long("".join(piece.means or "" for piece in request.pieces))
        if not request.wants_sentences:
            return request.reply([], {})
        return request.reply(*await self._checked(request.pieces, request.allows_incomplete))

    async def _check(self, form: _Form) -> object:
        text = self._not_too_long(form.get("text", ""))
        sentences, verdicts = await self._checked(text, may_stop=True)
        units = Utf16Offsets(text)
        return [
            _sentence_record(each, verdicts, units, self._checker.name_of) for each in sentences
        ]

    async def _tree(self, form: _Form) -> object:
        return await self._in_time(self._checker.tree(self._not_too_long(form.get("text", ""))))

    async def _parse(self, form: _Form) -> object:
        names = ("grammar", "notation", "sentence")
        call = partial(grammars.try_grammar, *(self._not_too_long(form.get(n, "")) for n in names))
        return await self._in_time(self._playground.run(call))


async def _while_connected(request: Request, work: Awaitable[object]) -> object:
    """Editors give up a request with each key that is pressed, and its work should end too."""
    answer, farewell = asyncio.ensure_future(work), asyncio.ensure_future(request.receive())
    try:
        await asyncio.wait([answer, farewell], return_when="FIRST_COMPLETED")
        if not answer.done():
            raise ClientDisconnect
        return answer.result()
    finally:
        answer.cancel()
        farewell.cancel()


def _json(value: object) -> Response:
    # In ASCII, since a request's `data` may hold half of a surrogate pair.
    return Response(json.dumps(value), media_type="application/json")


def _sentence_record(
    sentence: Passage, verdicts: Verdicts, units: Utf16Offsets, name_of: Callable[[str], str]
) -> dict[str, Any]:
    def span(*offsets: int) -> list[int]:
        return [*map(units, sentence.span(*offsets))]

    verdict = verdicts.get(sentence.text)
    if verdict is None or verdict.reached_limit:
        notes = verdict.notes[:1] if verdict else ["the time ran out"]
        return {"span": span(), "verdict": "unchecked", "notes": notes, "errors": []}
    errors = [
        {
            "span": span(error.start, error.end),
            "conflict": error.conflict and span(*error.conflict),
            "kind": name_of(error.kind),
            **{key: getattr(error, key) for key in ("message", "replacements", "rule")},
        }
        for error in verdict.errors
    ]
    return {
        "span": span(),
        "verdict": verdict.verdict,
        "notes": verdict.notes,
        "errors": errors,
        "corrected": verdict.corrected(),
    }


def _page_file(name: str, request: Request) -> Response:
    headers = {"Content-Security-Policy": _policy(), "Cache-Control": "no-cache"}
    content = (files("unigram.server") / "page" / name).read_bytes()
    return Response(content, headers=headers, media_type=_MEDIA_TYPES[name.partition(".")[2]])


@cache
def _policy() -> str:
    """The page may load nothing from elsewhere, and run no script but its own and the trees'."""
    from unigram.display.drawing import html_frame

    scripts = re.findall(r"(?s)<script>(.*?)</script>", "".join(html_frame()))
    digests = (base64.b64encode(hashlib.sha256(each.encode()).digest()) for each in scripts)
    allowed = " ".join(f"'sha256-{digest.decode()}'" for digest in digests)
    return (
        f"default-src 'none'; script-src 'self' {allowed}; style-src 'self' 'unsafe-inline'; "
        "connect-src 'self'; img-src data:; base-uri 'none'; frame-ancestors 'none'"
    )

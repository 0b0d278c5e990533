"""Keeps the workbench to the person who started it."""

from __future__ import annotations

import secrets
from urllib.parse import parse_qs

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send


class Guard:
    """Refuses every request that lacks the token, or that has a foreign Host or Origin.

    The printed address has the token in its query, and all that the page fetches has it at the start of its path.
    A cookie would not do: a browser sends it to every other port of the same host too.
    """

    def __init__(self, app: ASGIApp, token: str, host: str, port: int) -> None:
        self.app = app
        self._token = token
        # A browser leaves out the default port.
        self._hosts = {f"{name}:{port}".removesuffix(":80") for name in (host, "localhost")}
        sockets = " ".join(f"ws://{name}" for name in sorted(self._hosts))
        self._headers = {
            # NiceGUI has inline scripts and compiles its templates in the browser.
            "Content-Security-Policy": (
                f"default-src 'self' 'unsafe-inline' 'unsafe-eval' data: {sockets}; frame-ancestors 'none'"
            ),
            "Referrer-Policy": "same-origin",
            "X-Content-Type-Options": "nosniff",
        }

    def _is_token(self, text: str) -> bool:
        return secrets.compare_digest(text.encode(errors="replace"), self._token.encode())

    def _refusal(self, scope: Scope, in_path: bool) -> str | None:
        headers = Headers(scope=scope)
        if not {host.lower() for host in headers.getlist("host") or [""]} <= self._hosts:
            return "The workbench answers only at the address that it printed."
        if not set(headers.getlist("origin")) <= {f"http://{host}" for host in self._hosts}:
            return "The workbench does not answer other pages."
        if not in_path and not any(
            map(self._is_token, parse_qs(scope["query_string"].decode("latin-1")).get("token", []))
        ):
            return "The token is missing or out of date. Open the whole address that pmcd-ot serve printed."
        return None

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "lifespan":
            return await self.app(scope, receive, send)
        in_path = self._is_token(scope["path"][1:].partition("/")[0])
        if refusal := self._refusal(scope, in_path):
            if scope["type"] == "websocket":
                return await send({"type": "websocket.close", "code": 1008})
            return await PlainTextResponse(refusal, 403)(scope, receive, send)

        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(self._headers)
            await send(message)

        root = f"/{self._token}"
        path = scope["path"] if in_path else root + scope["path"]
        await self.app({**scope, "root_path": root, "path": path}, receive, send_with_headers)

"""A web server for a built site, reachable from this computer only."""

from contextlib import suppress
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import ClassVar


class _Handler(SimpleHTTPRequestHandler):
    # Windows takes these types from its registry, where they are often wrong.
    extensions_map: ClassVar[dict[str, str]] = {  # type: ignore[misc]
        ".js": "text/javascript",
        ".mjs": "text/javascript",
        ".svg": "image/svg+xml",
        ".wasm": "application/wasm",
    }

    def end_headers(self) -> None:
        self.send_header("Cache-Control", "no-cache")  # A rebuild shows on the next reload.
        super().end_headers()

    def handle(self) -> None:
        with suppress(ConnectionError):  # The reader left the page.
            super().handle()

    def log_message(self, format: str, *args: object) -> None:
        """Stay quiet: one page makes dozens of requests."""


class _Server(ThreadingHTTPServer):
    # The default of 5 makes a browser's burst of requests wait a second to be retried.
    request_queue_size = 128


def server(folder: Path, port: int) -> ThreadingHTTPServer:
    """A server for the folder, not yet running. Port 0 picks a free one."""
    try:
        return _Server(("127.0.0.1", port), partial(_Handler, directory=str(folder)))
    except (OSError, OverflowError) as error:
        raise ValueError(f"port {port} cannot be used ({error}); pick one with --port") from None

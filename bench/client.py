"""Just enough of an editor to time the language server."""

import json
import queue
import re
import subprocess
import threading
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

Message = dict[str, Any]

URI = "untitled:benchmark.liffig"
PATIENCE_SECONDS = 600


class Editor:
    """One server with one open document, in ASCII."""

    def __init__(self, liffig: Path, z3: Path, text: str) -> None:
        self.text = text
        self.version = 1
        self._server = subprocess.Popen([liffig, "lsp"], stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self._inbox: queue.Queue[tuple[float, bytes]] = queue.Queue()
        threading.Thread(target=self._read, daemon=True).start()
        options = {"capabilities": {}, "initializationOptions": {"solver": str(z3)}}
        self._send({"id": 1, "method": "initialize", "params": options})
        self._await(lambda message: message.get("id") == 1 and "method" not in message)
        self._send({"method": "initialized", "params": {}})
        document = {"uri": URI, "languageId": "liffig", "version": 1, "text": text}
        self._send({"method": "textDocument/didOpen", "params": {"textDocument": document}})

    def __enter__(self) -> "Editor":
        return self

    def __exit__(self, *_: object) -> None:
        self._server.kill()
        self._server.wait()

    def replace(self, old: str, new: str) -> float:
        """Sends an incremental edit of the first `old`, and returns when it was sent."""
        start = self.text.index(old)
        change = {"range": {"start": self._position(start), "end": self._position(start + len(old))}, "text": new}
        self.text = self.text.replace(old, new, 1)
        self.version += 1
        params = {"textDocument": {"uri": URI, "version": self.version}, "contentChanges": [change]}
        sent = time.perf_counter()
        self._send({"method": "textDocument/didChange", "params": params})
        return sent

    def await_gaps(self, count: int) -> float:
        """When this version's diagnostics first had that many uncovered guards."""

        def has_gaps(params: Message) -> bool:
            return [d.get("code") for d in params["diagnostics"]].count("uncovered-guard") == count

        return self._await_notice("textDocument/publishDiagnostics", has_gaps)[0]

    def await_done(self) -> tuple[float, str]:
        """When this version's check ended, and its verdict."""
        arrived, params = self._await_notice("liffig/status", lambda params: params["state"] == "done")
        return arrived, params["verdict"]

    def megabytes(self, field: str) -> float:
        """`VmRSS` is the server's resident memory now, and `VmHWM` the most that it has had."""
        found = re.search(rf"{field}:\s*(\d+) kB", Path(f"/proc/{self._server.pid}/status").read_text())
        assert found, f"the kernel does not report {field}"
        return int(found[1]) * 1024 / 1e6

    def _position(self, offset: int) -> Message:
        return {"line": self.text.count("\n", 0, offset), "character": offset - self.text.rfind("\n", 0, offset) - 1}

    def _send(self, message: Message) -> None:
        assert self._server.stdin
        body = json.dumps({"jsonrpc": "2.0", **message}).encode()
        self._server.stdin.write(b"Content-Length: %d\r\n\r\n%b" % (len(body), body))
        self._server.stdin.flush()

    def _read(self) -> None:
        assert self._server.stdout
        length = 0
        for header in iter(self._server.stdout.readline, b""):
            if header.lower().startswith(b"content-length:"):
                length = int(header.split(b":")[1])
            elif not header.strip():
                body = self._server.stdout.read(length)
                self._inbox.put((time.perf_counter(), body))
        self._inbox.put((time.perf_counter(), b""))

    def _await(self, is_wanted: Callable[[Message], bool]) -> tuple[float, Message]:
        while True:
            try:
                arrived, body = self._inbox.get(timeout=PATIENCE_SECONDS)
            except queue.Empty:
                raise SystemExit("the server did not send what was expected") from None
            if not body:
                raise SystemExit("the server ended")
            message = json.loads(body)
            if is_wanted(message):
                return arrived, message

    def _await_notice(self, method: str, is_wanted: Callable[[Message], bool]) -> tuple[float, Message]:
        def matches(message: Message) -> bool:
            is_current = message.get("method") == method and message["params"].get("version") == self.version
            return is_current and is_wanted(message["params"])

        arrived, message = self._await(matches)
        return arrived, message["params"]

"""Runs the binary: text goes in, JSON lines come out, and the process never outlives its caller's wait."""

from __future__ import annotations

import atexit
import contextlib
import json
import os
import queue
import re
import shutil
import subprocess
import sys
import threading
import warnings
from collections.abc import Iterator, Sequence
from decimal import Decimal
from pathlib import Path
from typing import IO, Any

Line = dict[str, Any]

_INTERRUPTED = 130


class Error(ValueError):
    """The input is bad, or the solver could not run. The message says where and why."""


def binary() -> str:
    """Returns the path of mmkpbench: the one that MMKPBENCH names, else the package's own, else one on the PATH."""
    if named := os.environ.get("MMKPBENCH"):
        return named
    own = Path(__file__).parent / "bin" / ("mmkpbench.exe" if os.name == "nt" else "mmkpbench")
    found = str(own) if own.exists() else shutil.which("mmkpbench")
    if not found:
        raise Error("the program mmkpbench is neither in this package nor on the PATH; install the package with pip, or set MMKPBENCH")
    return found


def plain(message: str) -> str:
    """Drops the program's name, and the line of an input that the user never saw."""
    return re.sub(r"^(mmkpbench: )?(stdin(:\d+)?: )?", "", message)


class Process:
    """One run. Threads drain both outputs, so that no write can wait on a full pipe."""

    def __init__(self, arguments: Sequence[str], log: bool = False) -> None:
        self._log = log
        self._messages: list[str] = []
        self._lines: queue.SimpleQueue[bytes] = queue.SimpleQueue()
        self._ended = False
        self._threads: list[threading.Thread] = []
        try:
            self._child = subprocess.Popen([binary(), *arguments], stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.PIPE)
        except OSError as error:
            raise Error(f"cannot run {binary()}: {error.strerror}") from error
        atexit.register(self.close)  # for a stream that was left half read

    def __enter__(self) -> Process:
        try:
            for drain, pipe in (self._drain_lines, self._child.stdout), (self._drain_messages, self._child.stderr):
                thread = threading.Thread(target=drain, args=(pipe,), daemon=True)
                thread.start()
                self._threads.append(thread)
        except BaseException:
            self.close()
            raise
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def close(self) -> None:
        self._child.kill()
        self._child.wait()
        self.end_input()
        atexit.unregister(self.close)

    def _drain_lines(self, pipe: IO[bytes]) -> None:
        with pipe:
            for line in pipe:
                self._lines.put(line)
        self._lines.put(b"")

    def _drain_messages(self, pipe: IO[bytes]) -> None:
        with pipe:
            for line in pipe:
                self._messages.append(line.decode(errors="replace").rstrip())
                if self._log:
                    print(self._messages[-1], file=sys.stderr)

    def write(self, text: str) -> None:
        """A process that has ended takes no more, and finish says why it ended."""
        assert self._child.stdin
        with contextlib.suppress(OSError):
            self._child.stdin.write(text.encode(errors="replace"))
            self._child.stdin.flush()

    def end_input(self) -> None:
        assert self._child.stdin
        with contextlib.suppress(OSError):
            self._child.stdin.close()

    def lines(self, wait: bool) -> Iterator[Line]:
        """Yields the lines that have come, or if it is to wait, all up to the end."""
        while not self._ended and (wait or not self._lines.empty()):
            try:
                line = self._lines.get(timeout=0.2)  # Windows cannot interrupt an endless wait
            except queue.Empty:
                continue
            self._ended = not line.endswith(b"\n")
            if not self._ended:
                yield json.loads(line, parse_float=Decimal)

    def finish(self, answered: bool) -> None:
        """Waits for the end, passes on the warnings, and raises any fault."""
        status = self._child.wait()
        for thread in self._threads:
            thread.join()
        for message in self._messages:
            # Here a dimension without a limit is one that was asked for.
            if message.startswith("warning: ") and not self._log and "has no limit" not in message:
                warnings.warn(plain(message.removeprefix("warning: ")), stacklevel=4)
        if answered and status in (0, _INTERRUPTED):
            return
        told = [m for m in self._messages if not m.startswith(("warning: ", "Run 'mmkpbench"))]
        first = next((i for i, m in enumerate(told) if m.startswith("mmkpbench: ")), None)
        if first is None:
            raise Error("\n".join([f"mmkpbench ended with status {status} before it had answered", *told[-5:]]))
        raise Error("\n".join(map(plain, told[first:])))


def run(arguments: Sequence[str], text: str, log: bool = False) -> list[Line]:
    """Returns the lines that the binary prints for some input, of which there is at least one."""
    with Process(arguments, log) as process:
        process.write(text)
        process.end_input()
        lines = list(process.lines(wait=True))
        process.finish(answered=bool(lines))
    return lines

"""Runs a command of the binary in a kept child: problems go in, and JSON lines, warnings and errors come out."""

from __future__ import annotations

import functools
import json
import os
import re
import shutil
import sys
import warnings
from collections.abc import Callable, Sequence
from decimal import Decimal
from pathlib import Path
from typing import Any

from ._child import Child, message, take_idle

Line = dict[str, Any]

END = message(b"end")
"""Follows the last problem of a call."""

_INTERRUPTED = 130
_FLAGS = {
    r"--steps (\d+)": r"steps=\1",
    r"--(steps|start|over)\b": r"\1",
    r"--most-points": "most_points",
    r"--min (.+)=0$": r'min={"\1": 0}',
}
_decode = json.JSONDecoder(parse_float=Decimal).raw_decode


class Error(ValueError):
    """The input is bad, or the solver could not run. The message says where and why."""


def binary() -> str:
    """Returns the path of mmkpbench: the one that MMKPBENCH names, else the package's own, else one on the PATH."""
    if named := os.environ.get("MMKPBENCH"):
        return named
    own = Path(__file__).parent / "bin" / ("mmkpbench.exe" if os.name == "nt" else "mmkpbench")
    found = str(own) if own.exists() else shutil.which("mmkpbench")
    if not found:
        raise Error(
            "the program mmkpbench is neither in this package nor on the PATH; "
            "install the package with pip, or set MMKPBENCH"
        )
    return found


def plain(text: str) -> str:
    """Drops the program's name and the line of an input that the user never saw, and has keywords for flags.

    The binary itself names the keywords for the options of its libraries. These are the flags that remain.
    """
    text = re.sub(r"^(mmkpbench: )?(stdin(:\d+)?: )?", "", text)
    if refused := re.match(r'invalid argument (".*") for "--([a-z-]+)" flag(.*)', text):
        return f"{refused[2].replace('-', '_')}: {refused[1]}{refused[3]}"
    for flag, keyword in _FLAGS.items():
        text = re.sub(f"(?<!\\S){flag}", keyword, text)
    return text


class Call:
    """One command, as a context. Leaving it before the command has ended, as Ctrl-C does, kills the child.

    The command reads text as its standard input. With a window, it takes problems instead: first those that are given,
    then any that are sent, of which at most so many may be unanswered, and then END.
    A listener is given each line of standard error, which is then neither printed nor warned of.
    """

    def __init__(
        self, arguments: Sequence[str], *, text: str = "", window: int = 0, problems: bytes = b"", log: bool = False,
        listen: Callable[[str], None] | None = None,
    ) -> None:
        fields = _folder(), b"%d" % window, text.encode(errors="replace"), *map(os.fsencode, arguments)
        self._opening = message(b"call", *fields) + problems
        self._listen = listen or (functools.partial(print, file=sys.stderr) if log else _warn)
        self._messages: list[str] = []
        self._child: Child | None = None
        self._begun = False
        self._reusable = False
        self.status: int | None = None
        """The exit status, once the command has ended or the child has died."""
        self.layouts: dict[int, Line] = {}
        """Which row each item is, for each table that has been read, by its index among the problems."""

    def __enter__(self) -> Call:
        try:
            # A kept child may die before the call reaches it. Only then is the call made again.
            while (kept := take_idle()) and not self._begin(kept):
                kept.close()
            if not kept:
                self._begin(_start())
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *exception: object) -> None:
        if self._child and self._reusable:
            self._child.release()
        elif self._child:
            self._child.close()

    def _begin(self, child: Child) -> bool:
        self._child = child
        self.status = None
        child.send(self._opening)
        while not self._begun and self.status is None:
            self._note(self._read(wait=True))
        return self._begun

    def send(self, data: bytes) -> None:
        assert self._child
        self._child.send(data)

    def answer(self, wait: bool = True) -> Line | None:
        """Returns the next line of the command's output, or None if it has ended or, without waiting, none has come."""
        while self.status is None and (line := self._read(wait)) is not None:
            if line.startswith(b"{"):
                answer: Line = _decode(line.decode())[0]
                return answer
            self._note(line)
        return None

    def _read(self, wait: bool) -> bytes | None:
        assert self._child
        try:
            return self._child.read_line(wait)
        except EOFError:
            self.status = self._child.kill()
            return None

    def _note(self, line: bytes | None) -> None:
        """Takes in a line that is no answer. One without a mark is from a crash."""
        if not line:
            return
        if line == b"+":
            self._begun = True
        elif line.startswith(b"=") and line[1:].isdigit():
            self.status = int(line[1:])
        elif line.startswith(b"@"):
            layout = json.loads(line[1:])
            self.layouts[layout["Index"]] = layout
        else:
            text = line.decode(errors="replace").removeprefix(" ").rstrip()
            self._listen(text)
            if not text.startswith("warning: "):
                self._messages.append(text)

    def finish(self, answered: bool) -> None:
        """Raises any fault of a command that has ended, and has been sent all that it takes."""
        self._reusable = self._begun
        if answered and self.status in (0, _INTERRUPTED):
            return
        told = [text for text in self._messages if not text.startswith("Run 'mmkpbench")]
        first = next((i for i, text in enumerate(told) if text.startswith("mmkpbench: ")), None)
        if first is None:
            raise Error("\n".join([f"mmkpbench ended with status {self.status} before it had answered", *told[-5:]]))
        raise Error("\n".join(map(plain, told[first:])))

    def answers(self) -> list[Line]:
        """Returns all the lines of a command that has been sent all that it takes. There is at least one."""
        lines = list(iter(self.answer, None))
        self.finish(answered=bool(lines))
        return lines


def run(arguments: Sequence[str], text: str, listen: Callable[[str], None] | None = None) -> list[Line]:
    """Returns the lines that a command prints for some input, of which there is at least one."""
    with Call(arguments, text=text, listen=listen) as call:
        return call.answers()


def _start() -> Child:
    try:
        return Child(binary())
    except OSError as error:
        raise Error(f"cannot run {binary()}: {error.strerror}") from error


def _folder() -> bytes:
    try:
        return os.getcwdb()
    except OSError:  # it has been removed
        return b""


def _warn(text: str) -> None:
    """Passes on a warning as one of the user's line that called this package."""
    if not text.startswith("warning: ") or "has no limit" in text:  # here such a dimension is one that was asked for
        return
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(plain(text.removeprefix("warning: ")), stacklevel=level)

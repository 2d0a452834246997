"""Shows how a long run stands."""

import sys
import time
from collections.abc import Callable

Progress = bool | Callable[[str], object]

QUIET_SECONDS = 1.0  # a shorter run shows nothing
REWRITE_SECONDS = 0.2
NEW_LINE_SECONDS = 10.0


class ProgressDisplay:
    """Rewrites one line of a terminal or a notebook, adds lines to anything else, or calls a function."""

    def __init__(self, progress: Progress) -> None:
        self._progress = progress
        self._began = time.monotonic()
        self._due = self._began + QUIET_SECONDS
        self._text = "running"
        self._width = 0  # of the line that is showing

    def update(self, text: str) -> None:
        self._text = text
        if callable(self._progress):
            self._progress(text)
        self.refresh()

    def refresh(self) -> None:
        now = time.monotonic()
        if callable(self._progress) or not self._progress or now < self._due or sys.stderr is None:
            return
        line = f"uqp-presolve [{now - self._began:.0f} s] {self._text}"
        if sys.stderr.isatty() or "ipykernel" in sys.modules:
            print("\r" + line.ljust(self._width), end="", file=sys.stderr, flush=True)
            self._width = max(self._width, len(line))
            self._due = now + REWRITE_SECONDS
        else:
            print(line, file=sys.stderr, flush=True)
            self._due = now + min(now - self._began, NEW_LINE_SECONDS)

    def clear(self) -> None:
        if self._width:
            print("\r" + " " * self._width + "\r", end="", file=sys.stderr, flush=True)

"""Runs the Go program in a temporary folder. Neither outlives the call."""

import os
import queue
import subprocess
import tempfile
import threading
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import IO

from _uqp_presolve_command import program_path

from ._errors import Error, ModelError, OptionError
from ._progress import Progress, ProgressDisplay

PREFIX = "uqp-presolve: "
WARNING_PREFIX = PREFIX + "warning: "
PROGRESS_PREFIX = PREFIX + "progress: "
EXIT_BAD_INPUT = 1
USAGE_HINT = "--help' for usage."
POLL_SECONDS = 0.2  # on Windows, Ctrl-C is seen only between two waits

# The program runs in the folder of its inputs, so that messages have their bare
# names. Its outputs go beside that, where no input can have their name.
OUTPUTS = "../outputs/"


@dataclass(frozen=True)
class Outcome:
    stdout: bytes
    files: dict[str, bytes]  # all that the program wrote to OUTPUTS
    warnings: list[str]


def run(arguments: Sequence[str], inputs: Mapping[str, bytes], progress: Progress = False) -> Outcome:
    """Runs the program among the input files. A failure is raised with the program's own message."""
    with tempfile.TemporaryDirectory(prefix="uqp-presolve-") as name:
        folder = Path(name)
        (folder / "inputs").mkdir()
        (folder / "outputs").mkdir()
        for file, content in inputs.items():
            (folder / "inputs" / file).write_bytes(content)
        with (folder / "stdout").open("wb") as stdout:
            status, messages = _supervise(arguments, folder / "inputs", stdout, progress)
        if status != 0:
            raise _failure(status, [line for line in messages if not line.startswith(WARNING_PREFIX)])
        return Outcome(
            stdout=(folder / "stdout").read_bytes(),
            files={path.name: path.read_bytes() for path in (folder / "outputs").iterdir()},
            warnings=[line.removeprefix(WARNING_PREFIX) for line in messages if line.startswith(WARNING_PREFIX)],
        )


def _supervise(arguments: Sequence[str], folder: Path, stdout: IO[bytes], progress: Progress) -> tuple[int, list[str]]:
    """Returns the exit status, and the lines of standard error that are not progress."""
    program = os.path.abspath(os.environ.get("UQP_PRESOLVE_PROGRAM") or program_path())
    lines: queue.SimpleQueue[str | None] = queue.SimpleQueue()
    display = ProgressDisplay(progress)
    try:
        process = subprocess.Popen(
            [program, *arguments],
            cwd=folder,
            stdin=subprocess.DEVNULL,
            stdout=stdout,
            stderr=subprocess.PIPE,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
    except OSError as error:
        raise Error(f"cannot run {program}: {error.strerror}") from error
    try:
        threading.Thread(target=_forward, args=(process.stderr, lines), daemon=True).start()
        messages = _collect(lines, display)
        return process.wait(), messages
    finally:
        process.kill()
        process.wait()
        display.clear()


def _forward(pipe: IO[bytes], lines: "queue.SimpleQueue[str | None]") -> None:
    with pipe:
        for line in pipe:
            lines.put(line.decode(errors="replace").rstrip("\r\n"))
    lines.put(None)


def _collect(lines: "queue.SimpleQueue[str | None]", display: ProgressDisplay) -> list[str]:
    messages: list[str] = []
    while True:
        try:
            line = lines.get(timeout=POLL_SECONDS)
        except queue.Empty:
            display.refresh()
            continue
        if line is None:
            return messages
        if line.startswith(PROGRESS_PREFIX):
            display.update(line.removeprefix(PROGRESS_PREFIX))
        else:
            messages.append(line)


def _failure(status: int, lines: list[str]) -> Error:
    if lines and lines[-1].endswith(USAGE_HINT):
        return OptionError("\n".join(lines[:-1]).removeprefix(PREFIX))
    cause = "\n".join(lines).removeprefix(PREFIX)
    if status == EXIT_BAD_INPUT:
        return ModelError(cause)
    ending = f"was ended by signal {-status}" if status < 0 else f"ended with status {status}"
    return Error(f"uqp-presolve {ending}\n{cause}".strip())

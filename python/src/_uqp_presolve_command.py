"""The command `uqp-presolve`. It stands outside the package so that it starts without importing NumPy."""

import os
import sys


def program_path() -> str:
    name = "uqp-presolve.exe" if os.name == "nt" else "uqp-presolve"
    return os.path.join(os.path.dirname(os.path.abspath(__file__)), "uqp_presolve", "bin", name)


def main() -> int:
    command = [program_path(), *sys.argv[1:]]
    if os.name != "nt":
        os.execv(command[0], command)
    # Windows cannot replace a process. The program gets Ctrl-C too, and answers it.
    import signal
    import subprocess

    signal.signal(signal.SIGINT, lambda *_: None)
    return subprocess.call(command)

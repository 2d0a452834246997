"""The build backend at the root of the repository: hatchling, run in this folder."""

import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

import hatchling.build


def __getattr__(name: str) -> Callable[..., Any]:
    hook = getattr(hatchling.build, name)

    def run_here(*arguments: Any, **keywords: Any) -> Any:
        os.chdir(Path(__file__).parent)
        return hook(*arguments, **keywords)

    return run_here

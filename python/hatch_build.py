"""Puts the Go program into a wheel, and its sources into a source archive.

scripts/release sets three variables: UQP_WHEEL_VERSION, UQP_WHEEL_PROGRAM (a program
that is built already) and UQP_WHEEL_PLATFORM (its platform tag). Without them the
program is built for this machine.
"""

import os
import shutil
import subprocess
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface
from packaging.tags import platform_tags

VERSION = os.environ.get("UQP_WHEEL_VERSION", "0+source")

ARCHIVED_MODULE = "go"  # where a source archive has the Go module
NOT_SOURCES = {"python", "docs", "scripts", "dist", "testdata"}


class ProgramHook(BuildHookInterface):  # type: ignore[misc]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        root = Path(self.root)
        module = root / ARCHIVED_MODULE if (root / ARCHIVED_MODULE).is_dir() else root.parent
        if self.target_name == "sdist":
            for path in go_sources(module):
                build_data["force_include"][str(module / path)] = f"{ARCHIVED_MODULE}/{path.as_posix()}"
            return
        # The program is built in place, where an editable install finds it.
        program = os.environ.get("UQP_WHEEL_PROGRAM") or build(module, root / "src" / "uqp_presolve" / "bin")
        if version != "editable":
            build_data["force_include"][program] = f"uqp_presolve/bin/{Path(program).name}"
        build_data["pure_python"] = False
        build_data["tag"] = "py3-none-" + (os.environ.get("UQP_WHEEL_PLATFORM") or next(platform_tags()))


def build(module: Path, folder: Path) -> str:
    go = shutil.which("go")
    if go is None:
        raise RuntimeError("building uqp-presolve from its sources needs Go on the PATH; a released wheel does not")
    if not (module / "go.mod").is_file():
        raise RuntimeError(f"{module} has no go.mod; build the package inside a clone of the repository")
    program = str(folder / ("uqp-presolve.exe" if os.name == "nt" else "uqp-presolve"))
    # Without -trimpath, the build shares Go's cache with the other builds of a checkout.
    command = [go, "build", "-buildvcs=false", "-ldflags=-s -w", "-o", program, "./cmd/uqp-presolve"]
    subprocess.run(command, cwd=module, env=os.environ | {"CGO_ENABLED": "0"}, check=True)
    return program


def go_sources(module: Path) -> list[Path]:
    """Lists what `go build` may read, relative to the module."""
    paths = [Path("go.mod"), Path("go.sum")]
    for folder, children, names in os.walk(module):
        children[:] = [name for name in children if name not in NOT_SOURCES and not name.startswith(".")]
        here = Path(folder).relative_to(module)
        paths += [here / name for name in names if (here.parts or name.endswith(".go")) and "_test." not in name]
    return paths

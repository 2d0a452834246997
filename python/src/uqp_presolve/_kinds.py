"""Tells the kinds of model apart. An optional library is never imported for that: its user has done so."""

import os
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from ._cqm import CQMSource
from ._errors import OptionError
from ._graph import GraphSource
from ._options import ReadingOptions, flag, is_spin
from ._path import PathSource
from ._qubo import BQMSource, DictSource, MatrixSource
from ._source import Source

FILE_OPTIONS = [name for name in ReadingOptions.__annotations__ if name not in ("maximize", "vartype")]


def source_of(model: Any, options: Mapping[str, Any]) -> Source:
    maximize, vartype = options.get("maximize"), options.get("vartype")
    spin = is_spin(vartype)
    if isinstance(model, (str, os.PathLike)):
        flags = [word for name in FILE_OPTIONS for word in flag(name, options.get(name))]
        flags += [] if maximize is None else ["--maximize" if maximize else "--minimize"]
        flags += [] if vartype is None else flag("vartype", "spin" if spin else "binary")
        return PathSource(Path(model), flags)
    for name in FILE_OPTIONS:
        if options.get(name) is not None:
            raise OptionError(f"{name} says how to read a file, and the model is a {type(model).__name__}")
    if _is(model, "dimod", "BinaryQuadraticModel"):
        if vartype is not None and spin != is_spin(model.vartype):
            raise OptionError(f"the model is {model.vartype.name}; use its change_vartype instead of vartype")
        return BQMSource(model, bool(maximize))
    if _is(model, "dimod", "ConstrainedQuadraticModel"):
        if vartype is not None:
            raise OptionError("a CQM states the type of each variable, so it takes no vartype")
        return CQMSource(model, bool(maximize))
    if _is(model, "networkx", "Graph"):
        if maximize is not None and not maximize:
            raise OptionError("the cut of a graph is maximized; negate the weights for the least cut")
        return GraphSource(model, spin)
    if isinstance(model, np.ndarray) or ("scipy.sparse" in sys.modules and sys.modules["scipy.sparse"].issparse(model)):
        return MatrixSource(model, spin, bool(maximize))
    if isinstance(model, Mapping):  # after the matrices, since SciPy's DOK is a dict too
        return DictSource(model, spin, bool(maximize))
    raise TypeError(
        "a model is a dimod BQM or CQM, a dict of pairs, a NumPy or SciPy matrix, a networkx graph or a path, "
        f"not {type(model).__name__}"
    )


def _is(model: object, module: str, name: str) -> bool:
    return isinstance(model, getattr(sys.modules.get(module), name, ()))

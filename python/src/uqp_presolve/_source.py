"""What every kind of model provides: a file for the program, and the way back from its answers."""

import json
import numbers
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._errors import ModelError
from ._map import Map
from ._options import Label
from ._samples import Bits, Columns, as_lines, sorted_order

LONGEST_NAME = 200


@dataclass
class ModelFile:
    """A model as the program reads it. Its variables are in the order of the labels."""

    name: str
    content: bytes = field(repr=False)
    flags: list[str]
    labels: Sequence[Label] | None  # None where the file's own names are the labels
    names: Sequence[str] | None = None  # None where they are x0, x1 and so on

    def labels_of(self, names: Iterable[str]) -> list[Label]:
        labels = self.labels
        if labels is None:
            return list(names)
        if self.names is None:
            return [labels[int(name[1:])] for name in names]
        # The bits of an integer have no label but their name.
        return [labels[self._index_of_name[name]] if name in self._index_of_name else name for name in names]

    def name_of(self, label: Label) -> str:
        if self.labels is None:
            return str(label)
        index = self._index_of_label[label]
        return f"x{index}" if self.names is None else self.names[index]

    @cached_property
    def _index_of_name(self) -> dict[str, int]:
        return {name: k for k, name in enumerate(self.names or ())}

    @cached_property
    def _index_of_label(self) -> dict[Label, int]:
        return {label: k for k, label in enumerate(self.labels or ())}


@dataclass
class Reduced:
    """A reduced model, of the kind that came in."""

    model: Any
    offset: float = 0  # the constant for which that kind has no place


class Source(ABC):
    """A copy of the caller's model, which later changes to that model do not touch."""

    reduced_name: str  # the file in which the program is asked for the reduced model
    is_numbered = False  # the reduced model has no labels, and counts its variables from 0
    # A kind that dimod samples has its reduced model in the order of a SampleSet's columns. So a bare
    # row of values means the same, whether it follows the model or the SampleSet.
    is_sampled = False

    @property
    @abstractmethod
    def labels(self) -> Sequence[Label]: ...

    @property
    def bit_labels(self) -> Sequence[Label]:
        """The variables that presolve works on. They are the labels, unless the program rewrites the model."""
        return self.labels

    @property
    @abstractmethod
    def spins(self) -> NDArray[np.bool_]:
        """For each of the bit labels, whether its values are -1 and 1."""

    @property
    @abstractmethod
    def named_file(self) -> ModelFile:
        """The model under names that a person will know, for logs, reports and other solvers."""

    def keep_degree(self) -> str:
        """Asks for a reduced model without product variables, if this kind can hold one. Returns the form to write."""
        return "quadratic"

    def quick_file(self) -> ModelFile:
        """The same model in the form that is quickest to write and to read."""
        return self.named_file

    @abstractmethod
    def reduced(self, content: bytes, undo: Map, columns: Columns, loss: float) -> Reduced:
        """Reads the file `reduced_name`, which lacks some digits if the rounding had a loss."""

    def columns(self, undo: Map) -> Columns:
        """Returns the variables of the reduced model."""
        labels, spins = self.kept(undo), self.spins[undo.kept]
        if self.is_numbered:
            return Columns(range(len(labels)), spins, other_keys=labels)
        order = sorted_order(labels) if self.is_sampled else None
        if order is None:
            return Columns(labels, spins)
        return Columns([labels[k] for k in order], spins[order], places=order)

    def kept(self, undo: Map) -> list[Label]:
        labels = self.bit_labels
        return [labels[k] for k in undo.kept]

    def carried(self, undo: Map) -> list[Label]:
        """Returns the variables of the reduced model that are not binary."""
        return []

    def from_program(self, file: ModelFile, values: Mapping[str, int]) -> dict[Label, int]:
        """Puts the program's values into the caller's labels and domains."""
        return dict(zip(file.labels_of(values), values.values()))

    def row_label(self, name: str) -> Label:
        """Returns the caller's label for a row that the program names."""
        return name

    def solution(self, file: ModelFile, values: Mapping[str, int]) -> dict[Label, int]:
        """Does that for a whole point, and leaves out any variable that this package added."""
        return self.from_program(file, values)

    def check(self, solution: Callable[[], Mapping[Label, int] | None]) -> None:  # noqa: B027
        """Warns if the best point breaks something that the model states and the program was not told."""

    def expand(self, undo: Map, bits: Bits) -> NDArray[Any]:
        """Turns rows of bits over the kept variables into rows of values over all labels."""
        expanded = undo.expand(bits)
        return expanded.astype(np.int8) - (self.spins & ~expanded).astype(np.int8)

    def start_file(self, sample: Any) -> bytes | None:
        """Returns a sample as a file for --start, or None if it is empty."""
        labels, places = self.labels, self.places_in(sample)
        bits = Columns([labels[k] for k in places], self.spins[places]).read_one(sample)
        if not bits.size:
            return None
        if len(places) == len(labels):
            return as_lines(bits)
        given = dict(zip(places, bits[0].astype(int).tolist()))
        return json.dumps([given.get(k) for k in range(len(labels))]).encode()

    def places_in(self, start: Any) -> list[int]:
        """Returns the places of the labels that a start has. A mapping may lack some, unless it has others."""
        if not hasattr(start, "keys"):
            return list(range(len(self.labels)))
        keys = set(start.keys())
        places = [k for k, label in enumerate(self.labels) if label in keys]
        if len(places) < min(len(keys), len(self.labels)):
            unknown = keys.difference(self.labels)
            raise ModelError(f"the model has no variable {min(map(repr, unknown))}")
        return places


def readable_names(labels: Sequence[Label]) -> list[str]:
    """Names the labels as the program would: "a" is a, 3 is x3 and ("a", 3) is (a,3). Strings have the first claim."""
    names = [""] * len(labels)
    taken: set[str] = set()
    for k in sorted(range(len(labels)), key=lambda k: not isinstance(labels[k], str)):
        name = _text(labels[k])[:LONGEST_NAME]
        if not name.isprintable() or " " in name:
            name = "".join(letter if letter.isprintable() and letter != " " else "_" for letter in name)
        if isinstance(labels[k], numbers.Number) or name[:1] in "#!%":  # these open comments
            name = "x" + name
        while name in taken:
            name += f"_{k}"
        taken.add(name)
        names[k] = name
    return names


def spare_label(name: str, taken: set[Label]) -> str:
    """Returns a label like the name that is not yet taken, and takes it."""
    while name in taken:
        name += "_"
    taken.add(name)
    return name


def _text(label: Label) -> str:
    if isinstance(label, tuple):
        return "(" + ",".join(map(_text, label)) + ")"
    if isinstance(label, frozenset):
        return "{" + ",".join(sorted(map(_text, label))) + "}"
    return str(label)

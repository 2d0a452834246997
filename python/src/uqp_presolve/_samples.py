"""Samples in the caller's labels and domains, as rows of bits."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._errors import ModelError
from ._options import Label

TOLERANCE = 1e-4  # of a solver's value, as in the program's reader of solutions

Bits = NDArray[np.bool_]


@dataclass
class Columns:
    """The variables of a model, over which samples are given."""

    keys: Sequence[Label]
    spins: Bits
    has_reference: bool = False  # the last key is a vertex that stands for 0
    other_keys: Sequence[Label] | None = None  # a mapping may have exactly these instead

    def read_one(self, sample: Any) -> Bits:
        """Returns one row of bits for a mapping, or for values in the order of the keys."""
        return self._bits([self.in_order(sample)])

    def read_many(self, samples: Any) -> Bits:
        """Returns a row of bits for each sample of a SampleSet, row of an array, or item of a list."""
        if hasattr(samples, "record") and hasattr(samples, "variables"):
            places = self.in_order({label: k for k, label in enumerate(samples.variables)})
            return self._bits(samples.record.sample[:, places])
        if isinstance(samples, np.ndarray):
            return self._bits(samples)
        return self._bits([self.in_order(sample) for sample in samples] or np.empty((0, len(self.keys))))

    def in_order(self, sample: Any) -> Any:
        """Returns the values of a mapping in the order of the keys, and any other sample as it is."""
        if not hasattr(sample, "keys"):
            return sample
        keys = self.keys
        if self.other_keys is not None and set(sample.keys()) == set(self.other_keys):
            keys = self.other_keys
        elif self.other_keys is not None and len(sample) > len(keys):
            raise ModelError(f"the sample has {len(sample)} values, and the reduced model {len(keys)} variables")
        values = []
        for key in keys:
            try:
                values.append(sample[key])
            except (KeyError, ValueError):  # dimod's views raise either
                raise ModelError(f"the sample has no value for {key!r}") from None
        return values

    def _bits(self, rows: Any) -> Bits:
        try:
            values = np.asarray(rows, dtype=np.float32)
        except (TypeError, ValueError) as error:
            raise ModelError(f"a sample must hold one number for each variable: {error}") from None
        if values.ndim != 2 or values.shape[1] != len(self.keys):
            raise ModelError(f"a sample needs {len(self.keys)} values, not an array of shape {values.shape[1:]}")
        bits: Bits = np.abs(values - 1) <= TOLERANCE
        valid = bits | (np.abs(values + self.spins) <= TOLERANCE)
        if not valid.all():
            row, column = np.argwhere(~valid)[0]
            domain = "-1 or 1" if self.spins[column] else "0 or 1"
            raise ModelError(f"{self.keys[column]!r} must be {domain}, not {values[row, column]:g}")
        return bits[:, :-1] ^ bits[:, -1:] if self.has_reference else bits


def as_lines(bits: Bits) -> bytes:
    """Writes each row as a line of the digits 0 and 1."""
    lines = np.full((bits.shape[0], bits.shape[1] + 1), ord("\n"), dtype=np.uint8)
    lines[:, :-1] = bits.view(np.uint8) + ord("0")
    return lines.tobytes()


def from_lines(text: bytes, width: int) -> Bits:
    bits: Bits = np.frombuffer(text, dtype=np.uint8).reshape(-1, width + 1)[:, :-1] == ord("1")
    return bits

"""A model without rows as arrays, and the files that carry it: NumPy's archive and dimod's JSON."""

import io
import json
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._map import Map
from ._numbers import coefficients, number_type, texts
from ._options import Label
from ._rounding import restore_digits
from ._source import ModelFile, Source, readable_names


@dataclass
class Terms:
    """offset + sum of linear[i] x_i + sum of products[k] x_heads[k] x_tails[k]. A pair may be repeated."""

    linear: NDArray[Any]
    heads: NDArray[Any]
    tails: NDArray[Any]
    products: NDArray[Any]
    offset: Any = 0

    @classmethod
    def from_entries(cls, size: int, rows: NDArray[Any], columns: NDArray[Any], values: NDArray[Any]) -> "Terms":
        """Takes the entries of a matrix, with none twice on the diagonal."""
        diagonal = rows == columns
        linear = np.zeros(size, dtype=values.dtype)
        linear[rows[diagonal]] = values[diagonal]
        return cls(linear, rows[~diagonal], columns[~diagonal], values[~diagonal])

    def entries(self) -> tuple[NDArray[Any], NDArray[Any], NDArray[Any]]:
        """Returns the rows, columns and values of the upper triangle, with the whole diagonal first."""
        diagonal = np.arange(len(self.linear))
        rows = np.concatenate([diagonal, np.minimum(self.heads, self.tails)])
        columns = np.concatenate([diagonal, np.maximum(self.heads, self.tails)])
        return rows, columns, np.concatenate([self.linear, self.products])


class TermsSource(Source):
    """The base of the kinds without rows."""

    reduced_name = "reduced.json"

    def __init__(self, labels: Sequence[Label], terms: Terms, spin: bool, maximize: bool) -> None:
        self._labels, self.terms, self.spin = labels, terms, spin
        self.vartype = "SPIN" if spin else "BINARY"
        self.flags = ["--maximize"] if maximize else []
        self._offset = coefficients([terms.offset], lambda _: "the offset")
        self.number_type = number_type(terms.linear, terms.products, self._offset)
        self.has_floats = np.result_type(terms.linear, terms.products) == np.float64

    @property
    def labels(self) -> Sequence[Label]:
        return self._labels

    @property
    def spins(self) -> NDArray[np.bool_]:
        return np.full(len(self._labels), self.spin)

    def quick_file(self) -> ModelFile:
        terms = self.terms
        if object in (terms.linear.dtype, terms.products.dtype, self._offset.dtype):
            return self.named_file
        return self.archive(self.flags, linear=terms.linear, offset=self._offset, vartype=self.vartype)

    def archive(self, flags: list[str], **arrays: Any) -> ModelFile:
        """Writes the products as scipy.sparse.save_npz would, beside further arrays."""
        terms, size, content = self.terms, len(self._labels), io.BytesIO()
        np.savez(
            content, format="coo", shape=(size, size), row=terms.heads, col=terms.tails, data=terms.products, **arrays
        )
        return ModelFile("model.npz", content.getvalue(), flags, self._labels)

    @cached_property
    def named_file(self) -> ModelFile:
        terms, names = self.terms, readable_names(self._labels)
        arrays = {
            "linear_biases": terms.linear,
            "quadratic_head": terms.heads,
            "quadratic_tail": terms.tails,
            "quadratic_biases": terms.products,
        }
        fields = [
            f'"type": "BinaryQuadraticModel", "variable_type": "{self.vartype}"',
            f'"variable_labels": {json.dumps(names, ensure_ascii=False)}, "offset": {texts(self._offset)[0]}',
            *(f'"{key}": [{",".join(texts(array))}]' for key, array in arrays.items()),
        ]
        content = "{" + ",\n".join(fields) + "}\n"
        return ModelFile("model.json", content.encode(), ["--format=dimod", *self.flags], self._labels, names)

    def read_terms(self, content: bytes, undo: Map, loss: float) -> Terms:
        """Reads the reduced model in the order of the kept variables, and in the caller's sense."""
        file = json.loads(content, parse_float=self.number_type)
        sign = undo.written.get("factor", 1)
        order = np.array(undo.written.get("order", range(len(undo.kept))), dtype=np.int64)
        values = coefficients(file["linear_biases"] + file["quadratic_biases"], lambda _: "the reduced model")
        if self.has_floats:
            values = values.astype(np.float64)
        if sign < 0:
            values = 0 - values
        linear = np.empty_like(values, shape=len(order))
        linear[order] = values[: len(order)]
        heads, tails = order[file["quadratic_head"]], order[file["quadratic_tail"]]
        terms = Terms(linear, heads, tails, values[len(order) :], sign * file["offset"])
        if loss and self.has_floats:
            restore_digits(terms, self.terms, undo.kept, "SPIN" if self.spin else "BINARY", loss)
        return terms

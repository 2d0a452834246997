"""A model without rows as arrays, and the files that carry it: NumPy's archive, dimod's JSON and a printed dict."""

import io
import json
from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._map import Map
from ._numbers import add, coefficients, number_type, texts
from ._opb import in_spins, read_opb
from ._options import Label
from ._rewritable import RewritableSource
from ._rounding import restore_digits
from ._samples import Columns
from ._source import ModelFile, Reduced, readable_names

POLYNOMIAL_NAME = "reduced.opb"


@dataclass
class Terms:
    """offset + sum of linear[i] x_i + sum of products[k] x_heads[k] x_tails[k], and the terms of a higher degree.

    A pair may be repeated.
    """

    linear: NDArray[Any]
    heads: NDArray[Any]
    tails: NDArray[Any]
    products: NDArray[Any]
    offset: Any = 0
    higher_factors: Sequence[tuple[int, ...]] = ()
    higher: NDArray[Any] = field(default_factory=lambda: np.zeros(0, np.int64))

    @classmethod
    def from_entries(cls, size: int, rows: NDArray[Any], columns: NDArray[Any], values: NDArray[Any]) -> "Terms":
        """Takes the entries of a matrix, with none twice on the diagonal."""
        diagonal = rows == columns
        linear = np.zeros(size, dtype=values.dtype)
        linear[rows[diagonal]] = values[diagonal]
        return cls(linear, rows[~diagonal], columns[~diagonal], values[~diagonal])

    @classmethod
    def from_sums(cls, size: int, keys: Sequence[tuple[int, ...]], values: NDArray[Any], offset: Any) -> "Terms":
        """Takes distinct products of one or more variables, each in rising order."""
        is_higher = np.array([len(key) > 2 for key in keys], dtype=np.bool_)
        ends = np.array([(key[0], key[-1]) for key in keys if len(key) <= 2], dtype=np.int64).reshape(-1, 2)
        terms = cls.from_entries(size, ends[:, 0], ends[:, 1], values[~is_higher])
        higher_factors = [key for key in keys if len(key) > 2]
        return replace(terms, offset=offset, higher_factors=higher_factors, higher=values[is_higher])

    def entries(self) -> tuple[NDArray[Any], NDArray[Any], NDArray[Any]]:
        """Returns the rows, columns and values of the upper triangle, with the whole diagonal first."""
        diagonal = np.arange(len(self.linear))
        rows = np.concatenate([diagonal, np.minimum(self.heads, self.tails)])
        columns = np.concatenate([diagonal, np.maximum(self.heads, self.tails)])
        return rows, columns, np.concatenate([self.linear, self.products])

    def monomials(self, labels: Sequence[Any]) -> dict[tuple[Any, ...], Any]:
        """Returns the terms but the offset under tuples of labels. No pair may be repeated."""
        entries = zip(*(array.tolist() for array in self.entries()))
        lower = {(labels[i],) if i == j else (labels[i], labels[j]): value for i, j, value in entries}
        return lower | dict(zip((tuple(labels[v] for v in key) for key in self.higher_factors), self.higher.tolist()))

    def reordered(self, order: Sequence[int]) -> "Terms":
        """Returns the terms whose variable k is order[k] of these."""
        place = np.argsort(order)
        higher = [tuple(sorted(place[list(key)].tolist())) for key in self.higher_factors]
        linear, heads, tails = self.linear[list(order)], place[self.heads], place[self.tails]
        return replace(self, linear=linear, heads=heads, tails=tails, higher_factors=higher)


class TermsSource(RewritableSource):
    """The base of the kinds without rows. The program rewrites one that has terms above degree two."""

    reduced_name = "reduced.json"

    def __init__(self, labels: Sequence[Label], terms: Terms, spin: bool, maximize: bool) -> None:
        self._labels, self.terms, self.spin = labels, terms, spin
        self.vartype = "SPIN" if spin else "BINARY"
        self.flags = ["--maximize"] if maximize else []
        self.has_floats = np.result_type(terms.linear, terms.products, terms.higher) == np.float64
        self._is_pair = False
        self._set_offset(terms.offset)

    def _set_offset(self, offset: Any) -> None:
        self._offset = coefficients([offset], lambda _: "the offset")
        self.number_type = number_type(self.terms.linear, self.terms.products, self.terms.higher, self._offset)

    def pair_with(self, offset: Any) -> None:
        """Makes this the source of (model, offset)."""
        (checked,) = coefficients([offset], lambda _: "the offset")
        self._set_offset(add(self._offset[0], checked))
        self._is_pair = True

    @abstractmethod
    def build(self, terms: Terms, labels: Sequence[Label]) -> Reduced:
        """Returns terms as a model of the kind that came in."""

    @property
    def labels(self) -> Sequence[Label]:
        return self._labels

    @property
    def is_rewritten(self) -> bool:
        return len(self.terms.higher) > 0

    @property
    def spins(self) -> NDArray[np.bool_]:
        return np.full(len(self.bit_labels), self.spin)

    def keep_degree(self) -> str:
        if not self.is_rewritten:
            return super().keep_degree()
        self.reduced_name = POLYNOMIAL_NAME
        return "polynomial"

    def quick_file(self) -> ModelFile:
        terms = self.terms
        if self.is_rewritten or object in (terms.linear.dtype, terms.products.dtype, self._offset.dtype):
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
        names = readable_names(self._labels)
        return self._polynomial_file(names) if self.is_rewritten else self._dimod_file(names)

    def _polynomial_file(self, names: list[str]) -> ModelFile:
        terms, quoted = self.terms, [json.dumps(name, ensure_ascii=False) + "," for name in names]
        keys = [(), *((v,) for v in range(len(names))), *zip(terms.heads, terms.tails), *terms.higher_factors]
        values = [text for array in (self._offset, terms.linear, terms.products, terms.higher) for text in texts(array)]
        lines = (f"({''.join(quoted[v] for v in key)}): {value}" for key, value in zip(keys, values))
        content = "{" + ",\n".join(lines) + "}\n"
        flags = ["--format=python", f"--vartype={self.vartype.lower()}", *self.flags]
        return ModelFile("model.txt", content.encode(), flags, self._labels, names)

    def _dimod_file(self, names: list[str]) -> ModelFile:
        terms = self.terms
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

    def reduced(self, content: bytes, undo: Map, columns: Columns, loss: float) -> Reduced:
        is_polynomial = self.reduced_name == POLYNOMIAL_NAME
        terms = self._read_polynomial(content, undo) if is_polynomial else self._read_terms(content, undo, loss)
        if columns.places is not None:
            terms = terms.reordered(columns.places)
        if self._is_pair:
            return Reduced((self.build(replace(terms, offset=0), columns.keys).model, terms.offset))
        return self.build(terms, columns.keys)

    def _read_polynomial(self, content: bytes, undo: Map) -> Terms:
        """Does as `_read_terms` for an OPB file, which has bits."""
        sums = read_opb(content, undo.written.get("factor", 1), undo.written.get("offset", 0))
        if self.spin:
            sums = in_spins(sums)
        numbers = {key: int(n) if n == n.to_integral_value() else self.number_type(str(n)) for key, n in sums.items()}
        offset = numbers.pop((), 0)
        keys = [key for key, number in numbers.items() if number]
        values = coefficients([numbers[key] for key in keys], lambda _: "the reduced model")
        return Terms.from_sums(len(undo.kept), keys, values.astype(np.float64) if self.has_floats else values, offset)

    def _read_terms(self, content: bytes, undo: Map, loss: float) -> Terms:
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
        if loss and self.has_floats and not self.is_rewritten:
            restore_digits(terms, self.terms, undo.kept, "SPIN" if self.spin else "BINARY", loss)
        return terms

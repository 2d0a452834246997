"""The kinds that state a QUBO or an Ising model: dimod's BQM, a dict of pairs, and a matrix."""

import itertools
from collections.abc import Mapping
from typing import Any

import numpy as np

from ._errors import ModelError
from ._map import Map
from ._numbers import coefficients
from ._samples import Columns
from ._source import Reduced
from ._terms import Terms, TermsSource


class BQMSource(TermsSource):
    def __init__(self, bqm: Any, maximize: bool) -> None:
        labels = list(bqm.variables)
        linear, (heads, tails, products), offset = bqm.to_numpy_vectors(sort_labels=False)
        terms = Terms(
            coefficients(linear, lambda k: f"the bias of {labels[k]!r}"),
            heads,
            tails,
            coefficients(products, lambda k: f"the bias of {(labels[heads[k]], labels[tails[k]])!r}"),
            offset,
        )
        super().__init__(labels, terms, bqm.vartype.name == "SPIN", maximize)
        self._holds_objects = bqm.dtype == object

    def reduced(self, content: bytes, undo: Map, columns: Columns, loss: float) -> Reduced:
        import dimod

        terms = self.read_terms(content, undo, loss)
        labels = columns.keys
        if self._holds_objects:
            bqm = dimod.BinaryQuadraticModel(self.vartype, dtype=object)
            bqm.add_linear_from(zip(labels, terms.linear.tolist()))
            products = zip(terms.heads.tolist(), terms.tails.tolist(), terms.products.tolist())
            bqm.add_quadratic_from((labels[i], labels[j], value) for i, j, value in products)
            bqm.offset = terms.offset
            return Reduced(bqm)
        # Always float64: the sums in a reduced model need more digits than a float32 has.
        quadratic = terms.heads, terms.tails, terms.products
        build = dimod.BinaryQuadraticModel.from_numpy_vectors
        return Reduced(build(terms.linear, quadratic, terms.offset, self.vartype, variable_order=labels))


class DictSource(TermsSource):
    def __init__(self, pairs: Mapping[Any, Any], spin: bool, maximize: bool) -> None:
        keys = list(pairs)
        for key in keys:
            if not isinstance(key, tuple) or len(key) != 2:
                raise ModelError(f"a key must be a pair of labels, with (u, u) for a linear term, not {key!r}")
        index: dict[Any, int] = {}
        places = [index.setdefault(label, len(index)) for label in itertools.chain.from_iterable(keys)]
        rows, columns = np.array(places, dtype=np.int64).reshape(-1, 2).T
        values = coefficients(list(pairs.values()), lambda k: f"the entry {keys[k]!r}")
        super().__init__(list(index), Terms.from_entries(len(index), rows, columns, values), spin, maximize)

    def reduced(self, content: bytes, undo: Map, columns: Columns, loss: float) -> Reduced:
        terms, labels = self.read_terms(content, undo, loss), columns.keys
        entries = zip(*(array.tolist() for array in terms.entries()))
        return Reduced({(labels[i], labels[j]): value for i, j, value in entries}, terms.offset)


class MatrixSource(TermsSource):
    """x'Qx. The labels are the indices, and the reduced matrix counts its own from 0."""

    def __init__(self, matrix: Any, spin: bool, maximize: bool) -> None:
        if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
            raise ModelError(f"expected a square matrix, found one of shape {matrix.shape}")
        self._sparse_type = None if isinstance(matrix, np.ndarray) else type(matrix)
        if self._sparse_type is None:
            matrix = np.asarray(matrix)
            rows, columns = np.nonzero(matrix != 0 if matrix.dtype == object else matrix)
            values = matrix[rows, columns]
        else:
            summed = matrix.tocsr(copy=True)
            summed.sum_duplicates()
            entries = summed.tocoo(copy=False)
            rows, columns, values = entries.row, entries.col, entries.data
        values = coefficients(values, lambda k: f"the entry ({rows[k]}, {columns[k]})")
        size = matrix.shape[0]
        super().__init__(range(size), Terms.from_entries(size, rows, columns, values), spin, maximize)

    def columns(self, undo: Map) -> Columns:
        return Columns(range(len(undo.kept)), self.spins[undo.kept], other_keys=undo.kept)

    def reduced(self, content: bytes, undo: Map, columns: Columns, loss: float) -> Reduced:
        terms, shape = self.read_terms(content, undo, loss), (len(undo.kept),) * 2
        heads, tails, values = terms.entries()
        if self._sparse_type is None:
            matrix = np.zeros(shape, dtype=values.dtype)
            matrix[heads, tails] = values
            return Reduced(matrix, terms.offset)
        import scipy.sparse

        if values.dtype == object:
            raise ModelError("the reduced model has integers past 64 bits, which SciPy cannot hold; give a dict")
        sparse = scipy.sparse.coo_matrix((values, (heads, tails)), shape=shape)
        sparse.eliminate_zeros()
        return Reduced(self._sparse_type(sparse), terms.offset)

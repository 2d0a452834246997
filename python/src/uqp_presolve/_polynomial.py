"""The kinds that list their terms: dimod's BQM and BinaryPolynomial, a dict, (h, J), and qubovert's models."""

import itertools
import math
import operator
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from ._errors import ModelError, warn
from ._numbers import add, coefficients
from ._options import Label
from ._source import Reduced
from ._terms import Terms, TermsSource

Monomial = tuple[Any, Any]  # a tuple or a frozenset of labels, and its coefficient


class BQMSource(TermsSource):
    is_sampled = True

    def __init__(self, bqm: Any, spin: bool, maximize: bool) -> None:
        labels = list(bqm.variables)
        linear, (heads, tails, products), offset = bqm.to_numpy_vectors(sort_labels=False)
        terms = Terms(
            coefficients(linear, lambda k: f"the bias of {labels[k]!r}"),
            heads,
            tails,
            coefficients(products, lambda k: f"the bias of {(labels[heads[k]], labels[tails[k]])!r}"),
            offset,
        )
        super().__init__(labels, terms, spin, maximize)
        self._holds_objects = bqm.dtype == object

    def build(self, terms: Terms, labels: Sequence[Label]) -> Reduced:
        import dimod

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


class PairsSource(TermsSource):
    """A dict whose keys are all pairs, with (u, u) for a linear term."""

    is_sampled = True

    def __init__(self, pairs: Mapping[Any, Any], spin: bool, maximize: bool) -> None:
        keys = list(pairs)
        index: dict[Any, int] = {}
        places = [index.setdefault(label, len(index)) for label in itertools.chain.from_iterable(keys)]
        rows, columns = np.array(places, dtype=np.int64).reshape(-1, 2).T
        values = coefficients(list(pairs.values()), lambda k: f"the entry {keys[k]!r}")
        super().__init__(list(index), Terms.from_entries(len(index), rows, columns, values), spin, maximize)

    def build(self, terms: Terms, labels: Sequence[Label]) -> Reduced:
        entries = zip(*(array.tolist() for array in terms.entries()))
        return Reduced({(labels[i], labels[j]): value for i, j, value in entries}, terms.offset)


class PolynomialSource(TermsSource):
    """A dict whose keys have any number of labels. Each is a true product, so the square of a spin is 1."""

    is_sampled = True

    def __init__(self, polynomial: Mapping[Any, Any], spin: bool, maximize: bool) -> None:
        labels, terms = collect(polynomial.items(), spin)
        super().__init__(labels, terms, spin, maximize)
        squares = (key for key in polynomial if len(key) == 2 and len(set(key)) == 1)
        if spin and (square := next(squares, None)):
            warn(
                f"the key {square!r} was read as a square, which is 1 for a spin; its field has the key {square[:1]!r}"
            )

    def build(self, terms: Terms, labels: Sequence[Label]) -> Reduced:
        return Reduced(terms.monomials(labels), terms.offset)


class BinaryPolynomialSource(PolynomialSource):
    def build(self, terms: Terms, labels: Sequence[Label]) -> Reduced:
        import dimod

        return Reduced(dimod.BinaryPolynomial({**terms.monomials(labels), (): terms.offset}, self.vartype))


class IsingSource(TermsSource):
    """(h, J) or (h, J, offset). The reduced h and J are dicts."""

    is_sampled = True

    def __init__(self, fields: Any, couplings: TermsSource, offsets: Sequence[Any], maximize: bool) -> None:
        names, given = couplings.labels, couplings.terms
        if given.linear.any():
            label = names[int(np.flatnonzero(given.linear)[0])]
            raise ModelError(f"J couples {label!r} with itself; a field belongs in h, and a constant in the offset")
        if not hasattr(fields, "items") and couplings.is_numbered and len(fields) not in (0, len(names)):
            raise ModelError(f"h has {len(fields)} fields, and J has {len(names)} rows")
        if not hasattr(fields, "items") and len(fields) and not all(isinstance(v, (int, np.integer)) for v in names):
            raise ModelError("h is a list, and the labels of J are not numbers; give h as a dict")
        linear = fields.items() if hasattr(fields, "items") else enumerate(fields)
        monomials = itertools.chain(
            (((label,), value) for label, value in linear),
            (((label,), 0) for label in names),
            (((names[u], names[v]), value) for u, v, value in zip(given.heads, given.tails, given.products)),
            (((), offset) for offset in offsets),
        )
        labels, terms = collect(monomials, spin=True)
        super().__init__(labels, terms, True, maximize)
        self._has_offset = bool(offsets)

    def build(self, terms: Terms, labels: Sequence[Label]) -> Reduced:
        fields = dict(zip(labels, terms.linear.tolist()))
        couplings = {key: value for key, value in terms.monomials(labels).items() if len(key) == 2}
        if self._has_offset:
            return Reduced((fields, couplings, terms.offset))
        return Reduced((fields, couplings), terms.offset)


class QubovertSource(TermsSource):
    """The constraints of a PCBO or a PCSO are penalties among its terms already."""

    is_sampled = True

    def __init__(self, model: Any, spin: bool, maximize: bool) -> None:
        by_relation = getattr(model, "constraints", {})
        self._constraints = [(relation, dict(side)) for relation, sides in by_relation.items() for side in sides]
        constrained = [label for _, side in self._constraints for key in side for label in key]
        idle = (((label,), 0) for label in [*sorted(model.variables, key=repr), *constrained])
        labels, terms = collect(itertools.chain(model.items(), idle), spin)
        super().__init__(labels, terms, spin, maximize)
        self._type_name = next(kind.__name__ for kind in type(model).__mro__ if kind.__module__.startswith("qubovert"))

    def build(self, terms: Terms, labels: Sequence[Label]) -> Reduced:
        import qubovert

        # A reduced model has no constraints, and the Matrix types take no label such as product@0.
        if self._type_name.startswith("PC") or self.is_rewritten:
            model = qubovert.PUSO() if self.spin else qubovert.PUBO()
        else:
            model = (getattr(qubovert, self._type_name, None) or getattr(qubovert.utils, self._type_name))()
        for label in labels:
            model[(label,)] = 1  # qubovert learns of a variable only from a term that is not 0
        for key, value in {**terms.monomials(labels), (): terms.offset}.items():
            model[key] = value
        return Reduced(model)

    def check(self, solution: Callable[[], Mapping[Label, int] | None]) -> None:
        point = solution() if self._constraints else None
        if point is None:
            return
        for relation, side in self._constraints:
            value = sum(weight * math.prod(point[label] for label in key) for key, weight in side.items())
            if not getattr(operator, relation)(value, 0):
                warn(f"the best point breaks the constraint {side} {relation} 0; its penalty `lam` may be too small")
                return


def collect(monomials: Iterable[Monomial], spin: bool) -> tuple[list[Label], Terms]:
    """Returns the labels in the order of their first mention, and the terms with all repeats added up."""
    listed = [(_factors(key), value) for key, value in monomials]
    values = coefficients([value for _, value in listed], lambda k: f"the term {listed[k][0]!r}")
    index: dict[Label, int] = {}
    sums: dict[tuple[int, ...], Any] = {}
    for (key, _), value in zip(listed, values.tolist()):
        places = [index.setdefault(label, len(index)) for label in key]
        distinct = set(places)
        if spin and len(distinct) < len(places):
            distinct = {place for place, power in Counter(places).items() if power % 2}
        factors = tuple(sorted(distinct))
        if value:
            sums[factors] = add(sums[factors], value) if factors in sums else value
    offset = sums.pop((), 0)
    keys = [key for key, value in sums.items() if value]
    values = np.array([sums[key] for key in keys], dtype=object if values.dtype != np.float64 else np.float64)
    values = coefficients(values, lambda _: "a sum of terms")
    return list(index), Terms.from_sums(len(index), keys, values, offset)


def _factors(key: object) -> Sequence[Label]:
    if isinstance(key, frozenset):
        return tuple(sorted(key, key=repr))  # the order of a set differs from run to run
    if not isinstance(key, tuple):
        raise ModelError(f"a key must be a pair of labels, or any tuple of them such as (u,) or (u, v, w), not {key!r}")
    return key

"""dimod's ConstrainedQuadraticModel. The program sees a spin s as the bit (s + 1) / 2."""

import decimal
import itertools
import math
import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _qplib
from ._errors import ModelError
from ._map import Map
from ._numbers import EXACT, common_unit, exact
from ._options import Label
from ._qplib import Polynomial, Row
from ._rewritable import RewritableSource
from ._rounding import largest_error
from ._samples import Columns
from ._source import ModelFile, Reduced, readable_names

# A variable as (a, b) in a + b y, for the variable y of the other domain.
SPIN_IN_BITS = (Decimal(-1), Decimal(2))
BIT_IN_SPINS = (Decimal("0.5"), Decimal("0.5"))

LONGEST_ROW_NAME = 80
RENAMED = "v_"  # what the program puts before a name that a solver could take for a keyword


@dataclass
class Constraint:
    label: Label
    row: Row
    is_discrete: bool


class CQMSource(RewritableSource):
    reduced_name = "reduced.qplib"

    def __init__(self, cqm: Any, maximize: bool) -> None:
        self._labels: list[Label] = list(cqm.variables)
        self._vartypes = {label: _vartype(cqm, label) for label in self._labels}
        self._maximize = maximize
        self._index = index = {label: k for k, label in enumerate(self._labels)}
        self._ranges = _ranges(cqm, self._vartypes)
        spins = {index[label] for label, vartype in self._vartypes.items() if vartype == "SPIN"}
        self._objective = _substitute(_polynomial(cqm.objective, index, "the objective"), spins, SPIN_IN_BITS)
        self._constraints: dict[str, Constraint] = {}
        for name, (label, constraint) in zip(_row_names(list(cqm.constraints)), cqm.constraints.items()):
            if constraint.lhs.is_soft():
                raise ModelError(f"the constraint {label!r} is soft; make it hard, or add its penalty to the objective")
            terms = _substitute(_polynomial(constraint.lhs, index, f"the constraint {label!r}"), spins, SPIN_IN_BITS)
            row = _row(name, terms, constraint.sense.value, constraint.rhs, label)
            self._constraints[name] = Constraint(label, row, constraint.lhs.is_discrete())

    @property
    def labels(self) -> Sequence[Label]:
        return self._labels

    @property
    def is_rewritten(self) -> bool:
        return bool(self._ranges)

    def _vartype_of(self, label: Label) -> str:
        return self._vartypes.get(label, "BINARY")  # the bit of an integer

    @cached_property
    def spins(self) -> NDArray[np.bool_]:
        return np.array([self._vartype_of(label) == "SPIN" for label in self.bit_labels], dtype=np.bool_)

    @cached_property
    def named_file(self) -> ModelFile:
        names, rows = readable_names(self._labels), [constraint.row for constraint in self._constraints.values()]
        content = _qplib.write(names, self._ranges, self._objective, rows, self._maximize)
        return ModelFile("model.qplib", content, ["--format=qplib"], self._labels, names)

    def from_program(self, file: ModelFile, values: Mapping[str, int]) -> dict[Label, int]:
        bits = super().from_program(file, values)
        return {label: 2 * bit - 1 if self._vartype_of(label) == "SPIN" else bit for label, bit in bits.items()}

    def to_program(self, values: Mapping[Label, float]) -> dict[str, float]:
        bits = {label: (s + 1) / 2 if self._vartype_of(label) == "SPIN" else s for label, s in values.items()}
        return super().to_program(bits)

    def reduced(self, content: bytes, undo: Map, columns: Columns, loss: float) -> Reduced:
        import dimod

        labels, spins = columns.keys, set(np.flatnonzero(columns.spins).tolist())
        cqm = dimod.ConstrainedQuadraticModel()
        for label in labels:
            bounds = {"lower_bound": 0, "upper_bound": 1} if self._vartype_of(label) == "INTEGER" else {}
            cqm.add_variable(self._vartype_of(label), label, **bounds)

        def listed(terms: Polynomial) -> list[tuple[Any, ...]]:
            return [(*(labels[v] for v in key), float(value)) for key, value in terms.items()]

        objective, rows = _qplib.read(content)
        if loss:
            self._restore_digits(objective, [self._index.get(label, -1) for label in labels], loss)
        cqm.set_objective(listed(_substitute(objective, spins, BIT_IN_SPINS)))
        taken = {constraint.label for constraint in self._constraints.values()}
        in_discrete: set[tuple[int, ...]] = set()
        for row in rows:
            origin = self._constraints.get(row.name) or self._constraints.get(row.name.removeprefix(RENAMED))
            label = origin.label if origin else _spare(row.name, taken)
            if origin and origin.is_discrete and _is_one_hot(row) and in_discrete.isdisjoint(row.terms):
                members = [labels[v] for (v,) in row.terms]
                if all(self._vartype_of(member) == "BINARY" for member in members):
                    cqm.add_discrete_from_iterable(members, label=label, check_overlaps=False)
                    in_discrete.update(row.terms)
                    continue
            for sense, bound in _sides(row):
                terms, side = _restore(row, bound, origin.row if origin else None, spins)
                label = _spare(row.name, taken) if label in cqm.constraints else label
                cqm.add_constraint_from_iterable(listed(terms), sense, rhs=float(side), label=label)
        return Reduced(cqm)

    def _restore_digits(self, objective: Polynomial, kept: Sequence[int], loss: float) -> None:
        """Does for exact terms what the module _rounding does for arrays."""
        error = largest_error(sum(abs(float(value)) for key, value in self._objective.items() if key), loss)
        for key, value in objective.items():
            original = self._objective.get(tuple(sorted(kept[v] for v in key)))
            if key and original is not None and abs(float(EXACT.subtract(value, original))) <= error:
                objective[key] = original


def _vartype(cqm: Any, label: Label) -> str:
    name: str = cqm.vartype(label).name
    if name == "REAL":
        raise ModelError(f"the variable {label!r} is REAL; only BINARY, SPIN and bounded INTEGER can be presolved")
    return name


def _ranges(cqm: Any, vartypes: Mapping[Label, str]) -> dict[int, range]:
    """Returns the values of each integer that is more than a bit, by its index."""
    ranges = {
        k: range(math.ceil(cqm.lower_bound(label)), math.floor(cqm.upper_bound(label)) + 1)
        for k, (label, vartype) in enumerate(vartypes.items())
        if vartype == "INTEGER"
    }
    return {k: values for k, values in ranges.items() if values != range(2)}


def _row_names(labels: Sequence[Label]) -> list[str]:
    """Returns names which the program gives back as they are, or after RENAMED."""
    names: dict[str, None] = {}
    for k, name in enumerate(readable_names(labels)):
        name = re.sub(r"[^A-Za-z0-9_(),.]", "_", name)[:LONGEST_ROW_NAME]
        if name.startswith((RENAMED, "recovered")):
            name = "c_" + name
        while name in names:
            name += f"_{k}"
        names[name] = None
    return list(names)


def _polynomial(expression: Any, index: Mapping[Label, int], place: str) -> Polynomial:
    try:
        terms: Polynomial = {(index[v],): exact(bias) for v, bias in expression.iter_linear()}
        terms[()] = exact(expression.offset)
        for u, v, bias in expression.iter_quadratic():
            terms[tuple(sorted((index[u], index[v])))] = exact(bias)
    except ModelError as error:
        raise ModelError(f"{place}: {error}") from None
    return terms


def _substitute(terms: Polynomial, variables: set[int], image: tuple[Decimal, Decimal]) -> Polynomial:
    """Replaces each of the variables y by image[0] + image[1] y."""
    if not variables:
        return dict(terms)
    result: Polynomial = defaultdict(Decimal)
    with decimal.localcontext(EXACT):
        for key, value in terms.items():
            factors = [[((), image[0]), ((v,), image[1])] if v in variables else [((v,), Decimal(1))] for v in key]
            for choice in itertools.product(*factors):
                monomial = tuple(v for part, _ in choice for v in part)
                result[monomial] += math.prod((weight for _, weight in choice), start=value)
    return dict(result)


def _row(name: str, terms: Polynomial, sense: str, rhs: float, label: Label) -> Row:
    constant = terms.pop(())
    if rhs == {"<=": math.inf, ">=": -math.inf}.get(sense):
        return Row(name, terms)
    if not math.isfinite(rhs):
        raise ModelError(f"the constraint {label!r} has the right side {rhs}")
    side = EXACT.subtract(exact(rhs), constant)
    return Row(name, terms, None if sense == "<=" else side, None if sense == ">=" else side)


def _sides(row: Row) -> list[tuple[str, Decimal]]:
    """Returns the sense and the side of each constraint that a row stands for. dimod has no ranges."""
    if row.lower is not None and row.lower == row.upper:
        return [("==", row.lower)]
    return [(sense, side) for sense, side in (("<=", row.upper), (">=", row.lower)) if side is not None]


def _restore(row: Row, side: Decimal, original: Row | None, spins: set[int]) -> tuple[Polynomial, Decimal]:
    """Returns a row's terms and a side, in the units that the program took out to make it whole."""
    terms = {**row.terms, (): side.copy_negate()}
    if original and all(value == value.to_integral_value() for value in terms.values()):
        unit = common_unit(list(original.terms.values()))
        terms = {key: EXACT.multiply(value, unit) for key, value in terms.items()}
    terms = _substitute(terms, spins, BIT_IN_SPINS)
    side = EXACT.minus(terms.pop(()))
    return terms, side


def _is_one_hot(row: Row) -> bool:
    has_unit_terms = all(len(key) == 1 and value == 1 for key, value in row.terms.items())
    return row.lower == row.upper == 1 and len(row.terms) > 1 and has_unit_terms


def _spare(name: str, taken: set[Label]) -> str:
    while name in taken:
        name += "_"
    taken.add(name)
    return name

"""Gives long floats their last digits back.

The program rounds an objective whose 0-1 coefficients add up to more than 2^57 units,
to the finest power of ten that fits. A reduced coefficient that is within that rounding
of the caller's own is replaced by the caller's. So the values that presolve left alone
come back as they went in, and a field of 0 does not come back as 1e-15, from which an
annealer would take its lowest temperature.
"""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:
    from ._terms import Terms

MOST_UNITS = 2.0**57

Domain = Literal["BINARY", "SPIN", "CUT"]


def largest_error(mass: float, loss: float) -> float:
    """Returns the most that rounding moves a 0-1 coefficient, where their sizes add up to mass."""
    if not 0 < mass < math.inf:
        return 0
    unit = 10.0 ** math.ceil(math.log10(mass) - math.log10(MOST_UNITS))
    return min(unit / 2, loss)  # the program rounds afresh, and more finely, once huge terms are gone


def restore_digits(reduced: "Terms", original: "Terms", kept: Sequence[int], domain: Domain, loss: float) -> None:
    """Changes the floats of the reduced terms in place. Its variable k is kept[k] of the original."""
    size, places = len(original.linear), np.array(kept, dtype=np.int64)
    pairs, repeats = np.unique(_pair_keys(original.heads, original.tails, size), return_inverse=True)
    products = np.bincount(repeats, original.products, len(pairs))
    ends = np.concatenate(np.divmod(pairs, size))
    sums = np.bincount(ends, np.tile(products, 2), size)
    linear, factor = {
        "BINARY": (original.linear, 1),
        "SPIN": (2 * (original.linear - sums), 4),
        "CUT": (sums, 2),
    }[domain]
    error = largest_error(np.abs(linear).sum() + factor * np.abs(products).sum(), loss)

    # Outside the 0-1 form, a linear term takes a share of the error of each product.
    shares = 0 if domain == "BINARY" else np.bincount(ends, minlength=size)[places] / factor
    _snap(reduced.linear, original.linear[places], error * (1 + shares))
    if len(pairs):
        wanted = _pair_keys(places[reduced.heads], places[reduced.tails], size)
        found = np.searchsorted(pairs, wanted).clip(max=len(pairs) - 1)
        _snap(reduced.products, np.where(pairs[found] == wanted, products[found], np.nan), error / factor)


def _pair_keys(heads: NDArray[Any], tails: NDArray[Any], size: int) -> NDArray[np.int64]:
    keys: NDArray[np.int64] = np.minimum(heads, tails).astype(np.int64) * size + np.maximum(heads, tails)
    return keys


def _snap(values: NDArray[Any], originals: NDArray[Any], tolerance: Any) -> None:
    close = np.abs(values - originals) <= tolerance + np.spacing(np.abs(values))
    values[close] = originals[close]

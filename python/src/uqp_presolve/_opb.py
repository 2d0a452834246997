"""The objective of an OPB file that the program wrote, in exact numbers."""

import itertools
import re
from collections import defaultdict
from decimal import Decimal, localcontext

from ._numbers import EXACT

Sums = dict[tuple[int, ...], Decimal]  # by the variables of a product, counted from 0 and in rising order

TERM = re.compile(r"([+-]\d+)((?: x\d+)+)")


def read_opb(content: bytes, factor: Decimal | int, offset: Decimal | int) -> Sums:
    """Returns offset + factor times the objective."""
    sums: Sums = {(): Decimal(offset)}
    for coefficient, names in TERM.findall(content.decode().partition("\nmin:")[2].partition(";")[0]):
        key = tuple(sorted(int(name[1:]) - 1 for name in names.split()))
        sums[key] = EXACT.multiply(Decimal(coefficient), factor)
    return sums


def in_spins(bits: Sums) -> Sums:
    """Puts (s + 1) / 2 in the place of each bit."""
    spins: Sums = defaultdict(Decimal)
    with localcontext(EXACT):
        for key, value in bits.items():
            share = value / 2 ** len(key)
            for size in range(len(key) + 1):
                for subset in itertools.combinations(key, size):
                    spins[subset] += share
    return spins

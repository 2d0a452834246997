"""A map file, which docs/reference/map.md describes. The program alone applies its records."""

import hashlib
import json
from collections.abc import Mapping
from decimal import Decimal
from typing import Any

import numpy as np

from . import _program
from ._samples import Bits, Columns, as_lines, from_lines

RECORDS_KEY = b',"undo":'  # the last key of "reduction", and most of a large map


class Map:
    def __init__(self, content: bytes) -> None:
        self.content = content
        head = json.loads(content[: content.index(RECORDS_KEY)] + b"}}", parse_float=Decimal)
        self.written: dict[str, Any] = head["written"]
        self.is_mixed = "carried" in self.written
        self.kept: list[int] = head["reduction"]["kept"]
        self._variables: int = head["reduction"]["variables"]

    def under_names_of(self, log_header: Mapping[str, Any]) -> bytes:
        """Returns this map, which was made for numbered variables, for the same model as a log names it."""
        names = [log_header["variables"][k] for k in self.kept]
        renamed = json.loads(self.content)
        renamed.pop("checksum", None)
        renamed.update(fingerprint=log_header["fingerprint"], reading=log_header["reading"], written={"names": names})
        covered = json.dumps(renamed, separators=(",", ":")).encode().removesuffix(b"}")
        return covered + b',"checksum":"%s"}' % hashlib.sha256(covered).hexdigest().encode()

    def written_columns(self) -> Columns:
        """Returns the variables under their names in the file that the program wrote."""
        has_reference = self.written.get("reference", False)
        names = self.written["names"] + (self.written["helpers"] if has_reference else [])
        return Columns(names, np.full(len(names), self.written.get("spin", False)), has_reference)

    @property
    def carried_names(self) -> list[str]:
        """The written file's name for each column that is not binary."""
        names = self.written["names"] + self.written.get("helpers", [])
        return [names[k] for k in self.written.get("carried", [])]

    def expand(self, bits: Bits) -> Bits:
        """Turns rows over the kept variables into rows over all."""
        outcome = _program.run(["expand", "map", "points"], {"map": self.content, "points": as_lines(bits)})
        return from_lines(outcome.stdout, self._variables)

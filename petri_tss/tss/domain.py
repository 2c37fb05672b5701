"""The sets of numbers in which a system can be solved, and their names."""

import re
from dataclasses import dataclass
from typing import Literal

from petri_tss.errors import InputError

Kind = Literal["N", "01", "Z", "Q", "R", "C", "GF", "Z/m"]

FRACTIONAL = ("Q", "R", "C")
"""The domains whose numbers need not be integers."""

_PLAIN: dict[str, Kind] = {"N": "N", "01": "01", "{0,1}": "01", "Z": "Z", "Q": "Q", "R": "R", "C": "C"}
_FIELD = re.compile(r"GF(?:\((\d{1,1000})\)|(\d{1,1000}))", re.ASCII)
_RING = re.compile(r"Z[/_](\d{1,4000})Z?", re.ASCII)
_FIELD_BASES = ("division-free", "fundamental")
_BASES = {
    "N": ("support", "hilbert"),
    "01": ("hilbert",),
    "Z": ("lattice", "prebasis"),
    "Z/m": ("generators",),
}


@dataclass(frozen=True)
class Domain:
    """Where the unknowns take their values. `modulus` is 0 except for GF(p) and Z/m.

    >>> str(Domain.parse("gf(7)")), Domain.parse("Z/6").modulus
    ('GF(7)', 6)
    """

    kind: Kind
    modulus: int = 0

    @classmethod
    def parse(cls, text: str) -> "Domain":
        name = "".join(str(text).split()).upper()
        if name in _PLAIN:
            return cls(_PLAIN[name])
        if field := _FIELD.fullmatch(name):
            return cls("GF", _prime(int(field[1] or field[2])))
        if ring := _RING.fullmatch(name):
            if int(ring[1]) < 2:
                raise InputError(f"the modulus of Z/m must be 2 or more, not {ring[1]}")
            return cls("Z/m", int(ring[1]))
        raise InputError(
            f"{text!r} is not a domain; choose N, 01, Z, Q, R, C, GF(p) with a prime such as GF(7), "
            "or Z/m with a number such as Z/6"
        )

    def __str__(self) -> str:
        return {"GF": f"GF({self.modulus})", "Z/m": f"Z/{self.modulus}"}.get(self.kind, self.kind)

    @property
    def is_natural(self) -> bool:
        return self.kind in ("N", "01")

    @property
    def has_fractions(self) -> bool:
        return self.kind in FRACTIONAL

    def basis(self, asked: str | None) -> str:
        """The kind of generating set asked for, if this domain has it; by default its usual one."""
        offered = _BASES.get(self.kind, _FIELD_BASES)
        if asked is not None and asked not in offered:
            raise InputError(f"over {self} the basis is {' or '.join(offered)}, not {asked!r}")
        return asked or offered[0]


def _prime(number: int) -> int:
    from flint import fmpz

    # No composite is known to pass this test, and none below 2^64 does; a proof could take minutes.
    if not fmpz(number).is_probable_prime():
        advice = f"; for arithmetic modulo {number} use Z/{number}" if number > 1 else ""
        raise InputError(f"GF(p) needs a prime, and {number} is not one{advice}")
    return number

"""Chooses the combination rule for a ring or a field."""

from math import gcd

from petri_tss.tss.domain import Domain
from petri_tss.tss.field import FieldTableau
from petri_tss.tss.gaussian import gaussian_gcd
from petri_tss.tss.lattice import LatticeTableau
from petri_tss.tss.residue import ResidueTableau
from petri_tss.tss.tableau import Tableau


def new_tableau(width: int, domain: Domain, basis: str) -> Tableau:
    if basis == "lattice":
        return LatticeTableau(width)
    if domain.kind == "Z/m":
        return ResidueTableau(width, domain.modulus)
    divisor = gaussian_gcd if domain.kind == "C" else gcd
    return FieldTableau(width, domain.modulus, leftmost=basis == "fundamental", divisor=divisor)

"""`from_cobra`."""

from typing import Any

from petri_tss.errors import InputError, UnsupportedError
from petri_tss.net.model import Net
from petri_tss.net.reactions import direction
from petri_tss.net.stoichiometry import Reaction, Species, reaction_net
from petri_tss.tss.numerals import as_exact, as_number
from petri_tss.tss.system import located


def from_cobra(model: Any) -> Net:
    """The network of a cobrapy `Model` as it is now, so a reaction that was knocked out is blocked.

    Ids are cobrapy's, which lack the M_ and R_ of an SBML file. The signs of a reaction's bounds give its
    direction; their sizes, the objective and further constraints play no part. A coefficient is the decimal
    that it prints as.
    """
    if not (hasattr(model, "metabolites") and hasattr(model, "reactions")):
        raise InputError(f"from_cobra takes a cobra Model, not a {type(model).__name__}")
    if not model.reactions:
        raise UnsupportedError("the model has no reactions, so there is no network to analyse")
    index = {metabolite.id: place for place, metabolite in enumerate(model.metabolites)}
    reactions = []
    for reaction in model.reactions:
        with located(f"the reaction {reaction.id!r}"):
            change: dict[int, Any] = {
                index[metabolite.id]: as_exact(as_number(coefficient))
                for metabolite, coefficient in reaction.metabolites.items()
            }
        way = direction(forward=reaction.upper_bound > 0, backward=reaction.lower_bound < 0)
        reactions.append(Reaction(reaction.id, reaction.name, way, {}, change))
    species = [Species(metabolite.id, metabolite.name) for metabolite in model.metabolites]
    return reaction_net(model.name or model.id or "model", species, reactions)

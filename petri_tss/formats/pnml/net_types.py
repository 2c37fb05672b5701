"""The values of a net's `type` attribute that we know."""

import re

PLAIN = frozenset(
    {
        *("", "pt", "ptnet", "ptnetb", "placetransitionnet", "petrinet", "pnml", "basicpnml", "empty"),
        *("pnmlcoremodel", "inhibitorptnet", "resetptnet", "resetinhibitorptnet", "tpn", "epnml11"),
        "epnml20",
    }
)
HIGH_LEVEL = frozenset({"symmetricnet", "highlevelnet", "pthlpng", "hlpn", "hlpng", "snnet", "cpnet"})
RENEW = "refnet"
CPN_TOOLS = "http://www.daimi.au.dk/CPnets/pnml/hlpn"


def short_type(address: str) -> str:
    """A type without its host, version folder and punctuation, which editors vary.

    >>> short_type("http://www.pnml.org/version-2009/grammar/ptnet.pntd"), short_type("P/T net")
    ('ptnet', 'ptnet')
    """
    name = address.strip().lower().rstrip("/")
    if "://" in name:
        name = name.rpartition("/")[2]
    name = name.removesuffix(".pntd").removesuffix(".rng")
    return name if name.isalnum() else re.sub(r"[\s/_.-]", "", name)

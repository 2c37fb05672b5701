"""What a file holds beside the net itself: decoration, features that are left out, and the unknown."""

import re
from collections.abc import Callable
from xml.etree.ElementTree import Element

from petri_tss.errors import UnsupportedError
from petri_tss.formats.pnml.labels import Dialect, described, name_of
from petri_tss.formats.safe_xml import KEY, check_nesting

_DECORATION = frozenset(
    {
        *("id", "name", "label", "labels", "description", "comment", "annotation", "note", "invisible"),
        *("graphics", "position", "dimension", "x", "y", "orientation", "angle", "arcpath", "tagged"),
        *("infiniteserver", "rate", "probability", "readvariable", "writevariable"),
    }
)
_NET_DECORATION = frozenset(
    {"token", "tokenclass", "definition", "stategroup", "variables", "query", "k-bound", "feature"}
)
_CONTAINERS = ("pnml", "module", "net", "page")
_DIALECT_OF = {
    **dict.fromkeys(("hlinitialmarking", "hlinscription", "declaration"), "high_level"),
    **dict.fromkeys(("shared-place", "shared-transition", "constant", "invariant", "urgent"), "tapaal"),
    **dict.fromkeys(("inputarc", "outputarc", "inhibitorarc", "transportarc"), "tapaal"),
    **dict.fromkeys(("declare", "global", "snakes"), "snakes"),
    "net": "woped",
}
_FEATURE_OF = {
    **dict.fromkeys(("delay", "time", "interval", "processingtime", "duration", "distribution"), "time"),
    **dict.fromkeys(("guard", "condition", "expression", "action"), "guards"),
    **dict.fromkeys(("uplink", "downlink", "create"), "channels"),
    "tokencasesensitive": "case identities",
    "role": "roles",
}
_ABSENT = {"time": r"[0.\s]*(?:infty|immediate)?", "guards": "|true", "case identities": "|false"}
_STRUCTURE = frozenset({"place", "transition", "arc", "page", "object", "module", "instance"})
_CHANGES_THE_NET = re.compile("inhib|reset|read|test|weight|multipl|inscr|marking|token|capacit|type|kind")
_WOPED_TIME_TRIGGER = "202"


class Extras:
    """Sorts whatever the reader has no use for. `omit` hears of all that could bear on behaviour."""

    def __init__(self, omit: Callable[[str], None]) -> None:
        self._omit = omit
        self._priorities: set[str] = set()
        self._ranked = 0
        self._timings: set[bool] = set()

    def element(self, part: Element, owner: Element) -> None:
        key = KEY[part.tag]
        if key == "toolspecific":
            self._tool_data(part, owner)
        elif key in _DIALECT_OF:
            raise Dialect(_DIALECT_OF[key], part)
        elif key == "guard" and any(KEY[inner.tag] == "expression" for inner in part):
            raise Dialect("snakes", part)
        elif key == "condition" and any(KEY[inner.tag] == "structure" for inner in part):
            raise Dialect("high_level", part)
        elif key in ("priority", "timed"):
            self._setting(key, name_of(part))
        elif key in _FEATURE_OF:
            self._feature(key, _content(part))
        elif key not in _DECORATION and not (key in _NET_DECORATION and KEY[owner.tag] in _CONTAINERS):
            if "source" in part.attrib or any(KEY[inner.tag] in _STRUCTURE for inner in part.iter()):
                raise UnsupportedError(f"<{key}> in {described(owner)} is not understood")
            self._unknown(key, f"<{key}>", owner)
        check_nesting(part, 4)

    def attribute(self, name: str, value: str, owner: Element) -> None:
        key = name.lower()
        if name in ("initialMarking", "inscription", "invariant", "urgent"):
            raise Dialect("tapaal", owner)
        if key in ("priority", "timed"):
            self._setting(key, value.strip())
        elif key in _FEATURE_OF:
            self._feature(key, value)
        elif key not in _DECORATION and not key.startswith("{"):
            self._unknown(key, f"attribute {name!r}", owner)

    def finish(self, transitions: int) -> None:
        """Priorities count only where they differ among the net's `transitions`."""
        if True in self._timings:
            self._omit("time")
        partly_ranked = self._ranked < transitions and self._priorities - {"0"}
        if len(self._priorities) > 1 or len(self._timings) > 1 or partly_ranked:
            self._omit("priorities")  # an immediate transition goes before a timed one

    def _setting(self, key: str, value: str) -> None:
        if key == "timed":
            self._timings.add(value.lower() not in ("", "false", "0"))
        else:
            self._priorities.add(value)
            self._ranked += 1

    def _feature(self, key: str, content: str) -> None:
        feature = _FEATURE_OF[key]
        if not re.fullmatch(_ABSENT.get(feature, ""), content.strip(), re.IGNORECASE):
            self._omit(feature)

    def _unknown(self, key: str, shown: str, owner: Element) -> None:
        if KEY[owner.tag] != "transition" and _CHANGES_THE_NET.search(key):
            raise UnsupportedError(f"the {shown} of {described(owner)} is not understood")
        self._omit(f"unknown {shown}")

    def _tool_data(self, data: Element, owner: Element) -> None:
        if KEY[owner.tag] in _CONTAINERS:
            return
        for part in data.iter():
            key = KEY[part.tag]
            if key == "property":  # stochastic nets from ProM and pm4py
                key = part.get("key", "").lower().removesuffix("type")
            if key == "priority":
                self._setting(key, name_of(part))
            elif key in _FEATURE_OF:
                self._feature(key, _content(part))
            elif key == "trigger" and part.get("type") == _WOPED_TIME_TRIGGER:
                self._omit("time")


def _content(label: Element) -> str:
    if len(label.findall(".//{*}cn")) > 1:
        return "a bounded interval"  # Tina's [0,0] is a constraint, though it reads as zeros
    values = [value for name, value in label.attrib.items() if name != "key"]
    return " ".join([*label.itertext(), *values])

"""GreatSPN's .net. The .def beside it holds only rates and colours, and is never opened."""

from petri_tss.errors import InputError, UnsupportedError
from petri_tss.formats.editors.cursors import Lines
from petri_tss.formats.editors.drawing import draw_arc, point
from petri_tss.formats.limits import excerpt, natural
from petri_tss.formats.source import Source
from petri_tss.net.builder import NetBuilder
from petri_tss.net.model import ArcKind, Net

_PIXELS = 120  # to an inch
_TEMPLATE = "-7134"  # stands for a parameter with no value
_FIRST_PARAMETER = 20_000  # as a weight
_TIMED = (0, 127)  # the groups of exponential and of deterministic transitions


def read(text: str, source: Source) -> Net:
    lines = Lines(text, source)
    reader = _Reader(lines, NetBuilder(source.stem))
    with lines.reading():
        reader.net()
    return reader.builder.build(budget=source.budget)


class _Reader:
    def __init__(self, lines: Lines, builder: NetBuilder) -> None:
        self.builder = builder
        self._lines = lines
        self._parameters: list[list[str]] = []

    def net(self) -> None:
        self._lines.take("'|0|'")
        while not self._lines.take("the '|' that ends the comment").startswith("|"):
            pass
        header = self._fields("the line of counts", 6)
        parameters, places, rates, transitions, groups = (natural(n, "a count") for n in header[1:6])
        self._parameters = [self._fields("a marking parameter", 2) for _ in range(parameters)]
        for _ in range(places):
            self._place()
        for _ in range(rates):
            self._fields("a rate parameter", 2)
        priorities = [self._fields("a priority group", 4)[3] for _ in range(groups)]
        used = {self._transition() for _ in range(transitions)}
        levels = {"0" if group in _TIMED or group > groups else priorities[group - 1] for group in used}
        if used.intersection(_TIMED):
            self.builder.omit("time")
        if len(levels) > 1:
            self.builder.omit("priorities")
        for line in self._lines:
            if len(line.split()) >= 12:  # shorter lines name the drawing's layers
                raise InputError(f"there are more transitions than the {transitions} that the file announces")

    def _place(self) -> None:
        name, marking, x, y, *rest = self._fields("a place", 6)
        name = _without_tags(name)
        if _after_layers(rest[2:]):
            raise UnsupportedError(
                f"this is a coloured net: place {excerpt(name)} has a colour domain, which is defined in "
                "the .def file; open it in GreatSPN and save it as a project (.PNPRO)"
            )
        tokens = natural(marking.removeprefix("-"), f"the marking of place {excerpt(name)}")
        if marking.startswith("-") and tokens:
            tokens = self._parameter(tokens - 1)
        self.builder.place(name, tokens, position=point(x, y, _PIXELS))

    def _transition(self) -> int:
        """Reads a transition with its arcs, and returns its group."""
        name, rate, servers, group, inputs, _, x, y, *rest = self._fields("a transition", 12)
        name = _without_tags(name)
        transition = self.builder.transition(name, position=point(x, y, _PIXELS))
        if servers.startswith("-"):
            raise UnsupportedError(f"transition {excerpt(name)} is load-dependent, which is not supported")
        if _after_layers(rest[4:]):
            self.builder.omit("guards")
        if rate == "*":
            self._lines.take("a distribution")
        self._arcs("input", transition, inputs)
        for kind in ("output", "inhibitor"):
            self._arcs(kind, transition, self._lines.take(f"the number of {kind} arcs"))
        return natural(group, "a priority group")

    def _arcs(self, kind: ArcKind, transition: int, count: str) -> None:
        for _ in range(natural(count, f"the number of {kind} arcs")):
            multiplicity, number, bends, *rest = self._fields(f"an {kind} arc", 3)
            if expression := _after_layers(rest)[2:]:
                raise UnsupportedError(
                    f"the weight {excerpt(' '.join(expression))} depends on the marking or on colours"
                )
            weight = natural(multiplicity.removeprefix("-"), "a weight")  # a sign only hides the line
            if 0 <= weight - _FIRST_PARAMETER < len(self._parameters):
                weight = self._parameter(weight - _FIRST_PARAMETER)
            elif not weight:
                raise UnsupportedError("an arc has no constant weight")
            place = natural(number, "the number of a place") - 1
            if not 0 <= place < len(self.builder.place_index):
                raise InputError(f"there is no place number {excerpt(number)}")
            fields = (self._fields("a bend", 2) for _ in range(natural(bends, "the number of bends")))
            route = [point(bend[0], bend[1], _PIXELS) for bend in fields]  # from the transition
            draw_arc(
                self.builder, (kind, place, transition), weight, route if kind == "output" else route[::-1]
            )

    def _parameter(self, index: int) -> int:
        if index >= len(self._parameters):
            raise InputError("this marking parameter is not in the file")
        name, value = self._parameters[index][:2]
        if value == _TEMPLATE:
            raise InputError(f"the template {excerpt(name)} has no value; give it one in the editor")
        return natural(value, f"the parameter {excerpt(name)}")

    def _fields(self, what: str, least: int) -> list[str]:
        line = self._lines.take(what)
        if len(fields := line.split()) < least:
            raise InputError(f"expected {what}, but found {excerpt(line)}")
        return fields


def _without_tags(name: str) -> str:
    """Tags, after a bar, only say how nets are composed."""
    return name.partition("|")[0]


def _after_layers(fields: list[str]) -> list[str]:
    """What follows a list of layers, which ends in 0. Early versions have no list."""
    return fields[fields.index("0") + 1 :] if "0" in fields else fields

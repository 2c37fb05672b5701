"""A PNML document: its nets and pages, read as the file streams past."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from importlib import import_module
from xml.etree.ElementTree import Element

from petri_tss.errors import InputError, UnsupportedError
from petri_tss.formats import limits
from petri_tss.formats.choice import chosen_index
from petri_tss.formats.detection import unsupported_xml
from petri_tss.formats.pnml import net_types
from petri_tss.formats.pnml.labels import Dialect, children, name_of
from petri_tss.formats.pnml.nodes import NodeReader
from petri_tss.formats.safe_xml import KEY, growing_tree, lines_of, whole_tree
from petri_tss.formats.source import Source
from petri_tss.net.model import Net
from petri_tss.wording import listed


@dataclass
class Rewritten:
    """A net that a dialect's module has turned, in place, into the PNML that `NodeReader` takes.

    If it has a `colouring`, it is only the drawing of a coloured net, and that unfolds it.
    """

    net: Element
    omitted: set[str] = field(default_factory=set)
    unfolded: bool = False
    colouring: Callable[[Net, NodeReader], Net] | None = None


def read(source: Source, choice: str | None) -> Net:
    """The net called `choice`, or the first."""
    index = 0
    if choice is not None:
        survey = _Walk(source, None)
        survey.run(growing_tree(source))
        index = chosen_index(choice, survey.nets)
    walk = _Walk(source, index)
    try:
        walk.run(growing_tree(source))
        net, nets = walk.finish(), walk.nets
    except Dialect as dialect:
        root = whole_tree(source)
        elements = [root] if KEY[root.tag] == "net" else _nets_in(root)
        has_components = any("active" in net.attrib for net in elements)
        if has_components and choice is None:
            return _read_dialect("tapaal", root, elements, source)
        is_tapaal = has_components or (dialect.name == "high_level" and any(map(_is_tapaal_s, root.iter())))
        name = "tapaal" if is_tapaal else dialect.name
        nets = [(net.get("id", ""), "".join(map(name_of, children(net, "name")))) for net in elements]
        net = _read_dialect(name, root, elements[index : index + 1], source)
    if len(nets) > 1 and choice is None:
        names = [limits.excerpt(id or name or str(number)) for number, (id, name) in enumerate(nets, 1)]
        source.warn(
            f"took the first of {len(nets)} nets, {names[0]}; --net chooses among {listed(names, 10)}"
        )
    return net


def _is_tapaal_s(element: Element) -> bool:
    return element.tag in ("inputArc", "outputArc") or "initialMarking" in element.attrib


def _nets_in(container: Element) -> list[Element]:
    """The nets, each given the final markings that stand beside it."""
    nets: list[Element] = []
    for part in container:
        key = KEY[part.tag]
        nets += [part] if key == "net" else _nets_in(part) if key == "module" else []
        if key == "finalmarkings" and nets:
            nets[-1].append(part)
    return nets


def _read_dialect(name: str, root: Element, nets: list[Element], source: Source) -> Net:
    if not nets:
        raise InputError("there is no <net> in the file")
    module = import_module(f"petri_tss.formats.pnml.dialects.{name}")
    try:
        result: Net | Rewritten = module.convert(root, nets, source)
        if isinstance(result, Net):
            return result
        walk = _Walk(source, 0, keep_arcs=result.colouring is not None)
        walk.run([(result.net, True)])
    except Dialect as other:
        raise UnsupportedError(f"<{KEY[other.sign.tag]}> is not understood in this kind of file") from None
    for feature in result.omitted:
        walk.reader.builder.omit(feature)
    net = walk.finish(result.unfolded)
    if result.colouring is None:
        return net
    net = result.colouring(net, walk.reader)
    return replace(net, unfolded=result.unfolded or net.folding is not None)


class _Walk:
    """Hands the finished elements of the net at `wanted` to a reader, and lists every net's id and name."""

    def __init__(self, source: Source, wanted: int | None, *, keep_arcs: bool = False) -> None:
        self.nets: list[tuple[str, str]] = []
        self.reader = reader = NodeReader(source.budget, keep_arcs=keep_arcs)
        self._source = source
        self._wanted = wanted
        self._open_net: Element | None = None
        self._pages_with_nodes: set[Element] = set()
        self._handlers = {
            "arc": reader.arc,
            "place": reader.place,
            "transition": reader.transition,
            "referenceplace": reader.reference,
            "referencetransition": reader.reference,
            "finalmarkings": reader.final_markings,
        }

    def run(self, stages: Iterable[tuple[Element, bool]]) -> None:
        for root, complete in stages:
            try:
                if KEY[root.tag] == "net":
                    self._net(root, complete)
                elif KEY[root.tag] == "pnml":
                    self._root(root, complete)
                else:
                    raise unsupported_xml(root.tag.rpartition("}")[2])
            except InputError as error:
                raise self._located(error) from None
        if not self.nets:
            raise InputError("there is no <net> in the file")

    def finish(self, unfolded: bool = False) -> Net:
        id, name = self.nets[self._wanted or 0]
        self.reader.builder.name = name or id or self._source.stem
        try:
            net = self.reader.finish(unfolded=unfolded, one_page=len(self._pages_with_nodes) <= 1)
        except InputError as error:
            raise self._located(error) from None
        for remark in dict.fromkeys(self.reader.remarks):
            self._source.warn(remark)
        return net

    def _root(self, root: Element, complete: bool) -> None:
        for child in root:
            finished = complete or child is not root[-1]
            key = KEY[child.tag]
            if key == "net":
                self._net(child, finished)
            elif key == "module" and KEY[root.tag] == "pnml":
                self._root(child, finished)
            elif finished and self._wanted is not None:
                self.reader.current = child
                if key != "finalmarkings":
                    self.reader.extras.element(child, root)
                elif max(0, len(self.nets) - 1) == self._wanted:
                    self.reader.final_markings(child)
        del root[:-1]

    def _net(self, net: Element, complete: bool) -> None:
        if net is not self._open_net:
            self._open_net = self.reader.current = net
            self.nets.append((net.get("id", ""), net.get("name", "")))
            if len(self.nets) - 1 == self._wanted:
                check_type(net)
        self._contents(net, complete, 2)

    def _contents(self, page: Element, complete: bool, depth: int) -> None:
        if depth > limits.MAX_DEPTH:
            raise limits.too_deep()
        reader, wanted = self.reader, len(self.nets) - 1 == self._wanted
        handlers = self._handlers if wanted else {}
        finished = page[:] if complete else page[:-1]
        del page[: len(finished)]
        for count, child in enumerate(finished, 1):
            key = KEY[child.tag]
            reader.current = child
            if handler := handlers.get(key):
                handler(child)
                if key == "place" or key == "transition":
                    self._pages_with_nodes.add(page)
            elif key == "page":
                self._contents(child, True, depth + 1)
            elif key == "name" and page is self._open_net:
                self.nets[-1] = (self.nets[-1][0], name_of(child))
            elif wanted:
                reader.extras.element(child, page)
            if not count % 4096:
                self._source.budget.check()
        if len(page) and KEY[page[0].tag] == "page":
            self._contents(page[0], False, depth + 1)

    def _located(self, error: InputError) -> InputError:
        element = self.reader.current
        lines = [] if element is None or error.line else lines_of(self._source, element)
        if len(lines) == 1:
            return type(error)(error.cause, None, lines[0])
        if 1 < len(lines) < 5:
            return type(error)(f"{error.cause} (see lines {listed(list(map(str, lines)))})")
        return error


def check_type(net: Element) -> None:
    """Returns only for a place/transition net."""
    kind = net_types.short_type(net.get("type", ""))
    if "active" in net.attrib:
        raise Dialect("tapaal", net)
    if net.get("type") == net_types.CPN_TOOLS:
        raise Dialect("cpn_tools", net)
    if kind in net_types.HIGH_LEVEL:
        raise Dialect("high_level", net)
    if kind == net_types.RENEW:
        raise Dialect("renew", net)
    if kind not in net_types.PLAIN:
        raise UnsupportedError(
            f"the net type {net.get('type', '')[:200]!r} is not understood; "
            "a place/transition net has the type http://www.pnml.org/version-2009/grammar/ptnet"
        )

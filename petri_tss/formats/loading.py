"""From a file to a net."""

from petri_tss.budget import Budget
from petri_tss.formats.safe_xml import whole_tree
from petri_tss.formats.source import Path, Source
from petri_tss.net.builder import NetBuilder
from petri_tss.net.model import Net


def load(source: Path, *, net: str | None = None, budget: Budget | None = None) -> Net:
    """Reads a net file."""
    return _read(Source(source, budget))


def loads(content: str | bytes, *, net: str | None = None, budget: Budget | None = None) -> Net:
    """Reads a net from text."""
    return _read(Source("text", budget, content))


def is_net_file(path: Path) -> bool:
    return str(path).removesuffix(".gz").endswith(".pnml")


def _read(source: Source) -> Net:
    with source.reading():
        root = whole_tree(source)[0]
        builder = NetBuilder(root.findtext("name/text") or root.get("id") or source.stem)
        for node in root.iter():
            if node.tag in ("place", "transition"):
                at = node.find("graphics/position")
                position = None if at is None else (float(at.attrib["x"]), float(at.attrib["y"]))
                label = node.findtext("name/text")
                if node.tag == "place":
                    tokens = int(node.findtext("initialMarking/text") or 0)
                    builder.place(node.attrib["id"], tokens, label=label, position=position)
                else:
                    builder.transition(node.attrib["id"], label=label, position=position)
        for arc in root.iter("arc"):
            builder.arc(
                arc.attrib["source"], arc.attrib["target"], int(arc.findtext("inscription/text") or 1)
            )
        return builder.build()

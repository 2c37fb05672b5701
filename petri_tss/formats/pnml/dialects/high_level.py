"""High-level and symmetric nets."""

from xml.etree.ElementTree import Element

from petri_tss.formats.pnml.document import Rewritten
from petri_tss.formats.pnml.symmetric.colouring import Colouring
from petri_tss.formats.source import Source


def convert(root: Element, nets: list[Element], source: Source) -> Rewritten:
    net, colouring = nets[0], Colouring(root, nets, source, {})
    colouring.take_labels(net)
    net.attrib.pop("type", None)
    return Rewritten(net, unfolded=True, colouring=colouring)

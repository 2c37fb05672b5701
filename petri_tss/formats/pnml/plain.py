"""The fast path for standard PNML with nothing unusual in it. `document` is its twin, and reads the rest."""

from petri_tss import native
from petri_tss.formats import limits
from petri_tss.formats.pnml import net_types
from petri_tss.formats.pnml.bends import without_end_points
from petri_tss.formats.source import Source
from petri_tss.net.model import Net


def read(source: Source) -> Net | None:
    """The net, or None if the kernel is absent or meets anything but a valid plain net."""
    kernel = native.kernel("pnml")
    if kernel is None:
        return None
    scanner = kernel.Scanner(limits.MAX_DEPTH)
    if not all(map(scanner.feed, source.texts())) or (fields := scanner.finish(source.budget)) is None:
        return None
    if net_types.short_type(fields.pop("type")) not in net_types.PLAIN:
        return None
    return without_end_points(Net(name=fields.pop("name") or source.stem, **fields))

"""Which of a file's nets `--net` names."""

from petri_tss.errors import InputError
from petri_tss.formats.limits import excerpt
from petri_tss.net.model import Net
from petri_tss.wording import listed


def chosen_index(choice: str, nets: list[tuple[str, str]]) -> int:
    """`nets` holds each net's id and name. `choice` is an id, else a name, else a number from 1.

    >>> [chosen_index(choice, [("a", "First"), ("b", "Second")]) for choice in ("b", "First", "2")]
    [1, 0, 1]
    """
    numbers = [str(number) for number in range(1, len(nets) + 1)]
    for names in (*zip(*nets, strict=True), numbers):
        if names.count(choice) > 1:
            raise InputError(f"several nets are called {excerpt(choice)}; give --net a number from 1")
        if choice in names:
            return names.index(choice)
    offered = [excerpt(id or name or number) for (id, name), number in zip(nets, numbers, strict=True)]
    raise InputError(f"there is no net {excerpt(choice)}; the file has {listed(offered)}")


def only_net(net: Net, choice: str | None) -> Net:
    """The net of a file that holds just one, which `choice` must name if it is given."""
    if choice is not None:
        chosen_index(choice, [(net.name, net.name)])
    return net

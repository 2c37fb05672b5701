"""Finding the nets of a folder, and accounting for every other file in it."""

import os
import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from difflib import get_close_matches
from pathlib import Path

from petri_tss.errors import InputError
from petri_tss.formats.loading import is_net_file
from petri_tss.output import identity
from petri_tss.properties.files import properties_beside

_PROPERTY_FILE = re.compile(r"\.props(\.gz|\.txt)?$", re.IGNORECASE)


@dataclass(frozen=True)
class Listing:
    """Paths within the folder. `orphans` are property files that no net takes, each with an explanation."""

    nets: list[str]
    property_files: list[str]
    orphans: dict[str, str]
    passed_over: list[str]


def search(folder: Path, outputs: Collection[Path], common: Collection[str]) -> Listing:
    """Sorts the files within `folder`, at any depth, apart from hidden ones and the batch's own `outputs`.

    `common` are the property files that apply to every net, and so need none beside them.
    """
    if not folder.is_dir():
        raise InputError("this is a file, not a folder" if folder.exists() else "no such folder", str(folder))
    skipped = {path.resolve() for path in outputs}
    names = sorted(path.relative_to(folder).as_posix() for path in _files(folder, skipped))
    nets = [name for name in names if is_net_file(folder / name)]
    if not nets:
        raise InputError("there is no net file in this folder", str(folder))
    # By identity as well as by name, since some file systems ignore case.
    beside = {properties_beside(name) for name in nets}
    paths = [*map(Path, common), *(folder / name for name in beside)]
    used = set(map(identity, paths)) - {None}
    listing = Listing(nets, [], {}, [])
    for name in sorted(set(names).difference(nets)):
        if name in beside or identity(folder / name) in used:
            listing.property_files.append(name)
        elif _PROPERTY_FILE.search(name):
            listing.orphans[name] = _orphan_message(name, nets)
        elif (folder / name).resolve() not in skipped:
            listing.passed_over.append(name)
    return listing


def _orphan_message(name: str, nets: list[str]) -> str:
    by_property_file = {properties_beside(net): net for net in nets}
    (nearest,) = get_close_matches(name, by_property_file, n=1, cutoff=0)
    return (
        f"{name}: no net lies beside this property file, so nothing in it was checked; "
        f"the nearest net is {by_property_file[nearest]}, which takes {nearest}"
    )


def _files(folder: Path, skipped: Collection[Path]) -> Iterator[Path]:
    def refuse(error: OSError) -> None:
        raise InputError(f"cannot read it: {error.strerror}", error.filename)

    def wanted(path: Path) -> bool:
        # A virtual environment would bring in this package's own examples.
        return not (path.name[0] == "." or path.resolve() in skipped or os.path.exists(path / "pyvenv.cfg"))

    for parent, folders, files in os.walk(folder, onerror=refuse):
        folders[:] = [name for name in folders if wanted(Path(parent, name))]
        paths = (Path(parent, name) for name in files if name[0] != ".")
        # A broken link is reported later as a net that cannot be read. A pipe or a device could block.
        yield from (path for path in paths if path.is_file() or not path.exists())

"""What the user may have meant by a file that does not exist."""

import os
from difflib import get_close_matches
from itertools import islice

_MOST_ENTRIES = 2000


def near_match(path: str) -> str:
    """The tail of a "no such file" message, or "" if nothing is near."""
    folder, name = os.path.split(path)
    nearby = [folder, "", "nets", *(entry.path for entry in _entries(folder) if _is_open_folder(entry))]
    files: dict[str, str] = {}
    for place in nearby[:20]:
        for entry in _entries(place):
            if os.path.isfile(entry.path):
                files.setdefault(entry.name.lower(), os.path.normpath(entry.path))
    if match := _nearest(name, sorted(files)):
        return f"; did you mean {files[match]!r}?"
    package = os.path.dirname(os.path.dirname(__file__))
    bundled = [
        entry.name for root in (package, os.path.dirname(package)) for entry in _entries(f"{root}/nets")
    ]
    if match := _nearest(name, sorted(bundled)):
        return f"; 'petri-tss example {os.path.splitext(match)[0]}' writes {match} into this folder"
    return ""


def _nearest(name: str, names: list[str]) -> str | None:
    """Stems are compared, since a shared ending alone would make any two short names alike."""
    name = name.lower()
    if name in names:
        return name
    stem, _, ending = name.partition(".")
    stems = get_close_matches(stem, {other.partition(".")[0] for other in names}, n=1, cutoff=0.7)
    alike = [other for other in names if other.partition(".")[0] in stems]
    return next(iter(get_close_matches(name if ending else f"{stem}.pnml", alike, n=1, cutoff=0)), None)


def _is_open_folder(entry: os.DirEntry[str]) -> bool:
    return not entry.name.startswith(".") and os.path.isdir(entry.path)


def _entries(folder: str) -> list[os.DirEntry[str]]:
    try:
        with os.scandir(folder or ".") as entries:
            return sorted(islice(entries, _MOST_ENTRIES), key=lambda entry: entry.name)
    except OSError:
        return []

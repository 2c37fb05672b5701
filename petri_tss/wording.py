"""Small pieces of phrasing that messages and reports share."""

import re
from collections.abc import Iterable, Sequence
from functools import lru_cache

_SIGNS = frozenset(' +*|()=,"\\')
_UNFOLDED = re.compile(r'[^\W\d][\w.-]*\([^()"\\]+\)')
_CONTROLS = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff]")


def printable(text: str) -> str:
    r"""Spells out control characters, so that a name cannot move the cursor or start a line.

    >>> printable("a\x1b[2Jb")
    'a\\x1b[2Jb'
    """
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


def without_controls(text: str) -> str:
    r"""For a file that may be shown in a terminal: spells out the controls, but keeps tabs and line feeds.

    >>> without_controls("a\x1b[2J\tb")
    'a\\x1b[2J\tb'
    """
    return text if text.isprintable() else _CONTROLS.sub(lambda match: printable(match[0]), text)


def suggestion(word: str, choices: Iterable[str]) -> str:
    """The tail of an error message that offers the nearest choice, or "" if none is near.

    >>> suggestion("lvie", ["live", "safe"])
    "; did you mean 'live'?"
    """
    from difflib import get_close_matches

    by_lower_case = {choice.lower(): choice for choice in choices}
    nearest = get_close_matches(word.lower(), by_lower_case, n=1)
    return f"; did you mean {by_lower_case[nearest[0]]!r}?" if nearest else ""


def counted(number: int, noun: str, plural: str | None = None) -> str:
    """A number with its noun.

    >>> counted(1, "place"), counted(1200, "place")
    ('1 place', '1,200 places')
    """
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def listed(names: Sequence[str], most: int = 20) -> str:
    """The first few names.

    >>> listed(["a", "b", "c"], most=2)
    'a, b and 1 more'
    """
    shown = ", ".join(names[:most])
    return shown if len(names) <= most else f"{shown} and {len(names) - most:,} more"


@lru_cache(1 << 16)  # a long list of invariants names the same nodes again and again
def term_name(name: str) -> str:
    """A name as it stands in a formula: in quotes if it could be read as a number or as several terms.

    >>> print(term_name("fork_1"), term_name("take(x=2)"), term_name("a + b"), term_name("2"))
    fork_1 take(x=2) "a + b" "2"
    """
    if _UNFOLDED.fullmatch(name) and name.isprintable():
        return name
    plain = name.isidentifier() or (
        name.isprintable() and name[:1] not in "-." and not name.isdecimal() and _SIGNS.isdisjoint(name)
    )
    return name if plain else '"' + printable(name.replace("\\", "\\\\").replace('"', '\\"')) + '"'


def weighted_sum(terms: Iterable[tuple[str, int]]) -> str:
    """(name, weight) pairs as a formula.

    >>> weighted_sum([("a", -1), ("b", 2), ("c", -3)])
    '-a + 2*b - 3*c'
    """
    text = "".join([(" + " if weight == 1 else _factor(weight)) + term_name(name) for name, weight in terms])
    return ("-" if text.startswith(" -") else "") + text[3:] if text else "0"


def _factor(weight: int) -> str:
    return f" {'-' if weight < 0 else '+'} {'' if abs(weight) == 1 else f'{abs(weight)}*'}"

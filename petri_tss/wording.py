"""Small pieces of phrasing that messages and reports share."""

from collections.abc import Iterable, Sequence


def printable(text: str) -> str:
    r"""Spells out control characters, so that a name cannot move the cursor or start a line.

    >>> printable("a\x1b[2Jb")
    'a\\x1b[2Jb'
    """
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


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
    """>>> counted(1, "place"), counted(1200, "place")
    ('1 place', '1,200 places')
    """
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def listed(names: Sequence[str], most: int = 20) -> str:
    """>>> listed(["a", "b", "c"], most=2)
    'a, b and 1 more'
    """
    shown = ", ".join(names[:most])
    return shown if len(names) <= most else f"{shown} and {len(names) - most:,} more"

"""How much input we accept, and the one parser of the numbers in a net file."""

from petri_tss.errors import InputError, UnsupportedError

MAX_BYTES = 2 << 30
"""Of a streamed (XML) file, after decompression."""
MAX_TEXT_BYTES = 512 << 20
"""Of a file that is held whole, after decompression."""
MAX_RUN = 16 << 20
"""Characters of one XML tag, comment or stretch of text."""
MAX_PROLOG = 1 << 20
"""Characters before the root element."""
MAX_DEPTH = 200
MAX_DIGITS = 4000
MAX_UNFOLDING = 100_000
"""Places, and transitions, of an unfolded net."""


def excerpt(text: str) -> str:
    """A piece of input, quoted and short enough for a message."""
    return repr(text if len(text) <= 60 else text[:57] + "...")


def natural(text: str, what: str) -> int:
    """The whole number of 0 or more that `text` spells; `what` names it in an error.

    >>> natural(" 12 ", "the weight"), natural("+3.0", "the weight")
    (12, 3)
    """
    digits = text.strip().removeprefix("+")
    if digits.endswith((".0", ".00")):  # "1.000" could be a thousand
        digits = digits.rpartition(".")[0]
    if not (digits.isascii() and digits.isdecimal()):
        raise InputError(f"{what} must be a whole number of 0 or more, not {excerpt(text.strip())}")
    if len(digits) > MAX_DIGITS:
        raise too_long(what)
    return int(digits)


def too_long(what: str) -> UnsupportedError:
    return UnsupportedError(f"{what} is longer than the limit of {MAX_DIGITS:,} digits")


def too_deep() -> UnsupportedError:
    return UnsupportedError(f"the nesting is deeper than the limit of {MAX_DEPTH} levels")


def too_many(what: str) -> UnsupportedError:
    return UnsupportedError(f"there are more {what} than the limit of {MAX_UNFOLDING:,}")

"""The scanner that the text formats share."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

from petri_tss.budget import Budget
from petri_tss.errors import InputError
from petri_tss.formats.limits import excerpt, natural

C_COMMENTS = r"//.*|/\*(?s:.*?)\*/"


class Tokens:
    """A cursor over the tokens of `text`. `next` is the token ahead, and "" at the end.

    The patterns are tried in this order: `comment`; `other`, a token of several characters that is no name;
    `opener`, the start of a comment or quotation that was never closed; `name`; any one character.
    """

    def __init__(
        self, text: str, budget: Budget, *, comment: str, other: str, opener: str, name: str
    ) -> None:
        kinds = rf"(?P<other>{other})|(?P<open>{opener})|(?P<name>{name})|(?P<sign>\S|\Z)"
        pattern = rf"\s*(?:(?P<comment>{comment})|{kinds})"
        self._text = text
        self._matches = re.finditer(pattern, text)
        self._budget = budget
        self._count = 0
        self._start = self._last_start = 0
        self.next = ""
        self.at_name = False

    def take(self) -> str:
        token, self._last_start = self.next, self._start
        for match in self._matches:
            self._count += 1
            if not self._count % 4096:
                self._budget.check()
            kind = match.lastgroup or "sign"
            if kind != "comment":
                self.next, self._start, self.at_name = match[kind], match.start(kind), kind == "name"
                if kind == "open":
                    raise self.error(f"{self.next!r} is never closed")
                break
        return token

    def accept(self, token: str) -> bool:
        found = self.next == token
        if found:
            self.take()
        return found

    def expect(self, *tokens: str) -> str:
        if self.next not in tokens:
            raise self.unexpected(" or ".join(map(repr, tokens)))
        return self.take()

    def name(self, what: str) -> str:
        if not self.at_name:
            raise self.unexpected(what)
        return self.take()

    def number(self, what: str) -> int:
        if not self.next:
            raise self.unexpected(what)
        return natural(self.take(), what)

    def unexpected(self, wanted: str) -> InputError:
        found = excerpt(self.next) if self.next else "the end of the file"
        return self.error(f"expected {wanted}, but found {found}")

    def error(self, cause: str) -> InputError:
        """An error about the token ahead."""
        return InputError(cause, None, *self._place(self._start))

    @contextmanager
    def reading(self) -> Iterator[None]:
        """Moves to the first token, and gives errors with no place that of the last token taken."""
        try:
            self.take()
            yield
        except InputError as error:
            if error.line is None:
                raise type(error)(error.cause, None, *self._place(self._last_start)) from None
            raise

    def _place(self, offset: int) -> tuple[int, int]:
        return self._text.count("\n", 0, offset) + 1, offset - self._text.rfind("\n", 0, offset)

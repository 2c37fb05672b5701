"""The one door for input: files, standard input and gzip, within the limits on size."""

import io
import os
import sys
import warnings
import zlib
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from functools import partial
from typing import BinaryIO

from petri_tss.budget import Budget
from petri_tss.errors import InputError, PetriTssWarning, UnsupportedError
from petri_tss.formats import limits
from petri_tss.formats.decoding import ENCODING_VARIABLE, Decoder
from petri_tss.output import refuse_reserved

Path = str | os.PathLike[str]

_CHUNK = 1 << 16
_GZIP = b"\x1f\x8b"
_PLAUSIBLE_SIZE = 8 << 20
_PLAUSIBLE_RATIO = 100


class Source:
    """Input that can be read more than once, piece by piece. "-" is standard input.

    With `content`, nothing is opened and `path` only names the input in messages.
    """

    def __init__(self, path: Path, budget: Budget | None = None, content: str | bytes | None = None) -> None:
        self._path = os.fspath(path)
        self.name = "standard input" if self._path == "-" else self._path
        self.budget = budget or Budget()
        self._content = content
        self._assumed_encoding: str | None = None
        if content is None:
            refuse_reserved(self._path)

    @property
    def stem(self) -> str:
        """The name of a net that has none of its own."""
        return (
            "net"
            if self._path == "-"
            else os.path.splitext(os.path.basename(self._path).removesuffix(".gz"))[0]
        )

    @contextmanager
    def reading(self) -> Iterator[None]:
        """Names this source in the block's errors, and warns at its end if a code page was assumed."""
        try:
            yield
        except InputError as error:
            if error.source is not None:
                raise
            cause = (
                f"{error.cause} ({self._assumption()})"
                if self._assumed_encoding and error.line
                else error.cause
            )
            raise type(error)(cause, self.name, error.line, error.column) from None
        if self._assumed_encoding:
            self.warn(self._assumption())

    def _assumption(self) -> str:
        return (
            f"the text is not UTF-8 and was read as {self._assumed_encoding}; if that is wrong, "
            f"save it as UTF-8 or set {ENCODING_VARIABLE}"
        )

    def warn(self, message: str) -> None:
        warnings.warn(f"{self.name}: {message}", PetriTssWarning, stacklevel=2)

    def chunks(self, limit: int = limits.MAX_BYTES) -> Iterator[bytes]:
        """The bytes, decompressed."""
        try:
            with self._open(limit) as file:
                packed = file.read(2) == _GZIP
                size = file.seek(0, os.SEEK_END)
                if size > limit:
                    raise _too_large(limit)
                file.seek(0)
                if packed:
                    yield from self._unpacked(file, limit)
                else:
                    yield from self._counted(iter(partial(file.read, _CHUNK), b""), limit)
        except (FileNotFoundError, NotADirectoryError):
            from petri_tss.formats.missing import near_match

            raise InputError(f"no such file{near_match(self._path)}") from None
        except OSError as error:
            raise InputError(f"cannot read it: {error.strerror or error}") from None

    def texts(self, limit: int = limits.MAX_BYTES) -> Iterator[str]:
        """The text, in pieces."""
        if isinstance(self._content, str):
            text = self._content.removeprefix("\ufeff")
            for start in range(0, len(text), _CHUNK):
                self.budget.check()
                yield text[start : start + _CHUNK].encode(errors="replace").decode()  # lone surrogates
        else:
            yield from self._decoded(self.chunks(limit), ())

    def text(self, names: Collection[str] = ()) -> str:
        """The whole text, with every line ending as a line feed."""
        if isinstance(self._content, str):
            pieces = self.texts()
        else:
            pieces = self._decoded(iter([b"".join(self.chunks(limits.MAX_TEXT_BYTES))]), names)
        text = "".join(pieces).removesuffix("\x1a")
        if "\0" in text:
            raise InputError("this is a binary file, not text")
        return text.replace("\r\n", "\n").replace("\r", "\n")

    def _decoded(self, chunks: Iterator[bytes], names: Collection[str]) -> Iterator[str]:
        decoder = Decoder(names)
        for text in decoder.decode(chunks):
            self._assumed_encoding = decoder.assumed
            yield text

    def _open(self, limit: int) -> BinaryIO:
        if self._content is None:
            if self._path == "-":
                self._hold(getattr(sys.stdin, "buffer", None) or io.BytesIO(), limit)
            elif "\0" in self._path:
                raise InputError("no such file")
            elif os.path.isfile(self._path):
                return open(self._path, "rb")
            elif os.path.isdir(self._path):
                raise InputError("this is a folder, not a file")
            else:
                with open(self._path, "rb") as pipe:
                    self._hold(pipe, limit)
        content = self._content or b""
        return io.BytesIO(content.encode(errors="replace") if isinstance(content, str) else content)

    def _hold(self, pipe: BinaryIO, limit: int) -> None:
        """Keeps what a pipe gives, since it gives it only once."""
        held = io.BytesIO()
        held.writelines(self._counted(iter(partial(pipe.read, _CHUNK), b""), limit))
        self._content = held.getvalue()

    def _unpacked(self, file: BinaryIO, limit: int) -> Iterator[bytes]:
        size, measured = 0, False
        for chunk in self._counted(_inflated(file), limit):
            size += len(chunk)
            if not measured and size > max(_PLAUSIBLE_SIZE, _PLAUSIBLE_RATIO * file.tell()):
                # Measuring is far quicker than parsing, so a decompression bomb is refused early.
                with self._open(limit) as again:
                    measured = all(self._counted(_inflated(again), limit))
            yield chunk

    def _counted(self, chunks: Iterator[bytes], limit: int) -> Iterator[bytes]:
        size = 0
        for chunk in chunks:
            size += len(chunk)
            if size > limit:
                raise _too_large(limit)
            self.budget.check()
            yield chunk


def _too_large(limit: int) -> UnsupportedError:
    return UnsupportedError(f"the content is larger than the limit of {limit >> 20:,} MiB")


def _inflated(file: BinaryIO) -> Iterator[bytes]:
    data = file.read(_CHUNK)
    while data.strip(b"\0"):  # a gzip file is a series of members, perhaps padded with zeros
        member = zlib.decompressobj(zlib.MAX_WBITS | 16)
        while not member.eof:
            data = data or file.read(_CHUNK)
            try:
                chunk = member.decompress(data, _CHUNK)
            except zlib.error as error:
                raise InputError(f"the gzip data is damaged ({error})") from None
            if chunk:
                yield chunk
            elif not data and not member.eof:
                raise InputError("the gzip data is cut short")
            data = member.unconsumed_tail
        data = member.unused_data or file.read(_CHUNK)


def read_bytes(path: Path, budget: Budget | None = None) -> bytes:
    """The content of a file, or of standard input for "-", decompressed if it is gzipped."""
    source = Source(path, budget)
    with source.reading():
        return b"".join(source.chunks(limits.MAX_TEXT_BYTES))


def read_text(path: Path, budget: Budget | None = None, *, names: Collection[str] = ()) -> str:
    """Like `read_bytes`, but decoded, and with every line ending as a line feed.

    `names` are words that the text may use, such as a net's ids. They settle a legacy code page.
    """
    source = Source(path, budget)
    with source.reading():
        return source.text(names)

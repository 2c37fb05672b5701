"""Bytes to text: by byte-order mark, else by declaration, else as UTF-8, else in a legacy code page."""

import codecs
import os
import re
from collections.abc import Collection, Iterator
from itertools import chain

from petri_tss.errors import InputError

ENCODING_VARIABLE = "PETRI_TSS_ENCODING"

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_BY_ZERO_BYTES = {"x000": "utf-32-le", "000x": "utf-32-be", "x0x0": "utf-16-le", "0x0x": "utf-16-be"}
_DECLARATION = (
    rb"""\s*(?:<\?xml[^>]*?encoding\s*=\s*["']|(?:#|//|/\*|\{)[ *-]*(?:en)?coding[:=]) *([\w.:-]+)"""
)
# Java's and Windows's names. Their Shift JIS, GB 2312 and EUC-KR files use Microsoft's supersets.
_ALIASES = {
    "windows-31j": "cp932",
    "shift_jis": "cp932",
    "gb2312": "gb18030",
    "gbk": "gb18030",
    "euc-kr": "cp949",
    "windows-874": "cp874",
    "x-mac-roman": "mac-roman",
}
_CODE_PAGES = (
    *("cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257", "cp874"),
    *("cp932", "gb18030", "cp949", "cp950", "euc-jp", "iso8859-2", "koi8-r", "cp850", "cp866", "mac-roman"),
)


class Decoder:
    """Decodes one file. `assumed` names the code page if the file did not settle it.

    `names` are words that the text is likely to use: a code page in which it does so needs no assuming.
    """

    def __init__(self, names: Collection[str] = ()) -> None:
        self.assumed: str | None = None
        self._names = names

    def decode(self, chunks: Iterator[bytes]) -> Iterator[str]:
        head = next(chunks, b"")
        encoding = _stated_encoding(head)
        may_be_legacy = encoding == "utf-8"
        decoder = codecs.getincrementaldecoder(encoding)()
        for chunk in chain([head], chunks, [b""]):
            held = decoder.getstate()[0]
            try:
                try:
                    text = decoder.decode(chunk, not chunk)
                except UnicodeError:
                    if not may_be_legacy:
                        raise
                    encoding, may_be_legacy = self._code_page(held + chunk), False
                    decoder = codecs.getincrementaldecoder(encoding)()
                    text = decoder.decode(held + chunk, not chunk)
            except UnicodeError as error:
                raise InputError(_undecodable(error, encoding)) from None
            may_be_legacy = may_be_legacy and text.isascii()
            yield text

    def _code_page(self, data: bytes) -> str:
        if chosen := os.environ.get(ENCODING_VARIABLE):
            return _codec(chosen)
        if foreign := [name for name in self._names if not name.isascii()]:
            texts = {page: data.decode(page, "replace") for page in _CODE_PAGES}
            matched = {page: sum(len(name) for name in foreign if name in texts[page]) for page in texts}
            best = max(matched, key=matched.__getitem__)
            if matched[best] and "\ufffd" not in texts[best]:
                return best
        self.assumed = "Latin-1" if re.search(rb"[\x81\x8d\x8f\x90\x9d]", data) else "Windows-1252"
        return self.assumed


def _stated_encoding(head: bytes) -> str:
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    if 0 in head[:4]:
        return _BY_ZERO_BYTES.get("".join("x" if byte else "0" for byte in head[:4]), "utf-8")
    if declared := re.match(_DECLARATION, head):
        encoding = _codec(declared[1].decode())
        # The declaration was just read as ASCII, so a wide encoding is a leftover from before a conversion.
        return "utf-8" if encoding.startswith(("utf-16", "utf-32", "ascii")) else encoding
    return "utf-8"


def _codec(name: str) -> str:
    try:
        codec = codecs.lookup(_ALIASES.get(name.lower(), name)).name
        if codec not in ("idna", "punycode", "unicode-escape", "raw-unicode-escape", "utf-7"):
            "a".encode(codec)  # refuses the codecs that are not for text, such as zlib
            return codec
    except (LookupError, UnicodeError):
        pass
    raise InputError(f"the encoding {name!r} is not known")


def _undecodable(error: UnicodeError, encoding: str) -> str:
    where = ""
    if isinstance(error, UnicodeDecodeError):
        where = f" at the end of {bytes(error.object[max(0, error.start - 20) : error.end])!r}"
    return f"the text is not valid {encoding}{where}; save the file as UTF-8"

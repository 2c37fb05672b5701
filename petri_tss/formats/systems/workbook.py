"""The cells of a sheet in an Excel workbook (.xlsx)."""

import io
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from petri_tss.errors import InputError, PetriTssError, UnsupportedError
from petri_tss.formats import limits
from petri_tss.formats.choice import chosen_index
from petri_tss.formats.source import Source
from petri_tss.formats.systems.cells import MOST_CELLS, Row
from petri_tss.formats.systems.splitting import Grid
from petri_tss.wording import listed


def sheet(source: Source, choice: str | None = None) -> Grid | None:
    """The sheet called `choice`, or the first that is not empty. None if the file is no workbook."""
    if not next(source.chunks(), b"").startswith(b"PK\x03\x04"):
        return None
    data = b"".join(source.chunks(limits.MAX_TEXT_BYTES))
    if b"xl/workbook.xml" not in data:
        return None
    with _excel_errors():
        if (
            sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(data)).infolist())
            > limits.MAX_TEXT_BYTES
        ):
            raise UnsupportedError(
                f"the workbook is larger than the limit of {limits.MAX_TEXT_BYTES >> 20} MiB"
            )
        values, formulas = (_opened(data, computed) for computed in (True, False))
        names = [page.title for page in formulas.worksheets if _has_cells(page, source)]
        if not names:
            raise InputError("the workbook is empty")
        name = names[0 if choice is None else chosen_index(choice, [(name, name) for name in names])]
        rows = list(_rows(values[name], formulas[name], source))
    if choice is None and len(names) > 1:
        others = listed([limits.excerpt(other) for other in names[1:]], 10)
        source.warn(f"took the first of {len(names)} sheets, {limits.excerpt(name)}, and not {others}")
    width = max(len(row.texts) for row in rows)
    return Grid([row.padded(width) for row in rows], "")


def _opened(data: bytes, computed: bool) -> Any:
    try:
        from openpyxl import load_workbook
    except ImportError:
        advice = "install petri-tss[excel], or save the sheet as CSV"
        raise UnsupportedError(f"reading an Excel workbook needs openpyxl; {advice}") from None
    return load_workbook(io.BytesIO(data), read_only=True, data_only=computed, keep_links=False)


@contextmanager
def _excel_errors() -> Iterator[None]:
    """On a damaged file, openpyxl lets through whatever zipfile, the XML parser or its own code raises."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which do not matter here
            yield
    except (PetriTssError, MemoryError):
        raise
    except Exception as error:
        raise InputError(f"the workbook is damaged ({limits.excerpt(str(error))})") from None


def _lines(page: Any, source: Source) -> Iterator[tuple[Any, ...]]:
    page.reset_dimensions()  # some programs record them wrongly
    width = 1
    for height, line in enumerate(page.iter_rows(values_only=True), 1):
        source.budget.check()
        if height * (width := max(width, len(line))) > MOST_CELLS:
            raise UnsupportedError(f"the sheet has more cells than the limit of {MOST_CELLS:,}")
        yield line


def _has_cells(page: Any, source: Source) -> bool:
    return any(value is not None for line in _lines(page, source) for value in line)


def _rows(values: Any, formulas: Any, source: Source) -> Iterator[Row]:
    pairs = zip(_lines(values, source), _lines(formulas, source), strict=True)
    for number, (line, written) in enumerate(pairs, 1):
        for column, (value, formula) in enumerate(zip(line, written, strict=True), 1):
            if (
                value is None and formula is not None and '""' not in str(formula)
            ):  # IF(x, 1, "") gives a blank
                cause = "the formula has no saved value; open the workbook and save it again"
                raise InputError(cause, None, number, column)
        yield Row(number, ["" if value is None else str(value).strip() for value in line])

"""NumPy's .npy and .npz, SciPy's sparse .npz, and Excel's .xlsx. No pickle inside them is ever loaded."""

from __future__ import annotations

import io
import warnings
from collections import Counter

from bridge.common.errors import BridgeError, InputError
from bridge.execution.extras import import_extra
from bridge.execution.limits import require
from bridge.files.bare import tables
from bridge.files.bare.cells import Row, Table, trimmed
from bridge.files.bare.matrices import from_entries
from bridge.files.decoding import COMMENT_SIGNS
from bridge.files.parsed import Found, Options
from bridge.files.tokens import is_spreadsheet_error
from bridge.graphs.conversion import sparse_entries


def detect(data: bytes) -> bool:
    return data.startswith((b"\x93NUMPY", b"PK\x03\x04"))


def read(data: bytes, options: Options) -> Found:
    import zipfile

    name = "NumPy file"
    try:
        if data.startswith(b"\x93NUMPY"):
            found = _array(data, options)
        else:
            archive = zipfile.ZipFile(io.BytesIO(data))
            require("file_bytes", sum(part.file_size for part in archive.infolist()), "the archive holds {} bytes")
            parts = archive.namelist()
            if "xl/workbook.xml" in parts:
                name = "Excel workbook"
                found = _workbook(data, options)
            elif not all(part.endswith(".npy") for part in parts):
                raise InputError("this archive is neither .npz nor .xlsx; unpack it, or save the sheet as CSV")
            elif "format.npy" in parts:
                found = _sparse(data, options)
            elif len(parts) == 1:
                found = _array(archive.read(parts[0]), options)
            else:
                raise InputError(f"the .npz file holds {len(parts)} arrays; save the one that you mean alone")
    except BridgeError:
        raise
    except Exception as error:  # on damaged files these libraries raise errors of many kinds
        raise InputError(f"cannot read this {name}: {str(error)[:200]}") from None
    found.format = f"{name}, {found.format}"
    return found


def _array(data: bytes, options: Options) -> Found:
    import numpy as np

    array = np.load(io.BytesIO(data), allow_pickle=False)
    if array.ndim == 1 and options.lattice:
        array = array[None]
    if array.ndim != 2 or array.dtype.kind not in "biufU" or not array.size:
        raise InputError(f"the array has shape {array.shape} and type {array.dtype}; a table of integers is needed")
    if array.dtype.kind != "U" and min(array.shape) > 3 and options.format != "edges":
        from scipy.sparse import coo_array

        return from_entries(Counter(sparse_entries(coo_array(array))), array.shape, options)
    rows = [Row(k, [_cell(value) for value in row]) for k, row in enumerate(array.tolist(), 1)]
    return tables.interpret(Table(rows, pasted=True), options)


def _sparse(data: bytes, options: Options) -> Found:
    from scipy.sparse import load_npz

    matrix = load_npz(io.BytesIO(data))
    return from_entries(Counter(sparse_entries(matrix)), matrix.shape, options)


def _cell(value: object) -> str:
    if isinstance(value, float):
        return str(int(value)) if value.is_integer() else f"{value:.17e}"
    return "" if value is None else str(value).strip()


def _typed_cell(value: object, line: int) -> str:
    """A large number as it was typed, and not as its nearest float. Excel keeps 15 digits, and drops the rest."""
    if isinstance(value, float) and abs(value) >= 2**53:
        if float(f"{value:.13e}") != value:
            raise InputError(f"row {line}: the cell {value!r} has lost digits; store a long integer as text")
        return f"{value:.13e}"
    return _cell(value)


def _workbook(data: bytes, options: Options) -> Found:
    openpyxl = import_extra("openpyxl", "excel")
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about styles
        values, formulas = (openpyxl.load_workbook(io.BytesIO(data), data_only=stored) for stored in (True, False))
    sheets = [sheet for sheet in formulas.worksheets if sheet.dimensions != "A1:A1" or sheet["A1"].value is not None]
    if len(sheets) != 1:
        raise InputError(f"the workbook has {len(sheets)} sheets in use; keep one, or save it as CSV")
    [sheet] = sheets
    require("list_length", sheet.max_row * sheet.max_column, "the sheet has {} cells")
    rows = []
    for line, (typed, stored) in enumerate(zip(sheet.values, values[sheet.title].rows), 1):
        if any(
            given is not None and cell.value is None and cell.data_type != "str" for given, cell in zip(typed, stored)
        ):
            raise InputError(f"row {line} has a formula without a stored value; open the workbook and save it again")
        cells = [_typed_cell(cell.value, line) for cell in stored]
        if cells and is_spreadsheet_error(cells[0]):
            raise InputError(f"row {line}: {cells[0]} is a spreadsheet's error; mend that cell")
        if any(cells) and not (cells[0].startswith(COMMENT_SIGNS) and not any(cells[1:])):
            rows.append(Row(line, cells))
    return tables.interpret(Table(trimmed(rows), ","), options)

"""Numbers and labels as people and spreadsheets spell them."""

from __future__ import annotations

import re
from collections.abc import Hashable, Iterable
from decimal import Decimal

from bridge.common.errors import InputError, LimitError

_NUMBER = re.compile(r"[+-]?(?:[0-9]++[.,]?[0-9]*+|[.,][0-9]++)(?:[eE][+-]?[0-9]{1,4})?")
_GROUPED = re.compile(r"[+-]?[1-9][0-9]{0,2}([ '_,.])[0-9]{3}(?:\1[0-9]{3})*")
_MINUS = str.maketrans(dict.fromkeys("\u2212\u2013\u2010\u2011", "-"))
_MOST_DIGITS = 50_000  # converting digits takes quadratic time
_TRUTH = {"true": "1", "false": "0"}
# What a spreadsheet writes for a formula that has failed: in English, German, French, Spanish, Italian and Russian.
SPREADSHEET_ERROR = (
    r"#(?:[¡¿]?(?:REF|VALUE|DIV/0|NAME|NUM|NULL|SPILL|CALC|ERROR|BEZUG|WERT|ZAHL|VALEUR|NOM|NOMBRE|VALOR|RIF|VALORE|NOME"
    r"|ССЫЛКА|ЗНАЧ|ДЕЛ/0|ИМЯ)[!?]|N/A|NV|N/D|Н/Д)"
)


def is_spreadsheet_error(cell: Hashable) -> bool:
    return isinstance(cell, str) and cell[:1] == "#" and bool(re.fullmatch(SPREADSHEET_ERROR, cell))


def _spelled(text: str) -> str:
    return _TRUTH.get(text.lower(), text).translate(_MINUS)


def is_number(text: str) -> bool:
    if is_digits(text):
        return True
    text = _spelled(text)
    return bool(_NUMBER.fullmatch(text) or _GROUPED.fullmatch(text))


def is_digits(text: str) -> bool:
    return text.isdigit() and text.isascii()


def whole_number(text: str, line: int, what: str, comma_decimals: bool = False) -> int:
    """2, 2.0, 2,0 and 2e0 are all 2. `comma_decimals` says that the file may write a thousand as 1.000."""
    if len(text) < 20 and text.isdigit() and text.isascii():
        return int(text)
    where = f"line {line}: " if line else ""
    if len(text) > _MOST_DIGITS:
        raise LimitError(f"{where}{what} has more than {_MOST_DIGITS:,} digits")
    plain = _spelled(text)
    grouped = _GROUPED.fullmatch(plain)
    if grouped:
        mark = grouped[1]
        if mark not in ",." or plain.count(mark) > 1:
            return int(Decimal(plain.replace(mark, "")))
        if mark == "," or comma_decimals:
            raise InputError(f"{where}{what} {text} may have a decimal mark or a thousands mark; write plain digits")
    if not _NUMBER.fullmatch(plain):
        raise InputError(
            f"{where}{what} must be an integer, not {text[:40]!r}" if text else f"{where}{what} is missing"
        )
    value = Decimal(plain.replace(",", "."))
    if value != value.to_integral_value():
        raise InputError(f"{where}{what} must be an integer, not {text[:40]}")
    return int(value)


def edge_weight(text: str, line: int, comma_decimals: bool = False) -> int:
    weight = whole_number(text, line, "the weight", comma_decimals)
    if weight < 0:
        raise InputError(f"{f'line {line}: ' if line else ''}the weight {text[:40]} is negative")
    return weight


def integer_labels(labels: Iterable[Hashable]) -> dict[Hashable, int] | None:
    """The labels as integers, if all of them spell one. 2.0 does; 007 does not, and stays as it was typed."""
    numbers: dict[Hashable, int] = {}
    for label in labels:
        if isinstance(label, int):
            numbers[label] = label
        elif not isinstance(label, str) or len(label) > 100:
            return None
        elif is_digits(label) and label[0] != "0" or re.fullmatch(r"0|-[1-9][0-9]*", label):
            numbers[label] = int(label)
        elif re.fullmatch(r"-?(0|[1-9][0-9]*)([.,]0+|\.[0-9]+[eE]\+[0-9][0-9])", label):
            value = Decimal(label.replace(",", "."))
            if value != value.to_integral_value():
                return None
            numbers[label] = int(value)
        else:
            return None
    return numbers

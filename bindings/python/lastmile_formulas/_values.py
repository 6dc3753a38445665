"""What `calculate` takes and gives."""

from __future__ import annotations

import datetime
from dataclasses import dataclass
from typing import Any

from ._types import from_json


@dataclass(frozen=True)
class CellError:
    """An error value, such as "#N/A", and the cell in which it began."""

    error: str
    origin: str


@dataclass(frozen=True)
class Unknown:
    """We cannot tell what Excel would give, as `cause` holds for the cell `origin`."""

    cause: str
    origin: str


Value = float | str | bool | CellError | Unknown | None
Input = float | str | bool | datetime.date | None


@dataclass(frozen=True)
class ErrorGroup:
    """An error that began in `part` of the formula in `place`, and how many cells show it."""

    error: str
    place: str
    part: str
    cells: int


@dataclass(frozen=True)
class UnknownGroup:
    cause: str
    place: str
    part: str
    cells: int


@dataclass(frozen=True)
class Part:
    """A part of a formula, inside `depth` others. Its value is that of the first of `times`."""

    text: str
    depth: int
    value: str
    times: int


@dataclass(frozen=True)
class Calculation:
    """`values` goes by places such as "Data!B2". A date is its serial number."""

    values: dict[str, Value]
    errors: list[ErrorGroup]
    unknowns: list[UnknownGroup]
    explanation: list[Part]
    formulas: int
    spilled: int


def entry_of(value: Input) -> float | str | bool | None:
    """As the engine takes it, to which a string is what one types."""
    if isinstance(value, datetime.datetime):
        return value.replace(tzinfo=None).isoformat(" ", "milliseconds")
    if isinstance(value, datetime.date):
        return value.isoformat()
    return "'" + value if isinstance(value, str) else value


def _value_of(cell: dict[str, Any]) -> Value:
    if cell["type"] == "error":
        return CellError(cell["value"], cell["origin"])
    if cell["type"] == "unknown":
        return Unknown(cell["cause"], cell["origin"])
    value: Value = cell["value"]
    return value


def calculation_of(answer: dict[str, Any]) -> Calculation:
    return Calculation(
        {cell["place"]: _value_of(cell) for cell in answer["cells"]},
        from_json(list[ErrorGroup], answer["errors"]),
        from_json(list[UnknownGroup], answer["unknowns"]),
        from_json(list[Part], answer["explanation"]),
        answer["formulas"],
        answer["spilled"],
    )

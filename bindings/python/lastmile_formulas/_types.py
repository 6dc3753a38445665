"""The API's messages, with their fields' names. Offsets count code points, as Python's do."""

from __future__ import annotations

import dataclasses
import enum
import functools
import re
import typing
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal


class LastmileError(ValueError):
    """A request that can never succeed. `code` is its gRPC status."""

    def __init__(self, message: str, code: int = 3) -> None:
        super().__init__(message)
        self.code = code


class FileError(LastmileError):
    """Some files could not be read or written. `report` has what was done with the others."""

    def __init__(self, message: str, report: Report | None = None) -> None:
        super().__init__(message)
        self.report = report


class Outcome(str, enum.Enum):
    VALID = "OUTCOME_VALID"
    REPAIRED = "OUTCOME_REPAIRED"
    NO_REPAIR = "OUTCOME_NO_REPAIR"


class Severity(str, enum.Enum):
    ERROR = "error"
    WARNING = "warning"

    @classmethod
    def _missing_(cls, value: object) -> Severity | None:
        return cls.__members__.get(str(value).removeprefix("SEVERITY_"))


@dataclass(frozen=True)
class Span:
    start: int
    end: int


@dataclass(frozen=True)
class Edit:
    span: Span
    replacement: str
    rule: str
    message: str
    # With these, a program can word the message itself.
    message_id: str = dataclasses.field(default="", compare=False)
    arguments: dict[str, str] = dataclasses.field(default_factory=dict, compare=False)


@dataclass(frozen=True)
class Candidate:
    formula: str
    edits: list[Edit]
    cost: float
    confidence: float
    safe: bool = False
    # What it gives, where there are cells. Empty if that is unknown.
    value: str = ""
    # In a workbook: how many cells it takes an error from, or changes.
    mends: int = 0


@dataclass(frozen=True)
class Diagnostic:
    span: Span
    code: str
    message: str
    message_id: str = dataclasses.field(default="", compare=False)
    arguments: dict[str, str] = dataclasses.field(default_factory=dict, compare=False)


@dataclass(frozen=True)
class Finding:
    span: Span
    code: str
    message: str
    severity: Severity
    fixes: list[Candidate]
    message_id: str = dataclasses.field(default="", compare=False)
    arguments: dict[str, str] = dataclasses.field(default_factory=dict, compare=False)


@dataclass(frozen=True)
class Conversion:
    formula: str
    edits: list[Edit]
    dynamic_array: bool


@dataclass(frozen=True)
class Result:
    outcome: Outcome
    candidates: list[Candidate]
    diagnostics: list[Diagnostic]
    findings: list[Finding]
    truncated: bool
    degraded: bool
    language_version: str
    value: str = ""


@dataclass(frozen=True)
class Language:
    id: str
    display_name: str
    version: str
    locales: list[str]
    rules: list[str]
    forms: list[str]
    types: list[str]
    checks: list[str]


@dataclass(frozen=True)
class CellFix:
    """Its values are as a formula would write them."""

    place: str
    before: str
    after: str


@dataclass(frozen=True)
class DataFix:
    cells: list[CellFix] = dataclasses.field(default_factory=list)
    value: str = ""
    mends: int = 0


@dataclass(frozen=True)
class Problem:
    path: str
    place: str
    formula: str
    code: str
    severity: Severity
    message: str
    span: Span
    fixes: list[Candidate]
    count: int
    # The ranges that it is in, and then those that it spoils.
    cells: list[str] = dataclasses.field(default_factory=list)
    spoils: int = 0
    value: str = ""
    # It has no cells unless the data is at fault.
    data_fix: DataFix = dataclasses.field(default_factory=DataFix)
    message_id: str = dataclasses.field(default="", compare=False)
    arguments: dict[str, str] = dataclasses.field(default_factory=dict, compare=False)


@dataclass(frozen=True)
class Change:
    path: str
    place: str
    before: str
    after: str
    # What was done beyond the text, such as "mark it as a dynamic array".
    note: str = ""


@dataclass(frozen=True)
class Report:
    """What `fix` changed, and the problems that remain."""

    changes: list[Change]
    problems: list[Problem]


@dataclass(frozen=True)
class Symbol:
    name: str = ""
    kind: Literal["function", "sheet", "table", "enum"] | None = None
    type: str = ""
    members: Sequence[Symbol] = ()
    min_args: int | None = None
    max_args: int | None = None
    parameters: Sequence[Symbol] = ()
    display_name: str = ""
    main_property: str = ""


@dataclass(frozen=True)
class Cell:
    """Give one kind of content, or none for an empty cell."""

    address: str
    number: float | None = None
    text: str | None = None
    logical: bool | None = None
    error: str | None = None
    formula: str | None = None


@dataclass(frozen=True)
class Context:
    symbols: Sequence[Symbol] = ()
    complete: bool = False
    this_item: Symbol | None = None
    self: Symbol | None = None
    parent: Symbol | None = None
    expected: Symbol | None = None
    side_effects: bool | None = None
    nearby_formulas: Sequence[str] = ()
    cells: Sequence[Cell] = ()
    cell: str = ""


def to_json(value: object) -> object:
    """For `json.dumps`, which asks about what it does not know."""
    if isinstance(value, Mapping):
        return dict(value)
    if not isinstance(value, Context | Symbol | Cell):
        raise TypeError(f"a context cannot hold {type(value).__name__}")
    fields = {name: field for name, field in vars(value).items() if field is not None}
    if "kind" in fields:
        fields["kind"] = f"SYMBOL_KIND_{fields['kind'].upper()}"
    return fields


@functools.cache
def _fields_of(kind: type) -> list[tuple[str, str, Any]]:
    return [
        (name, re.sub(r"_(.)", lambda match: match[1].upper(), name), hint)
        for name, hint in typing.get_type_hints(kind).items()
    ]


def from_json(kind: Any, value: Any) -> Any:
    if typing.get_origin(kind) is list:
        return [from_json(typing.get_args(kind)[0], item) for item in value]
    if isinstance(kind, type) and dataclasses.is_dataclass(kind):
        given = ((name, key, hint) for name, key, hint in _fields_of(kind) if key in value)
        return kind(**{name: from_json(hint, value[key]) for name, key, hint in given})
    return kind(value)

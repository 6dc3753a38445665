"""Finds and repairs mistakes in Excel, Power Fx, Google Sheets and DAX formulas.

>>> repair("=SUM(A1", language="excel").candidates[0].formula
'=SUM(A1)'
"""

import datetime
import json
import os
from collections.abc import Mapping, Sequence
from typing import Any, cast

from . import _native
from ._types import (
    Candidate,
    Cell,
    CellFix,
    Change,
    Context,
    Conversion,
    DataFix,
    Diagnostic,
    Edit,
    FileError,
    Finding,
    Language,
    LastmileError,
    Outcome,
    Problem,
    Report,
    Result,
    Severity,
    Span,
    Symbol,
    from_json,
    to_json,
)
from ._values import (
    Calculation,
    CellError,
    ErrorGroup,
    Input,
    Part,
    Unknown,
    UnknownGroup,
    calculation_of,
    entry_of,
)

__all__ = [
    "Calculation",
    "Candidate",
    "Cell",
    "CellError",
    "CellFix",
    "Change",
    "Context",
    "Conversion",
    "DataFix",
    "Diagnostic",
    "Edit",
    "ErrorGroup",
    "FileError",
    "Finding",
    "Language",
    "LastmileError",
    "Outcome",
    "Part",
    "Problem",
    "Report",
    "Result",
    "Severity",
    "Span",
    "Symbol",
    "Unknown",
    "UnknownGroup",
    "calculate",
    "check",
    "convert",
    "fix",
    "languages",
    "repair",
]

_Path = str | os.PathLike[str]


def repair(
    formula: str,
    language: str = "excel",
    *,
    locale: str = "",
    context: Context | Mapping[str, Any] | None = None,
    check: bool = False,
    form: str = "",
    max_candidates: int = 5,
    list_separator: str = "",
    decimal_separator: str = "",
    disabled_rules: Sequence[str] = (),
    preset: str = "",
    time_budget_ms: int = 0,
    message_locale: str = "",
) -> Result:
    """Repairs one formula. With `check`, a valid one gets findings.

    `context` may also be a mapping in the API's JSON. `message_locale` is the tongue of the
    messages, such as "de". Any thread may call this.
    """
    request = {
        "formula": formula,
        "language": language,
        "locale": locale,
        "context": context,
        "messageLocale": message_locale,
        "check": check,
        "form": form,
        "maxCandidates": max_candidates,
        "listSeparator": list_separator,
        "decimalSeparator": decimal_separator,
        "offsetUnit": "OFFSET_UNIT_CODE_POINT",
        "options": {
            "disabledRules": _listed(disabled_rules),
            "preset": preset,
            "timeBudgetMs": time_budget_ms,
        },
    }
    return cast(Result, from_json(Result, _ask(request)))


def convert(
    formula: str,
    to: str = "stored",
    *,
    table: str = "",
    locale: str = "",
    context: Context | Mapping[str, Any] | None = None,
) -> Conversion:
    """An Excel formula as a file holds it, or with `to="a1"` as the screen shows it.

    `table` is the one in which it stands, and `locale` that of the screen. A formula that is not
    valid raises `LastmileError`.
    """
    request = {
        "formula": formula,
        "language": "excel",
        "convertTo": to,
        "table": table,
        "locale": locale,
        "context": context,
        "offsetUnit": "OFFSET_UNIT_CODE_POINT",
    }
    answer = _ask(request)
    if "conversion" not in answer:
        faults = [fault["message"] for fault in answer["diagnostics"]]
        raise LastmileError(faults[0] if faults else "`to` must be 'stored' or 'a1'")
    return cast(Conversion, from_json(Conversion, answer["conversion"]))


def languages() -> list[Language]:
    """The languages on offer, with their locales, rules and checks."""
    answer = _native.call("LastmileListLanguages")
    return [from_json(Language, language) for language in answer["languages"]]


def check(
    path: _Path,
    *,
    select: Sequence[str] = (),
    ignore: Sequence[str] = (),
    language: str = "excel",
    locale: str = "",
    allow_functions: Sequence[str] = (),
    values: bool = True,
    message_locale: str = "",
) -> list[Problem]:
    """The problems in a file or a folder, as `lastmile check` finds them.

    `language` is that of CSV files. `locale` is theirs too, and tells a legacy encoding.
    `allow_functions` are those that an add-in defines. Without `values`, nothing is calculated.
    """
    reading = {"language": language, "locale": locale, "allowFunctions": _listed(allow_functions)}
    others = {"values": bool(values), "messageLocale": message_locale}
    return _run(path, None, select, ignore, reading | _NO_FIXES | others).problems


def fix(
    path: _Path,
    *,
    output: _Path | None = None,
    unsafe_fixes: bool = False,
    min_confidence: float | None = None,
    select: Sequence[str] = (),
    ignore: Sequence[str] = (),
    language: str = "excel",
    locale: str = "",
    allow_functions: Sequence[str] = (),
    values: bool = True,
    data_fixes: bool = False,
    message_locale: str = "",
) -> Report:
    """Applies the safe fixes, as `lastmile check --fix` does. With `output`, it writes a copy.

    `unsafe_fixes` adds the others that are 50% sure or more. A `min_confidence` by itself takes any
    fix that is so sure, safe or not. `data_fixes` mends the cells whose data is at fault.
    """
    if min_confidence is not None and not 0 <= min_confidence <= 1:
        raise LastmileError("min_confidence must be a number from 0 to 1")
    fixing = {"fix": True, "unsafeFixes": bool(unsafe_fixes), "minConfidence": min_confidence}
    reading = {"language": language, "locale": locale, "allowFunctions": _listed(allow_functions)}
    others = {
        "values": bool(values),
        "dataFixes": bool(data_fixes),
        "messageLocale": message_locale,
    }
    return _run(path, output, select, ignore, reading | fixing | others)


def calculate(
    path: _Path,
    *,
    cells: Sequence[str] | None = None,
    inputs: Mapping[str, Input] | None = None,
    output: _Path | None = None,
    in_place: bool = False,
    explain: str = "",
    now: datetime.date | None = None,
    seed: int = 0,
    time_limit: float = 120,
) -> Calculation:
    """Calculates a workbook, as `lastmile calc` does.

    It gives the values of `cells`, or else of all that formulas fill. `inputs` take the place of
    what their cells hold. The values are stored only with `output` or `in_place`.
    """
    if in_place and output is not None:
        raise LastmileError("give `output` or `in_place`, and not both")
    request = {
        "cells": _listed(cells or ()),
        "all": cells is None,
        "inputs": {cell: entry_of(value) for cell, value in (inputs or {}).items()},
        "explain": explain,
        "now": "" if now is None else entry_of(now),
        "seed": seed,
        "timeLimit": time_limit,
    }
    paths = (os.fsencode(path), os.fsencode(path if in_place else output or ""))
    return calculation_of(
        _native.call("LastmileCalculateFile", *paths, json.dumps(request).encode())
    )


_NO_FIXES = {"fix": False, "unsafeFixes": False, "minConfidence": None}


def _ask(request: Mapping[str, object]) -> Any:
    return _native.call("LastmileRepair", json.dumps(request, default=to_json).encode())


def _listed(names: Sequence[str]) -> list[str]:
    return [names] if isinstance(names, str) else list(names)


def _run(
    path: _Path,
    output: _Path | None,
    select: Sequence[str],
    ignore: Sequence[str],
    others: Mapping[str, object],
) -> Report:
    settings = {"select": _listed(select), "ignore": _listed(ignore), **others}
    paths = (os.fsencode(path), os.fsencode(output or ""))
    answer = _native.call("LastmileCheck", *paths, json.dumps(settings).encode())
    report = cast(Report, from_json(Report, answer))
    if answer["failures"]:
        raise FileError("\n".join(answer["failures"]), report)
    return report

"""Microsoft's own Power Fx parser and binder (1.3.1), as an oracle for tests.

Install on Linux (about 160 MB; checked with Python 3.11):

    python3 -m venv venv && venv/bin/pip install powerfx==0.0.34
    micromamba create -y -p "$PWD/dotnet" -c conda-forge dotnet-runtime=8
    export DOTNET_ROOT="$PWD/dotnet/lib/dotnet"

Nothing is evaluated, and NuGet is not used. This is the open-source core, not Power Apps:

- It lacks the host's functions, such as Navigate, Notify, Defaults, RemoveIf, GroupBy and User, and the host's
  enums, such as Icon. Calls to the former give ErrUnimplementedFunction or ErrUnknownFunction.
- It has no controls. One is modelled as a record of its properties, and so has no default property.
- Set and Collect do not declare names or add columns.

The examples run with `python -m doctest powerfx_oracle.py`:

>>> [error.key for error in parse_errors("Self(1)")]
['ErrBadToken']
>>> parse_errors("Round(1,5; 0)", "de-DE")
[]
>>> orders = [{"name": "Orders", "type": "table", "members": [{"name": "Size", "type": "number"}]}]
>>> verdict("Filter(Orders, Size > 5)", orders), verdict('Filter(Orders, Size > "5")', orders)
(True, False)
>>> verdict('1 = "1"') is None
True
>>> type_of("Len(1)"), type_of("FirstN(Orders, 2)", orders), type_of("Len()")
('number', [{'Size': 'number'}], None)
"""

from __future__ import annotations

import functools
import importlib
import importlib.metadata
import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

# One of Context.symbols, in Protobuf's JSON mapping.
Symbol = Mapping[str, Any]
# "v1" is Power Fx 1.0, which forbids Table.Column and Filter with two tests. "legacy" has every feature switch
# off but one: columns are named by identifiers, or no AddColumns could satisfy both. It allows Table[@column],
# 1 = "1" and reserved words as names. Canvas apps lie between the two.
Rules = Literal["v1", "legacy"]

_SCALARS = {"text": "String", "boolean": "Boolean", "datetime": "DateTime", "color": "Color"}
# The engine's scalar types that our pack calls by another name.
_OUR_NAMES = {
    "decimal": "number",
    "string": "text",
    "hyperlink": "text",
    "date": "datetime",
    "time": "datetime",
    "datetimenotimezone": "datetime",
}


class EngineError(RuntimeError):
    """The binder threw, so there is no verdict. Remove with a name as its third argument can do this."""


@dataclass(frozen=True)
class Error:
    """An error, with the engine's stable key, such as ErrBadArity, and a span in UTF-16 units."""

    key: str
    message: str
    start: int
    end: int


def parse_errors(formula: str, locale: str = "en-US", rules: Rules = "legacy") -> list[Error]:
    """What the parser rejects in a behaviour formula."""
    return _errors(_engine(rules).Parse(formula, _options(locale, rules)).Errors)


def check_errors(
    formula: str, symbols: Sequence[Symbol] = (), locale: str = "en-US", rules: Rules = "v1"
) -> list[Error]:
    """What the parser and the binder reject, when `symbols` are the only names.

    A symbol with no type fits anywhere. A member with none is dynamic, like the result of ParseJSON.
    Symbols that are functions are ignored.
    """
    engine, options, table = _engine(rules), _options(locale, rules), _symbol_table(symbols, rules)
    try:
        return _errors(engine.Check(formula, options, table).Errors)
    except _net("System").Exception as error:
        raise EngineError(f"{formula!r}: {error.Message}") from None


def verdict(formula: str, symbols: Sequence[Symbol] = (), locale: str = "en-US") -> bool | None:
    """Whether the formula is valid, or None if the two sets of rules differ or a host's function is called."""
    try:
        v1 = check_errors(formula, symbols, locale, "v1")
        legacy = check_errors(formula, symbols, locale, "legacy")
    except EngineError:
        return None
    if bool(v1) != bool(legacy) or any(error.key == "ErrUnimplementedFunction" for error in v1):
        return None
    return not v1


def type_of(formula: str, symbols: Sequence[Symbol] = (), rules: Rules = "v1") -> Any:
    """The type that the binder gives the formula, or None if it refuses it.

    A scalar is its name in our pack, a record is a dict of its fields' types, and a table is a list of
    one record. Functions that the core declares but leaves for a host to switch on are known here.
    """
    table = _symbol_table(symbols, rules)
    for function in _optional_functions():
        table.GetType().GetMethod("AddFunction", _any_member()).Invoke(table, [function])
    checked = _engine(rules).Check(formula, _options("en-US", rules), table)
    return _describe(checked.ReturnType) if checked.IsSuccess else None


def has_effect(formula: str, symbols: Sequence[Symbol] = ()) -> bool:
    """Whether a valid behaviour formula is refused where side effects are not allowed."""
    options = _net("Microsoft.PowerFx").ParserOptions()
    return not _engine("v1").Check(formula, options, _symbol_table(symbols, "v1")).IsSuccess


def _describe(found: Any) -> Any:
    types = _net("Microsoft.PowerFx.Types")
    if isinstance(found, types.AggregateType):
        fields = {name: _describe(found.GetFieldType(name)) for name in found.FieldNames}
        return [fields] if isinstance(found, types.TableType) else fields
    name = found.GetType().Name.removesuffix("Type").lower()
    return _OUR_NAMES.get(name, name)


@functools.cache
def _optional_functions() -> list[Any]:
    assembly = _net("Microsoft.PowerFx").Engine().GetType().Assembly
    core = assembly.GetType("Microsoft.PowerFx.Core.Texl.BuiltinFunctionsCore")
    declared = core.GetProperty("TestOnly_AllBuiltinFunctions", _any_member()).GetValue(None)
    known = set(_engine("v1").GetAllFunctionNames())
    return [
        each for each in declared if each.GetType().GetProperty("Name").GetValue(each) not in known
    ]


@functools.cache
def _any_member() -> Any:
    flags = _net("System.Reflection").BindingFlags
    return flags.Instance | flags.Static | flags.Public | flags.NonPublic


@functools.cache
def _net(namespace: str) -> Any:
    """A .NET namespace. The first call starts the runtime."""
    _start_runtime()
    return importlib.import_module(namespace)


@functools.cache
def _start_runtime() -> None:
    os.environ["DOTNET_CLI_TELEMETRY_OPTOUT"] = "1"
    os.environ["DOTNET_EnableDiagnostics"] = "0"
    importlib.import_module("pythonnet").load("coreclr")
    # The package is not imported: it prints, and wraps only evaluation.
    package = importlib.metadata.distribution("powerfx")
    for part in ("Core", "Interpreter"):
        library = package.locate_file(f"powerfx/_bundled/Microsoft.PowerFx.{part}.dll")
        importlib.import_module("clr").AddReference(str(library))


@functools.cache
def _engine(rules: Rules) -> Any:
    fx, system = _net("Microsoft.PowerFx"), _net("System")
    features = fx.Features.PowerFxV1
    if rules == "legacy":
        features = system.Activator.CreateInstance(features.GetType(), True)
        _switch_on(features, "SupportColumnNamesAsIdentifiers")
    config = fx.PowerFxConfig(features)
    # The interpreter's library has Float and Decimal, and only the core's has ParseJSON.
    config.SymbolTable = fx.Engine().SupportedFunctions.GetMutableCopyOfFunctions()
    for name in set(fx.RecalcEngine().GetAllFunctionNames()):
        config.SymbolTable.RemoveFunction(name)
    fx.PowerFxConfigExtensions.EnableSetFunction(config)
    fx.PowerFxConfigExtensions.EnableMutationFunctions(config.SymbolTable)
    fx.PowerFxConfigExtensions.EnableRegExFunctions(config, system.TimeSpan.FromSeconds(1), -1)
    fx.PowerFxConfigExtensions.EnableJoinFunction(config)
    fx.PowerFxConfigExtensions.EnableOptionSetInfo(config)
    return fx.RecalcEngine(config)


@functools.cache
def _options(locale: str, rules: Rules) -> Any:
    options = _net("Microsoft.PowerFx").ParserOptions()
    options.Culture = _net("System.Globalization").CultureInfo(locale)
    options.AllowsSideEffects = True
    if rules == "legacy":
        options.NumberIsFloat = True
        _switch_on(options, "DisableReservedKeywords")
    return options


def _switch_on(target: Any, name: str) -> None:
    """Sets an internal property. pythonnet would silently ignore a plain assignment."""
    switch = target.GetType().GetProperty(name, _any_member())
    switch.SetValue(target, _net("System").Boolean(True))


def _symbol_table(symbols: Sequence[Symbol], rules: Rules) -> Any:
    table = _net("Microsoft.PowerFx").SymbolTable()
    for symbol in symbols:
        if symbol.get("kind") != "SYMBOL_KIND_FUNCTION":
            table.AddVariable(symbol["name"], _type(symbol, rules, "Deferred"), True, None)
    return table


def _type(symbol: Symbol, rules: Rules, unknown: str) -> Any:
    types = _net("Microsoft.PowerFx.Types")
    name = symbol.get("type", "")
    if name == "number":
        return types.FormulaType.Number if rules == "legacy" else types.FormulaType.Decimal
    if name in _SCALARS:
        return getattr(types.FormulaType, _SCALARS[name])
    if not symbol.get("members"):
        return getattr(types.FormulaType, unknown)
    record = types.RecordType.Empty()
    for member in symbol["members"]:
        record = record.Add(member["name"], _type(member, rules, "UntypedObject"), None)
    return (
        record.ToTable() if name == "table" or symbol.get("kind") == "SYMBOL_KIND_TABLE" else record
    )


def _errors(errors: Iterable[Any]) -> list[Error]:
    english = _options("en-US", "v1").Culture
    found = []
    for error in errors:
        if not error.IsWarning:
            start, end = (error.Span.Min, error.Span.Lim) if error.Span else (0, 0)
            found.append(
                Error(error.MessageKey or "", error.GetMessageInLocale(english, False), start, end)
            )
    return found

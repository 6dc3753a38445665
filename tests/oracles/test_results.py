"""The result types in the packs' tables are those that real engines give.

Checks trust these types: one takes the quotes off "1010" if it is compared with a number. Each
function is called with arguments from a small pool, and with its own where none of those will do.
"""

import csv
import functools
import random
import re

import powerfx_oracle
import pytest
from program import ROOT
from spreadsheet_engines import ask_formulon, ask_ironcalc, ask_libreoffice


def table(language, file="functions.tsv"):
    lines = (ROOT / "languages" / language / file).read_text().splitlines()
    rows = (line for line in lines if not line.startswith("#"))
    return list(csv.DictReader(rows, delimiter="\t", quoting=csv.QUOTE_NONE, restval=""))


def by_name(groups):
    """Spreads a dict whose keys are several names each."""
    return {name: value for names, value in groups.items() for name in names.split()}


def drawn(row, pool, tries):
    """Lists of arguments from the pool, for the three lowest counts that the function takes."""
    chance, least = random.Random(row["name"]), int(row["min"])
    found = set()
    for count in range(least, min(int(row["max"] or 255), least + 2) + 1):
        found.update((argument,) * count for argument in pool)
        found.update(tuple(chance.choices(pool, k=count)) for _ in range(tries))
    return sorted(found)


# Excel and Sheets

SCALARS = {"number", "text", "logical"}
RANGE = "A1:A5"
POOL = ["1", "2", "0.5", '"a"', '"1"', "TRUE", RANGE]
# A range in a place of any other kind is taken cell by cell or handed on, so most functions spill.
TAKES_SEVERAL = {"values", "table", "reference", "criteria_range"}

# These would fetch something, so no engine is asked about them.
FETCHES = re.compile(
    "CUBE.*|GOOGLE.*|IMPORT.*|DETECTLANGUAGE|IMAGE|RTD|STOCKHISTORY|TRANSLATE|WEBSERVICE"
)

ARGUMENTS = by_name(
    {
        "ACCRINT": "40000,40200,40100,0.1,1000,2",
        "ACCRINTM DISC RECEIVED": "40000,40200,0.1,0.1",
        "AGGREGATE": "9,0,A1:A5",
        "AMORDEGRC AMORLINC": "2400,40000,40100,300,1,0.15",
        "ARABIC": '"IV"',
        "AVERAGEIFS": "B1:B5,A1:A5,1",
        "BYCOL BYROW MAP": "A1:B5,LAMBDA(x,SUM(x))",
        "CELL": '"width",A1',
        "COLUMN ROW": "A1:B5",
        "CONFIDENCE.T": "0.1,1,9",
        "CONVERT": '1,"m","ft"',
        "COUPDAYBS COUPDAYS COUPDAYSNC": "40000,41000,2",
        "DATEDIF": '40000,41000,"d"',
        "DATEVALUE TIMEVALUE": '"2020-01-02 03:04"',
        "DAVERAGE DCOUNT DCOUNTA DMAX DMIN DPRODUCT DSUM": "D1:D4,1,E1:E2",
        "DSTDEV DSTDEVP DVAR DVARP": "D1:D4,1,E1:E2",
        "DECIMAL": '"11",2',
        "DURATION MDURATION": "40000,41000,0.1,0.1,2",
        "ERROR.TYPE": "1/0",
        "EUROCONVERT": '1,"DEM","EUR"',
        "FILTERXML": '"<a><b>1</b><b>2</b></a>","//b"',
        "FORECAST FORECAST.LINEAR FORECAST.ETS FORECAST.ETS.CONFINT": "40500,B1:B5,C1:C5",
        "FORMULATEXT ISFORMULA": "E3",
        "GROUPBY": "A1:A5,B1:B5,SUM",
        "IRR": "{-5,3,4}",
        "MAKEARRAY": "2,2,LAMBDA(x,y,x)",
        "MINVERSE": "A2:B3",
        "MIRR": "{-5,3,4},0.1,0.1",
        "MODE.MULT": "A1:A5",
        "N": "{1,2}",
        "NEGBINOMDIST": "2,2,0.5",
        "NORM.S.DIST": "1,TRUE",
        "ODDFPRICE ODDFYIELD": "39763,44256,39736,39873,0.08,90,100,2",
        "ODDLPRICE ODDLYIELD": "39485,39614,39370,0.04,90,100,2",
        "PIVOTBY": "A1:A5,B1:B5,C1:C5,SUM",
        "PRICE YIELD": "40000,41000,0.1,90,100,2",
        "PRICEMAT YIELDMAT": "40100,41000,40000,0.1,90",
        "PROB": "{1,2},{0.5,0.5},1",
        "RATE": "10,-20,100",
        "REDUCE": "0,A1:A5,LAMBDA(x,y,VSTACK(x,y))",
        "REGEXEXTRACT": '"ab","(a)(b)",2',
        "SCAN": "0,A1:A5,LAMBDA(x,y,x+y)",
        "T.INV": "0.5,2",
        "T.TEST TTEST": "A1:A5,B1:B5,2,1",
        "TBILLPRICE": "40000,40200,0.1",
        "XIRR": "{-5,3,4},{40000,40400,40800}",
        "XMATCH": "1,A1:A5",
        "Z.TEST": "A1:A5,1",
    }
)

# IronCalc hands the logical value back, where formulon gives the text "TRUE".
EXCUSED = {ask_ironcalc: re.compile(r"TEXT\(TRUE,.*")}

# Functions with a definite type that no engine has. Their types are model-labelled.
UNJUDGED = {
    "excel": """
        CUBESETCOUNT DATESTRING DETECTLANGUAGE IMPORTCSV IMPORTTEXT NUMBERSTRING PHONETIC
        THAIDAYOFWEEK THAIDIGIT THAIMONTHOFYEAR THAINUMSOUND THAINUMSTRING TRANSLATE
    """,
    "sheets": """
        ADD ARRAYFORMULA ARRAY_CONSTRAIN AVERAGE.WEIGHTED COUNTUNIQUE COUNTUNIQUEIFS DIVIDE
        EPOCHTODATE EQ FLATTEN GOOGLETRANSLATE GT GTE IMPORTDATA IMPORTFEED IMPORTHTML IMPORTXML
        ISBETWEEN ISDATE ISEMAIL ISURL JOIN LT LTE MARGINOFERROR MINUS MULTIPLY NE POW QUERY
        REGEXMATCH SORTN SPLIT TO_TEXT UMINUS UNARY_PERCENT
    """,
}


def lifts(row, arguments):
    """Whether a range stands where the function may want one value."""
    kinds = row["parameters"].split(",")
    if row["repeat"]:
        kinds += kinds[-int(row["repeat"]) :] * len(arguments)
    kinds += [""] * len(arguments)
    return any(each == RANGE and kind not in TAKES_SEVERAL for each, kind in zip(arguments, kinds))


@functools.cache
def evaluated(language):
    """(row, engine, formula, its cells' types, whether it lifts), for each call with a value."""
    calls = []
    for row in table(language):
        name = row["name"]
        if FETCHES.fullmatch(name):
            continue
        if name in ARGUMENTS:
            calls.append((row, f"{name}({ARGUMENTS[name]})", False))
        for arguments in drawn(row, POOL, 25):
            calls.append((row, f"{name}({','.join(arguments)})", lifts(row, arguments)))

    def ask(engine, calls):
        answers = engine([formula for _, formula, _ in calls])
        excused = EXCUSED.get(engine)
        return [
            (row, engine.__name__.removeprefix("ask_"), formula, types, lifted)
            for (row, formula, lifted), types in zip(calls, answers, strict=True)
            if any(types) and not (excused and excused.fullmatch(formula))
        ]

    found = ask(ask_ironcalc, calls) + ask(ask_formulon, calls)
    # LibreOffice differs from Excel the most, so it is asked only about what the others lack.
    known = {row["name"] for row, *_ in found}
    rest = [call for call in calls if call[0]["name"] not in known]
    return found + ask(ask_libreoffice, [call for call in rest if call[0]["result"] in SCALARS])


@pytest.mark.parametrize("language", UNJUDGED)
def test_engines_give_the_type_in_the_table(language):
    wrong = {
        row["name"]: f"{engine} gives {types} for {formula}, and the table says {row['result']}"
        for row, engine, formula, types, _ in evaluated(language)
        if row["result"] in SCALARS and set(types) - {row["result"], None}
    }
    assert not wrong, "\n".join(wrong.values())


@pytest.mark.parametrize("language", UNJUDGED)
def test_each_definite_type_is_judged_or_listed(language):
    definite = {row["name"] for row in table(language) if row["result"] in {*SCALARS, "array"}}
    judged = {}
    for row, engine, _, types, _ in evaluated(language):
        # Only a spill shows that a function gives an array.
        if row["result"] != "array" or len(types) > 1:
            judged.setdefault(engine, set()).add(row["name"])
    print(len(definite), {engine: len(names & definite) for engine, names in judged.items()})
    assert definite.difference(*judged.values()) == set(UNJUDGED[language].split())


@pytest.mark.parametrize("language", UNJUDGED)
def test_what_gives_a_reference_has_a_type_that_may_be_one(language):
    calls = {formula: row for row, _, formula, *_ in evaluated(language) if RANGE in formula}
    answers = ask_formulon([f"IF(ISREF({formula}),1,NA())" for formula in calls])
    found = {
        row["name"]: row["result"] for row, types in zip(calls.values(), answers) if any(types)
    }
    assert "INDEX" in found
    assert set(found.values()) <= {"computed", "choice", "function"}, found


@pytest.mark.parametrize("language", UNJUDGED)
def test_what_may_give_several_values_is_tagged(language):
    rows = table(language)
    untagged = {row["name"] for row in rows if "arrays" not in row["tags"].split(",")}
    by_type = {row["name"] for row in rows if row["result"] in ("array", "computed", "function")}
    assert not by_type & untagged
    spills = {
        row["name"]: f"{formula} spills in {engine}"
        for row, engine, formula, types, lifted in evaluated(language)
        if len(types) > 1 and not lifted
    }
    assert {"FILTER", "REGEXEXTRACT"} <= spills.keys()
    missed = [spills[name] for name in sorted(untagged & spills.keys())]
    assert not missed, "\n".join(missed)


# Power Fx

COLUMNS = [{"name": "Age", "type": "number"}, {"name": "Name", "type": "text"}]
SYMBOLS = [
    {"name": "Pets", "type": "table", "members": COLUMNS},
    {"name": "pet", "type": "record", "members": COLUMNS},
    {"name": "count", "type": "number"},
]
FX_POOL = ["1", '"a"', "true", "Now()", "Color.Red", "[1]", '["a"]', "[Now()]", "pet", "Pets"]

# Arguments are parted by "; ", and calls by " | ".
FX_ARGUMENTS = by_name(
    {
        "AddColumns": "Pets; Tame; true | pet; Tame; true",
        "Average Max Min StdevP Sum VarP": "Pets; Age | Pets; Now()",
        "ColumnNames": 'ParseJSON("1")',
        "Concat Distinct ForAll Sort": "Pets; Name",
        "CountIf Filter": "Pets; Age > 1",
        "DropColumns ShowColumns": "Pets; Age | pet; Age",
        "Find": '"a"; ["a"]',
        "FirstN Index LastN": "Pets; 1",
        "If": 'true; "a"; "b" | true; pet; pet',
        "IsType": 'ParseJSON("1"); Number',
        "Join": "Pets As a; Pets As b; a.Age = b.Age; JoinType.Inner; b.Age As Other",
        "LookUp": "Pets; Age > 1 | Pets; Age > 1; Name",
        "OptionSetInfo": "SortOrder.Ascending",
        "Patch": "Pets; pet; {Age: 1} | Pets; Pets; Pets | pet; {Tame: true}",
        "RenameColumns": "Pets; Age; Years | pet; Age; Years",
        "Search": 'Pets; "a"; Name',
        "Set": "count; 1",
        "SortByColumns": 'Pets; "Age"',
        "Summarize": "Pets; Name",
        "Switch": '1; 1; "a"; "b" | 1; 1; pet; pet',
        "With": "pet; Name",
    }
)
# Mixed arguments to these are coerced by rules that one word of the table does not state.
BRANCHING = {"Coalesce", "If", "IfError", "Switch"}

# Functions of canvas apps and other hosts, which the core lacks. Their types are model-labelled.
FX_UNJUDGED = """
    AIClassify AIExtract AIReply AISentiment AISummarize AISummarizeRecord AITranslate Assert Back
    Choices ClearData Concurrent Confirm Copy Defaults Disable Download EditForm Enable Errors Exit
    FileInfo GroupBy HashTags JSON Launch LoadData Navigate NewForm Notify Param Print ReadNFC
    RecordInfo Relate RequestHide Reset ResetForm Revert SaveData Select SetFocus SetProperty
    ShowError ShowHostInfo SubmitForm Ungroup Unrelate UpdateContext User Validate ViewForm
"""


@functools.cache
def type_of(formula, rules="v1"):
    return powerfx_oracle.type_of(formula, SYMBOLS, rules)


@functools.cache
def bound(name):
    """(formula, arguments, type), for each use of a function or an operator that binds."""
    if "_" in name:
        operands = {"min": name.count("_"), "max": name.count("_"), "name": name}
        lists = drawn(operands, FX_POOL, 300)
        form = name.replace("_", " {} ").strip()
    else:
        row = next(row for row in table("powerfx") if row["name"] == name)
        lists = drawn(row, FX_POOL, 0 if name in BRANCHING else 12)
        lists += [call.split("; ") for call in FX_ARGUMENTS.get(name, "").split(" | ") if call]
        form = None
    found = []
    for arguments in lists:
        formula = form.format(*arguments) if form else f"{name}({', '.join(arguments)})"
        # Power Fx 1.0 gives SubMatches only on request, and the pack follows the older rules there.
        for rules in ["legacy"] if name in ("Match", "MatchAll") else ["v1", "legacy"]:
            if (given := type_of(formula, rules)) is not None:
                found.append((formula, arguments, given))
                break
    return found


def shape(given):
    return {list: "table", dict: "record"}.get(type(given), given)


def fields(given):
    """Those of a record, or of a table's rows."""
    return given[0] if isinstance(given, list) else given


def is_list(given, scalars):
    return shape(given) == "table" and [*map(shape, fields(given).values())] in (
        [s] for s in scalars
    )


def fits_function(result, formula, given):
    """Whether a result of functions.tsv describes the type."""
    if result == "action":
        return powerfx_oracle.has_effect(formula, SYMBOLS)
    if result in ("numbers", "texts"):
        return given == result[:-1] or is_list(given, [result[:-1]])
    return shape(given) == result


def written(given):
    """A type as signatures.tsv spells it."""
    if isinstance(given, str):
        return given
    inner = ", ".join(f"{name}: {written(each)}" for name, each in sorted(fields(given).items()))
    return f"[{inner}]" if isinstance(given, list) else f"{{{inner}}}"


def made(word, arguments):
    """The type that a word such as `same` makes of the arguments, as docs/languages.md says."""
    first = type_of(arguments[0]) if arguments else None
    # The last argument may name the first one's columns.
    last = arguments and (type_of(arguments[-1]) or fields(first).get(arguments[-1]))

    def like(model, columns):
        return [columns] if isinstance(model, list) else columns

    def merged():
        # A column has the type that it is first given.
        items = [fields(type_of(item)) for item in reversed(arguments)]
        return {name: each for item in items for name, each in item.items()}

    def columns(keep):
        return {name: each for name, each in fields(first).items() if (name in arguments) == keep}

    return {
        "same": lambda: first,
        "row": lambda: fields(first),
        "last": lambda: last,
        "branches": lambda: last,
        "last_or_row": lambda: last if len(arguments) == 3 else fields(first),
        "each": lambda: [last if isinstance(last, dict) else {"Value": last}],
        "rows": lambda: [merged()],
        "merged": merged,
        "patched": lambda: like(last, fields(first)),
        "added": lambda: like(first, fields(first) | {arguments[1]: last}),
        "dropped": lambda: like(first, columns(False)),
        "kept": lambda: like(first, columns(True)),
        "renamed": lambda: like(
            first, columns(False) | {arguments[2]: fields(first)[arguments[1]]}
        ),
    }[word]()


def fits_signature(row, arguments, given):
    """Whether a result of signatures.tsv describes the type."""
    results = row["result"].split("|")
    # Where overloads differ in result, the first is for a table.
    result = results[0] if arguments and shape(type_of(arguments[0])) == "table" else results[-1]
    if result[0] in "[{":
        return re.fullmatch(re.escape(result).replace("any", ".+"), written(given))
    if result == "table":
        return shape(given) == "table"
    scalars = result.split("/")
    if scalars[0] not in ("number", "text", "boolean", "datetime", "color"):
        return given == made(result, arguments)
    # A list for an argument makes the result one too.
    return given in scalars or ("/list" in row["arguments"] and is_list(given, scalars))


def signatures():
    rows = table("powerfx", "signatures.tsv")
    return [(name, row) for row in rows if row["result"] for name in row["name"].split()]


def test_the_binder_gives_the_type_in_the_table():
    wrong = {
        row["name"]: f"{formula} is {written(given)}, and the table says {row['result']}"
        for row in table("powerfx")
        if row["result"]
        for formula, _, given in bound(row["name"])
        if not fits_function(row["result"], formula, given)
    }
    assert not wrong, "\n".join(wrong.values())


def test_the_binder_gives_the_type_in_the_signature():
    wrong = {
        name: f"{formula} is {written(given)}, and the signature says {row['result']}"
        for name, row in signatures()
        for formula, arguments, given in bound(name)
        if not fits_signature(row, arguments, given)
    }
    assert not wrong, "\n".join(wrong.values())


def test_each_power_fx_type_is_judged_or_listed():
    typed = {row["name"] for row in table("powerfx") if row["result"]}
    signed = {name for name, _ in signatures()}
    unjudged = {name for name in typed | signed if not bound(name)}
    print(len(typed - unjudged), "of", len(typed), "and", len(signed - unjudged), "of", len(signed))
    assert unjudged == set(FX_UNJUDGED.split()), " ".join(sorted(unjudged))

"""Microsoft's binder agrees with ours on generated formulas, and accepts our repairs of them."""

import random
import re

import powerfx_oracle
from program import answers


def symbol(name, kind, *members):
    return {"name": name, "type": kind, "members": list(members)}


COLUMNS = [
    symbol("Age", "number"),
    symbol("Name", "text"),
    symbol("Born", "datetime"),
    symbol("Tame", "boolean"),
    symbol("Kind", "record", symbol("Value", "text")),
]
SYMBOLS = [
    symbol("Pets", "table", *COLUMNS),
    symbol("pet", "record", *COLUMNS),
    symbol("words", "table", symbol("Value", "text")),
    symbol("count", "number"),
    symbol("note", "text"),
    symbol("today", "datetime"),
    symbol("done", "boolean"),
]
CONTEXT = {"complete": True, "symbols": SYMBOLS}

# <n> is a number, <t> text, <d> a date, <b> a test, <r> a pet, <T> pets, and <L> a list of text.
FORMS = {
    "n": "count|7|pet.Age|Age|<n> + <n>|<n> * <n>|-<n>|Len(<t>)|CountRows(<T>)|Sum(<T>, <n>)"
    "|Max(<n>, <n>)|Round(<n>, 1)|Year(<d>)|Value(<t>)|<r>.Age|CountIf(<T>, <b>)"
    "|With({x: <n>}, x * 2)|Sum(AddColumns(<T>, Cost, <n>), Cost)|Switch(<t>, <t>, <n>, <n>)"
    "|LookUp(<T>, <b>, Age)|Sum(<T> As p, p.Age)|DateDiff(<d>, <d>)",
    "t": 'note|"x"|Name|Kind.Value|<t> & <t>|Upper(<t>)|Left(<t>, <n>)|<r>.Name|Text(<n>)'
    '|Concat(<T>, <t>)|If(<b>, <t>, <t>)|Coalesce(<t>, <t>)|First(<L>).Value|$"a{<t>}"'
    '|Match(<t>, "a").FullMatch|First(RenameColumns(<T>, Name, Title)).Title',
    "d": "today|Born|Today()|DateAdd(<d>, <n>)|DateValue(<t>)|<r>.Born",
    "b": "done|Tame|true|<n> > <n>|<d> <= <d>|<t> = <t>|<n> <> <n>|<t> in <t>|<t> in <L>"
    "|(<b>) && (<b>)|!(<b>)|IsBlank(<r>)|StartsWith(<t>, <t>)|IsEmpty(<T>)",
    "r": "pet|ThisRecord|First(<T>)|LookUp(<T>, <b>)|Index(<T>, <n>)|Patch(Pets, <r>, {Age: <n>})"
    "|Patch(Pets, <r>, {Name: <t>, Kind: {Value: <t>}})",
    "T": "Pets|Filter(<T>, <b>)|Sort(<T>, <n>)|FirstN(<T>, <n>)|Search(<T>, <t>, Name)|Table(<r>)"
    '|SortByColumns(<T>, "Age")|ForAll(<T>, <r>)',
    "L": "words|Split(<t>, <t>)|[<t>, <t>]|Distinct(<T>, Name)|ForAll(<T>, <t>)",
}


def generate(chance):
    """Now and then a place gets a value of another kind."""
    formula = f"<{chance.choice(list(FORMS))}>"
    for depth in range(4):

        def expand(match, last=depth == 3):
            kind = match[1] if chance.random() > 0.12 else chance.choice(list(FORMS))
            forms = FORMS[kind].split("|")
            if last or chance.random() < 0.3:
                forms = [form for form in forms if "<" not in form]
            return chance.choice(forms)

        formula = re.sub(r"<(\w)>", expand, formula)
    return formula


def judged():
    chance = random.Random(1)
    formulas = sorted({generate(chance) for _ in range(2500)})
    replies = answers([{"language": "powerfx", "formula": f, "context": CONTEXT} for f in formulas])
    return [(f, powerfx_oracle.verdict(f, SYMBOLS), reply) for f, reply in zip(formulas, replies)]


def test_the_real_binder_agrees():
    cases = judged()
    refused = [f for f, valid, reply in cases if valid and reply["outcome"] != "OUTCOME_VALID"]
    invalid = [(f, reply) for f, valid, reply in cases if valid is False]
    missed = [f for f, reply in invalid if reply["outcome"] == "OUTCOME_VALID"]
    offered = [reply["candidates"][0]["formula"] for _, reply in invalid if reply["candidates"]]
    rejected = [f for f in offered if powerfx_oracle.verdict(f, SYMBOLS) is False]
    for name, found in (("refused", refused), ("missed", missed), ("rejected", rejected)):
        print(name, len(found), *sorted(found, key=len)[:15], sep="\n  ")
    assert len(invalid) > 300 and len(offered) > 100
    assert len(refused) <= (len(cases) - len(invalid)) / 200
    assert len(missed) <= len(invalid) / 20
    assert len(rejected) <= len(offered) / 20

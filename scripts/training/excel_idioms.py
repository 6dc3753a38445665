#!/usr/bin/env python3
"""Prints Excel formulas in today's idioms, as JSON Lines for `lastmile train`.

Public corpora are old and heavy on arithmetic, while people ask for help with tests,
look-ups and conditional sums. The grammar below is model-written.
"""

import argparse
import json
import random
import re

# For each kind of expression, its forms. "3|" is a weight, and <kind> is filled in turn.
# The first form of a kind is the simplest, and is used once a formula is deep enough.
GRAMMAR = {
    "formula": """
        <number> ; 7|<branch> ; 3|<sum> ; 3|<lookup> ; 3|<guarded> ; 2|<text> ; <test> ;
        <spill> ; 2|<calculation> ; <date> ; <sum><operator><sum> ; <lookup><operator><number>
    """,
    "branch": """
        7|IF(<test>,<result>,<result>) ; IF(<test>,<result>) ; 2|IF(<cell>="","",<formula>) ;
        3|IF(<test>,<result>,<branch>) ; IF(<test>,<branch>,<result>) ;
        IF(<test>,<plain>,IF(<test>,<plain>,IF(<test>,<plain>,<plain>))) ;
        0.4|IFS(<test>,<plain>,<test>,<plain>,TRUE,<plain>) ;
        0.2|SWITCH(<cell>,<string>,<plain>,<string>,<plain>,<plain>) ;
        0.2|CHOOSE(<number>,<plain>,<plain>,<plain>)
    """,
    "guarded": """
        4|IFERROR(<lookup>,<fallback>) ; 2|IFERROR(<formula>,<fallback>) ;
        0.5|IFNA(<lookup>,<fallback>) ; IF(<is_error>(<lookup>),<fallback>,<lookup>) ;
        0.5|IFERROR(<lookup>,IFERROR(<lookup>,<fallback>))
    """,
    "is_error": "ISERROR ; ISNA",
    "fallback": '4|"" ; 2|0 ; 2|<string> ; <cell>',
    "plain": '4|<string> ; 2|<integer> ; 2|<cell> ; "" ; 0',
    "result": "9|<plain> ; 2|<calculation> ; <lookup> ; <sum> ; <text> ; <number> ; 0.3|<flag>",
    "test": """
        3|<cell>=<string> ; 4|<cell><compare><number> ; 2|<cell><equal>"" ;
        3|<number><compare><number> ; 2|AND(<test>,<test>) ; 1.5|OR(<test>,<test>) ;
        0.6|AND(<test>,<test>,<test>) ; 0.5|OR(<test>,<test>,<test>) ; 0.3|NOT(<test>) ;
        ISBLANK(<cell>) ; 0.6|ISNUMBER(SEARCH(<string>,<cell>)) ; 0.4|ISNUMBER(<cell>) ;
        0.3|ISNUMBER(<position>) ; 0.3|<is_error>(<position>) ; <sum><compare><integer> ;
        0.7|<text><equal><string> ; 0.7|<cell><compare><date> ; 0.4|<lookup><equal><plain> ;
        0.3|(<calculation>)<compare><number> ; 0.5|<calculation><compare><number>
    """,
    "compare": "3|> ; 2|< ; 2|>= ; 2|<= ; 2|= ; 0.7|<>",
    "equal": "3|= ; <>",
    "operator": "3|+ ; 3|- ; 3|* ; 2|/",
    "number": """
        8|<cell> ; 5|<integer> ; <decimal> ; <aggregate> ; 0.5|ABS(<calculation>) ;
        0.7|<round>(<calculation>,<digits>) ; 0.4|MOD(<calculation>,<integer>) ;
        0.3|INT(<calculation>) ; 0.5|LEN(<subject>) ; 0.8|<date_part>(<day>) ;
        0.5|MAX(<number>,<calculation>) ; 0.4|MIN(<calculation>,<number>) ;
        0.2|DATEDIF(<cell>,<day>,<string>) ; 0.2|NETWORKDAYS(<day>,<day>) ;
        0.2|VALUE(<text>) ; 0.2|RANK(<cell>,<range>,<digits>) ; 0.2|CEILING(<calculation>,1) ;
        0.2|ROW() ; 0.2|ROWS(<range>) ; 0.1|COLUMNS(<range>) ; 0.1|COLUMN()
    """,
    "calculation": """
        4|<cell><operator><number> ; 3|<number><operator><number> ;
        2|(<calculation>)<operator><number> ; <number><operator>(<calculation>) ;
        <calculation><operator><number> ; 0.5|(<calculation>)<operator>(<calculation>) ;
        0.5|<cell><operator><lookup> ; 0.3|<branch><operator><number> ; 0.3|<date>-<cell>
    """,
    "round": "4|ROUND ; ROUNDUP ; ROUNDDOWN",
    "digits": "0 ; 2 ; 0.4|1",
    "date_part": "3|MONTH ; 3|YEAR ; DAY ; WEEKDAY ; HOUR ; MINUTE ; WEEKNUM",
    "day": "5|<cell> ; <date>",
    "date": """
        3|TODAY() ; 2|TODAY()-<integer> ; TODAY()+<integer> ; 0.5|NOW() ;
        DATE(<integer>,<integer>,<integer>) ; DATE(YEAR(<day>),MONTH(<day>)+<integer>,1) ;
        DATE(YEAR(<day>),MONTH(<day>),DAY(<day>)) ; EOMONTH(<day>,<digits>) ;
        EOMONTH(<day>,-1)+1 ; EDATE(<day>,<integer>) ; TIME(<integer>,<integer>,0) ;
        0.5|WORKDAY(<day>,<integer>) ; 0.5|DATEVALUE(<subject>) ; 0.3|TIMEVALUE(<string>)
    """,
    "total": "5|SUM ; 2|MAX ; 2|MIN ; 2|AVERAGE ; COUNT ; COUNTA ; 0.2|MEDIAN",
    "aggregate": """
        8|<total>(<range>) ; <total>(<range>,<range>) ; <total>(<cell>,<cell>) ;
        0.5|LARGE(<range>,<integer>) ; 0.3|SUBTOTAL(9,<range>) ; 0.5|<total>(<reference>)
    """,
    "sum": """
        4|COUNTIF(<range>,<criterion>) ; 3|SUMIF(<range>,<criterion>,<range>) ;
        4|SUMIFS(<range>,<criteria>) ; 3|COUNTIFS(<criteria>,<range>,<criterion>) ;
        0.6|AVERAGEIFS(<range>,<criteria>) ; 0.6|AVERAGEIF(<range>,<criterion>,<range>) ;
        0.3|MAXIFS(<range>,<criteria>) ; 2|SUMPRODUCT(<masks>*<range>) ; 2|SUMPRODUCT(<masks>) ;
        SUMPRODUCT(<masks>*(<range>)) ; 0.6|SUMPRODUCT(<masks>,<range>) ;
        SUMPRODUCT(--(<mask>),--(<mask>)) ; SUMPRODUCT(--(<mask>),--(<mask>),<range>) ;
        0.5|SUMPRODUCT(--(<mask>)) ; 0.5|SUMPRODUCT(<range>,<range>) ; 2|<total>(<selected>) ;
        0.5|SUM(<masks>*<range>) ; 0.3|SUM(COUNTIF(<range>,<list>)) ; <aggregate> ;
        0.2|SUMPRODUCT(1/COUNTIF(<range>,<range>)) ; 0.2|SUM(SUMIFS(<range>,<range>,<list>))
    """,
    "selected": """
        3|IF(<mask>,<range>) ; 2|IF(<mask>,<selected>) ; IF(<masks>,<range>) ; IF(<mask>,1,0)
    """,
    "criteria": "3|<range>,<criterion> ; 3|<range>,<criterion>,<criteria>",
    "criterion": """
        6|<cell> ; 5|<string> ; 3|">="&<cell> ; "<"&<date> ; 0.5|"*"&<cell>&"*" ; <integer>
    """,
    "mask": """
        5|<range>=<cell> ; 3|<range>=<string> ; 3|<range><compare><number> ; <range><>"" ;
        <date_part>(<range>)=<number> ; 0.6|ISNUMBER(SEARCH(<cell>,<range>)) ;
        0.4|LEFT(<range>,<integer>)=<subject> ; 0.4|<range><compare><date> ;
        0.3|ISNUMBER(MATCH(<range>,<range>,0)) ; 0.2|MOD(ROW(<range>),2)=0
    """,
    "masks": "4|(<mask>)*(<mask>) ; 2|(<mask>)*<masks> ; 0.3|((<mask>)+(<mask>))*(<mask>)",
    "lookup": """
        6|VLOOKUP(<key>,<range>,<column>,<flag>) ; 0.6|VLOOKUP(<key>,<range>,<column>) ;
        0.5|HLOOKUP(<key>,<range>,<integer>,<flag>) ; 4|INDEX(<range>,<position>) ;
        2|INDEX(<range>,<position>,<position>) ; INDEX(<range>,<position>,<integer>) ;
        1.5|XLOOKUP(<key>,<range>,<range>) ; XLOOKUP(<key>,<range>,<range>,<fallback>) ;
        0.5|LOOKUP(<key>,<range>,<range>) ; 0.5|LOOKUP(2,1/(<mask>),<range>) ;
        0.3|LOOKUP(2,1/(<masks>),<range>) ; 1.2|INDEX(<range>,<nth>) ; <reference>
    """,
    "key": "9|<cell> ; <string> ; <text> ; 0.5|<cell>&<cell> ; 0.5|<aggregate> ; 0.2|<date>",
    "column": "9|<integer> ; <position>",
    "flag": "3|FALSE ; 3|0 ; TRUE",
    "position": """
        9|MATCH(<key>,<range>,0) ; MATCH(<key>,<range>) ; MATCH(1,<masks>,0) ;
        0.5|MATCH(<key>,<range>,0)+1 ; 0.4|MATCH(TRUE,INDEX(<mask>,0),0) ;
        0.4|MATCH(1,INDEX(<masks>,0),0) ; 0.4|MATCH(0,COUNTIF(<range>,<range>),0) ;
        0.3|MATCH(<cell>&<cell>,<range>&<range>,0) ; 0.3|XMATCH(<key>,<range>)
    """,
    "nth": """
        3|SMALL(IF(<mask>,<rows>),<counter>) ; SMALL(IF(<mask>,IF(<mask>,<rows>)),<counter>) ;
        AGGREGATE(15,6,(<rows>)/(<mask>),<counter>) ;
        AGGREGATE(15,6,ROW(<range>)/(<masks>),<counter>)
    """,
    "rows": "2|ROW(<range>) ; 2|ROW(<range>)-ROW(<cell>)+1 ; ROW(<range>)-MIN(ROW(<range>))+1",
    "counter": "ROWS(<range>) ; ROW(<cell>) ; 0.5|COLUMNS(<range>) ; 0.5|<integer>",
    "reference": """
        INDIRECT(<string>&<cell>) ; INDIRECT("'"&<cell>&"'!A1") ; 0.5|INDIRECT(<cell>) ;
        OFFSET(<cell>,<number>,<number>) ; OFFSET(<cell>,0,0,COUNTA(<range>),1) ;
        OFFSET(<cell>,<position>,0,<integer>,1) ; 0.5|<cell>:INDEX(<range>,<position>)
    """,
    "subject": "7|<cell> ; <text>",
    "text": """
        2|LEFT(<subject>,<length>) ; 2|RIGHT(<subject>,<length>) ; 1.5|TRIM(<subject>) ;
        2|MID(<subject>,<length>,<length>) ; 2|SUBSTITUTE(<subject>,<string>,<gap>) ;
        2|TEXT(<day>,<string>) ; 2|<subject>&<gap>&<subject> ; <string>&<text> ;
        CONCATENATE(<subject>,<gap>,<subject>) ; 0.5|UPPER(<subject>) ; 0.3|PROPER(<subject>) ;
        0.6|TEXTJOIN(<gap>,TRUE,<selected>) ; 0.4|TEXTAFTER(<subject>,<gap>) ;
        0.4|<number>&<string> ; 0.4|<branch>&<branch> ; 0.3|REPT(<gap>,<length>)
    """,
    "gap": '2|" " ; 2|<string> ; ""',
    "length": """
        5|<integer> ; FIND(<gap>,<cell>)-1 ; FIND(<gap>,<cell>)+1 ; SEARCH(<gap>,<cell>) ;
        LEN(<cell>)-<integer> ; LEN(<cell>)-FIND(<gap>,<cell>) ; 0.5|LEN(<cell>)
    """,
    "spill": """
        3|FILTER(<range>,<mask>) ; 2|FILTER(<range>,<masks>,<fallback>) ; UNIQUE(<range>) ;
        SORT(<spill>) ; UNIQUE(<spill>) ; 0.5|SORTBY(<range>,<range>,-1) ;
        0.5|TAKE(<spill>,<integer>) ; 0.5|VSTACK(<range>,<spill>) ; 0.5|TRANSPOSE(<spill>) ;
        LET(found,<lookup>,IF(found="",<fallback>,found)) ;
        LET(low,<number>,high,<sum>,(high-low)/high) ;
        0.5|BYROW(<range>,LAMBDA(each,<total>(each))) ;
        0.5|MAP(<range>,LAMBDA(each,IF(each<compare><number>,<plain>,<plain>)))
    """,
    "list": '{"a","b"} ; {1,2,3}',
    "cell": "16|B2 ; Data!C3 ; 0.5|Rate ; 0.5|[@Qty]",
    "range": "10|B2:B90 ; 4|Data!C:C ; Prices ; Sales[Qty]",
    "integer": "3|1 ; 2|0 ; 2|2 ; 7|12",
    "decimal": "0.25 ; 0.3|5%",
    "string": '"text"',
}
DEEPEST = 6
LONGEST = 220
HOLE = re.compile(r"<(\w+)>")


def parse_forms(text: str) -> tuple[list[str], list[float]]:
    forms, weights = [], []
    for entry in text.split(";"):
        weight, _, form = entry.strip().rpartition("|")
        forms.append(form)
        weights.append(float(weight or 1))
    return forms, weights


FORMS = {kind: parse_forms(text) for kind, text in GRAMMAR.items()}


def expand(kind: str, depth: int, rng: random.Random) -> str:
    forms, weights = FORMS[kind]
    is_leaf = not any(HOLE.search(form) for form in forms)
    form = rng.choices(forms, weights)[0] if depth < DEEPEST or is_leaf else forms[0]
    return HOLE.sub(lambda hole: expand(hole[1], depth + 1, rng), form)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=20_000)
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    rng = random.Random(arguments.seed)
    for _ in range(arguments.count):
        while len(formula := expand("formula", 0, rng)) > LONGEST:
            pass
        print(json.dumps({"formula": "=" + formula, "source": "idioms"}))


if __name__ == "__main__":
    main()

"""`lastmile calc` gives what LibreOffice and Formulon both give, for seeded formulas.

Neither is Excel, so a formula on which they differ judges nothing. Unknown is never wrong, but must
be rare.
"""

import json
import math
import random
import re
import subprocess

import formulon
import openpyxl
from program import PROGRAM

COUNT = 3000
# N is a number, T text, L a truth value, D a date, C a criterion, and R and K ranges of those.
SHAPES = {
    "N": """N+N N-N N*N N/N -N (N)^2 SUM(R,N) AVERAGE(R) MAX(R,N) MIN(R) MEDIAN(R) STDEV(R) COUNT(K)
        COUNTA(K) ROUND(N,P) ROUNDUP(N,P) INT(N) MOD(N,P) ABS(N) SQRT(N) LEN(T) FIND(T,T) IF(L,N,N)
        IFERROR(N,N) COUNTIF(K,C) COUNTIF(R,C) SUMIF(K,C,R) SUMIFS(R,R,C,K,C) AVERAGEIF(R,C)
        SUMPRODUCT(R,R) SUMPRODUCT((R>N)*R) MATCH(T,K,0) MATCH(N,R,0) INDEX(R,P)
        VLOOKUP(T,$A$1:$C$20,P,0) LARGE(R,P) PERCENTILE(R,0.3) RANK(N,R) CORREL(R,R) YEAR(D)
        MONTH(D) WEEKDAY(D,P) D-D NETWORKDAYS(D,D) DAYS360(D,D) YEARFRAC(D,D,P) PMT(0.01,P,N)
        NPV(0.05,R) NORMDIST(N,0,9,1) CHOOSE(P,N,N,N) SUM(OFFSET(R,P,0)) CEILING(N,0.5)
        SUBTOTAL(9,R)""",
    "T": """T&T T&N LEFT(T,P) RIGHT(T,P) MID(T,P,P) UPPER(T) PROPER(T) TRIM(T) SUBSTITUTE(T,T,T)
        REPT(T,P) REPLACE(T,P,P,T) TEXT(N,"#,##0.00") TEXT(N,"0%") TEXT(D,"yyyy-mm-dd")
        TEXT(D,"ddd/mmm") INDEX(K,P) IF(L,T,T) _xlfn.TEXTJOIN("-",1,K) FIXED(N,P)""",
    "L": "N>N N=N T=T T<T AND(L,L) OR(L,L) NOT(L) ISNUMBER(N) ISERROR(N) EXACT(T,T)",
    "D": "EDATE(D,P) EOMONTH(D,-P) WORKDAY(D,P) DATE(2020,P,40)",
    "C": '">"&P "<>"&T "<="&N T N',
}
LEAVES = {
    "N": ["0", "1", "2.5", "-3", "B2", "B7", "C4", "E1"],
    "P": ["1", "2", "3"],
    "T": ['"a"', '"Nut"', '" x  y"', "A2", "A5", "A9"],
    "L": ["B3>0", "A1=A2"],
    "D": ["45351", "44957", "45291", "43889"],
    "C": ['"n*"', '"<>"', '"?ut"', "2"],
    "R": ["$B$1:$B$20", "$C$1:$C$20"],
    "K": ["$A$1:$A$20"],
}
PLACEHOLDER = re.compile(r'"[^"]*"|\$[\w$:]+|\b([NPTLDCRK])\b')


def formula_of(kind, depth, chance):
    if depth == 0 or kind not in SHAPES or chance.random() < 0.2:
        return chance.choice(LEAVES[kind])

    def fill(match):
        return f"({formula_of(match[1], depth - 1, chance)})" if match[1] else match[0]

    return PLACEHOLDER.sub(fill, chance.choice(SHAPES[kind].split()))


def agree(a, b):
    if isinstance(a, str) or isinstance(b, str):
        return a == b
    return a is not None and b is not None and math.isclose(a, b, rel_tol=1e-9, abs_tol=1e-9)


def stored(path):
    return [cell.value for cell in openpyxl.load_workbook(path, data_only=True).active["H"]]


def test_where_two_engines_agree_so_do_we(tmp_path):
    chance, book, source = random.Random(1), openpyxl.Workbook(), tmp_path / "book.xlsx"
    for _ in range(20):
        key = chance.choice(["nut", "Nut", "bolt", "a", "x y", None])
        book.active.append([key, chance.randint(-3, 6), round(chance.uniform(-50, 900), 2)])
    formulas = ["=" + formula_of(chance.choice("NNNTTL"), 3, chance) for _ in range(COUNT)]
    for row, formula in enumerate(formulas, 1):
        book.active.cell(row, 8, formula)
    book.save(source)

    office = ["soffice", f"-env:UserInstallation={tmp_path.as_uri()}/office", "--headless"]
    convert = ["--convert-to", "xlsx", "--outdir", tmp_path / "office-out", source]
    subprocess.run([*office, *convert], check=True, capture_output=True, timeout=300)
    other = formulon.Workbook.load(source.read_bytes())
    other.recalc()
    (tmp_path / "formulon.xlsx").write_bytes(other.save())
    report = json.loads(subprocess.check_output([PROGRAM, "calc", "--json", "--all", source]))

    judges = stored(tmp_path / "office-out/book.xlsx"), stored(tmp_path / "formulon.xlsx")
    judged = [
        (formula, ours["value"], first)
        for formula, ours, first, second in zip(formulas, report["cells"], *judges, strict=True)
        if agree(first, second) and ours["type"] != "unknown"
    ]
    assert len(judged) > 0.85 * COUNT
    assert [each for each in judged if not agree(each[1], each[2])] == []

"""Writes each fuzzer's first inputs into a folder of its name. Usage: seeds.py FOLDER"""

import gzip
import io
import json
import re
import struct
import sys
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


def formulas():
    for name, first_bytes in (("excel", (0, 2, 3, 36, 192)), ("powerfx", (1, 4, 37, 193))):
        lines = (ROOT / f"tests/cases/{name}.txt").read_text().splitlines()
        for number, line in enumerate(lines):
            typed = re.split(" [=~]> ", line)[0]
            yield bytes([first_bytes[number % len(first_bytes)]]) + typed.encode()


def packs():
    names = ("language.textproto", "grammar.ebnf", "functions.tsv")
    pack = b"\f".join((ROOT / "examples/languages/recipe" / name).read_bytes() for name in names)
    yield pack
    yield pack + b"\flocale\tfunction\tname\nde\thalf\thalb\flocale\tdecimal\nde\t,\fname\tmembers"
    # The rarer settings, for the fuzzer to splice in.
    extras = b"""
        types { name: "t" callable: true family: "f" } parameters { name: "p" accepts: "t" }
        casts { from: "t" replacement: "${half}($1)" } confusions { typed: "," meant: "+" cost: 1 }
        strategies { name: "cast" cost: 1 } strategies { name: "translate" cost: 1 }
        strategies { name: "swap-arguments" cost: 1 } strategies { name: "letter-case" cost: 1 }
        readings { id: "r" message: "m" cost: 1 substitutions { pattern: "(m)" replacement: "$1" } }
        rules { id: "e" message: "m" cost: 1 pattern: "(s.*)" followed_by: " " every_end: true }
        limits { max_cost: 3 beam_width: 2 }
    """
    yield extras + pack


def weights():
    # The checksum is that of this vocabulary and these bytes.
    metadata = {"format_version": "1", "grammar": "g", "width": "8", "layers": "1"}
    metadata |= {"vocabulary": "a", "checksum": "8879595782461294656"}
    tensor = {"dtype": "F32", "shape": [1, 2], "data_offsets": [0, 8]}
    header = json.dumps({"__metadata__": metadata, "t": tensor}).encode()
    yield struct.pack("<Q", len(header)) + header + bytes(8)


def inputs():
    request = '{"language":"excel","formula":"=é","context":{"symbols":[{"members":[{}]}]}}\n'
    for encoding in ("utf-8", "utf-8-sig", "utf-16", "utf-32", "cp1252"):
        yield request.encode(encoding)
    yield b'[{"Buggy": "a(", "GroundTruth": "a()"}]'
    yield b'{"broken": "(1", "fixed": ["(1)"], "group": 1, "locale": "de"}\r\n1 + 2'
    yield gzip.compress(b"1 + 2\n", mtime=0)


def documents():
    yield b'csep=;\r\ntitle\n\na;"=IF(""x"",1";=MAX(1;2)\n'
    yield b"""yS:
  - A As label:
      X: =Set(a, "b: c") # d
      Y: |-
        =1 +

          2
      Z: '=1'
      Formulas:
        =f(x: Text): Text = x;
"""
    home = (ROOT / "examples/Tasks/Src/Home.pa.yaml").read_bytes()
    card = b"""ComponentDefinitions:
  Card:
    CustomProperties:
      Rows:
        DataType: Table
        Default: &a =[{Id: 1}]
        Parameters:
          - x:
    Properties: {X: =1}
    Children:
      - One:
          Control: CanvasComponent
          ComponentName: Card
          Properties:
            OnSelect: =Collect(c, Self.Rows); UpdateContext({v: First(c)}); Navigate(S, 0, {w: v})
"""
    # The length tells the format.
    yield from (b"y" + text + pad for text in (home, card) for pad in (b"", b"\n"))
    rules = [{"Property": "Items", "InvariantScript": "Set(v, ThisItem.A); Filter(T As r, r.B.C)"}]
    gallery = {"Name": "G", "Template": {"Name": "gallery"}, "Rules": rules}
    data = [
        {
            "Name": "T",
            "Schema": "*[A:s, B:![C:n]]",
            "NativeCDSDataSourceInfoNameMapping": {"a": "D"},
        }
    ]
    templates = [{"Name": "gallery", "Version": "1", "Template": '<w><property name="Items"/></w>'}]
    top = {
        "Name": "S",
        "Template": {"Name": "screen"},
        "Children": [gallery | {"Children": [gallery]}],
    }
    yield (
        b"p"
        + json.dumps(
            {"TopParent": top, "DataSources": data, "Resources": [], "UsedTemplates": templates}
        ).encode()
    )
    with zipfile.ZipFile(ROOT / "examples/budget.xlsx") as book:
        yield b"b" + book.read("xl/workbook.xml")
        yield b"s" + book.read("xl/worksheets/sheet1.xml")
    yield b"""s<w><row><c><f t="shared" si="0">SUM(A:B,'x'!1:2)+T[a]</f><v>1</v></c>
        <c><f t="shared" si="0"/></c><c t="inlineStr"><is><t>=N(</t></is></c></row>
        <dataValidation><formula1><f>A1</f></formula1><sqref>A1</sqref></dataValidation></w>"""
    yield b"""s<w><c r="A1"><f t="array" ref="A1">1</f></c><autoFilter ref="A1"><x/></autoFilter>
        <conditionalFormatting sqref="A1"><cfRule type="dataBar"><cfvo val="B1"/></cfRule>
        </conditionalFormatting><hyperlink ref="A1" location="#a b!A1"/></w>"""
    yield b"""m<m><metadataTypes><metadataType name="XLDAPR"/></metadataTypes>
        <futureMetadata name="XLDAPR"><bk><p fDynamic="1"/></bk></futureMetadata>
        <cellMetadata><bk><rc t="1" v="1"/></bk></cellMetadata></m>"""
    yield b"""s<w><sheetData><row r="1"><c r="A1" cm="1"><f t="array" ref="A1:A3">{1,2;"&lt;",4}</f>
        </c></row><row r="3"><c r="A3"><v>3</v></c><c t="str"><f>B2&amp;""</f><v/></c></row>
        </sheetData></w>"""
    for file in sorted((ROOT / "examples/Shop.SemanticModel").rglob("*.*")):
        yield (b"d" if file.suffix == ".dax" else b"t") + file.read_bytes()
    yield b"ttable A\nmeasure 'a''b' =\n\tSUM(\n    T[C]\n\tformatString: 0\n\tcolumn c = ```\n1"
    yield b"dNet = SUM(T[C]\n\nT[b c] := (n) => [Net] // x\n"
    measure = {"name": "m", "expression": ["SUM(", "\tT[Dya]", '& "é😀"']}
    table = {"name": "A", "columns": [{"name": "c", "sortByColumn": "d"}], "measures": [measure]}
    join = {"fromTable": "A", "fromColumn": "cc", "toTable": "TT", "toColumn": "C"}
    functions = [{"name": "F", "expression": "(a, b = 1) =>\r\na"}]
    model = {"tables": [table], "relationships": [join], "functions": functions}
    yield b"j" + json.dumps({"model": model}, indent=1).encode()
    app = io.BytesIO()
    with zipfile.ZipFile(app, "w") as archive:
        control = {"Name": "a", "Rules": [{"Property": "X", "InvariantScript": "1"}]}
        archive.writestr(zipfile.ZipInfo("Controls/1.json"), json.dumps({"TopParent": control}))
    yield b"z" + app.getvalue()


def calculations():
    for file in sorted((ROOT / "tests/calc/cases").glob("*.txt")):
        for formula in re.findall(r"(=.*) [→≈] ", file.read_text()):
            yield f"1\n=A1:B2\n{formula}".encode()


for name, seeds in {
    "formula": formulas,
    "pack": packs,
    "weights": weights,
    "input": inputs,
    "document": documents,
    "calc": calculations,
}.items():
    folder = Path(sys.argv[1], name)
    folder.mkdir(parents=True, exist_ok=True)
    for number, seed in enumerate(seeds()):
        (folder / f"seed-{number}").write_bytes(seed)

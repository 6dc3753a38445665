"""The lines and columns of problems, where a file holds a formula in quotes or with escapes."""

import json

import pytest
from harness import check, lastmile

SOURCES = {
    "quotes.pa.yaml": r'Text: "=\"a\" & \"\\\" & Uppr(x)"',
    "single.pa.yaml": r"""Text: '=''a b''.c & "\n" & Uppr(x)'""",
    "codes.pa.yaml": r'Text: "\x3d\"\xe9\u20ac\U0001F600😀\_\/\ \t\" &\r\n Uppr(x)"',
    "folded.pa.yaml": 'Text: "=1 &  \n    2 &\n\n\n  \t 3 & Uppr(x)"',
    "crlf.pa.yaml": "Text: '=1 &\r\n    2 &\r\n\r\n    Uppr(x)'",
    "joined.pa.yaml": 'Text: "=1 & \\\n    \\ 2 &\\\n\n    3 &\n  \\ Uppr(x)"',
    "late.pa.yaml": 'Text: "\n    =\\"a\\" & Uppr(x)"',
    "quotes.csv": 'é,"=""a""&""\n""&UPPR(A1)"',
    "quotes.tmdl": "table 'O''é'\n\tmeasure 'a''b' = \"\"\"\" &\n\t\t\t\"😀\" & UPPR(\"a\")\n",
    "fenced.tmdl": 'table T\n\tmeasure m = ```\n\t\t\t"""" &\n\n\t\t\t  UPPR("a")\n\t\t\t```\n',
    "escapes.bim": r'{"model": {"tables": [{"name": "T", "measures": '
    r'[{"name": "m", "expression": ["\"\u00e9\" &", "\t\"\\\" & UPPR(\"a\")"]}]}]}}',
}


@pytest.mark.parametrize("name", SOURCES)
def test_the_columns_are_those_of_the_file(tmp_path, name):
    (tmp_path / name).write_bytes(SOURCES[name].encode())
    done = lastmile("check", "--format", "sarif", "--select", "unknown-function", tmp_path)
    (result,) = json.loads(done.stdout)["runs"][0]["results"]
    region = result["locations"][0]["physicalLocation"]["region"]
    line = SOURCES[name].splitlines()[region["startLine"] - 1]
    assert line[region["startColumn"] - 1 : region["endColumn"] - 1].upper() == "UPPR"


def test_a_kind_of_control_with_an_escape_is_marked_whole_and_not_half_replaced(tmp_path):
    screen = (
        'Screens:\n  Home:\n    Children:\n      - Title:\n          Control: "{}@2.5.1"\n'.format
    )
    (path := tmp_path / "Home.pa.yaml").write_text(screen(r"La\x62le"))
    (problem,) = check("--fix", "--unsafe-fixes", path)
    assert (problem["code"], problem["formula"]) == ("unknown-control", r"La\x62le")
    assert path.read_text() == screen(r"La\x62le")

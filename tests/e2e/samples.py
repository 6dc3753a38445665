"""Requests of our own, on which every way in must give the server's answers."""

import json
import re

import pytest
from harness import ROOT


def requests():
    found = []
    for file in sorted((ROOT / "tests/cases").iterdir()):
        for line in file.read_text().splitlines():
            if title := re.fullmatch(r"\[([a-z]+) ?([\w-]*)\] .*", line):
                section = {"language": title[1], "locale": title[2], "check": True}
            elif line and not line.startswith("#"):
                found.append(section | {"formula": re.split(" [=~]> ", line)[0]})
    names = {"complete": True, "symbols": [{"name": "Größe"}]}
    return [
        *found,
        {"language": "excel", "formula": '="😀"&Grösse', "context": names},
        {"language": "excel", "formula": "=IF(1<B2<9,1,0)", "check": True},
    ]


def served(server, request):
    return json.loads(server.http("/v1/repair", request).text)


def nearly(value):
    """Vector instructions differ between builds, and so do the last digits of a confidence."""
    if isinstance(value, dict):
        return {key: nearly(item) for key, item in value.items()}
    if isinstance(value, list):
        return [nearly(item) for item in value]
    return pytest.approx(value, abs=1e-3) if type(value) in (float, int) else value

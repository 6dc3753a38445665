"""Real parsers accept what we offer, and refuse little that we leave alone."""

import random

import excel_oracle
import powerfx_oracle
import pytest
from program import answers, damage, idioms

REFUSES = {"excel": excel_oracle.errors, "powerfx": powerfx_oracle.parse_errors}


@pytest.mark.parametrize("language", REFUSES)
def test_a_real_parser_agrees_on_damaged_formulas(language):
    chance, refuses = random.Random(1), REFUSES[language]
    typed = [damage(f, chance) for f in idioms(language, 1500) if not refuses(f)]
    replies = answers([{"language": language, "formula": formula} for formula in typed])

    offered = [each["formula"] for reply in replies for each in reply["candidates"]]
    assert len(offered) > 1000
    wrong = [formula for formula in offered if refuses(formula)]
    assert len(wrong) <= len(offered) / 500, wrong[:10]

    left = [f for f, reply in zip(typed, replies) if reply["outcome"] == "OUTCOME_VALID"]
    missed = [formula for formula in left if refuses(formula)]
    assert len(missed) <= len(typed) / 100, missed[:10]


@pytest.mark.parametrize(
    "formula",
    ["Self(1)", "Parent(x).Width", "(a; b)", "{a 1}", "a As", "f(,)", "1 2", "x.", "[1,,2]"],
)
def test_both_refuse(formula):
    assert powerfx_oracle.parse_errors(formula)
    assert answers([{"language": "powerfx", "formula": formula}])[0]["outcome"] != "OUTCOME_VALID"

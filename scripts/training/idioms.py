#!/usr/bin/env python3
"""Prints random formulas from a grammar of idioms, as JSON Lines for `lastmile train`.

A grammar gives each kind of expression its forms, as `kind: form ; 3|form`. "3|" is a weight,
and <kind> is filled in turn. A kind's first form is its simplest, and ends deep formulas.
"""

import argparse
import json
import random
import re
from pathlib import Path

DEEPEST = 7
LONGEST = 280
HOLE = re.compile(r"<(\w+)>")
FORM = re.compile(r"(?:([\d.]+)\|)?(.*)")

Grammar = dict[str, dict[str, float]]


def read_grammar(path: Path) -> Grammar:
    grammar: Grammar = {}
    for line in re.sub(r"\n +", " ", path.read_text()).splitlines():
        if line and not line.startswith("#"):
            kind, forms = line.split(": ", 1)
            entries = (FORM.findall(entry)[0] for entry in forms.split(" ; "))
            grammar[kind] = {form: float(weight or 1) for weight, form in entries}
    return grammar


def expand(grammar: Grammar, kind: str, depth: int, rng: random.Random) -> str:
    forms = list(grammar[kind])
    is_free = depth < DEEPEST or not any(HOLE.search(form) for form in forms)
    form = rng.choices(forms, list(grammar[kind].values()))[0] if is_free else forms[0]
    return HOLE.sub(lambda hole: expand(grammar, hole[1], depth + 1, rng), form)


def with_distinct_fields(formula: str) -> str:
    """A record may not have a field twice, and the grammars have only one or two names."""
    return re.sub(r"([{,]'?(?:name|my field))('?:)", lambda m: f"{m[1]}_{m.start()}{m[2]}", formula)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("grammars", type=Path, nargs="+", help="a later one overrides an earlier")
    parser.add_argument("--count", type=int, default=20_000)
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    grammar: Grammar = {}
    for path in arguments.grammars:
        grammar |= read_grammar(path)
    rng = random.Random(arguments.seed)
    for _ in range(arguments.count):
        while len(formula := expand(grammar, "start", 0, rng)) > LONGEST:
            pass
        print(json.dumps({"formula": with_distinct_fields(formula), "source": "idioms"}))


if __name__ == "__main__":
    main()

"""Formulas of our own, and the built program's answers about them."""

import json
import os
import re
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = os.environ.get("LASTMILE", ROOT / "build/bin/lastmile")
TOKEN = re.compile(r"""[\w$]+|"[^"]*"|'[^']*'|\s+|.""", re.S)


def idioms(language, count):
    folder = ROOT / "scripts/training"
    command = [sys.executable, folder / "idioms.py", folder / f"{language}.idioms", "--seed", "5"]
    lines = subprocess.check_output([*command, "--count", str(count)], text=True).splitlines()
    return [json.loads(line)["formula"] for line in lines]


def damage(formula, chance):
    """Drops a token, doubles it, or puts a mark after it."""
    tokens = TOKEN.findall(formula)
    place = chance.randrange(len(tokens))
    token = tokens[place]
    tokens[place] = chance.choice(["", token * 2, token + chance.choice("(),;.:[]{}+&")])
    return "".join(tokens)


def answers(requests):
    done = subprocess.run(
        [PROGRAM, "repair", "--no-models", "--file", "-"],
        input="\n".join(map(json.dumps, requests)),
        capture_output=True,
        text=True,
        check=False,
    )
    replies = [json.loads(line) for line in done.stdout.split("\n") if line]
    assert len(replies) == len(requests), done.stderr
    return replies

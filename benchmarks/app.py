"""Checking an app of 20,000 controls, against its formulas one by one. Both take one core."""

import json
import os
import sys
import tempfile
from pathlib import Path
from typing import Any

from apps import app, control, screen, write_package, write_sources
from harness import PROGRAM
from large_workbook import measure

SCREENS, ROWS = 100, 50


def row_of_controls(page: int, row: int) -> list[Any]:
    name = f"{page}_{row}"
    place = {"X": "Parent.Width / 4", "Y": str(40 * row)}
    label = control(
        f"lbl{name}",
        "label",
        Text='ThisItem.Title & " (" & Text(ThisItem.Hours, "0.0") & ")"',
        **place,
    )
    add = f"Collect(col{page}, {{Title: txt{name}.Text, Hours: {row}}}); "
    add += f"Set(var{name}, CountRows(col{page}))"
    return [
        control(f"txt{name}", "text", Default=f"If(var{name} > {row}, varUser.Name)", **place),
        control(f"btn{name}", "button", OnSelect=add, Visible=f"!IsBlank(txt{name}.Text)", **place),
        control(f"gal{name}", "gallery", label, Items=f"Filter(col{page}, Hours > {row})", **place),
    ]


tops = [app(OnStart="Set(varUser, {Name: User().FullName})")]
for page in range(SCREENS):
    controls = [each for row in range(ROWS) for each in row_of_controls(page, row)]
    tops.append(
        screen(
            f"Page{page}", *controls, OnVisible=f'ClearCollect(col{page}, {{Title: "", Hours: 0}})'
        )
    )
everything = list(tops)
for each in everything:
    everything += each["children"]

os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
with tempfile.TemporaryDirectory() as folder:
    formulas = Path(folder, "formulas.jsonl")
    formulas.write_text(
        "".join(
            json.dumps({"formula": text}) + "\n"
            for each in everything
            for text in each["properties"].values()
        )
    )
    alone, _ = min(
        measure(PROGRAM, "repair", "-l", "powerfx", "--check", "--file", formulas) for _ in range(5)
    )
    forms = {
        "sources": write_sources(Path(folder, "app"), *tops),
        "package": write_package(Path(folder, "app.msapp"), *tops),
    }
    print(f"{len(everything) - len(tops):,} controls; their formulas one by one: {alone:.2f} s")
    ratios = []
    for name, path in forms.items():
        whole, peak = min(measure(PROGRAM, "check", "--strict", path) for _ in range(5))
        ratios.append(whole / alone)
        print(f"as {name}: {ratios[-1]:.2f} times that, in {peak:.0f} MiB")
sys.exit(max(ratios) >= 2)

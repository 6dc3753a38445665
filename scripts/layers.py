#!/usr/bin/env python3
"""Fails if a C++ file includes a layer after its own, or a library that it must do without.

scripts/layers.py [ROOT]
"""

import re
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path, PurePosixPath

# A file may include its own layer, and those before it. A name that ends in "/" is a folder with
# all under it, and any other is a pattern for files. The first layer that has a file is its own.
LAYERS = [
    "engine/lazy.h engine/overseer.h engine/status_macros.h engine/tuning.h",
    "engine/text/",
    "engine/request.h engine/budget.h engine/model.h engine/evaluator.h engine/repair.h",
    "engine/pack/",
    "engine/syntax/",
    "engine/semantics/",
    "engine/stored/",
    "engine/fixers/",
    "engine/checks/",
    "engine/repair/prior/",
    "engine/repair/propose/",
    "engine/repair/search/",
    "engine/repair/paper/",
    "engine/repair/rank/",
    "engine/repair/safety/",
    "engine/repair/diagnose/",
    "engine/load/",
    "engine/*",
    "trials/",
    "models/",
    "calc/values/",
    "calc/cells/",
    "calc/functions/",
    "calc/program/",
    "calc/run/",
    "calc/*",
    "audit/watch/",
    "audit/signs/",
    "audit/mend/",
    "audit/*",
    "formats/",
    "project/",
    "service/",
    "server/",
    "cli/*",
    "cli/mcp/",
    "cli/server/",
    "bindings/",
    "benchmarks/ examples/ tests/",
]

TORCH = re.compile(r"(torch|ATen|c10)/")
# The engine is embedded in other programs, and built for browsers.
NOT_IN_ENGINE = re.compile(r"grpc(pp|\+\+)?/|(zip|libdeflate|expat|yaml)\.h$|.*\.grpc\.pb\.h$")
INCLUDE = re.compile(r'\s*#\s*include\s*["<]([^">]+)[">]')


def holds(name: str, path: str) -> bool:
    if name.endswith("/"):
        return path.startswith(name)
    return PurePosixPath("/", path).match("/" + name)


def layer_of(path: str) -> int | None:
    for index, layer in enumerate(LAYERS):
        if any(holds(name, path) for name in layer.split()):
            return index
    return None


def objection(root: Path, path: str, layer: int, header: str) -> str | None:
    """Why the file at `path` may not include `header`."""
    if TORCH.match(header) and not path.startswith("models/torch/"):
        return "but only models/torch/ may include libtorch"
    if NOT_IN_ENGINE.match(header) and path.startswith("engine/"):
        return "but the engine must do without gRPC, libzip, expat and libyaml"
    # A compiler looks beside the file first, and then from the root.
    for folder in ((root / path).parent, root):
        target = (folder / header).resolve()
        if target.is_file() and target.is_relative_to(root):
            included = layer_of(target.relative_to(root).as_posix())
            if included is not None and included > layer:
                return f"but {LAYERS[included]} comes after {LAYERS[layer]}"
            break
    return None


def sources(root: Path) -> list[str]:
    command = "git ls-files -z --cached --others --exclude-standard -- *.cc *.cc.in *.h"
    listed = subprocess.check_output(command.split(), cwd=root, text=True)
    return sorted(path for path in listed.split("\0") if (root / path).is_file())


def violations(root: Path) -> Iterator[str]:
    for path in sources(root):
        layer = layer_of(path)
        if layer is None:
            yield f"{path}: its folder is not in the table of scripts/layers.py"
            continue
        for number, line in enumerate((root / path).read_text("utf-8").split("\n"), 1):
            include = INCLUDE.match(line)
            if include and (reason := objection(root, path, layer, include[1])):
                yield f"{path}:{number}: includes {include[1]}, {reason}"


def main() -> None:
    root = Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parents[1]
    if found := list(violations(root.resolve())):
        sys.exit("\n".join(found))


if __name__ == "__main__":
    main()

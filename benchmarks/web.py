"""The WebAssembly module in Node beside the native engine, on the same cases, and its size."""

import gzip
import json
import statistics
import subprocess
import sys
from pathlib import Path

from harness import ROOT, lastmile

DIST = ROOT / "build-web/dist"
# As `eval` does, it times a second run of each case. Unlike `eval`, it counts JSON both ways.
SCRIPT = f"""import fs from "node:fs"; import {{ repair }} from "{DIST.as_uri()}/lastmile.js";
const requests = JSON.parse(fs.readFileSync(0, "utf8")), times = [];
for (let i = 0; i < 10; i++) for (const request of requests) await repair(request);
for (const request of requests) {{
  await repair(request);
  const start = performance.now();
  await repair(request);
  times.push(performance.now() - start);
}}
console.log(JSON.stringify(times));"""

for file in map(Path, sys.argv[1:]):
    language = file.stem.split("-")[0]
    cases = [
        {"language": language, "formula": row["Buggy"]} for row in json.loads(file.read_text())
    ]
    node = ["node", "--input-type=module", "-e", SCRIPT]
    web = statistics.median(
        json.loads(subprocess.check_output(node, input=json.dumps(cases).encode()))
    )
    native = json.loads(lastmile("eval", "--json", file).stdout)["medianMs"]
    print(f"{file.name}: {web / native:.1f} times the native median of {native:.2f} ms")

engine = sum(len(gzip.compress(path.read_bytes())) for path in DIST.glob("engine.*"))
for module in ("calculator", "files"):
    size = sum(len(gzip.compress(path.read_bytes())) for path in DIST.glob(f"{module}.*"))
    print(f"the module {module}: {size / 1e6:.2f} MB gzipped")
for bundle in sorted(DIST.glob("languages/*.bin")):
    print(f"the engine and {bundle.stem}: {(engine + bundle.stat().st_size) / 1e6:.2f} MB gzipped")

"""Both presets and their ablations, as a table, and a plot beside the paper's published rows."""

import json
import sys

from harness import ROOT, lastmile
from matplotlib import pyplot

SETTINGS = {
    "default": [],
    "default, no models": ["--no-models"],
    "default, no models or prior": ["--no-models", "--no-prior"],
    "paper": ["--preset", "paper"],
    "paper, no strategies": ["--preset", "paper", "--no-strategies"],
    "paper, no localizer": ["--preset", "paper", "--no-localizer"],
    "paper, no ranker": ["--preset", "paper", "--no-ranker"],
    "paper, no models": ["--preset", "paper", "--no-models"],
}
# From Bavishi et al., 2022: top-1 of 200, and the median time in milliseconds.
PUBLISHED = {
    "excel.json": {
        "LaMirage": (174, 32.1),
        "grmtools": (97, 427.6),
        "BIFI": (115, 363.1),
        "Codex": (111, 1651.8),
        "Codex-Edit": (147, 5806.6),
    },
    "powerfx.json": {
        "LaMirage": (170, 134.4),
        "grmtools": (98, 351.4),
        "BIFI": (34, 592.8),
        "Codex": (86, 1997.9),
        "Codex-Edit": (106, 6417.6),
    },
}

Points = dict[str, tuple[float, float]]  # By name: milliseconds, and percent right.


def plot(ours: dict[str, Points]) -> None:
    figure, panels = pyplot.subplots(1, 2, figsize=(10, 4), sharey=True, layout="constrained")
    for panel, (file, rows), title in zip(panels, PUBLISHED.items(), ("Excel", "Power Fx")):
        theirs = {name: (time, right / 2) for name, (right, time) in rows.items()}
        for points, label in (
            (ours[file], "lastmile, fitted on these 100 cases"),
            (theirs, "as published, on all 200 and other hardware"),
        ):
            panel.scatter(*zip(*points.values()), label=label)
            for name, point in points.items():
                left = name == "grmtools"
                offset = (-6 if left else 6, -3)
                align = "right" if left else "left"
                panel.annotate(name, point, xytext=offset, textcoords="offset points", ha=align)
        panel.set(title=title, xscale="log", xlim=(0.02, 2e5), ylim=(0, 100))
        panel.set_xlabel("Median time (ms)")
    panels[0].set_ylabel("Right the first time (%)")
    panels[0].legend(loc="lower left")
    figure.savefig(ROOT / "docs/images/accuracy.png", dpi=90)


def main(files: list[str]) -> None:
    ours: dict[str, Points] = {}
    for name, flags in SETTINGS.items():
        done = lastmile("eval", "--json", *flags, *files)
        if done.returncode:
            sys.exit(done.stderr)
        reports = [json.loads(line) for line in done.stdout.splitlines()]
        cells = [f"{r['top1']}/{r['top3']}/{r['top5']}, {r['medianMs']:.2f} ms" for r in reports]
        sure, right = (sum(r[key] for r in reports) for key in ("confident", "confidentAndRight"))
        print(f"| {name} |", " | ".join(cells), f"| confident on {sure}, {right} right |")
        for report in reports if name in ("default", "paper") else []:
            point = (report["medianMs"], 100 * report["top1"] / report["cases"])
            ours.setdefault(report["file"], {})[f"{name} preset"] = point
    if ours.keys() >= PUBLISHED.keys():
        plot(ours)


if __name__ == "__main__":
    main(sys.argv[1:])

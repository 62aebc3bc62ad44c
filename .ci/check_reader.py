"""Checks that a strict reader which is not Open CASCADE takes what pushpull saves, wherever it takes the input.

Each part gets a few edits, and each result is read by the package arris with its healing off. An edit that pushpull
refuses is no failure here. A part from IGES has no input to compare with, so it is judged as pushpull first saves it.
"""

import argparse
import fnmatch
import json
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import arris

Report = dict[str, Any]

TIMEOUT_SECONDS = 60
VOLUME_ERROR = 1e-3
FLAT = "(planes largest)"
WALLS = f"(planes touching {FLAT} parallel to normal({FLAT}))"
EDITS = {
    "pull": f"pull {FLAT} by 0.2mm",
    "resize": "let it = holes largest\nresize it to diameter diameter(it) + 0.2mm",
    "remove": "remove holes smallest",
    "offset": "push faces by 0.05mm",
    "drill": f"drill diameter 1mm at center({FLAT})",
    "fillet": "fillet (edges where convex) largest to radius 0.2mm",
    "chamfer": "chamfer (edges where convex) largest by 0.2mm",
    "draft": f"draft {WALLS} by 1deg from {FLAT}",
    "replace": f"let level = (planes facing normal({FLAT})) except {FLAT}\nreplace level smallest with {FLAT}",
    "repeat": "let it = holes smallest\ncopy it by (center(solids) - center(it)) / 3",
    "move": "rotate solids by 30deg about (1, 2, 3) through (0, 0, 0)",
    "mirror": "mirror solids across (1, 2, 3) through (4, 5, 6)",
    "scale": "scale solids by 1.02",
    "copy": "copy solids by bounds().size * 2",
}


def read(path: Path) -> tuple[list[str], float | None]:
    """The reader's reason for each solid that it refuses, and the volume if it can measure that."""
    model = arris.Model()
    try:
        solids = model.read_step(path.read_text(encoding="latin-1"), heal=False).solids
    except arris.ArrisError as error:
        return [str(error)], None
    if refusals := [solid.refusal.message for solid in solids if solid.refusal]:
        return refusals, None
    try:
        return [] if solids else ["no solid"], sum(model.mass_properties(solid.body).volume for solid in solids)
    except arris.ArrisError:
        return [], None


def run(binary: Path, part: Path, lines: str, saved: Path) -> Report | None:
    """pushpull's report, unless it refuses."""
    script = saved.with_suffix(".pp")
    script.write_text(f'load "{part.resolve()}"\n{lines}\nsave "{saved.name}"\n', encoding="utf-8")
    line = [str(binary), "run", str(script), "--json"]
    try:
        report: Report = json.loads(
            subprocess.run(line, capture_output=True, check=False, timeout=TIMEOUT_SECONDS).stdout
        )
    except subprocess.TimeoutExpired:
        return None
    return report if report["ok"] else None


def verdicts(binary: Path, part: Path, edits: dict[str, str], scratch: Path) -> Iterator[tuple[str, str | None]]:
    """For each edit that is made, its name and what is wrong with the result, if the reader takes the part."""
    first, saved = scratch / "first.step", scratch / "saved.step"
    if not (before := run(binary, part, "", first)):
        return
    refusals, volume = read(first)
    if refusals:
        return
    # Where the two disagree about the input already, the reader's volume says nothing.
    agree = volume is not None and abs(volume / before["model"]["volume"] - 1) <= VOLUME_ERROR
    for name, lines in edits.items():
        if report := run(binary, part, lines, saved):
            refusals, volume = read(saved)
            if agree and volume is not None and abs(volume / report["model"]["volume"] - 1) > VOLUME_ERROR:
                refusals.append(f"its volume is {volume:.4f}, not {report['model']['volume']:.4f}")
            yield name, next(iter(refusals), None)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", type=Path, nargs="+", help="parts, or folders of them")
    parser.add_argument("--bin", type=Path, default=Path("target/release/pushpull"))
    parser.add_argument("--edits", nargs="+", default=["*"], metavar="GLOB", help=f"of {', '.join(EDITS)}")
    parser.add_argument("--at-least", type=float, default=100, metavar="PERCENT", help="of the results must be taken")
    arguments = parser.parse_args()
    edits = {name: lines for name, lines in EDITS.items() if any(fnmatch.fnmatch(name, it) for it in arguments.edits)}
    paths = [found for path in arguments.parts for found in (sorted(path.iterdir()) if path.is_dir() else [path])]
    made: Counter[str] = Counter()
    taken: Counter[str] = Counter()
    with tempfile.TemporaryDirectory() as scratch:
        for path in (path for path in paths if path.suffix in (".step", ".stp", ".igs")):
            for name, fault in verdicts(arguments.bin, path, edits, Path(scratch)):
                made[name] += 1
                taken[name] += fault is None
                if fault:
                    print(f"{path.name}, {name}: {fault}", flush=True)
    print(", ".join(f"{name} {taken[name]} of {made[name]}" for name in edits))
    print(f"taken by a strict reader: {taken.total()} of {made.total()}")
    return int(not made or 100 * taken.total() < arguments.at_least * made.total())


if __name__ == "__main__":
    sys.exit(main())

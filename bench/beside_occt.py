"""Times pushpull beside Open CASCADE: read a part, move a flat face, write it.

    pip install cadquery-ocp
    python bench/beside_occt.py PARTS_FOLDER [--cases CASES.jsonl --only 'real-plain/*-flat']

pushpull's time is that of its whole process. Open CASCADE runs in this process, so its start-up is not counted, and
neither is its search for the face. Each figure is the least of several runs, which the two take in turns.
"""

import argparse
import fnmatch
import json
import re
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import occt
from occt import Triple

NUMBER = r"\s*([-+.\deE]+)\s*"
TRIPLE = rf"\({NUMBER},{NUMBER},{NUMBER}\)"
MOVE = re.compile(rf"translate face at {TRIPLE} by {TRIPLE}")


@dataclass
class Case:
    part: Path
    point: Triple
    by: Triple


def listed_cases(folder: Path, listing: Path, only: str) -> Iterator[Case]:
    """Cases from lines of JSON, each with an `id`, an `input` file and a `script` of one translation."""
    for line in listing.read_text().splitlines():
        case = json.loads(line)
        if fnmatch.fnmatch(case["id"], only) and (move := MOVE.fullmatch("\n".join(case["script"]))):
            x, y, z, dx, dy, dz = map(float, move.groups())
            yield Case(folder / Path(case["input"]).name, (x, y, z), (dx, dy, dz))


def found_cases(folder: Path) -> Iterator[Case]:
    """For each part, its largest flat face whose neighbours all stand square to it, pulled out a little."""
    for part in sorted(folder.iterdir()):
        if part.suffix.lower() in (".step", ".stp") and (move := occt.plain_move(part)):
            yield Case(part, *move)


def time_pushpull(binary: Path, case: Case, scratch: Path) -> float | None:
    """Seconds, or None if the edit is refused."""
    script = scratch / "edit.pp"
    path = case.part.resolve().as_posix().replace('"', '""')
    script.write_text(f'load "{path}"\ntranslate face at {case.point} by {case.by}\nsave "ours.step"\n', "utf-8")
    (scratch / "ours.step").unlink(missing_ok=True)
    start = time.perf_counter()
    run = subprocess.run([binary, "run", script], capture_output=True, check=False)
    return None if run.returncode else time.perf_counter() - start


def compare(binary: Path, case: Case, runs: int) -> tuple[float, float] | None:
    ours, theirs = [], []
    with tempfile.TemporaryDirectory() as folder:
        for _ in range(runs):
            if (seconds := time_pushpull(binary, case, Path(folder))) is None:
                return None
            ours.append(seconds)
            theirs.append(occt.time_move(case.part, case.point, case.by, Path(folder) / "theirs.step"))
    return min(ours), min(theirs)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path, help="a folder of STEP parts")
    parser.add_argument("--cases", type=Path, help="the edits to make, as lines of JSON (default: one for each part)")
    parser.add_argument("--only", default="*", help="a glob over the cases' ids")
    parser.add_argument("--bin", type=Path, default=Path("target/release/pushpull"))
    parser.add_argument("--runs", type=int, default=3)
    args = parser.parse_args()
    cases = listed_cases(args.folder, args.cases, args.only) if args.cases else found_cases(args.folder)
    print("| Part | pushpull ms | Open CASCADE ms | Ratio |\n|---|--:|--:|--:|")
    results, refused = [], 0
    for case in cases:
        if times := compare(args.bin.resolve(), case, args.runs):
            results.append(times)
            print(f"| {case.part.stem} | {1e3 * times[0]:.1f} | {1e3 * times[1]:.1f} | {times[1] / times[0]:.1f} |")
        else:
            refused += 1
            print(f"| {case.part.stem} | refused | | |")
    if not results:
        sys.exit("no edit was timed")
    ratios = [theirs / ours for ours, theirs in results]
    ours, theirs = (1e3 * statistics.median(column) for column in zip(*results, strict=True))
    print(f"\n{len(results)} edits timed, {refused} refused. Median {ours:.1f} ms against {theirs:.1f} ms.")
    print(f"Ratio: median {statistics.median(ratios):.1f}, least {min(ratios):.1f}.")
    return 0


if __name__ == "__main__":
    sys.exit(main())

"""Times pushpull beside Open CASCADE at removing faces and at adding fillets, and counts the right answers of each.

    pip install cadquery-ocp
    python bench/blends_beside_occt.py PARTS_FOLDER --cases CASES.jsonl --only '*-unfillet'

Each case is a line of JSON with an `id`, an `input` file under the folder, a `script` of one statement, and in `expect`
the bounds that a right answer keeps. The statement is `remove …` or `fillet edges of face at POINT to radius R`.

Both read the part, make the edit and write the result. pushpull's time is that of its whole process. Open CASCADE's
leaves out its start-up and its search for the faces or edges. It removes the faces that pushpull selects.
"""

import argparse
import fnmatch
import json
import multiprocessing
import re
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import occt_blends
from beside_occt import NUMBER, TRIPLE
from occt_blends import Bounds

FILLET = re.compile(rf"fillet edges of face at {TRIPLE} to radius{NUMBER}mm")
JUDGING = 60.0
"""Seconds within which a result must be read and judged."""


@dataclass
class Case:
    name: str
    part: Path
    statement: str
    bounds: Bounds


def listed_cases(folder: Path, listing: Path, only: str) -> Iterator[Case]:
    for case in map(json.loads, listing.read_text().splitlines()):
        statement = "\n".join(case["script"])
        if fnmatch.fnmatch(case["id"], only) and (statement.startswith("remove ") or FILLET.fullmatch(statement)):
            yield Case(case["id"], folder / case["input"], statement, case["expect"])


def run_pushpull(binary: Path, case: Case, lines: str, scratch: Path) -> subprocess.CompletedProcess[str]:
    path = case.part.resolve().as_posix().replace('"', '""')
    (scratch / "edit.pp").write_text(f'load "{path}"\n{lines}\n', "utf-8")
    return subprocess.run([binary, "run", scratch / "edit.pp", "--json"], capture_output=True, text=True, check=False)


def time_pushpull(binary: Path, case: Case, scratch: Path) -> float | None:
    """Seconds, or None if the edit is refused."""
    start = time.perf_counter()
    run = run_pushpull(binary, case, f'{case.statement}\nsave "ours.step"', scratch)
    return None if run.returncode else time.perf_counter() - start


def their_job(binary: Path, case: Case, scratch: Path) -> Callable[[], float]:
    if fillet := FILLET.fullmatch(case.statement):
        x, y, z, radius = map(float, fillet.groups())
        return partial(occt_blends.time_fillet, case.part, (x, y, z), radius, scratch / "theirs.step")
    edits = json.loads(run_pushpull(binary, case, f"{case.statement} skipping failures", scratch).stdout)["edits"]
    entities = {entity for edit in edits for entity in edit["moved"]}
    return partial(occt_blends.time_removal, case.part, entities, scratch / "theirs.step")


def apart(job: Callable[[], float], timeout: float) -> float | None:
    """What a job of Open CASCADE's returns, or None if it fails, crashes or takes too long in a process of its own."""
    with multiprocessing.Pool(1) as pool:
        try:
            return pool.apply_async(job).get(timeout)
        except Exception:  # noqa: BLE001 (the errors of Open CASCADE have no common class)
            return None


def least_if_right(timer: Callable[[], float | None], runs: int, result: Path, bounds: Bounds) -> float | None:
    first = timer()
    if first is None or not apart(partial(occt_blends.is_right, result, bounds), JUDGING):
        return None
    return min([first, *filter(None, (timer() for _ in range(runs - 1)))])


def compare(binary: Path, case: Case, runs: int, timeout: float) -> tuple[float | None, float | None]:
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        ours, theirs = partial(time_pushpull, binary, case, scratch), their_job(binary, case, scratch)
        return (
            least_if_right(ours, runs, scratch / "ours.step", case.bounds),
            least_if_right(partial(apart, theirs, timeout), runs, scratch / "theirs.step", case.bounds),
        )


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path, help="the folder that the cases' inputs are under")
    parser.add_argument("--cases", type=Path, required=True, help="the jobs, as lines of JSON")
    parser.add_argument("--only", default="*", help="a glob over the cases' ids")
    parser.add_argument("--bin", type=Path, default=Path("target/release/pushpull"))
    parser.add_argument("--runs", type=int, default=3, help="each time is the least of this many")
    parser.add_argument("--timeout", type=float, default=30, help="seconds after which Open CASCADE has failed")
    args = parser.parse_args()
    print("| Case | pushpull ms | Open CASCADE ms |\n|---|--:|--:|")
    results = []
    for case in listed_cases(args.folder, args.cases, args.only):
        results.append(compare(args.bin.resolve(), case, args.runs, args.timeout))
        ours_ms, theirs_ms = (f"{1e3 * seconds:.1f}" if seconds else "not right" for seconds in results[-1])
        print(f"| {case.name} | {ours_ms} | {theirs_ms} |", flush=True)
    if not results:
        sys.exit("no case matches")
    ours_right, theirs_right = (sum(seconds is not None for seconds in column) for column in zip(*results, strict=True))
    print(f"\nRight, of {len(results)}: pushpull {ours_right}, Open CASCADE {theirs_right}.")
    if both := [(ours, theirs) for ours, theirs in results if ours and theirs]:
        ours, theirs = (1e3 * statistics.median(column) for column in zip(*both, strict=True))
        ratio = statistics.median(theirs / ours for ours, theirs in both)
        print(f"Both right in {len(both)}: median {ours:.1f} ms against {theirs:.1f} ms, median ratio {ratio:.1f}.")
    return 0


if __name__ == "__main__":
    sys.exit(main())

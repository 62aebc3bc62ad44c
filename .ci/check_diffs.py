"""Makes the edit of each acceptance case, and checks that `pushpull diff` finds just that edit in the saved part.

The answers come from the case's statement: which faces it picks, and how far it moves them. With `--foreign`, Open
CASCADE also writes each result again, and the diff with that file must be the same.
"""

import argparse
import contextlib
import json
import math
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

GROUPS = ("plain", "smooth", "verbs")
# In millimetres and degrees: the cases give their amounts to six decimals or better.
SAME = 1e-4
NUMBER = r"-?[\d.]+(?:e-?\d+)?"
TRIPLE = rf"\(({NUMBER}), ({NUMBER}), ({NUMBER})\)"
OPPOSITE = {"added": "removed", "removed": "added"}

Json = dict[str, Any]
Vector = list[float]


def dot(a: Vector, b: Vector) -> float:
    return sum(p * q for p, q in zip(a, b))


def vector(pattern: str, text: str) -> Vector | None:
    found = re.search(pattern.replace("TRIPLE", TRIPLE), text)
    return [float(number) for number in found.groups()] if found else None


def pushpull(binary: str, *arguments: str | Path) -> tuple[int, Json]:
    done = subprocess.run([binary, *arguments, "--json"], capture_output=True, check=False, timeout=120)
    return done.returncode, json.loads(done.stdout)


def items(report: Json) -> list[Json]:
    return [item | {"kind": change["kind"]} for change in report["changes"] for item in change["items"]]


def old_faces(item: Json) -> set[int]:
    return set(item["old"]["faces"]) if item["old"] else set()


def agrees(statement: str, item: Json, distance: float) -> bool:
    """Whether an item says of a picked face what the statement did to it. `distance` is that of an `until`."""
    verb, shift = statement.split()[0], item["shift"]
    amount = vector(rf" (?:by|radius) ({NUMBER})", statement)
    if verb == "remove":
        return bool(item["kind"] == "removed")
    if verb == "resize" and amount:
        return bool(item["radius"] and abs(item["radius"]["to"] - amount[0]) <= SAME)
    if verb == "rotate" and amount and item["turn"]:
        about = vector("about TRIPLE", statement) or []
        sense = dot(item["turn"]["axis"], about) / math.hypot(*about)
        return bool(abs(item["turn"]["degrees"] * sense - amount[0]) <= SAME and abs(abs(sense) - 1) <= SAME)
    if verb in ("pull", "push") and amount:
        change = item["radius"]["to"] - item["radius"]["from"] if item["radius"] else math.hypot(*(shift or [0]))
        return bool(abs(abs(change) - amount[0]) <= SAME)
    if verb == "translate" and item["depth"]:
        return bool(
            abs(abs(item["depth"]["to"] - item["depth"]["from"]) - math.hypot(*vector("by TRIPLE", statement) or []))
            <= SAME
        )
    if verb == "translate" and shift:
        along = vector("along TRIPLE", statement)
        by = [distance * part for part in along] if along else vector("by TRIPLE", statement) or []
        # A surface that slides in itself shows only the rest of the move, which is square to what it hides.
        return bool(abs(dot(shift, by) / math.hypot(*shift) - math.hypot(*shift)) <= SAME)
    return False


def faults(binary: str, statement: str, files: tuple[Path, Path], edit: Json) -> Iterator[str]:
    status, report = pushpull(binary, "diff", *files)
    if status != 1:
        yield f"the status is {status}"
        return
    found, picked = items(report), set(edit["moved"])
    until = vector(f"^({NUMBER}) mm", edit["critical_points"][-1]["at"]) if " until " in statement else None
    for face in picked:
        about = [item for item in found if face in old_faces(item)]
        if len(about) != 1 or not agrees(statement, about[0], until[0] if until else 0):
            yield f"of face {face} it says {about}"
    touched = picked | set(edit["driven"]) | set(edit["vanished"])
    for item in found:
        if item["kind"] in ("added", "trimmed") or not old_faces(item) & touched:
            yield f"the edit does not account for {item}"
        if item["kind"] == "removed" and not old_faces(item) <= set(edit["vanished"]) | picked:
            yield f"not all of these are gone: {item}"
    if " until " not in statement:
        kinds = sorted(
            OPPOSITE.get(item["kind"]) or item["kind"] for item in items(pushpull(binary, "diff", *files[::-1])[1])
        )
        if kinds != sorted(item["kind"] for item in found):
            yield f"the other way round it finds {kinds}"


def write_again(part: Path, copy: Path) -> None:
    """Saves the part with other ids, with its closed faces split, and with every surface a B-spline."""
    from OCP.BRepBuilderAPI import BRepBuilderAPI_NurbsConvert
    from OCP.Message import Message
    from OCP.ShapeUpgrade import ShapeUpgrade_ShapeDivideClosed
    from OCP.Standard import Standard_ConstructionError
    from OCP.STEPControl import STEPControl_AsIs, STEPControl_Reader, STEPControl_Writer

    Message.DefaultMessenger_s().ChangePrinters().Clear()
    reader, writer = STEPControl_Reader(), STEPControl_Writer()
    reader.ReadFile(str(part))
    reader.TransferRoots()
    divider = ShapeUpgrade_ShapeDivideClosed(reader.OneShape())
    divider.Perform()
    shape = divider.Result()
    # A few of its own shapes it cannot convert, and those keep their surfaces.
    with contextlib.suppress(Standard_ConstructionError):
        shape = BRepBuilderAPI_NurbsConvert(shape).Shape()
    writer.Transfer(shape, STEPControl_AsIs)
    writer.Write(str(copy))


def check(binary: str, case: Json, acceptance: Path, folder: Path, foreign: bool) -> list[str]:
    part, result, script = (acceptance / case["input"]).resolve(), folder / "out.step", folder / "case.pp"
    [statement] = case["script"]
    script.write_text(f'load "{part}"\n{statement}\nsave "{result.name}"\n')
    status, run = pushpull(binary, "run", script)
    if status:
        return ["the edit was refused"]
    found = list(faults(binary, statement, (part, result), run["edits"][0]))
    same = [script]
    if foreign:
        write_again(result, folder / "again.step")
        same.append(folder / "again.step")
        found += [f"written again, {it}" for it in faults(binary, statement, (part, same[-1]), run["edits"][0])]
    return found + [f"it differs from {it.name}" for it in same if pushpull(binary, "diff", result, it)[0] != 0]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("acceptance", type=Path)
    parser.add_argument("--bin", default="target/release/pushpull")
    parser.add_argument("--foreign", action="store_true")
    arguments = parser.parse_args()
    lines = (line for path in sorted(arguments.acceptance.glob("cases/*.jsonl")) for line in path.open())
    cases = [case for case in map(json.loads, lines) if case["id"].split("/")[0] in GROUPS]
    failed = 0
    with tempfile.TemporaryDirectory() as folder:
        for case in cases:
            found = check(arguments.bin, case, arguments.acceptance, Path(folder), arguments.foreign)
            failed += bool(found)
            for fault in found:
                print(f"{case['id']}: {fault}")
    print(f"diffs: {len(cases) - failed} right, {failed} wrong")
    return int(failed > 0 or not cases)


if __name__ == "__main__":
    sys.exit(main())

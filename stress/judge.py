"""Judges edited parts with Open CASCADE. Each line of input has a part, its edited file and the volume of each."""

import functools
import sys
from typing import NamedTuple

from OCP.BRep import BRep_Builder
from OCP.BRepCheck import BRepCheck_Analyzer
from OCP.BRepGProp import BRepGProp
from OCP.GProp import GProp_GProps
from OCP.IGESControl import IGESControl_Reader
from OCP.Message import Message
from OCP.ShapeAnalysis import ShapeAnalysis_ShapeTolerance
from OCP.STEPControl import STEPControl_Reader
from OCP.TopAbs import TopAbs_SOLID
from OCP.TopExp import TopExp_Explorer
from OCP.TopoDS import TopoDS_Compound

ALWAYS_ALLOWED = 5e-4
TIMES_THE_WIDEST = 3
# Its own integrals are off by some thousandths on free-form faces.
VOLUME_SLACK = 5e-3


class Reading(NamedTuple):
    solids: int
    is_valid: bool
    gap: float
    volume: float


def read(path: str) -> Reading:
    reader = IGESControl_Reader() if path.lower().endswith((".igs", ".iges")) else STEPControl_Reader()
    reader.ReadFile(path)
    solids, count = TopoDS_Compound(), 0
    BRep_Builder().MakeCompound(solids)
    if reader.TransferRoots():
        found = TopExp_Explorer(reader.OneShape(), TopAbs_SOLID)
        while found.More():
            BRep_Builder().Add(solids, found.Current())
            count += 1
            found.Next()
    measures = GProp_GProps()
    BRepGProp.VolumeProperties_s(solids, measures, 1e-5)
    gap = ShapeAnalysis_ShapeTolerance().Tolerance(solids, 1)
    return Reading(count, BRepCheck_Analyzer(solids).IsValid(), gap, measures.Mass())


read_part = functools.cache(read)


def is_off(measured: float, claimed: float) -> bool:
    return abs(measured - claimed) > VOLUME_SLACK * abs(claimed)


def verdict(part: str, edited: str, first_volume: float, volume: float) -> str:
    before = read_part(part)
    if not before.solids or not before.is_valid:
        return "no opinion"
    after = read(edited)
    if not after.solids:
        return "the file holds no solid"
    if not after.is_valid:
        return "the solid fails BRepCheck"
    if after.gap > max(ALWAYS_ALLOWED, TIMES_THE_WIDEST * before.gap):
        return f"gaps of {after.gap:.2g} mm, where the part had {before.gap:.2g}"
    # Where the two disagree about the part already, its volume says nothing about the edit.
    if is_off(after.volume, volume) and not is_off(before.volume, first_volume):
        return f"the volume is {after.volume:.6g}, not {volume:.6g}"
    return "valid"


if __name__ == "__main__":
    Message.DefaultMessenger_s().ChangePrinters().Clear()
    print("ready", flush=True)
    for line in sys.stdin:
        part, edited, first_volume, volume = line.rstrip("\n").split("\t")
        print(verdict(part, edited, float(first_volume), float(volume)), flush=True)

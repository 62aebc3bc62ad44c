"""Removing and adding fillets with Open CASCADE, and judging a result against a case's bounds."""

import re
import time
from collections.abc import Iterator
from pathlib import Path
from typing import TypedDict

import occt
from occt import Triple
from OCP.BRep import BRep_Tool
from OCP.BRepAdaptor import BRepAdaptor_Curve
from OCP.BRepAlgoAPI import BRepAlgoAPI_Defeaturing
from OCP.BRepBuilderAPI import BRepBuilderAPI_MakeVertex
from OCP.BRepCheck import BRepCheck_Analyzer
from OCP.BRepExtrema import BRepExtrema_DistShapeShape
from OCP.BRepFilletAPI import BRepFilletAPI_MakeFillet
from OCP.BRepGProp import BRepGProp, BRepGProp_Face
from OCP.gp import gp_Pnt, gp_Vec
from OCP.GProp import GProp_GProps
from OCP.ShapeAnalysis import ShapeAnalysis_Surface
from OCP.STEPControl import STEPControl_AsIs, STEPControl_Reader, STEPControl_Writer
from OCP.TopAbs import TopAbs_EDGE, TopAbs_FACE, TopAbs_SHELL, TopAbs_SOLID
from OCP.TopoDS import TopoDS, TopoDS_Edge, TopoDS_Face, TopoDS_Shape

FACE_NAME = re.compile(rb"#(\d+)\s*=\s*ADVANCED_FACE\s*\(\s*'(?:[^']|'')*'")

TANGENT = 2e-2
"""Radians within which two faces join smoothly, so that their edge takes no fillet."""

LEAST_GAP = 5e-4
"""Millimetres within which a point is on the boundary, unless the part is sloppier."""


class Bounds(TypedDict):
    """What any right answer keeps to."""

    witnesses: list[Triple]
    cleared: list[Triple]
    volume_range: tuple[float, float]
    tolerance: float


def write(shape: TopoDS_Shape, target: Path) -> None:
    writer = STEPControl_Writer()
    writer.Transfer(shape, STEPControl_AsIs)
    writer.Write(str(target))


def distance(point: Triple, shape: TopoDS_Shape) -> float:
    return float(BRepExtrema_DistShapeShape(BRepBuilderAPI_MakeVertex(gp_Pnt(*point)).Vertex(), shape).Value())


def time_removal(source: Path, entities: set[int], target: Path) -> float:
    """Seconds to read the part, remove the faces with some entity numbers and write it, less the search for those."""
    # The reader forgets entity numbers but keeps names, so it reads a copy in which each face's name is its number.
    named = target.with_name("named.step")
    named.write_bytes(FACE_NAME.sub(rb"#\1=ADVANCED_FACE('\1'", source.read_bytes()))
    start = time.perf_counter()
    reader = STEPControl_Reader()
    reader.ReadFile(str(named))
    reader.TransferRoots()
    shape = reader.OneShape()
    reading = time.perf_counter() - start
    defeaturing, transfer = BRepAlgoAPI_Defeaturing(), reader.WS().TransferReader()
    for face in occt.parts_of(shape, TopAbs_FACE):
        entity = transfer.EntityFromShapeResult(face, 1) or transfer.EntityFromShapeResult(face, -1)
        if entity and entity.Name().ToCString() in map(str, entities):
            defeaturing.AddFaceToRemove(face)
    start = time.perf_counter()
    defeaturing.SetShape(shape)
    defeaturing.Build()
    if not defeaturing.IsDone():
        raise RuntimeError("the faces were not removed")
    write(defeaturing.Shape(), target)
    return reading + time.perf_counter() - start


def normal_near(face: TopoDS_Face, point: gp_Pnt) -> gp_Vec:
    place, normal = ShapeAnalysis_Surface(BRep_Tool.Surface_s(face)).ValueOfUV(point, 1e-7), gp_Vec()
    BRepGProp_Face(face).Normal(place.X(), place.Y(), gp_Pnt(), normal)
    return normal


def sharp_edges(shape: TopoDS_Shape, point: Triple) -> Iterator[TopoDS_Edge]:
    """The sharp edges of the face nearest to a point."""
    faces = [TopoDS.Face(face) for face in occt.parts_of(shape, TopAbs_FACE)]
    face = min(faces, key=lambda face: distance(point, face))
    others = (other for other in faces if not other.IsSame(face))
    beyond = {hash(edge): other for other in others for edge in occt.parts_of(other, TopAbs_EDGE)}
    for edge in map(TopoDS.Edge, occt.parts_of(face, TopAbs_EDGE)):
        if other := beyond.get(hash(edge)):
            curve = BRepAdaptor_Curve(edge)
            middle = curve.Value((curve.FirstParameter() + curve.LastParameter()) / 2)
            if normal_near(face, middle).Angle(normal_near(other, middle)) > TANGENT:
                yield edge


def time_fillet(source: Path, point: Triple, radius: float, target: Path) -> float:
    """Seconds to read the part, fillet the edges of the face at `point` and write it, less the search for those."""
    start = time.perf_counter()
    shape = occt.read(source)
    reading = time.perf_counter() - start
    edges = list(sharp_edges(shape, point))
    start = time.perf_counter()
    fillet = BRepFilletAPI_MakeFillet(shape)
    for edge in edges:
        fillet.Add(radius, edge)
    write(fillet.Shape(), target)
    return reading + time.perf_counter() - start


def is_right(result: Path, bounds: Bounds) -> bool:
    """Whether a saved part is a valid solid within the bounds."""
    shape = occt.read(result)
    if shape.IsNull() or not any(occt.parts_of(shape, TopAbs_SOLID)) or not BRepCheck_Analyzer(shape).IsValid():
        return False
    properties = GProp_GProps()
    BRepGProp.VolumeProperties_s(shape, properties, 1e-9)
    shells, gap = list(occt.parts_of(shape, TopAbs_SHELL)), max(LEAST_GAP, 3 * bounds["tolerance"])

    def is_on(point: Triple) -> bool:
        return any(distance(point, shell) <= gap for shell in shells)

    low, high = bounds["volume_range"]
    in_place = all(map(is_on, bounds["witnesses"])) and not any(map(is_on, bounds["cleared"]))
    return bool(low <= properties.Mass() <= high and in_place)

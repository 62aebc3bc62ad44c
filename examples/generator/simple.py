"""Small parts with round numbers, whose measures can be worked out by hand."""

from collections.abc import Callable
from math import sqrt

from build123d import (
    Axis,
    Cone,
    Cylinder,
    GeomType,
    Part,
    Plane,
    Pos,
    RegularPolygon,
    Rot,
    SlotCenterToCenter,
    Sphere,
    chamfer,
    extrude,
    fillet,
)
from shapes import STANDING, belt, box, disc, edges_at, polygon, prism, rod, upright


def block() -> Part:
    return box((0, 0, 0), (40, 30, 20))


def chamfered_block() -> Part:
    return chamfer(edges_at(block(), (40, 15, 20)), 5)


def filleted_block() -> Part:
    return fillet(edges_at(block(), (40, 15, 20)), 5)


def rounded_block() -> Part:
    """Every edge rounded, with a ball at each corner."""
    return fillet(block().edges(), 4)


def soap() -> Part:
    """Upright edges of radius 8 under a rim of radius 3, with a torus at each corner."""
    upright = fillet(block().edges().filter_by(Axis.Z), 8)
    return fillet(upright.edges().group_by(Axis.Z)[-1], 3)


def slab() -> Part:
    return box((0, 0, 0), (60, 40, 10))


def plate() -> Part:
    """A hole of diameter 5 near each corner, and one of 8 in the middle."""
    return slab() - [rod(x, y, 2.5, 0, 10) for x in (8, 52) for y in (8, 32)] - rod(30, 20, 4, 0, 10)


def drilled() -> Part:
    """A through hole, a flat blind hole, a drilled blind hole, a countersunk hole and a counterbored one."""
    point = Pos(30, 10, 2.5) * Cone(0, 2.5, 1.5, align=STANDING)
    countersink = Pos(15, 28, 8) * Cone(2.25, 4.25, 2, align=STANDING)
    bores = [rod(10, 10, 1.5, 0, 10), rod(20, 10, 2, 5, 10), rod(30, 10, 2.5, 4, 10), rod(15, 28, 2.25, 0, 10)]
    return slab() - bores - point - countersink - rod(40, 28, 3, 0, 10) - rod(40, 28, 5, 6, 10)


def pocket() -> Part:
    return slab() - box((15, 10, 4), (45, 30, 10))


def slot() -> Part:
    return slab() - extrude(Pos(30, 20) * SlotCenterToCenter(20, 8), 10)


def boss() -> Part:
    """A boss of radius 6 and height 15 with a root fillet of radius 2."""
    part = slab() + rod(20, 20, 6, 10, 25)
    return fillet(part.edges().filter_by(GeomType.CIRCLE).sort_by(Axis.Z)[0], 2)


def knob() -> Part:
    """A cylinder of radius 15 and height 20 with a rim of radius 3."""
    return fillet(rod(0, 0, 15, 0, 20).edges().sort_by(Axis.Z)[-1], 3)


def cavity() -> Part:
    return block() - Pos(20, 15, 10) * Sphere(5)


def shaft() -> Part:
    """Two steps, a chamfer at the thin end and a cross hole in the thick one."""
    part = rod(0, 0, 10, 0, 30) + rod(0, 0, 6, 30, 50)
    return chamfer(part.edges().sort_by(Axis.Z)[-1], 1) - Pos(0, 0, 15) * Rot(Y=90) * Cylinder(3, 30)


def link() -> Part:
    """Ends of radius 12 and 8, 50 apart, with straight flanks."""
    return extrude(belt((0, 0), 12, (50, 0), 8) - disc((0, 0), 6) - disc((50, 0), 4), 8)


def full_round() -> Part:
    """A plate 10 thick whose end at x = 40 is a half cylinder."""
    return box((0, 0, 0), (40, 30, 10)) + Pos(40, 15, 5) * Rot(X=90) * Cylinder(5, 30)


def ramp() -> Part:
    """A top, a fillet of radius 5, and a slope of 45 degrees down to a shelf."""
    part = prism([(0, 0), (60, 0), (60, 10), (40, 10), (20, 30), (0, 30)], 0, 30)
    return fillet(edges_at(part, (20, 15, 30)), 5)


def printed_mount() -> Part:
    """A plate 80 by 40 by 8 with a wall at its back, and one of each feature that printed parts have."""
    part = box((0, 0, 0), (80, 40, 8)) + box((0, 34, 8), (80, 40, 28))
    for x in (8, 72):
        part -= rod(x, 8, 1.7, 0, 8) + rod(x, 8, 3, 5, 8)
    part -= rod(8, 24, 2, 0, 8) + Pos(8, 24, 7) * Cone(2, 4, 2)
    part -= rod(72, 24, 1.7, 0, 8) + extrude(Pos(72, 24) * RegularPolygon(2.75, 6, major_radius=False), 2.5)
    part -= extrude(belt((20, 8), 2.2, (32, 8), 2.2), 8)
    part -= box((48, 4, 7), (60, 14, 8)) - box((51, 7, 7), (57, 11, 8))
    part += box((20, 20, 8), (30, 24, 9))
    for x, radius in ((20, 2), (60, 3)):
        side = radius / sqrt(2)
        roof = polygon([(x, 18), (x + side, 18 + side), (x, 18 + 2 * side), (x - side, 18 + side)])
        part -= upright(disc((x, 18), radius) + roof, 34, 40)
    return part + extrude(Plane.YZ.offset(39) * polygon([(22, 8), (34, 8), (34, 20)]), 2)


PARTS: list[Callable[[], Part]] = [
    block,
    chamfered_block,
    filleted_block,
    rounded_block,
    soap,
    plate,
    drilled,
    pocket,
    slot,
    boss,
    knob,
    cavity,
    shaft,
    link,
    full_round,
    ramp,
    printed_mount,
]

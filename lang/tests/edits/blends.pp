# Fillets and chamfers: adding, removing, resizing and keeping them.
#
# A fillet of radius r on a square edge takes away the area (1 - pi/4) r², whose centroid is
# (10 - 3 pi) / (12 - 3 pi) r from each face. Where two meet in a mitre they share (5/3 - pi/2) r³.

# --- one edge is filleted, and the fillet removed again
load "block.step"
fillet edge at (40, 15, 20) to radius 6mm
assert volume() == 24000mm^3 - (1 - 3.14159265359 / 4) * 6mm * 6mm * 30mm and count(fillets) == 1
remove fillets
assert volume() == 24000mm^3 and count(faces) == 6

# --- the edges of a top meet in mitres
load "block.step"
let pi = 3.14159265359
fillet edges of face at (20, 15, 20) to radius 4mm
assert volume() == 24000mm^3 - (1 - pi / 4) * 16mm^2 * 140mm + 4 * (5 / 3 - pi / 2) * 64mm^3 and count(faces) == 10

# --- three fillets meet in a ball
load "block.step"
let pi = 3.14159265359
fillet edges to radius 3mm
let core = 34mm * 24mm * 14mm + 6mm * (34mm * 24mm + 34mm * 14mm + 24mm * 14mm)
assert volume() == core + pi * 9mm^2 * 72mm + 4 / 3 * pi * 27mm^3 and count(spheres) == 8

# --- a rim runs on round the corners, and makes balls of those of its own radius
load "block.step"
let pi = 3.14159265359
fillet edges parallel to (0, 0, 1) to radius 4mm
fillet edge at (20, 0, 20) to radius 4mm
let plan = 1200mm^2 - (4 - pi) * 16mm^2
assert volume() == plan * 16mm + 32mm * 22mm * 4mm + 108mm * pi * 4mm^2 + 2 / 3 * pi * 64mm^3 and count(spheres) == 4

# --- every edge of a pocket, where concave fillets end under convex ones
load "pocket.step"
fillet edges to radius 1mm
assert count(spheres) == 12 and count(tori) == 4
remove fillets
assert volume() == 24000mm^3 - 30mm * 20mm * 6mm and count(faces) == 11

# --- three chamfers leave a triangle
load "block.step"
chamfer edges by 2mm
assert volume() == 24000mm^3 - 2mm^2 * 360mm + 8 * 2 / 3 * 8mm^3 and count(faces) == 26
resize chamfers to depth 3mm
assert volume() == 24000mm^3 - 4.5mm^2 * 360mm + 8 * 2 / 3 * 27mm^3 and count(faces) == 26
remove chamfers
assert volume() == 24000mm^3 and count(faces) == 6

# --- the rim of a cross hole takes free-form blends
load "shaft.step"
let before = volume()
let rim = edges of holes
fillet rim to radius 0.5mm
assert count(fillets) == 2 and volume() < before
remove fillets
assert volume() == before within 1e-3mm^3
chamfer edges of holes by 0.5mm
assert count(chamfers) == 3
remove chamfers where depth < 0.7mm
assert volume() == before within 1e-3mm^3

# --- a chamfer that runs over holes meets them at a critical point
load "plate.step"
chamfer edge at (0, 20, 10) by 7mm # critical: 5.5/7
assert count(holes) == 5 and count(planes) == 7

# --- a fillet too large for a rod
load "knob.step"
fillet edge at (15, 0, 0) to radius 16mm # refused: faces-separate

# --- a box rounded all over is stripped
load "rounded-block.step"
remove fillets
assert volume() == 24000mm^3 and count(faces) == 6

# --- a boss stays between the fillets that enclose it
load "boss.step"
fillet edges of face at (20, 20, 25) to radius 2mm
remove fillets
assert volume() == 24000mm^3 + 3.14159265359 * 36mm^2 * 15mm and count(faces) == 8

# --- a rim stays when its corners go, and is mitred
load "soap.step"
let pi = 3.14159265359
remove fillets where radius == 8mm
assert volume() == 24000mm^3 - (1 - pi / 4) * 9mm^2 * 140mm + 4 * (5 / 3 - pi / 2) * 27mm^3 and count(faces) == 10

# --- a hole that cuts a blend is extended when the blend goes, and the blend mended when the hole does
load "plate.step"
let pi = 3.14159265359
let before = volume()
chamfer edge at (0, 20, 10) by 7mm
remove chamfers
assert volume() == before and count(faces) == 11
chamfer edge at (0, 20, 10) by 7mm
remove holes
assert volume() == 24000mm^3 - 24.5mm^2 * 40mm and count(faces) == 7

# --- a hole wholly within a blend is extended to the face that it belongs to
load "plate.step"
let before = volume()
pull planes facing +z by 10mm
chamfer edge at (0, 20, 20) by 12mm
remove chamfers
assert volume() == 2 * before and count(faces) == 11

# --- only one chain of a ball corner grows
load "rounded-block.step"
let pi = 3.14159265359
resize cylinders parallel to (0, 0, 1) to radius 8mm
let rim = (1 - pi / 4) * 16mm^2 * (76mm + 2 * pi * (8mm - 4mm * (10 - 3 * pi) / (12 - 3 * pi)))
assert volume() == (1200mm^2 - (4 - pi) * 64mm^2) * 20mm - 2 * rim and count(tori) == 8

# --- a chamfer takes a new depth
load "chamfered-block.step"
resize chamfers to depth 2mm
assert volume() == 24000mm^3 - 2mm^2 * 30mm

# --- a chamfer is kept
load "chamfered-block.step"
pull face at (10, 15, 20) by 10mm keeping chamfers
assert volume() == 36000mm^3 - 12.5mm^2 * 30mm and depth(chamfers) == 5mm

# --- the ends of a link are not fillets
load "link.step"
assert count(fillets) == 0

# --- a wall that two fillets have used up comes back
load "boss.step"
fillet edges of face at (20, 20, 25) to radius 2mm
push face at (20, 20, 25) by 11mm
assert count(cylinders) == 0
remove fillets
assert volume() == 24000mm^3 + 3.14159265359 * 36mm^2 * 4mm and count(faces) == 8

# --- where a convex and a concave fillet meet, no other edge is rounded
load "pocket.step"
push planes facing -y nearest (30, 0, 5) by 15mm
let walls = count(planes)
fillet edges of face at (30, 20, 4) to radius 1mm
assert count(cylinders) == 4 and count(tori) == 2 and count(planes) == walls and count(faces) == walls + 6

# --- fillets on edges of different angles meet in a mitre that stops where the shallower one ends
load "chamfered-block.step"
fillet edges of face at (10, 15, 20) to radius 2mm
assert count(fillets) == 4 and count(faces) == 11
remove fillets
assert volume() == 24000mm^3 - 12.5mm^2 * 30mm and count(faces) == 7

# --- a fillet that is wider than the pocket wall it stands on
load "pocket.step"
fillet edge at (15, 20, 10) to radius 8mm
assert abs(volume() - 20128.675mm^3) < 0.001mm^3

# --- a chamfer that runs on round fillets comes back as it was
load "block.step"
fillet edges parallel to (0, 0, 1) to radius 5mm
chamfer edge at (20, 0, 20) by 2mm
let before = volume()
let bevel = face at (20, 1, 19)
pull bevel by 0.3mm
assert volume() > before
push bevel by 0.3mm
assert volume() == before

# --- a chamfer runs over a hole that touches its edge
load "block.step"
drill diameter 10mm at (20, 5, 20)
chamfer edge at (5, 0, 20) by 1mm
assert abs(volume() - 22410.8536mm^3) < 0.001mm^3

# --- a fillet ends between faces that pinch, and takes its whole section all along
load "pocket.step"
translate face at (15, 20, 7) by (-20, 0, 0)
translate face at (30, 20, 4) by (0, 0, 8)
rotate face at (30, 20, 12) by -30deg about (0, 1, 0) through (3.464101615137755, 0, 12)
let before = volume()
fillet edge at (0, 20, 10) to radius 2mm
assert volume() == before - 20mm * 4mm^2 * (0.57735026919 - 3.14159265359 / 6)

# --- the sides of a hexagon are no chamfers, though narrower strips in their place are
load "block.step"
let side = 34.641016151mm
push face at (40, 15, 10) by 40mm - side
rotate face at (0, 15, 10) by -30deg about (0, 0, 1) through (0, 0, 0)
rotate face at (side, 15, 10) by -30deg about (0, 0, 1) through (side, 0, 0)
let strips = chamfer edge at (0, 0, 10) | edge at (1.5 * side, 30, 10) by 2mm
assert count(chamfers) == 2
push strips by (side / 2 - 2mm) * 0.866025403784
assert count(chamfers) == 0 and volume() == 0.75 * side * 30mm * 20mm

# --- a fillet that shrinks at a ball corner meets the two larger ones in a mitre, on its own side of its cylinder
# The gains are integrals over a grid of 600 × 600, which are right to 0.002.
for case in [(1, 56.611, 0), (2.1, 46.062, 0), (3.9, 10.622, 0)] {
    load "rounded-block.step"
    let before = volume()
    resize face at (1.1716, 1.1716, 10) to radius case.x
    assert volume() == before + case.y * 1mm^3 within 0.003mm^3 and count(faces) == 24
}

# --- the corner of an engraved letter is not a chamfer, though that of a plain recess is
load "pocket.step"
resize pockets to depth 0.5mm
pull face at (30, 10, 9.75) | face at (30, 30, 9.75) by 9mm
pull face at (15, 20, 9.75) | face at (45, 20, 9.75) by 10mm
chamfer edge at (35, 21, 9.75) by 0.5mm
assert count(chamfers) == 1
copy pockets by 90deg about z through (26, 20, 0)
assert count(chamfers) == 0

# --- a chamfer that is higher than its pad is cut off by the top, and does not close up into cones at the corners
# Its section is a trapezium of 1.5 mm², whose centroid is 7/9 mm from the wall.
load "pocket.step"
pull face at (30, 20, 4) by 7mm
fillet edges of pads where length == 1mm to radius 3mm
let before = volume()
chamfer edge at (30, 10, 10) by 2mm
assert volume() == before + 1.5mm^2 * (76mm + 2 * 3.14159265359 * (3mm + 7mm / 9)) and bounds().max.z == 11mm

# --- a rim rolls on other faces once a fillet under it has passed another, and its mitre stays one
load "block.step"
chamfer edge at (40, 30, 10) by 20mm
chamfer edge at (40, 5, 20) by 10mm
push face at (5, 30, 10) by 11mm
fillet edge at (31, 19, 5) to radius 10mm
fillet edge at (30, 5, 20) to radius 5mm
fillet edge at (5, 19, 20) | edge at (0, 10, 20) to radius 1mm
let afresh = volume()
load "block.step"
chamfer edge at (40, 30, 10) by 20mm
chamfer edge at (40, 5, 20) by 10mm
fillet edge at (20, 30, 10) to radius 10mm
fillet edge at (30, 5, 20) to radius 5mm
fillet edge at (5, 30, 20) | edge at (0, 10, 20) to radius 1mm
push face at (5, 30, 10) by 11mm
assert volume() == afresh and count(faces) == 16

# --- a chamfer that stops partway is not run along the whole edge
load "pocket.step"
push face at (30, 10, 7) by 11mm
chamfer edge at (5, 0, 10) by 2mm
pull face at (30, 20, 4) by 6mm
assert volume() == 24000mm^3 - 15mm * 2mm^2 and count(faces) == 8
pull planes facing +z by 1mm keeping chamfers # refused: unsupported-geometry

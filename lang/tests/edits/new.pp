# Faces that collide, and faces that come flush.

# --- a hole breaks out by half
load "plate.step"
let before = volume(faces)
translate face at (34, 20, 5) by (30, 0, 0) # critical: 26/30
assert volume(faces) == before + 3.14159265359 * 4mm * 4mm * 10mm / 2 and count(planes) == 7

# --- a hole ends tangent to a wall, and goes on
load "plate.step"
let before = volume(faces)
let hole = face at (34, 20, 5)
translate hole by (26, 0, 0) # critical: 1
assert volume(faces) == before
translate hole by (4, 0, 0)
assert volume(faces) == before + 3.14159265359 * 4mm * 4mm * 10mm / 2 and count(planes) == 7

# --- a hole lands on one of its own size
load "plate.step"
let before = volume(faces)
translate face at (10.5, 8, 5) by (44, 0, 0) # critical: 39/44 1
assert volume(faces) == before + 3.14159265359 * 2.5mm * 2.5mm * 10mm and count(cylinders) == 4

# --- a small hole is lost in a large one and comes out again
load "plate.step"
let before = volume(faces)
translate face at (10.5, 8, 5) by (0, 12, 0)
translate face at (10.5, 20, 5) by (44, 0, 0) # critical: 15.5/44 20.5/44 23.5/44 28.5/44
assert volume(faces) == before and count(cylinders) == 5

# --- a hole cuts the plate in two, and the holes that it does not come near go with their pieces
load "plate.step"
resize face at (34, 20, 5) to radius 21mm # critical: 16/17
assert count(holes where diameter == 5mm) == 4 and count(planes facing +z touching holes) == 2

# --- a floor ends flush with the bottom and opens it
load "pocket.step"
translate face at (30, 20, 4) by (0, 0, -4) # critical: 1
assert count(faces) == 10 and volume(faces) == (60mm * 40mm - 30mm * 20mm) * 10mm

# --- a floor rises through the top and becomes a boss
load "pocket.step"
translate face at (30, 20, 4) by (0, 0, 9) # critical: 6/9
assert count(faces) == 11 and volume(faces) == 60mm * 40mm * 10mm + 30mm * 20mm * 3mm

# --- a pocket's wall goes through the side
load "pocket.step"
translate face at (45, 20, 7) by (20, 0, 0) # critical: 15/20
assert volume(faces) == 60mm * 40mm * 10mm - 45mm * 20mm * 6mm

# --- a pocket closes
load "pocket.step"
translate face at (45, 20, 7) by (-35, 0, 0) # critical: 30/35
assert count(faces) == 6 and volume(faces) == 60mm * 40mm * 10mm

# --- a drill point comes through the bottom
load "drilled.step"
translate face at (32.5, 10, 7) | face at (31.25, 10, 3.25) by (0, 0, -5) # critical: 2.5/5 4/5
assert count(cones) == 1

# --- a bore grows past its counterbore
load "drilled.step"
let before = volume(faces)
resize face at (43, 28, 3) to radius 6mm using none # critical: 2/3
assert volume(faces) == before - 3.14159265359 * (6mm * 6mm - 3mm * 3mm) * 6mm

# --- a wall pushed in under a boss leaves it overhanging
load "boss.step"
remove tori
translate face at (0, 20, 5) by (20, 0, 0) # critical: 14/20
assert volume(faces) == 40mm * 40mm * 10mm + 3.14159265359 * 6mm * 6mm * 15mm and count(planes facing -z) == 2

# --- a boss goes down with its fillet until its top is flush
load "boss.step"
remove tori
translate face at (20, 20, 25) by (0, 0, -15) # critical: 1
assert count(faces) == 6

# --- a boss and its fillet run off the edge
load "boss.step"
translate face at (26, 20, 18) by (-13, 0, 0) # critical: 12/13
assert count(tori) == 1

# --- a cavity comes out through the top by half
load "cavity.step"
translate spheres by (0, 0, 10) # critical: 1/2
assert volume(faces) == 40mm * 30mm * 20mm - 2 / 3 * 3.14159265359 * 5mm * 5mm * 5mm

# --- and goes back in
load "cavity.step"
let before = volume(faces)
translate spheres by (0, 0, 10) # critical: 1/2
translate spheres by (0, 0, -10) # critical: 1/2
assert volume(faces) == before and count(faces) == 7

# --- a cavity leaves altogether
load "cavity.step"
translate spheres by (0, 0, 20) # critical: 1/4 3/4
assert count(faces) == 6 and volume(faces) == 40mm * 30mm * 20mm

# --- a top passes right through a cavity
load "cavity.step"
translate face at (20, 15, 20) by (0, 0, -16) # critical: 5/16 15/16
assert count(faces) == 6 and volume(faces) == 40mm * 30mm * 4mm

# --- a cavity comes out through an edge
load "cavity.step"
translate spheres by (0, 15, 10) # critical: 1/2 2/3 0.722649902
assert volume(faces) == 40mm * 30mm * 20mm - 3.14159265359 * 5mm * 5mm * 5mm / 3

# --- a cross hole leaves a shaft sideways
load "shaft.step"
let before = volume(faces)
translate face at (0, 3, 15) by (0, 15, 0) # critical: 7/15 13/15
assert count(cylinders) == 2 and volume(faces) > before

# --- a cross hole comes out through the end of a shaft
load "shaft.step"
translate face at (0, 3, 15) by (0, 0, -15) # critical: 12/15
assert count(planes facing -z) == 2

# --- a hole tilts until it breaks out at the sides
load "plate.step"
rotate face at (34, 20, 5) by 80deg about x through (30, 20, 5)
assert count(cylinders) == 5

# --- a slot runs out of the plate
load "slot.step"
translate face at (44, 20, 5) by (30, 0, 0) # critical: 16/30 20/30
assert volume(faces) == (60mm * 40mm - 40mm * 8mm - 3.14159265359 * 4mm * 4mm / 2) * 10mm

# --- the topology may be kept on request
load "plate.step"
translate face at (34, 20, 5) by (30, 0, 0) keeping topology # refused: topology-changes

# --- a top grazes a cavity so large that it is nearly flat there
load "cavity.step"
pull planes by 400mm
resize spheres to radius 400mm
translate face at (20, 15, 420) by (0, 0, -410) # critical: 10/410
assert volume(faces) == 840mm * 830mm * 410mm - 2 / 3 * 3.14159265359 * 400mm * 400mm * 400mm

# --- a hole ends tangent to a wall, away from the vertex of its rim
load "plate.step"
let before = volume(faces)
translate face at (34, 20, 5) by (0, 16, 0) # critical: 1
assert volume(faces) == before

# --- a hole ends just as it leaves
load "plate.step"
let before = volume(faces)
translate face at (34, 20, 5) by (0, 24, 0) # critical: 16/24 1
assert volume(faces) == before + 3.14159265359 * 4mm * 4mm * 10mm and count(faces) == 10

# --- a hole that only glances off another is seen to come and to go
load "plate.step"
let before = volume(faces)
let hole = face at (10.5, 8, 5)
translate hole by (0, 5.51, 0)
translate hole by (30, 0, 0) # critical: 21.6395835742/30 22.3604164258/30
assert volume(faces) == before and count(faces) == 11

# --- a wall runs in under a boss while the top sinks, and leaves it overhanging
load "boss.step"
remove fillets
translate face at (0, 20, 5) | face at (50, 5, 10) by (16, 0, -2) # critical: 14/16
assert volume(faces) == 44mm * 40mm * 8mm + 3.14159265359 * 6mm * 6mm * 17mm and count(planes facing -z) == 2

# --- a boss is left overhanging however low it is, on whichever side its seam is
load "boss.step"
remove fillets
translate face at (20, 20, 25) by (0, 0, -14.9)
translate face at (60, 20, 5) by (-36, 0, 0) # critical: 34/36
assert volume(faces) == 24mm * 40mm * 10mm + 3.14159265359 * 6mm * 6mm * 0.1mm and count(planes facing -z) == 2

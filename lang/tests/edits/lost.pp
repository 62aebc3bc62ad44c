# Faces that shrink to nothing, and surfaces that come apart.

# --- a chamfer vanishes
load "chamfered-block.step"
translate face at (10, 15, 20) by (0, 0, -8) # critical: 5/8
assert count(faces) == 6 and volume(faces) == 40mm * 30mm * 12mm

# --- an edit ends just where the chamfer vanishes
load "chamfered-block.step"
translate face at (10, 15, 20) by (0, 0, -5) # critical: 1
assert count(faces) == 6 and volume(faces) == 40mm * 30mm * 15mm

# --- a chamfer pulled out vanishes between its neighbours
load "chamfered-block.step"
translate face at (37.5, 15, 17.5) by (0, 0, 10) # critical: 1/2
assert count(faces) == 6 and volume(faces) == 40mm * 30mm * 20mm

# --- a top tilted down through the bottom edge leaves a wedge
load "block.step"
rotate face at (20, 15, 20) by 45deg about y through (0, 0, 20) # critical: 26.565051177/45
assert count(faces) == 5 and volume(faces) == 20mm * 20mm * 30mm / 2

# --- a top tilted over a corner cuts it off
load "block.step"
rotate face at (20, 15, 20) by 35deg about (-1, 1, 0) through (0, 0, 20) # critical: 22.001713674/35
assert count(faces) == 6 and count(planes facing -z) == 1

# --- a blind hole is swallowed, with no pillar under its floor
load "drilled.step"
translate face at (50, 5, 10) by (0, 0, -8) # critical: 2/8 4/8 5/8 6/8 7.5/8
assert count(planes) == 6 and count(cones) == 0
assert volume(faces) == (60mm * 40mm - 3.14159265359 * (1.5mm * 1.5mm + 2.25mm * 2.25mm + 3mm * 3mm)) * 2mm

# --- a tilted top swallows a floor bit by bit
load "pocket.step"
rotate face at (5, 20, 10) by 5deg about y through (-70, 0, 10) # critical: 2.9866369905/5 4.0377106210/5 4.3987053550/5
assert count(planes facing +z) == 0

# --- a plane that leaves a tangent join cuts the fillet and does not grow it
load "filleted-block.step"
translate face at (10, 15, 20) by (0, 0, -5) using none # critical: 1
assert count(faces) == 6 and volume(faces) == 40mm * 30mm * 15mm

# --- the same on a torus
load "knob.step"
translate face at (0, 0, 20) by (0, 0, -10) using none # critical: 3/10
assert count(faces) == 3 and volume(faces) == 3.14159265359 * 15mm * 15mm * 10mm

# --- and on a rim of cylinders and tori
load "soap.step"
translate face at (20, 15, 20) by (0, 0, -10) using none # critical: 3/10
assert count(faces) == 10 and volume(faces) == (40mm * 30mm - (4 - 3.14159265359) * 8mm * 8mm) * 10mm

# --- and on balls
load "rounded-block.step"
translate face at (20, 15, 20) by (0, 0, -10) using none # critical: 4/10
assert count(spheres) == 4 and count(faces) == 18

# --- a plane that passes a cone's rim does not let the cone close over its apex
load "shaft.step"
translate face at (0, 0, 50) by (0, 0, -10) # critical: 1/10
assert count(cones) == 0 and area(planes facing +z farthest +z) == 3.14159265359 * 6mm * 6mm

# --- a plane pulled along a cone vanishes in its apex
load "shaft.step"
translate face at (0, 0, 50) by (0, 0, 10) # critical: 5/10
assert count(planes) == 2

# --- the walls between driven fillets vanish
load "rounded-block.step"
translate face at (20, 15, 20) by (0, 0, -13) # critical: 12/13
assert count(planes) == 2 and count(cylinders) == 8 and count(spheres) == 8

# --- a plane cannot leave the fillet that it must meet
load "knob.step"
translate face at (0, 0, 20) by (0, 0, 1) using none # refused: faces-separate

# --- nor pass through the last of the material
load "knob.step"
translate face at (0, 0, 0) by (0, 0, 25) using none # refused: solid-vanishes

# --- a removed chamfer heals
load "shaft.step"
remove cones
assert area(planes facing +z farthest +z) == 3.14159265359 * 6mm * 6mm

# --- a removed rim of fillets heals
load "soap.step"
remove tori | cylinders where radius == 3mm
assert count(faces) == 10 and volume(faces) == (40mm * 30mm - (4 - 3.14159265359) * 8mm * 8mm) * 20mm

# --- a removed pocket heals
load "pocket.step"
remove faces inside box((14, 9, 3), (46, 31, 11))
assert count(faces) == 6 and volume(faces) == 60mm * 40mm * 10mm

# --- a block cannot do without a side
load "block.step"
remove face at (20, 15, 20) # refused: faces-separate

# --- a fillet that is turned away from its neighbours comes apart at one end
load "filleted-block.step"
rotate fillets by 5deg about x through (37, 15, 20) using none # refused: faces-separate

# --- a tilted top follows a rounded corner down onto its wall, and does not undercut it
load "soap.step"
rotate face at (20, 15, 20) by 12deg about (-1, 1, 0) through (-10, -10, 20) using none
assert count(planes facing -z) == 1 and count(tori) == 0 and count(faces) == 10

# --- an edit ends a hair past where the walls between two rims of fillets vanish
load "rounded-block.step"
translate face at (20, 15, 20) by (0, 0, -12.00006) # critical: 12/12.00006
assert count(faces) == 18 and bounds().size.z == 7.99994mm within 0.000001mm
assert volume(faces) == (8 * 32 * 22 + 3.14159265359 * (16 * 54 + 256 / 3) - 0.00006 * 1186.27) * 1mm^3 within 0.001mm^3

# --- an edit ends a hair past where a chamfer pulled out vanishes
load "chamfered-block.step"
translate face at (37.5, 15, 17.5) by (0, 0, 5.00003) # critical: 1
assert count(faces) == 6 and volume(faces) == 40mm * 30mm * 20mm

# --- a cross hole cannot come out at the side of the bore in which it ends
load "block.step"
drill diameter 16mm at (15, 15, 20)
drill diameter 4mm at (40, 20, 10) to depth 25mm
translate holes largest by 1.7mm along -y # refused: faces-separate

# --- one corner of a square round a hole sinks, and its walls become tangent to the hole's
load "pocket.step"
pull face at (30, 10, 7) | face at (30, 30, 7) by 8mm
pull face at (15, 20, 7) | face at (45, 20, 7) by 13mm
drill diameter 3mm at (30, 20, 4)
resize face at (31.5, 20, 2) to diameter 4mm
let before = volume()
push face at (31.9, 21.9, 4) by 1mm
assert volume() == before - (4 - 3.14159265359) * 1mm^3

# Holes that are drilled, copies of features, draft and replaced faces.

# --- a drilled hole goes through, and removing it gives the block back
load "block.step"
let pi = 3.141592653589793
drill diameter 6mm at (10, 10, 20)
assert volume() == 24000mm^3 - pi * (3mm)^2 * 20mm and count(holes) == 1
remove holes
assert count(faces) == 6 and volume() == 24000mm^3

# --- a drill goes through every wall in its way
load "pocket.step"
let pi = 3.141592653589793
drill diameter 4mm at (0, 20, 7)
assert count(holes) == 2 and volume() == 24000mm^3 - 3600mm^3 - pi * (2mm)^2 * 30mm

# --- a drill from the wall of a pocket leaves the wall behind it alone
load "pocket.step"
let pi = 3.141592653589793
drill diameter 4mm at (15, 20, 7)
assert count(holes) == 1 and volume() == 24000mm^3 - 3600mm^3 - pi * (2mm)^2 * 15mm

# --- a slanted hole opens fully at both ends
load "block.step"
let pi = 3.141592653589793
drill diameter 2mm at (10, 15, 20) along (3, 0, -4)
assert count(faces) == 7 and volume() == 24000mm^3 - pi * (1mm)^2 * 25mm

# --- a hole on an edge is a notch
load "block.step"
let pi = 3.141592653589793
drill diameter 8mm at (40, 15, 20) along -z
assert count(faces) == 8 and volume() == 24000mm^3 - pi * (4mm)^2 * 20mm / 2

# --- a depth that equals the thickness goes through
load "block.step"
drill diameter 6mm at (10, 10, 20) to depth 20mm
assert count(faces) == 7

# --- a second drill makes a counterbore
load "block.step"
let pi = 3.141592653589793
drill diameter 4mm at (10, 10, 20)
drill diameter 8mm at (10, 10, 20) along -z to depth 3mm
assert count(holes) == 1 and volume() == 24000mm^3 - pi * ((2mm)^2 * 17mm + (4mm)^2 * 3mm)

# --- equal holes that cross share a Steinmetz solid
load "block.step"
let pi = 3.141592653589793
drill diameter 6mm at (20, 15, 20)
drill diameter 6mm at (0, 15, 10)
assert volume() == 24000mm^3 - pi * (3mm)^2 * 60mm + 16 / 3 * (3mm)^3

# --- a drill opens a cavity, and leaves a napkin ring of it
load "cavity.step"
let pi = 3.141592653589793
drill diameter 6mm at (20, 15, 20)
assert volume() == 24000mm^3 - pi * (3mm)^2 * 20mm - pi * (8mm)^3 / 6

# --- a point in the air is on no face
load "block.step"
drill diameter 6mm at (10, 10, 25) along -z # refused: empty-selection

# --- a drill that is wider than the part leaves nothing
load "block.step"
drill diameter 200mm at (10, 10, 20) # refused: solid-vanishes

# --- copies of holes of every kind, then removed, give the first solid back
load "drilled.step"
let first = volume()
let more = copy holes by (9.5, 6, 0)
assert count(holes) == 10 and volume() == 2 * first - 24000mm^3
remove more
assert count(holes) == 5 and volume() == first

# --- a bolt circle
load "knob.step"
let pi = 3.141592653589793
let first = volume()
drill diameter 2mm at (8, 0, 20)
copy holes by 30deg about z through (0, 0, 0) times 11
assert count(holes) == 12 and volume() == first - 12 * pi * (1mm)^2 * 20mm

# --- a through hole stays through where the part is thicker, or thinner
load "pocket.step"
let pi = 3.141592653589793
drill diameter 4mm at (20, 20, 4)
copy holes by (-13, 0, 0)
assert volume() == 20400mm^3 - pi * (2mm)^2 * 14mm
copy holes nearest (7, 20, 5) by (23, 0, 0)
assert volume() == 20400mm^3 - pi * (2mm)^2 * 18mm

# --- a through hole that lands half under a wall goes up through that too
load "pocket.step"
let pi = 3.141592653589793
drill diameter 4mm at (20, 20, 4)
copy holes by (-5, 0, 0)
assert volume() == 20400mm^3 - pi * (2mm)^2 * (4mm + 4mm + 6mm / 2)

# --- a copy goes through the wall that it lands in, and no other
load "pocket.step"
let pi = 3.141592653589793
drill diameter 2mm at (15, 15, 7)
copy holes by (0, 10, 0)
assert count(holes) == 2 and volume() == 20400mm^3 - 2 * pi * (1mm)^2 * 15mm

# --- copies that overlap are subtracted together
load "block.step"
let pi = 3.141592653589793
drill diameter 6mm at (10, 15, 20)
copy holes by (3, 0, 0) times 2
let lens = (3mm)^2 * (2 * pi / 3 - sqrt(3) / 2)
assert volume() == 24000mm^3 - (3 * pi * (3mm)^2 - 2 * lens) * 20mm

# --- a notch is copied along its edge
load "block.step"
let pi = 3.141592653589793
drill diameter 4mm at (10, 0, 20) along -z
copy cylinders by (10, 0, 0) times 2
assert volume() == 24000mm^3 - 3 * pi * (2mm)^2 * 20mm / 2

# --- a pocket that overlaps its original merges with it
load "pocket.step"
copy pockets by (5, 0, 0)
assert count(faces) == 11 and volume() == 24000mm^3 - 35mm * 20mm * 6mm

# --- a boss is copied with its fillet and the hole through it
load "boss.step"
drill diameter 4mm at (20, 20, 25)
let first = volume()
copy bosses | holes by (20, 0, 0)
assert count(fillets) == 2 and count(holes) == 2 and volume() == 2 * first - 24000mm^3

# --- a boss covers the part of a hole that it lands on
load "boss.step"
let pi = 3.141592653589793
let first = volume()
drill diameter 4mm at (40, 20, 10)
copy bosses by (20, 0, 0)
assert volume() == 2 * first - 24000mm^3 - pi * (2mm)^2 * 10mm

# --- a mirror image
load "boss.step"
let first = volume()
let twin = copy bosses across x through (32, 0, 0)
assert volume() == 2 * first - 24000mm^3 and center(twin).x == 44mm

# --- a copy that lands off the part
load "plate.step"
copy holes largest by (20, 0, 0) times 2 # refused: bad-edit

# --- a boss that would hang in the air
load "boss.step"
copy bosses by (20, 0, 3) # refused: bad-edit

# --- a face alone is no feature
load "block.step"
copy planes facing +z by (0, 0, 1) # refused: bad-edit

# --- drafted walls make a frustum of a pyramid
load "block.step"
draft planes parallel to z by atan2(1, 10) from planes facing -z
assert volume() == 20mm / 6 * (40mm * 30mm + 4 * 38mm * 28mm + 36mm * 26mm)

# --- a drafted hole is a cone that widens away from the plane, or narrows
load "block.step"
let pi = 3.141592653589793
drill diameter 6mm at (20, 15, 20)
draft holes by atan2(1, 10) from planes facing -z
assert volume() == 24000mm^3 - pi * 20mm / 3 * ((3mm)^2 + 3mm * 5mm + (5mm)^2)
draft holes by -atan2(1, 10) from planes facing -z
assert volume() == 24000mm^3 - pi * 20mm / 3 * ((3mm)^2 + 3mm * 1mm + (1mm)^2)

# --- a boss keeps its fillet under draft
load "boss.step"
draft cylinders by 3deg from face at (3, 3, 10)
assert count(cones) == 1 and radius(fillets) == 2mm

# --- a steep draft uses up the top
load "block.step"
draft planes parallel to z by 45deg from planes facing -z # critical: 36.869897646/45
assert count(faces) == 5 and volume() == 15mm * 30mm * (2 * 40mm + 10mm) / 6

# --- a floor cannot be drafted
load "block.step"
draft planes facing +z by 3deg from planes facing -z # refused: bad-edit

# --- a floor that takes the plane of the top fills its pocket
load "pocket.step"
replace face at (30, 20, 4) with face at (5, 5, 10)
assert count(faces) == 6 and volume() == 24000mm^3

# --- a counterbore that takes the surface of its bore is gone
load "drilled.step"
let pi = 3.141592653589793
let first = volume()
replace cylinders where diameter == 10mm with cylinders where diameter == 6mm
assert volume() == first + pi * ((5mm)^2 - (3mm)^2) * 4mm

# --- a flat on a shaft takes the shaft's surface
load "shaft.step"
let first = volume()
drill diameter 8mm at (0, 10, 25) to depth 0.5mm
replace face at (0, 9.5, 25) with cylinders where diameter == 20mm
assert volume() == first

# --- the tip of a pyramid splits into a ridge under an offset
load "block.step"
draft planes facing +x | planes facing -x by atan2(20, 25) from planes facing -z
draft face at (20, 0, 10) | face at (20, 30, 10) by atan2(15, 25) from planes facing -z
pull planes facing +z by 10mm
assert count(faces) == 5
push faces by 1mm
let long = 20mm - 0.8 * 1mm - sqrt(1.64) * 1mm
let wide = 15mm - 0.6 * 1mm - sqrt(1.36) * 1mm
let high = wide / 0.6
assert volume() == 2 * wide * high * (2 * long + long - 0.8 * high) / 3

# --- a hole on a crease of two degrees
load "chamfered-block.step"
rotate chamfers by -43deg about +y through (35, 0, 20)
let pi = 3.141592653589793
let first = volume()
drill diameter 4mm at (35, 15, 20) along -z
assert volume() == first - pi * (2mm)^2 * 20mm + tan(2deg) * 2 / 3 * (2mm)^3

# --- a bore that slots run through is no whole feature
load "pocket.step"
pull face at (30, 10, 7) | face at (30, 30, 7) by 8mm
copy pockets by 90deg about +z through (30, 20, 0)
drill diameter 4mm at (30, 20, 4) to depth 2mm
resize holes to diameter 10mm
copy cylinders by (1, 3, 0) # refused: bad-edit

# An edit changes what was named, and nothing else.

# --- a rim that grows to the knob's radius closes into a dome
load "knob.step"
let pi = 3.141592653589793
resize fillets to radius 15mm # critical: 1
assert count(spheres) == 1 and count(tori) == 0 and count(faces) == 3
assert volume() == pi * 15mm * 15mm * (5mm + 10mm)

# --- a saddle vertex opens, and the wall beside it goes on inside out
load "pocket.step"
translate face at (30, 10, 7) by (0, -11, 0) # critical: 10/11
translate face at (15, 20, 7) by (-16, 0, 0) # critical: 15/16
rotate face at (30, 20, 4) by -atan2(6, 30) about x through (0, 30, 4) # critical: 1
pull planes facing -y farthest -y by 5mm
assert volume() == 60mm * 45mm * 10mm - 45mm * (30mm * 6mm - 5mm * 1mm) / 2

# --- a boss sinks until its fillets meet, and the upper one rolls on to the lower
load "boss.step"
let pi = 3.141592653589793
fillet edge at (26, 20, 25) to radius 2mm
push face at (20, 20, 25) by 12mm # critical: 11/12
assert count(cylinders) == 0 and count(tori) == 2 and bounds().min.z == 0mm
assert area(face at (20, 20, 13)) == pi * (8mm - sqrt(15) * 1mm) * (8mm - sqrt(15) * 1mm)
assert area(face at (50, 5, 10)) == 60mm * 40mm - pi * 8mm * 8mm

# --- a round nose, whose torus touches its own axis, is trimmed as it sinks into the plate
load "boss.step"
let pi = 3.141592653589793
remove fillets
fillet edge at (26, 20, 25) to radius 3mm
push face at (20, 20, 25) by 13.5mm # critical: 12/13.5
assert count(solids) == 1 and count(faces) == 8
assert area(face at (50, 5, 10)) == 60mm * 40mm - pi * (3mm + sqrt(6.75) * 1mm) * (3mm + sqrt(6.75) * 1mm)

# --- a branch grows to the size of its main bore, and shrinks again without taking that along
load "block.step"
let pi = 3.141592653589793
drill diameter 8mm at (0, 15, 10)
drill diameter 6mm at (20, 15, 20) to depth 10mm
resize cylinders parallel to z to diameter 8mm
assert volume() == 40mm * 30mm * 20mm - pi * 16mm^2 * 50mm + 8 / 3 * 64mm^3
resize cylinders parallel to z to diameter 7mm
assert diameter(cylinders parallel to x) == 8mm and diameter(cylinders parallel to z) == 7mm

# --- a chamfer that is wider than its shoulder is cut off by the next diameter
load "shaft.step"
let pi = 3.141592653589793
let before = volume()
chamfer edge at (6, 0, 30) by 5mm # critical: 4/5
assert volume() - before == 2 * pi * 272mm^3 / 3

# --- a fillet runs over a hole that touches its wall
load "pocket.step"
drill diameter 4mm at (30, 12, 4)
let before = volume()
fillet edge at (20, 10, 4) to radius 1mm
assert volume() - before == 6.086644mm^3

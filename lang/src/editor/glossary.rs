//! A line of documentation for each word of the language.

use super::Role;

/// The words that it covers, their form, and what they do.
type Entry = (&'static str, &'static str, &'static str);

#[rustfmt::skip]
const KEYWORDS: &[Entry] = &[
    ("load", "load \"part.step\"", "Makes a STEP or IGES file the current model. The path starts from the script's folder."),
    ("save", "save \"out.step\"", "Saves the model as .step, .stp, .stl, .3mf, .glb or .png, once the whole script has succeeded."),
    ("let", "let NAME = VALUE", "Names a value. A selection is fixed here, and follows its faces through later edits."),
    ("param", "param NAME = VALUE", "Names a value that `--set NAME=VALUE` can override."),
    ("translate", "translate SEL by LEN along DIR", "Moves faces rigidly. Also `by (x, y, z)`, and `along DIR until TARGET`."),
    ("rotate", "rotate SEL by ANGLE about DIR through POINT", "Turns faces by the right-hand rule. `about SEL` takes a face's axis."),
    ("pull", "pull SEL by LEN", "Offsets each face outward, which adds material."),
    ("push", "push SEL by LEN", "Offsets each face inward, which takes material away."),
    ("resize", "resize SEL to diameter LEN", "Gives holes, bosses or fillets a new size. Also `to radius LEN`."),
    ("remove", "remove SEL", "Deletes faces, and closes the gap with their neighbours."),
    ("scheme", "scheme SCHEME", "Sets which tangent faces follow in later edits. At first it is `auto`."),
    ("probe", "probe EDIT", "Reports an edit's critical points, and leaves the model as it is."),
    ("assert", "assert COND", "Stops the script unless the condition holds."),
    ("print", "print VALUE, …", "Prints values on one line."),
    ("by", "… by AMOUNT", "How far an edit goes: a length, a triple or an angle."),
    ("along", "… along DIR", "The direction of a translation: `+z`, `-x`, or any triple but zero."),
    ("until", "… until SEL", "Goes as far as a face, or until an equation holds: `until distance(a, b) == 3mm`."),
    ("about", "… about DIR through POINT", "The axis of a rotation. A selection that has an axis needs no point."),
    ("through", "… through POINT", "A point on the axis of a rotation."),
    ("to radius diameter", "resize SEL to radius LEN", "The size to reach. `to` also follows `parallel` and `tangent`."),
    ("using", "EDIT using SCHEME", "Which tangent faces follow in this edit: `auto`, `none`, `ring N` or a selection."),
    ("keeping topology", "EDIT keeping topology", "Makes any critical point an error."),
    ("auto", "using auto", "Takes the first scheme that works of ring 1, ring 1 resizing, ring 2, and so on."),
    ("none", "using none", "No face follows, so tangent joins may turn sharp."),
    ("ring", "using ring N", "The faces up to N tangent joins away follow, and keep their radii."),
    ("resizing", "using SCHEME resizing", "Lets the faces that follow change their radii, as little as they can."),
    ("face at", "face at POINT", "The face nearest to a point, within 0.1% of the part's diagonal."),
    ("id", "face id N", "The face with this entity number in the file."),
    ("facing", "SEL facing DIR", "Keeps the planes whose outward normal is this direction."),
    ("parallel", "SEL parallel to DIR", "Keeps what runs along a direction, such as holes by their axes."),
    ("farthest", "SEL farthest DIR", "Keeps what lies farthest in a direction."),
    ("nearest", "SEL nearest POINT", "Keeps what lies nearest to a point."),
    ("largest", "SEL largest", "Keeps what has the most area."),
    ("smallest", "SEL smallest", "Keeps what has the least area."),
    ("inside", "SEL inside box(P, Q)", "Keeps what lies wholly inside a box."),
    ("where", "SEL where COND", "Keeps what meets a condition on `radius`, `diameter`, `area`, `depth`, `x`, `y` or `z`."),
    ("touching", "SEL touching SEL", "Keeps what shares an edge or a vertex with other faces."),
    ("tangent", "SEL tangent to SEL", "Keeps what joins other faces smoothly."),
    ("coaxial with", "SEL coaxial with SEL", "Keeps what has the same axis as other faces."),
    ("coplanar", "SEL coplanar with SEL", "Keeps the planes that lie in the plane of other faces."),
    ("named", "SEL named \"text\"", "Keeps the faces that have this name in the file."),
    ("of solid", "SEL of solid \"name\"", "Keeps what belongs to the solids, parts or assemblies of this name."),
    ("except", "SEL except SEL", "The first selection without the second. `|` takes both, and `&` what they share."),
    ("and", "COND and COND", "Holds if both do."),
    ("or", "COND or COND", "Holds if either does."),
    ("not", "not COND", "Holds if the condition does not."),
    ("within", "A == B within 0.1mm", "Widens a comparison by an amount or a percentage, or `facing` and `parallel to` by an angle."),
];

#[rustfmt::skip]
const SOURCES: &[Entry] = &[
    ("faces", "faces", "Every face. Neighbouring patches on one surface are one face."),
    ("planes", "planes", "The flat faces."),
    ("cylinders", "cylinders", "The cylindrical faces."),
    ("cones", "cones", "The conical faces."),
    ("spheres", "spheres", "The spherical faces."),
    ("tori", "tori", "The toroidal faces."),
    ("freeform", "freeform", "The faces that are no plane, cylinder, cone, sphere or torus."),
    ("holes", "holes", "Round holes. Each is one item with all its faces, and its diameter is its narrowest bore."),
    ("bosses", "bosses", "Round bosses. Each is one item with all its faces."),
    ("fillets", "fillets", "The faces that round off an edge or a corner."),
    ("chamfers", "chamfers", "The faces that bevel an edge."),
];

#[rustfmt::skip]
const FUNCTIONS: &[Entry] = &[
    ("count", "count(SEL)", "The number of items. A hole or a boss is one."),
    ("volume", "volume()", "The volume of the model, or of the solids that a selection is on."),
    ("area", "area(SEL)", "The area of faces, or with no argument of the model."),
    ("radius", "radius(SEL)", "The radius that all the items have."),
    ("diameter", "diameter(SEL)", "The diameter that all the items have."),
    ("depth", "depth(SEL)", "The length along its axis that each item has."),
    ("center", "center(SEL)", "The centre of faces, or with no argument of the model."),
    ("normal", "normal(SEL)", "The outward normal of planes."),
    ("axis", "axis(SEL)", "The direction of the axis of round faces."),
    ("distance", "distance(A, B)", "The distance between selections or points."),
    ("bounds", "bounds(SEL)", "The box round faces, or with no argument round the model. It has `.min`, `.max`, `.size` and `.center`."),
    ("box", "box(P, Q)", "The box with two opposite corners."),
    ("min", "min(A, B, …)", "The least of some numbers."),
    ("max", "max(A, B, …)", "The greatest of some numbers."),
    ("abs", "abs(A)", "A number without its sign, or the length of a triple."),
    ("sqrt", "sqrt(A)", "The square root of a number or an area."),
    ("sin", "sin(ANGLE)", "The sine of an angle."),
    ("cos", "cos(ANGLE)", "The cosine of an angle."),
    ("tan", "tan(ANGLE)", "The tangent of an angle."),
];

#[rustfmt::skip]
const PROPERTIES: &[Entry] = &[
    ("radius diameter area depth", "SEL where diameter == 5mm", "A measure of the item that `where` looks at."),
    ("blind", "holes where blind", "Whether the item is a hole that is closed at one end."),
    ("min max size center", "bounds(SEL).size", "A corner, the size or the centre of a box."),
];

#[rustfmt::skip]
const CONSTANTS: &[Entry] = &[
    ("x y z", "+x, -y, z", "A unit direction. In `where`, a coordinate of the item's centre; after a dot, of a triple."),
    ("true false", "true, false", "A condition that always holds, and one that never does."),
];

/// The form and the meaning of a word in one of its roles.
pub(super) fn entry(word: &str, role: Role) -> Option<(&'static str, &'static str)> {
    let tables: &[&[Entry]] = match role {
        Role::Keyword => &[KEYWORDS],
        Role::Source => &[SOURCES],
        Role::Function => &[FUNCTIONS],
        Role::Property | Role::Constant => &[PROPERTIES, CONSTANTS],
        _ => &[],
    };
    let found = tables.iter().copied().flatten().find(|(words, ..)| words.split(' ').any(|it| it == word));
    found.map(|(_, form, doc)| (*form, *doc))
}

/// The form and the meaning of a word of the language, once for each role that it has.
pub fn glossary(word: &str) -> Vec<(&'static str, &'static str)> {
    [Role::Keyword, Role::Source, Role::Function, Role::Property].iter().filter_map(|role| entry(word, *role)).collect()
}

/// The form of each statement.
pub fn statement_forms() -> impl Iterator<Item = &'static str> {
    crate::syntax::words::STATEMENTS.iter().filter_map(|word| Some(entry(word, Role::Keyword)?.0))
}

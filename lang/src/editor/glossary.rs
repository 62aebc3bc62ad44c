//! A line of documentation for each word of the language.

use super::Role;
use crate::verbs::Verb;

/// The words that it covers, their form, and what they do.
type Entry = (&'static str, &'static str, &'static str);

#[rustfmt::skip]
const KEYWORDS: &[Entry] = &[
    ("load", "load \"part.step\"", "Makes a STEP or IGES file the current model. The path starts from the script's folder."),
    ("save", "save \"out.step\"", "Saves the model as .step, .stp, .stl, .3mf, .glb or .png, once the whole script has succeeded."),
    ("let", "let NAME = VALUE", "Names a value. A selection is fixed here, and follows its faces through later edits."),
    ("param", "param NAME = VALUE", "Names a value that `--set NAME=VALUE` can override."),
    ("scheme", "scheme SCHEME", "Sets which tangent faces follow in later edits. At first it is `auto`."),
    ("probe", "probe EDIT", "Tries an edit and reports what would happen, without changing the model."),
    ("for in", "for NAME in VALUES { … }", "Runs the statements once for each item of a selection, or each value of a list."),
    ("assert", "assert COND", "Stops the script unless the condition holds."),
    ("print", "print VALUE, …", "Prints values on one line."),
    ("by", "… by AMOUNT", "How far an edit goes: a length, a vector or an angle."),
    ("along", "… along DIR", "The direction of a translation: `+z`, `-x`, or a vector such as `(1, 1, 0)`."),
    ("until", "… until SEL", "Goes as far as a face, or until an equation holds: `until distance(a, b) == 3mm`."),
    ("about", "… about DIR through POINT", "The axis of a rotation. A selection that has an axis needs no point."),
    ("through", "… through POINT", "A point on the axis or the plane."),
    ("from", "draft SEL by ANGLE from FACE", "The neutral plane, where the walls stay put: a flat face, or `DIR through POINT`."),
    ("across", "… across DIR through POINT", "The mirror plane: a flat face, or a normal and a point."),
    ("times", "copy SEL by STEP times N", "How many copies are added, not counting the original."),
    ("to radius diameter depth width", "resize SEL to radius LEN", "The size to reach. `to` also follows `parallel` and `tangent`."),
    ("using", "EDIT using SCHEME", "Which tangent faces follow in this edit: `auto`, `none`, `ring N` or a selection."),
    ("keeping", "EDIT keeping chamfers", "What the edit must not change: `topology` or `chamfers`."),
    ("topology", "EDIT keeping topology", "Refuses the edit if the topology would change, as when a hole breaks out or a face vanishes."),
    ("chamfers", "EDIT keeping chamfers", "Chamfers and countersinks beside a moved face keep their size. It may also follow `scheme`."),
    ("skipping failures", "EDIT skipping failures", "Does the items that can be done, and warns about each one that is skipped."),
    ("auto", "using auto", "Uses the first scheme that keeps the faces tangent: ring 1, blends, ring 2, and so on."),
    ("blends", "using blends", "The tangent neighbours follow, and as many fillets beyond them as it takes to stay tangent."),
    ("reseat", "using reseat", "A resized fillet is fitted between its neighbours, which stay put. The rest of its chain follows."),
    ("none", "using none", "No face follows, so smooth edges may become sharp."),
    ("ring", "using ring N", "The tangent neighbours (ring 1), their neighbours (ring 2) and so on follow, and keep their radii."),
    ("resizing", "using SCHEME resizing", "Lets the faces that follow change their radii, as little as they can."),
    ("face at", "face at POINT", "The face nearest to a point, within 0.1% of the part's diagonal."),
    ("edge", "edge at POINT", "The sharp edge nearest to a point, within 0.1% of the part's diagonal."),
    ("feature", "feature at POINT", "The hole, boss, teardrop, slot, pocket or pad that has the face there, with its blends."),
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
    ("of", "edges of SEL", "Keeps the edges of some faces, or the items among them. `of solid` takes a name."),
    ("solid", "SEL of solid \"name\"", "Keeps what belongs to the solids, parts or assemblies of this name."),
    ("except", "SEL except SEL", "The first selection without the second. `|` takes both, and `&` what they share."),
    ("and", "COND and COND", "Holds if both do."),
    ("or", "COND or COND", "Holds if either does."),
    ("not", "not COND", "Holds if the condition does not."),
    ("within", "A == B within 0.1mm", "Adds a tolerance: an amount or a percentage for a comparison, or an angle for `facing` and `parallel to`."),
];

#[rustfmt::skip]
const SOURCES: &[Entry] = &[
    ("faces", "faces", "Every face. Neighbouring patches on one surface are one face."),
    ("planes", "planes", "The flat faces."),
    ("cylinders", "cylinders", "The cylindrical faces."),
    ("cones", "cones", "The conical faces."),
    ("spheres", "spheres", "The spherical faces."),
    ("tori", "tori", "The toroidal faces."),
    ("freeform", "freeform", "The faces that are not planes, cylinders, cones, spheres or tori."),
    ("holes", "holes", "Round holes. Each is one item with all its faces, and its diameter is its narrowest bore."),
    ("bosses", "bosses", "Round bosses. Each is one item with all its faces."),
    ("fillets", "fillets", "The faces that round off an edge or a corner."),
    ("chamfers", "chamfers", "The faces that bevel an edge."),
    ("counterbores", "counterbores", "The wider steps of holes, each its wall and floor. They have a `diameter` and a `depth`."),
    ("countersinks", "countersinks", "The cones at the mouths of holes. Their `diameter` is the widest."),
    ("teardrops", "teardrops", "Bores with a pointed or flat roof, as made for printing. Their `diameter` is that of the arc."),
    ("slots", "slots", "Two round ends and two flats, through or blind. They have a `width`, a `length` and a `depth`."),
    ("pockets", "pockets", "Any other recess or window, with its floor and blends: a nut trap, a keyway, an engraved letter."),
    ("pads", "pads", "Any protrusion that is not a round boss: a rib, a lug, a raised letter."),
    ("edges", "edges", "The sharp edges, for `fillet` and `chamfer`. `edges of SEL` selects those of some faces."),
    ("solids", "solids", "Each solid at each of its placements."),
];

#[rustfmt::skip]
const FUNCTIONS: &[Entry] = &[
    ("count", "count(SEL)", "The number of items. A hole or a boss is one."),
    ("volume", "volume()", "The volume of the model, or of the solids that a selection is on."),
    ("area", "area(SEL)", "The area of faces, or with no argument of the model."),
    ("radius", "radius(SEL)", "The radius that all the items have."),
    ("diameter", "diameter(SEL)", "The diameter that all the items have."),
    ("depth", "depth(SEL)", "The depth that all the items have."),
    ("center", "center(SEL)", "The centre of faces, or with no argument of the model."),
    ("normal", "normal(SEL)", "The outward normal of planes."),
    ("axis", "axis(SEL)", "The direction of the axis of round faces."),
    ("distance", "distance(A, B)", "The distance between selections or points."),
    ("bounds", "bounds(SEL)", "The bounding box of faces, or with no argument of the model. It has `.min`, `.max`, `.size` and `.center`."),
    ("box", "box(P, Q)", "The box with two opposite corners."),
    ("min", "min(A, B, …)", "The smallest of some numbers."),
    ("max", "max(A, B, …)", "The largest of some numbers."),
    ("abs", "abs(A)", "A number without its sign, or the length of a vector."),
    ("sqrt", "sqrt(A)", "The square root of a number or an area."),
    ("sin", "sin(ANGLE)", "The sine of an angle."),
    ("cos", "cos(ANGLE)", "The cosine of an angle."),
    ("tan", "tan(ANGLE)", "The tangent of an angle."),
    ("asin", "asin(A)", "The angle that has this sine."),
    ("acos", "acos(A)", "The angle that has this cosine."),
    ("atan2", "atan2(Y, X)", "The angle from the x axis to the point (X, Y)."),
    ("round", "round(A, STEP)", "The nearest multiple of the step, which is 1, 1 mm or 1° if it is left out."),
    ("range", "range(N)", "The list of the numbers from 0 to N − 1."),
    ("width", "width(SEL)", "The width that all the slots, pockets or pads have."),
    ("length", "length(SEL)", "The length that all the edges, slots, pockets or pads have."),
];

#[rustfmt::skip]
const PROPERTIES: &[Entry] = &[
    ("radius diameter area depth width length volume", "SEL where diameter == 5mm", "A measure of the item that `where` looks at."),
    ("blind", "holes where blind", "Whether the item is a hole, teardrop, slot or pocket that is closed at one end."),
    ("convex concave", "edges where concave", "Whether an edge or a round face is on an outside corner, or an inside one."),
    ("min max size center", "bounds(SEL).size", "A corner, the size or the centre of a box."),
];

#[rustfmt::skip]
const CONSTANTS: &[Entry] = &[
    ("x y z", "+x, -y, z", "A unit direction. In `where`, a coordinate of the item's centre; after a dot, of a vector."),
    ("true false", "true, false", "A condition that always holds, and one that never does."),
];

/// The form and the meaning of a word in one of its roles.
pub(super) fn entry(word: &str, role: Role) -> Option<(&'static str, &'static str)> {
    if let Some(verb) = Verb::named(word).filter(|_| role == Role::Keyword) {
        return Some((verb.usage, verb.doc));
    }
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
    crate::syntax::words::statements().filter_map(|word| Some(entry(word, Role::Keyword)?.0))
}

//! The new statements that suit a pick, each with its handle.

use pushpull_kernel::{Bounds, EdgeView, FaceView, Feature, FeatureKind, SurfaceKind};

use super::gauge::{Gauge, across};
use crate::numbers::{Vector, decimal, direction, triple};
use crate::view::picks::Picks;

/// A written value is good to this many decimals, so that a face that is snapped flush stays flush.
const PLACES: usize = 6;
/// A pivot is wherever its written point is, so that need not be the very centre.
const PLACES_OF_PIVOT: usize = 2;
/// Unit vectors whose dot product is below this are perpendicular, and parallel if their cross product is.
const ALIGNED: f64 = 1e-6;
/// Sizes that differ by less than this many millimetres are one size, as in a script.
const SAME_SIZE: f64 = 1e-4;
/// A pick of this many faces is most likely a feature: even the simplest pocket has a floor and two walls.
const FACES_OF_A_FEATURE: usize = 3;

#[derive(Clone, Copy)]
pub enum Verb {
    Pull,
    Move(Vector),
    Tilt {
        about: Vector,
        through: Vector,
    },
    /// With the word for the size.
    Resize(&'static str),
    Fillet,
    Chamfer,
    Remove,
}

impl Verb {
    /// The name of the tool. Handles with one name show together.
    pub fn tool(self) -> &'static str {
        match self {
            Self::Pull => "pull",
            Self::Move(_) => "move",
            Self::Tilt { .. } => "tilt",
            Self::Resize(word) => word,
            Self::Fillet => "fillet",
            Self::Chamfer => "chamfer",
            Self::Remove => "remove",
        }
    }

    pub fn statement(self, selector: &str, value: f64) -> String {
        let (signed, amount) = (decimal(value, PLACES), decimal(value.abs(), PLACES));
        match self {
            Self::Pull => format!("{} {selector} by {amount}mm", if value < 0.0 { "push" } else { "pull" }),
            Self::Move(along) => {
                format!("translate {selector} by {amount}mm along {}", direction(along * value.signum(), PLACES))
            }
            Self::Tilt { about, through } => {
                let (about, through) = (direction(about, PLACES).replace('+', ""), triple(through, PLACES_OF_PIVOT));
                format!("rotate {selector} by {signed}deg about {about} through {through}")
            }
            Self::Resize(word) => format!("resize {selector} to {word} {signed}mm"),
            Self::Fillet => format!("fillet {selector} to radius {signed}mm"),
            Self::Chamfer => format!("chamfer {selector} by {signed}mm"),
            Self::Remove => format!("remove {selector}"),
        }
    }
}

/// The likeliest first. `remove` has no gauge.
pub fn suited(picks: &Picks) -> Vec<(Verb, Option<Gauge>)> {
    if let Some(edge) = picks.edges.last() {
        let gauge = off_edge(picks, edge).sized(0.0, 1.0);
        return vec![(Verb::Fillet, Some(gauge)), (Verb::Chamfer, Some(gauge))];
    }
    let Some(clicked) = picks.faces.last() else { return Vec::new() };
    let out = Gauge::out_of(clicked, picks.at);
    let axes = (0..3).map(|axis| Vector::ith(axis, 1.0));
    let own_axes = clicked.axis().filter(|axis| crate::numbers::main_axis(axis.direction.into()).is_none());
    let own_axes =
        own_axes.map(|axis| Vec::from_iter(across(axis.direction.into()).into_iter().chain([axis.direction.into()])));
    let axes = own_axes.unwrap_or_else(|| axes.collect()).into_iter();
    let moves = axes.filter(|axis| !picks.faces.iter().all(|face| slides_along(face, *axis)));
    let moves = moves.map(|axis| (Verb::Move(axis), Gauge::along(out.anchor, axis)));
    let pivot = Vector::from(Bounds::of_faces(picks.faces.iter().copied()).center());
    let upright = clicked.axis().map_or(out.direction, |axis| axis.direction.into());
    let tilts = across(upright)
        .map(|about| (Verb::Tilt { about, through: pivot }, Gauge::about(pivot, about, upright.cross(&about))));

    let extents = extents(picks, clicked);
    let sizes = sizes(picks);
    // A feature of several faces that has no one size, such as a pocket, is most often picked to be moved.
    let pull = [(Verb::Pull, out)];
    let (early, late) = if sizes.is_empty() && picks.faces.len() < FACES_OF_A_FEATURE {
        (&pull[..], &[][..])
    } else {
        (&[][..], &pull[..])
    };
    let all = sizes
        .into_iter()
        .chain(early.iter().copied())
        .chain(moves)
        .chain(extents)
        .chain(late.iter().copied())
        .chain(tilts);
    all.map(|(verb, gauge)| (verb, Some(gauge))).chain([(Verb::Remove, None)]).collect()
}

/// Whether a move that way would leave the face's surface where it is.
fn slides_along(face: &FaceView, direction: Vector) -> bool {
    match face.kind() {
        SurfaceKind::Plane => face.normal().is_some_and(|normal| direction.dot(&Vector::from(normal)).abs() <= ALIGNED),
        SurfaceKind::Cylinder => {
            face.axis().is_some_and(|axis| direction.cross(&Vector::from(axis.direction)).norm() <= ALIGNED)
        }
        _ => false,
    }
}

/// Away from the material, half-way between the two faces.
pub fn off_edge(picks: &Picks, edge: &EdgeView) -> Gauge {
    let foot = edge.nearest(picks.at.into());
    let normals =
        edge.faces().into_iter().filter_map(|face| Some(Vector::from(picks.model.face(face)?.normal_at(foot))));
    Gauge::along(foot.into(), normals.sum::<Vector>().try_normalize(0.0).unwrap_or(Vector::z()))
}

/// The radius of a face, or of the ball that rolls along it.
pub fn radius(picks: &Picks, face: &FaceView) -> Option<f64> {
    face.radius().or_else(|| picks.model.feature_among(FeatureKind::Fillet, &[face.reference()])?.radius)
}

/// The face whose radius `resize` would change: the narrowest bore, or else the last round face.
pub fn round_face<'a>(picks: &'a Picks) -> Option<(&'a FaceView<'a>, f64)> {
    let round = || picks.faces.iter().rev().filter_map(|face| Some((face, radius(picks, face)?)));
    let bores = round().filter(|(face, _)| is_bore(face));
    bores.reduce(|a, b| if b.1 < a.1 - SAME_SIZE { b } else { a }).or_else(|| round().next())
}

fn is_bore(face: &FaceView) -> bool {
    face.kind() == SurfaceKind::Cylinder && face.goes_round()
}

/// The gauge of a round face's radius, which points away from the axis of a bore.
pub fn of_radius(picks: &Picks, face: &FaceView) -> Gauge {
    Gauge::out_of(face, picks.at).reversed_if(is_bore(face) && face.is_concave())
}

fn sizes(picks: &Picks) -> Vec<(Verb, Gauge)> {
    let leg = |face: &FaceView| picks.model.feature_among(FeatureKind::Chamfer, &[face.reference()])?.depth;
    if let Some((face, leg)) = picks
        .faces
        .iter()
        .map(|face| Some((face, leg(face)?)))
        .collect::<Option<Vec<_>>>()
        .and_then(|mut all| all.pop())
    {
        return vec![(Verb::Resize("depth"), Gauge::out_of(face, picks.at).sized(leg, 1.0))];
    }
    let Some((face, size)) = round_face(picks) else { return Vec::new() };
    let (word, radii) = if is_bore(face) { ("diameter", 2.0) } else { ("radius", 1.0) };
    let fits = is_bore(face) || picks.faces.iter().all(|face| radius(picks, face).is_some());
    Vec::from_iter(fits.then(|| (Verb::Resize(word), of_radius(picks, face).sized(size * radii, radii))))
}

/// The depth of a whole feature that has a flat floor or top, and the width of a slot.
fn extents(picks: &Picks, clicked: &FaceView) -> Vec<(Verb, Gauge)> {
    let is_picked = |feature: &Feature| {
        feature.faces.len() == picks.faces.len() && picks.faces.iter().all(|it| feature.faces.contains(&it.reference()))
    };
    let Some(feature) = picks.model.feature_with(clicked.reference()).filter(is_picked) else { return Vec::new() };
    let Some(axis) = feature.axis.map(|(_, direction)| Vector::from(direction)) else { return Vec::new() };
    let stands_out = matches!(feature.kind, FeatureKind::Boss | FeatureKind::Pad);
    // The plane whose normal has this product with the axis, and that is farthest from the mouth or the foot.
    let gauge = |product: f64| {
        let planes = picks.faces.iter().filter_map(|face| Some((face, face.plane()?)));
        let planes =
            planes.filter(|(_, (_, normal))| (axis.dot(&Vector::from(*normal)).abs() - product).abs() <= ALIGNED);
        let gauges = planes.map(|(face, _)| Gauge::out_of(face, face.inner_point().into()).reversed_if(!stands_out));
        gauges.max_by(|a, b| a.anchor.dot(&a.direction).total_cmp(&b.anchor.dot(&b.direction)))
    };
    let depth = feature.depth.filter(|_| !feature.through).zip(gauge(1.0));
    let width = feature.width.filter(|_| feature.kind == FeatureKind::Slot).zip(gauge(0.0));
    let depth = depth.map(|(depth, gauge)| (Verb::Resize("depth"), gauge.sized(depth, 1.0)));
    depth.into_iter().chain(width.map(|(width, gauge)| (Verb::Resize("width"), gauge.sized(width, 2.0)))).collect()
}

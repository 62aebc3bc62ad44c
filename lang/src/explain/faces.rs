//! Names for faces, directions and schemes.

use pushpull_kernel::{Driven, FaceRef, FaceView, FeatureKind, Model, Scheme, SurfaceKind};

use crate::Vector;
use crate::select::{Item, ItemKind, Measured};
use crate::syntax::words::Property;
use crate::units::{PLACES, SAME_DIRECTION, decimal, triple};
use crate::wording::counted;

const AXES: [&str; 3] = ["x", "y", "z"];
/// A direction this near to an axis is written as that axis. Any two such directions are then equal in a script.
const ON_AXIS: f64 = SAME_DIRECTION / 2.0;

/// The index of the axis along which a unit vector lies.
fn main_axis(unit: Vector) -> Option<usize> {
    let index = unit.iamax();
    (unit.cross(&Vector::ith(index, 1.0)).norm() <= ON_AXIS).then_some(index)
}

/// A unit vector as a script would write it.
pub(crate) fn direction(unit: Vector) -> String {
    match main_axis(unit) {
        Some(index) => format!("{}{}", if unit[index] > 0.0 { '+' } else { '-' }, AXES[index]),
        None => triple(unit.into(), 5),
    }
}

/// A face as a person would name it: `plane x = 60`, `hole ⌀8`, `fillet R2`.
pub fn describe_face(model: &Model, face: FaceRef) -> String {
    model.face(face).map_or_else(|| "a new face".into(), |face| name(model, &face))
}

fn name(model: &Model, face: &FaceView) -> String {
    let radius = face.radius().unwrap_or_default();
    let (r, d) = (decimal(radius, PLACES), decimal(2.0 * radius, PLACES));
    let is = |kind| model.feature_among(kind, &[face.reference()]);
    if let Some(radius) = is(FeatureKind::Fillet).and_then(|fillet| fillet.radius) {
        let noun = if face.kind() == SurfaceKind::Sphere { "ball corner" } else { "fillet" };
        return format!("{noun} R{}", decimal(radius, PLACES));
    }
    if let Some(leg) = is(FeatureKind::Chamfer).and_then(|chamfer| chamfer.depth) {
        let is_countersink = face.is_concave() && face.goes_round();
        return format!("{} C{}", if is_countersink { "countersink" } else { "chamfer" }, decimal(leg, PLACES));
    }
    match face.kind() {
        SurfaceKind::Plane => {
            let (point, normal) = face.plane().unwrap_or_default();
            match main_axis(normal.into()) {
                Some(index) => format!("plane {} = {}", AXES[index], decimal(point[index], PLACES)),
                None => format!("plane facing {}", triple(normal, 3)),
            }
        }
        SurfaceKind::Cylinder if face.goes_round() => {
            format!("{} ⌀{d}", if face.is_concave() { "hole" } else { "boss" })
        }
        SurfaceKind::Cylinder => format!("cylinder R{r}"),
        SurfaceKind::Torus => format!("torus R{r}"),
        SurfaceKind::Sphere => format!("sphere R{r}"),
        SurfaceKind::Cone => {
            let noun = if face.is_pointed() && face.is_concave() { "drill point" } else { "cone" };
            format!("{noun} {}°", decimal(2.0 * face.half_angle().unwrap_or_default().to_degrees(), 2))
        }
        _ => {
            let noun = if face.kind() == SurfaceKind::Freeform { "free-form face" } else { "unreadable face" };
            face.entities().first().map_or_else(|| noun.into(), |id| format!("{noun} #{id}"))
        }
    }
}

/// An item's name, with its place unless the name says it.
pub(crate) fn describe_item(item: Measured) -> String {
    let Item { kind, faces, .. } = item.item;
    let diameter = item.radius().map(|radius| format!(" ⌀{}", decimal(2.0 * radius, PLACES))).unwrap_or_default();
    let name = match kind {
        ItemKind::Face | ItemKind::Fillet | ItemKind::Chamfer => describe_face(item.model, faces[0]),
        ItemKind::Hole | ItemKind::Boss | ItemKind::Counterbore | ItemKind::Countersink | ItemKind::Teardrop => {
            format!("{}{diameter}", kind.noun())
        }
        ItemKind::Slot | ItemKind::Pocket | ItemKind::Pad => match item.property(Property::Width).zip(item.length()) {
            Some((width, length)) => {
                format!("{} {} × {}", kind.noun(), decimal(width, PLACES), decimal(length, PLACES))
            }
            None => kind.noun().to_owned(),
        },
        ItemKind::Edge if !diameter.is_empty() => format!("edge{diameter}"),
        ItemKind::Edge => format!("edge {} long", decimal(item.length().unwrap_or_default(), PLACES)),
        ItemKind::Solid => {
            let name = item.model.solids().find(|solid| solid.has(faces[0])).map_or("", |solid| solid.name());
            let name = if name.is_empty() { String::new() } else { format!(" {}", crate::quote(name)) };
            return format!("solid{name} at {}", triple(item.center().into(), PLACES));
        }
    };
    if name.contains('=') { name } else { format!("{name} at {}", triple(item.center().into(), PLACES)) }
}

/// A scheme as a script would write it, or the number of its faces if it names them.
pub fn describe_scheme(scheme: &Scheme) -> String {
    let driven = match &scheme.driven {
        Driven::None => "none".into(),
        Driven::Ring(rings) => format!("ring {rings}"),
        Driven::Faces(faces) => counted(faces.len(), "named face"),
        Driven::Blends => "blends".into(),
        Driven::Reseat => "reseat".into(),
        _ => "auto".into(),
    };
    if scheme.resizing { format!("{driven} resizing") } else { driven }
}

//! Where selections start: sources and picks.

use std::sync::Arc;

use pushpull_kernel::{FeatureKind, Model, SurfaceKind};

use super::{Item, ItemKind, Miss, Selection};
use crate::explain::describe_face;
use crate::syntax::words::Source;
use crate::units::triple;
use crate::wording::listed;
use crate::{Code, Diagnostic, Dimension, Span, Vector};

/// `face at` reaches this share of the model's diagonal.
const PICK_REACH: f64 = 1e-3;

impl Source {
    pub fn of(kind: SurfaceKind) -> Self {
        match kind {
            SurfaceKind::Plane => Self::Planes,
            SurfaceKind::Cylinder => Self::Cylinders,
            SurfaceKind::Cone => Self::Cones,
            SurfaceKind::Sphere => Self::Spheres,
            SurfaceKind::Torus => Self::Tori,
            _ => Self::Freeform,
        }
    }

    pub fn items(self, model: &Model) -> Selection {
        let (wanted, kind) = match self {
            Self::Holes => (FeatureKind::Hole, ItemKind::Hole),
            Self::Bosses => (FeatureKind::Boss, ItemKind::Boss),
            Self::Fillets => (FeatureKind::Fillet, ItemKind::Fillet),
            Self::Chamfers => (FeatureKind::Chamfer, ItemKind::Chamfer),
            _ => {
                let faces = model.faces().filter(|face| self == Self::Faces || Self::of(face.kind()) == self);
                return Selection::new(faces.map(|face| Item::face(face.reference())));
            }
        };
        Selection::new(model.features(wanted).into_iter().map(|feature| Item::recognised(kind, feature)))
    }

    /// Why the source is empty, and which are not.
    pub fn explain_absence(self, model: &Model, span: Span) -> Diagnostic {
        let shapes = [Self::Planes, Self::Cylinders, Self::Cones, Self::Spheres, Self::Tori, Self::Freeform];
        let count = |shape: Self| model.faces().filter(|face| Self::of(face.kind()) == shape).count();
        let counts = shapes.into_iter().map(|shape| (shape, count(shape))).filter(|(_, count)| *count > 0);
        let counts: Vec<_> = counts.map(|(shape, count)| format!("`{}` matches {count}", shape.word())).collect();
        let noun = if self == Self::Freeform { "free-form faces" } else { self.word() };
        let error = Diagnostic::new(Code::EmptySelection, format!("the part has no {noun}"));
        error.label(span, "this matches nothing").help(counts.join(", "))
    }
}

impl Selection {
    fn missed(diagnostic: Diagnostic) -> Self {
        Self { items: Arc::default(), miss: Some(Arc::new(Miss { diagnostic, is_pick: true })) }
    }

    pub(crate) fn face_at(model: &Model, point: Vector, span: Span, point_span: Span) -> Self {
        let error = Diagnostic::new(Code::EmptySelection, format!("there is no face at {}", triple(point.into(), 4)));
        let Some((face, foot)) = model.nearest_face(point.into()) else {
            return Self::missed(error.label(span, "this matches nothing"));
        };
        let gap = (Vector::from(foot) - point).norm();
        // The whole model is measured only for a point that is not plainly on the face.
        let reaches = |size: f64| gap <= PICK_REACH * size;
        if Dimension::LENGTH.same(gap, 0.0) || reaches(face.bounds().diagonal()) || reaches(model.bounds().diagonal()) {
            return Self::new([Item::face(face.reference())]);
        }
        let (name, place) = (describe_face(model, face.reference()), triple(foot, 4));
        let error = error.label(span, format!("the nearest face is {} away", Dimension::LENGTH.show(gap)));
        Self::missed(error.help(format!("that is {name}, at {place}")).fix(point_span, place))
    }

    /// Every face that descends from the entity, at every placement of its solid.
    pub(crate) fn face_id(model: &Model, id: u64, span: Span) -> Self {
        let faces = model.faces().filter(|face| face.entities().contains(&id));
        let found = Self::new(faces.map(|face| Item::face(face.reference())));
        if !found.is_empty() {
            return found;
        }
        let mut ids: Vec<u64> = model.faces().flat_map(|face| face.entities().iter().copied()).collect();
        ids.sort_unstable_by_key(|other| (other.abs_diff(id), *other));
        ids.dedup();
        let error = Diagnostic::new(Code::EmptySelection, format!("no face has the id {id}"));
        let help = format!("the nearest ids of faces are {}", listed(ids.iter().take(3), u64::to_string));
        Self::missed(error.label(span, "this matches nothing").help(help))
    }
}

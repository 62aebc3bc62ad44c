//! The sources that selections start from.

use pushpull_kernel::{Model, SurfaceKind};

use super::{Item, ItemKind, Selection};
use crate::syntax::words::Source;
use crate::{Code, Diagnostic, Span};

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

    /// What its items are.
    pub fn kind(self) -> ItemKind {
        match self {
            Self::Faces
            | Self::Planes
            | Self::Cylinders
            | Self::Cones
            | Self::Spheres
            | Self::Tori
            | Self::Freeform => ItemKind::Face,
            Self::Holes => ItemKind::Hole,
            Self::Bosses => ItemKind::Boss,
            Self::Fillets => ItemKind::Fillet,
            Self::Chamfers => ItemKind::Chamfer,
            Self::Counterbores => ItemKind::Counterbore,
            Self::Countersinks => ItemKind::Countersink,
            Self::Teardrops => ItemKind::Teardrop,
            Self::Slots => ItemKind::Slot,
            Self::Pockets => ItemKind::Pocket,
            Self::Pads => ItemKind::Pad,
            Self::Edges => ItemKind::Edge,
            Self::Solids => ItemKind::Solid,
        }
    }

    pub fn items(self, model: &Model) -> Selection {
        let kind = self.kind();
        match (kind, kind.feature()) {
            (_, Some(wanted)) => {
                Selection::new(model.features(wanted).into_iter().map(|feature| Item::recognised(kind, feature)))
            }
            (ItemKind::Edge, _) => Selection::new(model.faces().flat_map(|face| {
                let edges = face.sharp_edges().into_iter();
                edges.filter(move |edge| edge.faces()[0] == face.reference()).map(|edge| Item::edge(&edge))
            })),
            (ItemKind::Solid, _) => Selection::new(model.solids().flat_map(|solid| {
                let pieces = (0..solid.placements()).flat_map(move |placement| solid.faces_by_piece(placement));
                pieces.filter_map(move |faces| Item::new(kind, faces))
            })),
            _ => {
                let faces = model.faces().filter(|face| self == Self::Faces || Self::of(face.kind()) == self);
                Selection::new(faces.map(|face| Item::face(face.reference())))
            }
        }
    }

    /// Why the source is empty, and which are not.
    pub fn explain_absence(self, model: &Model, span: Span) -> Diagnostic {
        let shapes = [Self::Planes, Self::Cylinders, Self::Cones, Self::Spheres, Self::Tori, Self::Freeform];
        let count = |shape: Self| model.faces().filter(|face| Self::of(face.kind()) == shape).count();
        let counts = shapes.into_iter().map(|shape| (shape, count(shape))).filter(|(_, count)| *count > 0);
        let counts: Vec<_> = counts.map(|(shape, count)| format!("`{}` matches {count}", shape.word())).collect();
        let noun = match self {
            Self::Freeform => "free-form faces",
            Self::Edges => "sharp edges",
            _ => self.word(),
        };
        let error = Diagnostic::new(Code::EmptySelection, format!("the part has no {noun}"));
        let related =
            self.related().iter().map(|other| (other.word(), other.items(model).len())).filter(|(_, count)| *count > 0);
        let error = related.fold(error, |error, (word, count)| error.help(format!("`{word}` matches {count}")));
        error.label(span, "this matches nothing").help(counts.join(", "))
    }

    /// The sources that a user may have meant by this one.
    pub fn related(self) -> &'static [Self] {
        match self {
            Self::Holes => &[Self::Teardrops, Self::Slots, Self::Counterbores, Self::Countersinks],
            Self::Teardrops | Self::Counterbores => &[Self::Holes],
            Self::Slots => &[Self::Pockets],
            Self::Pockets => &[Self::Slots, Self::Holes, Self::Teardrops],
            Self::Bosses => &[Self::Pads],
            Self::Pads => &[Self::Bosses],
            _ => &[],
        }
    }
}

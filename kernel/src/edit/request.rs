//! What an edit asks for, in world coordinates.

use crate::{EdgeRef, FaceRef, FeatureKind};

/// An edit to make with [`Model::apply`](crate::Model::apply).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Edit {
    /// The selected faces, in any order. For edges, the faces beside them; for a solid, all of its faces.
    pub faces: Vec<FaceRef>,
    /// What they were selected as.
    pub selected_as: SelectedAs,
    /// What happens to them.
    pub action: Action,
    /// Which tangent faces follow.
    pub scheme: Scheme,
    /// Whether a critical point is an error.
    pub keep_topology: bool,
    /// Whether chamfers and countersinks beside a moved face keep their size, as fillets do.
    pub keep_chamfers: bool,
    /// Whether a job of many items leaves those that cannot be done, and lists them in the outcome.
    pub skip_failures: bool,
}

impl Edit {
    /// An edit under the automatic scheme that may change the topology.
    pub fn new(faces: Vec<FaceRef>, action: Action) -> Self {
        Self {
            faces,
            selected_as: SelectedAs::Faces,
            action,
            scheme: Scheme::default(),
            keep_topology: false,
            keep_chamfers: false,
            skip_failures: false,
        }
    }
}

/// What some faces stand for, where they alone do not tell: one cone is both a chamfer and a countersink, and each has
/// its own depth.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum SelectedAs {
    /// Plain faces, or features of several kinds.
    #[default]
    Faces,
    /// Features of one kind.
    Features(FeatureKind),
    /// Placed solids, each of which moves without the other placements of its part.
    Solids,
}

/// What happens to the selected faces.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Action {
    /// A rigid translation.
    Translate([f64; 3]),
    /// A right-handed rotation.
    Rotate {
        /// The direction of the axis.
        axis: [f64; 3],
        /// A point of the axis.
        through: [f64; 3],
        /// How far to turn.
        angle: f64,
    },
    /// An offset of each face; a positive one adds material.
    Offset(f64),
    /// A new radius for each face.
    Resize(f64),
    /// Deletion, healed by the neighbours.
    Remove,
    /// A new depth for each chamfer, blind hole, counterbore, countersink, slot or pocket, or height for a boss or pad.
    Depth(f64),
    /// A new width for each slot.
    Width(f64),
    /// A fillet along edges, which runs on along those that are tangent to them.
    Fillet {
        /// The edges to round off.
        edges: Vec<EdgeRef>,
        /// The radius of the rolling ball.
        radius: f64,
    },
    /// A chamfer with equal legs along edges.
    Chamfer {
        /// The edges to bevel.
        edges: Vec<EdgeRef>,
        /// How far it reaches into each face.
        leg: f64,
    },
    /// A tilt of each wall about the line in which it meets a plane, so that material recedes away from the plane.
    Draft {
        /// How far the walls tilt.
        angle: f64,
        /// The plane in which they stay where they are.
        neutral: Plane,
    },
    /// The faces take the surface of this one.
    Replace(FaceRef),
    /// A new hole in the one selected face.
    Drill {
        /// The hole's diameter.
        diameter: f64,
        /// Where its axis meets the face.
        at: [f64; 3],
        /// The direction into the material.
        along: [f64; 3],
        /// How far below `at` its flat floor is. Without one it goes through the whole solid.
        depth: Option<f64>,
    },
    /// More of the selected features or solids.
    Copy {
        /// What takes each copy to the next.
        step: CopyStep,
        /// How many are added.
        count: u32,
    },
    /// Whole solids become their mirror images.
    Mirror(Plane),
    /// Whole solids grow or shrink.
    Scale {
        /// What every length is multiplied by.
        factor: f64,
        /// The point that stays.
        about: [f64; 3],
    },
    /// Each selected placement of a solid becomes a part of its own.
    Detach,
}

/// An endless plane.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Plane {
    /// One of its points.
    pub point: [f64; 3],
    /// A direction square to it. For the plane of a face, it points out of the material.
    pub normal: [f64; 3],
}

/// The way from one copy to the next.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum CopyStep {
    /// In a row.
    Translate([f64; 3]),
    /// Round an axis, by the right-hand rule.
    Rotate {
        /// The direction of the axis.
        axis: [f64; 3],
        /// A point of the axis.
        through: [f64; 3],
        /// The angle between neighbours.
        angle: f64,
    },
    /// Across a plane, for one copy.
    Mirror(Plane),
}

impl Action {
    /// The most copies that one edit makes.
    pub const MAX_COPIES: u32 = 10_000;
}

/// Which tangent faces follow the selected ones, and how freely.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Scheme {
    /// The faces that follow.
    pub driven: Driven,
    /// Whether their radii may change.
    pub resizing: bool,
}

/// The faces that a scheme drives.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Driven {
    /// The first whose joins do not conflict of ring 1, the blends, ring 2 and so on, each also with resizing.
    #[default]
    Auto,
    /// None: tangent joins may turn sharp.
    None,
    /// The faces within this many tangent joins of a selected face.
    Ring(u32),
    /// Exactly these.
    Faces(Vec<FaceRef>),
    /// Ring 1, and as many of the fillets beyond it as the joins need.
    Blends,
    /// For fillets that are resized: each is seated anew between faces that stay, and its chain follows.
    Reseat,
}

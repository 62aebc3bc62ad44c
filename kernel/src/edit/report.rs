//! What an edit did.

use crate::{Driven, EditError, FaceRef, Model, Scheme};

/// A finished edit.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// The edited model.
    pub model: Model,
    /// The scheme that was used; never the automatic one.
    pub scheme: Scheme,
    /// The faces that followed the selected ones.
    pub driven: Vec<FaceRef>,
    /// Driven faces whose radius changed, with the old radius and the new.
    pub resized: Vec<(FaceRef, f64, f64)>,
    /// Where the topology changed, in ascending order.
    pub critical_points: Vec<CriticalPoint>,
    /// Each face that split, merged or vanished, with the faces that stand for it now: none if it vanished.
    pub successors: Vec<(FaceRef, Vec<FaceRef>)>,
    /// The driven faces that are neither blends nor in ring 1, if the automatic scheme moved any. The largest is first.
    pub far_faces: Vec<FaceRef>,
    /// Faces that have come to touch each other, with a point where they do. The solid has no thickness there.
    pub touches: Vec<([FaceRef; 2], [f64; 3])>,
    /// The items that were left as they are, each with the reason, if the edit may skip failures.
    pub skipped: Vec<EditError>,
    /// Chamfers that changed size because a face beside them moved, with the old depth and, if one is left, the new.
    pub changed_chamfers: Vec<(FaceRef, f64, Option<f64>)>,
}

impl Outcome {
    /// The report of an edit that gives `model`, with nothing to tell yet.
    pub(crate) fn unchanged(model: Model) -> Self {
        Self {
            model,
            scheme: Scheme { driven: Driven::None, resizing: false },
            driven: Vec::new(),
            resized: Vec::new(),
            critical_points: Vec::new(),
            successors: Vec::new(),
            far_faces: Vec::new(),
            touches: Vec::new(),
            skipped: Vec::new(),
            changed_chamfers: Vec::new(),
        }
    }
}

/// An instant at which the topology changes.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct CriticalPoint<F = FaceRef> {
    /// The share of the edit that is done by then, in (0, 1].
    pub t: f64,
    /// What happens; simultaneous events share one critical point.
    pub events: Vec<CriticalEvent<F>>,
}

/// One change of topology.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct CriticalEvent<F = FaceRef> {
    /// How the faces touch.
    pub kind: EventKind,
    /// Whether they join or part.
    pub change: Change,
    /// The faces concerned, as they were before the edit. The first is a moving one, and the second is what it meets.
    pub faces: Vec<F>,
    /// Where it happens.
    pub point: [f64; 3],
}

/// How faces touch at a critical point.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum EventKind {
    /// Two edges are tangent away from their ends.
    InteriorTangency,
    /// The end of an edge lies on another edge.
    EndIncidence,
    /// Two edges are tangent at their ends, and about to part.
    EndTangency,
    /// Two faces touch away from their edges, or lie flush.
    FaceContact,
}

/// Which way a connection changes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Change {
    /// Things that were apart now meet.
    NewConnection,
    /// Things that met no longer do.
    LostConnection,
}

//! Why an edit cannot be made.

use crate::{FaceRef, Scheme};

/// An edit that was refused. The model is unchanged.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{failure}")]
#[non_exhaustive]
pub struct EditError<F = FaceRef> {
    /// The cause.
    pub failure: Failure,
    /// The faces at fault, as they were before the edit. For [`Failure::CannotStayTangent`], each two are one join.
    pub faces: Vec<F>,
    /// Where it goes wrong, if that is one place.
    pub point: Option<[f64; 3]>,
    /// The share of the edit that can be made, from 0 to 1.
    pub reach: f64,
    /// If the failure offers a scheme: the faces that it would move which are neither blends nor in ring 1, the
    /// largest first.
    pub would_move: Box<[F]>,
}

/// The cause of an [`EditError`].
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Failure {
    /// The tangent constraints have no solution under the scheme.
    #[error("the faces cannot stay tangent")]
    CannotStayTangent {
        /// A scheme under which they can.
        would_work: Option<Scheme>,
    },
    /// Two surfaces that must meet no longer do.
    #[error("faces that must meet no longer do")]
    FacesSeparate,
    /// No material is left.
    #[error("the solid vanishes")]
    SolidVanishes,
    /// An edit that must keep the topology meets a critical point.
    #[error("the topology changes")]
    TopologyChanges,
    /// The edit touches geometry that the kernel cannot work with.
    #[error("{0}")]
    Unsupported(String),
    /// The part was faulty where the edit touches it.
    #[error("the part is faulty: {0}")]
    FaultyInput(String),
    /// The request makes no sense, such as a radius for a plane.
    #[error("{0}")]
    BadRequest(String),
    /// No valid solid was found past a critical point.
    #[error("no valid solid was found: {0}")]
    Unresolved(String),
    /// Some items of a job of many cannot be done.
    #[error("{} of the items cannot be done", failed.len())]
    Items {
        /// Why each fails. For an edge, the faces are the two beside it and the point is on it.
        failed: Vec<EditError>,
        /// Whether there are others, which can be done without these.
        rest_works: bool,
    },
    /// [`Cancel::cancel`](crate::Cancel::cancel) was called.
    #[error("the edit was cancelled")]
    Cancelled,
}

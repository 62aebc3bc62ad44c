//! An edit as the engine sees it: surfaces as a function of t.

pub(crate) use super::edited::Edited;
use super::{EditError, Failure};
use crate::Cancel;
use crate::brep::FaceId;
use crate::geometry::{Point, Pose, Surface};

pub(super) fn bad_request(
    message: impl Into<String>,
    faces: impl IntoIterator<Item = FaceId>,
    point: Option<Point>,
) -> Refusal {
    refusal(Failure::BadRequest(message.into()), faces, point, 0.0)
}

pub(super) fn heed(cancel: &Cancel) -> Result<(), Refusal> {
    if cancel.is_cancelled() { Err(refusal(Failure::Cancelled, [], None, 0.0)) } else { Ok(()) }
}

pub(crate) type Refusal = EditError<FaceId>;

pub(super) fn refusal<F>(
    failure: Failure,
    faces: impl IntoIterator<Item = F>,
    point: Option<Point>,
    reach: f64,
) -> EditError<F> {
    EditError {
        failure,
        faces: faces.into_iter().collect(),
        point: point.map(Into::into),
        reach: reach.clamp(0.0, 1.0),
        would_move: Box::default(),
    }
}

/// Where the selected and driven faces' surfaces are for each t from 0 to 1, in the body's coordinates.
pub(crate) trait Path {
    /// The same faces in the same order for every t, continuous in t, and at 0 as they are in the body.
    ///
    /// The engine asks for many values of t in any order, and for a little beyond 0 and 1 to take derivatives.
    fn at(&self, t: f64) -> Result<Vec<Moved>, Refusal>;

    /// Whether the faces are blends that change their size. A support that they use up never comes back inside out.
    fn sizes_blends(&self) -> bool {
        false
    }
}

/// A path walked from its end to its start. The engine only ever compares two of its poses.
pub(super) struct Backwards<'a>(pub &'a dyn Path);

impl Path for Backwards<'_> {
    fn at(&self, t: f64) -> Result<Vec<Moved>, Refusal> {
        self.0.at(1.0 - t)
    }
}

/// The first share of a path, as a whole path.
pub(super) struct Shortened<'a>(pub &'a dyn Path, pub f64);

impl Path for Shortened<'_> {
    fn at(&self, t: f64) -> Result<Vec<Moved>, Refusal> {
        self.0.at(t * self.1)
    }

    fn sizes_blends(&self) -> bool {
        self.0.sizes_blends()
    }
}

/// The path of an edit that moves nothing.
pub(super) struct Still;

impl Path for Still {
    fn at(&self, _: f64) -> Result<Vec<Moved>, Refusal> {
        Ok(Vec::new())
    }
}

/// One face's surface at some t. Its own normal keeps its side of the material all the way.
#[derive(Clone, Debug)]
pub(crate) struct Moved {
    pub face: FaceId,
    pub surface: Surface,
    /// The rigid motion from the surface at t = 0 to this one, if there is one. Faces that ride together have equal
    /// ones.
    pub pose: Option<Pose>,
}

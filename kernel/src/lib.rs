//! Push-pull editing of B-rep solids that keeps tangent faces tangent.
//!
//! Lengths are millimetres and angles radians throughout.

mod brep;
mod cancel;
mod diff;
mod edit;
mod feature;
mod formats;
mod geometry;
mod mesh;
mod model;
mod parallel;
mod query;
mod solids;

pub use brep::FeatureKind;
pub use cancel::Cancel;
pub use diff::{Difference, DifferenceKind, Subject};
pub use edit::{
    Action, Change, CopyStep, CriticalEvent, CriticalPoint, Driven, Edit, EditError, EventKind, Failure, Outcome,
    Plane, Scheme, SelectedAs,
};
pub use feature::Feature;
pub use formats::{FileInfo, Picture, ReadCause, ReadError, WriteError, decode_text};
pub use mesh::{Mesh, MeshEdge, MeshFace, MeshSolid};
pub use model::{FaceRef, Model};
pub use query::{Axis, Bounds, Defect, EdgeRef, EdgeView, FaceView, Solid, SurfaceKind};

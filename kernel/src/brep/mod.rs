//! Solids as faces, loops, edges and vertices.

mod body;
mod bounds;
pub(crate) mod build;
mod chart;
mod course;
mod features;
mod gaps;
mod islands;
mod knit;
mod label;
mod locate;
mod measure;
mod mesh;
#[cfg(test)]
pub(crate) mod samples;
pub(crate) mod seams;
mod shells;
mod stars;
mod store;
mod tangency;
mod validate;

pub(crate) use body::{Body, Coedge, Edge, EdgeId, Face, FaceId, Loop, Shell, Vertex, VertexId};
pub use features::FeatureKind;
pub(crate) use features::Item as FeatureItem;
pub(crate) use islands::Islands;
pub(crate) use locate::{Border, Side, departures};
pub(crate) use measure::Measures;
pub(crate) use mesh::{FacetCache, Facets};
pub(crate) use stars::{Fan, Star};
pub(crate) use store::Store;
pub(crate) use validate::{Defect, Flaw};

//! Triangles for a face.
//!
//! An edge's points depend on that edge alone, and a face's triangles have exactly those points for their border. So
//! faces are meshed one at a time, and fit together.

mod facets;
mod fineness;
mod layout;
mod refine;
mod stitch;
#[cfg(test)]
mod tests;
mod tiling;

use std::hash::{Hash, Hasher};
use std::sync::{Arc, PoisonError};

use rustc_hash::FxHasher;

use self::facets::bits;
pub(crate) use self::facets::{FacetCache, Facets};
use self::fineness::Fineness;
use self::layout::Layout;
use self::tiling::Tiling;
use super::chart::Chart;
use super::{Body, Coedge, Face, FaceId};
use crate::geometry::{Frame, Point, Surface, Vector, effort};
use crate::parallel;

impl Body {
    /// The [`facets`](Self::facets) of every face, unless that is cancelled.
    pub fn all_facets(&self, tolerance: f64) -> Option<Vec<(FaceId, Arc<Facets>)>> {
        /// How many times longer a face takes to mesh than to measure.
        const SLOWER: usize = 10;
        let cost = self.faces.iter().map(|(_, face)| face.intricacy() * SLOWER).sum();
        let facets = |&id: &FaceId| Some((id, self.facets(id, tolerance)?));
        parallel::map(&self.faces.ids().collect::<Vec<_>>(), cost, facets).into_iter().collect()
    }

    /// Triangles that stay within `tolerance` of the face. `None` if that is cancelled.
    fn facets(&self, id: FaceId, tolerance: f64) -> Option<Arc<Facets>> {
        let face = &self.faces[id];
        let mut key = FxHasher::default();
        (tolerance.to_bits(), face.reversed).hash(&mut key);
        face.coedges().for_each(|coedge| bits(self.vertices[self.ends(coedge)[0]].point).hash(&mut key));
        let mut cache = face.cache.facets.0.lock().unwrap_or_else(PoisonError::into_inner);
        cache.take_if(|(cached, _)| *cached != key.finish());
        if cache.is_none() && !effort::is_cancelled() {
            let facets = self.mesh(id, Fineness::new(tolerance));
            *cache = (!effort::is_cancelled()).then(|| (key.finish(), Arc::new(facets)));
        }
        cache.as_ref().filter(|_| !effort::is_cancelled()).map(|(_, facets)| facets.clone())
    }

    fn mesh(&self, id: FaceId, fineness: Fineness) -> Facets {
        let mut face = &self.faces[id];
        let flat;
        if matches!(face.surface, Surface::Unknown) {
            let measures = self.face_measures(id);
            let normal = measures.normal.try_normalize(0.0).unwrap_or(Vector::z());
            flat = Face {
                surface: Surface::Plane(Frame::along(measures.centroid, normal)),
                reversed: false,
                ..face.clone()
            };
            face = &flat;
        }
        let borders: Vec<_> = face.coedges().map(|coedge| self.polyline(coedge, fineness)).collect();
        let across: Vec<_> = face.coedges().map(|coedge| self.edges[coedge.edge].across(id)).collect();
        let layout = Layout::new(Chart::new(self, face), &borders, fineness);
        let mut facets = Facets::default();
        if let Some(mut tiling) = Tiling::new(&layout, layout.segments(&across)) {
            refine::refine(&mut tiling, &layout, fineness);
            facets = tiling.facets(&layout);
        }
        facets.borders = borders;
        stitch::stitch(&mut facets, |point| face.normal(point));
        facets
    }

    fn polyline(&self, coedge: Coedge, fineness: Fineness) -> Vec<Point> {
        let edge = &self.edges[coedge.edge];
        let [start, end] = edge.ends.map(|id| self.vertices[id].point);
        let mut points: Vec<_> = [start].into_iter().chain(fineness.inner_points(&edge.span)).chain([end]).collect();
        if !coedge.forward {
            points.reverse();
        }
        points
    }
}

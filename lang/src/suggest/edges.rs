//! A selector of some edges.

use std::collections::BTreeSet;

use pushpull_kernel::{EdgeRef, EdgeView, Model};

use super::search::{MOST_PLACES, Search, roundings, union};
use super::{Candidate, selector_for};
use crate::Vector;
use crate::eval::select;
use crate::syntax::words::Source;
use crate::units::{SAME_LENGTH, triple};

/// A selector that picks just these edges, or `None` if the model lacks one or another solid has an edge just there.
///
/// It says what they are if that can be said simply (`edges parallel to z`), and otherwise points at each.
pub fn selector_for_edges(model: &Model, edges: &[EdgeRef]) -> Option<String> {
    let views = edges.iter().map(|edge| model.edge(*edge)).collect::<Option<Vec<_>>>()?;
    let mut sources = vec![(Source::Edges, Candidate::of(model, Source::Edges))];
    let shared = views.first()?.faces().into_iter().filter(|face| views.iter().all(|edge| edge.faces().contains(face)));
    for face in shared.filter_map(|face| selector_for(model, face)) {
        let text = if face.contains(' ') { format!("edges of ({face})") } else { format!("edges of {face}") };
        sources.push((Source::Edges, Candidate { matches: select(model, None, &text), text }));
    }
    let size = model.bounds().diagonal();
    let search = |edges: &[EdgeRef]| Search {
        model,
        faces: BTreeSet::new(),
        edges: edges.iter().copied().collect(),
        size,
        of_solid: None,
        sources: &sources,
    };
    let pointing = |edge: &EdgeView| {
        let is_on =
            |point: &[f64; 3]| (Vector::from(edge.nearest(*point)) - Vector::from(*point)).norm() <= SAME_LENGTH;
        let mut texts =
            roundings(edge.inner_point()).filter(is_on).map(|point| format!("edge at {}", triple(point, MOST_PLACES)));
        texts.find(|text| search(&[edge.reference()]).picks(text))
    };
    // One that points at a face and then ranks its edges says no more than a point on the edge does.
    let described = search(edges).described().filter(|text| edges.len() > 1 || !text.contains("face at"));
    described.or_else(|| Some(union(&views.iter().map(pointing).collect::<Option<Vec<_>>>()?)))
}

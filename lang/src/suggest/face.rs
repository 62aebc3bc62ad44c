//! A selector of some faces.

use std::collections::BTreeSet;

use pushpull_kernel::{FaceRef, FaceView, Model};

use super::search::{BLENDS, FEATURES, MOST_PLACES, Search, roundings, union};
use super::{Candidate, solid_selectors};
use crate::Dimension;
use crate::syntax::words::Source;
use crate::units::{PLACES, triple};

/// A rounded point may be off the face by this share of the part's size: a tenth of what `face at` allows.
const ON_FACE: f64 = 1e-4;

/// A selector that picks just this face, or `None` if the model has no such face.
///
/// It is the shortest that says what the face is (`planes facing +z farthest +z`), which still holds when the part is
/// revised. Where there is none that a reader could check at a glance, it points at the face.
pub fn selector_for(model: &Model, face: FaceRef) -> Option<String> {
    selector_for_faces(model, &[face])
}

/// The same for several faces: one selector for them all if there is one, and otherwise a union.
pub fn selector_for_faces(model: &Model, faces: &[FaceRef]) -> Option<String> {
    let views = faces.iter().map(|face| model.face(*face)).collect::<Option<Vec<_>>>()?;
    let shapes: BTreeSet<_> = views.iter().map(FaceView::kind).collect();
    let sources = shapes.into_iter().map(Source::of).chain(FEATURES).chain(BLENDS);
    let sources: Vec<_> = sources.map(|source| (source, Candidate::of(model, source))).collect();
    let (size, solids) = (model.bounds().diagonal(), solid_selectors(model));
    let search = |faces: &[FaceRef]| {
        let solid = model.solids().zip(&solids).find(|(solid, _)| solid.has(faces[0]));
        let of_solid = solid.and_then(|(_, selector)| selector.strip_prefix("faces "));
        Search {
            model,
            faces: faces.iter().copied().collect(),
            edges: BTreeSet::new(),
            size,
            of_solid,
            sources: &sources,
        }
    };
    let all = search(faces.get(..1).and(Some(faces))?);
    if let Some(described) = all.described().or_else(|| all.pointing_at_feature().filter(|_| faces.len() > 1)) {
        return Some(described);
    }
    // Whole features come first, so that a counterbored hole is one term and not three.
    let (mut left, mut terms) = (all.faces.clone(), Vec::new());
    for item in sources.iter().flat_map(|(_, candidate)| candidate.matches.items()).filter(|item| item.faces.len() > 1)
    {
        if item.faces.iter().all(|face| left.contains(face)) {
            let feature = search(&item.faces);
            let Some(term) = feature.described().or_else(|| feature.pointing_at_feature()) else { continue };
            item.faces.iter().for_each(|face| _ = left.remove(face));
            terms.push(term);
        }
    }
    for face in left {
        let single = search(&[face]);
        terms.push(single.described().or_else(|| single.pointing())?);
    }
    Some(union(&terms))
}

/// The faces of the feature that has this face: a run of blends of one size, or what `feature at` picks. Failing that,
/// the face.
pub fn whole_feature(model: &Model, face: FaceRef) -> Vec<FaceRef> {
    for source in BLENDS {
        let blends = source.items(model);
        let size = |face: FaceRef| {
            let item = blends.measured(model).find(|it| it.item.faces[..] == [face])?;
            if source == Source::Fillets { item.radius() } else { item.depth() }
        };
        let Some(own) = size(face) else { continue };
        let (mut run, mut done) = (vec![face], 0);
        while let Some(&last) = run.get(done) {
            let next = model.tangent_to(&[last]).into_iter().filter(|other| !run.contains(other));
            let next: Vec<_> = next.filter(|it| size(*it).is_some_and(|it| Dimension::LENGTH.same(it, own))).collect();
            run.extend(next);
            done += 1;
        }
        if run.len() > 1 {
            return run;
        }
    }
    model.feature_with(face).map_or_else(|| vec![face], |feature| feature.faces)
}

impl Search<'_> {
    /// Points of a face, with as few digits as will do.
    fn points<'a>(&self, view: FaceView<'a>) -> impl Iterator<Item = String> + use<'a> {
        let reach = ON_FACE * self.size;
        let on_face = roundings(view.inner_point()).filter(move |point| view.nearest_within(*point, reach).is_some());
        on_face.map(|point| triple(point, MOST_PLACES))
    }

    fn pointing_at_feature(&self) -> Option<String> {
        let views = self.faces.iter().filter_map(|face| self.model.face(*face));
        let largest = views.max_by(|a, b| a.area().total_cmp(&b.area()))?;
        let feature = self.model.feature_with(largest.reference()).filter(|it| it.faces.len() == self.faces.len());
        feature.and_then(|_| self.points(largest).map(|point| format!("feature at {point}")).find(|it| self.picks(it)))
    }

    /// For one face. Where solids touch, a point alone is not enough.
    fn pointing(&self) -> Option<String> {
        let view = self.model.face(*self.faces.first()?)?;
        let by_id = view.entities().first().map(|id| format!("face id {id}"));
        let placed = by_id.iter().map(|by_id| format!("{by_id} nearest {}", triple(view.inner_point(), PLACES)));
        let pointing = self.points(view).map(|point| format!("face at {point}"));
        // Two placements in one place cannot be told apart, and an edit of either is the same edit.
        pointing.chain(by_id.clone()).chain(placed).find(|text| self.picks(text)).or(by_id)
    }
}

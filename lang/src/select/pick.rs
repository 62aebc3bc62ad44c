//! Picks: the face, edge or feature at a point, and the face with a number.

use std::sync::Arc;

use pushpull_kernel::{FaceView, Model};

use super::{Item, ItemKind, Measured, Miss, Selection};
use crate::explain::{describe_face, describe_item};
use crate::syntax::words::Source;
use crate::units::{PLACES, triple};
use crate::wording::listed;
use crate::{Code, Diagnostic, Dimension, Span, Vector};

/// A pick reaches this share of the model's diagonal.
const PICK_REACH: f64 = 1e-3;
/// A hint offers this many ids, which is enough to spot a typing mistake.
const MOST_IDS: usize = 3;

/// The whole model is measured only for a point that is not plainly on the face.
fn is_in_reach(gap: f64, face: &FaceView, model: &Model) -> bool {
    let reaches = |size: f64| gap <= PICK_REACH * size;
    Dimension::LENGTH.same(gap, 0.0) || reaches(face.bounds().diagonal()) || reaches(model.bounds().diagonal())
}

fn nothing_at(noun: &str, point: Vector) -> Diagnostic {
    Diagnostic::new(Code::EmptySelection, format!("there is no {noun} at {}", triple(point.into(), PLACES)))
}

impl Selection {
    fn missed(diagnostic: Diagnostic) -> Self {
        Self { items: Arc::default(), miss: Some(Arc::new(Miss { diagnostic, is_pick: true })) }
    }

    pub(crate) fn face_at(model: &Model, point: Vector, span: Span, point_span: Span) -> Self {
        let error = nothing_at("face", point);
        let Some((face, foot)) = model.nearest_face(point.into()) else {
            return Self::missed(error.label(span, "this matches nothing"));
        };
        let gap = (Vector::from(foot) - point).norm();
        if is_in_reach(gap, &face, model) {
            return Self::new([Item::face(face.reference())]);
        }
        let (name, place) = (describe_face(model, face.reference()), triple(foot, PLACES));
        let error = error.label(span, format!("the nearest face is {} away", Dimension::LENGTH.show(gap)));
        Self::missed(error.help(format!("that is {name}, at {place}")).fix(point_span, place))
    }

    /// The face that has a hole at the point, and comes within `reach` of it.
    pub(crate) fn face_around(model: &Model, point: Vector, reach: f64) -> Option<Self> {
        let gap = |foot: [f64; 3]| (point - Vector::from(foot)).norm();
        let level = model.faces().filter(|face| Dimension::LENGTH.same(gap(face.project(point.into())), 0.0));
        let near = level.filter_map(|face| Some((gap(face.nearest_within(point.into(), reach)?), face.reference())));
        near.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, face)| Self::new([Item::face(face)]))
    }

    pub(crate) fn edge_at(model: &Model, point: Vector, span: Span, point_span: Span) -> Self {
        let nearest = |edges: Self| edges.filter(model, &super::Test::Nearest(point));
        let gap = |edges: &Self| edges.measured(model).next().map(|edge| edge.distance_within(point, f64::INFINITY));
        if let Some((face, _)) = model.nearest_face(point.into()) {
            // An edge at the point bounds the face there, or at a corner one of its neighbours.
            let faces = model.touching(&[face.reference()]).into_iter().filter_map(|face| model.face(face));
            let near = faces
                .filter(|other| other.nearest_within(point.into(), PICK_REACH * face.bounds().diagonal()).is_some());
            let edges = near.chain([face]).flat_map(|face| face.sharp_edges()).map(|edge| Item::edge(&edge));
            let found = nearest(Self::union(&[Self::new(edges)]));
            if gap(&found).is_some_and(|gap| is_in_reach(gap, &face, model)) {
                return found.only_edge(model, point, span);
            }
        }
        let (error, found) = (nothing_at("sharp edge", point), nearest(Source::Edges.items(model)));
        let Some((item, edge)) = found.measured(model).find_map(|item| Some((item, item.edge()?))) else {
            return Self::missed(error.label(span, "this matches nothing"));
        };
        let (place, away) = (triple(edge.nearest(point.into()), PLACES), gap(&found).unwrap_or_default());
        let error = error.label(span, format!("the nearest is {} away", Dimension::LENGTH.show(away)));
        Self::missed(
            error.help(format!("that is {}, which passes through {place}", describe_item(item))).fix(point_span, place),
        )
    }

    /// A pick at a corner would take whichever edge came first.
    fn only_edge(self, model: &Model, point: Vector, span: Span) -> Self {
        if self.len() == 1 {
            return self;
        }
        let message = format!("{} meet at {}", self.count(), triple(point.into(), PLACES));
        let points = self.measured(model).filter_map(Measured::edge).map(|edge| triple(edge.inner_point(), PLACES));
        let error = Diagnostic::new(Code::EmptySelection, message).label(span, "which one?");
        let error = error.help(format!("pick one further along: {}", crate::wording::either(points)));
        Self::missed(error.help("`edges nearest` selects them all"))
    }

    pub(crate) fn feature_at(model: &Model, point: Vector, span: Span, point_span: Span) -> Self {
        let face = Self::face_at(model, point, span, point_span);
        let Some(reference) = face.faces().first().copied() else { return face };
        match model.feature_with(reference) {
            Some(feature) => Self::new([Item::recognised(ItemKind::of(feature.kind), feature)]),
            None => {
                let label = format!(
                    "{} is not part of a hole, boss, teardrop, slot, pocket or pad",
                    describe_face(model, reference)
                );
                let help = "pick a wall or the floor of the feature; `face at` selects a single face";
                Self::missed(nothing_at("feature", point).label(span, label).help(help))
            }
        }
    }

    /// Every face that descends from the entity, at every placement of its solid.
    pub(crate) fn face_id(model: &Model, id: u64, span: Span) -> Self {
        let faces = model.faces().filter(|face| face.entities().contains(&id));
        let found = Self::new(faces.map(|face| Item::face(face.reference())));
        if !found.is_empty() {
            return found;
        }
        let mut ids: Vec<u64> = model.faces().flat_map(|face| face.entities().iter().copied()).collect();
        ids.sort_unstable_by_key(|other| (other.abs_diff(id), *other));
        ids.dedup();
        let error = Diagnostic::new(Code::EmptySelection, format!("no face has the id {id}"));
        let help = format!("the nearest face ids are {}", listed(ids.iter().take(MOST_IDS), u64::to_string));
        Self::missed(error.label(span, "this matches nothing").help(help))
    }
}

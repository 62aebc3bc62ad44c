//! Product and manufacturing information after edits: the new values of dimensions, and what no longer holds.

mod gauge;
mod links;

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use self::gauge::{Gauge, Readings};
use self::links::Links;
use super::entity::Entity;
use super::{StepFile, units};
use crate::brep::{Body, Face};
use crate::geometry::{Point, tolerance};

/// How far a stated value may be from the measured one, in millimetres: drawings round to 0.01 mm or 0.001 inch.
const ROUNDING: f64 = 0.015;

/// A solid of the file as it will be saved.
pub(super) struct Saved<'a> {
    pub body: &'a Body,
    /// Whether it will stand elsewhere in its product than the body says.
    pub has_moved: bool,
}

#[derive(Default)]
pub(super) struct Review<'a> {
    /// Measures of the file, each with its new length in millimetres.
    pub values: Vec<(Entity<'a>, f64)>,
    /// A sentence for each thing that no longer holds.
    pub stale: Vec<String>,
}

/// What edits did to a face, an edge or a vertex, from the least to the most.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Fate {
    #[default]
    Same,
    Trimmed,
    Moved,
    Lost,
}

#[derive(Clone, Copy)]
struct Item {
    fate: Fate,
    /// Before the edits, and after.
    gauges: [Option<Gauge>; 2],
}

struct Reviewer<'a> {
    links: Links<'a>,
    /// By entity, those of the solids that are still there.
    items: FxHashMap<u64, Item>,
    /// For each dimension that measures something else now, what it did and what it does.
    changes: FxHashMap<u64, [f64; 2]>,
    review: Review<'a>,
}

/// `solids` has each of the file's, unless it is gone.
pub(super) fn review<'a>(file: &'a StepFile, solids: &[Option<Saved>]) -> Review<'a> {
    let mut items = FxHashMap::default();
    for (source, saved) in file.solids.iter().zip(solids) {
        saved.iter().for_each(|saved| add_items(&source.body, saved, &mut items));
    }
    let links = Links::of(file.exchange());
    let mut reviewer = Reviewer { links, items, changes: FxHashMap::default(), review: Review::default() };
    for dimension in reviewer.links.dimensions.clone() {
        if let Some(fault) = reviewer.dimension(dimension) {
            reviewer.review.stale.push(format!("the dimension {} {fault}", label(dimension)));
        }
    }
    for other in &reviewer.links.others {
        if reviewer.fate(*other) == Fate::Lost {
            let kind = if links::toleranced(*other).is_some() { "tolerance" } else { "datum feature" };
            reviewer.review.stale.push(format!("the {kind} {} {LOST}", label(*other)));
        }
    }
    reviewer.drawings(file);
    reviewer.review
}

const LOST: &str = "has lost a face or an edge that it was attached to";

fn add_items(read: &Body, Saved { body, has_moved }: &Saved, items: &mut FxHashMap<u64, Item>) {
    let fate = |stays: bool, otherwise: Fate| if stays && !has_moved { otherwise } else { Fate::Moved };
    let is_near = |a: Point, b: Point| (a - b).norm() <= tolerance::SAME_SURFACE;
    let lost = |before| Item { fate: Fate::Lost, gauges: [before, None] };
    let mut heirs = FxHashMap::<u64, &Face>::default();
    for (_, face) in body.faces.iter() {
        face.entities.iter().for_each(|id| _ = heirs.entry(*id).or_insert(face));
    }
    for (id, old) in read.faces.iter() {
        let new = body.faces.get(id).or_else(|| heirs.get(old.entities.first()?).copied());
        let item = new.map_or(lost(Gauge::of_face(old)), |new| {
            let near = || read.face_bounds(id).center();
            let stays = !new.edited || old.surface.coincides(&new.surface, near(), tolerance::SAME_SURFACE);
            Item {
                fate: fate(stays, if new.edited { Fate::Trimmed } else { Fate::Same }),
                gauges: [old, new].map(Gauge::of_face),
            }
        });
        items.extend(old.entities.iter().map(|entity| (*entity, item)));
    }
    for (id, old) in read.edges.iter() {
        let item = body.edges.get(id).map_or(lost(Gauge::of_edge(&old.span)), |new| {
            let stays = [0.0, 0.5, 1.0].into_iter().all(|at| is_near(old.span.point(at), new.span.point(at)));
            Item { fate: fate(stays, Fate::Same), gauges: [&old.span, &new.span].map(Gauge::of_edge) }
        });
        items.extend(old.entity.map(|entity| (entity, item)));
    }
    for (id, old) in read.vertices.iter() {
        let item = body.vertices.get(id).map_or(lost(None), |new| Item {
            fate: fate(is_near(old.point, new.point), Fate::Same),
            gauges: [old, new].map(|vertex| Some(Gauge::of_vertex(vertex.point))),
        });
        items.extend(old.entity.map(|entity| (entity, item)));
    }
}

impl<'a> Reviewer<'a> {
    fn attached(&self, subject: Entity) -> impl Iterator<Item = &Item> {
        self.links.items(subject).into_iter().filter_map(|id| self.items.get(&id))
    }

    fn fate(&self, subject: Entity) -> Fate {
        self.attached(subject).map(|item| item.fate).max().unwrap_or_default()
    }

    /// The readings of a dimension before the edits (0), or after them (1).
    fn readings(&self, dimension: Entity, when: usize) -> Option<Readings> {
        let gauges = |aspect| self.attached(aspect).map(|item| item.gauges[when]).collect::<Option<Vec<_>>>();
        Some(match links::location(dimension) {
            Some([from, to]) => gauge::distances(&gauges(from)?, &gauges(to)?),
            None => gauge::sizes(&gauges(dimension)?),
        })
    }

    /// Works out a dimension's new values. Says what is wrong with it, if it cannot.
    fn dimension(&mut self, dimension: Entity<'a>) -> Option<&'static str> {
        const UNKNOWN: &str = "is on faces that have changed, and still has its old value";
        match self.fate(dimension) {
            Fate::Same => return None,
            Fate::Lost => return Some(LOST),
            _ if dimension.keyword().starts_with(b"ANGULAR") => {
                let is_parallel = |item: &Item| matches!(item.gauges, [Some(old), Some(new)] if old.is_parallel(&new));
                return self
                    .attached(dimension)
                    .any(|item| item.fate == Fate::Moved && !is_parallel(item))
                    .then_some(UNKNOWN);
            }
            _ => {}
        }
        let holder = *self.links.values.get(&dimension.id())?;
        let stated: Vec<(Entity, f64)> = holder.children().filter_map(|it| Some((it, units::length(it)?))).collect();
        let low = stated.iter().map(|it| it.1).min_by(f64::total_cmp)? - ROUNDING;
        let high = stated.iter().map(|it| it.1).max_by(f64::total_cmp)? + ROUNDING;
        let [before, after] = [0, 1].map(|when| self.readings(dimension, when).unwrap_or_default());
        let mut meant = before
            .into_iter()
            .zip(after)
            .filter_map(|(old, new)| Some((old.filter(|it| (low..=high).contains(it))?, new)));
        let Some((old, Some(new))) = meant.next() else { return Some(UNKNOWN) };
        if !meant.all(|(_, other)| other.is_some_and(|other| (other - new).abs() <= ROUNDING)) {
            return Some(UNKNOWN);
        } else if (new - old).abs() <= tolerance::SAME_SURFACE {
            return None;
        }
        self.changes.insert(dimension.id(), [old, new]);
        let mut others = self.links.values.iter().filter(|(id, _)| **id != dimension.id());
        if others.any(|(_, other)| other.references().any(|id| stated.iter().any(|it| it.0.id() == id))) {
            return Some("has changed, but keeps its old value, which it shares with another");
        }
        // Limits move with the size, and so keep their width.
        let change = ((new - old) / tolerance::LENGTH).round() * tolerance::LENGTH;
        self.review.values.extend(stated.into_iter().map(|(measure, length)| (measure, length + change)));
        None
    }

    /// Annotations are drawn as lines and triangles, which nothing here can draw anew.
    fn drawings(&mut self, file: &StepFile) {
        let mut unattached = BTreeSet::new();
        for (id, subjects) in &self.links.drawn {
            let change = subjects.iter().find_map(|subject| self.changes.get(&subject.id()));
            let fault = match (change, subjects.iter().map(|subject| self.fate(*subject)).max()) {
                (Some([old, new]), _) => format!("still shows {} mm for what is now {} mm", shown(*old), shown(*new)),
                (_, Some(Fate::Lost)) => LOST.into(),
                (_, Some(Fate::Moved)) => "still shows its faces as they were".into(),
                (_, Some(_)) => continue,
                (_, None) => {
                    unattached.insert(*id);
                    continue;
                }
            };
            let drawing = file.exchange().get(*id);
            self.review.stale.extend(drawing.map(|it| format!("the drawn annotation {} {fault}", label(it))));
        }
        if let Some(first) = unattached.first().and_then(|id| file.exchange().get(*id))
            && self.items.values().any(|item| item.fate != Fate::Same)
        {
            let more =
                if unattached.len() > 1 { format!(", like {} more,", unattached.len() - 1) } else { String::new() };
            let first = label(first);
            self.review
                .stale
                .push(format!("the drawn annotation {first}{more} is attached to no face, and may be out of date"));
        }
    }
}

/// Such as `"diameter" (#120)`.
fn label(entity: Entity) -> String {
    let named = entity.parts().find_map(|(_, mut values)| (0..2).find_map(|_| values.name()));
    named.map_or(format!("#{}", entity.id()), |name| format!("{name:?} (#{})", entity.id()))
}

fn shown(length: f64) -> String {
    format!("{length:.4}").trim_end_matches('0').trim_end_matches('.').into()
}

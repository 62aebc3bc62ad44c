//! The search for the shortest selector that says what some faces or edges are, and that a reader would trust.

use std::collections::BTreeSet;

use pushpull_kernel::{EdgeRef, FaceRef, Model};

use super::{Candidate, quotable};
use crate::eval::select;
use crate::explain::direction;
use crate::select::{Item, ItemKind, Measured};
use crate::syntax::words::Source;
use crate::units::SAME_DIRECTION;
use crate::{Dimension, Selection, Vector};

/// A selector with more filters than this is harder to trust than a point.
const MOST_FILTERS: usize = 3;
/// Among this many faces, the search would keep the user waiting and is unlikely to single one out.
const MOST_RIVALS: usize = 5000;
/// `farthest` and `largest` must win by this share of the part's size, or of the face's, to survive a small revision.
const CLEAR_LEAD: f64 = 0.01;

/// A point in a selector has at most this many decimals: a nanometre, well below any tolerance of a pick.
pub(super) const MOST_PLACES: usize = 6;

/// The sources whose items may have several faces, and those whose items are blends.
pub(super) const FEATURES: [Source; 8] = [
    Source::Holes,
    Source::Bosses,
    Source::Teardrops,
    Source::Slots,
    Source::Pockets,
    Source::Pads,
    Source::Counterbores,
    Source::Countersinks,
];
pub(super) const BLENDS: [Source; 2] = [Source::Fillets, Source::Chamfers];

pub(super) struct Search<'a> {
    pub model: &'a Model,
    /// What is wanted: faces or edges, and not both.
    pub faces: BTreeSet<FaceRef>,
    pub edges: BTreeSet<EdgeRef>,
    /// The model's diagonal.
    pub size: f64,
    /// The filter that keeps the first face's solid.
    pub of_solid: Option<&'a str>,
    /// Where a selector may start.
    pub sources: &'a [(Source, Candidate)],
}

/// A selector in the making, and how many more filters of rank it may take.
#[derive(Clone)]
struct Trial {
    candidate: Candidate,
    ranks: Ranks,
}

/// People can check "the highest flat face" or "the hole in that corner", but not "of the largest tori, the one in
/// front".
#[derive(Clone, Copy, PartialEq)]
struct Ranks {
    by_size: bool,
    by_place: usize,
}

impl Ranks {
    const NONE: Self = Self { by_size: false, by_place: 0 };

    fn of(source: Source) -> Self {
        match source {
            Source::Planes => Self { by_size: true, by_place: 1 },
            Source::Cylinders | Source::Cones | Source::Spheres | Source::Tori | Source::Freeform => Self::NONE,
            Source::Edges => Self { by_size: false, by_place: 2 },
            _ => Self { by_size: true, by_place: 2 },
        }
    }
}

impl Search<'_> {
    fn is_wanted(&self, item: &Item) -> bool {
        item.edge.map_or_else(|| item.faces.iter().all(|face| self.faces.contains(face)), |it| self.edges.contains(&it))
    }

    /// Whether some of the items are just the wanted faces.
    fn covers(&self, matches: &Selection) -> bool {
        let wanted = matches.items().iter().filter(|item| self.is_wanted(item));
        match self.edges.len() {
            0 => wanted.flat_map(|item| &item.faces).collect::<BTreeSet<_>>().len() == self.faces.len(),
            edges => wanted.count() == edges,
        }
    }

    fn is_exact(&self, matches: &Selection) -> bool {
        matches.items().iter().all(|item| self.is_wanted(item)) && self.covers(matches)
    }

    pub fn picks(&self, text: &str) -> bool {
        self.is_exact(&select(self.model, None, text))
    }

    fn first<'s>(&'s self, matches: &'s Selection) -> Option<Measured<'s>> {
        matches.measured(self.model).find(|item| self.is_wanted(item.item))
    }

    /// A feature's source says more than a shape's does, so it wins even where it is longer.
    pub fn described(&self) -> Option<String> {
        let found =
            self.sources.iter().filter_map(|(source, candidate)| Some((*source, self.shortest(*source, candidate)?)));
        let is_shape = |source: &Source| !FEATURES.contains(source) && !BLENDS.contains(source);
        found.min_by_key(|(source, text)| (is_shape(source), text.len())).map(|(_, text)| text)
    }

    fn shortest(&self, source: Source, all: &Candidate) -> Option<String> {
        let first =
            self.first(&all.matches).filter(|_| all.matches.len() <= MOST_RIVALS && self.covers(&all.matches))?;
        let mut start = Trial { candidate: all.clone(), ranks: Ranks::of(source) };
        // A plane that merely lies farthest may be overtaken by a side, so its direction is always stated.
        if let Some(facing) = first.normal().filter(|_| source == Source::Planes).map(direction) {
            let facing = Some(facing).filter(|it| !it.starts_with('('));
            let narrowed = facing.map(|facing| all.then(self.model, &format!("facing {facing}")));
            match narrowed.filter(|candidate| self.covers(&candidate.matches)) {
                Some(narrowed) => start.candidate = narrowed,
                None => start.ranks = Ranks::NONE,
            }
        }
        let mut trials = vec![start];
        for filters in 0..=MOST_FILTERS {
            let exact =
                trials.iter().map(|trial| &trial.candidate).filter(|candidate| self.is_exact(&candidate.matches));
            if let Some(exact) = exact.min_by_key(|candidate| candidate.text.len()) {
                return Some(exact.text.clone());
            }
            trials = trials.iter().filter(|_| filters < MOST_FILTERS).flat_map(|it| self.narrowings(it)).collect();
            trials.sort_by_cached_key(|trial| {
                (trial.candidate.matches.faces(), trial.candidate.matches.edges(), trial.candidate.text.len())
            });
            trials.dedup_by(|a, b| a.candidate.matches == b.candidate.matches && a.ranks == b.ranks);
        }
        None
    }

    /// The trial with each filter that keeps the faces and drops a rival.
    fn narrowings(&self, Trial { candidate, ranks }: &Trial) -> Vec<Trial> {
        let Some(item) = self.first(&candidate.matches) else { return Vec::new() };
        let rivals = || candidate.matches.measured(self.model);
        let leads = |scores: Vec<f64>, own: f64, dimension: Dimension, lead: f64| {
            scores.iter().all(|score| dimension.same(*score, own) || *score < own - lead)
        };
        let mut filters = Vec::new();
        if ranks.by_place > 0 {
            let centers: Vec<Vector> = rivals().map(Measured::center).collect();
            let directions = (0..3).rev().flat_map(|axis| [Vector::ith(axis, 1.0), Vector::ith(axis, -1.0)]);
            // Where a plane's middle lies sideways is a matter of chance.
            let normal = item.normal().filter(|_| item.item.kind == ItemKind::Face);
            for along in directions.filter(|along| normal.is_none_or(|it| it.cross(along).norm() <= SAME_DIRECTION)) {
                let scores = centers.iter().map(|center| center.dot(&along)).collect();
                if leads(scores, item.center().dot(&along), Dimension::LENGTH, CLEAR_LEAD * self.size) {
                    let ranks = Ranks { by_size: false, by_place: ranks.by_place - 1 };
                    filters.push((format!("farthest {}", direction(along)), ranks));
                }
            }
        }
        let kind = candidate.matches.kind();
        for (word, sign) in [("largest", 1.0), ("smallest", -1.0)].into_iter().filter(|_| ranks.by_size) {
            let (scores, own) = (rivals().map(|rival| sign * rival.size(kind)).collect(), item.size(kind));
            if leads(scores, sign * own, kind.size_dimension(), CLEAR_LEAD * own) {
                filters.push((word.into(), Ranks::NONE));
            }
        }
        // What an item is comes before where it ranks, so that a rank is always among like things.
        if !["farthest", "largest", "smallest"].iter().any(|rank| candidate.text.split(' ').any(|word| word == *rank)) {
            let is_second_condition =
                |filter: &String| filter.starts_with("where ") && candidate.text.contains(" where ");
            let descriptions = self.descriptions(item).into_iter().filter(|filter| !is_second_condition(filter));
            filters.extend(descriptions.map(|filter| (filter, *ranks)));
        }
        let trials =
            filters.into_iter().map(|(filter, ranks)| Trial { candidate: candidate.then(self.model, &filter), ranks });
        trials
            .filter(|next| {
                next.candidate.matches.len() < candidate.matches.len() && self.covers(&next.candidate.matches)
            })
            .collect()
    }

    fn descriptions(&self, item: Measured) -> Vec<String> {
        let goes_round = item.edge().is_some() || item.lead().is_some_and(|face| face.goes_round());
        let equal = |word: &str, length: f64| format!("where {word} == {}", Dimension::LENGTH.literal(length));
        let has_diameter = goes_round && item.item.kind != ItemKind::Fillet || item.item.kind == ItemKind::Teardrop;
        let round =
            item.radius().map(|it| if has_diameter { equal("diameter", 2.0 * it) } else { equal("radius", it) });
        let size = item.item.feature.as_ref().and_then(|it| it.width).map(|width| equal("width", width)).or(round);
        // Nobody can tell by eye whether an axis runs along three decimal fractions.
        let axis = item.axis().map(|axis| direction(axis.direction.into())).filter(|axis| !axis.starts_with('('));
        let axis = axis.map(|axis| format!("parallel to {}", axis.trim_start_matches('+')));
        let facing = item.normal().map(|normal| format!("facing {}", direction(normal)));
        let names = item.lead().into_iter().flat_map(|face| face.names());
        let names = names.filter_map(|name| Some(format!("named {}", quotable(&name)?)));
        let corner =
            item.is_convex().map(|is_convex| format!("where {}", if is_convex { "convex" } else { "concave" }));
        [size, axis, facing, corner, self.of_solid.map(String::from)].into_iter().flatten().chain(names).collect()
    }
}

/// A point rounded to 0, 1, 2, … decimals.
pub(super) fn roundings(point: [f64; 3]) -> impl Iterator<Item = [f64; 3]> {
    (0..=MOST_PLACES as i32)
        .map(|places| 10f64.powi(places))
        .map(move |scale| point.map(|part| (part * scale).round() / scale))
}

/// One selector for what any of several match.
pub(super) fn union(terms: &[String]) -> String {
    let needs_brackets = |term: &str| terms.len() > 1 && term.contains(" where ");
    Vec::from_iter(terms.iter().map(|term| if needs_brackets(term) { format!("({term})") } else { term.clone() }))
        .join(" | ")
}

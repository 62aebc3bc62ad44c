//! The cells of all the surface groups, and what continuity says about each.

use std::collections::BTreeSet;

use super::candidate_curve::CandidateCurve;
use super::candidates::{Gathering, frontier};
use super::cells::Cells;
use super::choose::{Claim, Domain, Rule, choose};
use super::groups::SurfaceGroups;
use super::network::{Network, Segment};
use super::scene::{Scene, Scope};
use super::untouched::UntouchedLoops;
use crate::brep::FaceId;
use crate::geometry::effort::{self, Spent};
use crate::geometry::{Point, tolerance};

/// Where along a segment it is asked whether it has been swept.
const STATIONS: [f64; 5] = [0.02, 0.27, 0.5, 0.73, 0.98];

/// The cost of each millimetre of edge: deleting a moving face's edge ≫ extending a face ≫ trimming one ≫ deleting a
/// fixed edge that has been swept.
const LOSING: f64 = 1.0;
pub(super) const EXTENDING: f64 = 0.1;
pub(super) const CUTTING: f64 = 0.01;
const LOSING_SWEPT: f64 = 0.001;

pub(super) struct Arrangement {
    pub groups: SurfaceGroups,
    pub network: Network,
    pub untouched: UntouchedLoops,
    pub cells: Vec<Cells>,
    /// The number, among all cells, of each surface group's first.
    pub first_cell: Vec<usize>,
    pub rules: Vec<Rule>,
    /// The values that continuity leaves no choice about.
    pub known: Vec<(usize, i8)>,
}

impl Arrangement {
    pub fn new(scene: &Scene, scope: &Scope) -> Result<Self, Spent> {
        let groups = SurfaceGroups::new(scene, scope);
        let mut candidates = Gathering::new(scene, scope, &groups).candidates()?;
        let untouched = UntouchedLoops::new(scene, scope, &groups, &candidates);
        candidates.extend(frontier(scene, scope, &untouched));
        let mut network = Network::new(scene, &groups, candidates)?;
        let required = thin_out(&mut network, scene, scope, &groups);
        let mut arrangement = Self::of(scene, groups, network, untouched, &required)?;
        arrangement.look_ahead(scene, scope);
        arrangement.look_behind(scene, scope);
        arrangement.look_within(scene);
        Ok(arrangement)
    }

    /// The cells of a network, with nothing known of them. Its `required` segments have to be edges.
    pub fn of(
        scene: &Scene,
        groups: SurfaceGroups,
        network: Network,
        untouched: UntouchedLoops,
        required: &[bool],
    ) -> Result<Self, Spent> {
        let mut members = vec![Vec::new(); groups.all.len()];
        for (i, segment) in network.segments.iter().enumerate() {
            segment.groups.iter().for_each(|&group| members[group].push(i));
        }
        let cells = |(group, members)| effort::go_on().map(|()| Cells::new(&network, group, members)).ok_or(Spent);
        let cells: Vec<Cells> = groups.all.iter().zip(members).map(cells).collect::<Result<_, _>>()?;
        let first_cell = cells.iter().scan(0, |sum, cells| Some(std::mem::replace(sum, *sum + cells.count))).collect();
        let mut arrangement =
            Self { groups, network, untouched, cells, first_cell, rules: Vec::new(), known: Vec::new() };
        let rule = |i: usize| Rule { required: required[i], ..arrangement.rule(scene, i) };
        arrangement.rules = (0..arrangement.network.segments.len()).map(rule).collect();
        Ok(arrangement)
    }

    /// The cells to the left and right of a segment on one of its surface groups.
    pub fn beside(&self, segment: usize, group: usize) -> [usize; 2] {
        let cells = &self.cells[group];
        let local = cells.segments.partition_point(|other| *other < segment);
        [0, 1].map(|side| self.first_cell[group] + cells.cell[2 * local + side])
    }

    fn rule(&self, scene: &Scene, index: usize) -> Rule {
        let segment = &self.network.segments[index];
        let sides = segment.groups.iter().map(|&group| self.beside(index, group)).collect();
        let length = segment.span.length();
        let cuts = segment.candidates(&self.network.candidates).any(|candidate| !candidate.is_fixed(scene));
        let mut rule = Rule { sides, price: length * if cuts { CUTTING } else { EXTENDING }, ..Rule::default() };
        rule.folds = self.folds(index).collect();
        for piece in &segment.pieces {
            let candidate = &self.network.candidates[piece.candidate];
            if candidate.edge.is_none() {
                continue;
            }
            let way: i8 = if self.network.is_forward(*piece) { 1 } else { -1 };
            let mut jumps = smallvec::SmallVec::new();
            for (face, jump) in candidate.faces.into_iter().zip([way, -way]) {
                match self.groups.of(face) {
                    Some(group) => {
                        jumps.extend(segment.groups.iter().position(|other| *other == group).map(|side| (side, jump)))
                    }
                    None => rule.outside.push(jump),
                }
            }
            let swept = scene.policy.is_gradual && candidate.is_fixed(scene);
            rule.edges.push(Claim { jumps, cost: length * if swept { LOSING_SWEPT } else { LOSING } });
        }
        rule
    }

    /// The pairs of cells that lie on the same side of a segment along which their surfaces are tangent.
    fn folds(&self, index: usize) -> impl Iterator<Item = [usize; 2]> {
        let Segment { groups, span, .. } = &self.network.segments[index];
        let pairs = groups.iter().enumerate().flat_map(move |(i, &a)| groups[i + 1..].iter().map(move |&b| [a, b]));
        pairs.flat_map(move |pair| {
            let ups = |at: f64| pair.map(|group| self.groups.all[group].up(span.point(at)));
            let is_level = |at: f64| ups(at)[0].cross(&ups(at)[1]).norm() <= tolerance::TANGENT / 2.0;
            let folds = [0.5, 0.15, 0.85].into_iter().all(is_level).then(|| {
                let ([a, b], flip) =
                    (pair.map(|group| self.beside(index, group)), usize::from(ups(0.5)[0].dot(&ups(0.5)[1]) < 0.0));
                [[a[0], b[flip]], [a[1], b[1 - flip]]]
            });
            folds.into_iter().flatten()
        })
    }

    /// The value of every cell, or a point at which no choice closes. The `walls` may reappear inside out.
    pub fn choose(&self, walls: &BTreeSet<FaceId>) -> Result<Vec<i8>, Point> {
        let mut domains = Vec::new();
        for (group, cells) in self.groups.all.iter().zip(&self.cells) {
            let allow = |domain: Domain, &(face, sign): &(FaceId, i8)| {
                domain.or(sign).or(if walls.contains(&face) { -sign } else { 0 })
            };
            let domain = group.faces.iter().fold(Domain::only(0), allow);
            domains.extend(
                (0..cells.count).map(|cell| if cells.unbounded.contains(&cell) { Domain::only(0) } else { domain }),
            );
        }
        for &(cell, value) in &self.known {
            domains[cell] = domains[cell].and(Domain::only(value));
        }
        choose(domains, &self.rules).map_err(|rule| self.network.segments[rule].span.point(0.5))
    }
}

/// Drops the segments that can be no edge, and says of each of the others whether it has to be one.
///
/// Fixed faces gain and lose edges with each other only where a moving surface has passed, and a face that takes no
/// part keeps all of its own.
fn thin_out(network: &mut Network, scene: &Scene, scope: &Scope, groups: &SurfaceGroups) -> Vec<bool> {
    let is_swept = |segment: &Segment| {
        STATIONS.iter().all(|&at| scope.is_swept(scene, segment.span.point(at), 2.0 * segment.gap, |_| false))
    };
    let Network { candidates, segments, .. } = network;
    segments.retain(|segment| {
        segment.candidates(candidates).any(|candidate| candidate.edge.is_some() || !candidate.is_fixed(scene))
            || is_swept(segment)
    });
    network.prune(|segment, candidates: &[CandidateCurve]| {
        let edges = || segment.candidates(candidates).filter(|candidate| candidate.edge.is_some());
        edges().any(|candidate| groups.beside(candidate.faces).contains(&None))
            || edges().any(|candidate| candidate.is_fixed(scene)) && !is_swept(segment)
    })
}

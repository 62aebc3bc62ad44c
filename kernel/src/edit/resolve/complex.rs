//! The cells of all the sheets, and what continuity says about each.

use std::collections::BTreeSet;

use super::bystanders::Bystanders;
use super::cells::Cells;
use super::choose::{Claim, Domain, Rule, choose};
use super::network::{Network, Segment};
use super::scene::{Scene, Scope};
use super::sheets::Sheets;
use super::strands::{Gathering, Strand, frontier};
use crate::brep::FaceId;
use crate::geometry::Point;

/// Where along a segment it is asked whether it has been swept.
const STATIONS: [f64; 5] = [0.02, 0.27, 0.5, 0.73, 0.98];

/// What each millimetre of edge costs. A moving face holds on to its edges; it would rather run over the faces that
/// there are than have them extended to meet it; and what it has swept counts for least.
const LOSING: f64 = 1.0;
pub(super) const EXTENDING: f64 = 0.1;
pub(super) const CUTTING: f64 = 0.01;
const LOSING_SWEPT: f64 = 0.001;

pub(super) struct Complex {
    pub sheets: Sheets,
    pub network: Network,
    pub bystanders: Bystanders,
    pub cells: Vec<Cells>,
    /// The number, among all cells, of each sheet's first.
    pub first_cell: Vec<usize>,
    pub rules: Vec<Rule>,
    /// The values that continuity leaves no choice about.
    pub known: Vec<(usize, i8)>,
}

impl Complex {
    pub fn new(scene: &Scene, scope: &Scope) -> Self {
        let sheets = Sheets::new(scene, scope);
        let mut strands = Gathering::new(scene, scope, &sheets).strands();
        let bystanders = Bystanders::new(scene, scope, &sheets, &strands);
        strands.extend(frontier(scene, scope, &bystanders));
        let mut network = Network::new(scene, &sheets, strands);
        let required = thin_out(&mut network, scene, scope, &sheets);

        let mut members = vec![Vec::new(); sheets.all.len()];
        for (i, segment) in network.segments.iter().enumerate() {
            segment.sheets.iter().for_each(|&sheet| members[sheet].push(i));
        }
        let cells: Vec<Cells> =
            sheets.all.iter().zip(members).map(|(sheet, members)| Cells::new(&network, sheet, members)).collect();
        let first_cell = cells.iter().scan(0, |sum, cells| Some(std::mem::replace(sum, *sum + cells.count))).collect();
        let mut complex = Self { sheets, network, bystanders, cells, first_cell, rules: Vec::new(), known: Vec::new() };
        let rule = |i: usize| Rule { required: required[i], ..complex.rule(scene, i) };
        complex.rules = (0..complex.network.segments.len()).map(rule).collect();
        complex.look_ahead(scene, scope);
        complex.look_behind(scene, scope);
        complex.look_within(scene);
        complex
    }

    /// The cells to the left and right of a segment on one of its sheets.
    pub fn beside(&self, segment: usize, sheet: usize) -> [usize; 2] {
        let cells = &self.cells[sheet];
        let local = cells.segments.partition_point(|other| *other < segment);
        [0, 1].map(|side| self.first_cell[sheet] + cells.cell[2 * local + side])
    }

    fn rule(&self, scene: &Scene, index: usize) -> Rule {
        let segment = &self.network.segments[index];
        let sides = segment.sheets.iter().map(|&sheet| self.beside(index, sheet)).collect();
        let length = segment.span.length();
        let cuts = segment.strands(&self.network.strands).any(|strand| !strand.is_fixed(scene));
        let mut rule = Rule { sides, price: length * if cuts { CUTTING } else { EXTENDING }, ..Rule::default() };
        for piece in &segment.pieces {
            let strand = &self.network.strands[piece.strand];
            if strand.edge.is_none() {
                continue;
            }
            let way: i8 = if self.network.is_forward(*piece) { 1 } else { -1 };
            let mut jumps = smallvec::SmallVec::new();
            for (face, jump) in strand.faces.into_iter().zip([way, -way]) {
                match self.sheets.of(face) {
                    Some(sheet) => {
                        jumps.extend(segment.sheets.iter().position(|other| *other == sheet).map(|side| (side, jump)))
                    }
                    None => rule.outside.push(jump),
                }
            }
            let swept = scene.removed.is_empty() && strand.is_fixed(scene);
            rule.edges.push(Claim { jumps, cost: length * if swept { LOSING_SWEPT } else { LOSING } });
        }
        rule
    }

    /// The value of every cell, or a point at which no choice closes. The `walls` may reappear inside out.
    pub fn choose(&self, walls: &BTreeSet<FaceId>) -> Result<Vec<i8>, Point> {
        let mut domains = Vec::new();
        for (sheet, cells) in self.sheets.all.iter().zip(&self.cells) {
            let allow = |domain: Domain, &(face, sign): &(FaceId, i8)| {
                domain.or(sign).or(if walls.contains(&face) { -sign } else { 0 })
            };
            let domain = sheet.faces.iter().fold(Domain::only(0), allow);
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
fn thin_out(network: &mut Network, scene: &Scene, scope: &Scope, sheets: &Sheets) -> Vec<bool> {
    let is_swept = |segment: &Segment| {
        STATIONS.iter().all(|&at| scope.is_swept(scene, segment.span.point(at), 2.0 * segment.gap, |_| false))
    };
    let Network { strands, segments, .. } = network;
    segments.retain(|segment| {
        segment.strands(strands).any(|strand| strand.edge.is_some() || !strand.is_fixed(scene)) || is_swept(segment)
    });
    network.prune(|segment, strands: &[Strand]| {
        let edges = || segment.strands(strands).filter(|strand| strand.edge.is_some());
        edges().any(|strand| sheets.beside(strand.faces).contains(&None))
            || edges().any(|strand| strand.is_fixed(scene)) && !is_swept(segment)
    })
}

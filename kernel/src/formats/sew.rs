//! Sews loose faces into shells: finds the curves that two faces share, and turns neighbours to agree.

use petgraph::unionfind::UnionFind;
use rstar::primitives::GeomWithData;
use rstar::{AABB, RTree};
use rustc_hash::FxHashMap;

use crate::brep::build::{Patch, PatchEdge, Patchwork};
use crate::brep::{Coedge, EdgeId, Loop, Vertex, VertexId};
use crate::geometry::{Aabb, Definition, Point, Pose, Span, Surface, tolerance};

/// The least and the most, in millimetres, that the widest gap to be sewn may be.
pub(super) const SEWING_GAP: (f64, f64) = (0.02, 0.1);

/// The widest gap that is sewn in a file that states this resolution.
pub(super) fn sewing_gap(resolution: f64) -> f64 {
    resolution.clamp(SEWING_GAP.0, SEWING_GAP.1)
}

/// A face with curves of its own. The face is on the left of each loop, seen from the side of the patch's normal.
pub(super) struct LooseFace {
    /// Without loops.
    pub patch: Patch,
    pub loops: Vec<Vec<Span>>,
    /// Whether it could close a shell alone, as a sphere does. Otherwise one that does is a sliver sewn to itself.
    pub is_round: bool,
}

impl LooseFace {
    /// The patches, each with copies of its edges' curves, and moved by `pose` if there is one.
    pub fn all<'a>(work: &'a Patchwork, pose: Option<&'a Pose>) -> impl Iterator<Item = Self> {
        let span = move |coedge: &Coedge| {
            let span = &work.edges[usize::from(coedge.edge)].span;
            let span = if coedge.forward { span.clone() } else { span.reversed() };
            pose.map_or(span.clone(), |pose| span.moved(pose))
        };
        work.patches.iter().map(move |patch| Self {
            patch: Patch {
                surface: pose.map_or(patch.surface.clone(), |pose| patch.surface.moved(pose)),
                loops: Vec::new(),
                surface_entity: patch.surface_entity.filter(|_| pose.is_none()),
                ..*patch
            },
            loops: patch.loops.iter().map(|walk| walk.iter().map(span).collect()).collect(),
            is_round: matches!(patch.surface, Surface::Sphere { .. } | Surface::Torus { .. } | Surface::Freeform(_)),
        })
    }
}

/// Where some faces that hang together fail to close.
pub(super) struct Opening {
    /// The index of a face, and a point of one of its curves that has no partner.
    pub face: usize,
    pub at: Point,
    /// How many faces hang together.
    pub faces: usize,
    /// Whether a closed shell is within their box.
    pub encloses_a_shell: bool,
}

/// Faces that hang together.
struct Sheet {
    /// Indices of the loose faces, and whether each must be turned round to agree with the first.
    faces: Vec<(usize, bool)>,
    /// A box round its edges.
    bounds: Aabb,
    /// A box that also holds whatever bulges between the edges.
    reach: Aabb,
    /// A face and a point of one of its curves that has no partner.
    opening: Option<(usize, Point)>,
}

/// One face's use of a curve.
#[derive(Clone)]
struct Side {
    span: Span,
    face: usize,
    /// Which of the face's loops it is in.
    walk: usize,
    ends: [usize; 2],
    /// The side that lies along this one, and whether it runs the same way.
    partner: Option<(usize, bool)>,
}

pub(super) struct Sewing {
    /// In the order of faces, loops and the walk.
    sides: Vec<Side>,
    /// For each face, where its sides start.
    starts: Vec<usize>,
    corners: Vec<Point>,
    sheets: Vec<Sheet>,
}

type Tree = RTree<GeomWithData<[f64; 3], usize>>;

fn tree(points: impl Iterator<Item = (usize, Point)>) -> Tree {
    RTree::bulk_load(points.map(|(index, point)| GeomWithData::new(point.into(), index)).collect())
}

impl Sewing {
    /// Sews across the narrowest gap, up to `widest`, that leaves the fewest curves without a partner.
    pub fn new(faces: &[LooseFace], widest: f64) -> Self {
        let gaps = std::iter::successors(Some(10.0 * tolerance::LENGTH), |gap| {
            (*gap < widest).then(|| (gap * 10.0).min(widest))
        });
        let loose = |sewing: &Self| sewing.sides.iter().filter(|side| side.partner.is_none()).count();
        let mut attempts = gaps.map(|gap| Self::across(faces, gap));
        let mut best = attempts.next().expect("the list of gaps starts with one");
        while let Some(attempt) = (loose(&best) > 0).then(|| attempts.next()).flatten() {
            best = std::cmp::min_by_key(best, attempt, loose);
        }
        best.starts = (0..=faces.len()).map(|face| best.sides.partition_point(|side| side.face < face)).collect();
        best.sheets = best.find_sheets(faces);
        best
    }

    fn across(faces: &[LooseFace], gap: f64) -> Self {
        let mut sewing = Self { sides: Vec::new(), starts: Vec::new(), corners: Vec::new(), sheets: Vec::new() };
        for (face, loose) in faces.iter().enumerate() {
            for (walk, spans) in loose.loops.iter().enumerate() {
                let side = |span: &Span| Side { span: span.clone(), face, walk, ends: [0; 2], partner: None };
                sewing.sides.extend(spans.iter().filter(|span| span.length() > gap).map(side));
            }
        }
        sewing.join_corners(gap);
        sewing.pair(gap);
        if sewing.split_at_corners(gap) {
            sewing.pair(gap);
        }
        sewing
    }

    /// Makes one corner of ends that lie within `gap`, and of those that follow each other in a loop.
    fn join_corners(&mut self, gap: f64) {
        let starts: Vec<Point> = self.sides.iter().map(|side| side.span.point(0.0)).collect();
        let (near, mut sets) = (tree(starts.iter().copied().enumerate()), UnionFind::new(starts.len()));
        let mut seen = vec![false; starts.len()];
        for (index, point) in starts.iter().enumerate() {
            if !seen[index] {
                for other in near.locate_within_distance((*point).into(), gap * gap) {
                    sets.union(index, other.data);
                    seen[other.data] = true;
                }
            }
        }
        let mut first = 0;
        for walk in self.sides.chunk_by_mut(|a, b| (a.face, a.walk) == (b.face, b.walk)) {
            let count = walk.len();
            for (i, side) in walk.iter_mut().enumerate() {
                side.ends = [i, (i + 1) % count].map(|i| sets.find(first + i));
            }
            first += count;
        }
        self.corners = starts;
    }

    /// Pairs the sides that lie along each other. Where solids touch, more than two do: a solid's faces stand
    /// together in the file, so each takes the nearest before it.
    fn pair(&mut self, gap: f64) {
        /// Two curves between the same corners part somewhere, so a few fractions of the way tell them apart.
        const FRACTIONS: [f64; 3] = [0.47, 0.21, 0.83];
        /// No real corner pair has more curves between them that wait for a partner.
        const MOST_CANDIDATES: usize = 256;
        let mut waiting: FxHashMap<[usize; 2], Vec<usize>> = FxHashMap::default();
        for index in 0..self.sides.len() {
            let side = &self.sides[index];
            let candidates =
                waiting.entry([side.ends[0].min(side.ends[1]), side.ends[0].max(side.ends[1])]).or_default();
            let along = |other: &Span| FRACTIONS.iter().all(|f| other.distance(side.span.point(*f)) <= gap);
            let found = candidates.iter().rev().take(MOST_CANDIDATES).position(|other| along(&self.sides[*other].span));
            let Some(back) = found else {
                candidates.push(index);
                self.sides[index].partner = None;
                continue;
            };
            let other = candidates.remove(candidates.len() - 1 - back);
            let same_way = if side.ends[0] == side.ends[1] {
                let (t, theirs) = (side.span.lerp(FRACTIONS[0]), &self.sides[other].span);
                side.span.tangent(t).dot(&theirs.tangent(theirs.nearest(side.span.curve.at(t)))) > 0.0
            } else {
                side.ends == self.sides[other].ends
            };
            self.sides[index].partner = Some((other, same_way));
            self.sides[other].partner = Some((index, same_way));
        }
    }

    /// Splits the sides that have no partner where others end on them: one face may have a circle, and its
    /// neighbours two arcs. Returns whether any was split.
    fn split_at_corners(&mut self, gap: f64) -> bool {
        let mut loose: Vec<_> = self.sides.iter().filter(|side| side.partner.is_none()).flat_map(|s| s.ends).collect();
        loose.sort_unstable();
        loose.dedup();
        let near = tree(loose.into_iter().map(|corner| (corner, self.corners[corner])));
        let count = self.sides.len();
        for mut side in std::mem::take(&mut self.sides) {
            let mut cuts = Vec::new();
            if side.partner.is_none() {
                let reach = side.span.bounds().grown(gap);
                let inside = near.locate_in_envelope(&AABB::from_corners(reach.min.into(), reach.max.into()));
                for corner in inside.map(|found| found.data).filter(|corner| !side.ends.contains(corner)) {
                    let t = side.span.nearest(self.corners[corner]);
                    let on = (side.span.curve.at(t) - self.corners[corner]).norm() <= gap;
                    cuts.extend((on && t != side.span.start && t != side.span.end).then_some((t, corner)));
                }
                cuts.sort_by(|a, b| (a.0 - side.span.start).abs().total_cmp(&(b.0 - side.span.start).abs()));
            }
            for (t, corner) in cuts {
                let mut head = side.clone();
                (head.span.end, head.ends[1], side.span.start, side.ends[0]) = (t, corner, t, corner);
                self.sides.push(head);
            }
            self.sides.push(side);
        }
        self.sides.len() > count
    }

    fn sides_of(&self, face: usize) -> std::ops::Range<usize> {
        self.starts[face]..self.starts[face + 1]
    }

    fn find_sheets(&self, faces: &[LooseFace]) -> Vec<Sheet> {
        let mut seen = vec![false; self.starts.len() - 1];
        let mut sheets = Vec::new();
        for first in 0..seen.len() {
            if std::mem::replace(&mut seen[first], true) {
                continue;
            }
            let mut sheet =
                Sheet { faces: vec![(first, false)], bounds: Aabb::EMPTY, reach: Aabb::EMPTY, opening: None };
            let mut next = 0;
            while let Some(&(face, turned)) = sheet.faces.get(next) {
                for side in &self.sides[self.sides_of(face)] {
                    sheet.bounds = sheet.bounds.union(side.span.bounds());
                    match side.partner.map(|(other, same_way)| (self.sides[other].face, same_way)) {
                        Some((other, _)) if std::mem::replace(&mut seen[other], true) => {}
                        Some((other, same_way)) => sheet.faces.push((other, turned != same_way)),
                        None => sheet.opening = sheet.opening.or(Some((face, side.span.point(0.5)))),
                    }
                }
                sheet.reach = sheet.reach.union(sheet.bounds).union(bulge(&faces[face].patch.surface));
                next += 1;
            }
            sheet.faces.sort_unstable();
            let is_sliver = sheet.len() == 1 && sheet.opening.is_none() && !faces[first].is_round;
            sheets.extend((!is_sliver).then_some(sheet));
        }
        sheets
    }

    fn closed(&self) -> impl Iterator<Item = &Sheet> {
        self.sheets.iter().filter(|sheet| sheet.opening.is_none())
    }

    /// The work of [`openings`](Self::openings) and [`solids`](Self::solids), in bytes that take as long to read.
    pub fn sorting_cost(&self) -> usize {
        /// Each closed sheet's box is tried against every other's.
        const TRIES_PER_BYTE: usize = 16;
        self.closed().count() * self.sheets.len() / TRIES_PER_BYTE
    }

    pub fn openings(&self) -> impl Iterator<Item = Opening> {
        self.sheets.iter().filter_map(|sheet| {
            let (face, at) = sheet.opening?;
            Some(Opening { face, at, faces: sheet.len(), encloses_a_shell: self.closed().any(|it| sheet.holds(it)) })
        })
    }

    /// The closed shells. One within another's box stays with it, and the builder finds out whether it is a void.
    pub fn solids(&self, faces: &[LooseFace]) -> Vec<Patchwork> {
        let mut closed: Vec<_> = self.closed().collect();
        closed.sort_by(|a, b| b.bounds.diagonal().total_cmp(&a.bounds.diagonal()));
        let mut solids: Vec<(&Sheet, Patchwork)> = Vec::new();
        for sheet in closed {
            let index = solids.iter().position(|(outer, _)| outer.holds(sheet)).unwrap_or_else(|| {
                solids.push((sheet, Patchwork::default()));
                solids.len() - 1
            });
            self.add(sheet, faces, &mut solids[index].1);
        }
        solids.sort_by_key(|(_, patchwork)| patchwork.patches[0].entity);
        solids.into_iter().map(|(_, patchwork)| patchwork).collect()
    }

    /// All the closed shells as one solid's, if there are no others.
    pub fn whole(&self, faces: &[LooseFace]) -> Option<Patchwork> {
        let mut patchwork = Patchwork::default();
        self.closed().for_each(|sheet| self.add(sheet, faces, &mut patchwork));
        (self.closed().count() == self.sheets.len()).then_some(patchwork)
    }

    /// Adds a closed sheet to `patchwork`.
    fn add(&self, sheet: &Sheet, faces: &[LooseFace], patchwork: &mut Patchwork) {
        let mut vertices: FxHashMap<usize, VertexId> = FxHashMap::default();
        let mut edges: FxHashMap<usize, EdgeId> = FxHashMap::default();
        for &(face, turned) in &sheet.faces {
            let mut loops = vec![Loop::new(); faces[face].loops.len()];
            for index in self.sides_of(face) {
                let side = &self.sides[index];
                let earlier = side.partner.filter(|(other, _)| *other < index);
                let (owner, forward) = earlier.unwrap_or((index, true));
                let edge = *edges.entry(owner).or_insert_with(|| {
                    let ends = side.ends.map(|corner| {
                        *vertices.entry(corner).or_insert_with(|| {
                            patchwork.vertices.push(Vertex { point: self.corners[corner], entity: None });
                            VertexId::from(patchwork.vertices.len() - 1)
                        })
                    });
                    patchwork.edges.push(PatchEdge { span: side.span.clone(), ends, entity: None });
                    EdgeId::from(patchwork.edges.len() - 1)
                });
                loops[side.walk].push(Coedge { edge, forward: forward != turned });
            }
            loops.retain(|walk| !walk.is_empty());
            if turned {
                loops.iter_mut().for_each(|walk| walk.reverse());
            }
            let patch = &faces[face].patch;
            let (surface, reversed) = (patch.surface.clone(), patch.reversed != turned);
            patchwork.patches.push(Patch { surface, reversed, loops, ..*patch });
        }
    }
}

/// A box that holds the parts of a surface that are curved both ways, and so may reach beyond any border.
fn bulge(surface: &Surface) -> Aabb {
    match surface {
        Surface::Sphere { frame, radius } => Aabb::of([frame.origin]).grown(*radius),
        Surface::Torus { frame, major, minor } => Aabb::of([frame.origin]).grown(major + minor),
        Surface::Freeform(freeform) => match freeform.definition() {
            Definition::Spline { points, .. } => Aabb::of(points.into_iter().flatten()),
            Definition::Revolution { profile, origin, .. } => {
                let (low, high) = freeform.domain()[1];
                let far = Span::new(profile, low, high).bounds().corners().map(|corner| (corner - origin).norm());
                Aabb::of([origin]).grown(far.into_iter().fold(0.0, f64::max))
            }
            Definition::Extrusion { .. } => Aabb::EMPTY,
        },
        _ => Aabb::of(surface.apex()),
    }
}

impl Sheet {
    fn len(&self) -> usize {
        self.faces.len()
    }

    fn holds(&self, inner: &Self) -> bool {
        inner.bounds.corners().iter().all(|corner| self.reach.contains(*corner))
    }
}

//! The scaffold of new blends: a face and two springs for each run of edges, and what becomes of each vertex.

use std::collections::{BTreeMap, BTreeSet};
use std::f64::consts::TAU;

use super::profile::Profile;
use super::recipe::Recipe;
use super::runs::{Run, convexity, onward};
use super::track::{Route, Track};
use crate::brep::{Body, Coedge, EdgeId, FaceId};
use crate::edit::scaffold::{Band, Corner, Leg, Link, Scaffold, Tip, Unfit, meet};
use crate::geometry::{Aabb, Curve, Frame, Point, Span, Surface, Vector, tolerance};

/// How far from an old vertex the new ones may be, in multiples of the blends' size. A mitre of 3° needs this much.
const REACH: f64 = 40.0;
/// The pieces in which a blend that turns a corner is guided.
const CORNER_PIECES: u32 = 6;

/// A new face, and the edges that it replaces: none for one at a corner.
#[derive(Clone)]
pub(super) struct Laid {
    pub face: FaceId,
    pub recipe: Recipe,
    pub edges: Vec<EdgeId>,
}

pub(super) struct Layout {
    pub scaffold: Scaffold,
    /// Each after any that it rests on.
    pub laid: Vec<Laid>,
    /// The share of their full size that the blends have.
    share: f64,
    /// Whether three chamfers that meet leave a triangle, and not a point.
    triangles: bool,
    /// The end of a blend that each coedge leads into from its vertex.
    mouths: rustc_hash::FxHashMap<Coedge, Mouth>,
    /// The links that stand in for springs of no length.
    points: Vec<usize>,
}

/// One end of a blend, seen from the vertex.
#[derive(Clone, Copy)]
struct Mouth {
    face: FaceId,
    /// The left spring, then the right.
    springs: [Leg; 2],
    supports: [FaceId; 2],
    profile: Profile,
    convexity: f64,
}

/// What another edge at a vertex becomes.
#[derive(Clone, Copy)]
enum Beside {
    Blend(Mouth),
    Edge(Leg),
}

impl Layout {
    pub fn new(body: &Body, runs: &[Run], share: f64, triangles: bool) -> Result<Self, Unfit> {
        let (laid, mouths, points) = Default::default();
        let mut layout = Self { scaffold: Scaffold::new(body), laid, share, triangles, mouths, points };
        for run in runs {
            let unfit = || Unfit { faces: run.faces.to_vec(), point: Some(body.span(run.coedges[0]).point(0.5)) };
            layout
                .add_run(run)
                .ok_or_else(unfit)
                .inspect_err(|_| tracing::debug!(?run.profile, ?run.route, "no surface"))?;
        }
        let mut done = BTreeSet::new();
        for run in runs.iter().filter(|run| !run.route.is_closed) {
            for leaving in [run.coedges[0], run.coedges[run.coedges.len() - 1].reversed()] {
                let vertex = body.ends(leaving)[0];
                let unfit = || Unfit { faces: run.faces.to_vec(), point: Some(body.vertices[vertex].point) };
                if done.insert(vertex) {
                    layout.add_vertex(leaving).ok_or_else(unfit)?;
                }
            }
        }
        layout.points.iter().for_each(|&link| layout.scaffold.contract(link));
        Ok(layout)
    }

    fn add_run(&mut self, run: &Run) -> Option<()> {
        let edges = run.coedges.iter().map(|coedge| coedge.edge).collect::<Vec<_>>();
        edges.iter().for_each(|&edge| self.scaffold.drop_edge(edge));
        let (face, springs) = self.add_blend(run.faces, run.profile, &run.route, edges)?;
        if run.route.is_closed {
            for leg in springs {
                let within = Aabb::of(run.route.guide.iter().copied()).grown(REACH * run.profile.size());
                self.scaffold.add_corner(Corner { legs: vec![leg, leg.opposite()], within, pinned: None });
            }
            return Some(());
        }
        let start = Mouth { face, springs, supports: run.faces, profile: run.profile, convexity: run.route.convexity };
        let end = Mouth {
            springs: [springs[1].opposite(), springs[0].opposite()],
            supports: [run.faces[1], run.faces[0]],
            profile: run.profile.turned_if(true),
            ..start
        };
        self.mouths.extend([(run.coedges[0], start), (run.coedges[run.coedges.len() - 1].reversed(), end)]);
        Some(())
    }

    /// Adds a blend's face, and returns it with the starts of its left and right springs.
    fn add_blend(
        &mut self,
        supports: [FaceId; 2],
        profile: Profile,
        route: &Route,
        edges: Vec<EdgeId>,
    ) -> Option<(FaceId, [Leg; 2])> {
        let body = &self.scaffold.body;
        let track = Track::new(supports.map(|face| &body.faces[face]), profile.scaled(self.share), route)?;
        let ((surface, reversed), springs, contacts) = (track.surface()?, track.springs()?, track.contacts());
        let recipe = Recipe::Band { supports, profile, route: route.clone() };
        let face = self.add_face(surface, reversed, supports[0], recipe, edges);
        let mut sides = [[supports[0], face], [face, supports[1]]].into_iter().zip(contacts);
        let legs = springs.map(|spring| {
            let (faces, point) = sides.next().expect("each spring has a side");
            let link = match &spring {
                Some(span) => Link::along(&self.scaffold.body, faces, span, matches!(profile, Profile::Fillet(_))),
                None => Link::through(faces, Tip { point, heading: Vector::zeros() }, 0.0),
            };
            let leg = self.scaffold.add_link(link);
            self.points.extend(spring.is_none().then_some(leg.link));
            leg
        });
        self.scaffold.bands.insert(face, Band(legs.map(|leg| self.scaffold.links[leg.link].clone())));
        Some((face, legs))
    }

    fn add_face(&mut self, surface: Surface, reversed: bool, by: FaceId, recipe: Recipe, edges: Vec<EdgeId>) -> FaceId {
        let face = self.scaffold.add_face(surface, reversed, by);
        self.laid.push(Laid { face, recipe, edges });
        face
    }

    /// Makes the corners at the vertex from which a coedge leaves.
    fn add_vertex(&mut self, leaving: Coedge) -> Option<()> {
        let body = &self.scaffold.body;
        let (point, opposite) = (body.vertices[body.ends(leaving)[0]].point, onward(body, leaving.reversed()));
        let fan = self.scaffold.fan(leaving);
        let mouths: BTreeMap<usize, Mouth> =
            (0..fan.len()).filter_map(|i| Some((i, *self.mouths.get(&fan[i])?))).collect();
        let mut legs = |coedges: &[Coedge]| -> Vec<Leg> {
            let legs = coedges.iter().flat_map(|coedge| match self.mouths.get(coedge) {
                Some(mouth) => mouth.springs.to_vec(),
                None => vec![self.scaffold.loosen(*coedge)],
            });
            legs.collect()
        };
        let size = mouths.values().map(|mouth| mouth.profile.size()).fold(0.0, f64::max);
        let within = Aabb::of([point]).grown(REACH * size * self.share);
        match mouths.into_iter().collect::<Vec<_>>()[..] {
            [(_, a), (at, b)] if opposite == Some(fan[at]) && at <= 2 && fan.len() - at <= 2 => {
                let between = [legs(&fan[1..at]), legs(&fan[at + 1..])];
                return self.go_on([a, b], between, within);
            }
            [(_, a), (_, b), (_, c)] if fan.len() == 3 => {
                let turns = [[a, b, c], [b, c, a], [c, a, b]];
                let is_fillet = matches!(a.profile, Profile::Fillet(_));
                if turns.iter().all(|[a, b, _]| a.matches(b)) && (is_fillet || self.triangles) {
                    return self.cap([a, b, c], point, within);
                }
                if let Some([odd, a, b]) = turns.into_iter().find(|[odd, a, b]| a.matches(b) && a.can_roll_on(odd)) {
                    return self.turn_corner(odd, [a, b].map(Beside::Blend), within);
                }
            }
            // Fillets that bend opposite ways only touch, so they have no mitre. One of them bends as the third edge
            // does.
            [(_, a), (at, b)]
                if fan.len() == 3 && a.convexity != b.convexity && a.can_roll_on(&b) && b.can_roll_on(&a) =>
            {
                let third = fan[3 - at];
                let mut round = [Beside::Blend(a), Beside::Blend(b), Beside::Edge(self.scaffold.loosen(third))];
                round.swap(1, at);
                let convexity = convexity(&self.scaffold.body, third.edge);
                round.rotate_left(if a.convexity == convexity { 0 } else { at });
                return self.turn_corner(round[0].mouth()?, [round[1], round[2]], within);
            }
            _ => {}
        }
        let legs = legs(&fan);
        self.scaffold.add_corner(Corner { legs, within, pinned: None });
        Some(())
    }

    /// Where two legs cross, on the face that they share.
    fn crossing(&self, legs: [Leg; 2]) -> Option<Point> {
        let links = legs.map(|leg| &self.scaffold.links[leg.link]);
        let seed = links[0].tips[legs[0].end].point;
        if links[0].curve.is_none() {
            return Some(seed);
        }
        meet(&self.scaffold.body, &[], &links, seed, links[0].gap.max(links[1].gap))
    }

    /// The point of a blend's spring on one side that is across from a point of its other spring.
    fn across(&self, mouth: &Mouth, side: usize, point: Point) -> Point {
        let [to, from] = [side, 1 - side].map(|side| &self.scaffold.links[mouth.springs[side].link]);
        match (&to.curve, &from.curve) {
            (Some(to), Some(from)) => to.at(from.parameter_near(point, from.parameter(point))),
            _ => to.tips[mouth.springs[side].end].point,
        }
    }

    /// Adds the edge across a blend's end, from its left spring to its right, and returns the start of that.
    fn add_section(&mut self, mouth: &Mouth, [from, to]: [Point; 2], beyond: FaceId, is_tangent: bool) -> Option<Leg> {
        let body = &self.scaffold.body;
        let span = match mouth.profile.scaled(self.share) {
            Profile::Fillet(radius) => {
                let centre = from - body.faces[mouth.supports[0]].normal(from) * (radius * mouth.convexity);
                let z = (from - centre).cross(&(to - centre)).try_normalize(tolerance::EXACT)?;
                let circle = Curve::Circle { frame: Frame::new(centre, z, from - centre), radius };
                Span::new(circle.clone(), 0.0, circle.parameter(to).rem_euclid(TAU))
            }
            Profile::Chamfer(_) => {
                let direction = (to - from).try_normalize(tolerance::EXACT)?;
                Span::new(Curve::Line { origin: from, direction }, 0.0, (to - from).norm())
            }
        };
        let link = Link::along(body, [mouth.face, beyond], &span, is_tangent);
        Some(self.scaffold.add_link(link))
    }

    /// One blend goes on as another, where its spring crosses the smooth edge that is `between` them on either side.
    fn go_on(&mut self, [a, b]: [Mouth; 2], between: [Vec<Leg>; 2], within: Aabb) -> Option<()> {
        let is_a_point = |mouth: &Mouth| mouth.springs.iter().any(|leg| self.points.contains(&leg.link));
        let (known, flip) = if is_a_point(&a) { (b, 1) } else { (a, 0) };
        // The first of `between` is on the right of the first blend, and on the left of the second.
        let gap = between.iter().position(|legs| !legs.is_empty())?;
        let side = (1 - gap) ^ flip;
        let mut points = [self.crossing([known.springs[side], between[gap][0]])?; 2];
        points[gap] = self.across(&known, 1 - side, points[0]);
        let section = self.add_section(&a, points, b.face, true)?;
        let [right, left] = between;
        for (legs, point) in [
            ([vec![a.springs[1]], right, vec![b.springs[0], section.opposite()]], points[1]),
            ([vec![b.springs[1]], left, vec![a.springs[0], section]], points[0]),
        ] {
            self.scaffold.add_corner(Corner { legs: legs.concat(), within, pinned: Some(point) });
        }
        Some(())
    }

    /// Three equal blends end at a ball or a triangle.
    fn cap(&mut self, mouths: [Mouth; 3], vertex: Point, within: Aabb) -> Option<()> {
        let meeting = |i: usize| self.crossing([mouths[i].springs[1], mouths[(i + 1) % 3].springs[0]]);
        let points = [meeting(0)?, meeting(1)?, meeting(2)?];
        let (first, supports) = (mouths[0], mouths.map(|mouth| mouth.supports[1]));
        let recipe = match first.profile {
            Profile::Fillet(radius) => Recipe::Ball { supports, radius: radius * first.convexity, vertex },
            Profile::Chamfer(_) => {
                let frame = Frame::along(points[0], (points[2] - points[0]).cross(&(points[1] - points[0])));
                Recipe::Triangle { frame, share: self.share, vertex }
            }
        };
        let (surface, reversed) = recipe.surface(&|face| &self.scaffold.body.faces[face], self.share)?;
        let is_ball = matches!(recipe, Recipe::Ball { .. });
        let face = self.add_face(surface, reversed, first.face, recipe, Vec::new());
        let mut section = |i: usize| self.add_section(&mouths[i], [points[(i + 2) % 3], points[i]], face, is_ball);
        let sections = [section(0)?, section(1)?, section(2)?];
        for (i, next) in [(0, 1), (1, 2), (2, 0)] {
            let legs = vec![mouths[i].springs[1], mouths[next].springs[0], sections[next], sections[i].opposite()];
            self.scaffold.add_corner(Corner { legs, within, pinned: Some(points[i]) });
        }
        Some(())
    }

    /// A blend rolls round the end of the `odd` one. It comes from one of the next two edges round the vertex, and goes
    /// on along the other if that has a blend too. If not, it runs out against the face there.
    fn turn_corner(&mut self, odd: Mouth, [a, b]: [Beside; 2], within: Aabb) -> Option<()> {
        let first = a.mouth().and_then(|a| self.crossing([odd.springs[1], a.springs[0]]));
        let last = b.mouth().and_then(|b| self.crossing([b.springs[1], odd.springs[0]]));
        let feet = [
            first.or_else(|| Some(self.across(&odd, 1, last?)))?,
            last.or_else(|| Some(self.across(&odd, 0, first?)))?,
        ];
        let (top, like) = match (a.mouth(), b.mouth()) {
            (Some(a), _) => (a.supports[1], Mouth { profile: a.profile.turned_if(true), ..a }),
            (_, b) => (b?.supports[0], b?),
        };
        let round = &self.scaffold.body.faces[odd.face].surface;
        let guide = (0..=CORNER_PIECES).map(|step| f64::from(step) / f64::from(CORNER_PIECES));
        let guide = guide.map(|share| round.project(feet[0] + (feet[1] - feet[0]) * share)).collect();
        let route = Route { convexity: like.convexity, guide, is_closed: false };
        let (face, [top, side]) = self.add_blend([top, odd.face], like.profile, &route, Vec::new())?;
        let mut corners = Vec::new();
        match a {
            Beside::Edge(leg) => corners.push((vec![odd.springs[1], leg, top, side], None)),
            Beside::Blend(a) => {
                let head = self.across(&a, 1, first?);
                let section = self.add_section(&a, [first?, head], face, true)?;
                corners.push((vec![odd.springs[1], a.springs[0], section, side], first));
                corners.push((vec![a.springs[1], top, section.opposite()], Some(head)));
            }
        }
        match b {
            Beside::Edge(leg) => corners.push((vec![leg, odd.springs[0], side.opposite(), top.opposite()], None)),
            Beside::Blend(b) => {
                let head = self.across(&b, 0, last?);
                let section = self.add_section(&b, [head, last?], face, true)?;
                corners.push((vec![b.springs[0], section, top.opposite()], Some(head)));
                corners.push((vec![b.springs[1], odd.springs[0], side.opposite(), section.opposite()], last));
            }
        }
        corners.into_iter().for_each(|(legs, pinned)| self.scaffold.add_corner(Corner { legs, within, pinned }));
        Some(())
    }
}

impl Beside {
    fn mouth(self) -> Option<Mouth> {
        if let Self::Blend(mouth) = self { Some(mouth) } else { None }
    }
}

impl Mouth {
    /// Whether the next blend round a vertex is this one's mirror image.
    fn matches(&self, next: &Self) -> bool {
        self.convexity == next.convexity && self.profile.is(next.profile.turned_if(true))
    }

    /// Whether this blend can go round the end of a fillet: outside a concave one, or inside one that is large enough.
    fn can_roll_on(&self, other: &Self) -> bool {
        let Profile::Fillet(radius) = other.profile else { return false };
        self.convexity != other.convexity || radius > self.profile.size() + tolerance::SAME_SURFACE
    }
}

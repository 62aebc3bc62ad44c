//! Fillets that follow as the track of a rolling ball.
//!
//! Tilt the top of a cylinder, and no torus fits its rim any more. Such a fillet leaves the system of constraints: it
//! is whatever a ball of its radius leaves between its supports, and so tangent to them wherever they are.

use std::collections::BTreeMap;

use crate::brep::{Body, EdgeId, FaceId};
use crate::edit::path::Moved;
use crate::geometry::{Ball, Freeform, Point, Pose, Seat, Surface, Vector, tolerance};

/// The ball is followed through this many values of t, so that it is never far from where it is looked for.
const STAGES: usize = 8;
/// Fillets that run into each other have one radius, though a fitted surface shows it only to about this share.
const SAME_RADIUS: f64 = 2e-2;
/// A tube may rest on a tube, but each level makes its distance many times slower.
const DEEPEST: usize = 2;

/// A fillet that is made afresh for each t.
#[derive(Clone, Debug)]
pub(super) struct Roller {
    pub face: FaceId,
    supports: [FaceId; 2],
    /// Positive if the ball is in the material.
    radius: f64,
    /// The change of `radius` at t = 1.
    growth: f64,
    /// Points of the spine at each stage so far.
    seeds: Vec<Vec<Point>>,
}

impl Roller {
    /// The face as a rolled fillet, if it is one.
    pub fn of(body: &Body, face: FaceId) -> Option<Self> {
        let blend = body.blend(face)?;
        let supports = blend.sides.each_ref().map(|side| body.edges[side[0].edge].across(face));
        let radius = stated_radius(body, face, blend.radius);
        // The sides are in the order of the loop, which may start in the middle of one.
        let length = |side: &&Vec<_>| side.iter().map(|coedge| body.span(*coedge).length()).sum::<f64>();
        let mut side = blend.sides.iter().max_by(|a, b| length(a).total_cmp(&length(b)))?.clone();
        let start = (1..side.len()).find(|&i| body.ends(side[i - 1])[1] != body.ends(side[i])[0]);
        if body.ends(side[side.len() - 1])[1] == body.ends(side[0])[0] {
            side.rotate_left(start.unwrap_or(0));
        }
        let mut seeds = Vec::new();
        for coedge in side {
            let (span, support) = (body.span(coedge), &body.faces[body.edges[coedge.edge].across(face)]);
            let count = span.samples().len().clamp(4, 24);
            let points = (0..=count).map(|i| span.point(i as f64 / count as f64));
            seeds.extend(points.map(|point| point - support.normal(point) * radius));
        }
        Some(Self { face, supports, radius, growth: 0.0, seeds: vec![seeds] })
    }

    /// The same fillet, with its radius larger by `growth` at t = 1.
    pub fn growing(self, growth: f64) -> Self {
        Self { growth: growth * self.radius.signum(), ..self }
    }

    /// Whether a cylinder always fits, because the supports are planes.
    pub fn is_straight(&self, body: &Body) -> bool {
        let is_plane = |face: &FaceId| matches!(body.faces[*face].surface, Surface::Plane(_));
        matches!(body.faces[self.face].surface, Surface::Cylinder { .. }) && self.supports.iter().all(is_plane)
    }

    fn ball(&self, body: &Body, moved: &[Moved], t: f64) -> Ball {
        let surface = |face: FaceId| find(moved, face).map_or(&body.faces[face].surface, |moved| &moved.surface);
        let radius = self.radius + self.growth * t;
        Ball {
            supports: self.supports.map(|face| surface(face).clone()),
            offsets: self.supports.map(|face| if body.faces[face].reversed { radius } else { -radius }),
        }
    }

    /// The fillet at `t`, between supports that are among `moved` or have stayed.
    pub fn at(&self, body: &Body, moved: &[Moved], t: f64) -> Moved {
        let stage = ((t * STAGES as f64).round().max(0.0) as usize).min(self.seeds.len() - 1);
        let outward = body.faces[self.face].reversed == (self.radius < 0.0);
        let tube = Freeform::tube(self.ball(body, moved, t), outward, self.seeds[stage].clone());
        Moved { face: self.face, surface: Surface::Freeform(tube), pose: None }
    }

    /// Takes the seeds on to the next stage. They go with a support if that leaves them nearer the spine.
    fn advance(&mut self, body: &Body, [before, after]: [&[Moved]; 2], t: f64) -> Option<()> {
        let (ball, seeds) = (self.ball(body, after, t), self.seeds.last()?);
        let stride = |face: &FaceId| Some(find(after, *face)?.pose? * find(before, *face)?.pose?.inverse());
        let settled = |stride: Pose| {
            let seated = |seed: &Point| Some((ball.seat(stride * seed)?.centre, stride * seed));
            // Where a fillet runs out to a point, the supports are tangent and the ball is not held.
            let pairs: Vec<_> = seeds.iter().filter_map(seated).collect();
            let way = pairs.iter().map(|(centre, seed)| (centre - seed).norm()).sum::<f64>() / pairs.len() as f64;
            (2 * pairs.len() > seeds.len()).then_some((way, pairs))
        };
        let strides = self.supports.iter().filter_map(stride).chain([Pose::identity()]);
        let (_, pairs) = strides.filter_map(settled).min_by(|a, b| a.0.total_cmp(&b.0))?;
        self.seeds.push(pairs.into_iter().map(|(centre, _)| centre).collect());
        Some(())
    }

    /// Whether the fillet could have kept its kind. A cylinder's ball keeps its arms, a torus's turns them about one
    /// axis, and any other's track keeps its shape.
    pub fn keeps_its_kind(&self, body: &Body, end: &[Moved]) -> bool {
        let (old, new) = (self.ball(body, &[], 0.0), self.ball(body, end, 1.0));
        let seats = |ball: &Ball, stage: usize| {
            self.seeds[stage].iter().filter_map(|seed| ball.seat(*seed)).collect::<Vec<_>>()
        };
        let (before, after) = (seats(&old, 0), seats(&new, self.seeds.len() - 1));
        let no_worse = |departure: fn(&[Seat]) -> f64| {
            before.len().min(after.len()) > 3 && departure(&after) <= 2.0 * departure(&before) + tolerance::PARALLEL
        };
        match body.faces[self.face].surface {
            Surface::Cylinder { .. } => {
                no_worse(|seats| spread(seats, |seat| seat.arms[0]) + spread(seats, |seat| seat.arms[1]))
            }
            Surface::Torus { .. } => no_worse(|seats| {
                let axis = seats[0].heading().cross(&seats[seats.len() / 3].heading()).normalize();
                spread(seats, |seat| {
                    Vector::new(seat.arms[0].dot(&axis), seat.arms[1].dot(&axis), seat.heading().dot(&axis))
                })
            }),
            _ => {
                let fits = |pose: Pose| {
                    before.iter().map(|seat| pose * seat.centre).all(|centre| {
                        new.seat(centre).is_some_and(|seat| (seat.centre - centre).norm() <= tolerance::SAME_SURFACE)
                    })
                };
                self.supports.iter().filter_map(|face| find(end, *face)?.pose).chain([Pose::identity()]).any(fits)
            }
        }
    }

    /// A neighbour that ends up not tangent: the ball keeps only its supports, and faces that hold the same ball.
    fn abandoned(&self, body: &Body, end: &[Moved]) -> Option<FaceId> {
        let (ball, rolled) = (self.ball(body, end, 1.0), &find(end, self.face)?.surface);
        let joins =
            body.faces[self.face].coedges().map(|coedge| (coedge.edge, body.edges[coedge.edge].across(self.face)));
        let mut joins = joins.filter(|(edge, other)| !self.supports.contains(other) && body.is_tangent(*edge));
        let holds_the_ball = |edge: EdgeId, other: FaceId| {
            let surface = find(end, other).map_or(&body.faces[other].surface, |moved| &moved.surface);
            let middle = body.edges[edge].span.point(0.5);
            let is_support =
                ball.supports.iter().any(|support| support.coincides(surface, middle, tolerance::SAME_SURFACE));
            let gap = tolerance::SAME_SURFACE + 2.0 * body.edge_gap(edge);
            let near = rolled.project(middle);
            is_support
                || surface.is_tube()
                || match surface.radius() {
                    Some(radius) => (radius - ball.radius()).abs() <= gap,
                    None => surface.distance(near).0.abs() <= gap,
                }
        };
        joins.find(|&(edge, other)| !holds_the_ball(edge, other)).map(|(_, other)| other)
    }
}

/// How far a quantity strays from its value at the first seat.
fn spread(seats: &[Seat], quantity: impl Fn(&Seat) -> Vector) -> f64 {
    seats.iter().map(|seat| (quantity(seat) - quantity(&seats[0])).norm()).fold(0.0, f64::max)
}

fn find(moved: &[Moved], face: FaceId) -> Option<&Moved> {
    moved.iter().find(|moved| moved.face == face)
}

/// The radius that a free-form fillet was made with: that of a fillet that it runs into, or else a round number.
pub(in crate::edit) fn stated_radius(body: &Body, face: FaceId, measured: f64) -> f64 {
    if body.faces[face].surface.radius().is_some() {
        return measured;
    }
    let near = |radius: &f64| (radius - measured.abs()).abs() <= measured.abs() * SAME_RADIUS;
    let beside = body.neighbours(face).filter_map(|other| body.faces[other].surface.radius()).find(near);
    /// Radii are typed in hundredths of a millimetre or thousandths of an inch, and measured to a few microns.
    const GRIDS: [f64; 2] = [0.01, 0.0254];
    const MEASURED_TO: f64 = 2e-3;
    let typed = GRIDS.iter().map(|grid| (measured.abs() / grid).round() * grid);
    let typed = typed.min_by(|a, b| (a - measured.abs()).abs().total_cmp(&(b - measured.abs()).abs()));
    let typed = typed.filter(|radius| near(radius) && (radius - measured.abs()).abs() <= MEASURED_TO);
    beside.or(typed).map_or(measured, |radius| radius.copysign(measured))
}

/// The fillets that are `wanted`, with those that rest on them, each after its supports.
pub(super) fn in_order(fillets: &BTreeMap<FaceId, Roller>, wanted: impl Fn(&Roller) -> bool) -> Vec<Roller> {
    let mut depths: BTreeMap<_, _> = fillets.values().filter(|roller| wanted(roller)).map(|r| (r.face, 1)).collect();
    for _ in 0..=DEEPEST {
        for roller in fillets.values() {
            if let Some(depth) = roller.supports.iter().filter_map(|face| depths.get(face).copied()).max() {
                depths.insert(roller.face, depth + 1);
            }
        }
    }
    let mut order: Vec<_> = depths.into_iter().filter(|(_, depth)| *depth <= DEEPEST).collect();
    order.sort_by_key(|(_, depth)| *depth);
    order.into_iter().map(|(face, _)| fillets[&face].clone()).collect()
}

/// Follows each ball from t = 0 to 1, given the other faces. Otherwise says which joins break, and how far it gets.
pub(super) fn follow(
    body: &Body,
    rollers: &mut [Roller],
    others: impl Fn(f64) -> Vec<Moved>,
) -> Result<(), (Vec<FaceId>, f64)> {
    if rollers.is_empty() {
        return Ok(());
    }
    let mut before = others(0.0);
    for stage in 1..=STAGES {
        let t = stage as f64 / STAGES as f64;
        let mut after = others(t);
        for roller in rollers.iter_mut() {
            let joins = vec![roller.face, roller.supports[0], roller.face, roller.supports[1]];
            roller.advance(body, [&before, &after], t).ok_or((joins, t - 1.0 / STAGES as f64))?;
            after.push(roller.at(body, &after, t));
        }
        before = after;
    }
    let broken = rollers.iter().find_map(|roller| Some(vec![roller.face, roller.abandoned(body, &before)?]));
    broken.map_or(Ok(()), |join| Err((join, 0.0)))
}

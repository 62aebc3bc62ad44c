//! Where the loose ends at one place go.
//!
//! The faces round a corner form a polygon, and the edges that close it up are dual to a triangulation of that. The one
//! with the least length of new edge is found by dynamic programming over runs of neighbouring legs.

use std::cell::OnceCell;
use std::collections::BTreeMap;
use std::rc::Rc;

use super::band::Band;
use super::link::{Approach, GRAZING, Link, Tip, crossing};
use super::vertex::{Fit, fit, meet};
use crate::brep::{Body, FaceId};
use crate::geometry::{Aabb, Curve, Point, Surface, Vector, effort, section, tolerance};

/// The work grows with the cube of the number of legs.
pub(super) const MOST_LEGS: usize = 28;

/// One loose end of a link.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::edit) struct Leg {
    pub link: usize,
    pub end: usize,
}

/// A place where loose ends come together.
#[derive(Clone, Debug)]
pub(in crate::edit) struct Corner {
    /// Clockwise, seen from outside the material.
    pub legs: Vec<Leg>,
    /// The box in which its vertices must be.
    pub within: Aabb,
    /// The one vertex at which all its legs end, if that is known.
    pub pinned: Option<Point>,
}

/// An edge that runs into a corner: the leg at an index, or the one that a run of legs leads to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Source {
    Leg(usize),
    Run(usize, usize),
}

#[derive(Clone, Debug)]
pub(super) enum Step {
    /// Some edges end at a point, and a new one may set out from it.
    Vertex { point: Point, arriving: Vec<(Source, Approach)>, leaving: Option<(Source, Rc<Ray>)> },
    /// Two edges are one, with a gap of this length between their tips.
    Join([Source; 2], f64),
    /// Two faces are one.
    Merge([FaceId; 2]),
}

/// A link, turned to run into the corner.
#[derive(Debug)]
pub(super) struct Ray {
    pub link: Link,
    branches: OnceCell<Vec<Curve>>,
}

/// One way to deal with a run of legs, which leaves one edge to go on, or none if the faces on both sides are one.
#[derive(Clone)]
struct Partial {
    ray: Option<(Source, Rc<Ray>)>,
    steps: Vec<Step>,
    cost: f64,
}

struct Solver<'a> {
    body: &'a Body,
    legs: Vec<Rc<Ray>>,
    within: Aabb,
    gap: f64,
    kept_apart: &'a [[FaceId; 2]],
    bands: &'a BTreeMap<FaceId, Band>,
}

impl Ray {
    fn new(link: Link) -> Rc<Self> {
        Rc::new(Self { link, branches: OnceCell::new() })
    }

    fn tip(&self) -> Point {
        self.link.tips[1].point
    }
}

impl Corner {
    /// A line for each leg, for the log.
    pub(super) fn describe(&self, body: &Body, links: &[Link]) -> String {
        self.legs.iter().fold(String::new(), |text, leg| text + "\n    " + &links[leg.link].describe(body, leg.end))
    }

    pub(super) fn solve(
        &self,
        body: &Body,
        links: &[Link],
        kept_apart: &[[FaceId; 2]],
        bands: &BTreeMap<FaceId, Band>,
    ) -> Option<Vec<Step>> {
        let ray = |leg: &Leg| Ray::new(if leg.end == 1 { links[leg.link].clone() } else { links[leg.link].reversed() });
        let legs: Vec<_> = self.legs.iter().map(ray).collect();
        let gap = legs.iter().map(|leg| leg.link.gap).fold(tolerance::KNIT, f64::max);
        let solver = Solver { body, legs, within: self.within, gap, kept_apart, bands };
        match self.pinned {
            _ if self.legs.is_empty() => Some(Vec::new()),
            _ if self.legs.len() > MOST_LEGS => None,
            Some(point) => solver.all_at(point),
            None => solver.common_point().and_then(|point| solver.all_at(point)).or_else(|| solver.triangulate()),
        }
    }
}

impl Solver<'_> {
    fn branches<'a>(&self, ray: &'a Ray) -> &'a [Curve] {
        ray.branches.get_or_init(|| ray.link.branches(self.body, self.within))
    }

    /// A leg may shrink. A new edge only goes forward.
    fn approach(&self, (source, ray): &(Source, Rc<Ray>), point: Point) -> Option<Approach> {
        let is_new = matches!(source, Source::Run(..));
        let approach = ray.link.approach(self.body, self.branches(ray), point, is_new)?;
        (!is_new || approach.travel >= -self.gap && self.is_on_bands(&ray.link.faces, approach.middle))
            .then_some(approach)
    }

    /// Whether a point of some faces is between the springs of those that are new blends.
    fn is_on_bands(&self, faces: &[FaceId], point: Point) -> bool {
        faces.iter().filter_map(|face| self.bands.get(face)).all(|band| band.holds(point))
    }

    /// Whether a point of some faces is under another blend that runs into this corner.
    fn is_covered(&self, faces: &[FaceId], point: Point) -> bool {
        let others = self.legs.iter().map(|leg| leg.link.faces[0]).filter(|face| !faces.contains(face));
        others.filter_map(|face| self.bands.get(&face)).any(|band| faces.iter().any(|face| band.covers(*face, point)))
    }

    fn leg(&self, index: usize) -> (Source, Rc<Ray>) {
        (Source::Leg(index), self.legs[index].clone())
    }

    /// Whether two faces lie on one surface and look the same way.
    fn are_alike(&self, faces: [FaceId; 2], near: Point) -> bool {
        let [a, b] = faces.map(|face| &self.body.faces[face]);
        faces[0] == faces[1]
            || a.surface.coincides(&b.surface, near, tolerance::SAME_SURFACE)
                && a.normal(near).dot(&b.normal(near)) > 0.0
    }

    /// Whether two faces may not get a new edge. One that a leg has between them is not new.
    fn are_kept_apart(&self, [a, b]: [FaceId; 2]) -> bool {
        let is_it = |pair: &[FaceId; 2]| *pair == [a, b] || *pair == [b, a];
        self.kept_apart.iter().any(is_it) && !self.legs.iter().any(|leg| is_it(&leg.link.faces))
    }

    /// The point that four or more different faces all share, as at the tip of a pyramid.
    fn common_point(&self) -> Option<Point> {
        let faces: Vec<FaceId> = self.legs.iter().map(|leg| leg.link.faces[1]).collect();
        let seed = Aabb::of(self.legs.iter().map(|leg| leg.tip())).center();
        let repeats = |i: usize| faces[..i].iter().any(|&other| self.are_alike([faces[i], other], seed));
        if faces.len() < 4 || (0..faces.len()).any(repeats) {
            return None;
        }
        let rails: Vec<&Link> = self.legs.iter().map(|leg| &leg.link).filter(|link| link.is_tangent()).collect();
        meet(self.body, &faces, &rails, seed, self.gap).filter(|point| self.within.contains(*point))
    }

    fn all_at(&self, point: Point) -> Option<Vec<Step>> {
        let arrive = |index: usize| Some((Source::Leg(index), self.approach(&self.leg(index), point)?));
        let arriving = (0..self.legs.len()).map(arrive).collect::<Option<_>>()?;
        Some(vec![Step::Vertex { point, arriving, leaving: None }])
    }

    fn triangulate(&self) -> Option<Vec<Step>> {
        let count = self.legs.len();
        // For each first leg and each length less one, the best way for each convexity of the edge that it leaves.
        let mut best: Vec<Vec<Vec<Partial>>> = (0..count)
            .map(|index| vec![vec![Partial { ray: Some(self.leg(index)), steps: Vec::new(), cost: 0.0 }]])
            .collect();
        for (first, last) in (1..count).flat_map(|more| (0..count - more).map(move |first| (first, first + more))) {
            let faces = [self.legs[last].link.faces[0], self.legs[first].link.faces[1]];
            let closes = self.are_alike(faces, self.legs[first].tip());
            let mut ways: Vec<Partial> = Vec::new();
            for split in first..last {
                let (before, after) = (&best[first][split - first], &best[split + 1][last - split - 1]);
                for (a, b) in before.iter().flat_map(|a| after.iter().map(move |b| (a, b))) {
                    for mut way in self.combine(a, b, Source::Run(first, last), faces, closes) {
                        way.cost += a.cost + b.cost;
                        let kind = |way: &Partial| way.ray.as_ref().map(|(_, ray)| ray.link.convexity);
                        if !ways.iter().any(|other| kind(other) == kind(&way) && other.cost <= way.cost + self.gap) {
                            ways.retain(|other| kind(other) != kind(&way));
                            way.steps.splice(0..0, a.steps.iter().chain(&b.steps).cloned());
                            ways.push(way);
                        }
                    }
                }
            }
            best[first].push(ways);
        }
        // A search that was cut short may have missed the best way.
        effort::check().ok()?;
        best[0].pop()?.into_iter().find(|way| way.ray.is_none()).map(|way| way.steps)
    }

    /// The ways to put two neighbouring runs together, with only the steps and the cost that this adds.
    fn combine(&self, a: &Partial, b: &Partial, run: Source, faces: [FaceId; 2], closes: bool) -> Vec<Partial> {
        let closed = |steps: Vec<Step>, cost: f64| Partial { ray: None, steps, cost };
        match (&a.ray, &b.ray) {
            (None, None) => vec![closed(Vec::new(), 0.0)],
            (Some(ray), None) | (None, Some(ray)) => {
                vec![Partial { ray: Some(ray.clone()), ..closed(Vec::new(), 0.0) }]
            }
            (Some(a), Some(b)) if closes => {
                let joined = |gap: f64| closed(vec![Step::Join([a.0, b.0], gap), Step::Merge(faces)], gap.abs());
                self.join(a, b).map(joined).into_iter().collect()
            }
            _ if self.are_kept_apart(faces) => Vec::new(),
            (Some(a), Some(b)) => self.vertices(a, b, run, faces),
        }
    }

    /// The length between the tips of two edges that run towards each other on one curve.
    fn join(&self, a: &(Source, Rc<Ray>), b: &(Source, Rc<Ray>)) -> Option<f64> {
        if a.1.link.convexity != b.1.link.convexity {
            return None;
        }
        let approach = a.1.link.approach(self.body, self.branches(&a.1), b.1.tip(), true)?;
        let are_new = [a, b].iter().all(|(source, _)| matches!(source, Source::Run(..)));
        let faces_it = approach.heading.dot(&b.1.link.tips[1].heading) <= 0.0;
        let keeps_to_bands = !are_new || self.is_on_bands(&a.1.link.faces, approach.middle);
        (faces_it && keeps_to_bands && (!are_new || approach.travel >= -self.gap)).then_some(approach.travel)
    }

    /// The points at which two edges can end, each with the edges between `faces` that can leave it.
    fn vertices(&self, a: &(Source, Rc<Ray>), b: &(Source, Rc<Ray>), run: Source, faces: [FaceId; 2]) -> Vec<Partial> {
        let three = [faces[1], a.1.link.faces[0], faces[0]];
        // An edge that leaves along a tangent join can only be a leg, met from its other side.
        let is_onward = |leg: &&Link| {
            leg.is_tangent() && (0..2).all(|side| self.are_alike([leg.faces[side], faces[1 - side]], a.1.tip()))
        };
        let onward = self.legs.iter().map(|leg| &leg.link).find(is_onward);
        let rails: Vec<&Link> = [&a.1.link, &b.1.link].into_iter().filter(|it| it.is_tangent()).chain(onward).collect();
        let mut points: Vec<Point> = Vec::new();
        let mut ways = Vec::new();
        for seed in self.seeds([&a.1, &b.1], three) {
            if effort::check().is_err() || points.iter().any(|point| (point - seed).norm() <= self.gap) {
                continue;
            }
            let on_exact_rails = || {
                let exact: Vec<&Link> =
                    rails.iter().copied().filter(|it| !matches!(it.curve, Some(Curve::Spline(_)))).collect();
                (exact.len() < rails.len()).then(|| meet(self.body, &three, &exact, seed, self.gap))?
            };
            let Some(point) = meet(self.body, &three, &rails, seed, self.gap).or_else(on_exact_rails) else { continue };
            if !self.within.contains(point) || points.iter().any(|other| (other - point).norm() <= self.gap) {
                continue;
            }
            points.push(point);
            if !self.is_on_bands(&three, point) {
                continue;
            }
            let Some((first, second)) = self.approach(a, point).zip(self.approach(b, point)) else { continue };
            for link in self.departures(point, faces, onward) {
                let fan = [(three[0], first.heading), (three[1], second.heading), (three[2], -link.tips[0].heading)];
                let fit = fit(self.body, point, fan);
                if fit != Fit::Crossing {
                    // A cusp, or a vertex under a blend, is taken only where no way does without one.
                    let doubt =
                        if fit == Fit::Cusp || self.is_covered(&three, point) { self.within.diagonal() } else { 0.0 };
                    let ray = Some((run, Ray::new(link)));
                    let step =
                        Step::Vertex { point, arriving: vec![(a.0, first), (b.0, second)], leaving: ray.clone() };
                    ways.push(Partial {
                        ray,
                        steps: vec![step],
                        cost: first.travel.abs() + second.travel.abs() + doubt,
                    });
                }
            }
        }
        ways
    }

    /// Points from which to look for where two edges meet, on three faces.
    fn seeds(&self, rays: [&Ray; 2], faces: [FaceId; 3]) -> Vec<Point> {
        let surfaces = faces.map(|face| &self.body.faces[face].surface);
        if surfaces.iter().all(|surface| matches!(surface, Surface::Plane(_))) {
            return vec![rays[0].tip()];
        }
        let hits = |(ray, surface): (&Ray, &Surface)| {
            let curve = self.branches(ray).first().filter(|_| surface.frame().is_some())?;
            let span = section::clipped(curve.clone(), self.within, None)?;
            Some(span.hits(surface, self.gap).into_iter().map(|hit| curve.at(hit.t)).collect::<Vec<_>>())
        };
        let exact = [(rays[0], surfaces[2]), (rays[1], surfaces[0])].into_iter().find_map(hits);
        rays.map(Ray::tip).into_iter().chain(exact.into_iter().flatten()).collect()
    }

    /// The edges between two faces that can leave a point: a convex and a concave one, or one along a tangent leg.
    fn departures(&self, point: Point, faces: [FaceId; 2], onward: Option<&Link>) -> Vec<Link> {
        let leaving = |heading: Vector, convexity: f64| Link {
            gap: self.gap,
            curve: onward.and_then(|leg| leg.curve.clone()),
            ..Link::through(faces, Tip { point, heading }, convexity)
        };
        match onward {
            Some(leg) => {
                let arrival = leg.approach(self.body, leg.curve.as_slice(), point, false);
                arrival.map(|arrival| leaving(-arrival.heading, 0.0)).into_iter().collect()
            }
            None => {
                let heading = crossing(self.body, faces, point).try_normalize(GRAZING / 8.0).unwrap_or_default();
                vec![leaving(heading, 1.0), leaving(-heading, -1.0)]
            }
        }
    }
}

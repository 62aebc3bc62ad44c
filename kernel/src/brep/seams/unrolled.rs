//! A face's loops in the parameters of a surface that closes on itself.

use crate::brep::{Body, Face, Loop};
use crate::geometry::{Curve, Frame, Point, Span, Surface, cyclic, tolerance};

/// `round` is the parameter in which the surface closes, and `along` the other.
pub(super) struct Unrolled {
    pub surface: Surface,
    /// Which of `u` and `v` is `round`.
    pub axis: usize,
    pub period: f64,
    /// The period of `along`, on a torus.
    pub other_period: Option<f64>,
    /// The least and the greatest `along`, where the surface shrinks to a point there.
    pub poles: [Option<f64>; 2],
    /// Whether a loop that runs towards greater `round` has the face towards greater `along`.
    pub face_is_above: bool,
    /// Each loop's stations. The last is the first again, whole turns away if the loop goes round.
    pub tracks: Vec<Vec<Station>>,
    /// Whether the face goes all the way round.
    pub goes_round: bool,
    pub touches_pole: bool,
    /// Whether a loop goes round in `along`.
    pub climbs: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Station {
    /// The place in the loop of the coedge that leads on from here.
    pub coedge: usize,
    /// The parameter on that coedge's curve.
    pub t: f64,
    pub is_vertex: bool,
    pub round: f64,
    pub along: f64,
}

impl Unrolled {
    pub fn new(body: &Body, face: &Face, loops: &[Loop], axis: usize) -> Self {
        let periods = face.surface.periods();
        let mut unrolled = Self {
            surface: face.surface.clone(),
            axis,
            period: periods[axis].unwrap_or(f64::INFINITY),
            other_period: periods[1 - axis],
            poles: face.surface.tips()[1 - axis],
            face_is_above: face.reversed == (axis == 1),
            tracks: Vec::new(),
            goes_round: false,
            touches_pole: false,
            climbs: false,
        };
        let tips: Vec<Point> = unrolled.poles.iter().flatten().map(|along| unrolled.point(0.0, *along)).collect();
        let edges = || loops.iter().flatten().map(|coedge| &body.edges[coedge.edge]);
        unrolled.touches_pole =
            tips.iter().any(|tip| edges().any(|edge| edge.span.distance(*tip) < 10.0 * tolerance::SAME_SURFACE));
        unrolled.tracks = loops.iter().map(|walk| unrolled.track(body, walk)).collect();
        let turns =
            |track: &Vec<Station>| (track[track.len() - 1].round - track[0].round).abs() > unrolled.period / 2.0;
        let climbs = |track: &Vec<Station>| {
            unrolled.other_period.is_some_and(|it| (track[track.len() - 1].along - track[0].along).abs() > it / 2.0)
        };
        unrolled.climbs = unrolled.tracks.iter().any(climbs);
        let is_closed = unrolled.other_period.is_some() || tips.len() == 2;
        let has_only_holes = || !unrolled.climbs && unrolled.areas().iter().all(|area| *area < 0.0);
        unrolled.goes_round = unrolled.tracks.iter().any(turns) || (is_closed && has_only_holes());
        unrolled
    }

    fn ordered(&self, [round, along]: [f64; 2]) -> [f64; 2] {
        if self.axis == 0 { [round, along] } else { [along, round] }
    }

    pub fn point(&self, round: f64, along: f64) -> Point {
        let [u, v] = self.ordered([round, along]);
        self.surface.eval(u, v).0
    }

    /// A difference of `round`, less any whole turns.
    pub fn shortest(&self, difference: f64) -> f64 {
        cyclic::shortest(difference, Some(self.period))
    }

    /// The parameters of a point, in the turn nearest to `near`.
    pub fn locate(&self, point: Point, near: Option<&Station>) -> [f64; 2] {
        let [round, along] = self.ordered(self.surface.parameters(point).into());
        let Some(near) = near else { return [round, along] };
        [
            near.round + self.shortest(round - near.round),
            near.along + cyclic::shortest(along - near.along, self.other_period),
        ]
    }

    fn track(&self, body: &Body, walk: &Loop) -> Vec<Station> {
        /// Halvings of a step that turns too far, as steps do near a pole.
        const MOST_HALVINGS: usize = 64;
        let mut track: Vec<Station> = Vec::new();
        for (index, &coedge) in walk.iter().enumerate() {
            let span = body.span(coedge);
            let [start, end] = body.ends(coedge).map(|vertex| body.vertices[vertex].point);
            let station = |t: f64, near: Option<&Station>| {
                let is_vertex = t == span.start || t == span.end;
                let point = if t == span.start {
                    start
                } else if is_vertex {
                    end
                } else {
                    span.curve.at(t)
                };
                let [round, along] = self.locate(point, near);
                Station { coedge: index, t, is_vertex, round, along }
            };
            let previous = track.pop();
            let mut last = station(span.start, previous.as_ref());
            track.push(last);
            let mut ahead = span.samples();
            if span.start < span.end {
                ahead.reverse();
            }
            // Stations close to the ends show which way a curve sets out from them.
            if matches!(span.curve, Curve::Spline(_) | Curve::Ellipse { .. }) {
                let last = ahead.len() - 1;
                let close =
                    [(0, 1), (last, last - 1)].map(|(end, next)| ahead[end] + (ahead[next] - ahead[end]) / 16.0);
                ahead.insert(last, close[1]);
                ahead.insert(1, close[0]);
            }
            // The samples' own ends are rounded.
            ahead.pop();
            ahead[0] = span.end;
            let mut halvings = 0;
            while let Some(&t) = ahead.last() {
                let next = station(t, Some(&last));
                if (next.round - last.round).abs() > self.period / 12.0 && halvings < MOST_HALVINGS {
                    ahead.push((last.t + t) / 2.0);
                    halvings += 1;
                } else {
                    ahead.pop();
                    track.push(next);
                    last = next;
                }
            }
        }
        track
    }

    /// The area within each loop that does not go round: positive if the face is inside it.
    pub fn areas(&self) -> Vec<f64> {
        let sign = if self.face_is_above { -0.5 } else { 0.5 };
        let strip = |step: &[Station]| sign * (step[0].along + step[1].along) * (step[1].round - step[0].round);
        self.tracks.iter().map(|track| track.windows(2).map(strip).sum()).collect()
    }
}

/// The curve of `surface` on which parameter `axis` is `at`, over a range of the other.
pub(super) fn isoline(surface: &Surface, axis: usize, at: f64, range: [f64; 2]) -> Option<Span> {
    let circle = |frame: Frame, radius: f64| Some(Span::new(Curve::Circle { frame, radius }, range[0], range[1]));
    let meridian = |frame: &Frame, major: f64| {
        let (out, round) = frame.radial(at);
        Frame::new(frame.origin + out * major, -round, out)
    };
    match surface {
        Surface::Cylinder { .. } | Surface::Cone { .. } => {
            let (origin, _, slope) = surface.eval(at, range[0]);
            let line = Curve::Line { origin, direction: slope.normalize() };
            Some(Span::new(line, 0.0, (range[1] - range[0]) * slope.norm()))
        }
        Surface::Sphere { frame, radius } => circle(meridian(frame, 0.0), *radius),
        Surface::Torus { frame, major, minor } if axis == 0 => circle(meridian(frame, *major), *minor),
        Surface::Torus { frame, major, minor } => {
            circle(Frame { origin: frame.origin + frame.z * (minor * at.sin()), ..*frame }, major + minor * at.cos())
        }
        Surface::Freeform(surface) => surface.isoline(axis, at, range),
        Surface::Plane(_) | Surface::Unknown => None,
    }
}

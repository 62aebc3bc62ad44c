//! Following a section that has no closed form, and fitting a spline to it.

use std::sync::Arc;

use super::{Aabb, Curve, Meeting, Point, Span, Spline, Surface, Vector, effort, solve, tolerance};

const MOST_NODES: usize = 1500;
/// The most that the direction may turn in one step, as a cosine, so that the walk stays on its branch.
const LEAST_COSINE: f64 = 0.98;
/// Where crossing surfaces come this near to tangent, a singular point may lie ahead.
const NEARLY_TANGENT: f64 = 0.05;

/// A walk that takes this many steps to go this many millimetres is lost in rounding errors.
const CRAWL: (usize, f64) = (48, 48.0 * tolerance::KNIT);

#[derive(Clone, Copy)]
struct Node {
    point: Point,
    direction: Vector,
}

/// Why a walk ended.
#[derive(Clone, Copy, PartialEq)]
enum End {
    Arrived,
    Left,
    Stuck,
}

/// The search for a singular point ahead. It is slow, and finds nothing new until the surfaces are much nearer to tangent.
struct Lookout {
    /// The sine between the surfaces below which it is worth another search.
    below: f64,
    found: Option<Point>,
}

impl Lookout {
    const FRESH: Self = Self { below: NEARLY_TANGENT, found: None };
}

struct Walk<'a> {
    meeting: Meeting<'a>,
    within: Aabb,
    /// The part of the box in which the section is wanted.
    wanted: &'a dyn Fn(Point) -> bool,
    /// How far from the section the points at which the walk may end can be.
    gap: f64,
}

/// The section from `start`, setting out along `direction`, to `end`, if it gets there within the box.
pub(crate) fn between(
    meeting: Meeting,
    [start, end]: [Point; 2],
    direction: Vector,
    within: Aabb,
    gap: f64,
) -> Option<Span> {
    let walk = Walk { meeting, within, wanted: &|_| true, gap };
    let first = walk.node(start, direction)?;
    let (nodes, ending) = walk.follow(first, if start == end { first.point } else { end });
    (ending == End::Arrived).then(|| fit(&nodes)).flatten()
}

/// The section through `seed`, both ways until it closes, leaves the box, or reaches one of `ends`.
pub(crate) fn through(
    meeting: Meeting,
    seed: Point,
    ends: Option<[Point; 2]>,
    within: Aabb,
    wanted: &dyn Fn(Point) -> bool,
    gap: f64,
) -> Option<Span> {
    let walk = Walk { meeting, within, wanted, gap };
    let first = walk.node(seed, meeting.direction(seed)?)?;
    let [back, ahead] = ends.unwrap_or([first.point; 2]);
    let (forward, ending) = walk.follow(first, ahead);
    if ends.is_none() && ending == End::Arrived {
        return fit(&forward);
    }
    let (backward, other_ending) = walk.follow(Node { direction: -first.direction, ..first }, back);
    if ends.is_some() && (ending, other_ending) != (End::Arrived, End::Arrived) {
        return None;
    }
    let backward = backward.iter().skip(1).rev().map(|node| Node { direction: -node.direction, ..*node });
    fit(&backward.chain(forward).collect::<Vec<_>>())
}

impl Walk<'_> {
    fn node(&self, near: Point, heading: Vector) -> Option<Node> {
        let point = self.meeting.settle(near)?;
        let direction = self.meeting.direction(point)?;
        let on = !self.meeting.tangent || self.meeting.gap(point) <= self.gap;
        on.then(|| Node { point, direction: direction * direction.dot(&heading).signum() })
    }

    fn follow(&self, first: Node, goal: Point) -> (Vec<Node>, End) {
        let sense = |node: &Node| self.meeting.direction(node.point).is_some_and(|d| d.dot(&node.direction) > 0.0);
        let first_sense = sense(&first);
        let longest = self.within.diagonal() / 8.0;
        let (mut nodes, mut last, mut step, mut bend) = (vec![first], first, longest / 8.0, Vector::zeros());
        let mut lookout = Lookout::FRESH;
        while nodes.len() < MOST_NODES && step > tolerance::LENGTH && !effort::is_cancelled() {
            if let Some(end) = self.arrive(last, goal, step, self.gap) {
                nodes.push(if goal == first.point { first } else { end });
                return (nodes, End::Arrived);
            }
            if let Some(end) = self.singular_point(last, step, &mut lookout) {
                nodes.push(end);
                return (nodes, if (end.point - goal).norm() <= self.gap { End::Arrived } else { End::Stuck });
            }
            // Stop short of a goal that is just ahead, so that the last piece is no sliver.
            let ahead = (goal - last.point).dot(&last.direction);
            let near_goal = ahead > tolerance::LENGTH && (goal - last.point).norm() < 1.2 * ahead;
            let length = if near_goal && ahead > self.gap { step.min(0.6 * ahead) } else { step };
            let guess = last.point + last.direction * length + bend * (length * length / 2.0);
            let next = self.node(guess, last.direction).filter(|next| {
                (next.point - guess).norm() <= length / 4.0 && (self.meeting.tangent || sense(next) == first_sense)
            });
            match next.map(|next| (next, self.strain(last, next, 0.0))) {
                Some((next, strain)) if strain <= 1.0 => {
                    bend = (next.direction - last.direction) / length;
                    step = (length * (0.8 / strain.sqrt().sqrt()).clamp(0.8, 2.0)).min(longest);
                    nodes.push(next);
                    last = next;
                    if self.meeting.sine(next.point) > NEARLY_TANGENT {
                        lookout = Lookout::FRESH;
                    }
                    if !self.within.contains(next.point) || !(self.wanted)(next.point) {
                        return (nodes, End::Left);
                    }
                    if let Some(from) = nodes.len().checked_sub(CRAWL.0 + 1)
                        && nodes[from..].iter().all(|node| (node.point - next.point).norm() < CRAWL.1)
                    {
                        nodes.truncate(from + 1);
                        break;
                    }
                }
                _ => step = length / 2.0,
            }
        }
        (nodes, End::Stuck)
    }

    /// The node at `goal`, if one more piece reaches it.
    fn arrive(&self, last: Node, goal: Point, step: f64, gap: f64) -> Option<Node> {
        let chord = goal - last.point;
        if chord.norm() > 1.5 * step + gap || chord.dot(&last.direction) <= 0.0 {
            return None;
        }
        let regular = self.node(goal, last.direction).filter(|node| (node.point - goal).norm() <= 2.0 * gap);
        let along = chord.normalize();
        let mirrored = Node { point: goal, direction: along * (2.0 * along.dot(&last.direction)) - last.direction };
        let slack = self.meeting.gap(goal);
        let singular = |stray: f64| {
            let is_singular = self.meeting.sine(goal) <= NEARLY_TANGENT && slack <= gap;
            (is_singular && self.strain(last, mirrored, stray) <= 1.0).then_some(mirrored)
        };
        let Some(end) = regular.filter(|end| self.strain(last, *end, 0.0) <= 1.0) else { return singular(slack) };
        // Where surfaces all but touch, their section passes far from a point that is very near to both. A piece that
        // swerves to the point then leaves a far smaller gap than one that misses it.
        let miss = (end.point - goal).norm();
        let misses = miss > tolerance::KNIT && !self.meeting.tangent;
        misses.then(|| singular(miss * NEARLY_TANGENT)).flatten().or(Some(end))
    }

    /// The node at a point just ahead where crossing surfaces are tangent, and branches of their section meet.
    fn singular_point(&self, last: Node, step: f64, lookout: &mut Lookout) -> Option<Node> {
        let [a, b] = self.meeting.surfaces;
        let apex = [a, b].into_iter().filter_map(|surface| surface.apex()).find_map(|apex| {
            let chord = apex - last.point;
            let straight = chord.dot(&last.direction) >= LEAST_COSINE * chord.norm();
            (chord.norm() <= self.gap * 100.0 && straight && self.meeting.gap(apex) <= self.gap)
                .then_some(Node { point: apex, direction: last.direction })
        });
        let sine = if self.meeting.tangent { return apex } else { self.meeting.sine(last.point) };
        let is_nearing = || sine <= 8.0 * (self.meeting.sine(last.point - last.direction * (step / 4.0)) - sine);
        if sine > NEARLY_TANGENT || !is_nearing() {
            return apex;
        }
        if sine <= lookout.below {
            let point = solve::point(last.point, |equations, point| {
                equations.on(a, point);
                equations.tangent(a, b, point);
            });
            let found = point.filter(|point| self.meeting.gap(*point) <= tolerance::LENGTH);
            *lookout = Lookout { below: if sine > tolerance::PARALLEL { sine / 4.0 } else { -1.0 }, found };
        }
        self.arrive(last, lookout.found?, step, tolerance::LENGTH)
    }

    /// How far a point is to the side of a tube's exact contact with an analytic support, which no gap shows.
    fn sideways(&self, point: Point) -> f64 {
        let ([Surface::Freeform(tube), support] | [support, Surface::Freeform(tube)]) = self.meeting.surfaces else {
            return 0.0;
        };
        let exact = self.meeting.tangent && tube.rests_on_analytic(support, point);
        let ball = if exact { tube.ball_at(point) } else { None };
        ball.map_or(0.0, |(seat, radius)| {
            seat.arms.iter().map(|arm| (seat.centre + arm * radius - point).norm()).fold(f64::INFINITY, f64::min)
        })
    }

    /// How far the cubic between two nodes strays from the surfaces, as a share of what is allowed.
    fn strain(&self, from: Node, to: Node, slack: f64) -> f64 {
        let chord = to.point - from.point;
        if from.direction.dot(&to.direction) < LEAST_COSINE || chord.dot(&from.direction) < LEAST_COSINE * chord.norm()
        {
            return f64::INFINITY;
        }
        let length = arc_length(from, to);
        let stray = |s: f64| {
            let r = 1.0 - s;
            let handles = (from.direction * r - to.direction * s) * (length * r * s);
            let point = from.point + chord * (s * s * (3.0 - 2.0 * s)) + handles;
            self.meeting.gap(point).max(self.sideways(point))
        };
        let apart =
            if self.meeting.tangent { self.meeting.gap(from.point).max(self.meeting.gap(to.point)) } else { 0.0 };
        stray(0.35).max(stray(0.65)) / (tolerance::FIT * 0.6 + 1.2 * apart + slack)
    }
}

/// The length of the circular arc between two nodes.
fn arc_length(from: Node, to: Node) -> f64 {
    (to.point - from.point).norm() * (1.0 + (to.direction - from.direction).norm_squared() / 24.0)
}

fn fit(nodes: &[Node]) -> Option<Span> {
    let mut length = 0.0;
    let mut last = *nodes.first()?;
    let knots = nodes.iter().map(|&node| {
        length += arc_length(std::mem::replace(&mut last, node), node);
        (length, node.point, node.direction)
    });
    let spline = Spline::hermite(&knots.collect::<Vec<_>>())?;
    let (start, end) = spline.domain();
    Some(Span::new(Curve::Spline(Arc::new(spline)), start, end))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::Frame;

    #[test]
    fn a_section_ends_at_a_corner_where_its_surfaces_all_but_touch() {
        let plane = |tilt: f64| Surface::Plane(Frame::along(Point::origin(), Vector::new(0.0, tilt, 1.0)));
        let (a, b) = (plane(0.002), plane(-0.002));
        let meeting = Meeting::crossing(&a, &b);
        // The second end is 0.04 from the section, and 0.00008 from each plane.
        let ends = [Point::origin(), Point::new(10.0, 0.04, 0.0)];
        let span = between(meeting, ends, Vector::x(), Aabb::of(ends).grown(5.0), 0.05).unwrap();
        assert!((span.point(1.0) - ends[1]).norm() < 1e-9);
        assert!((0..=100).all(|i| meeting.gap(span.point(f64::from(i) / 100.0)) < 1e-4));
    }
}

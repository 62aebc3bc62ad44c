//! The surface of a blend between two faces, and the *springs* along which it leaves them.
//!
//! The blend's cross-section is worked out at a few places. If they are all one section slid along a line or turned
//! about an axis, the surface is exact. Otherwise it is a rolled tube, or a ruled B-spline.

use std::f64::consts::TAU;
use std::sync::Arc;

use super::profile::Profile;
use crate::brep::Face;
use crate::geometry::{
    Ball, Curve, Frame, Freeform, Meeting, Point, Span, Spline, Surface, Vector, cyclic, effort, solve, tolerance,
};

/// How far a section may be from where a slide or a turn puts it.
const CONGRUENT: f64 = tolerance::FIT;
/// A fitted track goes on past each end by this many times the blend's size, to reach the faces that cap it.
const OVERRUN: usize = 3;
/// The step of the difference quotients along a track, and its shortest piece, as shares of the blend's size.
const PROBE: f64 = 1e-4;
const SHORTEST: f64 = 2e-3;
const MOST_SECTIONS: usize = 2000;

/// Where a blend is to go, whatever its size.
#[derive(Clone, Debug)]
pub(super) struct Route {
    /// 1 if the edge is convex, and −1 if it is concave.
    pub convexity: f64,
    /// Five or more points on or near the edge, in order, between which it turns only a little.
    pub guide: Vec<Point>,
    /// Whether the last of them is the first again.
    pub is_closed: bool,
}

/// A blend between two faces, the first on its left.
pub(super) struct Track<'a> {
    supports: [&'a Face; 2],
    profile: Profile,
    route: &'a Route,
    sections: Vec<Section>,
    sweep: Sweep,
}

#[derive(Clone, Copy)]
struct Section {
    /// The centre of a fillet's ball, or a point of the edge that a chamfer cuts off.
    centre: Point,
    contacts: [Point; 2],
    heading: Vector,
}

#[derive(Clone, Copy)]
enum Sweep {
    Slide,
    /// Right-handed about the z axis, from the x axis.
    Turn(Frame),
    Free,
}

impl<'a> Track<'a> {
    /// `None` if a blend of that size does not fit between the surfaces all along the route.
    pub fn new(supports: [&'a Face; 2], profile: Profile, route: &'a Route) -> Option<Self> {
        let mut track = Self { supports, profile, route, sections: Vec::new(), sweep: Sweep::Free };
        if let Some((sections, axis)) = track.pivot() {
            return Some(Self { sections, sweep: Sweep::Turn(axis), ..track });
        }
        track.sections = route.guide.iter().map(|point| track.section(*point)).collect::<Option<_>>()?;
        let advances =
            |pair: &[Section]| (0..2).all(|i| (pair[1].contacts[i] - pair[0].contacts[i]).dot(&pair[0].heading) > 0.0);
        track.sweep = track.slide().or_else(|| track.turn()).unwrap_or(Sweep::Free);
        track.sections.windows(2).all(advances).then_some(track)
    }

    fn ball(&self, radius: f64) -> Ball {
        let offset = |face: &Face| radius * self.route.convexity * if face.reversed { 1.0 } else { -1.0 };
        Ball { supports: self.supports.map(|face| face.surface.clone()), offsets: self.supports.map(offset) }
    }

    fn section(&self, near: Point) -> Option<Section> {
        effort::go_on()?;
        match self.profile {
            Profile::Fillet(radius) => {
                let seat = self.ball(radius).seat(near)?;
                let contacts = seat.arms.map(|arm| seat.centre + arm * radius);
                Some(Section { centre: seat.centre, contacts, heading: seat.heading() * self.route.convexity })
            }
            Profile::Chamfer(legs) => {
                let centre = Meeting::crossing(&self.supports[0].surface, &self.supports[1].surface).settle(near)?;
                let normals = self.supports.map(|face| face.normal(centre));
                let heading = normals[0].cross(&normals[1]).try_normalize(tolerance::TANGENT)? * self.route.convexity;
                let contact = |side: usize, inward: Vector| {
                    let surface = &self.supports[side].surface;
                    let point = solve::point(centre + inward * legs[side], |equations, point| {
                        let arm = point - centre;
                        equations.on(surface, point);
                        equations
                            .rows
                            .extend([(arm.dot(&heading), heading), (arm.norm() - legs[side], arm.normalize())]);
                    });
                    let miss = |it: &Point| surface.distance(*it).0.abs() + ((it - centre).norm() - legs[side]).abs();
                    point.filter(|point| miss(point) <= tolerance::FIT)
                };
                let contacts = [contact(0, normals[0].cross(&heading))?, contact(1, heading.cross(&normals[1]))?];
                Some(Section { centre, contacts, heading })
            }
        }
    }

    /// The sections of a ball that just fits a round support, and so only turns on the spot; and its axis.
    fn pivot(&self) -> Option<(Vec<Section>, Frame)> {
        let Profile::Fillet(radius) = self.profile else { return None };
        let fits = |face: &&Face| {
            matches!(face.surface, Surface::Cylinder { radius: own, .. } if (own - radius).abs() <= tolerance::LENGTH)
                && face.reversed == (self.route.convexity < 0.0)
        };
        let side = self.supports.iter().position(fits)?;
        let (frame, other) = (self.supports[side].surface.frame()?, self.supports[1 - side]);
        let Surface::Plane(_) = other.surface else { return None };
        let (guide, arm) = (&self.route.guide, other.normal(frame.origin) * (radius * self.route.convexity));
        let centre = frame.origin
            - frame.z
                * (other.surface.distance(frame.origin + arm).0 / other.surface.normal(frame.origin).dot(&frame.z));
        let z = frame.z * frame.z.dot(&(guide[0] - centre).cross(&(guide[1] - centre))).signum();
        let section = |point: &Point| {
            let out = frame.cylindrical(*point).2;
            let mut contacts = [centre + out * radius, centre + arm];
            contacts.rotate_left(side);
            Section { centre, contacts, heading: z.cross(&out) }
        };
        Some((guide.iter().map(section).collect(), Frame::new(centre, z, guide[0] - centre)))
    }

    fn slide(&self) -> Option<Sweep> {
        let first = self.sections[0];
        let is_slid = |section: &Section| {
            let by = first.heading * (section.centre - first.centre).dot(&first.heading);
            (0..2).all(|side| (first.contacts[side] + by - section.contacts[side]).norm() <= CONGRUENT)
        };
        self.sections.iter().all(is_slid).then_some(Sweep::Slide)
    }

    fn turn(&self) -> Option<Sweep> {
        let first = self.sections[0];
        let sine = |section: &&Section| first.heading.cross(&section.heading).norm();
        let other = self.sections.iter().max_by(|a, b| sine(a).total_cmp(&sine(b)))?;
        let z = first.heading.cross(&other.heading).try_normalize(tolerance::PARALLEL)?;
        let inward = z.cross(&first.heading);
        let radius = (other.centre - first.centre).dot(&other.heading) / inward.dot(&other.heading);
        let axis = Frame::new(first.centre + inward * radius, z * radius.signum(), -inward * radius.signum());
        let is_turned = |section: &Section| {
            (0..2).all(|side| {
                let [(r, h, _), (s, k, _)] = [section, &first].map(|it| axis.cylindrical(it.contacts[side]));
                (r - s).hypot(h - k) <= CONGRUENT
            })
        };
        self.sections.iter().all(is_turned).then_some(Sweep::Turn(axis))
    }

    /// The blend's surface, and whether the face looks against that.
    pub fn surface(&self) -> Option<(Surface, bool)> {
        let Section { centre, contacts: [a, b], heading } = self.sections[0];
        let Profile::Fillet(radius) = self.profile else {
            let (surface, outward) = (self.bevel()?, (b - a).cross(&heading));
            let reversed = surface.normal(nalgebra::center(&a, &b)).dot(&outward) < 0.0;
            return Some((surface, reversed));
        };
        // A seam runs where x points, so that is away from the face.
        let away = centre - nalgebra::center(&a, &b);
        let surface = match self.sweep {
            Sweep::Slide => Surface::Cylinder { frame: Frame::new(centre, heading, away), radius },
            Sweep::Turn(frame) => match frame.cylindrical(centre).0 {
                major if major <= tolerance::LENGTH => Surface::Sphere { frame, radius },
                major => Surface::Torus { frame, major, minor: radius },
            },
            Sweep::Free => {
                let seeds = self.sections.iter().map(|section| section.centre).collect();
                Surface::Freeform(Freeform::tube(self.ball(radius), true, seeds))
            }
        };
        Some((surface, self.route.convexity < 0.0))
    }

    fn bevel(&self) -> Option<Surface> {
        let Section { contacts: [a, b], heading, .. } = self.sections[0];
        let flat = Surface::Plane(Frame::new(a, (b - a).cross(&heading), heading));
        let axis = match self.sweep {
            Sweep::Slide => return Some(flat),
            Sweep::Turn(axis) => axis,
            Sweep::Free => {
                let (sides, _) = self.fit()?;
                return ruled(sides[0].knots(), sides.each_ref().map(Spline::points));
            }
        };
        let [(radius, low, _), (other, high, _)] = [a, b].map(|point| axis.cylindrical(point));
        let (flare, rise) = (other - radius, high - low);
        let frame = Frame::new(axis.origin + axis.z * low, axis.z * (flare * rise).signum(), axis.x);
        Some(match (flare.abs() <= CONGRUENT, rise.abs() <= CONGRUENT) {
            (_, true) => flat,
            (true, _) => Surface::Cylinder { frame, radius },
            _ => Surface::Cone { frame, radius, half_angle: (flare / rise).abs().atan() },
        })
    }

    /// Where the blend leaves each support at the start.
    pub fn contacts(&self) -> [Point; 2] {
        self.sections[0].contacts
    }

    /// The spring on each support, with one parameter for both. There is none where the ball turns on a point.
    pub fn springs(&self) -> Option<[Option<Span>; 2]> {
        let (first, last) = (self.sections[0], self.sections[self.sections.len() - 1]);
        Some(match self.sweep {
            Sweep::Slide => first.contacts.map(|origin| {
                let length = (last.centre - first.centre).dot(&first.heading);
                Some(Span::new(Curve::Line { origin, direction: first.heading }, 0.0, length))
            }),
            Sweep::Turn(axis) => {
                let angle =
                    |section: &Section| axis.y.dot(&section.heading.cross(&axis.z)).atan2(axis.y.dot(&section.heading));
                let steps =
                    self.sections.windows(2).map(|it| cyclic::shortest(angle(&it[1]) - angle(&it[0]), Some(TAU)));
                let sweep = if self.route.is_closed { TAU } else { steps.sum() };
                first.contacts.map(|contact| {
                    let (radius, height, _) = axis.cylindrical(contact);
                    let frame = Frame { origin: axis.origin + axis.z * height, ..axis };
                    (radius > tolerance::LENGTH).then(|| Span::new(Curve::Circle { frame, radius }, 0.0, sweep))
                })
            }
            Sweep::Free => {
                let (splines, [start, end]) = self.fit()?;
                splines.map(|spline| Some(Span::new(Curve::Spline(Arc::new(spline)), start, end)))
            }
        })
    }

    /// Cubics through the contacts on each side, and the parameters at which the route starts and ends.
    fn fit(&self) -> Option<([Spline; 2], [f64; 2])> {
        let (nodes, range) = self.nodes()?;
        Some((sides(&nodes)?, range))
    }

    /// For a chamfer that has no exact surface: its sides at each of some shares of its size, all with the same knots.
    pub fn sides_at(&self, shares: &[f64]) -> Option<Vec<[Spline; 2]>> {
        let (Profile::Chamfer(_), Sweep::Free) = (self.profile, self.sweep) else { return None };
        let (nodes, _) = self.nodes()?;
        let at_share = |share: &f64| {
            let smaller = Track { profile: self.profile.scaled(*share), sections: Vec::new(), ..*self };
            let node = |(at, node): &(f64, Node)| Some((*at, smaller.node(smaller.section(node.section.centre)?)?));
            sides(&nodes.iter().map(node).collect::<Option<Vec<_>>>()?)
        };
        shares.iter().map(at_share).collect()
    }

    /// Sections close enough for cubics to follow their contacts, each after its parameter.
    fn nodes(&self) -> Option<(Nodes, [f64; 2])> {
        let count = self.sections.len();
        let (before, after) = (self.overrun(self.sections[0], -1.0), self.overrun(self.sections[count - 1], 1.0));
        let mut nodes = vec![(0.0, self.node(self.sections[0])?)];
        for &section in &self.sections[1..] {
            self.refine(&mut nodes, section, 1.0)?;
        }
        if self.route.is_closed {
            let last = nodes.len() - 1;
            nodes[last].1 = nodes[0].1;
        }
        let range = [0.0, nodes[nodes.len() - 1].0];
        for (sections, way) in [(after, 1.0), (before, -1.0)] {
            _ = sections.into_iter().try_for_each(|section| self.refine(&mut nodes, section, way));
            nodes.reverse();
        }
        Some((nodes, range))
    }

    /// Sections past an end of an open route, as far as the supports hold the blend.
    fn overrun(&self, end: Section, way: f64) -> Vec<Section> {
        let step = self.profile.size() * way / 2.0;
        let next = |last: &Section| {
            self.section(last.centre + last.heading * step).filter(|next| next.heading.dot(&end.heading) > 0.5)
        };
        let count = if self.route.is_closed { 0 } else { 2 * OVERRUN };
        std::iter::successors(Some(end), next).skip(1).take(count).collect()
    }

    fn node(&self, section: Section) -> Option<Node> {
        let probe = self.profile.size() * PROBE;
        let [ahead, behind] = [probe, -probe].map(|by| self.section(section.centre + section.heading * by));
        let (ahead, behind) = (ahead?, behind?);
        let rates = [0, 1].map(|i| (ahead.contacts[i] - behind.contacts[i]) / (2.0 * probe));
        // A spring that runs back has crossed itself, where the edge bends more tightly than the blend is wide.
        rates.iter().all(|rate| rate.dot(&section.heading) > 0.0).then_some(Node { section, rates })
    }

    /// Adds nodes up to `goal`, along the route or against it, halving the way until cubics follow the contacts.
    fn refine(&self, nodes: &mut Vec<(f64, Node)>, goal: Section, way: f64) -> Option<()> {
        let mut goals = vec![self.node(goal)?];
        while let Some(&to) = goals.last() {
            let (at, from) = nodes[nodes.len() - 1];
            let (a, b) = (from.section, to.section);
            let length = (b.centre - a.centre).norm() * (1.0 + (b.heading - a.heading).norm_squared() / 24.0) * way;
            let halfway = |a: Point, b: Point, bend: Vector| nalgebra::center(&a, &b) + bend * (length / 8.0);
            let middle = self.section(halfway(a.centre, b.centre, a.heading - b.heading))?;
            let stray = |i: usize| {
                let miss = halfway(a.contacts[i], b.contacts[i], from.rates[i] - to.rates[i]) - middle.contacts[i];
                miss.cross(&(b.contacts[i] - a.contacts[i]).normalize()).norm()
            };
            if stray(0).max(stray(1)) <= tolerance::FIT / 2.0 || length.abs() <= self.profile.size() * SHORTEST {
                nodes.extend(goals.pop().map(|node| (at + length, node)));
            } else if nodes.len() + goals.len() < MOST_SECTIONS {
                goals.push(self.node(middle)?);
            } else {
                return None;
            }
        }
        Some(())
    }
}

/// Nodes in order, each after its parameter.
type Nodes = Vec<(f64, Node)>;

/// A section, with the derivatives of its contacts along the track.
#[derive(Clone, Copy)]
struct Node {
    section: Section,
    rates: [Vector; 2],
}

/// The cubics through the contacts on each side.
fn sides(nodes: &[(f64, Node)]) -> Option<[Spline; 2]> {
    let spline = |side: usize| {
        let nodes = nodes.iter().map(|(at, node)| (*at, node.section.contacts[side], node.rates[side]));
        Spline::hermite(&nodes.collect::<Vec<_>>())
    };
    Some([spline(0)?, spline(1)?])
}

/// The surface of straight lines between two cubics, given their knots and their control points.
pub(super) fn ruled(knots: &[f64], [left, right]: [Vec<Point>; 2]) -> Option<Surface> {
    let points = left.into_iter().zip(right).map(|(a, b)| vec![a, b]).collect();
    Freeform::spline([3, 1], [knots.to_vec(), vec![0.0, 0.0, 1.0, 1.0]], points, None).map(Surface::Freeform)
}

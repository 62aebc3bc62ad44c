//! From a choice of driven faces to solved constraints.

use std::collections::{BTreeMap, BTreeSet};

use petgraph::unionfind::UnionFind;

use super::course::Course;
use super::join::Join;
use super::member::Member;
use super::motion::{Lead, Motion};
use super::rings::{Joins, Ranked};
use super::rolling::{self, Roller};
use super::system::System;
use super::track::{Stuck, Track};
use crate::brep::{Body, FaceId};
use crate::edit::path::{Refusal, heed, refusal};
use crate::{Cancel, Failure};

/// The solver's matrices are dense. Real systems are far smaller than this, or ride along without being solved.
const MOST_UNKNOWNS: usize = 1200;
/// An error names the joins that are at least this share as far open as the worst, and no more than a few.
const IN_CONFLICT: f64 = 0.2;
const MOST_NAMED: usize = 4;

/// How much more some selected faces grow than their motion says.
pub(in crate::edit) type Allowances = BTreeMap<FaceId, f64>;

/// Which faces may do what.
#[derive(Clone, Debug, Default, PartialEq)]
pub(in crate::edit) struct Plan {
    pub driven: Ranked,
    pub resizing: bool,
    /// Whether tangent joins stay tangent at all.
    pub smooth: bool,
    /// The selected and driven fillets that take the edit's new radius, and go wherever their joins then take them.
    pub reseated: BTreeSet<FaceId>,
}

/// What stays the same from one plan to the next.
pub(in crate::edit) struct Planner<'a> {
    body: &'a Body,
    leads: BTreeMap<FaceId, Lead>,
    joins: Joins<'a>,
    fillets: BTreeMap<FaceId, Option<Roller>>,
    motion: Motion,
    cancel: &'a Cancel,
}

impl<'a> Planner<'a> {
    pub fn new(
        body: &'a Body,
        selected: &[FaceId],
        motion: Motion,
        allowances: &Allowances,
        cancel: &'a Cancel,
    ) -> Result<Self, Refusal> {
        let lead = |&face: &FaceId| match motion.lead(body, face) {
            Ok(lead) => Ok((face, Lead { growth: lead.growth + allowances.get(&face).unwrap_or(&0.0), ..lead })),
            Err(failure) => Err(refusal(failure, [face], None, 0.0)),
        };
        let leads = selected.iter().map(lead).collect::<Result<_, _>>()?;
        Ok(Self { body, leads, joins: Joins::new(body), fillets: BTreeMap::new(), motion, cancel })
    }

    /// Solves a plan's constraints for every t. If they fail on the way, finds where to within `precision`.
    pub fn course(&mut self, plan: &Plan, precision: f64) -> Result<Course<'a>, Refusal> {
        let refusal = match self.solve(plan, Vec::new(), precision) {
            Ok(course) => return Ok(course),
            Err(refusal) => refusal,
        };
        let body = self.body;
        let mut fillets = BTreeMap::new();
        for &face in plan.driven.keys().chain(&plan.reseated) {
            let roller = self.fillets.entry(face).or_insert_with(|| Roller::of(body, face)).clone();
            let growth = self.lead(plan, face)?.growth;
            fillets.extend(roller.map(|roller| (face, roller.growing(growth))));
        }
        let all = rolling::in_order(&fillets, |roller| !roller.is_straight(body));
        if all.is_empty() {
            return Err(refusal);
        }
        // Roll every fillet that may need it, see which did, and give the others their exact surfaces back.
        let course = self
            .solve(plan, all, precision)
            .map_err(|other| if other.reach < refusal.reach { refusal } else { other })?;
        let end = course.moved(1.0);
        let changed: Vec<_> = course.rollers.iter().filter(|r| !r.keeps_its_kind(body, &end)).map(|r| r.face).collect();
        let fewer = rolling::in_order(&fillets, |roller| changed.contains(&roller.face));
        tracing::debug!(target: "pushpull::attempt", "rolled fillets");
        if fewer.len() == course.rollers.len() {
            return Ok(course);
        }
        Ok(self.solve(plan, fewer, 1.0).unwrap_or(course))
    }

    fn lead(&self, plan: &Plan, face: FaceId) -> Result<Lead, Refusal> {
        match self.leads.get(&face) {
            Some(lead) => Ok(*lead),
            None if plan.reseated.contains(&face) => {
                self.motion.lead(self.body, face).map_err(|failure| refusal(failure, [face], None, 0.0))
            }
            None => Ok(Lead::riding(self.motion.ride())),
        }
    }

    fn solve(&mut self, plan: &Plan, mut rollers: Vec<Roller>, precision: f64) -> Result<Course<'a>, Refusal> {
        let body = self.body;
        let rolled: BTreeSet<_> = rollers.iter().map(|roller| roller.face).collect();
        let mut moving = BTreeMap::new();
        for &face in self.leads.keys().chain(plan.driven.keys()).filter(|face| !rolled.contains(face)) {
            heed(self.cancel)?;
            let lead = self.lead(plan, face)?;
            if matches!(self.motion, Motion::Resize(_))
                && lead.growth != 0.0
                && body.faces[face].surface.frame().is_none()
            {
                let message = "a free-form fillet can be resized only under `auto`".into();
                return Err(refusal(Failure::Unsupported(message), [face], None, 0.0));
            }
            let member = match plan.driven.get(&face).or(plan.reseated.get(&face).and(Some(&0))) {
                Some(&ring) => Member::free(body, face, lead, ring, plan.resizing),
                None => Member::led(body, face, lead),
            };
            moving.insert(face, member);
        }

        let as_one = |faces: [FaceId; 2]| {
            let [Some(a), Some(b)] = faces.map(|face| self.leads.get(&face)) else { return false };
            // Equal offsets of tangent surfaces are tangent.
            matches!(self.motion, Motion::Offset(_)) || a.growth == 0.0 && a == b
        };
        let joins = match plan.smooth {
            true => self.joins.of(&moving.keys().copied().collect(), &rolled, |faces| !as_one(faces)),
            false => Vec::new(),
        };

        let mut groups = Vec::new();
        let mut first: Option<Refusal> = None;
        for mut system in systems(body, &moving, joins) {
            match self.follow(&mut system, precision) {
                Ok(track) => {
                    system
                        .members
                        .retain(|member| !member.freedoms.is_empty() && moving.remove(&member.face).is_some());
                    groups.push((system.members, track));
                }
                Err(found) if found.reach == 0.0 => return Err(found),
                Err(found) => first = first.filter(|known| known.reach <= found.reach).or(Some(found)),
            }
        }
        groups.push((moving.into_values().collect(), Track::default()));
        let course = first.map_or(Ok(Course { body, groups, rollers: Vec::new() }), Err)?;
        rolling::follow(body, &mut rollers, |t| course.moved(t))
            .map_err(|(joins, reach)| refusal(Failure::CannotStayTangent { would_work: None }, joins, None, reach))?;
        Ok(Course { rollers, ..course })
    }

    fn follow(&self, system: &mut System, precision: f64) -> Result<Track, Refusal> {
        if system.unknowns() > MOST_UNKNOWNS && !system.rides() {
            let failure = Failure::Unsupported("too many tangent faces would have to follow".into());
            return Err(refusal(failure, self.leads.keys().copied(), None, 0.0));
        }
        Track::follow(system, precision, self.cancel).map_err(|stuck| conflict(system, &stuck))
    }
}

/// Splits the constraints into systems that share no unknown.
fn systems(body: &Body, moving: &BTreeMap<FaceId, Member>, joins: Vec<Join>) -> Vec<System> {
    let mut sets = UnionFind::<usize>::new(joins.len());
    let mut first_join = BTreeMap::new();
    for (index, join) in joins.iter().enumerate() {
        for face in join.faces.iter().filter(|face| moving.get(face).is_some_and(|m| !m.freedoms.is_empty())) {
            sets.union(index, *first_join.entry(*face).or_insert(index));
        }
    }
    let mut components = BTreeMap::<usize, Vec<Join>>::new();
    for (index, join) in joins.into_iter().enumerate() {
        components.entry(sets.find_mut(index)).or_default().push(join);
    }
    let system = |joins: Vec<Join>| {
        let faces: Vec<_> = joins.iter().flat_map(|join| join.faces).collect::<BTreeSet<_>>().into_iter().collect();
        let member = |face: &FaceId| moving.get(face).cloned().unwrap_or_else(|| Member::led(body, *face, Lead::FIXED));
        let indexed = |join: Join| {
            let sides = join.faces.map(|face| faces.partition_point(|other| *other < face));
            (join, sides)
        };
        System::new(faces.iter().map(member).collect(), joins.into_iter().map(indexed).collect())
    };
    components.into_values().map(system).collect()
}

/// Names the joins that the best compromise leaves most open.
fn conflict(system: &System, stuck: &Stuck) -> Refusal {
    let gap = |index: usize| stuck.conflict.gaps.get(index).copied().unwrap_or(1.0);
    let mut order: Vec<_> = (0..system.joins.len()).collect();
    order.sort_by(|&a, &b| gap(b).total_cmp(&gap(a)));
    let mut pairs = Vec::new();
    for &index in order.iter().filter(|&&index| gap(index) >= IN_CONFLICT * gap(order[0])) {
        let faces = system.joins[index].0.faces;
        if pairs.len() < MOST_NAMED && !pairs.contains(&faces) {
            pairs.push(faces);
        }
    }
    let point = order.first().map(|&index| system.joins[index].0.point);
    refusal(Failure::CannotStayTangent { would_work: None }, pairs.concat(), point, stuck.reach)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::edit::drive::{Ride, Rings};
    use crate::geometry::{Freeform, Point, Surface, Vector};
    use crate::{Action, Edit, Model};

    #[test]
    fn a_sloppy_free_form_face_loosens_no_other_join() {
        let (block, cancel) = (include_bytes!("../../../../examples/parts/block.step"), Cancel::default());
        let mut model = Model::read(block.into()).unwrap();
        for (at, radius) in [([0.0, 0.0, 10.0], 8.0), ([20.0, 0.0, 20.0], 2.0)] {
            let face = model.nearest_face(at).unwrap().0;
            let edges = face.sharp_edges().into_iter().filter(|edge| edge.nearest(at) == at).map(|it| it.reference());
            let edit = Edit::new(vec![face.reference()], Action::Fillet { edges: edges.collect(), radius });
            model = model.apply(&edit, &cancel).unwrap().model;
        }
        let [top, side] = [[20.0, 15.0, 20.0], [0.0, 20.0, 9.0]].map(|at| model.nearest_face(at).unwrap().0);
        let ([top, side], mut body) = ([top, side].map(|it| it.reference().face), Body::clone(&model.parts[0].body));
        let rows = [50.0, -9.0].map(|y| [-9.0, 40.0].map(|z| Point::new(2e-3, y, z)).to_vec()).to_vec();
        let fitted = Freeform::spline([1, 1], [(); 2].map(|()| vec![0.0, 0.0, 1.0, 1.0]), rows, None).unwrap();
        (body.faces[side].surface, body.faces[side].reversed) = (Surface::Freeform(fitted), false);
        assert!(body.faces[side].normal(Point::origin()).x < 0.0);

        // The torus at the corner would now miss its neighbours by less than the side is off.
        let tilt = Ride::Rotation { axis: Vector::y_axis(), through: Point::new(20.0, 15.0, 20.0), angle: 2e-4 };
        let plan = Plan { driven: Rings::new(&body, &[top]).up_to(1), smooth: true, ..Plan::default() };
        let mut planner = Planner::new(&body, &[top], Motion::Rigid(tilt), &Allowances::new(), &cancel).unwrap();
        let rolled = planner.course(&plan, 1.0).unwrap().rollers;
        assert!(rolled.iter().any(|it| matches!(body.faces[it.face].surface, Surface::Torus { .. })));
    }
}

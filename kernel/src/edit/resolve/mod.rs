//! Section 3.2: a valid body on the far side of a critical point.
//!
//! The faces at fault are cut into cells by their edges and by each other's surfaces. Wherever no moving surface has
//! passed, a cell is as it was; of the ways to complete those to a closed boundary, the one that keeps most edges is
//! the result. That one mechanism drops, splits and merges faces, splits vertices, and unites and subtracts.

mod arrangement;
mod assemble;
mod bands;
mod boolean;
mod candidate_curve;
mod candidates;
mod cells;
mod chains;
mod choose;
mod clip;
mod continuity;
mod dump;
mod groups;
mod growth;
mod network;
mod nodes;
mod passing;
mod policy;
mod regions;
mod rewire;
mod scene;
mod sections;
mod sweep;
mod untouched;

use std::collections::BTreeSet;
use std::rc::Rc;

use self::arrangement::Arrangement;
pub(super) use self::boolean::{Boolean, Combined, combine};
pub(super) use self::passing::flush_pairs;
pub(super) use self::policy::Policy;
pub(super) use self::rewire::join_misses;
use self::scene::Scope;
pub(super) use self::scene::{Scene, TRAVELS_IN_REACH};
use super::detect::{self, Fault};
use super::regenerate::fuse;
use super::state::State;
use crate::brep::{EdgeId, FaceId};
use crate::geometry::effort::{self, Spent};
use crate::geometry::{Point, Surface};

/// How much the faces round a critical point may do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Freedom {
    /// Only the corners at fault are connected anew.
    Rewire,
    /// A fixed face grows only where a moving edge draws it out. That is right nearly always, and cheap.
    Trim,
    /// All faces near a fault may be extended to meet. If they cannot close even so, a wall may go on inside out.
    Extend,
}

/// Why no valid body was found.
#[derive(Debug)]
pub(super) struct Stuck {
    pub reason: &'static str,
    pub faces: Vec<FaceId>,
    pub point: Option<Point>,
}

impl From<Spent> for Stuck {
    fn from(_: Spent) -> Self {
        Self { reason: Spent::REASON, faces: Vec::new(), point: None }
    }
}

pub(super) fn resolve(scene: &Scene, faults: &[Fault]) -> Result<State, Stuck> {
    resolve_with(scene, faults, &[Freedom::Trim, Freedom::Extend])
}

/// Tries some freedoms in turn.
pub(super) fn resolve_with(scene: &Scene, faults: &[Fault], freedoms: &[Freedom]) -> Result<State, Stuck> {
    let mut scope = Scope::new(scene, faults);
    let walls = match scene.policy.doubts_edges {
        true => passing::tangled_faces(faults),
        false if scene.policy.flips_walls => passing::walls(scene, &scope, faults),
        false => BTreeSet::new(),
    };
    // Rewiring would take in the faces that the moved one is to pass.
    if freedoms.contains(&Freedom::Rewire)
        && walls.is_empty()
        && let Some(state) = rewired(scene, faults)
    {
        return Ok(state);
    }
    scope.free.extend(&walls);
    let mut stuck =
        Stuck { reason: "the corners have no solution", faces: scope.faces.iter().copied().collect(), point: None };
    for &freedom in freedoms.iter().filter(|freedom| **freedom != Freedom::Rewire) {
        if freedom == Freedom::Extend {
            scope.seeds.extend(stuck.point);
            scope.widen(scene, scene.reach());
        }
        // A result may run into faces that took no part. They are then taken in, once.
        for is_repair in [false, true] {
            if scope.faces.iter().any(|face| matches!(scene.stage.surface(*face), Surface::Unknown)) {
                return Err(Stuck { reason: "a surface is of an unknown kind", ..stuck });
            }
            let size = (scope.faces.len(), scope.sites.len());
            match arrange(scene, &scope, faults, &walls, freedom) {
                Ok(state) => {
                    tracing::debug!(target: "pushpull::attempt", ?freedom, is_repair, "resolved");
                    return Ok(state);
                }
                Err(Unfit::Spent(spent)) => return Err(spent.into()),
                Err(Unfit::Open(point)) => (stuck.reason, stuck.point) = ("the faces do not close up", point),
                Err(Unfit::Crossing(sites, point)) => {
                    (stuck.reason, stuck.point) = ("faces would cross each other", Some(point));
                    scope.seeds.push(point);
                    scope.admit(scene, sites);
                }
            }
            if size == (scope.faces.len(), scope.sites.len()) {
                break;
            }
        }
    }
    Err(stuck)
}

/// The body with its faulty corners solved again, if there is a valid way. Where the shortest new edges lead to a
/// fault, the one nearest to that is ruled out.
fn rewired(scene: &Scene, faults: &[Fault]) -> Option<State> {
    /// The most new edges that are ruled out.
    const MOST_RULED_OUT: usize = 3;
    let mut kept_apart = Vec::new();
    while kept_apart.len() <= MOST_RULED_OUT {
        let mut state = rewire::rewire(scene, faults, &kept_apart)?;
        let Err(point) = check_rewired(scene, &mut state) else { return Some(state) };
        let new = (scene.before().edges.next_id().0..state.body.edges.next_id().0).map(EdgeId);
        let point = point?;
        let new = new.filter_map(|edge| state.body.edges.get(edge));
        kept_apart.push(new.min_by(|a, b| a.span.distance(point).total_cmp(&b.span.distance(point)))?.faces);
    }
    None
}

/// Tidies a state that is valid, or says where it is not.
fn check_rewired(scene: &Scene, state: &mut State) -> Result<(), Option<Point>> {
    let before = scene.stage.state;
    let changed = state.body.edges.changed_since(&scene.trial.body.edges).map(|(id, _)| id);
    let changed = changed.filter(|edge| scene.trial.lost_edges.contains(edge) || !is_as_it_was(scene, state, *edge));
    let changed = changed.chain(scene.trial.changed.keys().copied());
    let changed: BTreeSet<EdgeId> = changed.filter(|edge| state.body.edges.get(*edge).is_some()).collect();
    let mut faults = detect::inspect(before, scene.trial, state, &changed).map_err(|_| None)?;
    faults.retain(|fault| state.t < 1.0 || !fault.is_graze(&state.body));
    tracing::debug!(?faults, "rewired");
    if let Some(fault) = faults.first() {
        return Err(Some(fault.point));
    }
    tidy(state, &changed, &BTreeSet::new());
    // No choice of cells vouches for this result, so a face could be inside out with no edge crossing another.
    let defect = state.body.validate_since(&before.body).into_iter().find(|defect| !defect.is_inherited);
    tracing::debug!(target: "pushpull::attempt", ?defect, "rewired and checked");
    match defect {
        Some(defect) => Err(defect.point.or(defect.faces.first().map(|face| state.body.face_bounds(*face).center()))),
        None if sweep::has_jumped(scene, state) => Err(None),
        None => Ok(()),
    }
}

/// Whether an edge runs between the vertices that it had before the faults were resolved.
fn is_as_it_was(scene: &Scene, state: &State, edge: EdgeId) -> bool {
    scene.trial.body.edges.get(edge).is_some_and(|old| old.ends == state.body.edges[edge].ends)
}

/// Cuts the faces of a scope into cells, and builds the best closed choice of them. `walls` may turn inside out.
fn arrange(
    scene: &Scene,
    scope: &Scope,
    faults: &[Fault],
    walls: &BTreeSet<FaceId>,
    freedom: Freedom,
) -> Result<State, Unfit> {
    let arrangement = Arrangement::new(scene, scope).map_err(Unfit::Spent)?;
    let with_more_walls = |point: Point| {
        let more = match freedom {
            Freedom::Extend if scene.policy.flips_walls => passing::swept_walls(scene, scope, faults),
            _ => BTreeSet::new(),
        };
        if more.is_subset(walls) { Err(point) } else { arrangement.choose(&(&more | walls)) }
    };
    let values = arrangement.choose(walls).or_else(with_more_walls).map_err(|point| Unfit::Open(Some(point)));
    let found = values.and_then(|values| build(scene, &arrangement, &values));
    tracing::debug!(scene.trial.t, ?freedom, ?scope.faces, ?walls, unfit = ?found.as_ref().err(), "an arrangement");
    match found {
        Err(Unfit::Open(point)) => dump::offer(scene, &arrangement, point),
        Err(Unfit::Crossing(_, point)) => dump::offer(scene, &arrangement, Some(point)),
        _ => {}
    }
    found
}

#[derive(Debug)]
enum Unfit {
    Spent(Spent),
    Open(Option<Point>),
    /// The result closes, but these sets of faces, named as in the scene, cross each other.
    Crossing(Vec<Vec<FaceId>>, Point),
}

fn build(scene: &Scene, arrangement: &Arrangement, values: &[i8]) -> Result<State, Unfit> {
    let before = scene.stage.state;
    let (mut state, changed) = assemble::assemble(scene, arrangement, values).ok_or(Unfit::Open(None))?;
    let rebuilt = rebuilt_faces(scene, arrangement, &state);
    if rebuilt.iter().any(|face| state.body.check_links(*face).is_err()) {
        return Err(Unfit::Open(None));
    }
    // A moving face that lies flush with a fixed one in passing must not be merged with it.
    let mixed = |group: &groups::SurfaceGroup| !group.is_fixed(scene) && !group.is_moving(scene);
    if state.t < 1.0 && arrangement.groups.all.iter().any(mixed) {
        return Err(Unfit::Open(None));
    }
    let mut faults = detect::inspect(before, scene.trial, &state, &changed).map_err(Unfit::Spent)?;
    // An edit may end with an edge just touching a face.
    faults.retain(|fault| state.t < 1.0 || !fault.is_graze(&state.body));
    // Edges that were guessed wrongly may have been so because the part touches itself there.
    faults.retain(|fault| fault.through || !scene.policy.doubts_edges);
    if let Some(first) = faults.first() {
        let known = |face: FaceId| {
            let kin = |old: &FaceId| before.front.origin(*old) == state.front.origin(face);
            let pieces = arrangement.groups.faces().filter(kin);
            if before.body.faces.get(face).is_some() { vec![face] } else { pieces.collect() }
        };
        let sites = faults.iter().map(|fault| fault.faces(&state).into_iter().flat_map(known).collect()).collect();
        return Err(Unfit::Crossing(sites, first.point));
    }
    tidy(&mut state, &changed, &rebuilt);
    // Curves that cross at a shallow angle share nodes that are far from some of them.
    if let Some(point) = state.body.gap_since(&before.body) {
        return Err(Unfit::Open(Some(point)));
    }
    // On a surface that closes, loops can bound the wrong side or run off to no end, and yet cross nothing.
    let is_inside_out = |id: &&FaceId| {
        let is_curved =
            state.body.faces.get(**id).is_some_and(|it| it.edited && !matches!(it.surface, Surface::Plane(_)));
        is_curved && effort::uncounted(|| state.body.face_measures(**id).area) <= 0.0
    };
    match rebuilt.iter().find(is_inside_out) {
        Some(face) => Err(Unfit::Open(Some(state.body.face_bounds(*face).center()))),
        None if sweep::has_jumped(scene, &state) => Err(Unfit::Open(None)),
        None => Ok(state),
    }
}

/// The faces that took part or are new, and those at their vertices.
fn rebuilt_faces(scene: &Scene, arrangement: &Arrangement, state: &State) -> BTreeSet<FaceId> {
    let old = arrangement.groups.faces();
    let beside =
        old.clone().chain(scene.policy.discarded.iter().copied()).flat_map(|face| scene.before().neighbours(face));
    let new = (scene.before().faces.next_id().0..state.body.faces.next_id().0).map(FaceId);
    old.chain(beside).chain(new).filter(|face| state.body.faces.get(*face).is_some()).collect()
}

fn tidy(state: &mut State, changed: &BTreeSet<EdgeId>, rebuilt: &BTreeSet<FaceId>) {
    let front = Rc::make_mut(&mut state.front);
    // A shell that is dropped takes its vertices along, so it must share none.
    state.body.separate_fans();
    for face in state.body.sort_shells() {
        front.forget(face);
    }
    let edges = changed.iter().filter_map(|edge| state.body.edges.get(*edge));
    let ends: BTreeSet<_> = edges.flat_map(|edge| edge.ends).collect();
    let faces: Vec<FaceId> =
        rebuilt.iter().copied().filter(|face| state.body.faces.get(*face).is_some_and(|face| face.edited)).collect();
    fuse(&mut state.body, &faces, &ends);
    front.set_stars(&state.body, state.body.stars(front.movers.keys().copied()));
}

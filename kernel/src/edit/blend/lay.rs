//! Putting blends on edges.
//!
//! They are laid at their full size if they fit the faces as those are. If not they are laid small, and grow as an edit
//! like any other: running over a hole, or using up a face, is then a critical point.

use std::collections::{BTreeMap, BTreeSet};

use super::growth::Growth;
use super::history;
use super::job::Job;
use super::layout::{Laid, Layout};
use super::runs::{self, Orders, Run};
use crate::Failure;
use crate::brep::{Body, EdgeId, FaceId};
use crate::edit::ends;
use crate::edit::path::{Edited, Path, Refusal, heed, refusal};
use crate::edit::scaffold::Band;
use crate::edit::state::State;
use crate::edit::untangle::untangle;
use crate::geometry::Point;
use crate::geometry::effort::{self, Spent};

/// The shares of their size at which blends are laid, in turn.
const SHARES: [f64; 4] = [1.0, 0.3, 0.07, 0.01];
/// The share at which a blend is cut to fit, if it crosses other faces at every size.
const CROSSING_SHARE: f64 = 0.1;
/// The halvings that find the largest size at which blends have surfaces: enough for four digits.
const HALVINGS: usize = 16;
/// At that size a surface degenerates, so growth is tried only to this share of it.
const ALMOST: f64 = 0.999;

/// An edit that has laid blends, and the face that each edge became.
pub(super) struct Blended {
    pub edited: Edited,
    pub faces: BTreeMap<EdgeId, FaceId>,
}

/// Blends the edges, and those that go on smoothly from them. Chamfers that meet in threes leave `triangles`, or
/// points.
pub(super) fn lay(body: &Body, mut orders: Orders, triangles: bool, job: Job) -> Result<Blended, Refusal> {
    runs::propagate(body, &mut orders);
    let faces = body.faces_of(&orders.keys().copied().collect::<Vec<_>>());
    ends::refuse_unknown(body, faces.iter())?;
    if let Some(edge) = orders.keys().find(|edge| body.is_tangent(**edge)).map(|edge| &body.edges[*edge]) {
        let failure = Failure::BadRequest("the faces are tangent, so there is no edge to blend".into());
        return Err(refusal(failure, edge.faces, Some(edge.span.point(0.5)), 0.0));
    }
    let runs = &runs::runs(body, &orders);
    let (mut last, mut full_size) = (None, BTreeMap::new());
    for (share, may_cross) in SHARES.map(|share| (share, false)).into_iter().chain([(CROSSING_SHARE, true)]) {
        heed(job.cancel)?;
        let layout = Layout::new(body, runs, share, triangles).map_err(Refusal::from);
        if let Some(layout) = layout.as_ref().ok().filter(|_| share == 1.0) {
            full_size = layout.scaffold.bands.clone();
        }
        let (small, laid) = match layout.and_then(|layout| lay_at(body, runs, share, layout, may_cross, job)) {
            Ok(found) => found,
            // A search that was cut short says nothing of its size, but what the larger ones found still holds.
            Err(_) if effort::check().is_err() => {
                return Err(
                    last.unwrap_or_else(|| refusal(Failure::Unresolved(Spent::REASON.into()), faces, None, 0.0))
                );
            }
            Err(refusal) => {
                tracing::debug!(share, ?refusal, "the blends do not fit as they are");
                last = if may_cross { last } else { Some(refusal) };
                continue;
            }
        };
        let faces = laid.iter().flat_map(|laid| laid.edges.iter().map(|&edge| (edge, laid.face))).collect();
        let edited = if share == 1.0 {
            small
        } else {
            let grown = grow([body, &small.body], &laid, share, job).map_err(|refusal| blamed(body, &laid, refusal))?;
            if let Some((face, point)) = overrun(&full_size, &grown) {
                let reach = grown.critical_points.first().map_or(share, |point| point.t);
                return Err(blamed(body, &laid, refusal(Failure::FacesSeparate, [face], Some(point), reach)));
            }
            history::then(body, small, grown)
        };
        return Ok(Blended { edited, faces });
    }
    Err(last.expect("some size was tried"))
}

fn lay_at(
    body: &Body,
    runs: &[Run],
    share: f64,
    Layout { scaffold, mut laid, .. }: Layout,
    may_cross: bool,
    job: Job,
) -> Result<(Edited, Vec<Laid>), Refusal> {
    // A blend may take up the whole of a short edge at its end, but a face that it uses up is a critical point.
    let no_face: &dyn Fn(FaceId) -> bool = &|_| false;
    let bands = if may_cross { scaffold.bands.clone() } else { BTreeMap::new() };
    let solved = scaffold.solve(Some(no_face).filter(|_| !job.keep_topology));
    let mut state = solved.map_err(|unfit| blamed(body, &laid, unfit.into()))?;
    laid = heirs(&laid, &state);
    if may_cross && !job.keep_topology {
        let size = runs.iter().map(|run| run.profile.size() * share).fold(0.0, f64::max);
        let zone = state.body.bounds_of(laid.iter().map(|laid| laid.face));
        if let Some(untangled) = untangle(body, &state, zone, size, job.cancel) {
            let pieces = heirs(&laid, &untangled);
            // A blend that some other face has cut off from a support is not the one that was asked for.
            let is_seated = |piece: &&Laid| {
                let beside = || untangled.body.neighbours(piece.face).flat_map(|face| untangled.front.origins(face));
                piece.recipe.place().0.iter().all(|support| beside().any(|face| face == *support))
            };
            let is_blended = |edge: &EdgeId| pieces.iter().filter(is_seated).any(|piece| piece.edges.contains(edge));
            // Nor is one that has gone on round the back of its surface.
            let keeps_to_band = |piece: &Laid| {
                let band = untangled.front.origins(piece.face).into_iter().find_map(|face| bands.get(&face));
                band.is_none_or(|band| untangled.body.outline(piece.face).all(|point| band.holds(point)))
            };
            if laid.iter().flat_map(|laid| &laid.edges).all(is_blended) && pieces.iter().all(keeps_to_band) {
                (state, laid) = (untangled, pieces);
            }
        }
    }
    let edited = ends::finish(body, state, Vec::new()).map_err(|refusal| blamed(body, &laid, refusal))?;
    Ok((edited, laid))
}

/// A blend that has spread beyond its springs as it grew, and where. With its support used up, it has gone on to meet
/// some other face, and has taken in all that lay between.
fn overrun(bands: &BTreeMap<FaceId, Band>, grown: &Edited) -> Option<(FaceId, Point)> {
    let is_merged =
        |heir: &FaceId| grown.successors.iter().any(|(old, new)| new.contains(heir) && grown.origin(*heir) != *old);
    bands.iter().find_map(|(&face, band)| {
        let heirs =
            grown.heirs([face]).into_iter().filter(|heir| grown.body.faces.get(*heir).is_some() && !is_merged(heir));
        Some((face, heirs.flat_map(|heir| grown.body.outline(heir)).find(|point| !band.holds(*point))?))
    })
}

/// The new faces as they are in a state, where those on one surface may have merged, and one may be in pieces.
fn heirs(laid: &[Laid], state: &State) -> Vec<Laid> {
    let is_heir = |face: FaceId, of: &Laid| state.front.origins(face).contains(&of.face);
    let mut heirs: Vec<Laid> = Vec::new();
    for whole in laid {
        let faces = state.front.origins.keys().copied().chain([whole.face]).collect::<BTreeSet<_>>().into_iter();
        for face in faces.filter(|face| state.body.faces.get(*face).is_some() && is_heir(*face, whole)) {
            match heirs.iter_mut().find(|heir| heir.face == face) {
                Some(heir) => heir.edges.extend(&whole.edges),
                None => heirs.push(Laid { face, ..whole.clone() }),
            }
        }
    }
    heirs
}

/// The rest of the way from a `share` of the size. Critical points and refusals tell of the whole way.
fn grow([original, body]: [&Body; 2], laid: &[Laid], share: f64, job: Job) -> Result<Edited, Refusal> {
    let mut growth = Growth { original, body, laid, shares: [share, 1.0], fitted: BTreeMap::new() };
    let mut limit = growth.at(1.0).err();
    if let Some(limit) = &mut limit {
        let halve = |(low, high): (f64, f64), _| match (low + high) / 2.0 {
            middle if growth.at(middle).is_ok() => (middle, high),
            middle => (low, middle),
        };
        limit.reach = growth.share((0..HALVINGS).fold((0.0, 1.0), halve).0);
        growth.shares[1] = limit.reach * ALMOST;
    }
    growth.fit_chamfers();
    let grown = crate::edit::push_pull(body, &growth, job.keep_topology, job.cancel);
    let mut grown = grown.map_err(|refusal| {
        let reach = growth.share(refusal.reach);
        // That the blend has no surface at its full size is the cause, even if the search gives up before it gets there.
        let cause = limit.clone().filter(|_| matches!(refusal.failure, Failure::Unresolved(_)));
        Refusal { reach, ..cause.unwrap_or(refusal) }
    })?;
    grown.critical_points.iter_mut().for_each(|point| point.t = growth.share(point.t));
    limit.map_or(Ok(grown), Err)
}

/// A refusal that names the faces which a new one rests on, in its place.
fn blamed(body: &Body, laid: &[Laid], refusal: Refusal) -> Refusal {
    let recipe = |face: &FaceId| laid.iter().find(|laid| laid.face == *face).map(|laid| laid.recipe.place());
    let nearest = refusal.faces.iter().filter_map(recipe).min_by(|a, b| {
        let away = |point: Point| refusal.point.map_or(0.0, |at| (point - Point::from(at)).norm());
        away(a.1).total_cmp(&away(b.1))
    });
    let (faces, point) = nearest.map_or((&refusal.faces[..], None), |(faces, point)| (faces, Some(point.into())));
    let faces = faces.iter().copied().filter(|face| body.faces.get(*face).is_some()).collect();
    Refusal { faces, point: refusal.point.or(point), ..refusal }
}

//! Chooses the line along which a face is cut open.

use super::cutter::Cutter;
use super::seam::{Crossing, Route, Seam};
use super::unrolled::{Station, Unrolled};
use crate::brep::{FaceId, Loop};
use crate::geometry::{Curve, Surface, roots, tolerance};

/// The share of a turn within which a vertex is on a line.
const ON: f64 = 1e-8;

/// Costs, in rewritten edges or thereabouts.
mod cost {
    pub const MOVED_JOIN: f64 = 0.1;
    pub const MOVED_VERTEX: f64 = 0.2;
    pub const SPLIT: f64 = 1.0;
    pub const SPLIT_NEIGHBOUR: f64 = 20.0;
    pub const CROSSING: f64 = 3.0;
    /// A line that nearly touches a loop or a vertex leaves slivers.
    pub const NEAR_MISS: f64 = 100.0;
}

/// `None` if no line will do, or if the face is better left whole.
pub(super) fn best(unrolled: &Unrolled, cutter: &Cutter, face: FaceId, loops: &[Loop]) -> Option<Route> {
    const VERTICES: usize = 12;
    const SPREAD: u32 = 24;
    let join = match &unrolled.surface {
        Surface::Freeform(surface) => surface.domain()[unrolled.axis].0,
        _ => 0.0,
    };
    if !unrolled.goes_round {
        let at = gap(unrolled, join).filter(|_| !unrolled.climbs)?;
        return Some(Route { at, seams: Vec::new(), cost: 0.0 });
    }
    let vertices =
        unrolled.tracks.iter().flat_map(|track| track[1..].iter().filter(|it| it.is_vertex).take(VERTICES / 2));
    let spread = (1..SPREAD).map(|i| join + unrolled.period * (f64::from(i) * 0.618).fract());
    let mut best: Option<Route> = None;
    for at in [join].into_iter().chain(vertices.take(2 * VERTICES).map(|station| station.round)).chain(spread) {
        let Some(mut route) = route(unrolled, cutter, face, loops, at) else { continue };
        route.cost += if at == join { 0.0 } else { cost::MOVED_JOIN };
        let is_plain = route.cost < 2.0 * cost::CROSSING + cost::SPLIT && route.seams.len() == 1;
        best = Some(best.filter(|best| best.cost <= route.cost).unwrap_or(route));
        if is_plain {
            break;
        }
    }
    // Every reader finds the seam of a plain band, so that is no reason to rewrite a neighbour.
    best.filter(|route| {
        route.cost < 2.0 * cost::CROSSING + cost::SPLIT_NEIGHBOUR || !is_plain_band(unrolled, cutter, loops)
    })
}

/// Whether the face runs between two level circles. A cylinder may also have holes.
fn is_plain_band(unrolled: &Unrolled, cutter: &Cutter, loops: &[Loop]) -> bool {
    let is_level =
        |track: &[Station]| track.iter().all(|it| (it.along - track[0].along).abs() < tolerance::SAME_SURFACE);
    let is_round =
        |walk: &Loop| walk.iter().all(|it| matches!(cutter.body.edges[it.edge].span.curve, Curve::Circle { .. }));
    let rings = unrolled.tracks.iter().zip(loops).filter(|(track, walk)| is_level(track) && is_round(walk)).count();
    match unrolled.surface {
        Surface::Cylinder { .. } => rings == 2,
        Surface::Cone { .. } => rings == 2 && loops.len() == 2,
        _ => false,
    }
}

/// For a face that does not go round, a value of `round` at which it is not; `join` if that is one.
fn gap(unrolled: &Unrolled, join: f64) -> Option<f64> {
    /// The share of a turn by which a face that ends at the join may stray over it.
    const STRAY: f64 = 1e-5;
    let extent = |track: &Vec<Station>| {
        track.iter().fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), it| (low.min(it.round), high.max(it.round)))
    };
    let (low, high) = unrolled.tracks.iter().map(extent).max_by(|a, b| (a.1 - a.0).total_cmp(&(b.1 - b.0)))?;
    let (period, stray) = (unrolled.period, unrolled.period * STRAY);
    let is_clear = (low + stray - join).rem_euclid(period) + (high - low) <= period + 2.0 * stray;
    Some(if is_clear { join } else { (low + high - period) / 2.0 })
}

fn route(unrolled: &Unrolled, cutter: &Cutter, face: FaceId, loops: &[Loop], at: f64) -> Option<Route> {
    let mut route = Route { at, seams: Vec::new(), cost: 0.0 };
    let mut crossings = Vec::new();
    for walk in loops.iter().enumerate() {
        route.cost += cross(unrolled, cutter, walk, at, &mut crossings)?;
    }
    // The two sides of an earlier seam cross at one place, and the face leads away from it, not across it.
    let lead = |crossing: &Crossing| unrolled.other_period.unwrap_or(0.0) * if crossing.opens { ON } else { -ON };
    for crossing in &mut crossings {
        let wrapped = |period: f64| (crossing.along + lead(crossing)).rem_euclid(period) - lead(crossing);
        crossing.along = unrolled.other_period.map_or(crossing.along, wrapped);
    }
    crossings.sort_by(|a, b| (a.along + lead(a)).total_cmp(&(b.along + lead(b))));
    route.seams = needed(stretches(unrolled, &crossings)?, loops.len(), unrolled);
    route.cost += cost::CROSSING * crossings.len() as f64;
    for crossing in route.seams.iter().flat_map(|seam| seam.ends).flatten().filter(|it| it.t.is_some()) {
        let edge = loops[crossing.walk][crossing.coedge].edge;
        let across = cutter.body.edges[edge].across(face);
        route.cost += match cutter.body.faces[across].surface {
            Surface::Unknown => return None,
            _ if cutter.has_free_vertex(edge) => cost::MOVED_VERTEX,
            _ if cutter.is_rewritten(across) => cost::SPLIT,
            _ => cost::SPLIT_NEIGHBOUR,
        };
    }
    (!route.seams.is_empty()).then_some(route)
}

/// Adds the crossings of one loop, and returns the cost of its near misses. `None` if it touches the line and turns
/// back.
fn cross(
    unrolled: &Unrolled,
    cutter: &Cutter,
    (walk, coedges): (usize, &Loop),
    at: f64,
    found: &mut Vec<Crossing>,
) -> Option<f64> {
    /// Shares of a turn: a vertex this near to the line is too near, and a loop may bulge this far between stations.
    const SLIVER: f64 = 1e-3;
    const BULGE: f64 = 1e-2;
    /// A loop that has come no farther than this from the line by its next station leaves it at a tangent.
    const GRAZE: f64 = 1e-5;
    let track = &unrolled.tracks[walk];
    let count = track.len() - 1;
    let offset = |index: usize| match unrolled.shortest(track[index % count].round - at) / unrolled.period {
        offset if offset.abs() < ON && track[index % count].is_vertex => 0.0,
        0.0 => f64::MIN_POSITIVE,
        offset => offset,
    };
    let mut near_misses = 0.0;
    for (index, station) in track[..count].iter().enumerate() {
        let (before, here, after) = (offset(index + count - 1), offset(index), offset(index + 1));
        let mut crossing = Crossing {
            walk,
            coedge: station.coedge,
            t: None,
            along: station.along,
            opens: (after > 0.0) == unrolled.face_is_above,
        };
        // A vertex that can be moved onto the line leaves no sliver.
        let is_free = cutter.has_free_vertex(coedges[station.coedge].edge);
        let turns_back = (here - before) * (after - here) <= 0.0;
        if here == 0.0 {
            (before.min(after) < -ON && before.max(after) > ON).then(|| found.push(crossing))?;
            near_misses += if before.abs().min(after.abs()) < GRAZE { cost::NEAR_MISS } else { 0.0 };
            continue;
        } else if here.abs() < if turns_back { BULGE } else { SLIVER * f64::from(station.is_vertex && !is_free) } {
            near_misses += cost::NEAR_MISS;
        }
        if after != 0.0 && (here < 0.0) != (after < 0.0) && (here - after).abs() < 0.5 {
            let (span, next) = (cutter.body.span(coedges[station.coedge]), &track[index + 1]);
            let locate = |t: f64| unrolled.locate(span.curve.at(t), Some(station));
            let miss = |t: f64| unrolled.shortest(locate(t)[0] - at) / unrolled.period;
            let t = roots::bracketed(miss, (station.t, here), (if next.is_vertex { span.end } else { next.t }, after));
            (crossing.t, crossing.along) = (Some(t), locate(t)[1]);
            found.push(crossing);
        }
    }
    Some(near_misses)
}

/// The stretches of the line that are in the face. `None` if the sorted crossings do not go in and out by turns.
fn stretches(unrolled: &Unrolled, crossings: &[Crossing]) -> Option<Vec<Seam>> {
    let stretch =
        |from: Option<&Crossing>, to: Option<&Crossing>, range| Seam { ends: [from.copied(), to.copied()], range };
    let (Some(first), Some(last)) = (crossings.first(), crossings.last()) else {
        let whole = unrolled.other_period.map(|period| (0.0, period)).or(unrolled.poles[0].zip(unrolled.poles[1]))?;
        return Some(vec![stretch(None, None, whole.into())]);
    };
    let mut seams = Vec::new();
    if !first.opens {
        seams.push(match unrolled.other_period {
            Some(period) => last.opens.then(|| stretch(Some(last), Some(first), [last.along - period, first.along]))?,
            None => stretch(None, Some(first), [unrolled.poles[0]?, first.along]),
        });
    }
    for pair in crossings.windows(2) {
        if pair[0].opens == pair[1].opens {
            return None;
        } else if pair[0].opens {
            seams.push(stretch(Some(&pair[0]), Some(&pair[1]), [pair[0].along, pair[1].along]));
        }
    }
    if last.opens && unrolled.other_period.is_none() {
        seams.push(stretch(Some(last), None, [last.along, unrolled.poles[1]?]));
    }
    Some(seams)
}

/// Leaves out the stretches that would only cut a piece off: those from a loop back to itself, and any between.
fn needed(seams: Vec<Seam>, loops: usize, unrolled: &Unrolled) -> Vec<Seam> {
    let mut path: Vec<Seam> = Vec::new();
    let mut left_at = vec![None; loops];
    for seam in &seams {
        if let Some(from) = seam.ends[0] {
            left_at[from.walk].get_or_insert(path.len());
        }
        path.push(*seam);
        if let Some(length) = seam.ends[1].and_then(|to| left_at[to.walk]) {
            path.drain(length..).filter_map(|it| it.ends[0]).for_each(|from| left_at[from.walk] = None);
        }
    }
    // On a torus with only holes, the line must be cut all the way round.
    if path.is_empty() && unrolled.other_period.is_some() { seams } else { path }
}

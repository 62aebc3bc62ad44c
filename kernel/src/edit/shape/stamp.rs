//! Adding tools to a body, or taking them from it, one at a time, wherever they land.

use std::collections::BTreeMap;
use std::rc::Rc;

use smallvec::SmallVec;

use super::jump::Jump;
use super::tool::{Tool, append};
use crate::brep::{Body, FaceId, Flaw, Side};
use crate::edit::ends;
use crate::edit::path::{Edited, Moved, Refusal, refusal};
use crate::edit::regenerate::Regenerated;
use crate::edit::resolve::{self, Boolean, Combined, Scene};
use crate::edit::state::{Front, Stage, State};
use crate::edit::timeline::Timeline;
use crate::geometry::{Curve, Point, Pose, Span, Vector, tolerance};
use crate::{Cancel, Failure};

/// A cap that is left in the result first moves by this share of its own size, and then each time this much farther.
const FIRST_STRETCH: f64 = 0.25;
const GROWTH: f64 = 3.0;
/// A mouth that is not flush with a face starts this share of its size farther out.
const CLEARANCE: f64 = 0.01;

/// A body that is being worked on.
pub(super) struct Workpiece<'a> {
    original: &'a Body,
    pub body: Body,
    /// For each face that split off or took others in, the faces of the original that it descends from.
    origins: BTreeMap<FaceId, SmallVec<[FaceId; 2]>>,
    pub cancel: &'a Cancel,
}

/// What one Boolean made.
struct Stamped {
    state: State,
    /// The tool's caps of which something is left.
    left: Vec<FaceId>,
}

impl<'a> Workpiece<'a> {
    pub fn new(body: &'a Body, cancel: &'a Cancel) -> Self {
        Self { original: body, body: body.clone(), origins: BTreeMap::new(), cancel }
    }

    pub fn finish(self) -> Result<Edited, Refusal> {
        let front = Rc::new(Front { origins: self.origins, ..Front::default() });
        // A Boolean has one answer. If that has a cusp, the tool was put where it is tangent to a face.
        let tangent =
            || Failure::Unsupported("it would be tangent to a face, and leave a crack or a knife edge".into());
        ends::finish(self.original, State { body: self.body, t: 1.0, front }, Vec::new()).map_err(|refusal| {
            if refusal.failure == (&Flaw::Cusp).into() { Refusal { failure: tangent(), ..refusal } } else { refusal }
        })
    }

    /// Unites or subtracts a tool, lengthened until it opens on to the surface or stands on it. What lies wholly beyond
    /// one of the `limits` is left alone. Says whether the tool met the body.
    pub fn stamp(&mut self, tool: Tool, limits: &[(Point, Vector)]) -> Result<bool, Refusal> {
        let (tool, limits) = self.with_open_mouths(tool, limits);
        let Some(first) = self.combine(&tool, &limits)? else { return Ok(false) };
        if !tool.subtracts && first.state.body.solid_count() > self.body.solid_count() {
            return Ok(false);
        }
        let state = match self.without_caps(&tool, &limits, &first.left) {
            _ if first.left.is_empty() => first.state,
            Ok(Some(state)) => state,
            Err(refusal) if tool.subtracts || refusal.failure == Failure::Cancelled => return Err(refusal),
            // A boss may overhang an edge, though not with a fillet that runs out into the air.
            _ if !tool.subtracts && first.left.iter().all(|cap| tool.feathered(*cap).is_empty()) => first.state,
            _ => {
                let message = match tool.subtracts {
                    true => "the walls cannot be extended to the surface",
                    false => "the fillet at the foot does not sit on a face",
                };
                let point = tool.body.inner_point(first.left[0]);
                return Err(refusal(Failure::Unsupported(message.into()), [], Some(point), 0.0));
            }
        };
        self.origins = state.front.origins.clone();
        self.body = state.body;
        Ok(true)
    }

    /// A mouth that lies nearly in a face, but not on its surface, would leave slivers. So it moves clear.
    fn with_open_mouths(&self, tool: Tool, limits: &[(Point, Vector)]) -> (Tool, Vec<(Point, Vector)>) {
        let (mut open, mut limits) = (tool.clone(), limits.to_vec());
        for &cap in tool.caps.iter().filter(|cap| tool.subtracts && tool.feathered(**cap).is_empty()) {
            let (surface, bounds) = (&tool.body.faces[cap].surface, tool.body.face_bounds(cap));
            if !self
                .body
                .faces
                .iter()
                .any(|(_, face)| face.surface.coincides(surface, bounds.center(), tolerance::KNIT))
                && let Ok(longer) = open.lengthened(cap, CLEARANCE * bounds.diagonal(), self.cancel)
            {
                open = longer;
                limits.extend(tool.limit(cap));
            }
        }
        (open, limits)
    }

    /// The result with the tool made so long that nothing is `left` of its caps, if some length does that.
    fn without_caps(&self, tool: &Tool, limits: &[(Point, Vector)], left: &[FaceId]) -> Result<Option<State>, Refusal> {
        let (mut left, mut limits, mut longer) = (left.to_vec(), limits.to_vec(), tool.clone());
        let mut stretches = BTreeMap::new();
        while !left.is_empty() {
            for cap in left {
                let (outward, bounds) = (tool.outward(cap), tool.body.face_bounds(cap));
                let stretch = match (stretches.get(&cap), tool.feathered(cap).is_empty()) {
                    (None, true) => Some(FIRST_STRETCH * bounds.diagonal()),
                    (Some(last), true) => (*last < self.body.bounds().diagonal()).then(|| last * GROWTH),
                    // A fillet must come to rest on the surface, and not pass it.
                    (None, false) => self.distance_along(tool.body.outline(cap).next().unwrap_or_default(), outward),
                    (Some(_), false) => None,
                };
                let Some(stretch) = stretch else { return Ok(None) };
                if stretches.insert(cap, stretch).is_none() {
                    limits.extend(tool.limit(cap));
                }
                longer = match longer.lengthened(cap, stretch, self.cancel) {
                    Err(refusal) if refusal.failure == Failure::TopologyChanges => return Ok(None),
                    other => other.map_err(|refusal| Refusal { faces: Vec::new(), ..refusal })?,
                };
            }
            let Some(stamped) = self.combine(&longer, &limits)? else { return Ok(None) };
            if stamped.left.is_empty() {
                return Ok(Some(stamped.state));
            }
            left = stamped.left;
        }
        Ok(None)
    }

    /// How far it is from a point to the body's surface, in some direction.
    fn distance_along(&self, origin: Point, direction: Vector) -> Option<f64> {
        let ray = Span::new(Curve::Line { origin, direction }, 0.0, self.body.bounds().with(origin).diagonal());
        let hits = self.body.faces.iter().flat_map(|(id, face)| {
            let near = ray.within(self.body.face_bounds(id).grown(tolerance::SAME_SURFACE));
            let hits = near.map(|near| near.hits(&face.surface, tolerance::LENGTH)).unwrap_or_default().into_iter();
            let on_face =
                move |t: &f64| self.body.locate(id, origin + direction * *t, tolerance::KNIT) != Side::Outside;
            hits.filter(|hit| hit.through).map(|hit| hit.t).filter(on_face)
        });
        hits.filter(|t| *t > tolerance::KNIT).reduce(f64::min)
    }

    /// One Boolean. `None` if it changes nothing.
    fn combine(&self, tool: &Tool, limits: &[(Point, Vector)]) -> Result<Option<Stamped>, Refusal> {
        let (cage, mut body) = (tool.cage(), self.body.clone());
        let bounds = cage.bounds();
        let is_near = |id: &FaceId| body.face_bounds(*id).meets(&bounds) && !cage.is_clear_of(&body.faces[*id].surface);
        let near: Vec<FaceId> = body.faces.ids().filter(is_near).collect();
        ends::refuse_unknown(&body, near.iter())?;

        let ids = append(&mut body, &tool.body, &Pose::identity(), tool.subtracts, |_| None);
        let faces: Vec<FaceId> = tool.body.faces.ids().map(|face| ids.faces[&face]).collect();
        // A face of the body that takes in one of the tool's does not descend from the feature that was copied.
        let entities: Vec<_> = faces.iter().map(|&face| std::mem::take(&mut body.faces[face].entities)).collect();
        let still = |&face: &FaceId| Moved { face, surface: body.faces[face].surface.clone(), pose: None };
        let path = Jump::new(&body, faces.iter().map(still).collect());
        let movers = faces.iter().copied().zip(0..).collect();
        let front = Rc::new(Front { movers, origins: self.origins.clone(), ..Front::default() });
        let both = State { body, t: 1.0, front };
        let timeline = Timeline::new(&path, self.cancel);
        let trial = Regenerated::with_changes(&both, ids.edges.values().copied());
        let blame = |refusal: Refusal| Refusal { faces: Vec::new(), reach: 0.0, ..refusal };
        let stage = Stage::new(&both, &timeline, 1.0).map_err(blame)?;
        let scene = Scene::new(&stage, &timeline, &trial, 0.0).map_err(blame)?;

        let combined = resolve::combine(&scene, &Boolean { subtracts: tool.subtracts, near: &near, limits });
        let unresolved =
            |stuck: resolve::Stuck| refusal(Failure::Unresolved(stuck.reason.into()), [], stuck.point, 0.0);
        let Some(Combined { mut state, exposed }) = combined.map_err(unresolved)? else { return Ok(None) };
        let front = Rc::make_mut(&mut state.front);
        let left = tool.caps.iter().copied().filter(|cap| exposed.contains(&ids.faces[cap])).collect();
        for (face, index) in std::mem::take(&mut front.movers) {
            state.body.faces[face].entities = entities[index].clone();
        }
        front.origins.retain(|_, origins| {
            origins.retain(|origin| self.original.faces.get(*origin).is_some());
            !origins.is_empty()
        });
        Ok(Some(Stamped { state, left }))
    }
}

//! Putting faces on other surfaces at once, where the topology stays.

use crate::brep::Body;
use crate::edit::path::{Moved, Path, Refusal, refusal};
use crate::edit::state::State;
use crate::edit::timeline::Timeline;
use crate::edit::{detect, ends};
use crate::{Cancel, Failure};

/// A path that has some surfaces at t = 0, and others ever after.
pub(super) struct Jump([Vec<Moved>; 2]);

impl Jump {
    pub fn new(body: &Body, to: Vec<Moved>) -> Self {
        let at_rest = |moved: &Moved| Moved {
            face: moved.face,
            surface: body.faces[moved.face].surface.clone(),
            pose: moved.pose.map(|_| Default::default()),
        };
        Self([to.iter().map(at_rest).collect(), to])
    }

    /// The state after the jump. If the old topology does not fit there, the refusal is `TopologyChanges`.
    pub fn land(&self, body: &Body, cancel: &Cancel) -> Result<State, Refusal> {
        let timeline = Timeline::new(self, cancel);
        let start = ends::start(body, &timeline)?;
        let trial = detect::examine(&start, &timeline, 1.0)?;
        match trial.faults.first() {
            Some(fault) => Err(refusal(Failure::TopologyChanges, fault.faces(&start), Some(fault.point), 0.0)),
            None => Ok(trial.regenerated.into_state(&start)),
        }
    }
}

impl Path for Jump {
    fn at(&self, t: f64) -> Result<Vec<Moved>, Refusal> {
        Ok(self.0[usize::from(t > 0.0)].clone())
    }
}

//! Dragging under `--edit`: a handle and a number become a draft of the script, which is run to show the solid, and
//! written when the pointer is released.

mod dials;
mod file;
mod gauge;
mod grip;
mod verbs;

use std::collections::VecDeque;
use std::path::Path;
use std::sync::{Arc, Mutex};

use pushpull_kernel::{Action, Cancel, CriticalPoint, FaceRef};
use pushpull_lang::editor::{Document, Role};
use pushpull_lang::{Code, Diagnostic, EditReport, Evaluator, Options, Step, describe_face};
use serde_json::{Value, json};

use self::file::ScriptFile;
pub use self::file::Way;
use self::grip::{Draft, Grip};
use super::picks::Picks;
use super::scene::Scene;
use super::shown_script::Script;
use super::summary;
use crate::interrupt::Interrupt;
use crate::lock::locked;
use crate::numbers::Vector;
use crate::picture::FaceRole::AtFault;
use crate::render::{self, plain};

/// Enough for several tabs.
const MOST_GRIPS: usize = 16;

pub struct Editor {
    file: Mutex<ScriptFile>,
    /// That of the watcher, so that a draft runs only its own line, and a written line is not run again.
    evaluator: Arc<Mutex<Evaluator>>,
    options: Options,
    /// Stops the draft that is being run.
    interrupt: Interrupt,
    /// The latest grips, each with its id.
    grips: Mutex<VecDeque<(u64, Arc<Grip>)>>,
}

/// A handle of a grip, at a value.
pub struct Hold {
    pub grip: Arc<Grip>,
    pub handle: usize,
    pub value: f64,
}

impl Editor {
    pub fn new(script: &Path, evaluator: Arc<Mutex<Evaluator>>, options: Options) -> Self {
        let file = Mutex::new(ScriptFile::new(script.to_owned()));
        Self { file, evaluator, options, interrupt: Interrupt::default(), grips: Mutex::default() }
    }

    /// Drops the draft that is being run.
    pub(super) fn stop(&self) {
        self.interrupt.fire();
    }

    /// What can be undone and redone while the script says `text`.
    pub(super) fn history(&self, text: &str) -> Value {
        let file = locked(&self.file);
        json!({ "undo": file.offer(Way::Undo, text), "redo": file.offer(Way::Redo, text) })
    }

    /// The handles for some picks, and the id by which the page asks for them.
    pub(super) fn offer(&self, script: Arc<Script>, step: usize, picks: &Picks, selector: Option<&str>) -> Value {
        let grip = Grip::new(script, step, picks, selector, &self.options.overrides);
        let mut grips = locked(&self.grips);
        let id = grips.front().map_or(0, |(id, _)| id + 1);
        let offer = json!({ "id": id, "handles": grip.to_json() });
        grips.truncate(MOST_GRIPS - 1);
        grips.push_front((id, grip.into()));
        offer
    }

    pub(super) fn grip(&self, id: u64) -> Option<Arc<Grip>> {
        locked(&self.grips).iter().find(|(known, _)| *known == id).map(|(_, grip)| grip.clone())
    }

    /// What the page is to know of a draft, and its scene unless it is refused. A later call stops this one.
    pub(super) fn preview(&self, hold: &Hold, marks_fault: bool) -> Option<(Value, Option<Scene>)> {
        let draft = hold.grip.draft(hold.handle, hold.value)?;
        let ((line, text), value_at) = (draft.line(), |t: f64| draft.gauge?.at(hold.value, t));
        let mut news = json!({ "line": line, "tokens": summary::tokens(text) });
        match self.run(&draft, &self.interrupt.replace()) {
            Ok(step) => {
                let report = step.edit.as_ref()?;
                let mut points = summary::critical_points(report);
                for (point, found) in points.iter_mut().zip(&report.outcome.critical_points) {
                    (point["value"], point["flush"]) = (json!(value_at(found.t)), json!(flush_with(report, found)));
                }
                (news["critical"], news["remarks"]) = (points.into(), summary::remarks(&step).into());
                let mut scene = Scene::at(&step, line, 1.0).ok()?;
                scene.roles.extend(locked(&hold.grip.at_fault).iter().filter(|_| marks_fault).map(|it| (*it, AtFault)));
                Some((news, Some(scene)))
            }
            Err(error) if error.code == Code::Cancelled => None,
            Err(error) => {
                locked(&hold.grip.at_fault).clone_from(&error.faces);
                let reach = error.reach.and_then(value_at);
                news["refusal"] = json!({ "message": error.message, "reach": reach, "point": error.point });
                Some((news, None))
            }
        }
    }

    /// Writes a draft into the script, if its edit can be made.
    pub(super) fn write(&self, hold: &Hold) -> Result<(), String> {
        let draft = hold.grip.draft(hold.handle, hold.value).ok_or("there is no such handle")?;
        self.stop();
        self.run(&draft, &Cancel::default()).map_err(|error| error.message)?;
        let (line, text) = draft.line();
        locked(&self.file).write(&hold.grip.script.text, draft.range.clone(), &draft.replacement, text)?;
        render::print(&format!("\nwrote line {line}: {}\n", plain(text)));
        Ok(())
    }

    pub(super) fn go(&self, way: Way) -> Result<(), String> {
        let statement = locked(&self.file).go(way)?;
        render::print(&format!("\n{}: {}\n", if way == Way::Undo { "undid" } else { "redid" }, plain(&statement)));
        Ok(())
    }

    /// The step of a draft's edit.
    fn run(&self, draft: &Draft, cancel: &Cancel) -> Result<Step, Box<Diagnostic>> {
        let mut options = self.options.clone();
        if !options.overrides.is_empty() {
            // An override of a `param` that comes later would be an error.
            let symbols = Document::new(&*draft.head).symbols();
            options
                .overrides
                .retain(|(name, _)| symbols.iter().any(|it| it.role == Role::Parameter && it.name == *name));
        }
        let mut run = locked(&self.evaluator).run(&draft.head, &options, cancel);
        if let Some(error) = run.diagnostics.iter().position(Diagnostic::is_error) {
            return Err(run.diagnostics.swap_remove(error).into());
        }
        // A name of the script may hide a word of the selector.
        let is_as_picked =
            |step: &Step| step.edit.as_ref().is_some_and(|it| draft.faces.is_empty() || it.edit.faces == draft.faces);
        let step = run.steps.into_iter().nth(draft.step).filter(is_as_picked);
        step.ok_or_else(|| {
            Diagnostic::new(Code::BadEdit, "at this line, the selector would not match the faces that you picked")
                .into()
        })
    }
}

/// The name of the fixed plane with which a moved one lies flush at a critical point, if it does.
fn flush_with(report: &EditReport, point: &CriticalPoint) -> Option<String> {
    /// Unit normals that differ by less than this are those of parallel planes.
    const PARALLEL: f64 = 1e-6;
    let normal = |face: &FaceRef| report.before.face(*face)?.normal().map(Vector::from);
    let mut events =
        point.events.iter().filter(|_| matches!(report.edit.action, Action::Translate(_) | Action::Offset(_)));
    let found = events.find_map(|event| {
        let (moved, fixed): (Vec<_>, Vec<_>) = event.faces.iter().partition(|face| report.edit.faces.contains(face));
        let is_level = |own: Vector| moved.iter().filter_map(normal).any(|other| (other - own).norm() <= PARALLEL);
        fixed.into_iter().find(|face| normal(face).is_some_and(is_level))
    });
    found.map(|face| describe_face(&report.before, face))
}

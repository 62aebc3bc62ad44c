//! The handles of a line that is in the script already.

use pushpull_kernel::{Action, CopyStep, FaceView};
use pushpull_lang::editor::Document;
use pushpull_lang::{Dial, EditReport, Step};

use super::gauge::{Gauge, across};
use super::verbs::{of_radius, off_edge, round_face};
use crate::numbers::Vector;
use crate::view::picks::Picks;

/// An arm shorter than this many millimetres has no direction to speak of.
const LEAST_ARM: f64 = 1e-3;

/// Each number that sets the amount of a step's edit, with its gauge. A `param` that is overridden sets nothing.
pub fn of_step(document: &Document, step: &Step, overrides: &[(String, String)]) -> Vec<(Dial, Gauge)> {
    let Some(report) = &step.edit else { return Vec::new() };
    let dials = Dial::of(document, step.span).into_iter();
    let dials = dials.filter(|dial| !overrides.iter().any(|(name, _)| dial.names.contains(name)));
    dials.filter_map(|dial| Some((gauge(report, &dial)?, dial))).map(|(gauge, dial)| (dial, gauge)).collect()
}

fn gauge(report: &EditReport, dial: &Dial) -> Option<Gauge> {
    let model = &report.before;
    let mut faces: Vec<FaceView> = report.edit.faces.iter().filter_map(|face| model.face(*face)).collect();
    faces.sort_by(|a, b| a.area().total_cmp(&b.area()));
    let largest = *faces.last()?;
    let picks = Picks { model, faces, edges: Vec::new(), at: largest.inner_point().into() };
    let (out, mut value) = (Gauge::out_of(&largest, picks.at), dial.value);
    let gauge = match (&report.edit.action, dial.component) {
        (&Action::Translate(by) | &Action::Copy { step: CopyStep::Translate(by), .. }, Some(axis)) => {
            let others = Vector::from(by) - Vector::ith(axis, by[axis]);
            Gauge { is_whole: others == Vector::zeros(), ..Gauge::along(out.anchor + others, Vector::ith(axis, 1.0)) }
        }
        (_, Some(_)) => return None,
        (&Action::Translate(by) | &Action::Copy { step: CopyStep::Translate(by), .. }, _) => {
            Gauge::along(out.anchor, Vector::from(by).try_normalize(0.0)? * value.signum())
        }
        (Action::Offset(by), _) => out.reversed_if(by.signum() != value.signum()),
        (
            &Action::Rotate { axis, through, .. } | &Action::Copy { step: CopyStep::Rotate { axis, through, .. }, .. },
            _,
        ) => {
            let (axis, through) = (Vector::from(axis).normalize(), Vector::from(through));
            let pivot = through + axis * (out.anchor - through).dot(&axis);
            let arm =
                (out.anchor - pivot).try_normalize(LEAST_ARM).or(out.direction.cross(&axis).try_normalize(LEAST_ARM));
            value = value.to_degrees();
            Gauge::about(pivot, axis, arm.unwrap_or(across(axis)[0]))
        }
        (Action::Resize(to), _) => {
            let ((face, from), radii) = (round_face(&picks)?, value / to);
            of_radius(&picks, face).sized(from * radii, radii)
        }
        (Action::Fillet { edges, .. } | Action::Chamfer { edges, .. }, _) => {
            let edge = model.edge(*edges.first()?)?;
            off_edge(&Picks { at: edge.inner_point().into(), ..picks }, &edge).sized(0.0, 1.0)
        }
        (Action::Depth(_) | Action::Width(_), _) => {
            let (Action::Depth(from) | Action::Width(from)) = report.partial(0.0)?.action else { return None };
            out.sized(from, 1.0)
        }
        (Action::Draft { neutral, .. }, _) => {
            let (normal, height) = (Vector::from(neutral.normal).normalize(), out.anchor - Vector::from(neutral.point));
            let up = (normal - out.direction * normal.dot(&out.direction)).try_normalize(LEAST_ARM)?;
            let reach = height.dot(&normal) / up.dot(&normal);
            let arm = up * reach.signum();
            value = value.to_degrees();
            Gauge::about(out.anchor - up * reach, out.direction.cross(&arm), arm)
        }
        (&Action::Drill { at, along, .. }, _) => {
            Gauge::along(at.into(), across(Vector::from(along).normalize())[0]).sized(0.0, 2.0)
        }
        _ => return None,
    };
    Some(Gauge { value, is_whole: gauge.is_whole && report.partial(0.0).is_some(), ..gauge })
}

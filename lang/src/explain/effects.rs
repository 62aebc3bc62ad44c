//! What a finished edit did that its author may not expect.

use pushpull_kernel::{Action, FaceRef, FaceView, Model, Outcome, Solid, SurfaceKind};

use super::summary::kinds;
use super::{describe_face, describe_scheme};
use crate::select::ItemKind;
use crate::syntax::ast::{Edit, ExprKind};
use crate::syntax::lexer::quote;
use crate::syntax::words::Source;
use crate::units::{PLACES, SAME_LENGTH, decimal, triple};
use crate::verbs::Kind;
use crate::wording::{counted, listed, times};
use crate::{Code, Diagnostic, Dimension, EditReport, Selection, Span, Vector};

pub(crate) fn side_effects(report: &EditReport, written: &Edit, statement: Span) -> Vec<Diagnostic> {
    let (faces, amount, kind) = (written.subject_span(), written.amount_span(), written.verb.kind);
    let mut found = Vec::from_iter(vanished_faces(report, kind, faces));
    found.extend(far_faces(report, faces));
    found.extend(touches(report, amount));
    found.extend(changed_chamfers(report, written, statement));
    found.extend(skipped(report, faces));
    found.extend(shared_parts(report, kind, faces));
    found.extend(no_effect(report, amount));
    found
}

fn far_faces(report: &EditReport, span: Span) -> Option<Diagnostic> {
    let far = Some(&report.outcome.far_faces).filter(|far| !far.is_empty())?;
    let names = listed(far, |face| describe_face(&report.before, *face));
    let warning =
        Diagnostic::new(Code::FarFacesMoved, format!("to keep the faces tangent, the edit also moved {names}"));
    let scheme = describe_scheme(&report.outcome.scheme);
    let help = format!("add `using {scheme}` to accept this, or `using none` to allow sharp edges instead");
    let label = format!("the edit moved {} not tangent to these", counted(far.len(), "face"));
    Some(Diagnostic { faces: far.clone(), ..warning }.label(span, label).help(help))
}

fn touches(report: &EditReport, span: Span) -> Option<Diagnostic> {
    let Outcome { touches, model, .. } = &report.outcome;
    let places = listed(touches, |([a, b], point)| {
        format!("{} touches {} at {}", describe_face(model, *a), describe_face(model, *b), triple(*point, PLACES))
    });
    let warning = Diagnostic {
        point: Some(touches.first()?.1),
        ..Diagnostic::new(Code::TouchesItself, "the result touches itself")
    };
    Some(
        warning.label(span, places).help(
            "the part has zero thickness there, and other programs may reject it; try a slightly different amount",
        ),
    )
}

/// An edit of the size of all `holes` leaves out the bores that are not round.
pub(crate) fn passed_over(
    report: &EditReport,
    written: &Edit,
    items: impl Fn(Source) -> Selection,
) -> Option<Diagnostic> {
    let subject = written.subject.as_ref().filter(|_| report.selected.kind() == ItemKind::Hole)?;
    let is_all = matches!(&subject.kind, ExprKind::Name(name) if name == Source::Holes.word());
    let is_sized = matches!(report.edit.action, Action::Offset(_) | Action::Resize(_) | Action::Remove);
    let teardrops = (is_all && is_sized).then(|| items(Source::Teardrops)).filter(|it| !it.is_empty())?;
    let note = Diagnostic::new(Code::PassedOver, format!("the part also has {}", teardrops.count()));
    let note =
        note.label(subject.span, "this selects only the round holes").help("write `holes | teardrops` to include them");
    Some(note.fix(subject.span.after(), " | teardrops"))
}

fn changed_chamfers(report: &EditReport, written: &Edit, statement: Span) -> Option<Diagnostic> {
    let changed =
        Some(&report.outcome.changed_chamfers).filter(|it| !it.is_empty() && written.verb.kind == Kind::Moves)?;
    let change = |(face, _, now): &(FaceRef, f64, Option<f64>)| {
        let name = describe_face(&report.before, *face);
        now.map_or_else(
            || format!("{name} is gone, or is no longer a chamfer"),
            |now| format!("{name} becomes C{}", decimal(now, PLACES)),
        )
    };
    let message = format!("the edit changes the size of {}", counted(changed.len(), "chamfer"));
    let faces = changed.iter().map(|(face, ..)| *face).collect();
    let warning = Diagnostic { faces, ..Diagnostic::new(Code::ChamferChanged, message) };
    let warning = warning.label(
        written.subject_span(),
        kinds(changed.iter().map(change), "the chamfers are next to these faces".into()),
    );
    Some(match report.edit.keep_chamfers {
        true => warning.help("the chamfers could not be rebuilt at their old size"),
        false => {
            warning.help("add `keeping chamfers` to keep them as they were").fix(statement.after(), " keeping chamfers")
        }
    })
}

/// The annotations that a saved STEP file would still have, though they no longer fit the part.
pub(crate) fn stale_pmi(model: &Model, path: Span) -> Option<Diagnostic> {
    let stale = Some(model.stale_pmi()).filter(|stale| !stale.is_empty())?;
    let message = format!("the saved file has {} that the edits left out of date", counted(stale.len(), "annotation"));
    let warning = Diagnostic { helps: stale, ..Diagnostic::new(Code::PmiStale, message) };
    Some(warning.label(path, "in this file").help("update them in a CAD system before the part is made"))
}

fn skipped(report: &EditReport, span: Span) -> impl Iterator<Item = Diagnostic> {
    report.outcome.skipped.iter().map(move |error| {
        let (cause, selector) = super::items::failure(error, &report.selected, &report.before, report.amount);
        let warning = Diagnostic::new(Code::ItemSkipped, format!("skipped {cause}"));
        let warning = Diagnostic { faces: error.faces.clone(), point: error.point, ..warning };
        warning.label(span, "one of these was left unchanged").help(format!("select it with `{selector}`"))
    })
}

fn vanished_faces(report: &EditReport, kind: Kind, span: Span) -> Option<Diagnostic> {
    let mut gone = report.vanished();
    gone.retain(|face| report.edit.faces.binary_search(face).is_ok());
    if gone.is_empty() || kind != Kind::Moves {
        return None;
    }
    let warning = Diagnostic::new(
        Code::FaceVanished,
        format!("the edit makes {} disappear", counted(gone.len(), "selected face")),
    );
    let names = listed(gone, |face| describe_face(&report.before, face));
    let warning = warning.label(span, format!("gone after the edit: {names}"));
    Some(warning.help("if that is not what you meant, try a smaller amount"))
}

fn shared_parts(report: &EditReport, kind: Kind, span: Span) -> impl Iterator<Item = Diagnostic> {
    let is_edited = |solid: &Solid| report.edit.faces.iter().any(|face| solid.has(*face));
    // An edit of whole solids is of just the placements that it names.
    let is_of_faces = move |_: &Solid| kind != Kind::Places && !report.selected.is_whole_solids(&report.before);
    report.before.solids().filter(|solid| solid.placements() > 1).filter(is_edited).filter(is_of_faces).map(
        move |solid| {
            let message = format!("the solid {} is placed {}", quote(solid.name()), times(solid.placements()));
            Diagnostic::new(Code::SharedPart, message)
                .label(span, "the edit changes it at every placement")
                .help("to change only one, `detach` it first")
        },
    )
}

fn no_effect(report: &EditReport, span: Span) -> Option<Diagnostic> {
    let Action::Translate(by) = report.edit.action else { return None };
    let by = Vector::from(by);
    let mut faces = report.edit.faces.iter().filter_map(|face| report.before.face(*face));
    (by.norm() > SAME_LENGTH && faces.all(|face| slides(&face, by))).then(|| {
        Diagnostic::new(Code::NoEffect, "the faces only slide along their own surfaces, so nothing changes")
            .label(span, "this is parallel to every selected face")
            .help("to move the edges of a face, select the neighbouring faces instead")
    })
}

fn slides(face: &FaceView, by: Vector) -> bool {
    let across = match (face.normal(), face.axis()) {
        (Some(normal), _) => by.dot(&Vector::from(normal)).abs(),
        (_, Some(axis)) if face.kind() == SurfaceKind::Cylinder => by.cross(&Vector::from(axis.direction)).norm(),
        _ => return false,
    };
    across <= Dimension::NONE.tolerance(by.norm())
}

//! Why an edit was refused, how far it can go, and what would work.

use pushpull_kernel::{Driven, EditError, FaceRef, Failure, Model, Scheme};

use super::items::{self, END_MARGIN};
use super::{Amount, describe_face, describe_scheme};
use crate::eval::Request;
use crate::select::Measured;
use crate::syntax::ast::Edit;
use crate::units::{PLACES, triple};
use crate::verbs::{EditOption, Kind};
use crate::wording::{MOST_LISTED, counted, listed};
use crate::{Code, Diagnostic, Span};

pub(crate) fn refusal(error: &EditError, request: &Request, amount: Amount) -> Diagnostic {
    let diagnostic = match &error.failure {
        Failure::Items { failed, rest_works } => failed_items(failed, *rest_works, request, amount),
        _ => failed_edit(error, request, amount),
    };
    Diagnostic { reach: Some(error.reach), faces: error.faces.clone(), point: error.point, ..diagnostic }
}

fn failed_edit(error: &EditError, request: &Request, amount: Amount) -> Diagnostic {
    let Request { model, written: edit, statement, .. } = *request;
    let name = |face: &FaceRef| describe_face(model, *face);
    let culprits = items::distinct(&error.faces);
    let names = Vec::from_iter(culprits.iter().map(|item| name(&item.faces[0])));
    // Names tell faces apart only while they are few, and differ.
    let names_suffice =
        names.len() <= MOST_LISTED && (1..names.len()).all(|index| !names[..index].contains(&names[index]));
    let faces = if names_suffice { listed(&names, String::clone) } else { counted(names.len(), "face") };
    let place = error.point.map(|point| format!(" at {}", triple(point, PLACES))).unwrap_or_default();
    let is_selected = |face: &FaceRef| request.edit.faces.binary_search(face).is_ok();
    let blames_removed_faces =
        edit.verb.kind == Kind::Removes && !names.is_empty() && error.faces.iter().all(is_selected);
    let (code, message) = match &error.failure {
        Failure::CannotStayTangent { .. } if names.len() >= 2 => {
            let all = if names.len() > 2 { " all" } else { "" };
            (Code::CannotStayTangent, format!("{faces} cannot{all} stay tangent"))
        }
        Failure::FacesSeparate if blames_removed_faces => (
            Code::FacesSeparate,
            format!("removing {faces} leaves a gap that the neighbouring faces cannot close{place}"),
        ),
        Failure::FacesSeparate if error.faces.len() >= 2 => {
            (Code::FacesSeparate, format!("{faces} would no longer meet{place}"))
        }
        Failure::TopologyChanges if !faces.is_empty() => {
            (Code::TopologyChanges, format!("the topology changes at {faces}{}", place.replace(" at", ", near")))
        }
        Failure::SolidVanishes | Failure::Cancelled => (code_for(&error.failure), error.to_string()),
        failure if faces.is_empty() => (code_for(failure), format!("{error}{place}")),
        failure => (code_for(failure), format!("{error} ({faces}{place})")),
    };
    let span = edit.amount_span();
    let diagnostic = Diagnostic::new(code, message);
    let diagnostic = match code {
        Code::BadEdit | Code::FaultyInput | Code::Cancelled => {
            diagnostic.label(edit.subject_span(), "in this selection")
        }
        _ if edit.verb.kind == Kind::Removes => diagnostic.label(span, "these cannot be removed"),
        _ if error.reach > END_MARGIN && error.reach < 1.0 - END_MARGIN => {
            let reach = amount.at(error.reach);
            let message = format!("{}; the edit can go as far as {reach}", diagnostic.message);
            Diagnostic { message, ..diagnostic }.label(span, format!("the limit is {reach}"))
        }
        _ if error.reach > END_MARGIN => diagnostic.label(span, "the edit fails right at the end"),
        _ => diagnostic.label(span, "the edit fails from the start"),
    };
    let mut diagnostic = advise(diagnostic, error, model, edit, statement);
    if !names_suffice {
        diagnostic.helps.extend(culprits.iter().map(|item| items::located(Measured { model, item })));
    }
    diagnostic
}

/// The refusal of a job because of some of its items.
fn failed_items(failed: &[EditError], rest_works: bool, request: &Request, amount: Amount) -> Diagnostic {
    let Request { model, selected, written, statement, .. } = *request;
    let culprits = failed.iter().flat_map(|error| items::culprits(error, selected, model));
    let count = crate::Selection::union(&[crate::Selection::new(culprits)]).len().min(selected.len());
    let message = match rest_works {
        true => {
            format!("cannot {} {count} of the {}; the rest would work", written.verb.did[1], selected.count_items())
        }
        false if selected.len() == 1 => format!("cannot {} the {}", written.verb.did[1], selected.kind().noun()),
        false => format!("cannot {} any of the {}", written.verb.did[1], selected.count_items()),
    };
    let code = failed.first().map_or(Code::Unresolved, |first| code_for(&first.failure));
    let mut error = Diagnostic::new(code, message).label(written.subject_span(), "in this selection");
    error.helps.extend(failed.iter().map(|failure| {
        let (cause, selector) = items::failure(failure, selected, model, amount);
        format!("{cause}; select it with `{selector}`")
    }));
    if rest_works && written.verb.options.contains(&EditOption::SkippingFailures) {
        return error.help("add `skipping failures` to do the rest").fix(statement.after(), " skipping failures");
    }
    error
}

fn code_for(failure: &Failure) -> Code {
    match failure {
        Failure::CannotStayTangent { .. } => Code::CannotStayTangent,
        Failure::FacesSeparate => Code::FacesSeparate,
        Failure::SolidVanishes => Code::SolidVanishes,
        Failure::TopologyChanges => Code::TopologyChanges,
        Failure::Unsupported(_) => Code::UnsupportedGeometry,
        Failure::FaultyInput(_) => Code::FaultyInput,
        Failure::BadRequest(_) => Code::BadEdit,
        Failure::Cancelled => Code::Cancelled,
        _ => Code::Unresolved,
    }
}

fn advise(diagnostic: Diagnostic, error: &EditError, model: &Model, edit: &Edit, statement: Span) -> Diagnostic {
    match &error.failure {
        Failure::FacesSeparate | Failure::Unresolved(_) | Failure::SolidVanishes if edit.verb.kind == Kind::Removes => {
            diagnostic.help("the neighbouring faces must meet when they are extended; try selecting the whole feature")
        }
        Failure::CannotStayTangent { would_work: Some(scheme) } => {
            let moved = listed(&error.would_move, |face| describe_face(model, *face));
            offer(diagnostic, scheme, &moved, edit, statement)
        }
        Failure::CannotStayTangent { .. } => diagnostic
            .help("select the tangent faces too, so that they move together, or add `using none` to allow sharp edges"),
        Failure::FacesSeparate => {
            diagnostic.help("try a smaller amount, or select the other faces too, so that they move together")
        }
        Failure::SolidVanishes => diagnostic.help("check the sign and the unit of the amount"),
        Failure::TopologyChanges => {
            let help = diagnostic.help("try a smaller amount, or remove `keeping topology` to allow the change");
            edit.option(EditOption::KeepingTopology).into_iter().fold(help, |diagnostic, span| {
                diagnostic.label(span, "this forbids it").fix(with_space_before(span, edit), "")
            })
        }
        Failure::FaultyInput(_) => diagnostic.help("the fault is in the loaded file, not in the edit; export it again"),
        Failure::Unresolved(_) => diagnostic.help("a slightly different amount, or two smaller edits, may work"),
        _ => diagnostic,
    }
}

/// The words of an option, with the gap before them if that is a single space. They may also follow a bracket directly.
fn with_space_before(option: Span, edit: &Edit) -> Span {
    let mut pieces = edit.arguments().map(|argument| argument.span).chain(edit.options.iter().map(|(_, span)| *span));
    pieces.find(|piece| piece.end + 1 == option.start).map_or(option, |piece| piece.after().to(option))
}

/// `moved` names the faces far from the selection that the scheme moves, if there are any.
fn offer(diagnostic: Diagnostic, scheme: &Scheme, moved: &str, edit: &Edit, statement: Span) -> Diagnostic {
    let resizing = if scheme.resizing { " resizing" } else { "" };
    match (&scheme.driven, &edit.scheme) {
        (Driven::Faces(_), Some(written)) => {
            diagnostic.help("it works with `resizing`").fix(written.span.after(), resizing)
        }
        (Driven::Faces(_), None) => diagnostic.help("it works if you add `resizing` to the scheme"),
        (_, written) => {
            let text = describe_scheme(scheme);
            let but = if moved.is_empty() { String::new() } else { format!(", but that also moves {moved}") };
            let diagnostic = diagnostic.help(format!("it works with `using {text}`{but}"));
            match written {
                Some(written) => diagnostic.fix(written.span, text),
                None => diagnostic.fix(statement.after(), format!(" using {text}")),
            }
        }
    }
}

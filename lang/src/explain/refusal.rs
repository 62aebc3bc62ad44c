//! Why an edit was refused, how far it can go, and what would work.

use pushpull_kernel::{Driven, EditError, FaceRef, Failure, Model, Scheme};

use super::{Amount, describe_face, describe_scheme};
use crate::syntax::ast::{Edit, Verb};
use crate::units::triple;
use crate::wording::listed;
use crate::{Code, Diagnostic, Span};

/// An edit that stops within this share of its start or its end stops there, but for the tolerance.
const NO_WAY: f64 = 1e-4;

pub(crate) fn refusal(error: &EditError, model: &Model, amount: Amount, edit: &Edit, statement: Span) -> Diagnostic {
    let name = |face: &FaceRef| describe_face(model, *face);
    let faces = listed(&error.faces, name);
    let place = error.point.map(|point| format!(" at {}", triple(point, 4))).unwrap_or_default();
    let (code, message) = match &error.failure {
        Failure::CannotStayTangent { .. } if error.faces.len() >= 2 => {
            let joins =
                listed(error.faces.chunks_exact(2), |join| format!("{} with {}", name(&join[0]), name(&join[1])));
            (Code::CannotStayTangent, format!("these joins cannot all stay tangent: {joins}"))
        }
        Failure::FacesSeparate if error.faces.len() >= 2 => {
            (Code::FacesSeparate, format!("{faces} must meet, but come apart{place}"))
        }
        Failure::TopologyChanges if !faces.is_empty() => {
            (Code::TopologyChanges, format!("the topology changes at {faces}{}", place.replace(" at", ", near")))
        }
        Failure::SolidVanishes | Failure::Cancelled => (code(&error.failure), error.to_string()),
        failure if faces.is_empty() => (code(failure), format!("{error}{place}")),
        failure => (code(failure), format!("{error} ({faces}{place})")),
    };
    let span = edit.amount_span();
    let diagnostic = Diagnostic { reach: Some(error.reach), ..Diagnostic::new(code, message) };
    let diagnostic = match code {
        Code::BadEdit | Code::FaultyInput | Code::Cancelled => {
            diagnostic.label(edit.faces.span, "in the edit of these")
        }
        _ if edit.verb == Verb::Remove => diagnostic.label(span, "these cannot be removed"),
        _ if error.reach > NO_WAY && error.reach < 1.0 - NO_WAY => {
            let reach = amount.with_t(error.reach);
            let message = format!("{}; the edit can go as far as {reach}", diagnostic.message);
            Diagnostic { message, ..diagnostic }.label(span, format!("stops at {}", amount.at(error.reach)))
        }
        _ if error.reach > NO_WAY => diagnostic.label(span, "the edit fails at its very end"),
        _ => diagnostic.label(span, "the edit cannot start"),
    };
    advise(diagnostic, error, edit, statement)
}

fn code(failure: &Failure) -> Code {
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

fn advise(diagnostic: Diagnostic, error: &EditError, edit: &Edit, statement: Span) -> Diagnostic {
    match &error.failure {
        Failure::FacesSeparate | Failure::Unresolved(_) | Failure::SolidVanishes if edit.verb == Verb::Remove => {
            diagnostic.help("the faces round the gap must close it when they are extended; select the whole feature")
        }
        Failure::CannotStayTangent { would_work: Some(scheme) } => offer(diagnostic, scheme, edit, statement),
        Failure::CannotStayTangent { .. } => diagnostic.help(
            "select the tangent faces too, so that they move together, or let joins turn sharp with `using none`",
        ),
        Failure::FacesSeparate => diagnostic.help("go less far, or move the faces that are left behind as well"),
        Failure::SolidVanishes => diagnostic.help("check the sign and the unit of the amount"),
        Failure::TopologyChanges => {
            let help = diagnostic.help("go less far, or leave out `keeping topology` to go through");
            edit.keep_topology.into_iter().fold(help, |diagnostic, span| {
                diagnostic.label(span, "this forbids it").fix(with_space_before(span, edit), "")
            })
        }
        Failure::FaultyInput(_) => diagnostic.help("the fault is in the loaded file, not in the edit; export it again"),
        Failure::Unresolved(_) => diagnostic.help("a slightly different amount, or two smaller edits, may get through"),
        _ => diagnostic,
    }
}

/// The words of an option, with the gap before them if that is a single space. They may also follow a bracket directly.
fn with_space_before(option: Span, edit: &Edit) -> Span {
    let arguments = [&edit.faces].into_iter().chain(edit.verb.arguments()).map(|argument| argument.span);
    let mut pieces = arguments.chain(edit.scheme.as_ref().map(|scheme| scheme.span));
    pieces.find(|piece| piece.end + 1 == option.start).map_or(option, |piece| piece.after().to(option))
}

fn offer(diagnostic: Diagnostic, scheme: &Scheme, edit: &Edit, statement: Span) -> Diagnostic {
    let resizing = if scheme.resizing { " resizing" } else { "" };
    match (&scheme.driven, &edit.scheme) {
        (Driven::Faces(_), Some(written)) => {
            diagnostic.help("it works with `resizing`").fix(written.span.after(), resizing)
        }
        (Driven::Faces(_), None) => diagnostic.help("it works if the scheme is `resizing`"),
        (_, written) => {
            let text = describe_scheme(scheme);
            let diagnostic = diagnostic.help(format!("it works `using {text}`"));
            match written {
                Some(written) => diagnostic.fix(written.span, text),
                None => diagnostic.fix(statement.after(), format!(" using {text}")),
            }
        }
    }
}

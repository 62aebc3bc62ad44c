//! Verbs for whole solids.

use pushpull_kernel::Action;

use super::{Argument, Form, Kind, Plan, Subject, Verb, clause, optional};
use crate::eval::{Request, Scope, bad_value};
use crate::explain::Amount;
use crate::{Code, Diagnostic, Dimension, EditReport, Fallible};

pub(super) static MIRROR: Verb = Verb {
    word: "mirror",
    did: ["mirrored", "mirror"],
    kind: Kind::Places,
    subject: Subject::Faces,
    forms: &[Form {
        clauses: &[clause("across", Argument::Plane), optional("through", Argument::Point)],
        run: |scope, request| {
            need_whole_solids(request, "`copy … across` adds the mirror image of a feature")?;
            let mirror = scope.plane(request, "across")?;
            scope.apply(request, Plan::whole(Action::Mirror(mirror)))
        },
    }],
    options: &[],
    usage: "mirror SOLIDS across DIR through POINT",
    doc: "Turns solids into their mirror images. `across` also takes a flat face.",
    examples: &["mirror solids across x through (0, 0, 0)"],
    synonyms: &["reflect", "flip"],
    mistakes: &[
        ("about", "write `across` before the mirror plane"),
        ("along", "write `across` before the mirror plane"),
    ],
};

pub(super) static SCALE: Verb = Verb {
    word: "scale",
    did: ["scaled", "scale"],
    kind: Kind::Places,
    subject: Subject::Faces,
    forms: &[Form { clauses: &[clause("by", Argument::Number), optional("about", Argument::Point)], run: scale }],
    options: &[],
    usage: "scale SOLIDS by FACTOR about POINT",
    doc: "Multiplies every length of solids by a factor. The point, or else the origin, stays where it is.",
    examples: &["scale solids by 1.02"],
    synonyms: &["magnify"],
    mistakes: &[("to", "`scale` takes a factor, such as `by 80mm / bounds().size.x`")],
};

pub(super) static DETACH: Verb = Verb {
    word: "detach",
    did: ["detached", "detach"],
    kind: Kind::Places,
    subject: Subject::Faces,
    forms: &[Form { clauses: &[], run: |scope, request| scope.apply(request, Plan::whole(Action::Detach)) }],
    options: &[],
    usage: "detach SEL",
    doc: "Makes one placement of a solid a part of its own, so that an edit leaves the others alone.",
    examples: &["detach solids nearest (0, 0, 0)"],
    synonyms: &["unlink", "unshare"],
    mistakes: &[],
};

fn scale(scope: &mut Scope, request: &Request) -> Fallible<EditReport> {
    need_whole_solids(request, "`resize` gives a feature a new size")?;
    let by = request.needed("by")?;
    let factor = scope.number(by)?;
    if factor <= 0.0 {
        let error = bad_value(
            by.span,
            "a scale factor must be greater than zero",
            format!("this is {}", Dimension::NONE.show(factor)),
        );
        return Err(error.help("`mirror` makes a mirror image").into());
    }
    let about = request.given("about").map(|point| scope.point(point)).transpose()?.unwrap_or_default().into();
    let object = format!("{} by {}", request.selected.count(), Dimension::NONE.show(factor));
    let plan = Plan::gradual(Amount::Factor(factor), move |factor| Action::Scale { factor, about });
    scope.apply(request, plan.described_as(object))
}

fn need_whole_solids(request: &Request, otherwise: &str) -> Fallible<()> {
    if request.selected.is_whole_solids(request.model) {
        return Ok(());
    }
    let error = Diagnostic::new(Code::BadEdit, format!("`{}` takes whole solids", request.written.verb.word));
    let error = error.label(request.written.subject_span(), format!("this is only {}", request.selected.count()));
    Err(error.help("select `solids`, with a filter if there are several").help(otherwise).into())
}

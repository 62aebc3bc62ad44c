//! Verbs that move the surfaces of faces.

use pushpull_kernel::{Action, Axis};

use super::{Argument, EditOption, Form, Kind, Plan, Subject, Verb, clause, optional};
use crate::eval::{Request, Scope, bad_value};
use crate::explain::Amount;
use crate::{Code, Diagnostic, Dimension, EditReport, Fallible, Vector};

pub(super) static TRANSLATE: Verb = Verb {
    word: "translate",
    did: ["moved", "move"],
    kind: Kind::Moves,
    subject: Subject::Faces,
    forms: &[
        Form {
            clauses: &[clause("by", Argument::Length), clause("along", Argument::Direction)],
            run: |scope, request| {
                let by = scope.amount(request.needed("by")?)?;
                let along = scope.direction(request.needed("along")?)?;
                scope.apply(request, Plan::translation(along, by))
            },
        },
        Form {
            clauses: &[clause("by", Argument::Shift)],
            run: |scope, request| {
                let by = scope.point(request.needed("by")?)?;
                let plan = Plan::gradual(Amount::Share, move |t| Action::Translate((by * t).into()));
                scope.apply(request, Plan { amount: Amount::By(by.norm(), Dimension::LENGTH), ..plan })
            },
        },
        Form {
            clauses: &[clause("along", Argument::Direction), clause("until", Argument::Target)],
            run: |scope, request| scope.until(request, request.needed("along")?, request.needed("until")?),
        },
    ],
    options: EditOption::OF_MOVES,
    usage: "translate SEL by LEN along DIR",
    doc: "Moves faces, features or solids rigidly. Also `by (x, y, z)`, and `along DIR until TARGET`.",
    examples: &["translate top by (0, 0, 5)", "translate top by 5mm along +z"],
    synonyms: &["move", "shift", "slide"],
    mistakes: &[("to", "`translate` takes a distance; to reach a point `p`, write `by p - center(…)`")],
};

pub(super) static ROTATE: Verb = Verb {
    word: "rotate",
    did: ["rotated", "rotate"],
    kind: Kind::Moves,
    subject: Subject::Faces,
    forms: &[Form {
        clauses: &[
            clause("by", Argument::Angle),
            clause("about", Argument::Axis),
            optional("through", Argument::Point),
        ],
        run: |scope, request| {
            let amount = Amount::By(scope.amount(request.needed("by")?)?, Dimension::ANGLE);
            let Axis { point: through, direction: axis } = scope.axis(request)?;
            scope.apply(request, Plan::gradual(amount, move |angle| Action::Rotate { axis, through, angle }))
        },
    }],
    options: EditOption::OF_MOVES,
    usage: "rotate SEL by ANGLE about DIR through POINT",
    doc: "Rotates faces, features or solids by the right-hand rule. `about SEL` uses the axis of a face.",
    examples: &["rotate top by 5deg about x through (0, 0, 10)"],
    synonyms: &["turn", "tilt", "spin"],
    mistakes: &[("around", "write `about` before the axis")],
};

pub(super) static PULL: Verb = Verb {
    word: "pull",
    did: ["moved", "move"],
    kind: Kind::Moves,
    subject: Subject::Faces,
    forms: &[Form { clauses: &[clause("by", Argument::Length)], run: |scope, request| offset(scope, request, 1.0) }],
    options: EditOption::OF_MOVES,
    usage: "pull SEL by LEN",
    doc: "Offsets each face outward, which adds material. `push` takes material away.",
    examples: &["pull top by 2mm"],
    synonyms: &["offset", "extrude", "thicken", "extend"],
    mistakes: &[("along", "`pull` moves each face along its own normal; `translate` takes a direction")],
};

pub(super) static PUSH: Verb = Verb {
    word: "push",
    did: ["moved", "move"],
    kind: Kind::Moves,
    subject: Subject::Faces,
    forms: &[Form { clauses: &[clause("by", Argument::Length)], run: |scope, request| offset(scope, request, -1.0) }],
    options: EditOption::OF_MOVES,
    usage: "push SEL by LEN",
    doc: "Offsets each face inward, which takes material away.",
    examples: &["push top by 2mm"],
    synonyms: &["inset", "clearance"],
    mistakes: &[("along", "`push` moves each face along its own normal; `translate` takes a direction")],
};

pub(super) static DRAFT: Verb = Verb {
    word: "draft",
    did: ["drafted", "draft"],
    kind: Kind::Moves,
    subject: Subject::Faces,
    forms: &[Form {
        clauses: &[
            clause("by", Argument::Angle),
            clause("from", Argument::Plane),
            optional("through", Argument::Point),
        ],
        run: draft,
    }],
    options: EditOption::OF_MOVES,
    usage: "draft SEL by ANGLE from FACE",
    doc: "Tilts walls about the plane of a face, so that the part gets narrower and its holes wider away from it.",
    examples: &["draft planes parallel to z by 2deg from planes facing -z"],
    synonyms: &["taper"],
    mistakes: &[("along", "write `from` and the flat face that is the neutral plane")],
};

pub(super) static REPLACE: Verb = Verb {
    word: "replace",
    did: ["replaced", "replace"],
    kind: Kind::Moves,
    subject: Subject::Faces,
    forms: &[Form { clauses: &[clause("with", Argument::Faces)], run: replace }],
    options: EditOption::OF_MOVES,
    usage: "replace SEL with FACE",
    doc: "Gives faces the surface of another face.",
    examples: &["replace ledge with slope"],
    synonyms: &["align", "match"],
    mistakes: &[("by", "write `with` before the face to match")],
};

impl Plan {
    /// A move by `distance` along a unit vector.
    pub fn translation(along: Vector, distance: f64) -> Self {
        Self::gradual(Amount::By(distance, Dimension::LENGTH), move |by| Action::Translate((along * by).into()))
    }
}

fn offset(scope: &mut Scope, request: &Request, outward: f64) -> Fallible<EditReport> {
    let amount = Amount::By(scope.amount(request.needed("by")?)?, Dimension::LENGTH);
    scope.apply(request, Plan::gradual(amount, move |by| Action::Offset(by * outward)))
}

fn draft(scope: &mut Scope, request: &Request) -> Fallible<EditReport> {
    let by = request.needed("by")?;
    let angle = scope.amount(by)?;
    if angle == 0.0 || angle.abs() >= std::f64::consts::FRAC_PI_2 {
        let label = format!("this is {}", Dimension::ANGLE.show(angle));
        return Err(bad_value(by.span, "a draft angle must be between -90° and 90°, and not zero", label));
    }
    let neutral = scope.plane(request, "from")?;
    let amount = Amount::By(angle, Dimension::ANGLE);
    scope.apply(request, Plan::gradual(amount, move |angle| Action::Draft { angle, neutral }))
}

fn replace(scope: &mut Scope, request: &Request) -> Fallible<EditReport> {
    let with = request.needed("with")?;
    let faces = scope.faces(with)?;
    let [face] = faces.faces()[..] else {
        let error = Diagnostic::new(Code::BadEdit, "`with` needs one face");
        let error = error.label(with.span, format!("this is {}", faces.show(request.model)));
        return Err(error.help("narrow the selection with a filter, such as `nearest (x, y, z)`").into());
    };
    scope.apply(request, Plan::whole(Action::Replace(face)))
}

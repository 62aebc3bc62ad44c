//! Verbs that make new faces.

use pushpull_kernel::{Action, Axis, CopyStep};

use super::{Argument, EditOption, Form, Kind, Plan, Subject, Verb, clause, optional};
use crate::eval::{Request, Scope, bad_value};
use crate::explain::Amount;
use crate::units::{PLACES, decimal};
use crate::wording::times;
use crate::{EditReport, Fallible, Vector};

const OF_BLENDS: &[EditOption] = &[EditOption::KeepingTopology, EditOption::SkippingFailures];

pub(super) static FILLET: Verb = Verb {
    word: "fillet",
    did: ["filleted", "fillet"],
    kind: Kind::Adds,
    subject: Subject::Edges,
    forms: &[Form {
        clauses: &[clause("to radius", Argument::Length)],
        run: |scope, request| {
            let (to, edges) = (scope.size(request.needed("to radius")?, "radius")?, request.selected.edges());
            let amount = Amount::Size { word: "radius", from: 0.0, to };
            scope.apply(request, Plan::gradual(amount, move |radius| Action::Fillet { edges: edges.clone(), radius }))
        },
    }],
    options: OF_BLENDS,
    usage: "fillet EDGES to radius LEN",
    doc: "Rounds off edges. The fillet continues along tangent edges.",
    examples: &["fillet edges of top to radius 2mm"],
    synonyms: &["round", "blend"],
    mistakes: &[("by", "write `to radius` before the size"), ("with", "write `to radius` before the size")],
};

pub(super) static CHAMFER: Verb = Verb {
    word: "chamfer",
    did: ["chamfered", "chamfer"],
    kind: Kind::Adds,
    subject: Subject::Edges,
    forms: &[Form {
        clauses: &[clause("by", Argument::Length)],
        run: |scope, request| {
            let (to, edges) = (scope.size(request.needed("by")?, "chamfer's size")?, request.selected.edges());
            let amount = Amount::Size { word: "depth", from: 0.0, to };
            scope.apply(request, Plan::gradual(amount, move |leg| Action::Chamfer { edges: edges.clone(), leg }))
        },
    }],
    options: OF_BLENDS,
    usage: "chamfer EDGES by LEN",
    doc: "Bevels edges, by the same length on both sides.",
    examples: &["chamfer edges of top by 1mm"],
    synonyms: &["bevel", "countersink"],
    mistakes: &[("to", "write `by` before the size")],
};

pub(super) static DRILL: Verb = Verb {
    word: "drill",
    did: ["drilled", "drill"],
    kind: Kind::Adds,
    subject: Subject::FaceAtPoint,
    forms: &[Form {
        clauses: &[
            clause("diameter", Argument::Length),
            clause("at", Argument::Point),
            optional("along", Argument::Direction),
            optional("to depth", Argument::Length),
        ],
        run: drill,
    }],
    options: &[],
    usage: "drill diameter LEN at POINT along DIR to depth LEN",
    doc: "Makes a hole. It goes square into the face unless `along` is given, and right through unless `to depth` is.",
    examples: &["drill diameter 5mm at (10, 10, 6)", "drill diameter 8mm at (10, 10, 6) along -z to depth 3mm"],
    synonyms: &["hole", "bore", "counterbore", "cut"],
    mistakes: &[
        ("through", "a hole goes right through unless `to depth` is given"),
        ("depth", "write `to depth`"),
        ("radius", "write `diameter`, not `radius`"),
    ],
};

pub(super) static COPY: Verb = Verb {
    word: "copy",
    did: ["copied", "copy"],
    kind: Kind::Adds,
    subject: Subject::Faces,
    forms: &[
        Form {
            clauses: &[
                clause("by", Argument::Angle),
                clause("about", Argument::Axis),
                optional("through", Argument::Point),
                optional("times", Argument::Number),
            ],
            run: |scope, request| {
                let angle = scope.amount(request.needed("by")?)?;
                let Axis { point: through, direction: axis } = scope.axis(request)?;
                copy(scope, request, CopyStep::Rotate { axis, through, angle })
            },
        },
        Form {
            clauses: &[
                clause("by", Argument::Length),
                clause("along", Argument::Direction),
                optional("times", Argument::Number),
            ],
            run: |scope, request| {
                let by = scope.amount(request.needed("by")?)? * scope.direction(request.needed("along")?)?;
                copy(scope, request, CopyStep::Translate(by.into()))
            },
        },
        Form {
            clauses: &[clause("by", Argument::Shift), optional("times", Argument::Number)],
            run: |scope, request| {
                let by = scope.point(request.needed("by")?)?;
                copy(scope, request, CopyStep::Translate(by.into()))
            },
        },
        Form {
            clauses: &[clause("across", Argument::Plane), optional("through", Argument::Point)],
            run: |scope, request| {
                let mirror = scope.plane(request, "across")?;
                copy(scope, request, CopyStep::Mirror(mirror))
            },
        },
    ],
    options: &[],
    usage: "copy SEL by (x, y, z) times N",
    doc: "Adds copies of a feature or a solid. Also `by ANGLE about AXIS times N`, and `across PLANE` for its mirror image.",
    examples: &["copy bolt by (10, 0, 0) times 3", "copy bolt by 60deg about bore times 5"],
    synonyms: &["pattern", "array", "duplicate", "repeat", "clone"],
    mistakes: &[("to", "`copy` takes a step; to reach a point `p`, write `by p - center(…)`")],
};

fn drill(scope: &mut Scope, request: &Request) -> Fallible<EditReport> {
    let to = scope.size(request.needed("diameter")?, "diameter")?;
    let (point, face) = (scope.point(request.needed("at")?)?.into(), scope.views(request.selected, request.model)[0]);
    // A typed point is a little off a curved face.
    let at = face.project(point);
    let along = request.given("along").map(|along| scope.direction(along)).transpose()?;
    let along = along.unwrap_or_else(|| -Vector::from(face.normal_at(at))).into();
    let depth = request.given("to depth").map(|depth| scope.size(depth, "depth")).transpose()?;
    let amount = Amount::Size { word: "diameter", from: 0.0, to };
    let extent = depth.map_or_else(|| "through".into(), |depth| format!("{} deep", decimal(depth, PLACES)));
    let plan = Plan::gradual(amount, move |diameter| Action::Drill { diameter, at, along, depth });
    scope.apply(request, plan.described_as(format!("a hole ⌀{}, {extent}", decimal(to, PLACES))))
}

fn copy(scope: &mut Scope, request: &Request, step: CopyStep) -> Fallible<EditReport> {
    let mut count = 1;
    if let Some(written) = request.given("times") {
        let asked = scope.whole(written, "a number of copies")?;
        count = u32::try_from(asked).ok().filter(|count| *count <= Action::MAX_COPIES).ok_or_else(|| {
            bad_value(written.span, "too many copies", format!("the limit is {}", Action::MAX_COPIES))
        })?;
    }
    let object = format!("{} {}", request.selected.count(), times(count as usize));
    scope.apply(request, Plan::whole(Action::Copy { step, count }).described_as(object))
}

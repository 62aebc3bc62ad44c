//! Verbs that give features a new size, or take them away.

use std::collections::BTreeSet;

use pushpull_kernel::Action;

use super::{Argument, EditOption, Form, Kind, Plan, Subject, Verb, clause};
use crate::eval::{Request, Scope};
use crate::explain::Amount;
use crate::select::{Item, ItemKind, tally};
use crate::syntax::words::Property;
use crate::{Dimension, EditReport, Fallible};

pub(super) static RESIZE: Verb = Verb {
    word: "resize",
    did: ["resized", "resize"],
    kind: Kind::Moves,
    subject: Subject::Faces,
    forms: &[
        Form {
            clauses: &[clause("to radius", Argument::Length)],
            run: |scope, request| resize(scope, request, Property::Radius, Action::Resize),
        },
        Form {
            clauses: &[clause("to diameter", Argument::Length)],
            run: |scope, request| resize(scope, request, Property::Diameter, |size| Action::Resize(size / 2.0)),
        },
        Form {
            clauses: &[clause("to depth", Argument::Length)],
            run: |scope, request| resize(scope, request, Property::Depth, Action::Depth),
        },
        Form {
            clauses: &[clause("to width", Argument::Length)],
            run: |scope, request| resize(scope, request, Property::Width, Action::Width),
        },
    ],
    options: EditOption::ALL,
    usage: "resize SEL to diameter LEN",
    doc: "Gives features a new size. Also `to radius`, `to depth` and, for slots, `to width`.",
    examples: &["resize holes to diameter 5mm", "resize chamfers to depth 1mm"],
    synonyms: &["enlarge", "widen", "grow", "shrink", "deepen"],
    mistakes: &[(
        "by",
        "`resize` takes the new size; to open every hole up by 0.2 mm on its diameter, write `push holes by 0.1mm`",
    )],
};

pub(super) static REMOVE: Verb = Verb {
    word: "remove",
    did: ["removed", "remove"],
    kind: Kind::Removes,
    subject: Subject::Faces,
    forms: &[Form { clauses: &[], run: |scope, request| scope.apply(request, Plan::whole(Action::Remove)) }],
    options: EditOption::ALL,
    usage: "remove SEL",
    doc: "Deletes faces and closes the gap with their neighbours, or takes whole solids out.",
    examples: &["remove chamfers"],
    synonyms: &["delete", "suppress", "defeature", "fill", "erase"],
    mistakes: &[("from", "to remove only those of one solid, write `of solid \"name\"` after them")],
};

fn resize(scope: &mut Scope, request: &Request, size: Property, action: fn(f64) -> Action) -> Fallible<EditReport> {
    let word = size.word();
    let to = scope.size(request.needed(&format!("to {word}"))?, word);
    let to = to.map_err(|error| error.help("to delete a feature, use `remove`"))?;
    let sizes = request.selected.measured(request.model).filter_map(|item| item.property(size));
    let plan = match tally(sizes, Dimension::LENGTH)[..] {
        [(from, _)] => Plan::gradual(Amount::Size { word, from, to }, action),
        _ => Plan::whole(action(to)),
    };
    // `feature at` adds the blends round a hole or a boss. They follow it, and do not take its size.
    let own = |item: &Item| {
        let kind = item.kind.feature().filter(|_| matches!(item.kind, ItemKind::Hole | ItemKind::Boss));
        let feature = kind.and_then(|kind| request.model.feature_among(kind, &item.faces));
        feature.map_or_else(|| item.faces.to_vec(), |feature| feature.faces)
    };
    let mut edit = request.edit.clone();
    edit.faces = BTreeSet::from_iter(request.selected.items().iter().flat_map(own)).into_iter().collect();
    scope.apply(&Request { edit, ..*request }, plan)
}

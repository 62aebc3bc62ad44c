//! What a filter that kept nothing came nearest to keeping.

use std::collections::BTreeSet;

use pushpull_kernel::{Bounds, Model};

use super::{ItemKind, Measured, Selection, Test};
use crate::diagnostic::closest;
use crate::explain::{describe_item, direction};
use crate::syntax::ast::Filter;
use crate::syntax::lexer::quote;
use crate::units::SAME_DIRECTION;
use crate::wording::{counted, listed};
use crate::{Code, Diagnostic, Dimension, Value, Vector};

/// The distinct values in ascending order, each with the number of those that are equal to it.
pub(crate) fn tally(values: impl IntoIterator<Item = f64>, dimension: Dimension) -> Vec<(f64, usize)> {
    let mut values: Vec<f64> = values.into_iter().filter(|value| value.is_finite()).collect();
    values.sort_unstable_by(f64::total_cmp);
    let mut groups: Vec<(f64, usize)> = Vec::new();
    for value in values {
        match groups.last_mut() {
            Some((first, count)) if dimension.same(*first, value) => *count += 1,
            _ => groups.push((value, 1)),
        }
    }
    groups
}

impl Selection {
    /// Why `test` keeps none of this selection.
    pub(crate) fn explain_miss(&self, model: &Model, test: &Test, filter: &Filter) -> Diagnostic {
        let noun = self.kind().noun();
        let error = |claim: String| self.emptied(format!("no {noun} {claim}"), filter);
        let other = |others: &Self| others.show(model);
        match test {
            Test::Facing(along, _) => {
                let error = self.emptied(format!("no plane faces {}", direction(*along)), filter);
                self.nearest_direction(model, test, error, "`facing` keeps planes only; try `parallel to`")
            }
            Test::Parallel(along, _) => {
                let error = error(format!("is parallel to {}", direction(*along)));
                self.nearest_direction(
                    model,
                    test,
                    error,
                    "`parallel to` keeps planes, straight edges and items with an axis",
                )
            }
            Test::Inside(bounds) => self.nearest_fit(model, bounds, error("is wholly inside the box".into())),
            Test::Touching(others) => error(format!("touches {}", other(others))).help(self.candidates(model)),
            Test::Tangent(others) => {
                let sharp = self.filter(model, &Test::Touching(others.clone()));
                let help = format!("`touching` also allows sharp edges, and matches {}", sharp.count());
                error(format!("is tangent to {}", other(others))).help(help)
            }
            Test::Coaxial(others) => error(format!("is coaxial with {}", other(others))).help(self.candidates(model)),
            Test::Coplanar(others) => error(format!("is coplanar with {}", other(others))).help(self.candidates(model)),
            Test::Of(others) if self.kind() == ItemKind::Edge => error(format!("belongs to {}", other(others)))
                .help("`edges` selects only sharp edges, not those between tangent faces"),
            Test::Of(others) => error(format!("belongs to {}", other(others))).help(self.candidates(model)),
            Test::Named(name) => {
                let names = self.measured(model).flat_map(Measured::faces).flat_map(|face| face.names());
                offer_names(error(format!("is named {}", quote(name))), name, names.collect(), filter)
            }
            Test::OfSolid(name) => {
                let names: BTreeSet<String> = model.solids().flat_map(|solid| solid.names()).collect();
                if names.contains(name) {
                    return error(format!("is in the solid {}", quote(name))).help(self.candidates(model));
                }
                offer_names(self.emptied(format!("no solid is named {}", quote(name)), filter), name, names, filter)
            }
            Test::OfSolidNumber(number) => error(format!("is in solid {number}"))
                .help(format!("the file has {}", counted(model.solids().count(), "solid"))),
            Test::Farthest(_) | Test::Nearest(_) | Test::Largest | Test::Smallest => {
                error("can be measured".into()).help(self.candidates(model))
            }
        }
    }

    pub(crate) fn emptied(&self, message: String, filter: &Filter) -> Diagnostic {
        Diagnostic::new(Code::EmptySelection, message).label(
            filter.span,
            match self.len() {
                1 => format!("the only {} does not match this", self.kind().noun()),
                _ => format!("none of the {} matches this", self.count()),
            },
        )
    }

    pub(crate) fn candidates(&self, model: &Model) -> String {
        format!("before this filter, the selection is {}", self.show(model))
    }

    fn nearest_direction(&self, model: &Model, test: &Test, error: Diagnostic, otherwise: &str) -> Diagnostic {
        let misses = self.measured(model).filter_map(|item| Some((test.angle(item)?, item)));
        let Some((angle, item)) = misses.min_by(|a, b| a.0.total_cmp(&b.0)) else { return error.help(otherwise) };
        let own = item.axis().map(|axis| format!(", along {}", direction(axis.direction.into())));
        let (name, own) = (describe_item(item), own.unwrap_or_default());
        let error = error.help(format!("the nearest is {} off: {name}{own}", Dimension::ANGLE.show(angle)));
        /// A draft or a slight tilt, which the author may not know of.
        const SLIGHT_DEGREES: f64 = 15.0;
        match (error.span, angle.to_degrees().floor() + 1.0) {
            (Some(span), degrees) if degrees <= SLIGHT_DEGREES => {
                let (Test::Facing(_, most) | Test::Parallel(_, most)) = test else { return error };
                let error = error.help(format!("add `within {degrees}deg` after the direction to include it"));
                if *most > SAME_DIRECTION { error } else { error.fix(span.after(), format!(" within {degrees}deg")) }
            }
            _ => error,
        }
    }

    fn nearest_fit(&self, model: &Model, bounds: &Bounds, error: Diagnostic) -> Diagnostic {
        let overhang = |own: Bounds| {
            let below = Vector::from(bounds.min) - Vector::from(own.min);
            below.sup(&(Vector::from(own.max) - Vector::from(bounds.max))).max()
        };
        let fits = self.measured(model).filter_map(|item| Some((item.bounds()?, item)));
        let Some((own, item)) = fits.min_by(|a, b| overhang(a.0).total_cmp(&overhang(b.0))) else { return error };
        let (name, by) = (describe_item(item), Dimension::LENGTH.show(overhang(own)));
        error.help(format!("{name} sticks out least, by {by}; its bounds are {}", Value::Box(own).show(None)))
    }
}

fn offer_names(error: Diagnostic, name: &str, names: BTreeSet<String>, filter: &Filter) -> Diagnostic {
    let lower = name.to_lowercase();
    let holding = || names.iter().map(String::as_str).find(|other| other.to_lowercase().contains(&lower));
    match (closest(name, names.iter().map(String::as_str)).or_else(holding), &filter.argument) {
        (Some(meant), Some(argument)) => {
            error.help(format!("did you mean {}?", quote(meant))).fix(argument.span, quote(meant))
        }
        _ if names.is_empty() => error.help("the file does not name any of them"),
        _ => error.help(format!("the names are {}", listed(names.iter(), |name| quote(name)))),
    }
}

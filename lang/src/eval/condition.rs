//! `where`, and what it came nearest to keeping.

use super::scope::{Scope, cancelled};
use crate::select::tally;
use crate::syntax::ast::{Comparison, Expr, ExprKind, Filter, Operator, Relation};
use crate::syntax::words::{Property, Source};
use crate::wording::{counted, listed};
use crate::{Diagnostic, Fallible, Selection, Value};

impl Scope<'_> {
    /// Whether the expression depends on the item. A filter inside it has items of its own.
    fn varies(&self, expr: &Expr) -> bool {
        match &expr.kind {
            ExprKind::Name(name) => self.property(name).is_some(),
            ExprKind::Filtered(base, _) => self.varies(base),
            _ => expr.children().into_iter().any(|child| self.varies(child)),
        }
    }

    fn bare_property(&self, expr: &Expr) -> Option<Property> {
        if let ExprKind::Name(name) = &expr.bare().kind { self.property(name) } else { None }
    }

    pub fn keep_where(&mut self, given: &Selection, filter: &Filter, condition: &Expr) -> Fallible<Selection> {
        let outer = std::mem::take(&mut self.fixed);
        let result = self.fix_constants(condition).and_then(|()| {
            let kept = self.keep(given, condition)?.after(given);
            if !kept.is_empty() || kept.has_miss() {
                return Ok(kept);
            }
            let miss = self.explain_where(given, filter, condition)?;
            Ok(kept.or_miss(|| miss))
        });
        self.fixed = outer;
        result
    }

    /// Works out once the parts of a condition that are the same for every item.
    fn fix_constants(&mut self, expr: &Expr) -> Fallible<()> {
        if self.varies(expr) {
            let parts = if let ExprKind::Filtered(base, _) = &expr.kind { vec![&**base] } else { expr.children() };
            return parts.into_iter().try_for_each(|part| self.fix_constants(part));
        }
        let value = self.value(expr)?;
        self.fixed.insert(expr, value);
        Ok(())
    }

    fn keep(&mut self, given: &Selection, condition: &Expr) -> Fallible<Selection> {
        let mut kept = Vec::new();
        for item in given.items() {
            // Conditions within conditions multiply their work, so one statement can take very long.
            if self.state.cancel.is_cancelled() {
                return Err(cancelled(condition.span, "in this condition").into());
            }
            self.item = Some(item.clone());
            let truth = self.truth(condition);
            kept.extend(self.item.take().filter(|_| truth == Ok(true)));
            truth?;
        }
        Ok(Selection::new(kept))
    }

    /// Of conditions joined by `and`, blames the first that leaves nothing.
    fn explain_where(&mut self, given: &Selection, filter: &Filter, condition: &Expr) -> Fallible<Diagnostic> {
        let (mut remaining, mut culprit) = (given.clone(), condition.bare());
        if matches!(&culprit.kind, ExprKind::Chain(_, rest) if rest[0].0 == Operator::And) {
            for part in culprit.children() {
                culprit = part.bare();
                match self.keep(&remaining, part)? {
                    kept if kept.is_empty() => break,
                    kept => remaining = kept,
                }
            }
        }
        let clause =
            Filter { span: if culprit == condition.bare() { filter.span } else { culprit.span }, ..filter.clone() };
        if let ExprKind::Compare(comparison) = &culprit.kind
            && let Some(error) = self.explain_comparison(&remaining, &clause, comparison)?
        {
            return Ok(error);
        }
        let error = remaining.emptied(format!("no {} meets the condition", remaining.kind().noun()), &clause);
        Ok(error.help(remaining.candidates(self.model(filter.span)?)))
    }

    /// Hints at related sources that have an item of this size.
    fn related_sources_with(&self, given: &Selection, property: Property, size: f64) -> Vec<String> {
        let Some((model, source)) = self.model.zip(given.kind().source()) else { return Vec::new() };
        let hint = |other: &Source| {
            let items = self.state.source(model, *other);
            let sizes = items.measured(model).filter_map(|item| item.property(property));
            let count = sizes.filter(|found| property.dimension().same(*found, size)).count();
            let (noun, word) = (counted(count, other.kind().noun()), other.word());
            (count > 0).then(|| format!("the part has {noun} of that size; select from `{word}`"))
        };
        let is_size = matches!(property, Property::Radius | Property::Diameter | Property::Width | Property::Depth);
        source.related().iter().filter(|_| is_size).filter_map(hint).collect()
    }

    fn explain_comparison(
        &mut self,
        given: &Selection,
        clause: &Filter,
        it: &Comparison,
    ) -> Fallible<Option<Diagnostic>> {
        let (property, other, words) = match (self.bare_property(&it.left), self.bare_property(&it.right)) {
            (Some(property), _) if !self.varies(&it.right) => {
                (property, &it.right, ["under ", "at most ", "over ", "at least "])
            }
            (_, Some(property)) if !self.varies(&it.left) => {
                (property, &it.left, ["over ", "at least ", "under ", "at most "])
            }
            _ => return Ok(None),
        };
        let Value::Number(target, _) = self.value(other)? else { return Ok(None) };
        let (noun, word, dimension) = (given.kind().noun(), property.word(), property.dimension());
        let measures = given.measured(self.model(clause.span)?).filter_map(|item| item.property(property));
        let mut found = tally(measures, dimension);
        found.sort_by(|a, b| (a.0 - target).abs().total_cmp(&(b.0 - target).abs()));
        let Some(&(nearest, count)) = found.first() else {
            let error = given.emptied(format!("no selected {noun} has a {word}"), clause);
            return Ok(Some(error.help(given.candidates(self.model(clause.span)?))));
        };
        let relation = match it.relation {
            Relation::Equal => "",
            Relation::Unequal => "other than ",
            Relation::Less => words[0],
            Relation::AtMost => words[1],
            Relation::Greater => words[2],
            Relation::AtLeast => words[3],
        };
        let (wanted, are) = (format!("{relation}{}", dimension.show(target)), if count == 1 { "is" } else { "are" });
        let claim = match property {
            Property::Area => format!("has an area of {wanted}"),
            Property::X | Property::Y | Property::Z => {
                format!("has its centre at {word} {}{wanted}", if relation.is_empty() { "= " } else { "" })
            }
            _ => format!("has a {word} of {wanted}"),
        };
        let preposition = if matches!(property, Property::X | Property::Y | Property::Z) { "at" } else { "of" };
        let group = |(value, count): (f64, usize)| format!("{count} {preposition} {}", dimension.show(value));
        let mut error = given.emptied(format!("no {noun} {claim}; there {are} {}", group((nearest, count))), clause);
        if it.relation == Relation::Equal {
            error.helps.extend(self.related_sources_with(given, property, target));
        }
        if it.relation == Relation::Equal && matches!(other.kind, ExprKind::Number(..)) {
            let meant = dimension.literal(nearest);
            error = error
                .help(format!("did you mean `{meant}`? To allow a tolerance, add `within`"))
                .fix(other.span, meant);
        }
        if found.len() > 1 {
            error = error.help(format!("the others: {}", listed(found.into_iter().skip(1), group)));
        }
        Ok(Some(error.or_help(format!("`print` the selection before this filter to see each {noun}"))))
    }
}

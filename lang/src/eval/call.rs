//! The functions.

use pushpull_kernel::{Axis, Bounds, FaceView, Model};

use super::loops::MOST_ROUNDS;
use super::scope::{Scope, bad_value};
use crate::explain::{describe_item, direction};
use crate::select::{ItemKind, Measured, tally};
use crate::syntax::ast::{Expr, Name};
use crate::syntax::words::{Function, Property};
use crate::units::SAME_DIRECTION;
use crate::wording::listed;
use crate::{Code, Diagnostic, Dimension, Fallible, Selection, Span, Value, Vector};

fn no_measure(span: Span, message: String, help: impl Into<String>) -> Box<Diagnostic> {
    Diagnostic::new(Code::NoSuchMeasure, message).label(span, "in this selection").help(help).into()
}

/// Each item's measure, or an error that names an item which has none.
fn each<T>(
    faces: &Selection,
    model: &Model,
    span: Span,
    word: &str,
    measure: impl Fn(Measured) -> Option<T>,
) -> Fallible<Vec<T>> {
    let help = match word {
        "normal" => "only a plane has one normal",
        "radius" | "diameter" => "cylinders, spheres, tori, holes, bosses and fillets have one",
        "width" => "slots, pockets and pads have one",
        "length" => "edges, slots, pockets and pads have one",
        _ => "cylinders, cones, tori, holes and bosses have one",
    };
    let lacks = |item| no_measure(span, format!("{} has no {word}", describe_item(item)), help);
    faces.measured(model).map(|item| measure(item).ok_or_else(|| lacks(item))).collect()
}

fn differing(faces: &Selection, span: Span, word: &str, values: String) -> Box<Diagnostic> {
    let message = format!("the {} differ in {word}: {values}", faces.count());
    no_measure(span, message, "narrow the selection with a filter, such as `nearest (x, y, z)`")
}

/// The unit vector that all have.
fn one_direction(all: &[Vector], faces: &Selection, span: Span, word: &str) -> Fallible<Vector> {
    match all.iter().find(|other| (*other - all[0]).norm() > SAME_DIRECTION) {
        Some(other) => Err(differing(faces, span, word, format!("{} and {}", direction(all[0]), direction(*other)))),
        None => Ok(all[0]),
    }
}

impl<'a> Scope<'a> {
    pub fn call(&mut self, name: &Name, arguments: &[Expr], span: Span) -> Fallible<Value> {
        let unknown = || Diagnostic::new(Code::UnknownName, "there is no such function").label(name.span, "here");
        let function = Function::named(&name.text).ok_or_else(unknown)?;
        let Some(first) = arguments.first() else { return Ok(of_model(function, self.model(span)?)) };
        let plain = |number| Value::Number(number, Dimension::NONE);
        Ok(match function {
            Function::Count => match self.value(first)? {
                Value::List(values) => plain(values.len() as f64),
                Value::Selection(selection) => plain(selection.len() as f64),
                _ => return Err(super::scope::unchecked(first)),
            },
            Function::Range => Value::List((0..self.range_length(first)?).map(|index| plain(index as f64)).collect()),
            Function::Asin => Value::Number(self.ratio(first)?.asin(), Dimension::ANGLE),
            Function::Acos => Value::Number(self.ratio(first)?.acos(), Dimension::ANGLE),
            Function::Atan2 => Value::Number(self.number(first)?.atan2(self.number(&arguments[1])?), Dimension::ANGLE),
            Function::Sin => plain(self.number(first)?.sin()),
            Function::Cos => plain(self.number(first)?.cos()),
            Function::Tan => plain(self.number(first)?.tan()),
            Function::Distance => Value::length(self.distance(first, &arguments[1])?),
            Function::Box => {
                let (a, b) = (self.point(first)?, self.point(&arguments[1])?);
                Value::Box(Bounds { min: a.inf(&b).into(), max: a.sup(&b).into() })
            }
            Function::Abs | Function::Sqrt | Function::Min | Function::Max | Function::Round => {
                let values = arguments.iter().map(|argument| self.value(argument)).collect::<Fallible<Vec<_>>>()?;
                numeric(function, &values)
            }
            _ => {
                let faces = self.faces(first)?;
                self.measure(function, &faces, first.span)?
            }
        })
    }

    fn range_length(&mut self, count: &Expr) -> Fallible<usize> {
        let number = self.number(count)?;
        if !Dimension::NONE.same(number, number.round()) || !(0.0..=MOST_ROUNDS as f64).contains(&number.round()) {
            let message = format!("`range` takes a whole number from 0 to {MOST_ROUNDS}");
            return Err(bad_value(count.span, message, format!("this is {}", Dimension::NONE.show(number))));
        }
        Ok(number.round() as usize)
    }

    /// A sine or a cosine. Rounding may have taken it just past 1.
    fn ratio(&mut self, ratio: &Expr) -> Fallible<f64> {
        let number = self.number(ratio)?;
        if number.abs() > 1.0 + Dimension::NONE.tolerance(1.0) {
            let label = format!("this is {}", Dimension::NONE.show(number));
            return Err(bad_value(ratio.span, "a sine or a cosine is between -1 and 1", label));
        }
        Ok(number.clamp(-1.0, 1.0))
    }

    fn measure(&self, function: Function, faces: &Selection, span: Span) -> Fallible<Value> {
        let (model, word) = (self.model(span)?, function.word());
        Ok(match function {
            Function::Volume => Value::Number(model.volume_of(&faces.faces()), Dimension::VOLUME),
            Function::Area => Value::Number(self.views(faces, model).iter().map(FaceView::area).sum(), Dimension::AREA),
            Function::Bounds if faces.kind() == ItemKind::Edge => {
                let all = each(faces, model, span, word, |edge| edge.bounds())?;
                Value::Box(all.iter().copied().fold(all[0], Bounds::union))
            }
            Function::Bounds => Value::Box(Bounds::of_faces(self.views(faces, model))),
            Function::Center => Value::vector(self.center(faces, model), Dimension::LENGTH),
            Function::Normal => {
                let normals = each(faces, model, span, word, |item| item.normal())?;
                Value::vector(one_direction(&normals, faces, span, word)?, Dimension::NONE)
            }
            Function::Axis => {
                let axes = each(faces, model, span, word, |item| item.axis().map(|axis| axis.direction.into()))?;
                Value::vector(one_direction(&axes, faces, span, word)?, Dimension::NONE)
            }
            _ => {
                let property = Property::named(word).unwrap_or(Property::Radius);
                match &tally(each(faces, model, span, word, |item| item.property(property))?, Dimension::LENGTH)[..] {
                    [(value, _)] => Value::length(*value),
                    all => return Err(differing(faces, span, word, listed(all, |it| Dimension::LENGTH.show(it.0)))),
                }
            }
        })
    }

    /// The faces, each where an `until` that is being solved would have it.
    pub fn views(&self, faces: &Selection, model: &'a Model) -> Vec<FaceView<'a>> {
        let views = faces.faces().into_iter().filter_map(|face| model.face(face));
        views.map(|view| view.translated(self.shift_of(view.reference()).into())).collect()
    }

    fn shift_of(&self, face: pushpull_kernel::FaceRef) -> Vector {
        self.shift.filter(|(moving, _)| moving.binary_search(&face).is_ok()).map_or(Vector::zeros(), |(_, by)| by)
    }

    /// The mean of holes' and bosses' centres, and of other items' by their lengths, areas or volumes.
    fn center(&self, faces: &Selection, model: &Model) -> Vector {
        let shift = |item: Measured| item.lead().map_or(Vector::zeros(), |face| self.shift_of(face.reference()));
        let kind = faces.kind();
        let weight = |item: Measured| match kind {
            ItemKind::Edge | ItemKind::Solid => item.size(kind),
            _ if kind.is_sized_by_diameter() => 1.0,
            _ => item.area(),
        };
        let weights: Vec<f64> = faces.measured(model).map(weight).collect();
        let moments = faces.measured(model).zip(&weights).map(|(item, weight)| (item.center() + shift(item)) * *weight);
        moments.sum::<Vector>() / weights.iter().sum::<f64>()
    }

    /// The common axis of the items. That of a plane is its normal, through its centre.
    pub fn axis_of(&self, faces: &Selection, span: Span, needs_place: bool) -> Fallible<Axis> {
        let model = self.model(span)?;
        let of_plane = |item: Measured| Some(Axis { point: item.center().into(), direction: item.normal()?.into() });
        let axes = each(faces, model, span, "axis", |item| item.axis().or_else(|| of_plane(item)))?;
        one_direction(&Vec::from_iter(axes.iter().map(|axis| axis.direction.into())), faces, span, "axis")?;
        match faces.measured(model).skip(1).find(|item| needs_place && !item.is_on_axis(&axes[0])) {
            Some(other) => {
                Err(differing(faces, span, "axis", format!("{} is not coaxial with the first", describe_item(other))))
            }
            None => Ok(axes[0]),
        }
    }

    fn distance(&mut self, a: &Expr, b: &Expr) -> Fallible<f64> {
        enum Side<'a> {
            Point(Vector),
            Faces(Vec<FaceView<'a>>),
        }
        let mut side = |expr: &Expr| -> Fallible<_> {
            Ok(match self.value(expr)? {
                Value::Selection(faces) => Side::Faces(self.views(&faces.needed(expr.span)?, self.model(expr.span)?)),
                point => Side::Point(Self::as_point(point, expr)?),
            })
        };
        Ok(match (side(a)?, side(b)?) {
            (Side::Point(a), Side::Point(b)) => (a - b).norm(),
            (Side::Point(point), Side::Faces(faces)) | (Side::Faces(faces), Side::Point(point)) => {
                faces.iter().fold(f64::INFINITY, |least, face| {
                    face.nearest_within(point.into(), least).map_or(least, |foot| (point - Vector::from(foot)).norm())
                })
            }
            (Side::Faces(a), Side::Faces(b)) => separation(&a, &b),
        })
    }
}

/// Between parallel planes the distance is measured square to them, as a drawing does; otherwise it is the shortest.
pub(super) fn separation(a: &[FaceView], b: &[FaceView]) -> f64 {
    let along = a.first().and_then(FaceView::normal).map(Vector::from);
    let height = |face: &FaceView| {
        let ((point, normal), along) = face.plane().zip(along)?;
        (along.cross(&Vector::from(normal)).norm() <= SAME_DIRECTION).then(|| along.dot(&Vector::from(point)))
    };
    let heights = |faces: &[FaceView]| faces.iter().map(height).collect::<Option<Vec<f64>>>();
    if let (Some(a), Some(b)) = (heights(a), heights(b)) {
        return a.iter().flat_map(|a| b.iter().map(move |b| (a - b).abs())).fold(f64::INFINITY, f64::min);
    }
    let pairs = a.iter().flat_map(|a| b.iter().map(move |b| (a, b)));
    pairs.fold(f64::INFINITY, |least, (a, b)| a.distance_within(b, least).map_or(least, |gap| gap.min(least)))
}

fn of_model(function: Function, model: &Model) -> Value {
    match function {
        Function::Volume => Value::Number(model.volume(), Dimension::VOLUME),
        Function::Area => Value::Number(model.area(), Dimension::AREA),
        Function::Center => Value::Triple(model.centroid(), Dimension::LENGTH),
        _ => Value::Box(model.bounds()),
    }
}

fn numeric(function: Function, values: &[Value]) -> Value {
    let dimension =
        values.iter().fold(Dimension::NONE, |all, value| all.common(value.dimension()).unwrap_or(value.dimension()));
    let numbers = values.iter().flat_map(Value::numbers).copied();
    match function {
        Function::Min => Value::Number(numbers.fold(f64::INFINITY, f64::min), dimension),
        Function::Max => Value::Number(numbers.fold(f64::NEG_INFINITY, f64::max), dimension),
        Function::Abs => Value::Number(numbers.fold(0.0, f64::hypot), dimension),
        Function::Round => {
            let mut numbers = numbers;
            let unit = if dimension == Dimension::ANGLE { 1f64.to_radians() } else { 1.0 };
            let (number, step) = (numbers.next().unwrap_or_default(), numbers.next().unwrap_or(unit));
            Value::Number((number / step).round() * step, dimension)
        }
        _ => Value::Number(numbers.sum::<f64>().sqrt(), dimension.power(0.5).unwrap_or_default()),
    }
}

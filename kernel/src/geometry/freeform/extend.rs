//! The continuation of a B-spline surface beyond its domain, as a larger B-spline.
//!
//! The polynomial of an end span soon runs wild. So each control polygon keeps its curvature only for as long as all of
//! them bend gently, then steadies its weight, which must stay positive, and goes on straight.

use super::net::Net;
use super::patch::Patch;
use crate::geometry::knots::{Knots, Weighted, rate};

impl Patch {
    pub fn extension(&self) -> &Net {
        self.extension.get_or_init(|| extended(self))
    }
}

/// How much a polygon's direction, speed or weight may change, as a share of itself, over the curved stretch.
const BEND: f64 = 0.25;
/// How far the straight stretch goes, in millimetres and in sizes of the patch: whichever is more.
const REACH: (f64, f64) = (2000.0, 8.0);
/// A polygon this much slower than the fastest is near a pole, and its bending says nothing.
const IDLE: f64 = 1e-3;

/// The lengths in parameter of the stretches beyond one side. They are negative at the low end.
#[derive(Clone, Copy)]
struct Stretches {
    curved: f64,
    straight: f64,
}

fn extended(patch: &Patch) -> Net {
    [0, 1].into_iter().filter(|&axis| patch.periods[axis].is_none()).fold(patch.net.clone(), |net, axis| {
        let sides = [0, 1].map(|end| (!patch.poles[axis][end]).then(|| stretches(&patch.net, axis, end)).flatten());
        // A fan that went on far would reach every point near its pole, with parameters that mean nothing.
        let is_fan = patch.poles[1 - axis].contains(&true);
        let longest = if is_fan { patch.domain[axis].1 - patch.domain[axis].0 } else { f64::INFINITY };
        let sides =
            sides.map(|side| side.map(|side| Stretches { straight: side.straight.clamp(-longest, longest), ..side }));
        net.mapped(axis, |knots, line| prolonged(knots, line, sides))
    })
}

fn stretches(net: &Net, axis: usize, end: usize) -> Option<Stretches> {
    let knots = &net.knots[axis];
    let (low, high) = knots.domain();
    let jets: Vec<[Weighted; 3]> = net.lines(axis).map(|line| knots.eval(&line, [low, high][end])).collect();
    let fastest = jets.iter().map(|[value, first, _]| rate(value, first).norm()).fold(0.0, f64::max);
    let mut curved = high - low;
    for [value, first, second] in &jets {
        let speed = rate(value, first).norm();
        curved = curved.min(BEND * value.w / first.w.abs()).min((BEND * value.w / second.w.abs()).sqrt());
        if speed > fastest * IDLE {
            curved = curved.min(2.0 * BEND * speed / rate(value, second).norm());
        }
    }
    let straight = (REACH.0 / fastest).max(REACH.1 * (high - low));
    let sign = [-1.0, 1.0][end];
    let usable = straight.is_finite() && [low, high][end] + sign * curved != [low, high][end];
    usable.then_some(Stretches { curved: sign * curved, straight: sign * straight })
}

fn prolonged(knots: &Knots, line: &[Weighted], sides: [Option<Stretches>; 2]) -> (Knots, Vec<Weighted>) {
    let (degree, (low, high)) = (knots.degree, knots.domain());
    // Where pieces join with one derivative, the control point between them follows from its neighbours.
    let smooth = usize::from(degree > 1);
    let tail = |t: f64, side: Option<Stretches>, end: Weighted| {
        let Some(side) = side else { return (vec![t; degree + 1], vec![end]) };
        let [mut value, mut first, second] = knots.eval(line, t);
        let (mut t, mut values, mut controls) = (t, Vec::new(), Vec::new());
        for (stretch, length) in [side.curved, side.curved, side.straight].into_iter().enumerate() {
            let second = match stretch {
                0 => second,
                1 if degree > 1 => -(value + first * length) * (first.w / length / (value.w + first.w * length)),
                _ => Weighted::zeros(),
            };
            if stretch == 2 {
                first -= value * (first.w / value.w);
            }
            let control = |i: usize| {
                let (i, n) = (i as f64, degree as f64);
                value
                    + first * (length * i / n)
                    + second * (length * length / 2.0 * i * (i - 1.0) / (n * (n - 1.0)).max(1.0))
            };
            values.extend(vec![t; degree - smooth]);
            controls.extend((smooth..degree).map(control));
            (value, first, t) = (control(degree), first + second * length, t + length);
        }
        values.extend(vec![t; degree + 1]);
        controls.push(value);
        (values, controls)
    };
    let (before, after) = (tail(low, sides[0], line[0]), tail(high, sides[1], line[line.len() - 1]));
    let values = before.0.iter().rev().chain(&knots.values[degree + 1..knots.count()]).chain(&after.0);
    let controls = before.1.iter().rev().chain(&line[1..line.len() - 1]).chain(&after.1);
    (Knots { degree, values: values.copied().collect() }, controls.copied().collect())
}

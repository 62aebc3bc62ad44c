//! Gauss-Legendre quadrature.

use std::f64::consts::PI;
use std::sync::OnceLock;

pub(super) const MOST_NODES: usize = 10;

/// For each count, the nodes and weights on the interval from 0 to 1.
static RULES: [OnceLock<Vec<(f64, f64)>>; MOST_NODES + 1] = [const { OnceLock::new() }; MOST_NODES + 1];

/// The `index`th root of a Legendre polynomial, by Newton's method, and its weight.
fn node(count: usize, index: usize) -> (f64, f64) {
    let n = count as f64;
    let (mut x, mut slope) = (-(PI * (index as f64 + 0.75) / (n + 0.5)).cos(), 1.0);
    for _ in 0..5 {
        let next = |(before, last): (f64, f64), k: f64| (last, ((2.0 * k + 1.0) * x * last - k * before) / (k + 1.0));
        let (before, value) = (1..count).map(|k| k as f64).fold((1.0, x), next);
        slope = n * (x * value - before) / (x * x - 1.0);
        x -= value / slope;
    }
    (x.midpoint(1.0), 1.0 / ((1.0 - x * x) * slope * slope))
}

/// Nodes and weights for an integral from `from` to `to`, exact for polynomials of degree below twice `count`.
pub(super) fn nodes(count: usize, from: f64, to: f64) -> impl Iterator<Item = (f64, f64)> {
    let rule = RULES[count].get_or_init(|| (0..count).map(|i| node(count, i)).collect());
    rule.iter().map(move |(x, weight)| (from + (to - from) * x, (to - from) * weight))
}

/// How many pieces, of how many nodes, integrate the first few harmonics over `angle` to about 13 digits.
pub(super) fn for_angle(angle: f64) -> (usize, usize) {
    /// No edge or face goes round more than a few times; this only bounds the work on nonsense.
    const MOST_PIECES: usize = 64;
    let pieces = ((angle.abs() / 3.2).ceil() as usize).clamp(1, MOST_PIECES);
    let count = match angle.abs() / pieces as f64 {
        ..1e-6 => 1,
        ..0.05 => 3,
        ..0.55 => 5,
        ..1.6 => 7,
        _ => MOST_NODES,
    };
    (pieces, count)
}

/// `pieces` equal intervals from `from` to `to`.
pub(super) fn split(pieces: usize, from: f64, to: f64) -> impl Iterator<Item = (f64, f64)> {
    let at = move |i: usize| from + (to - from) * i as f64 / pieces as f64;
    (0..pieces).map(move |i| (at(i), at(i + 1)))
}

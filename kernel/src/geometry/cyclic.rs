//! Lists and parameters that come round again.

/// Each item with the one after it, and the last with the first.
pub(crate) fn pairs<T>(ring: &[T]) -> impl Iterator<Item = (&T, &T)> {
    ring.iter().zip(ring.iter().skip(1).chain(ring.first()))
}

/// A difference of parameters, less any whole turns.
pub(crate) fn shortest(difference: f64, period: Option<f64>) -> f64 {
    match period {
        Some(period) if difference.abs() > period / 2.0 => difference - period * (difference / period).round(),
        _ => difference,
    }
}

//! Knot vectors and their basis functions, for curves and surfaces alike.

use nalgebra::Vector4;

use super::{Point, Vector};

/// A control point times its weight, and the weight.
pub(super) type Weighted = Vector4<f64>;

/// CAD systems stop at degree 25.
const MOST_DEGREE: usize = 31;

pub(super) fn weighted(point: Point, weight: f64) -> Option<Weighted> {
    let control = point.coords.push(1.0) * weight;
    (weight > 0.0 && control.iter().all(|x| x.is_finite())).then_some(control)
}

pub(super) fn unweighted(control: &Weighted) -> Point {
    Point::from(control.xyz() / control.w)
}

/// The derivative of the point that `value` stands for, given the derivative of `value`.
pub(super) fn rate(value: &Weighted, derivative: &Weighted) -> Vector {
    (derivative.xyz() - value.xyz() * (derivative.w / value.w)) / value.w
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Knots {
    pub degree: usize,
    /// Written out with their multiplicities.
    pub values: Vec<f64>,
}

impl Knots {
    /// `None` unless the values suit `count` control points.
    pub fn new(degree: usize, values: Vec<f64>, count: usize) -> Option<Self> {
        let fits = (1..=MOST_DEGREE).contains(&degree) && count > degree && values.len() == count + degree + 1;
        let sound = fits && values.is_sorted() && (values[count + degree] - values[0]).is_finite();
        (sound && values[degree] < values[count]).then_some(Self { degree, values })
    }

    /// The number of control points.
    pub fn count(&self) -> usize {
        self.values.len() - self.degree - 1
    }

    pub fn domain(&self) -> (f64, f64) {
        (self.values[self.degree], self.values[self.count()])
    }

    /// The distinct knots of the domain, ends included.
    pub fn breaks(&self) -> Vec<f64> {
        let mut breaks = self.values[self.degree..=self.count()].to_vec();
        breaks.dedup();
        breaks
    }

    /// Whether each end is a knot of multiplicity `degree + 1` exactly, so that it has a control point of its own.
    pub fn is_clamped(&self) -> bool {
        let (knots, degree, count) = (&self.values, self.degree, self.count());
        knots[0] == knots[degree]
            && knots[degree] < knots[degree + 1]
            && knots[count - 1] < knots[count]
            && knots[count] == knots[count + degree]
    }

    /// The index of the knot that starts the interval around `t`, which is never empty.
    #[inline]
    fn interval(&self, t: f64) -> usize {
        let (low, high) = self.domain();
        let t = t.max(low);
        self.degree + self.values[self.degree + 1..self.count()].partition_point(|&knot| knot <= t && knot < high)
    }

    /// Calls `with` on the index of the first control point that counts at `t`, and on the basis functions from there
    /// on, each as its value and `N - 1` derivatives.
    #[inline]
    pub fn basis<const N: usize, R>(&self, t: f64, with: impl FnOnce(usize, &[[f64; N]]) -> R) -> R {
        let at = self.interval(t);
        // Nearly all splines are of low degree, and clearing the long buffer would double their cost.
        let (mut short, mut long);
        let basis: &mut [[f64; N]] = if self.degree < 6 {
            short = [[0.0; N]; 6];
            &mut short[..=self.degree]
        } else {
            long = [[0.0; N]; MOST_DEGREE + 1];
            &mut long[..=self.degree]
        };
        let knots = &self.values[at + 1 - self.degree..=at + self.degree];
        // Told the length, the compiler unrolls the loops.
        match self.degree {
            2 => cox_de_boor(&mut basis[..3], &knots[..4], t),
            3 => cox_de_boor(&mut basis[..4], &knots[..6], t),
            _ => cox_de_boor(basis, knots, t),
        }
        with(at - self.degree, basis)
    }

    /// The value at `t` and `N - 1` derivatives of the spline that has these controls.
    #[inline]
    pub fn eval<const N: usize>(&self, controls: &[Weighted], t: f64) -> [Weighted; N] {
        self.basis(t, |first, basis| combine(basis, &controls[first..]))
    }

    /// The same spline from `low` to `high` within the domain, clamped there.
    pub fn trimmed(&self, controls: &[Weighted], low: f64, high: f64) -> (Self, Vec<Weighted>) {
        /// A knot within this share of the range from one of its ends would leave a span that no file's digits can hold.
        const ROUNDING: f64 = 1e-12;
        let snapped = |t: f64| self.values.iter().copied().find(|knot| (knot - t).abs() <= ROUNDING * (high - low));
        let [low, high] = [low, high].map(|t| snapped(t).unwrap_or(t));
        let (mut knots, mut controls, degree) = (self.clone(), controls.to_vec(), self.degree);
        for t in [low, high] {
            for _ in knots.values.iter().filter(|&&knot| knot == t).count()..degree {
                knots.insert(&mut controls, t);
            }
        }
        let first = knots.values.partition_point(|&knot| knot <= low) - 1 - degree;
        let end = knots.values.partition_point(|&knot| knot < high);
        let values = knots.values[first..=end + degree].iter().map(|knot| knot.clamp(low, high)).collect();
        (Self { degree, values }, controls[first..end].to_vec())
    }

    /// Boehm's insertion.
    fn insert(&mut self, controls: &mut Vec<Weighted>, t: f64) {
        let at = self.interval(t);
        controls.insert(at, controls[at]);
        for i in (at + 1 - self.degree..=at).rev() {
            let share = (t - self.values[i]) / (self.values[i + self.degree] - self.values[i]);
            controls[i] = controls[i - 1].lerp(&controls[i], share);
        }
        self.values.insert(at + 1, t);
    }
}

/// Fills in the `basis` functions that are not zero at `t`, given as many `knots` on each side of it as their degree.
#[inline(always)]
fn cox_de_boor<const N: usize>(basis: &mut [[f64; N]], knots: &[f64], t: f64) {
    let middle = basis.len() - 1;
    basis[0][0] = 1.0;
    for degree in 1..basis.len() {
        let mut carried = [0.0; N];
        for (index, function) in basis[..degree].iter_mut().enumerate() {
            let (low, high) = (knots[middle - degree + index], knots[middle + index]);
            let slope = 1.0 / (high - low);
            let (old, share) = (*function, (t - low) * slope);
            for order in 0..N {
                let lower = if order == 0 { 0.0 } else { order as f64 * slope * old[order - 1] };
                let rising = share * old[order] + lower;
                function[order] = carried[order] + (old[order] - rising);
                carried[order] = rising;
            }
        }
        basis[degree] = carried;
    }
}

#[inline]
pub(super) fn combine<const N: usize>(basis: &[[f64; N]], controls: &[Weighted]) -> [Weighted; N] {
    let mut sums = [Weighted::zeros(); N];
    for (function, control) in basis.iter().zip(controls) {
        for (sum, factor) in sums.iter_mut().zip(function) {
            for (total, coordinate) in sum.data.0[0].iter_mut().zip(&control.data.0[0]) {
                *total += coordinate * factor;
            }
        }
    }
    sums
}

/// `t` brought into a closed domain. Its ends stay as they are, since a sloppy spline's ends differ.
pub(super) fn wrapped(t: f64, (low, high): (f64, f64)) -> f64 {
    if (low..=high).contains(&t) { t } else { low + (t - low).rem_euclid(high - low) }
}

/// `low`, the `marks` above it and below `high`, and `high`. With a period the marks, which ascend, repeat.
pub(super) fn between(marks: &[f64], period: Option<f64>, low: f64, high: f64) -> Vec<f64> {
    let mut found = vec![low];
    inner_marks(marks, period, low, high).for_each(|(_, mark)| found.push(mark));
    found.push(high);
    found
}

/// The marks that [`between`] gives without its ends, each after its index.
pub(super) fn inner_marks(
    marks: &[f64],
    period: Option<f64>,
    low: f64,
    high: f64,
) -> impl Iterator<Item = (usize, f64)> {
    /// A mark this near an end, as a share of the range, would only make a sliver.
    const SLIVER: f64 = 1e-9;
    /// No edge goes round its curve more than once; this only bounds the work on nonsense.
    const MOST_TURNS: u32 = 4;
    let margin = (high - low) * SLIVER;
    let turns = if period.is_some() { MOST_TURNS } else { 1 };
    (0..turns).flat_map(move |turn| {
        let shift = period.map_or(0.0, |period| (((low - marks[0]) / period).floor() + f64::from(turn)) * period);
        // The first mark of a turn is the last of the one before.
        let first = marks.partition_point(|mark| mark + shift <= low + margin).max(usize::from(period.is_some()));
        (first..marks.len()).map(move |index| (index, marks[index] + shift)).take_while(move |it| it.1 < high - margin)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_trim_a_hair_from_a_knot_leaves_no_sliver_of_a_span() {
        let knots = Knots { degree: 1, values: vec![0.0, 0.0, 1.0, 2.0, 2.0] };
        let controls = [0.0, 1.0, 2.0].map(|x| Weighted::new(x, 0.0, 0.0, 1.0));
        let (trimmed, controls) = knots.trimmed(&controls, 0.0, 1.0 + 1e-15);
        assert_eq!((&trimmed.values[..], controls.len()), (&[0.0, 0.0, 1.0, 1.0][..], 2));
    }
}

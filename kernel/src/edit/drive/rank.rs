//! The rank test, and what becomes of the freedom that the constraints leave.

use nalgebra::{DMatrix, DVector};

use crate::geometry::effort;

/// A motion of one unit that changes the residual by less than this is free: only rounding in the file resists it.
const FREE: f64 = 2e-4;
/// A free motion with less than this share in some unknowns does not involve them.
const INVOLVED: f64 = 1e-4;

/// Conditions `rows · x = 0` that make the solution unique, given `JᵀJ` and each unknown's precedence.
///
/// Among the solutions they pick the one with the least unknowns of the first precedence, among those the one with
/// the least of the second, and so on. They are worked out at t = 0 and kept, which makes the path smooth.
pub(super) fn gauge<P: Ord + Copy>(normal: &DMatrix<f64>, precedence: &[P]) -> Vec<DVector<f64>> {
    let mut free = null_space(normal.clone());
    let mut levels = precedence.to_vec();
    levels.sort_unstable();
    levels.dedup();
    let mut rows = Vec::new();
    for level in levels {
        let part =
            |motion: &DVector<f64>| motion.map_with_location(|i, _, x| if precedence[i] == level { x } else { 0.0 });
        while let Some((index, row)) = free
            .iter()
            .map(part)
            .enumerate()
            .max_by(|a, b| a.1.norm_squared().total_cmp(&b.1.norm_squared()))
            .filter(|(_, row)| row.norm() > INVOLVED && !effort::is_cancelled())
        {
            let spent = free.swap_remove(index);
            for motion in &mut free {
                motion.axpy(-row.dot(motion) / row.norm_squared(), &spent, 1.0);
            }
            rows.push(row.normalize());
        }
    }
    rows
}

/// A basis of the free motions, by Cholesky's elimination with the largest pivot first.
fn null_space(mut matrix: DMatrix<f64>) -> Vec<DVector<f64>> {
    let size = matrix.nrows();
    let mut left: Vec<usize> = (0..size).collect();
    let mut eliminated: Vec<(usize, Vec<(usize, f64)>)> = Vec::new();
    while let Some(best) = (0..left.len())
        .max_by(|&a, &b| matrix[(left[a], left[a])].total_cmp(&matrix[(left[b], left[b])]))
        .filter(|&best| matrix[(left[best], left[best])] > FREE * FREE && !effort::is_cancelled())
    {
        let pivot = left.remove(best);
        let weight = matrix[(pivot, pivot)];
        // A face has few neighbours, so most of the column is zero.
        let column: Vec<_> = left.iter().map(|&i| (i, matrix[(i, pivot)] / weight)).filter(|e| e.1 != 0.0).collect();
        for &(j, b) in &column {
            for &(i, a) in &column {
                matrix[(i, j)] -= a * b * weight;
            }
        }
        eliminated.push((pivot, column));
    }
    let motion = |&unknown: &usize| {
        let mut motion = DVector::zeros(size);
        motion[unknown] = 1.0;
        for (pivot, column) in eliminated.iter().rev() {
            motion[*pivot] = -column.iter().map(|&(i, share)| share * motion[i]).sum::<f64>();
        }
        motion.normalize()
    };
    effort::until_cancelled(&left).map(motion).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The solution of x + y + z = 6 that the gauge picks.
    fn picked(precedence: [u32; 3]) -> [f64; 3] {
        let normal = DMatrix::from_element(3, 3, 1.0);
        let matrix = gauge(&normal, &precedence).iter().fold(normal.clone(), |sum, row| sum + row * row.transpose());
        let solution = matrix.cholesky().unwrap().solve(&DVector::from_element(3, 6.0));
        [0, 1, 2].map(|i| (solution[i] * 1e9).round() / 1e9)
    }

    #[test]
    fn the_last_in_precedence_give_way() {
        assert_eq!(picked([0, 1, 2]), [0.0, 0.0, 6.0]);
        assert_eq!(picked([1, 0, 1]), [3.0, 0.0, 3.0]);
        assert_eq!(picked([0, 0, 0]), [2.0, 2.0, 2.0]);
    }
}

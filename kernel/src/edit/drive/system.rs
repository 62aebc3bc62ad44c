//! A connected system of tangent constraints, solved at one t by Gauss-Newton.

use nalgebra::{Cholesky, DMatrix, DVector, Dyn};
use smallvec::SmallVec;

use super::join::{DIFFERENCE, Join, Residual, Slide, dot, quotient};
use super::member::{Member, Placed};
use super::rank;
use crate::geometry::{effort, tolerance};

/// How much further from tangent than the file has it a join may get, on top of the file's own slop. Joins often
/// repeat each other, and then agree only as well as the file's directions were rounded.
const DRIFT: f64 = 1e-5;
/// Riding along needs no mending if it opens no join by more than this.
const RIDES: f64 = tolerance::LENGTH / 10.0;
/// Steps this short are rounding error.
const CONVERGED: f64 = 1e-12;
const MOST_STEPS: usize = 24;
/// The Jacobian is kept for as long as each step is this much shorter than the one before.
const CONTRACTION: f64 = 0.1;
/// A solution is looked for with this many fresh Jacobians at most; beyond that a shorter step in t is cheaper.
const MOST_JACOBIANS: usize = 5;

pub(super) struct System {
    pub members: Vec<Member>,
    /// Each with its host and guest as indices into `members`.
    pub joins: Vec<(Join, [usize; 2])>,
    unknowns: usize,
    /// The state at t = 0.
    pub start: State,
    slop: f64,
    /// The most slop of a join of two analytic faces. It comes of rounding, which the joins that repeat it share. That
    /// of a free-form face comes of fitting, and is its own.
    rounding: f64,
    /// `CᵀC` for the conditions `Cx = 0` of [`rank::gauge`].
    gauge: Option<DMatrix<f64>>,
    linear: Option<Linear>,
}

/// The members' unknowns, then two numbers for each join's slide.
pub(super) type State = DVector<f64>;

pub(super) struct Solution {
    pub state: State,
    /// The size of its error, which is more than rounding only in a sloppy file.
    pub noise: f64,
}

/// No solution was found.
pub(super) struct Conflict {
    /// How far open each join was left by the best compromise; empty if not even that was found.
    pub gaps: Vec<f64>,
}

/// The derivative of one join's residual by each unknown of its two faces.
type Columns = Vec<(usize, Residual)>;

/// The system near one state.
struct Linear {
    columns: Vec<Columns>,
    factors: Cholesky<f64, Dyn>,
}

impl System {
    pub fn new(mut members: Vec<Member>, joins: Vec<(Join, [usize; 2])>) -> Self {
        let mut unknowns = 0;
        for member in &mut members {
            member.first = unknowns;
            unknowns += member.freedoms.len();
        }
        let placed: Vec<_> = members.iter().map(|member| member.place(0.0, &[])).collect();
        let mut start = vec![0.0; unknowns];
        let calibrated = |(mut join, [host, guest]): (Join, [usize; 2])| {
            start.extend(join.calibrate(&placed[host], &placed[guest])?.iter());
            Some((join, [host, guest]))
        };
        let joins: Vec<_> = effort::until_cancelled(joins).filter_map(calibrated).collect();
        let slop = joins.iter().map(|(join, _)| join.slop()).fold(0.0, f64::max);
        let analytic = joins.iter().filter(|(join, _)| !join.is_fitted);
        let rounding = analytic.map(|(join, _)| join.slop()).fold(0.0, f64::max);
        Self { members, joins, unknowns, start: start.into(), slop, rounding, gauge: None, linear: None }
    }

    /// How many numbers of a state are the members' unknowns.
    pub fn unknowns(&self) -> usize {
        self.unknowns
    }

    /// Whether every join holds all the way with each member simply following its lead.
    pub fn rides(&self) -> bool {
        let mut state = self.start.clone();
        [0.382, 1.0].into_iter().all(|t| {
            self.settle(t, &mut state).is_some_and(|residuals| {
                residuals.iter().zip(&self.joins).all(|(residual, (join, _))| largest(residual) <= RIDES + join.slop())
            })
        })
    }

    /// The solution at `t` that is nearest to `state`.
    pub fn solve(&mut self, t: f64, mut state: State) -> Result<Solution, Conflict> {
        let (residuals, last_step) = self.descend(t, &mut state).ok_or_else(|| {
            self.linear = None;
            Conflict { gaps: Vec::new() }
        })?;
        let gaps: Vec<_> = residuals.iter().map(|residual| largest(residual)).collect();
        let allowed = |join: &Join| DRIFT + 2.0 * if join.is_fitted { self.slop } else { self.rounding };
        if gaps.iter().zip(&self.joins).any(|(gap, (join, _))| *gap > allowed(join)) {
            return Err(Conflict { gaps });
        }
        Ok(Solution { state, noise: largest(&gaps) + last_step })
    }

    /// Takes `state` to the least residuals near it, and returns them with the length of the last step.
    fn descend(&mut self, t: f64, state: &mut State) -> Option<(Vec<Residual>, f64)> {
        if self.gauge.is_none() {
            let precedence = self.members.iter().flat_map(|m| m.freedoms.iter().map(|&freedom| m.precedence(freedom)));
            let columns = self.jacobian(0.0, &self.start)?;
            let rows = rank::gauge(&self.normal_matrix(&columns), &precedence.collect::<Vec<_>>());
            let mut gauge = DMatrix::zeros(self.unknowns, self.unknowns);
            for row in effort::until_cancelled(rows) {
                gauge.ger(1.0, &row, &row, 1.0);
            }
            self.gauge = Some(gauge);
            self.linear = self.factorise(columns);
        }
        let (mut last, mut jacobians) = (f64::INFINITY, 0);
        for _ in 0..MOST_STEPS {
            let residuals = self.settle(t, state)?;
            let mut step = self.step(state, &residuals).filter(|step| step.amax() <= last * CONTRACTION);
            let floor = CONVERGED.max(residuals.iter().map(|residual| largest(residual)).fold(0.0, f64::max) * 1e-3);
            if step.is_none() && last <= floor.max(tolerance::EXACT) {
                return Some((residuals, last));
            }
            if step.is_none() && jacobians < MOST_JACOBIANS {
                jacobians += 1;
                self.linear = self.factorise(self.jacobian(t, state)?);
                step = self.step(state, &residuals);
            }
            let Some(step) = step else {
                // Free-form surfaces are evaluated with some noise, which no Jacobian removes.
                return (last <= tolerance::LENGTH + self.slop).then_some((residuals, last));
            };
            last = step.amax();
            state.rows_mut(0, self.unknowns).axpy(-1.0, &step, 1.0);
            if last <= floor {
                return Some((self.settle(t, state)?, last));
            }
        }
        None
    }

    fn place(&self, t: f64, state: &State) -> Vec<Placed> {
        self.members.iter().map(|member| member.place(t, member.own(state.as_slice()))).collect()
    }

    fn slide(&self, state: &State, join: usize) -> Slide {
        state.fixed_rows::<2>(self.unknowns + 2 * join).into()
    }

    /// Lets each contact slide to where it fits best, and returns the residuals there.
    fn settle(&self, t: f64, state: &mut State) -> Option<Vec<Residual>> {
        let placed = self.place(t, state);
        let settle = |(index, (join, [host, guest])): (usize, &(Join, [usize; 2]))| {
            let (slide, residual) = join.settle(&placed[*host], &placed[*guest], self.slide(state, index))?;
            state.fixed_rows_mut::<2>(self.unknowns + 2 * index).copy_from(&slide);
            Some(residual)
        };
        self.each_join(settle)
    }

    /// The derivatives of the residuals, less what the contacts make up for by sliding.
    fn jacobian(&self, t: f64, state: &State) -> Option<Vec<Columns>> {
        let placed = self.place(t, state);
        let of_join = |(index, (join, sides)): (usize, &(Join, [usize; 2]))| {
            let (slide, step) = (self.slide(state, index), join.scale * DIFFERENCE);
            let sliding = join.sliding(&placed[sides[0]], &placed[sides[1]], slide)?;
            let mut columns = Columns::new();
            for (side, member) in sides.iter().map(|&member| &self.members[member]).enumerate() {
                for i in 0..member.freedoms.len() {
                    let nudged = |by: f64| {
                        let mut own = SmallVec::<[f64; 7]>::from_slice(member.own(state.as_slice()));
                        own[i] += by;
                        let nudged = member.place(t, &own);
                        let mut pair = sides.map(|member| &placed[member]);
                        pair[side] = &nudged;
                        join.residual(pair[0], pair[1], slide)
                    };
                    columns
                        .push((member.first + i, sliding.remainder(quotient(&nudged(step)?, &nudged(-step)?, step))));
                }
            }
            Some(columns)
        };
        self.each_join(of_join)
    }

    /// `None` if the work fails for any join, or is cancelled.
    fn each_join<T>(&self, work: impl FnMut((usize, &(Join, [usize; 2]))) -> Option<T>) -> Option<Vec<T>> {
        let all: Option<Vec<T>> = effort::until_cancelled(&self.joins).enumerate().map(work).collect();
        all.filter(|all| all.len() == self.joins.len())
    }

    /// `JᵀJ`.
    fn normal_matrix(&self, jacobian: &[Columns]) -> DMatrix<f64> {
        let mut matrix = DMatrix::zeros(self.unknowns, self.unknowns);
        for columns in jacobian {
            for (j, b) in columns {
                for (i, a) in columns {
                    matrix[(*i, *j)] += dot(a, b);
                }
            }
        }
        matrix
    }

    fn factorise(&self, columns: Vec<Columns>) -> Option<Linear> {
        let gauge = self.gauge.as_ref()?;
        let factors = cholesky(self.normal_matrix(&columns) + gauge)?;
        Some(Linear { columns, factors })
    }

    /// What to take away from the unknowns.
    fn step(&self, state: &State, residuals: &[Residual]) -> Option<DVector<f64>> {
        let linear = self.linear.as_ref()?;
        let mut slope = self.gauge.as_ref()? * state.rows(0, self.unknowns);
        for (columns, residual) in linear.columns.iter().zip(residuals) {
            for (i, column) in columns {
                slope[*i] += dot(column, residual);
            }
        }
        linear.factors.solve_mut(&mut slope);
        Some(slope)
    }
}

/// As nalgebra's own, but it passes over the many zeros and stops for a cancel.
fn cholesky(mut matrix: DMatrix<f64>) -> Option<Cholesky<f64, Dyn>> {
    let size = matrix.nrows();
    for j in 0..size {
        let (done, column) = matrix.as_mut_slice()[..(j + 1) * size].split_at_mut(j * size);
        for earlier in done.chunks(size).map(|earlier| &earlier[j..]).filter(|earlier| earlier[0] != 0.0) {
            column[j..].iter_mut().zip(earlier).for_each(|(value, other)| *value -= earlier[0] * other);
        }
        let root = Some(column[j].sqrt()).filter(|root| *root > 0.0 && !effort::is_cancelled())?;
        column[j] = root;
        column[j + 1..].iter_mut().for_each(|value| *value /= root);
    }
    Some(Cholesky::pack_dirty(matrix))
}

fn largest(values: &[f64]) -> f64 {
    values.iter().fold(0.0, |most, value| value.abs().max(most))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_factors_are_those_of_nalgebra() {
        let band =
            DMatrix::from_fn(9, 9, |i, j| [5.0 + i as f64, -1.5, 0.0, 0.25].get(i.abs_diff(j)).map_or(0.0, |it| *it));
        assert_eq!(cholesky(band.clone()).unwrap().l(), band.clone().cholesky().unwrap().l());
        assert!(cholesky(-band).is_none());
    }
}

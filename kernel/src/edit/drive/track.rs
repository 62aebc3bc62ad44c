//! A system's solution as a function of t.
//!
//! Continuation in t keeps the solution on its branch and finds how far it goes. Polynomials through solutions at
//! Chebyshev points then stand in for the solver, to its own accuracy, because the engine asks for hundreds of values.

use std::f64::consts::PI;

use nalgebra::DVector;

use super::system::{Conflict, State, System};
use crate::Cancel;
use crate::geometry::{effort, tolerance};

/// A step this short only finds the direction in which the solution goes on, so it is held to no prediction.
const FIRST_STEP: f64 = 1.0 / 256.0;
/// A corrector that moves the solution by more than this share of the step may have changed branch.
const FAITHFUL: f64 = 0.35;
/// Bounds the work on an edit that creeps towards a singular position.
const MOST_SOLVES: usize = 400;
const HIGHEST_DEGREE: usize = 16;
/// An unknown that never gets larger than this is rounding error.
const NEGLIGIBLE: f64 = tolerance::LENGTH / 1000.0;

/// A system has no solution beyond `reach`.
pub(super) struct Stuck {
    pub reach: f64,
    pub conflict: Conflict,
}

/// The members' unknowns for each t.
#[derive(Clone, Debug, Default)]
pub(super) struct Track {
    /// In ascending order of t. None if the unknowns stay zero.
    pieces: Vec<Piece>,
}

/// A polynomial, as its values at the Chebyshev points of an interval.
#[derive(Clone, Debug)]
struct Piece {
    from: f64,
    to: f64,
    nodes: Vec<(f64, State)>,
}

impl Track {
    /// Follows the solution from t = 0 to 1. If it ends on the way, finds where to within `precision`.
    pub fn follow(system: &mut System, precision: f64, cancel: &Cancel) -> Result<Self, Stuck> {
        if system.rides() {
            return Ok(Self::default());
        }
        let mut follower = Follower { system, cancel, solves: 0 };
        let knots = follower.march(precision)?;
        let mut track = Self::default();
        follower.cover(&knots, knots[0].clone(), knots[knots.len() - 1].clone(), &mut track.pieces)?;
        track.trim(system.unknowns());
        Ok(track)
    }

    /// The unknowns at `t`, unless they are all zero.
    pub fn at(&self, t: f64) -> Option<DVector<f64>> {
        let piece = self.pieces.iter().find(|piece| t <= piece.to).or(self.pieces.last())?;
        Some(piece.at(t))
    }

    /// Drops the slides, and zeroes what is only noise, so that faces which ride along do so to the bit.
    fn trim(&mut self, unknowns: usize) {
        let mut states: Vec<_> = self.pieces.iter_mut().flat_map(|piece| &mut piece.nodes).map(|n| &mut n.1).collect();
        let used: Vec<_> = (0..unknowns).map(|i| states.iter().any(|state| state[i].abs() > NEGLIGIBLE)).collect();
        for state in &mut states {
            **state = DVector::from_fn(unknowns, |i, _| if used[i] { state[i] } else { 0.0 });
        }
    }
}

impl Piece {
    /// The barycentric formula, whose weights alternate at Chebyshev points.
    fn at(&self, t: f64) -> State {
        let (mut sum, mut total) = (State::zeros(self.nodes[0].1.len()), 0.0);
        for (i, (node, state)) in self.nodes.iter().enumerate() {
            if (t - node).abs() < f64::EPSILON * f64::EPSILON {
                return state.clone();
            }
            let size = if i == 0 || i + 1 == self.nodes.len() { 0.5 } else { 1.0 };
            let weight = if i % 2 == 0 { size } else { -size } / (t - node);
            sum.axpy(weight, state, 1.0);
            total += weight;
        }
        sum / total
    }

    fn node(&self, index: usize, degree: usize) -> f64 {
        self.from + (self.to - self.from) * (1.0 - (PI * index as f64 / degree as f64).cos()) / 2.0
    }
}

struct Follower<'a> {
    system: &'a mut System,
    cancel: &'a Cancel,
    solves: usize,
}

impl Follower<'_> {
    fn solve(&mut self, t: f64, guess: State) -> Result<(State, f64), Conflict> {
        self.solves += 1;
        if self.is_spent() {
            return Err(Conflict { gaps: Vec::new() });
        }
        self.system.solve(t, guess).map(|solution| (solution.state, solution.noise))
    }

    fn is_spent(&self) -> bool {
        self.solves > MOST_SOLVES || self.cancel.is_cancelled() || effort::check().is_err()
    }

    /// Solutions from t = 0 to 1, each near enough to the line through the two before it.
    fn march(&mut self, precision: f64) -> Result<Vec<(f64, State)>, Stuck> {
        let mut knots = vec![(0.0, self.system.start.clone())];
        let (mut step, mut conflict) = (FIRST_STEP, Conflict { gaps: Vec::new() });
        loop {
            let (reach, last) = &knots[knots.len() - 1];
            let (reach, t) = (*reach, (reach + step).min(1.0));
            if reach == 1.0 {
                return Ok(knots);
            }
            let guess = between(&knots, t);
            let hard = match self.solve(t, guess.clone()) {
                Ok((state, noise)) => {
                    let slack = FAITHFUL * (&guess - last).amax() + 1e3 * (noise + tolerance::EXACT);
                    if step <= FIRST_STEP || (&state - &guess).amax() <= slack {
                        knots.push((t, state));
                        step = if reach == 0.0 { 1.0 } else { step * 2.0 };
                        continue;
                    }
                    false
                }
                Err(found) => {
                    let hard = !found.gaps.is_empty();
                    conflict = if hard { found } else { conflict };
                    hard
                }
            };
            step = (t - reach) / 4.0;
            let least = if hard { precision } else { precision.min(FIRST_STEP * FIRST_STEP) };
            if step < least || self.is_spent() {
                return Err(Stuck { reach, conflict });
            }
        }
    }

    /// Adds polynomials that cover the stretch between two solutions.
    fn cover(
        &mut self,
        knots: &[(f64, State)],
        from: (f64, State),
        to: (f64, State),
        pieces: &mut Vec<Piece>,
    ) -> Result<(), Stuck> {
        let mut piece = Piece { from: from.0, to: to.0, nodes: vec![from.clone(), to.clone()] };
        let unknowns = self.system.unknowns();
        while piece.nodes.len() <= HIGHEST_DEGREE {
            let degree = 2 * (piece.nodes.len() - 1);
            let (mut nodes, mut fits) = (vec![from.clone()], true);
            for (index, old) in piece.nodes.iter().enumerate().skip(1) {
                let t = piece.node(2 * index - 1, degree);
                let predicted = piece.at(t);
                let guess = if degree <= 4 { between(knots, t) } else { predicted.clone() };
                let (state, noise) = self.solve(t, guess).map_err(|conflict| Stuck { reach: from.0, conflict })?;
                // Doubling the degree squares the relative error, so the finer polynomial is far better than this.
                let allowed = tolerance::EXACT * if degree > 4 { 1e3 } else { 1.0 } + 4.0 * noise;
                fits &= (&state - predicted).rows(0, unknowns).iter().all(|error| error.abs() <= allowed);
                nodes.extend([(t, state), old.clone()]);
            }
            piece.nodes = nodes;
            if fits {
                pieces.push(piece);
                return Ok(());
            }
        }
        let middle = piece.nodes.swap_remove(HIGHEST_DEGREE / 2);
        self.cover(knots, from, middle.clone(), pieces)?;
        self.cover(knots, middle, to, pieces)
    }
}

/// The polygon through the knots, continued beyond the last.
fn between(knots: &[(f64, State)], t: f64) -> State {
    match knots.windows(2).find(|pair| t <= pair[1].0).or(knots.windows(2).last()) {
        Some([(t0, a), (t1, b)]) => a + (b - a) * ((t - t0) / (t1 - t0)),
        _ => knots[0].1.clone(),
    }
}

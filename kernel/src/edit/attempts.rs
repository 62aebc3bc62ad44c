//! Everything that is tried at one critical point, in order. `docs/figures.md` says how often each gets through.

use super::resolve::Freedom::{self, Extend, Rewire, Trim};

/// One place at which to resolve a critical point.
pub(super) struct Attempt {
    pub name: &'static str,
    /// How far beyond the critical point, as a multiple of its window.
    pub scale: f64,
    pub freedoms: &'static [Freedom],
}

/// The usual window is wide enough for what is born at the critical point to stand clear of the tolerances, where
/// faces part as fast as they move. Rewiring is cheap and does not depend on that, so it comes first.
pub(super) const ATTEMPTS: [Attempt; 8] = [
    Attempt { name: "corners in the usual window", scale: 1.0, freedoms: &[Rewire] },
    Attempt { name: "the usual window", scale: 1.0, freedoms: &[Trim, Extend] },
    // Other critical points may crowd into that window.
    Attempt { name: "corners in a narrow window", scale: 0.11, freedoms: &[Rewire] },
    // The next critical point may lie so near the end of that window that the faces are degenerate there.
    Attempt { name: "a narrow window", scale: 0.23, freedoms: &[Trim, Extend] },
    // Between faces at a shallow angle a corner runs so fast that even that window holds several.
    Attempt { name: "the narrowest window", scale: 0.015, freedoms: &[Rewire, Trim, Extend] },
    // Faces that are nearly tangent part far more slowly than they move.
    Attempt { name: "a wide window", scale: 3.1, freedoms: &[Rewire, Extend] },
    Attempt { name: "a wider window", scale: 9.7, freedoms: &[Rewire, Extend] },
    Attempt { name: "the widest window", scale: 31.0, freedoms: &[Extend] },
];

/// If the edit ends within the window, its topology is looked for this many windows beyond its end: the less, the less
/// else can happen there.
pub(super) const OVERSHOOTS: [f64; 3] = [0.1, 0.3, 1.0];

/// What may be done at each of those.
pub(super) const EVERY_FREEDOM: [Freedom; 3] = [Rewire, Trim, Extend];

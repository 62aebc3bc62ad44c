//! A line along which a face is cut open, and where it meets the loops.

/// A line of constant `round`, and the stretches of it that become seams. It has none if it misses the face.
pub(super) struct Route {
    pub at: f64,
    pub seams: Vec<Seam>,
    pub cost: f64,
}

#[derive(Clone, Copy)]
pub(super) struct Seam {
    /// `None` at a pole, and at both ends of a seam that goes round a torus and meets no loop.
    pub ends: [Option<Crossing>; 2],
    /// Ascending values of `along`.
    pub range: [f64; 2],
}

/// Where a loop crosses the line.
#[derive(Clone, Copy)]
pub(super) struct Crossing {
    pub walk: usize,
    pub coedge: usize,
    /// The parameter on the coedge's curve; `None` at the vertex where the coedge starts.
    pub t: Option<f64>,
    pub along: f64,
    /// Whether the face lies towards greater `along`.
    pub opens: bool,
}

//! What an entity is for. It is noted as a file is indexed, so that later passes can skip most of the text.

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Role {
    /// Names no other entity.
    Leaf,
    /// Common geometry, which is of no use once nothing names it.
    Detail,
    /// Part of a solid's boundary.
    Topology,
    /// A solid or a surface model.
    Solid,
    /// Any other, such as a product, a colour or a datum. Every complex entity is one.
    #[default]
    Other,
}

impl Role {
    #[inline]
    pub fn of(keyword: &[u8]) -> Self {
        // A `match` on bytes would compare them one by one, and this compares whole words of the right length.
        let is = |names: &[&str]| names.iter().any(|name| name.as_bytes() == keyword);
        if is(&["CARTESIAN_POINT", "DIRECTION"]) {
            Self::Leaf
        } else if is(&["ORIENTED_EDGE", "EDGE_CURVE", "VERTEX_POINT", "EDGE_LOOP"]) {
            Self::Topology
        } else if is(&["VECTOR", "LINE", "AXIS2_PLACEMENT_3D", "CIRCLE"]) {
            Self::Detail
        } else {
            Self::of_rarer(keyword)
        }
    }

    fn of_rarer(keyword: &[u8]) -> Self {
        match keyword {
            b"VERTEX_LOOP"
            | b"FACE_BOUND"
            | b"FACE_OUTER_BOUND"
            | b"ADVANCED_FACE"
            | b"FACE_SURFACE"
            | b"ORIENTED_FACE"
            | b"CLOSED_SHELL"
            | b"OPEN_SHELL"
            | b"ORIENTED_CLOSED_SHELL" => Self::Topology,
            b"MANIFOLD_SOLID_BREP" | b"BREP_WITH_VOIDS" | b"SHELL_BASED_SURFACE_MODEL" => Self::Solid,
            b"ELLIPSE"
            | b"PLANE"
            | b"AXIS2_PLACEMENT_2D"
            | b"PCURVE"
            | b"DEFINITIONAL_REPRESENTATION"
            | b"SURFACE_CURVE"
            | b"CYLINDRICAL_SURFACE"
            | b"B_SPLINE_CURVE_WITH_KNOTS"
            | b"B_SPLINE_SURFACE_WITH_KNOTS" => Self::Detail,
            _ => Self::Other,
        }
    }
}

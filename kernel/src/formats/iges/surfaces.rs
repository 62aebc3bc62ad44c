//! Surface entities.

use std::f64::consts::FRAC_PI_2;

use nalgebra::{Rotation3, Unit};

use super::curves::{Piece, bezier, bezier_knots, piece, traced, within};
use super::entity::{Entity, Transform};
use super::kind;
use crate::formats::ReadError;
use crate::geometry::{Curve, Frame, Freeform, Point, Surface, Vector, recognise, tolerance};

/// A surface, and the file's way of giving places on it.
pub(super) struct Carrier {
    pub surface: Surface,
    /// Whether the file's normal, `du × dv` of its own parameters, is opposite to the surface's.
    pub reversed: bool,
    pub chart: Chart,
    /// The range of each parameter, if the surface is bounded.
    pub domain: Option<[(f64, f64); 2]>,
}

/// From the file's parameters to a point.
type Chart = Box<dyn Fn(f64, f64) -> Point>;

impl Carrier {
    /// Makes the surface analytic, if it is.
    pub fn recognise(&mut self, rim: impl Iterator<Item = Point>) {
        if let Surface::Freeform(freeform) = &self.surface
            && let Some((surface, opposite)) = recognise::surface(freeform, rim)
        {
            (self.surface, self.reversed) = (surface, self.reversed != opposite);
        }
    }

    /// For a spline that has the file's own parameters.
    fn spline(freeform: Freeform, domain: [(f64, f64); 2]) -> Self {
        let surface = Surface::Freeform(freeform.clone());
        Self { surface, reversed: false, chart: Box::new(move |u, v| freeform.eval(u, v).0), domain: Some(domain) }
    }
}

pub(super) fn carrier(entity: &Entity, parent: &Transform, depth: usize) -> Result<Carrier, ReadError> {
    entity.check_depth(depth)?;
    let to = entity.placed(parent)?;
    let found = match entity.entry.kind {
        kind::PLANE => plane(entity, &to)?,
        kind::BICUBIC_SURFACE => bicubic(entity, &to)?,
        kind::RULED_SURFACE => ruled(entity, &to)?,
        kind::REVOLUTION => revolution(entity, &to)?,
        kind::EXTRUSION => extrusion(entity, &to)?,
        kind::SPLINE_SURFACE => spline(entity, &to)?,
        kind::OFFSET_SURFACE => offset(entity, &to, depth)?,
        kind::PLANE_SURFACE | kind::CYLINDER | kind::CONE | kind::SPHERE | kind::TORUS => analytic(entity, &to)?,
        _ => return Err(entity.unsupported("is not a kind of surface that can be read")),
    };
    found.ok_or_else(|| entity.malformed("has numbers that make no surface"))
}

fn plane(entity: &Entity, to: &Transform) -> Result<Option<Carrier>, ReadError> {
    let (normal, level) = (entity.vector(1)?, entity.real(4)?);
    Ok(normal.try_normalize(tolerance::EXACT).map(|unit| {
        let frame = Frame::along(to.0 * Point::from(unit * (level / normal.norm())), to.0 * unit);
        let chart = Box::new(move |u, v| frame.origin + frame.x * u + frame.y * v);
        Carrier { surface: Surface::Plane(frame), reversed: to.mirrors(), chart, domain: None }
    }))
}

/// Types 190 to 198, whose angles are in degrees.
fn analytic(entity: &Entity, to: &Transform) -> Result<Option<Carrier>, ReadError> {
    let (kind, scale) = (entity.entry.kind, to.scale());
    let direction = |index: usize| match entity.entry.form != 0 || (index == 2 && kind != kind::SPHERE) {
        true => entity.child_of_type(index, kind::DIRECTION)?.vector(1),
        false => Ok(Vector::z()),
    };
    let (axis, reference) = match kind {
        kind::PLANE_SURFACE => (2, 3),
        kind::CYLINDER => (2, 4),
        kind::SPHERE => (3, 4),
        _ => (2, 5),
    };
    let center = entity.child_of_type(1, kind::POINT)?;
    let origin = center.placed(to)?.0 * center.point(1)?;
    let Some(axis) = (to.0 * direction(axis)?).try_normalize(tolerance::EXACT) else { return Ok(None) };
    let frame = Frame::new(origin, axis, to.0 * direction(reference)?);
    let (first, second) = (entity.real(3)? * scale, entity.real(4)?);
    let degree = 1_f64.to_radians();
    let (surface, sound, per_unit) = match kind {
        kind::PLANE_SURFACE => (Surface::Plane(frame), true, [scale, scale]),
        kind::CYLINDER => (Surface::Cylinder { frame, radius: first }, first > 0.0, [degree, scale]),
        kind::CONE => {
            let (frame, half_angle) = (Frame::new(origin, axis * second.signum(), frame.x), second.abs() * degree);
            let sound = first >= 0.0 && half_angle > 0.0 && half_angle < FRAC_PI_2;
            (Surface::Cone { frame, radius: first, half_angle }, sound, [degree, scale].map(|x| x * second.signum()))
        }
        kind::SPHERE => {
            let radius = entity.real(2)? * scale;
            (Surface::Sphere { frame, radius }, radius > 0.0, [degree, degree])
        }
        _ => (Surface::Torus { frame, major: first, minor: second * scale }, first > 0.0 && second > 0.0, [degree; 2]),
    };
    let hand = if to.mirrors() { -1.0 } else { 1.0 };
    let own = surface.clone();
    let chart: Chart = match kind {
        kind::PLANE_SURFACE => Box::new(move |u, v| own.eval(u * per_unit[0], v * per_unit[1] * hand).0),
        // A torus has its tube's angle first, and its turn about the axis the other way round.
        kind::TORUS => Box::new(move |u, v| own.eval(-v * per_unit[1] * hand, u * per_unit[0]).0),
        _ => Box::new(move |u, v| own.eval(u * per_unit[0] * hand, v * per_unit[1]).0),
    };
    Ok(sound.then_some(Carrier { surface, reversed: to.mirrors(), chart, domain: None }))
}

/// A profile for sweeping: a line or conic where it is one, so that the sweep goes on exactly beyond its ends.
fn profile(piece: &Piece) -> Curve {
    recognise::span(&piece.span).map_or_else(|| piece.span.curve.clone(), |span| span.curve)
}

fn revolution(entity: &Entity, to: &Transform) -> Result<Option<Carrier>, ReadError> {
    let (axis, generatrix) = (piece(&entity.child_of_type(1, kind::LINE)?, to)?.span, piece(&entity.child(2)?, to)?);
    let (origin, along) = (axis.point(0.0), axis.tangent(0.0) * if to.mirrors() { -1.0 } else { 1.0 });
    let domain = Some([generatrix.range, (entity.real(3)?, entity.real(4)?)]);
    Ok(Freeform::revolution(profile(&generatrix), origin, along).map(|freeform| {
        let turn = move |angle| Rotation3::from_axis_angle(&Unit::new_unchecked(along), angle);
        let chart = Box::new(move |t, angle| origin + turn(angle) * (generatrix.at(t) - origin));
        Carrier { surface: Surface::Freeform(freeform), reversed: true, chart, domain }
    }))
}

fn extrusion(entity: &Entity, to: &Transform) -> Result<Option<Carrier>, ReadError> {
    let directrix = piece(&entity.child(1)?, to)?;
    let direction = to.0 * entity.point(2)? - directrix.span.point(0.0);
    Ok(Freeform::extrusion(profile(&directrix), direction).map(|freeform| {
        let chart = Box::new(move |u, v| directrix.span.point(u) + direction * v);
        Carrier { surface: Surface::Freeform(freeform), reversed: false, chart, domain: Some([(0.0, 1.0); 2]) }
    }))
}

/// Both rails are traced with the same knots. Form 0 joins them at equal shares of length, which on lines and circles
/// are equal shares of the parameter.
fn ruled(entity: &Entity, to: &Transform) -> Result<Option<Carrier>, ReadError> {
    let mut rails = [piece(&entity.child(1)?, to)?.span, piece(&entity.child(2)?, to)?.span];
    if entity.flag(3)? {
        rails[1] = rails[1].reversed();
    }
    if entity.entry.form == 0 {
        rails = rails.map(|rail| recognise::span(&rail).unwrap_or(rail));
        if !rails.iter().all(|rail| matches!(rail.curve, Curve::Line { .. } | Curve::Circle { .. })) {
            return Err(entity.unsupported("rules between free-form curves by their length"));
        }
    }
    let trace = |rail: usize, breaks: &[f64]| {
        let spline = traced(|share| rails[rail].point(share), breaks)?;
        Some((spline.breaks(0.0, 1.0), spline))
    };
    let net = trace(0, &[0.0, 0.5, 1.0]).and_then(|first| trace(1, &first.0)).and_then(|(breaks, second)| {
        let points = trace(0, &breaks)?.1.points().into_iter().zip(second.points()).map(|(a, b)| vec![a, b]);
        Freeform::spline([3, 1], [second.knots().to_vec(), vec![0.0, 0.0, 1.0, 1.0]], points.collect(), None)
    });
    Ok(net.map(|freeform| Carrier::spline(freeform, [(0.0, 1.0); 2])))
}

fn bicubic(entity: &Entity, to: &Transform) -> Result<Option<Carrier>, ReadError> {
    const PATCH: usize = 48;
    let (m, n) = (entity.count(3)?, entity.count(4)?);
    let (us, vs) = (entity.reals(5, m + 1)?, entity.reals(6 + m, n + 1)?);
    // Each row of patches is followed by one that means nothing.
    let all = entity.reals(7 + m + n, (m * (n + 1)).saturating_sub(1) * PATCH)?;
    let mut points = vec![vec![Point::origin(); 3 * n + 1]; 3 * m + 1];
    for (i, j) in (0..m).flat_map(|i| (0..n).map(move |j| (i, j))) {
        let c = &all[(i * (n + 1) + j) * PATCH..];
        let term = |index: usize| Vector::new(c[index], c[16 + index], c[32 + index]);
        let rows = [0, 4, 8, 12].map(|row| bezier(std::array::from_fn(|s| term(row + s)), us[i + 1] - us[i]));
        for s in 0..4 {
            for (t, control) in bezier(rows.map(|row| row[s]), vs[j + 1] - vs[j]).into_iter().enumerate() {
                points[3 * i + s][3 * j + t] = to.0 * Point::from(control);
            }
        }
    }
    let freeform = Freeform::spline([3, 3], [bezier_knots(&us), bezier_knots(&vs)], points, None);
    Ok(freeform.map(|freeform| Carrier::spline(freeform, [(us[0], us[m]), (vs[0], vs[n])])))
}

fn spline(entity: &Entity, to: &Transform) -> Result<Option<Carrier>, ReadError> {
    let (counts, degrees) = ([entity.count(1)? + 1, entity.count(2)? + 1], [entity.count(3)?, entity.count(4)?]);
    let (lengths, total) = ([0, 1].map(|axis| counts[axis] + degrees[axis] + 1), counts[0].saturating_mul(counts[1]));
    let knots = [entity.reals(10, lengths[0])?, entity.reals(10 + lengths[0], lengths[1])?];
    let weights_at = 10 + lengths[0] + lengths[1];
    let weights = entity.reals(weights_at, total)?;
    let points: Vec<_> = entity.points(weights_at + total, total)?.into_iter().map(|point| to.0 * point).collect();
    /// The file's lists run along u first.
    fn rows<T: Copy>(list: &[T], count: usize) -> Vec<Vec<T>> {
        (0..count).map(|i| list[i..].iter().step_by(count).copied().collect()).collect()
    }
    let limit = |index: usize| entity.real(weights_at + 4 * total + index);
    let ranges = [(limit(0)?, limit(1)?), (limit(2)?, limit(3)?)];
    Ok(Freeform::spline(degrees, knots, rows(&points, counts[0]), Some(rows(&weights, counts[0]))).map(|freeform| {
        let domain = [0, 1].map(|axis| within(ranges[axis], freeform.domain()[axis]));
        Carrier::spline(freeform, domain)
    }))
}

/// The offset of an analytic surface is one too.
fn offset(entity: &Entity, to: &Transform, depth: usize) -> Result<Option<Carrier>, ReadError> {
    let mut base = carrier(&entity.child(5)?, to, depth + 1)?;
    let [u, v] = base.domain.unwrap_or_default().map(|(low, high)| low.midpoint(high));
    let middle = (base.chart)(u, v);
    base.recognise([middle].into_iter());
    let outward = base.surface.normal(middle).dot(&(to.0 * entity.vector(1)?)).signum();
    let by = entity.real(4)? * to.scale() * outward;
    let mut surface = base.surface.clone();
    let sound = match &mut surface {
        Surface::Plane(frame) => {
            frame.origin += frame.z * by;
            true
        }
        Surface::Cone { frame, half_angle, .. } => {
            frame.origin -= frame.z * (by / half_angle.sin());
            true
        }
        Surface::Cylinder { radius, .. } | Surface::Sphere { radius, .. } | Surface::Torus { minor: radius, .. } => {
            *radius += by;
            *radius > 0.0
        }
        _ => return Err(entity.unsupported("is an offset of a free-form surface")),
    };
    let Carrier { surface: under, reversed, chart, domain } = base;
    let chart = Box::new(move |u, v| {
        let point = chart(u, v);
        point + under.normal(point) * by
    });
    Ok(sound.then_some(Carrier { surface, reversed, chart, domain }))
}

//! The topology of one solid, as patches for the builder.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Decoder;
use super::curves::{chord, span_between};
use super::surfaces::Sided;
use crate::brep::build::{Patch, PatchEdge, Patchwork, Unsound};
use crate::brep::{Body, Coedge, EdgeId, Loop, Vertex, VertexId};
use crate::formats::sew::{LooseFace, Sewing, sewing_gap};
use crate::formats::step::entity::Entity;
use crate::formats::step::entity::Exchange;
use crate::formats::step::fault::{Parsed, understood};
use crate::formats::{ReadCause, ReadError};
use crate::geometry::{Point, Span, Surface};

/// A `CLOSED_SHELL` or `OPEN_SHELL` of a solid.
#[derive(Clone, Copy)]
pub(in crate::formats::step) struct ShellUse<'a> {
    pub shell: Entity<'a>,
    /// The oriented shell through which the solid names it, if any.
    pub wrapper: Option<Entity<'a>>,
    /// Whether the solid uses the shell's faces the other way round.
    pub turned: bool,
}

/// The shells of a solid or surface model, the outer one first.
pub(in crate::formats::step) fn shells(solid: Entity) -> Parsed<Vec<ShellUse>> {
    let own = |keyword: &[u8]| solid.part(keyword).ok_or_else(|| solid.misplaced("a solid"));
    let named = match solid.keyword() {
        b"SHELL_BASED_SURFACE_MODEL" => solid.after_name()?.list(|values| values.entity())?,
        keyword => {
            let mut values = if keyword.is_empty() { own(b"MANIFOLD_SOLID_BREP")? } else { solid.after_name()? };
            let mut named = vec![values.entity()?];
            if solid.is(b"BREP_WITH_VOIDS") {
                let mut voids = if keyword.is_empty() { own(b"BREP_WITH_VOIDS")? } else { values };
                named.extend(voids.list(|values| values.entity())?);
            }
            named
        }
    };
    let resolve = |named| {
        let (shell, along) = unwrapped(named, &[b"ORIENTED_CLOSED_SHELL", b"ORIENTED_OPEN_SHELL"])?;
        match shell.keyword() {
            b"CLOSED_SHELL" | b"OPEN_SHELL" => {
                Ok(ShellUse { shell, wrapper: (shell.id() != named.id()).then_some(named), turned: !along })
            }
            _ => Err(shell.misplaced("a shell")),
        }
    };
    named.into_iter().map(resolve).collect()
}

/// What an oriented shell or face stands for, and whether it keeps its sense. Any other entity stands for itself.
pub(in crate::formats::step) fn unwrapped<'a>(entity: Entity<'a>, wrappers: &[&[u8]]) -> Parsed<(Entity<'a>, bool)> {
    if !wrappers.contains(&entity.keyword()) {
        return Ok((entity, true));
    }
    let mut values = entity.values()?.skipping(2)?;
    Ok((values.entity()?, values.flag()?))
}

/// What reading gathers from one solid to the next.
pub(super) struct Findings {
    slots: Slots,
    /// Curves and surfaces that are not understood.
    pub not_understood: Vec<String>,
    /// Faces that have no area.
    pub doubts: Vec<String>,
}

impl Findings {
    pub fn new(file: Exchange) -> Self {
        Self { slots: Slots(vec![0; file.index.records.len()]), not_understood: Vec::new(), doubts: Vec::new() }
    }

    pub fn append(&mut self, mut later: Self) {
        self.not_understood.append(&mut later.not_understood);
        self.doubts.append(&mut later.doubts);
    }
}

/// Reads a solid, or a surface model whose shells close as they are.
pub(super) fn body(solid: Entity, decoder: Decoder, findings: &mut Findings) -> Parsed<Body> {
    let place = |unsound: &Unsound| {
        let culprit = unsound.entity.and_then(|id| solid.file.get(id)).unwrap_or(solid);
        let [x, y, z]: [f64; 3] = unsound.near.into();
        let (solid, id, fault) = (solid.id(), culprit.id(), unsound.fault);
        (culprit, format!("in solid #{solid}, {fault} at #{id} near ({x:.3}, {y:.3}, {z:.3})"))
    };
    let mut doubts = Vec::new();
    let mut built = patchwork(solid, decoder, findings)?.build_noting(&mut doubts);
    let is_open = built.as_ref().is_err_and(|unsound| unsound.fault == Unsound::OPEN);
    if is_open && solid.keyword() != b"SHELL_BASED_SURFACE_MODEL" {
        let known = findings.not_understood.len();
        let faces: Vec<_> = LooseFace::all(&patchwork(solid, decoder, findings)?, None).collect();
        findings.not_understood.truncate(known);
        let sewn = Sewing::new(&faces, sewing_gap(decoder.units.accuracy)).whole(&faces);
        built = sewn.and_then(|work| work.build_noting(&mut doubts).ok()).map_or(built, Ok);
    }
    findings.doubts.extend(doubts.iter().map(|doubt| place(doubt).1));
    built.map_err(|unsound| {
        let (culprit, place) = place(&unsound);
        let message = format!("the part is faulty: {place}");
        let error = ReadError { message, ..*culprit.fault(ReadCause::FaultyPart, "") };
        Box::new(error.hint("repair the part in the CAD system that made it, and export it as a solid"))
    })
}

/// The faces of a solid or a surface model, as the file has them.
pub(super) fn patchwork(solid: Entity, decoder: Decoder, findings: &mut Findings) -> Parsed<Patchwork> {
    let mut reader = SolidReader {
        decoder,
        warnings: &mut findings.not_understood,
        work: Patchwork::default(),
        slots: &mut findings.slots,
        has_curve: Vec::new(),
        freeforms: FxHashMap::default(),
    };
    for ShellUse { shell, turned, .. } in shells(solid)? {
        decoder.budget.spend(shell)?;
        let mut faces = shell.after_name()?.list(|values| values.entity())?;
        let mut seen = FxHashSet::default();
        faces.retain(|face| seen.insert(face.id()));
        reader.work.patches.reserve(faces.len());
        for face in faces {
            let (face, along) = unwrapped(face, &[b"ORIENTED_FACE"])?;
            reader.face(face, along == turned)?;
        }
    }
    Ok(reader.work)
}

/// Tells a gap that makes nonsense of an edge from the small ones that every exporter leaves.
fn check_gap(owner: Entity, gap: f64, edge: &Span, what: &str, from: &str) -> Parsed<()> {
    /// A gross gap is wider than this many millimetres, and than this share of its edge.
    const GROSS: (f64, f64) = (0.5, 0.02);
    if gap <= GROSS.0 || gap <= GROSS.1 * edge.length() {
        return Ok(());
    }
    Err(owner.fault(ReadCause::Unsupported, &format!("is faulty: {what} {gap:.3} mm away from {from}")))
}

/// For each entity of a file that was read as an edge or a vertex, its index among those of the last solid to name it.
///
/// Unlike a hash table's, its rows are visited in about the file's order, which keeps a large file in the cache. One
/// serves all the solids without being cleared, so whoever finds an index checks that it is this entity's.
struct Slots(Vec<u32>);

struct SolidReader<'a> {
    decoder: Decoder<'a>,
    warnings: &'a mut Vec<String>,
    work: Patchwork,
    slots: &'a mut Slots,
    /// For each edge, whether its curve was understood.
    has_curve: Vec<bool>,
    /// Faces on one free-form surface must share it, to be merged.
    freeforms: FxHashMap<u64, Sided>,
}

impl SolidReader<'_> {
    fn face(&mut self, face: Entity, turned: bool) -> Parsed<()> {
        self.decoder.budget.go_on()?;
        self.decoder.budget.spend(face)?;
        if !matches!(face.keyword(), b"ADVANCED_FACE" | b"FACE_SURFACE") {
            return Err(face.misplaced("a face"));
        }
        let mut values = face.after_name()?;
        let mut is_known = true;
        let mut loops = values.list(|values| self.bound(values.entity()?, turned, &mut is_known))?;
        loops.retain(|walk| !walk.is_empty());
        let (carrier, same_sense) = (values.entity()?, values.flag()?);
        let (surface, flipped) =
            self.surface(carrier, &loops)?.filter(|_| is_known).unwrap_or((Surface::Unknown, false));
        let reversed = !same_sense ^ flipped ^ turned;
        self.work.patches.push(Patch {
            surface,
            reversed,
            loops,
            entity: Some(face.id()),
            surface_entity: Some(carrier.id()),
        });
        Ok(())
    }

    fn surface(&mut self, carrier: Entity, loops: &[Loop]) -> Parsed<Option<Sided>> {
        if let Some(known) = self.freeforms.get(&carrier.id()) {
            return Ok(Some(known.clone()));
        }
        let edges = || loops.iter().flatten().map(|coedge| &self.work.edges[usize::from(coedge.edge)]);
        let near = || edges().flat_map(|edge| [0.0, 0.5, 1.0].map(|share| edge.span.point(share))).collect();
        let sided = self.decoder.surface(carrier, &near).and_then(|sided| {
            // Projecting on a free-form surface would double the time to read.
            for PatchEdge { span, ends, .. } in edges().filter(|_| sided.0.frame().is_some()) {
                let gap = sided.0.distance(self.work.vertices[usize::from(ends[0])].point).0.abs();
                check_gap(carrier, gap, span, "an edge of its face is", "it")?;
            }
            Ok(sided)
        });
        let sided = understood(sided, self.warnings)?;
        if let Some(sided @ (Surface::Freeform(_), _)) = &sided {
            self.freeforms.insert(carrier.id(), sided.clone());
        }
        Ok(sided)
    }

    /// The walk round a bound; empty for a vertex loop.
    fn bound(&mut self, bound: Entity, turned: bool, is_known: &mut bool) -> Parsed<Loop> {
        self.decoder.budget.spend(bound)?;
        let mut values =
            if bound.keyword() == b"FACE_OUTER_BOUND" { bound.after_name()? } else { bound.expect("FACE_BOUND")? };
        let (path, along) = (values.entity()?, values.flag()? != turned);
        self.decoder.budget.spend(path)?;
        let mut walk = Loop::new();
        match path.keyword() {
            b"VERTEX_LOOP" => return Ok(walk),
            b"POLY_LOOP" => return Err(Box::new(super::mesh_only(path))),
            _ => {}
        }
        path.expect("EDGE_LOOP")?.each(|values| {
            let oriented = values.entity()?;
            self.decoder.budget.spend(oriented)?;
            let mut values = oriented.expect("ORIENTED_EDGE")?.skipping(2)?;
            let edge = self.edge(values.entity()?)?;
            *is_known &= self.has_curve[usize::from(edge)];
            walk.push(Coedge { edge, forward: values.flag()? == along });
            Ok(())
        })?;
        if !along {
            walk.reverse();
        }
        Ok(walk)
    }

    fn edge(&mut self, edge: Entity) -> Parsed<EdgeId> {
        let place = edge.place();
        let known = EdgeId(self.slots.0[place]);
        if self.work.edges.get(usize::from(known)).is_some_and(|it| it.entity == Some(edge.id())) {
            return Ok(known);
        }
        self.decoder.budget.spend(edge)?;
        let mut values = edge.expect("EDGE_CURVE")?;
        let ends = [self.vertex(values.entity()?)?, self.vertex(values.entity()?)?];
        let points: [Point; 2] = ends.map(|end| self.work.vertices[usize::from(end)].point);
        let (curve, same_sense) = (values.entity()?, values.flag()?);
        let span = self.decoder.curve(curve, &points).and_then(|(curve, along)| {
            let span = span_between(curve, points, along == same_sense);
            let gap = (span.point(0.0) - points[0]).norm().max((span.point(1.0) - points[1]).norm());
            check_gap(edge, gap, &span, "a vertex is", "its curve").map(|()| span)
        });
        let span = understood(span, self.warnings)?;
        let id = EdgeId::from(self.work.edges.len());
        self.has_curve.push(span.is_some());
        let span = span.unwrap_or_else(|| chord(points));
        self.work.edges.push(PatchEdge { span, ends, entity: Some(edge.id()) });
        self.slots.0[place] = id.0;
        Ok(id)
    }

    fn vertex(&mut self, vertex: Entity) -> Parsed<VertexId> {
        let place = vertex.place();
        let known = VertexId(self.slots.0[place]);
        if self.work.vertices.get(usize::from(known)).is_some_and(|it| it.entity == Some(vertex.id())) {
            return Ok(known);
        }
        self.decoder.budget.spend(vertex)?;
        let point = self.decoder.point(vertex.expect("VERTEX_POINT")?.entity()?)?;
        let id = VertexId::from(self.work.vertices.len());
        self.work.vertices.push(Vertex { point, entity: Some(vertex.id()) });
        self.slots.0[place] = id.0;
        Ok(id)
    }
}

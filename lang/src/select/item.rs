//! One item of a selection, and its measures.

use std::sync::Arc;

use pushpull_kernel::{Axis, Bounds, EdgeRef, EdgeView, FaceRef, FaceView, Feature, FeatureKind, Model, SurfaceKind};
use smallvec::{SmallVec, smallvec};

use crate::syntax::words::{Property, Source};
use crate::{Dimension, Vector};

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Item {
    pub kind: ItemKind,
    /// In order, and never empty. For an edge, the two faces that meet in it.
    pub faces: SmallVec<[FaceRef; 2]>,
    /// Its measures, as long as the kernel recognises it. A hole that has broken out is measured by its faces.
    pub feature: Option<Arc<Feature>>,
    pub edge: Option<EdgeRef>,
}

/// What the set operators compare.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Atom {
    Face(FaceRef),
    Edge(EdgeRef),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ItemKind {
    Face,
    Hole,
    Boss,
    Fillet,
    Chamfer,
    Counterbore,
    Countersink,
    Teardrop,
    Slot,
    Pocket,
    Pad,
    Edge,
    Solid,
}

impl ItemKind {
    pub fn noun(self) -> &'static str {
        match self {
            Self::Face => "face",
            Self::Hole => "hole",
            Self::Boss => "boss",
            Self::Fillet => "fillet",
            Self::Chamfer => "chamfer",
            Self::Counterbore => "counterbore",
            Self::Countersink => "countersink",
            Self::Teardrop => "teardrop",
            Self::Slot => "slot",
            Self::Pocket => "pocket",
            Self::Pad => "pad",
            Self::Edge => "edge",
            Self::Solid => "solid",
        }
    }

    /// The source that has every item of this kind, unless it is a plain face.
    pub fn source(self) -> Option<Source> {
        Source::WORDS.iter().filter_map(|word| Source::named(word)).find(|it| self != Self::Face && it.kind() == self)
    }

    pub fn of(feature: FeatureKind) -> Self {
        let mut kinds = Source::WORDS.iter().filter_map(|word| Source::named(word)).map(Source::kind);
        kinds.find(|kind| kind.feature() == Some(feature)).unwrap_or(Self::Face)
    }

    pub fn feature(self) -> Option<FeatureKind> {
        match self {
            Self::Face | Self::Edge | Self::Solid => None,
            Self::Hole => Some(FeatureKind::Hole),
            Self::Boss => Some(FeatureKind::Boss),
            Self::Fillet => Some(FeatureKind::Fillet),
            Self::Chamfer => Some(FeatureKind::Chamfer),
            Self::Counterbore => Some(FeatureKind::Counterbore),
            Self::Countersink => Some(FeatureKind::Countersink),
            Self::Teardrop => Some(FeatureKind::Teardrop),
            Self::Slot => Some(FeatureKind::Slot),
            Self::Pocket => Some(FeatureKind::Pocket),
            Self::Pad => Some(FeatureKind::Pad),
        }
    }

    /// What `largest` compares. Round things are large or small by radius, as people speak of them.
    fn size_property(self) -> Property {
        match self {
            Self::Face | Self::Chamfer | Self::Slot | Self::Pocket | Self::Pad => Property::Area,
            Self::Hole | Self::Boss | Self::Fillet | Self::Counterbore | Self::Countersink | Self::Teardrop => {
                Property::Radius
            }
            Self::Edge => Property::Length,
            Self::Solid => Property::Volume,
        }
    }

    pub fn size_dimension(self) -> Dimension {
        self.size_property().dimension()
    }

    /// Whether it is round about an axis, and known by its diameter.
    pub fn is_sized_by_diameter(self) -> bool {
        matches!(self, Self::Hole | Self::Boss | Self::Counterbore | Self::Countersink | Self::Teardrop)
    }

    /// Whether it is known by its width and its length.
    pub fn is_oblong(self) -> bool {
        matches!(self, Self::Slot | Self::Pocket | Self::Pad)
    }

    /// Whether it is either blind or goes right through.
    pub fn can_be_blind(self) -> bool {
        matches!(self, Self::Hole | Self::Teardrop | Self::Slot | Self::Pocket)
    }
}

impl Item {
    pub fn face(face: FaceRef) -> Self {
        Self { kind: ItemKind::Face, faces: smallvec![face], feature: None, edge: None }
    }

    pub fn edge(edge: &EdgeView) -> Self {
        Self { kind: ItemKind::Edge, faces: edge.faces().into(), feature: None, edge: Some(edge.reference()) }
    }

    pub(super) fn atoms(&self) -> impl Iterator<Item = Atom> {
        let faces = self.faces.iter().filter(|_| self.edge.is_none());
        faces.copied().map(Atom::Face).chain(self.edge.map(Atom::Edge))
    }

    pub fn recognised(kind: ItemKind, feature: Feature) -> Self {
        Self { kind, faces: feature.faces.iter().copied().collect(), feature: Some(Arc::new(feature)), edge: None }
    }

    pub fn new(kind: ItemKind, faces: impl IntoIterator<Item = FaceRef>) -> Option<Self> {
        let mut faces: SmallVec<_> = faces.into_iter().collect();
        faces.sort_unstable();
        faces.dedup();
        (!faces.is_empty()).then_some(Self { kind, faces, feature: None, edge: None })
    }
}

/// An item in a model.
#[derive(Clone, Copy)]
pub(crate) struct Measured<'a> {
    pub model: &'a Model,
    pub item: &'a Item,
}

impl<'a> Measured<'a> {
    pub fn faces(self) -> impl Iterator<Item = FaceView<'a>> + Clone {
        self.item.faces.iter().filter_map(|face| self.model.face(*face))
    }

    pub fn edge(self) -> Option<EdgeView<'a>> {
        self.model.edge(self.item.edge?)
    }

    /// The face that gives the item its radius and axis: a hole's or a boss's narrowest cylinder, else the first.
    pub fn lead(self) -> Option<FaceView<'a>> {
        if matches!(self.item.kind, ItemKind::Edge | ItemKind::Solid) {
            return None;
        }
        let bores = self.faces().filter(|face| face.kind() == SurfaceKind::Cylinder);
        let narrowest = bores.min_by(|a, b| a.radius().unwrap_or(0.0).total_cmp(&b.radius().unwrap_or(0.0)));
        narrowest.or_else(|| self.faces().find(|face| face.axis().is_some())).or_else(|| self.faces().next())
    }

    pub fn radius(self) -> Option<f64> {
        let plain = || self.edge().map_or_else(|| self.lead()?.radius(), |edge| edge.radius());
        self.item.feature.as_ref().map_or_else(plain, |feature| feature.radius)
    }

    fn feature_axis(self) -> Option<Axis> {
        self.item.feature.as_ref()?.axis.map(|(point, direction)| Axis::new(point, direction))
    }

    pub fn axis(self) -> Option<Axis> {
        self.feature_axis().or_else(|| self.edge()?.axis()).or_else(|| self.lead()?.axis())
    }

    pub fn normal(self) -> Option<Vector> {
        self.lead().filter(|_| !self.item.kind.is_oblong())?.normal().map(Vector::from)
    }

    pub fn area(self) -> f64 {
        self.faces().map(|face| face.area()).sum()
    }

    /// What `largest` compares, among items of the kind `among`.
    pub fn size(self, among: ItemKind) -> f64 {
        self.property(among.size_property()).unwrap_or(f64::NAN)
    }

    pub fn length(self) -> Option<f64> {
        self.edge().map(|edge| edge.length()).or_else(|| self.item.feature.as_ref()?.length)
    }

    /// The volume and the centre of a solid.
    fn material(self) -> Option<(f64, [f64; 3])> {
        (self.item.kind == ItemKind::Solid).then(|| self.model.enclosed_by(&self.item.faces))?
    }

    /// Whether an edge is an outside corner, or a round face bulges. Other items are neither.
    pub fn is_convex(self) -> Option<bool> {
        self.edge().map(|edge| edge.is_convex()).or_else(|| self.lead()?.is_convex())
    }

    /// How far it is from a point, or infinity if that is more than `limit`.
    pub fn distance_within(self, point: Vector, limit: f64) -> f64 {
        let gap = |foot: [f64; 3]| (point - Vector::from(foot)).norm();
        if let Some(edge) = self.edge() {
            return gap(edge.nearest(point.into()));
        }
        self.faces().fold(f64::INFINITY, |least, face| {
            face.nearest_within(point.into(), least.min(limit)).map_or(least, |foot| least.min(gap(foot)))
        })
    }

    pub fn is_blind(self) -> bool {
        self.item.kind.can_be_blind() && self.item.feature.as_ref().is_some_and(|feature| !feature.through)
    }

    /// The least and the greatest height along the axis. A drill's point does not count, as on a drawing.
    fn axial_extent(self) -> Option<(Axis, f64, f64)> {
        let axis = self.axis().filter(|_| self.item.edge.is_none())?;
        let counts = |face: &FaceView| self.item.faces.len() == 1 || !face.is_pointed();
        let extents = self.faces().filter(counts).map(|face| face.extent(axis.direction));
        let [low, high] = extents.reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])])?;
        Some((axis, low, high))
    }

    pub fn depth(self) -> Option<f64> {
        let recognised = self.item.feature.as_ref().and_then(|feature| feature.depth);
        recognised.or_else(|| self.axial_extent().map(|(_, low, high)| high - low))
    }

    /// The middle of the axis for what goes all round one, and the centroid for the rest.
    pub fn center(self) -> Vector {
        if let Some(center) = self.edge().map(|edge| edge.centroid()).or_else(|| Some(self.material()?.1)) {
            return center.into();
        }
        if let Some(axis) =
            self.feature_axis().filter(|_| self.item.kind.is_sized_by_diameter() || self.item.kind.is_oblong())
        {
            return axis.point.into();
        }
        let is_round = self.item.kind.is_sized_by_diameter() || self.lead().is_some_and(|face| face.goes_round());
        if let Some((axis, low, high)) = is_round.then(|| self.axial_extent()).flatten() {
            let (point, direction) = (Vector::from(axis.point), Vector::from(axis.direction));
            return point + direction * (f64::midpoint(low, high) - point.dot(&direction));
        }
        self.faces().map(|face| Vector::from(face.centroid()) * face.area()).sum::<Vector>() / self.area()
    }

    pub fn bounds(self) -> Option<Bounds> {
        self.edge().map(|edge| edge.bounds()).or_else(|| self.faces().map(|face| face.bounds()).reduce(Bounds::union))
    }

    pub fn property(self, property: Property) -> Option<f64> {
        match property {
            Property::Radius => self.radius(),
            Property::Diameter => self.radius().map(|radius| 2.0 * radius),
            Property::Area => self.item.edge.is_none().then(|| self.area()),
            Property::Width => self.item.feature.as_ref()?.width,
            Property::Length => self.length(),
            Property::Volume => Some(self.material()?.0),
            Property::Depth => self.depth(),
            Property::Blind | Property::Convex | Property::Concave => None,
            Property::X => Some(self.center().x),
            Property::Y => Some(self.center().y),
            Property::Z => Some(self.center().z),
        }
    }
}

impl Property {
    pub fn dimension(self) -> Dimension {
        match self {
            Self::Area => Dimension::AREA,
            Self::Volume => Dimension::VOLUME,
            _ => Dimension::LENGTH,
        }
    }
}

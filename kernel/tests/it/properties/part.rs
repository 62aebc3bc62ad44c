//! Random parts: a convex plate with some corners rounded, and holes and bosses, written as STEP in any pose.

use std::f64::consts::{PI, TAU};
use std::fmt::Write;

use fastrand::Rng;
use nalgebra::{Isometry3, Point2, Point3, Vector2, Vector3};
use pushpull_kernel::Model;

pub type Pose = Isometry3<f64>;

pub fn between(rng: &mut Rng, low: f64, high: f64) -> f64 {
    low + (high - low) * rng.f64()
}

pub fn direction(angle: f64) -> Vector2<f64> {
    Vector2::new(angle.cos(), angle.sin())
}

/// A round hole or boss in the top.
#[derive(Clone, Copy, Debug)]
pub struct Pin {
    pub centre: Point2<f64>,
    pub radius: f64,
    /// The height at which it ends: 0 for a through hole, and above the top for a boss.
    pub end: f64,
}

/// A wall, with the fillet that leads to the next.
#[derive(Clone, Copy, Debug)]
pub struct Wall {
    pub normal: Vector2<f64>,
    pub distance: f64,
    pub fillet: f64,
}

#[derive(Clone, Debug)]
pub struct Part {
    pub walls: Vec<Wall>,
    pub height: f64,
    pub pins: Vec<Pin>,
    /// How far each vertex, and with it the lines and arcs there, may be from its surfaces.
    pub slop: f64,
}

impl Part {
    pub fn random(rng: &mut Rng) -> Self {
        let count = rng.usize(4..=6);
        let wall = |i: usize| Wall {
            normal: direction((i as f64 + between(rng, -0.12, 0.12)) * TAU / count as f64),
            distance: between(rng, 28.0, 32.0),
            fillet: if rng.bool() { between(rng, 2.0, 6.0) } else { 0.0 },
        };
        let walls = (0..count).map(wall).collect();
        let height = between(rng, 8.0, 16.0);
        let mut pins: Vec<Pin> = Vec::new();
        for _ in 0..6 {
            let centre = Point2::from(direction(between(rng, 0.0, TAU)) * between(rng, 0.0, 20.0));
            let radius = between(rng, 1.5, 5.0);
            let end = [0.0, between(rng, 2.0, height - 2.0), height + between(rng, 2.0, 8.0)][rng.usize(0..3)];
            if pins.iter().all(|pin| (pin.centre - centre).norm() > pin.radius + radius + 1.0) {
                pins.push(Pin { centre, radius, end });
            }
        }
        Self { walls, height, pins, slop: 0.0 }
    }

    /// The centre of the fillet after a wall, or the corner if there is none, and its ends on the two walls.
    pub fn corner(&self, index: usize) -> [Point2<f64>; 3] {
        let (a, b) = (self.walls[index % self.walls.len()], self.walls[(index + 1) % self.walls.len()]);
        let (p, q) = (a.distance - a.fillet, b.distance - a.fillet);
        let centre =
            Point2::new(p * b.normal.y - q * a.normal.y, q * a.normal.x - p * b.normal.x) / a.normal.perp(&b.normal);
        [centre, centre + a.normal * a.fillet, centre + b.normal * a.fillet]
    }

    pub fn wall_middle(&self, index: usize) -> Point2<f64> {
        nalgebra::center(&self.corner(index + self.walls.len() - 1)[2], &self.corner(index)[1])
    }

    /// The volume by elementary geometry.
    pub fn volume(&self) -> f64 {
        let share = |index: usize| {
            let (wall, [_, from, to]) = (self.walls[index], self.corner(index));
            let turn = wall.normal.angle(&self.walls[(index + 1) % self.walls.len()].normal);
            let segment = wall.fillet.powi(2) * (turn - turn.sin());
            (from.coords.perp(&to.coords) + to.coords.perp(&self.corner(index + 1)[1].coords) + segment) / 2.0
        };
        let pins = self.pins.iter().map(|pin| PI * pin.radius.powi(2) * (pin.end - self.height));
        (0..self.walls.len()).map(share).sum::<f64>() * self.height + pins.sum::<f64>()
    }

    pub fn model(&self, pose: &Pose) -> Model {
        let mut file = File { text: String::new(), count: 0, pose: *pose, slop: self.slop };
        let (mut faces, mut top, mut bottom) = (Vec::new(), Vec::new(), Vec::new());
        let corners = (0..self.walls.len()).map(|index| (self.walls[index].fillet, self.corner(index)));
        let stations: Vec<_> = corners
            .flat_map(|(fillet, [centre, from, to])| {
                [(fillet > 0.0).then_some((from, Some((centre, fillet)))), Some((to, None))]
            })
            .flatten()
            .collect();
        let heights = [0.0, self.height];
        let vertices: Vec<_> = stations.iter().map(|(at, _)| heights.map(|z| file.vertex(lift(*at, z)))).collect();
        let uprights: Vec<_> = vertices.iter().map(|&[low, high]| file.line(low, high)).collect();
        for (i, &(start, arc)) in stations.iter().enumerate() {
            let next = (i + 1) % stations.len();
            let [low, high] = [0, 1].map(|level| match arc {
                Some((centre, radius)) => file.arc(vertices[i][level], vertices[next][level], centre, radius),
                None => file.line(vertices[i][level], vertices[next][level]),
            });
            let along = stations[next].0 - start;
            let surface = match arc {
                Some((centre, radius)) => file.cylinder(centre, radius),
                None => file.plane(lift(start, 0.0), Vector3::new(along.y, -along.x, 0.0)),
            };
            faces.push(file.face(
                surface,
                true,
                &[vec![(low, true), (uprights[next], true), (high, false), (uprights[i], false)]],
            ));
            top.push((high, true));
            bottom.insert(0, (low, false));
        }
        let (mut top, mut bottom) = (vec![top], vec![bottom]);
        for pin in &self.pins {
            let [rim, end] = [self.height, pin.end].map(|z| {
                let vertex = file.vertex(lift(pin.centre + Vector2::x() * pin.radius, z));
                file.arc(vertex, vertex, pin.centre, pin.radius)
            });
            let wall = file.cylinder(pin.centre, pin.radius);
            faces.push(file.face(wall, pin.end > self.height, &[vec![(rim, true)], vec![(end, false)]]));
            top.push(vec![(rim, false)]);
            if pin.end == 0.0 {
                bottom.push(vec![(end, true)]);
            } else {
                let plane = file.plane(lift(pin.centre, pin.end), Vector3::z());
                faces.push(file.face(plane, true, &[vec![(end, true)]]));
            }
        }
        for (z, up, loops) in [(self.height, 1.0, top), (0.0, -1.0, bottom)] {
            let plane = file.plane(Point3::new(0.0, 0.0, z), Vector3::z() * up);
            faces.push(file.face(plane, true, &loops));
        }
        Model::read(file.finish(&faces).into_bytes()).unwrap()
    }
}

pub fn lift(point: Point2<f64>, z: f64) -> Point3<f64> {
    Point3::new(point.x, point.y, z)
}

type Vertex = (usize, Point3<f64>);

struct File {
    text: String,
    count: usize,
    pose: Pose,
    slop: f64,
}

fn list(ids: impl IntoIterator<Item = usize>) -> String {
    ids.into_iter().map(|id| format!("#{id}")).collect::<Vec<_>>().join(",")
}

fn flag(value: bool) -> &'static str {
    if value { ".T." } else { ".F." }
}

impl File {
    fn add(&mut self, entity: String) -> usize {
        self.count += 1;
        writeln!(self.text, "#{}={entity};", self.count).unwrap();
        self.count
    }

    fn triple(&mut self, kind: &str, v: Vector3<f64>) -> usize {
        self.add(format!("{kind}('',({:.17},{:.17},{:.17}))", v.x, v.y, v.z))
    }

    fn point(&mut self, point: Point3<f64>) -> usize {
        self.triple("CARTESIAN_POINT", (self.pose * point).coords)
    }

    fn direction(&mut self, direction: Vector3<f64>) -> usize {
        self.triple("DIRECTION", self.pose * direction.normalize())
    }

    fn axes(&mut self, origin: Point3<f64>, z: Vector3<f64>) -> usize {
        let x = if z.z == 0.0 { Vector3::z() } else { Vector3::x() };
        let parts = [self.point(origin), self.direction(z), self.direction(x)];
        self.add(format!("AXIS2_PLACEMENT_3D('',{})", list(parts)))
    }

    fn vertex(&mut self, point: Point3<f64>) -> Vertex {
        let rng = &mut Rng::with_seed(self.count as u64);
        let point = point + Vector3::from_fn(|_, _| between(rng, -0.5, 0.5) * self.slop);
        let id = self.point(point);
        (self.add(format!("VERTEX_POINT('',#{id})")), point)
    }

    fn edge(&mut self, from: Vertex, to: Vertex, curve: String) -> usize {
        let curve = self.add(curve);
        self.add(format!("EDGE_CURVE('',{},.T.)", list([from.0, to.0, curve])))
    }

    fn line(&mut self, from: Vertex, to: Vertex) -> usize {
        let (origin, direction) = (self.point(from.1), self.direction(to.1 - from.1));
        let vector = self.add(format!("VECTOR('',#{direction},1.)"));
        self.edge(from, to, format!("LINE('',#{origin},#{vector})"))
    }

    fn arc(&mut self, from: Vertex, to: Vertex, centre: Point2<f64>, radius: f64) -> usize {
        let axes = self.axes(lift(centre, from.1.z), Vector3::z());
        self.edge(from, to, format!("CIRCLE('',#{axes},{radius:.17})"))
    }

    fn plane(&mut self, origin: Point3<f64>, normal: Vector3<f64>) -> usize {
        let axes = self.axes(origin, normal);
        self.add(format!("PLANE('',#{axes})"))
    }

    fn cylinder(&mut self, centre: Point2<f64>, radius: f64) -> usize {
        let axes = self.axes(lift(centre, 0.0), Vector3::z());
        self.add(format!("CYLINDRICAL_SURFACE('',#{axes},{radius:.17})"))
    }

    fn face(&mut self, surface: usize, sense: bool, loops: &[Vec<(usize, bool)>]) -> usize {
        let mut bound = |walk: &Vec<(usize, bool)>| {
            let coedge = |&(edge, forward)| self.add(format!("ORIENTED_EDGE('',*,*,#{edge},{})", flag(forward)));
            let coedges = list(walk.iter().map(coedge));
            let walk = self.add(format!("EDGE_LOOP('',({coedges}))"));
            self.add(format!("FACE_BOUND('',#{walk},.T.)"))
        };
        let bounds = list(loops.iter().map(&mut bound));
        self.add(format!("ADVANCED_FACE('',({bounds}),#{surface},{})", flag(sense)))
    }

    fn finish(mut self, faces: &[usize]) -> String {
        let shell = self.add(format!("CLOSED_SHELL('',({}))", list(faces.iter().copied())));
        let solid = self.add(format!("MANIFOLD_SOLID_BREP('',#{shell})"));
        let units = [
            "(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.))",
            "(NAMED_UNIT(*)PLANE_ANGLE_UNIT()SI_UNIT($,.RADIAN.))",
        ];
        let units = list(units.map(|unit| self.add(unit.into())));
        let context = self.add(format!(
            "(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNIT_ASSIGNED_CONTEXT(({units}))REPRESENTATION_CONTEXT('',''))"
        ));
        self.add(format!("ADVANCED_BREP_SHAPE_REPRESENTATION('',(#{solid}),#{context})"));
        let header =
            "FILE_DESCRIPTION((''),'2;1');FILE_NAME('','',(''),(''),'','','');FILE_SCHEMA(('AUTOMOTIVE_DESIGN'));";
        format!("ISO-10303-21;\nHEADER;\n{header}\nENDSEC;\nDATA;\n{}ENDSEC;\nEND-ISO-10303-21;\n", self.text)
    }
}

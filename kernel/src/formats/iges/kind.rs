//! The numbers that the standard gives the types of entity.

// Curves and points
pub const ARC: i64 = 100;
pub const COMPOSITE_CURVE: i64 = 102;
pub const CONIC: i64 = 104;
pub const POLYLINE: i64 = 106;
pub const LINE: i64 = 110;
pub const CUBIC_CURVE: i64 = 112;
pub const POINT: i64 = 116;
pub const DIRECTION: i64 = 123;
pub const SPLINE_CURVE: i64 = 126;
pub const CONNECT_POINT: i64 = 132;

// Surfaces
pub const PLANE: i64 = 108;
pub const BICUBIC_SURFACE: i64 = 114;
pub const RULED_SURFACE: i64 = 118;
pub const REVOLUTION: i64 = 120;
pub const EXTRUSION: i64 = 122;
pub const SPLINE_SURFACE: i64 = 128;
pub const OFFSET_SURFACE: i64 = 140;
pub const PLANE_SURFACE: i64 = 190;
pub const CYLINDER: i64 = 192;
pub const CONE: i64 = 194;
pub const SPHERE: i64 = 196;
pub const TORUS: i64 = 198;

// Loose faces and their borders
pub const BOUNDARY: i64 = 141;
pub const CURVE_ON_SURFACE: i64 = 142;
pub const BOUNDED_SURFACE: i64 = 143;
pub const TRIMMED_SURFACE: i64 = 144;

// B-rep solids
pub const SOLID: i64 = 186;
pub const VERTEX_LIST: i64 = 502;
pub const EDGE_LIST: i64 = 504;
pub const LOOP: i64 = 508;
pub const FACE: i64 = 510;
pub const SHELL: i64 = 514;

// CSG solids
pub const FIRST_PRIMITIVE: i64 = 150;
pub const LAST_PRIMITIVE: i64 = 168;
pub const BOOLEAN_TREE: i64 = 180;

// Structure
pub const MATRIX: i64 = 124;
pub const SOLID_ASSEMBLY: i64 = 184;
pub const SUBFIGURE: i64 = 308;
pub const ASSOCIATION: i64 = 402;
pub const SUBFIGURE_INSTANCE: i64 = 408;
pub const RECTANGULAR_ARRAY: i64 = 412;
pub const CIRCULAR_ARRAY: i64 = 414;
pub const EXTERNAL_REFERENCE: i64 = 416;
pub const NETWORK_INSTANCE: i64 = 420;
pub const SOLID_INSTANCE: i64 = 430;

// Labels
pub const COLOUR: i64 = 314;
pub const PROPERTY: i64 = 406;

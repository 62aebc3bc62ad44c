// Each program is a vertex shader and a fragment shader. Colours leave them multiplied by their opacity.

/** @type {(cuts: boolean) => string} A shader that may discard is slower, so one is used only under a section. */
export const prelude = (cuts) => `#version 300 es
#define CUT ${cuts ? "if (beyond > 0.0) discard" : ""}
precision highp float;
precision highp int;
uniform mat3 turn;
uniform vec3 shift, zoom;
// The section plane. What is on its positive side is cut away.
uniform vec4 cut;
vec3 clip(vec3 position) { return (turn * position + shift) * zoom; }
`;

export const FACES = [
  `layout(location = 0) in vec3 position;
  layout(location = 1) in vec3 normal;
  layout(location = 2) in vec4 colour;
  // How much of the colour of a pick it takes.
  uniform float chosen;
  out float beyond;
  // A pixel's middle may be far off a thin triangle, so the normal is taken within it.
  centroid out vec3 seen;
  out float facing;
  out vec4 paint;
  void main() {
    gl_Position = vec4(clip(position), 1.0);
    seen = turn * normal;
    facing = seen.z;
    beyond = dot(cut, vec4(position, 1.0));
    paint = vec4(mix(colour.rgb, vec3(0.25, 0.85, 0.55), chosen), colour.a);
  }`,
  `centroid in vec3 seen;
  in float facing, beyond;
  in vec4 paint;
  // Zero for a solid face. Otherwise only faces with a role show, this faintly.
  uniform float veil;
  out vec4 pixel;
  void main() {
    vec3 n = normalize(seen);
    float ambient = 0.42 + 0.1 * n.y;
    float direct = 0.56 * max(dot(n, vec3(-0.45, 0.62, 0.64)), 0.0) + 0.1 * max(dot(n, vec3(0.8, 0.05, 0.6)), 0.0);
    float gloss = 0.16 * pow(max(dot(n, vec3(-0.25, 0.34, 0.905)), 0.0), 40.0);
    vec3 own = pow(paint.rgb, vec3(2.2));
    float strength = max(own.r, max(own.g, own.b)) - min(own.r, min(own.g, own.b));
    vec3 lit = pow(own * pow(ambient + direct, 1.0 - 0.55 * strength) + gloss, vec3(1.0 / 2.2));
    // Within a pixel or so of turning away, a curved face draws its own outline. A veiled one does not: apart from
    // the rest of its border, that would be a streak on whatever lies over it.
    float outline = 1.0 - smoothstep(1.5, 3.5, abs(n.z) / max(fwidth(facing), 1e-6));
    vec3 outlined = mix(lit, vec3(0.11, 0.14, 0.19), outline * step(abs(n.z), 0.3) * 0.7);
    pixel = veil == 0.0 ? vec4(outlined, 1.0) : vec4(lit, 1.0) * veil * paint.a;
    CUT;
  }`,
];

// Each segment is an instance of one quad, since lines of WebGL's own are a single device pixel wide.
export const EDGES = [
  `layout(location = 0) in vec3 start;
  layout(location = 1) in vec3 end;
  // Whether the edge is smooth, and whether it bounds a face with a role.
  layout(location = 2) in vec4 style;
  uniform vec2 window;
  uniform float width, others, lift;
  out float strength, beyond;
  void main() {
    vec3 from = clip(start), to = clip(end);
    vec2 along = (to.xy - from.xy) * window;
    vec2 across = vec2(-along.y, along.x) / max(length(along), 1e-9);
    float side = float(gl_VertexID & 1) * 2.0 - 1.0;
    vec3 at = gl_VertexID < 2 ? from : to;
    gl_Position = vec4(at.xy + across * side * width / window, at.z + lift * zoom.z, 1.0);
    beyond = dot(cut, vec4(gl_VertexID < 2 ? start : end, 1.0));
    strength = mix(1.0, 0.4, style.x) * mix(others, 1.0, style.y);
  }`,
  `in float strength, beyond;
  uniform vec4 ink;
  out vec4 pixel;
  void main() {
    pixel = vec4(ink.rgb, 1.0) * ink.a * strength;
    CUT;
  }`,
];

// One triangle that covers the window, at the depth of the section plane. Here `cut` is as the camera sees it.
export const CAP = [
  `void main() {
    vec2 corner = vec2(gl_VertexID & 1, gl_VertexID >> 1) * 4.0 - 1.0;
    gl_Position = vec4(corner, -(dot(cut.xy, corner / zoom.xy) + cut.w) / cut.z * zoom.z, 1.0);
  }`,
  `// The pixels from one line of the hatching to the next.
  uniform float pitch;
  out vec4 pixel;
  void main() {
    float line = smoothstep(0.36, 0.46, abs(fract((gl_FragCoord.x + gl_FragCoord.y) / pitch) - 0.5));
    pixel = vec4(mix(vec3(0.93, 0.86, 0.68), vec3(0.55, 0.45, 0.27), line), 1.0);
  }`,
];

// What the passes of a figure with volume share.
//
// View space has the scene's axes, the point that is looked at as its origin, and the view's height as its unit.
// Ground space has the tree's foot as its origin, and the tree's size as its unit.

const TAU = 6.2831853;
// Twin of `ROW_TEXELS` in src/render/volume/mesh/mod.rs.
const ROW_SHIFT = 11u;
// Twins of those in src/render/volume/view.rs.
const NEAR_SHARE = 0.01;
const ORTHOGRAPHIC_DEPTH = 2000.0;
// The largest optical depth that a surface can record.
const DEEPEST = 6.0;
// The gloss of a matt surface on which no snow lies.
const SNOWLESS = -1.0;

// Draws depth alone, as the sun sees it.
override SHADOW: bool = false;

// Twin of `Effects` in src/render/gpu/volume/effects.rs.
override EFFECTS: u32 = 0u;
const MIST = 1u;
const GLARE = 2u;
const CLOUDS = 4u;
const FOREST = 8u;
const LITTER = 16u;
const MOSS = 32u;
const SNOWY = 64u;
const PENUMBRA = 128u;
const LENS = 256u;
const PAINTED = 512u;
const SHEER = 1024u;

fn has(effect: u32) -> bool {
    return (EFFECTS & effect) != 0u;
}

// Twin of `Uniforms` in src/render/gpu/volume/uniforms.rs, which says what each field is.
struct Uniforms {
    axes: mat3x3f,
    sun_axes: mat3x3f,
    size: vec2f,
    middle: vec2f,
    corner: vec2f,
    px: f32,
    inverse_distance: f32,
    shadow_center: vec3f,
    shadow_side: f32,
    shadow_warp: vec3f,
    hidden_depth: f32,
    thresholds: vec4f,
    fading: vec4f,
    ground_origin: vec3f,
    ground_scale: f32,
    sun: vec3f,
    exposure: f32,
    sky: vec3f,
    snow: f32,
    ground_light: vec3f,
    leafiness: f32,
    foliage: vec3f,
    crowding: f32,
    haze: vec4f,
    haze_toward: vec4f,
    true_sun: vec3f,
    night: f32,
    ground: vec4f,
    land: vec4f,
    crown: vec4f,
    litter: array<vec4f, 2>,
    wind: vec4f,
    ripples: vec4f,
    clouds: vec4f,
    cloud_grid: vec4f,
    sky_span: vec4f,
    pass_index: f32,
    shadow_taps: f32,
    grass_blades: f32,
    grass_least_px: f32,
    factor: f32,
    year_share: f32,
    overcast: f32,
    moss: f32,
    forest: vec4f,
    mould: vec3f,
    litter_layers: f32,
    crowns: vec3f,
    blade_px: f32,
    canopy_light: vec3f,
    relief_px: f32,
    mist: vec4f,
    mist_light: vec4f,
    lens: vec3f,
    grass_height: f32,
    litter_length: vec4f,
}

// Gusts, palettes and bones.
@group(0) @binding(1) var frame_data: texture_2d<u32>;
@group(0) @binding(2) var noise_map: texture_2d<f32>;
@group(0) @binding(3) var repeating: sampler;
@group(0) @binding(5) var clamping: sampler;
// A mesh and its spray, or the surfaces, the sky and the clouds.
@group(1) @binding(0) var data: texture_2d<u32>;
@group(1) @binding(1) var first_picture: texture_2d<f32>;
@group(1) @binding(2) var second_picture: texture_2d<f32>;

fn texel_at(index: u32) -> vec2u {
    return vec2u(index & ((1u << ROW_SHIFT) - 1u), index >> ROW_SHIFT);
}

fn load(index: u32) -> vec4u {
    return textureLoad(data, texel_at(index), 0);
}

// WebGL2 lacks the built-in functions that pack four bytes.
fn from_bytes(word: u32) -> vec4f {
    return vec4f(vec4i((vec4u(word) >> vec4u(0u, 8u, 16u, 24u)) & vec4u(255u))) * (1.0 / 255.0);
}

fn from_signed_bytes(word: u32) -> vec4f {
    return vec4f(bitcast<vec4i>(vec4u(word) << vec4u(24u, 16u, 8u, 0u)) >> vec4u(24u)) * (1.0 / 127.0);
}

fn joined(bytes: vec4i) -> u32 {
    let parts = (bitcast<vec4u>(bytes) & vec4u(255u)) << vec4u(0u, 8u, 16u, 24u);
    return parts.x | parts.y | parts.z | parts.w;
}

fn to_bytes(shares: vec4f) -> u32 {
    return joined(vec4i(saturate(shares) * 255.0 + 0.5));
}

fn to_signed_bytes(shares: vec4f) -> u32 {
    return joined(vec4i(round(clamp(shares, vec4f(-1.0), vec4f(1.0)) * 127.0)));
}

fn unit(vector: vec3f) -> vec3f {
    return vector * inverseSqrt(dot(vector, vector) + 1e-30);
}

// From 0 to 1 as `x` rises from `low` to `high`, which need not be constants.
fn ramp(low: f32, high: f32, x: f32) -> f32 {
    let share = saturate((x - low) / (high - low));
    return share * share * (3.0 - 2.0 * share);
}

// Four numbers from 0 to 1.
fn random(seed: u32) -> vec4f {
    var bits = seed * 0x9e3779b1u;
    bits = (bits ^ (bits >> 15u)) * 0x2c1b3c6du;
    bits = (bits ^ (bits >> 12u)) * 0x297a2d39u;
    return from_bytes(bits ^ (bits >> 15u));
}

// Four independent fields about 0, which repeat after a distance of 1. Twin of src/world/noise.rs.
fn noise(place: vec2f) -> vec4f {
    return textureSampleLevel(noise_map, repeating, place, 0.0) - 0.5;
}

// How far a point is from the eye, over how far the origin is.
fn relative_distance(point: vec3f) -> f32 {
    return 1.0 - dot(point, u.axes[2]) * u.inverse_distance;
}

// A point's place in the shadow map from -1 to 1, its depth there, and the width of a texel. Texels are finest
// at the middle. Twin of `SunView` in src/render/volume/view.rs.
fn in_shadow_map(point: vec3f) -> vec4f {
    let seen = (point - u.shadow_center) * u.sun_axes;
    let spread = u.shadow_warp.x + length(seen.xy);
    let texel = 2.0 * spread * sqrt(spread / u.shadow_warp.x) / (u.shadow_warp.y * u.shadow_side);
    return vec4f(seen.xy * u.shadow_warp.y / spread, 0.5 + seen.z * u.shadow_warp.z, texel);
}

fn project(point: vec3f) -> vec4f {
    if SHADOW {
        let place = in_shadow_map(point);
        return vec4f(place.xy, clamp(place.z, 1e-4, 1.0), 1.0);
    }
    let seen = point * u.axes;
    let w = 1.0 - seen.z * u.inverse_distance;
    let depth = select(0.5 + 0.5 * seen.z / ORTHOGRAPHIC_DEPTH, NEAR_SHARE + 1e-5 * w, u.inverse_distance > 0.0);
    return vec4f(((seen.xy + u.lens.xy * (w - u.lens.z)) * u.px + u.middle * w) / u.size * 2.0 - w, depth, w);
}

// Pixels of the target for a unit of view space there.
fn scale_at(point: vec3f) -> f32 {
    if SHADOW {
        return 1.0 / in_shadow_map(point).w;
    }
    return u.px / max(relative_distance(point), NEAR_SHARE);
}

fn toward_viewer(point: vec3f) -> vec3f {
    if SHADOW {
        return u.sun_axes[2];
    }
    return unit(u.axes[2] - point * u.inverse_distance);
}

fn to_ground(point: vec3f) -> vec3f {
    return u.ground_origin + point * u.ground_scale;
}

// One byte that says whether a surface lets light through, and how deep in foliage the sun finds it.
fn thinness(is_thin: bool, sun_depth: f32) -> f32 {
    return (select(0.0, 128.0, is_thin) + 127.0 * saturate(sun_depth / DEEPEST)) / 255.0;
}

// What a surface leaves for the pass of light. Mesa's software adapter writes two narrow targets far sooner than a wide one.
struct Surface {
    // Its z as the camera has that, and its colour.
    @location(0) paint: vec2u,
    // Its normal, and its ambient light.
    @location(1) exposure: vec2u,
}

fn packed(z: u32, color: u32, normal: u32, ambient: u32) -> Surface {
    return Surface(vec2u(z, color), vec2u(normal, ambient));
}

// `ambient` is the sky's and the ground's share of the light on the face
// that is seen, and then on the other.
fn surface(point: vec3f, root_of_albedo: vec3f, thin: f32, normal: vec3f, gloss: f32, ambient: vec4f) -> Surface {
    return packed(
        bitcast<u32>(dot(point, u.axes[2])),
        to_bytes(vec4f(root_of_albedo, thin)),
        to_signed_bytes(vec4f(normal, gloss)),
        to_bytes(ambient),
    );
}

fn screen_corner(vertex: u32) -> vec4f {
    return vec4f(unit_corner(vertex) * 4.0 - 1.0, 0.0, 1.0);
}

// In the picture's heights from its middle.
fn picture_place(pixel: vec2f) -> vec2f {
    return (vec2f(pixel.x, u.size.y - pixel.y) - u.middle) / u.px;
}

// The point of view space that is seen at a pixel, and has this z as the camera has that.
fn unproject(pixel: vec2f, z: f32) -> vec3f {
    let w = 1.0 - z * u.inverse_distance;
    return u.axes * vec3f(picture_place(pixel) * w - select(vec2f(0.0), u.lens.xy * (w - u.lens.z), has(LENS)), z);
}

// The pixel that a cell of the coarse grid is for, and back.
fn pixel_of_cell(cell: vec2f) -> vec2f {
    return cell * u.cloud_grid.z - u.cloud_grid.xy;
}

fn cell_of_pixel(pixel: vec2f) -> vec2f {
    return (clamp(pixel, vec2f(0.0), u.size) + u.cloud_grid.xy) / u.cloud_grid.z;
}

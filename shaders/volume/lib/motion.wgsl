// Motion vectors. Geometry writes only its own motion, with a coarse depth from which TAA adds the camera's.
//
// A motion word has 10 bits of nearness above 11 bits each of x and y. The greatest of several words is therefore the
// nearest surface's, and 0 is the sky.

#import volume/lib/camera.wgsl
#import volume/lib/uniforms.wgsl

const MOTION_NEARNESS_SHIFT = 22u;
const MOTION_NEARNESS_LEVELS = 1023.0;
const MOTION_AXIS_BITS = 11u;
const MOTION_AXIS_MASK = 0x7ffu;
// Each axis is stored as a signed square root, so that slow motion is the most precise.
const MOTION_AXIS_LEVELS = 1023.0;
const MOTION_MAX_SAMPLES = 256.0;
// Nearness is measured as if the camera had at least this `inverse_distance`, so that it varies for a long lens too.
const MOTION_MIN_INVERSE_DISTANCE = 0.6;

// The motion vector of a surface that cannot be followed from frame to frame. It makes TAA drop the history there.
const MOTION_UNTRACKED = vec2f(MOTION_MAX_SAMPLES);

// The motion vector, in samples with y up, of a point of view space that has just moved by `displacement`.
fn motion_vector(point: vec3f, displacement: vec3f) -> vec2f {
    return (displacement * u.camera_axes).xy * samples_per_unit_at(point);
}

// `z` is the surface's coordinate along the camera's back axis.
fn pack_motion(z: f32, motion: vec2f) -> u32 {
    let distance = max(1.0 - z * max(u.inverse_distance, MOTION_MIN_INVERSE_DISTANCE), 0.0);
    let nearness = u32(max(MOTION_NEARNESS_LEVELS / (1.0 + distance) + 0.5, 1.0));
    let roots = sign(motion) * sqrt(min(abs(motion) / MOTION_MAX_SAMPLES, vec2f(1.0)));
    let axes = vec2u(vec2i((roots + 1.0) * MOTION_AXIS_LEVELS + 0.5));
    return (nearness << MOTION_NEARNESS_SHIFT) | (axes.x << MOTION_AXIS_BITS) | axes.y;
}

// The inverse of `pack_motion`, for a word that is not 0. xy: the motion vector. z: the depth.
fn unpack_motion(word: u32) -> vec3f {
    let roots = vec2f(vec2i(vec2u(word >> MOTION_AXIS_BITS, word) & vec2u(MOTION_AXIS_MASK))) / MOTION_AXIS_LEVELS - 1.0;
    let distance = MOTION_NEARNESS_LEVELS / max(f32(word >> MOTION_NEARNESS_SHIFT), 1.0) - 1.0;
    let z = (1.0 - distance) / max(u.inverse_distance, MOTION_MIN_INVERSE_DISTANCE);
    return vec3f(roots * abs(roots) * MOTION_MAX_SAMPLES, z);
}

// Draws the ground into the G-buffer, as a polar grid about the camera that reaches the horizon. Turf, fallen leaves
// and snow are procedural textures, and distant forest is a roof that is raised out of the same mesh. Positions are in
// ground space, and frequencies are periods of the noise in a unit of that space.

#import pixel.wgsl
#import volume/lib/camera.wgsl
#import volume/lib/gbuffer.wgsl
#import volume/lib/land.wgsl
#import volume/lib/math.wgsl
#import volume/lib/relayed_uniforms.wgsl
#import volume/lib/uniforms.wgsl

// Must match the constants in src/render/gpu/volume/passes/gbuffer.rs.
const GROUND_COLUMNS = 64.0;
const GROUND_RINGS = 56.0;

struct GroundVaryings {
    @builtin(position) position: vec4f,
    @location(0) point: vec3f,
    // xyz: the terrain's normal. w: how far the mesh is raised to a forest's roof, from 0 to 1.
    @location(1) normal: vec4f,
    // The flat varyings are relayed uniforms, packed four to a varying. `receive` lists what each component holds.
    @location(2) @interpolate(flat, either) ground_origin: vec4f,
    @location(3) @interpolate(flat, either) camera_back: vec4f,
    @location(4) @interpolate(flat, either) to_sun: vec4f,
    @location(5) @interpolate(flat, either) ground_color: vec4f,
    @location(6) @interpolate(flat, either) crown: vec4f,
    @location(7) @interpolate(flat, either) land: vec4f,
    @location(8) @interpolate(flat, either) tile_origin: vec4f,
    @location(9) @interpolate(flat, either) litter_dark: vec4f,
    @location(10) @interpolate(flat, either) litter_pale: vec4f,
    @location(11) @interpolate(flat, either) floor_albedo: vec4f,
    @location(12) @interpolate(flat, either) canopy_albedo: vec4f,
    @location(13) @interpolate(flat, either) forest: vec4f,
}

fn ground_varyings(position: vec4f, point: vec3f, normal: vec4f) -> GroundVaryings {
    return GroundVaryings(
        position,
        point,
        normal,
        vec4f(u.ground_origin, u.ground_scale),
        vec4f(u.camera_axes[2], u.inverse_distance),
        vec4f(u.sun_axes[2], u.samples_per_unit),
        vec4f(u.ground_color, u.ground_opacity),
        vec4f(u.crown_radius, u.crown_height, u.crown_opacity, u.trunk_radius),
        vec4f(u.hills, u.lushness, u.grass_height, u.grass_min_px),
        vec4f(u.tile_origin, u.subframe, u.snow),
        vec4f(u.litter_dark, u.litter_cover),
        vec4f(u.litter_pale, u.canopy_closure),
        vec4f(u.floor_albedo, u.litter_layers),
        vec4f(u.canopy_albedo, u.leafiness),
        vec4f(u.cover_center, u.canopy_height, u.forest_horizon),
    );
}

// Fills `u` for a fragment, with the relayed uniforms taken from the varyings.
fn receive(varyings: GroundVaryings) {
    u = given;
    u.ground_origin = varyings.ground_origin.xyz;
    u.ground_scale = varyings.ground_origin.w;
    u.camera_axes[2] = varyings.camera_back.xyz;
    u.inverse_distance = varyings.camera_back.w;
    u.sun_axes[2] = varyings.to_sun.xyz;
    u.samples_per_unit = varyings.to_sun.w;
    u.ground_color = varyings.ground_color.xyz;
    u.ground_opacity = varyings.ground_color.w;
    u.crown_radius = varyings.crown.x;
    u.crown_height = varyings.crown.y;
    u.crown_opacity = varyings.crown.z;
    u.trunk_radius = varyings.crown.w;
    u.hills = varyings.land.x;
    u.lushness = varyings.land.y;
    u.grass_height = varyings.land.z;
    u.grass_min_px = varyings.land.w;
    u.tile_origin = varyings.tile_origin.xy;
    u.subframe = varyings.tile_origin.z;
    u.snow = varyings.tile_origin.w;
    u.litter_dark = varyings.litter_dark.xyz;
    u.litter_cover = varyings.litter_dark.w;
    u.litter_pale = varyings.litter_pale.xyz;
    u.canopy_closure = varyings.litter_pale.w;
    u.floor_albedo = varyings.floor_albedo.xyz;
    u.litter_layers = varyings.floor_albedo.w;
    u.canopy_albedo = varyings.canopy_albedo.xyz;
    u.leafiness = varyings.canopy_albedo.w;
    u.cover_center = varyings.forest.xy;
    u.canopy_height = varyings.forest.z;
    u.forest_horizon = varyings.forest.w;
}

// Keeps an orthographic camera's rays meeting the ground when it looks level.
const GROUND_MIN_VIEW_SINE = 0.05;
// The angle of a column from straight ahead is a s + b s^5, for s from -1 to 1. The sum of a and b is pi.
const GROUND_AZIMUTH_LINEAR = 0.9;
const GROUND_AZIMUTH_QUINTIC = 2.2416;
// The last ring would have this radius, but is moved this many times as far out, to reach the horizon.
const GROUND_OUTER_RADIUS = 900.0;
const GROUND_HORIZON_STRETCH = 1000.0;
const GROUND_LAST_RING_THRESHOLD = 0.999;
// The step of the finite differences that give the normal, and its growth with the distance from the camera.
const GROUND_NORMAL_STEP = 0.05;
const GROUND_NORMAL_STEP_PER_DISTANCE = 0.02;
// The height of a forest's roof, over that of its crowns.
const FOREST_ROOF_HEIGHT_SHARE = 0.8;

// Each instance is a triangle strip between two rings.
@vertex
fn ground_vertex(@builtin(vertex_index) vertex: u32, @builtin(instance_index) row: u32) -> GroundVaryings {
    u = given;
    let grid = vec2f(f32(vertex >> 1u) / GROUND_COLUMNS, f32(row + (vertex & 1u)) / GROUND_RINGS);
    if u.inverse_distance == 0.0 {
        // Parallel rays never reach a horizon, so the ground is a backdrop, up to a line across the picture.
        let pixel = grid * vec2f(u.target_size.x, clamp(u.horizon_px, 0.0, u.target_size.y));
        let start = to_ground(u.camera_axes * vec3f((pixel - u.picture_center) / u.samples_per_unit, 0.0));
        let back = u.camera_axes[2];
        let point = start - back * (start.y - u.floor_height) / max(back.y, GROUND_MIN_VIEW_SINE);
        let clip_position = vec4f(pixel / u.target_size * 2.0 - 1.0, PROJECTION_FAR_DEPTH, 1.0);
        return ground_varyings(clip_position, point, vec4f(0.0, 1.0, 0.0, 0.0));
    }
    // The rings' radii grow exponentially, and the columns are closest together straight ahead.
    let eye = to_ground(u.camera_axes[2] / u.inverse_distance);
    let side = grid.x * 2.0 - 1.0;
    let azimuth = side * (GROUND_AZIMUTH_LINEAR + GROUND_AZIMUTH_QUINTIC * side * side * side * side);
    let right = u.camera_axes[0].xz;
    let stretch = select(1.0, GROUND_HORIZON_STRETCH, grid.y > GROUND_LAST_RING_THRESHOLD);
    let radius = 0.5 * (pow(GROUND_OUTER_RADIUS / 0.5 + 1.0, grid.y) - 1.0) * stretch;
    let xz = eye.xz + (right * sin(azimuth) - perp(right) * cos(azimuth)) * radius;
    var point = vec3f(xz.x, terrain_height(xz), xz.y);
    let step = GROUND_NORMAL_STEP + GROUND_NORMAL_STEP_PER_DISTANCE * radius;
    let normal = safe_normalize(vec3f(point.y - terrain_height(xz + vec2f(step, 0.0)), step, point.y - terrain_height(xz + vec2f(0.0, step))));
    let roof = roofed(xz, eye.xz);
    point.y += FOREST_ROOF_HEIGHT_SHARE * u.canopy_height * roof;
    return ground_varyings(project((point - u.ground_origin) / u.ground_scale), point, vec4f(normal, roof));
}

// The ground's look at one sample, which is built up layer by layer.
struct GroundMaterial {
    // The square root of the albedo, as are all colours in this file.
    color: vec3f,
    // Added to the normal's x and z.
    tilt: vec2f,
    sky_visibility: f32,
    opacity: f32,
    gloss: f32,
}

// The size of a sample on the ground, across the view and along it.
struct GroundFootprint {
    across: f32,
    along: f32,
}

// Fades a detail from 1 to 0 as the footprint grows, before it would alias. `fade` is the value for a footprint of 0
// (x), and its fall per unit of footprint (y).
fn footprint_fade(fade: vec2f, footprint: f32) -> f32 {
    return saturate(fade.x - fade.y * footprint);
}

// The weight of the footprint's length, for flat detail and for tussocks. What stands up is less foreshortened.
const GROUND_FLAT_FORESHORTENING = 0.25;
const MEADOW_TUSSOCK_FORESHORTENING = 0.03;
const MEADOW_TUSSOCK_FADE = vec2f(1.3, 25.0);
// Grass darkens the ground by this share, and adds contrast to its grain.
const MEADOW_DARKENING = 0.14;
const MEADOW_GRAIN_CONTRAST = 0.08;
const MEADOW_GRASS_GRAIN_CONTRAST = 0.55;
// The shade between blades of grass sets in with their height, in units of this many times `u.grass_min_px`.
const MEADOW_SHADE_BLADE_HEIGHT = 25.0;
const MEADOW_SHADE_ONSET = 0.2;
const MEADOW_SHADE_DARKENING = 0.26;
const MEADOW_SHADE_CONTRAST = 0.9;
// Distant woods lie where noise with this period crosses the edge values, and fade in between the two radii.
const FAR_WOODS_NOISE_PERIOD = 700.0;
const FAR_WOODS_EDGE_LOW = -0.04;
const FAR_WOODS_EDGE_HIGH = 0.02;
const FAR_WOODS_START_RADIUS = 35.0;
const FAR_WOODS_FULL_RADIUS = 70.0;
const FAR_WOODS_COLOR = vec3f(0.17, 0.22, 0.15);
const FAR_WOODS_OPACITY = 0.85;
const FAR_WOODS_SNOW_FADING = 0.4;

// The colour of open ground. `grain` is the finest noise, already faded by the footprint.
fn meadow_color(xz: vec2f, footprint: GroundFootprint, grain: vec4f) -> vec3f {
    var color = turf(xz, GROUND_FLAT_FORESHORTENING * footprint.along + footprint.across);
    let grain_contrast = MEADOW_GRAIN_CONTRAST + MEADOW_GRASS_GRAIN_CONTRAST * u.lushness;
    color *= 1.0 - MEADOW_DARKENING * u.lushness + grain_contrast * grain.w;
    let tussock_footprint = footprint.across + MEADOW_TUSSOCK_FORESHORTENING * footprint.along;
    color *= mix(vec3f(1.0), TUSSOCK_TINT, tussock(xz) * u.lushness * footprint_fade(MEADOW_TUSSOCK_FADE, tussock_footprint));
    // Where blades can be told apart, the ground is seen in their shade.
    let blade_height = u.grass_height / (footprint.across * MEADOW_SHADE_BLADE_HEIGHT * u.grass_min_px);
    let darkening = MEADOW_SHADE_DARKENING + MEADOW_SHADE_CONTRAST * grain.y;
    color *= 1.0 - darkening * saturate(blade_height - MEADOW_SHADE_ONSET);
    // Distant land is woods as much as fields.
    let patches = smoothstep(FAR_WOODS_EDGE_LOW, FAR_WOODS_EDGE_HIGH, noise(xz / FAR_WOODS_NOISE_PERIOD).w);
    let woods = patches * smoothstep(FAR_WOODS_START_RADIUS, FAR_WOODS_FULL_RADIUS, length(xz)) * u.hills;
    return mix(color, FAR_WOODS_COLOR, woods * (FAR_WOODS_OPACITY - FAR_WOODS_SNOW_FADING * u.snow));
}

// Earth has clods and crumbs. Each has a frequency, a `footprint_fade`, a contrast and a tilt of the normal.
const EARTH_COLOR = vec3f(0.29, 0.245, 0.185);
// Earth shows between the blades of grass this many times as far out as it is bare.
const EARTH_REACH = 1.8;
const EARTH_CLOD_FREQUENCY = 45.0;
const EARTH_CLOD_FADE = vec2f(1.2, 1400.0);
const EARTH_CRUMB_FREQUENCY = 210.0;
const EARTH_CRUMB_FADE = vec2f(1.2, 7000.0);
const EARTH_CONTRAST = 0.8;
const EARTH_TILT = 3.0;
// The step of the finite differences that give the tilt, in periods of the noise.
const EARTH_DIFFERENCE_STEP = 0.004;

// One octave of earth. x: its height. yz: the fall of that height along x and z.
fn earth_octave(position: vec2f) -> vec3f {
    let height = noise(position).w;
    let ahead = vec2f(noise(position + vec2f(EARTH_DIFFERENCE_STEP, 0.0)).w, noise(position + vec2f(0.0, EARTH_DIFFERENCE_STEP)).w);
    return vec3f(height, height - ahead);
}

// Adds the bare earth about a living tree's foot, with the weight `bareness`.
fn with_earth(base: GroundMaterial, xz: vec2f, footprint: GroundFootprint, grain: vec4f, bareness: f32) -> GroundMaterial {
    let width = footprint.across + GROUND_GRAIN_FORESHORTENING * footprint.along;
    let clods = earth_octave(xz * EARTH_CLOD_FREQUENCY) * footprint_fade(EARTH_CLOD_FADE, width);
    let relief = clods + earth_octave(xz * EARTH_CRUMB_FREQUENCY) * footprint_fade(EARTH_CRUMB_FADE, width);
    var material = base;
    material.color = mix(base.color, EARTH_COLOR * (1.0 + EARTH_CONTRAST * (relief.x + grain.w)), bareness);
    material.tilt += bareness * EARTH_TILT * relief.yz;
    return material;
}

struct FallenLeaf {
    // Where the leaf's colour lies between the darkest (0) and the palest (1).
    tint: f32,
    // How deep in the heap the leaf is, from 0 to 1, which darkens it. It is above 1 where there is no leaf.
    depth: f32,
    tilt: vec2f,
}

// Each layer is a grid with at most one leaf in a cell, rotated and shifted from the layer below.
const FALLEN_LAYER_ROTATION = mat2x2f(0.62, 0.78, -0.78, 0.62);
const FALLEN_LAYER_SHIFT_CELLS = 0.37;
// A leaf's length in cells.
const FALLEN_MEAN_LENGTH = 0.81;
const FALLEN_MIN_LENGTH = 0.62;
const FALLEN_LENGTH_RANGE = 0.38;
// One over the share of its cell that a leaf covers, roughly.
const FALLEN_CELLS_PER_LEAF_AREA = 5.0;
// The outline is a parabola that narrows toward the tip. Lengths are in leaf lengths.
const FALLEN_HALF_WIDTH = 0.31;
const FALLEN_OUTLINE_CURVATURE = 4.0;
const FALLEN_TAPER = 0.4;
// The fractions of these multiples of a random number serve as further random numbers.
const FALLEN_LENGTH_REHASH = 17.0;
const FALLEN_TILT_REHASH = 31.0;
// A leaf tilts at random, curls across its width, and is folded along its midrib.
const FALLEN_TILT_RANGE = 1.3;
const FALLEN_CURL = 3.0;
const FALLEN_FOLD = 0.25;
// The midrib is darkened by adding depth. Its sharpness is one over its half width.
const FALLEN_MIDRIB_DEPTH = 0.25;
const FALLEN_MIDRIB_SHARPNESS = 25.0;
// A leaf casts a contact shadow this far past its outline, which adds depth to the leaf below.
const FALLEN_SHADOW_WIDTH = 0.09;
const FALLEN_SHADOW_DEPTH = 0.35;

// The uppermost fallen leaf at a position, where leaves cover about the share `coverage` of the ground.
fn fallen_leaf(xz: vec2f, coverage: f32) -> FallenLeaf {
    var top = FallenLeaf(0.0, 2.0, vec2f(0.0));
    var grid = xz * FALLEN_MEAN_LENGTH / u.litter_length;
    for (var layer = u.litter_layers - 1.0; layer >= 0.0; layer -= 1.0) {
        grid = FALLEN_LAYER_ROTATION * grid + FALLEN_LAYER_SHIFT_CELLS;
        let cell = bitcast<vec2u>(vec2i(floor(grid)));
        let hash = random(cell.x * 7919u + cell.y + u32(layer) * 104729u);
        let axis = safe_normalize(vec3f(hash.xy - 0.5, 0.0)).xy;
        let offset = fract(grid) - 0.5;
        let leaf_length = FALLEN_MIN_LENGTH + FALLEN_LENGTH_RANGE * fract(FALLEN_LENGTH_REHASH * hash.x);
        // x runs along the leaf from -0.5 to 0.5, and y across it.
        let uv = vec2f(dot(offset, axis), dot(offset, perp(axis))) / leaf_length;
        let parabola = FALLEN_HALF_WIDTH * (1.0 - FALLEN_OUTLINE_CURVATURE * uv.x * uv.x);
        let inside = parabola * (1.0 - FALLEN_TAPER * uv.x) - abs(uv.y);
        if inside > 0.0 && hash.w < coverage * FALLEN_CELLS_PER_LEAF_AREA / u.litter_layers {
            let tilt = (fract(hash.yz * FALLEN_TILT_REHASH) - 0.5) * FALLEN_TILT_RANGE;
            let curl = perp(axis) * (uv.y * FALLEN_CURL - FALLEN_FOLD * sign(uv.y));
            let midrib = FALLEN_MIDRIB_DEPTH * saturate(1.0 - FALLEN_MIDRIB_SHARPNESS * abs(uv.y));
            top = FallenLeaf(hash.z, layer / u.litter_layers + midrib * (1.0 - layer / u.litter_layers), tilt + curl);
        } else if inside > -FALLEN_SHADOW_WIDTH
            && hash.w < coverage * FALLEN_CELLS_PER_LEAF_AREA / u.litter_layers
            && top.depth <= 1.0
        {
            top.depth = min(top.depth + FALLEN_SHADOW_DEPTH, 1.0);
        }
    }
    return top;
}

// Blotches are the medium noise of a forest's floor, and patches its broad noise.
const FLOOR_BLOTCH_FREQUENCY = 2.3;
const FLOOR_BLOTCH_FORESHORTENING = 0.1;
const FLOOR_BLOTCH_FADE = vec2f(1.3, 30.0);
const FLOOR_BLOTCH_CONTRAST = 0.9;
const FLOOR_BLOTCH_TILT = 1.5;
const FLOOR_GRAIN_CONTRAST = 1.1;
const FLOOR_PATCH_FREQUENCY = 0.31;
const FLOOR_PATCH_CONTRAST = 0.7;
// Moss grows where a weighted sum of noises crosses the edge values.
const FLOOR_MOSS_FREQUENCY = 0.37;
const FLOOR_MOSS_PATCH_WEIGHT = 0.4;
const FLOOR_MOSS_GRAIN_WEIGHT = 0.3;
const FLOOR_MOSS_EDGE_LOW = 0.13;
const FLOOR_MOSS_EDGE_HIGH = 0.26;
const FLOOR_MOSS_COLOR = vec3f(0.16, 0.2, 0.09);
// The share of the old leaves that moss replaces.
const FLOOR_MOSS_CLEARING = 0.85;
// The floor's brightness between leaves, what each layer of them takes from that, and its mean from afar.
const FLOOR_GAP_BRIGHTNESS = 0.95;
const FLOOR_GAP_SHADE_PER_LAYER = 0.07;
const FLOOR_FAR_BRIGHTNESS = 0.85;
// This year's leaves lie in proportion to a forest's cover up to a limit, and out to this many radii of the main crown.
const LITTER_PER_CANOPY_COVER = 4.0;
const LITTER_MAX_FOREST_COVERAGE = 0.8;
const LITTER_REACH_CROWN_RADII = 1.8;
// The fraction of this multiple of a leaf's tint decides whether it is fresh or old.
const LITTER_AGE_REHASH = 13.0;
// Old leaves have the floor's colour times a tint between these two.
const LITTER_OLD_DARK_TINT = vec3f(0.78, 0.75, 0.72);
const LITTER_OLD_PALE_TINT = vec3f(1.25, 1.28, 1.2);
const LITTER_OLD_GRAIN_CONTRAST = 0.6;
const LITTER_TOP_BRIGHTNESS = 1.12;
// From afar, fresh leaves are their mean colour, with this opacity.
const LITTER_FAR_OPACITY = 0.6;
// Single leaves fade as `footprint_fade` has it, with the footprint in leaf lengths.
const LITTER_DETAIL_FADE_START = 1.5;
const LITTER_DETAIL_FADE_RATE = 0.424;

// Adds a forest's floor, moss and fallen leaves. `grassless` is 1 where the shade is too deep for grass.
fn with_litter(
    base: GroundMaterial,
    xz: vec2f,
    footprint: GroundFootprint,
    grain: vec4f,
    grassless: f32,
) -> GroundMaterial {
    let blotch_footprint = footprint.across + FLOOR_BLOTCH_FORESHORTENING * footprint.along;
    let blotches = noise(xz * FLOOR_BLOTCH_FREQUENCY) * footprint_fade(FLOOR_BLOTCH_FADE, blotch_footprint);
    let moss_patches = FLOOR_MOSS_PATCH_WEIGHT * noise(xz * FLOOR_MOSS_FREQUENCY).x;
    let moss_noise = blotches.y + moss_patches + FLOOR_MOSS_GRAIN_WEIGHT * grain.y;
    let moss = smoothstep(FLOOR_MOSS_EDGE_LOW, FLOOR_MOSS_EDGE_HIGH, moss_noise);
    let floor_mottling = 1.0 + FLOOR_BLOTCH_CONTRAST * blotches.z + FLOOR_GRAIN_CONTRAST * grain.w;
    let floor_patches = 1.0 + FLOOR_PATCH_CONTRAST * noise(xz * FLOOR_PATCH_FREQUENCY).z;
    let floor_color = mix(u.floor_albedo, FLOOR_MOSS_COLOR, moss) * floor_mottling * floor_patches;

    let under_forest = min(LITTER_PER_CANOPY_COVER * canopy_cover(xz), LITTER_MAX_FOREST_COVERAGE);
    let under_tree = saturate(LITTER_REACH_CROWN_RADII - length(xz) / u.crown_radius);
    let fresh_coverage = u.litter_cover * max(under_forest, under_tree);
    let leaf = fallen_leaf(xz, max(fresh_coverage, grassless * (1.0 - FLOOR_MOSS_CLEARING * moss)));
    let is_fresh = fract(LITTER_AGE_REHASH * leaf.tint) * max(fresh_coverage, grassless) < fresh_coverage;
    let old_tint = mix(LITTER_OLD_DARK_TINT, LITTER_OLD_PALE_TINT, leaf.tint * leaf.tint);
    let old_mottling = 1.0 + FLOOR_BLOTCH_CONTRAST * blotches.z + LITTER_OLD_GRAIN_CONTRAST * grain.x;
    let old_color = u.floor_albedo * old_tint * old_mottling;
    let fresh_color = mix(u.litter_dark, u.litter_pale, leaf.tint);
    let leaf_color = select(old_color, fresh_color, is_fresh) * (LITTER_TOP_BRIGHTNESS - 0.5 * leaf.depth);

    let gap_brightness = mix(FLOOR_GAP_BRIGHTNESS - FLOOR_GAP_SHADE_PER_LAYER * u.litter_layers, 1.0, moss);
    let near_color = select(leaf_color, mix(base.color, floor_color * gap_brightness, grassless), leaf.depth > 1.0);
    let far_floor = mix(base.color, FLOOR_FAR_BRIGHTNESS * floor_color, grassless);
    let far_color = mix(far_floor, 0.5 * (u.litter_dark + u.litter_pale), LITTER_FAR_OPACITY * fresh_coverage);
    let detail_fade = vec2f(LITTER_DETAIL_FADE_START, LITTER_DETAIL_FADE_RATE / u.litter_length);
    let detail = footprint_fade(detail_fade, footprint.along + 2.0 * footprint.across);
    var material = base;
    material.color = mix(far_color, near_color, detail);
    material.tilt = leaf.tilt * detail + grassless * FLOOR_BLOTCH_TILT * blotches.xw;
    return material;
}

// Drifts and ripples are longer across the wind. Each has the step of its finite difference in periods of the noise.
const DRIFT_CROSSWIND_SCALE = 0.7;
const DRIFT_FREQUENCY = 0.23;
const DRIFT_DIFFERENCE_STEP = vec2f(0.006, 0.0);
const DRIFT_TILT = 3.2;
const DRIFT_FADE = vec2f(1.5, 3.0);
const DRIFT_RIPPLE_FREQUENCY = 2.1;
const DRIFT_RIPPLE_DIFFERENCE_STEP = vec2f(0.005, 0.0);
const DRIFT_RIPPLE_TILT = 0.6;
const DRIFT_RIPPLE_FADE = vec2f(1.3, 40.0);
// The hollow about the main trunk is steepest at this many of the trunk's radii.
const DRIFT_HOLLOW_TRUNK_RADII = 3.0;

// The tilt of the normal on snow that the wind has heaped into drifts and ripples.
fn snow_drift_tilt(xz: vec2f, footprint: f32) -> vec2f {
    let wind_space = vec2f(dot(xz, u.wind_direction), DRIFT_CROSSWIND_SCALE * dot(xz, perp(u.wind_direction)));
    let drifts = noise(wind_space * DRIFT_FREQUENCY).x - noise(wind_space * DRIFT_FREQUENCY + DRIFT_DIFFERENCE_STEP).x;
    let ripples = noise(wind_space * DRIFT_RIPPLE_FREQUENCY).z
        - noise(wind_space * DRIFT_RIPPLE_FREQUENCY + DRIFT_RIPPLE_DIFFERENCE_STEP).z;
    let drift_tilt = DRIFT_TILT * drifts * footprint_fade(DRIFT_FADE, footprint);
    let ripple_tilt = DRIFT_RIPPLE_TILT * ripples * footprint_fade(DRIFT_RIPPLE_FADE, footprint);
    let inward = -xz / (length(xz) + EPSILON_POSITIVE);
    let trunk_radii = length(xz) / (u.trunk_radius + EPSILON_POSITIVE);
    let hollow = inward * 0.5 * saturate(1.0 - abs(trunk_radii - DRIFT_HOLLOW_TRUNK_RADII) / 2.0);
    return u.wind_direction * (drift_tilt + ripple_tilt) + hollow;
}

// One over the roof's elevation from which it hides the ground's own colour.
const ROOF_ONSET = 25.0;
// The loss of `u.leafiness` at which the forest is fully bare.
const ROOF_BARE_LEAF_LOSS = 0.7;
// Crowns are noise, which is sheared with height so that it does not streak on the forest's wall.
const ROOF_CROWN_FREQUENCY = 0.13;
const ROOF_CROWN_SHEAR = vec2f(1.3, -1.1);
const ROOF_CROWN_BRIGHTNESS = 0.75;
const ROOF_CROWN_CONTRAST = 1.1;
const ROOF_CROWN_TILT = 4.0;
const ROOF_CROWN_OCCLUSION = 0.4;
const ROOF_BARE_FLATTENING = 0.85;
// The share of the snow that shows through the top of a bare roof.
const ROOF_BARE_SNOW_SHARE = 0.25;
// Trunks are vertical stripes, where noise along a circle about the camera crosses the edge values.
const ROOF_TRUNK_NOISE_RADIUS = 2.2;
const ROOF_TRUNK_EDGE_LOW = -0.05;
const ROOF_TRUNK_EDGE_HIGH = 0.12;
const ROOF_TRUNK_COLOR = vec3f(0.2);
// Trunks give way to crowns between these elevations, which are higher when the trees are bare.
const ROOF_UNDERSTORY_TOP_LOW = 0.35;
const ROOF_UNDERSTORY_TOP_HIGH = 0.8;
const ROOF_UNDERSTORY_BARE_RISE = 0.4;
// The brightness between trunks in leaf and when bare, and how much darker bare trunks are, over `u.canopy_albedo`.
const ROOF_UNDERSTORY_BRIGHTNESS = 0.4;
const ROOF_BARE_BRIGHTNESS = 1.15;
const ROOF_BARE_TRUNK_DARKENING = 0.35;
// A bare forest fades into the sky between these elevations. The elevation is scaled, and less so on a trunk.
const ROOF_BARE_FADE_START = 0.25;
const ROOF_BARE_FADE_END = 0.95;
const ROOF_BARE_FADE_SCALE = 1.1;
const ROOF_BARE_TRUNK_PERSISTENCE = 0.2;

// Paints the raised part of the mesh as distant forest. `elevation` rises from 0 on the ground to 1 on the roof, and
// the slope between them is the forest's wall.
fn with_forest_roof(base: GroundMaterial, point: vec3f, elevation: f32) -> GroundMaterial {
    let roof = saturate(ROOF_ONSET * elevation);
    let crowns = noise((point.xz + point.y * ROOF_CROWN_SHEAR) * ROOF_CROWN_FREQUENCY);
    let eye = to_ground(u.camera_axes[2] / max(u.inverse_distance, CAMERA_MIN_INVERSE_DISTANCE));
    let bearing = safe_normalize(vec3f(point.xz - eye.xz, 0.0)).xy;
    let leafless = saturate((1.0 - u.leafiness) / ROOF_BARE_LEAF_LOSS);
    let eye_under_roof = saturate(2.0 - eye.y / u.canopy_height * 2.0);

    // From under the roof, the wall shows trunks and the gloom between them. Bare trunks go up to its top, and are lit.
    let trunks = smoothstep(ROOF_TRUNK_EDGE_LOW, ROOF_TRUNK_EDGE_HIGH, noise(bearing * ROOF_TRUNK_NOISE_RADIUS).w);
    let ragged_elevation = elevation + crowns.y - ROOF_UNDERSTORY_BARE_RISE * leafless;
    let in_crowns = smoothstep(ROOF_UNDERSTORY_TOP_LOW, ROOF_UNDERSTORY_TOP_HIGH, ragged_elevation);
    let understory = (1.0 - in_crowns) * eye_under_roof;
    let leafy_understory = mix(ROOF_UNDERSTORY_BRIGHTNESS * u.canopy_albedo, ROOF_TRUNK_COLOR, trunks);
    let bare_understory = u.canopy_albedo * (ROOF_BARE_BRIGHTNESS - ROOF_BARE_TRUNK_DARKENING * trunks);
    let understory_color = mix(leafy_understory, bare_understory, leafless);

    // Snow shows through bare twigs.
    let crown_color = u.canopy_albedo * (ROOF_CROWN_BRIGHTNESS + ROOF_CROWN_CONTRAST * crowns.w + 0.5 * crowns.y);
    let snow_showing = leafless * u.snow * (ROOF_BARE_SNOW_SHARE + 0.5 * (1.0 - elevation));
    let forest_color = mix(mix(crown_color, base.color, snow_showing), understory_color, understory);
    let coverage = mix(roof, sqrt(max(elevation, 0.0)), leafless * (1.0 - eye_under_roof));
    let fade_elevation = elevation * (ROOF_BARE_FADE_SCALE - ROOF_BARE_TRUNK_PERSISTENCE * trunks);
    let top_fade = smoothstep(ROOF_BARE_FADE_START, ROOF_BARE_FADE_END, fade_elevation);
    return GroundMaterial(
        mix(base.color, forest_color, coverage),
        mix(base.tilt, ROOF_CROWN_TILT * crowns.zw * (1.0 - ROOF_BARE_FLATTENING * leafless), roof),
        base.sky_visibility * (1.0 - ROOF_CROWN_OCCLUSION * roof * (1.0 - leafless)),
        base.opacity * (1.0 - leafless * eye_under_roof * top_fade),
        select(0.0, GLOSS_SNOWLESS, max(leafless, understory) > 0.5 && roof > 0.0),
    );
}

// The least sine of the view's elevation, which bounds the footprint's length.
const GROUND_MIN_FOOTPRINT_SINE = 0.02;
// Grain is the finest noise. It stands for upright things, which are hardly foreshortened.
const GROUND_GRAIN_FREQUENCY = 9.0;
const GROUND_GRAIN_FORESHORTENING = 0.04;
const GROUND_GRAIN_FADE = vec2f(1.2, 260.0);
const GROUND_SNOW_GRAIN_TILT = 0.25;
// How far grass tilts the normal toward a low sun.
const GROUND_GRASS_SUNWARD_TILT = 0.55;
// How far the dither pattern moves in each subframe, in samples.
const GROUND_DITHER_SHIFT_PX = 5.0;
// The optical depth of foliage toward the sun that the ground records in the G-buffer.
const GROUND_SUN_DEPTH = 1.5;

@fragment
fn ground_fragment(ground: GroundVaryings) -> GBufferTexel {
    receive(ground);
    let xz = ground.point.xz;
    let view_point = (ground.point - u.ground_origin) / u.ground_scale;
    let width = u.ground_scale / samples_per_unit_at(view_point);
    let footprint = GroundFootprint(width, width / max(toward_viewer(view_point).y, GROUND_MIN_FOOTPRINT_SINE));
    let grain_footprint = footprint.across + GROUND_GRAIN_FORESHORTENING * footprint.along;
    let grain = noise(xz * GROUND_GRAIN_FREQUENCY) * footprint_fade(GROUND_GRAIN_FADE, grain_footprint);
    let grassless = woodland_floor(xz) * u.lushness;

    var material = GroundMaterial(meadow_color(xz, footprint, grain), vec2f(0.0), ground_sky_visibility(xz), u.ground_opacity, 0.0);
    let bareness = bare_earth(xz / EARTH_REACH) * u.lushness * (1.0 - u.snow);
    if bareness > 0.0 {
        material = with_earth(material, xz, footprint, grain, bareness);
    }
    if has(LITTER) {
        material = with_litter(material, xz, footprint, grain, grassless);
    }
    if has(SNOWY) {
        let drifts = snow_drift_tilt(xz, GROUND_FLAT_FORESHORTENING * footprint.along + footprint.across);
        material.tilt += u.snow * (drifts + GROUND_SNOW_GRAIN_TILT * grain.xy);
    }
    if has(FOREST) {
        material = with_forest_roof(material, ground.point, ground.normal.w);
    }

    // Blades that are too small to draw still stand up, and catch a low sun.
    let sunward = vec3f(u.sun_axes[2].x, 0.0, u.sun_axes[2].z);
    let grass_tilt = (u.lushness - grassless) * GROUND_GRASS_SUNWARD_TILT * sunward * (1.0 - u.sun_axes[2].y);
    let normal = safe_normalize(ground.normal.xyz + grass_tilt + vec3f(material.tilt, 0.0).xzy);
    // The G-buffer cannot blend, so opacity is dithered (screen-door transparency).
    if has(SHEER) {
        if material.opacity < unit_dither(ground.position.xy + u.tile_origin + GROUND_DITHER_SHIFT_PX * u.subframe) {
            discard;
        }
    }
    let ambient = vec4f(material.sky_visibility, 0.0, 0.0, 0.0);
    let thin = encode_translucency(false, GROUND_SUN_DEPTH);
    return pack_surface(view_point, material.color, thin, normal, material.gloss, ambient, vec2f(0.0));
}

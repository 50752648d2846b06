// Projection and unprojection, for the camera and for the radially warped shadow map. Points are in view space.
// Depth is reversed: it is greatest nearest to the viewer.

#import pixel.wgsl
#import volume/lib/math.wgsl
#import volume/lib/uniforms.wgsl

// The `relative_distance` of the near plane, and the depth that an orthographic camera sees either side of the origin.
// Both must match the constants in src/world/view.rs.
const NEAR_SHARE = 0.01;
const ORTHOGRAPHIC_DEPTH = 2000.0;

// A point's distance along the view axis, over the origin's distance. This is the w of clip space.
fn relative_distance(point: vec3f) -> f32 {
    return 1.0 - dot(point, u.camera_axes[2]) * u.inverse_distance;
}

// Returns a point's position in the shadow map from -1 to 1 (xy), its depth there (z), and the width of a texel in view
// space (w). Texels are finest at the middle. Must match `SunView` in src/world/view.rs.
fn shadow_coords(point: vec3f) -> vec4f {
    let sun_space = (point - u.shadow_center) * u.sun_axes;
    let warp = u.shadow_focus + length(sun_space.xy);
    let texel_width = 2.0 * warp * sqrt(warp / u.shadow_focus) / (u.shadow_stretch * u.shadow_side);
    return vec4f(sun_space.xy * u.shadow_stretch / warp, 0.5 + sun_space.z * u.shadow_depth_scale, texel_width);
}

// Casters beyond the shadow map's range of depth are clamped into it, and not clipped.
const PROJECTION_MIN_SHADOW_DEPTH = 1e-4;
// The depth of a point at infinity, which keeps it in front of the sky.
const PROJECTION_FAR_DEPTH = 1e-5;
// Stands in for the `inverse_distance` of an orthographic camera, which is 0, where the camera needs a position.
const CAMERA_MIN_INVERSE_DISTANCE = 1e-3;

// From view space to clip space. For depth of field, the frustum is sheared about the plane that is in focus.
fn project(point: vec3f) -> vec4f {
    if SHADOW {
        let shadow_coords = shadow_coords(point);
        return vec4f(shadow_coords.xy, clamp(shadow_coords.z, PROJECTION_MIN_SHADOW_DEPTH, 1.0), 1.0);
    }
    let camera_space = point * u.camera_axes;
    let w = 1.0 - camera_space.z * u.inverse_distance;
    let orthographic_depth = 0.5 + 0.5 * camera_space.z / ORTHOGRAPHIC_DEPTH;
    let depth = select(orthographic_depth, NEAR_SHARE + PROJECTION_FAR_DEPTH * w, u.inverse_distance > 0.0);
    let sheared = camera_space.xy + u.lens_offset * (w - u.focus_distance);
    return vec4f((sheared * u.samples_per_unit + u.picture_center * w) / u.target_size * 2.0 - w, depth, w);
}

// The value in the depth buffer for a coordinate along the camera's back axis.
fn depth_at_z(z: f32) -> f32 {
    let perspective = NEAR_SHARE / max(1.0 - z * u.inverse_distance, NEAR_SHARE) + PROJECTION_FAR_DEPTH;
    return saturate(select(0.5 + 0.5 * z / ORTHOGRAPHIC_DEPTH, perspective, u.inverse_distance > 0.0));
}

// The samples of the render target, or the texels of the shadow map, that a unit of view space covers at a point.
fn samples_per_unit_at(point: vec3f) -> f32 {
    if SHADOW {
        return 1.0 / shadow_coords(point).w;
    }
    return u.samples_per_unit / max(relative_distance(point), NEAR_SHARE);
}

// The unit vector from a point to the camera, or to the sun in the shadow pass.
fn toward_viewer(point: vec3f) -> vec3f {
    if SHADOW {
        return u.sun_axes[2];
    }
    return safe_normalize(u.camera_axes[2] - point * u.inverse_distance);
}

// The rolling terrain's mean height in ground space, and a bound on its height, for each unit of `u.relief`. With the
// margin, the bound tells the ground from what stands on it.
const TERRAIN_MEAN_PER_RELIEF = 0.17;
const TERRAIN_TOP_PER_RELIEF = 0.4;
const TERRAIN_TOP_MARGIN = 0.01;

// From view space to ground space.
fn to_ground(point: vec3f) -> vec3f {
    return u.ground_origin + point * u.ground_scale;
}

// A corner of one triangle that covers all of clip space.
fn fullscreen_corner(vertex: u32) -> vec4f {
    return vec4f(unit_corner(vertex) * 4.0 - 1.0, 0.0, 1.0);
}

// A pixel's offset from the middle of the whole picture, in picture heights with y up.
fn image_plane_position(pixel: vec2f) -> vec2f {
    return (vec2f(pixel.x, u.target_size.y - pixel.y) - u.picture_center) / u.samples_per_unit;
}

// The point of view space that is seen at a pixel. `z` is its coordinate along the camera's back axis.
fn unproject(pixel: vec2f, z: f32) -> vec3f {
    let w = 1.0 - z * u.inverse_distance;
    let lens_shear = select(vec2f(0.0), u.lens_offset * (w - u.focus_distance), has(LENS));
    return u.camera_axes * vec3f(image_plane_position(pixel) * w - lens_shear, z);
}

// From a position in the coarse grid of the sky and the light shafts to a position in the G-buffer.
fn pixel_of_cell(cell: vec2f) -> vec2f {
    return cell * u.grid_cell_px - u.grid_origin;
}

// The inverse of `pixel_of_cell`, clamped to the G-buffer.
fn cell_of_pixel(pixel: vec2f) -> vec2f {
    return (clamp(pixel, vec2f(0.0), u.target_size) + u.grid_origin) / u.grid_cell_px;
}

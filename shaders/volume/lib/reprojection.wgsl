// Finds where the previous frame's camera saw a point or a part of the sky. Positions are offsets from the middle of the
// picture, in picture heights with y up.

#import volume/lib/camera.wgsl
#import volume/lib/clouds.wgsl
#import volume/lib/uniforms.wgsl

// What lay behind the previous camera is given this relative distance, which puts it far outside the picture.
const REPROJECTION_MIN_DISTANCE = 1e-4;

// `point` is in this frame's view space.
fn reproject_point(point: vec3f) -> vec2f {
    let seen = (point * u.previous_scale + u.previous_offset) * u.previous_camera_axes;
    return seen.xy / max(1.0 - seen.z * u.previous_inverse_distance, REPROJECTION_MIN_DISTANCE);
}

fn reproject_sky(ray: vec3f) -> vec2f {
    let seen = ray * u.previous_camera_axes;
    return seen.xy / max(-seen.z * sky_inverse_distance(u.previous_inverse_distance), REPROJECTION_MIN_DISTANCE);
}

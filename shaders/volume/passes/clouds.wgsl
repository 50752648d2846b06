// Ray marches the clouds on the sky's coarse grid. A live frame marches only a quarter of the cells, and reprojects the
// others from the previous frame's result, which is `input_words`.

#import volume/lib/bindings.wgsl
#import volume/lib/camera.wgsl
#import volume/lib/clouds.wgsl
#import volume/lib/fullscreen.wgsl
#import volume/lib/math.wgsl
#import volume/lib/reprojection.wgsl
#import volume/lib/uniforms.wgsl

// Cells take their turns in square blocks, whose side is 2 to this power, so that the threads of a warp agree.
const CLOUD_BLOCK_SHIFT = 3u;

fn previous_clouds_at(cell: vec2i) -> vec2f {
    return unpack_clouds(textureLoad(input_words, cell, 0).x);
}

// Returns the result of `clouds`, packed.
@fragment
fn clouds_fragment(screen: FullscreenVaryings) -> @location(0) u32 {
    let position = receive(screen);
    let pixel = pixel_of_cell(position);
    let ray = sky_ray(pixel);

    let shift_px = (reproject_sky(ray) - image_plane_position(pixel)) * u.samples_per_unit;
    let previous = position - 0.5 + vec2f(shift_px.x, -shift_px.y) / u.grid_cell_px;
    let last_cell = vec2f(textureDimensions(input_words)) - 2.0;
    let inside = max(min(previous, last_cell), vec2f(0.0));
    let cell = vec2i(inside);
    let upper = mix(previous_clouds_at(cell), previous_clouds_at(cell + vec2i(1, 0)), fract(inside.x));
    let lower = mix(previous_clouds_at(cell + vec2i(0, 1)), previous_clouds_at(cell + vec2i(1, 1)), fract(inside.x));

    let block = (vec2u(position) >> vec2u(CLOUD_BLOCK_SHIFT)) & vec2u(1u);
    let is_due = u.cloud_turn < 0.0 || f32(block.x + 2u * block.y) == u.cloud_turn || any(inside != previous);
    let jitter = unit_dither(floor((pixel + u.tile_origin) / u.grid_cell_px));
    let marched = clouds(ray, select(u.cloud_slices, jitter, is_due));
    return pack_clouds(select(mix(upper, lower, fract(inside.y)), marched, is_due));
}

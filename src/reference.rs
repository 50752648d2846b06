//! Tests of trees with volume against a plain z-buffer: every leaf and limb, supersampled, with a shadow map.

use std::ops::ControlFlow;

use glam::{DMat3, DVec2, DVec3, UVec2, Vec3, Vec3A, Vec3Swizzles};

use crate::motion::Moment;
use crate::plant::growth::walk::Scope;
use crate::render::{Renderer, detail::Detail, region::Region};
use crate::scene::Scene;
use crate::shot::Shot;
use crate::world::level::Level;

const SIZE: UVec2 = UVec2::new(320, 240);
const SAMPLES: u32 = 4;

/// A point of a surface, in scene units.
#[derive(Clone, Copy)]
struct Speck {
    point: DVec3,
    normal: DVec3,
    is_leaf: bool,
}

/// Evenly spaced values from 0 to 1, which divide `length` into parts of at most `gap`.
fn steps(length: f64, gap: f64) -> impl Iterator<Item = f64> {
    let count = (length / gap).ceil() as u32;
    (0..=count).map(move |step| f64::from(step) / f64::from(count.max(1)))
}

/// Unit vectors round `axis`, at most `gap` apart on a circle of this radius.
fn around(radius: f64, axis: DVec3, gap: f64) -> impl Iterator<Item = DVec3> {
    let (x, y) = axis.any_orthonormal_pair();
    steps(6.3 * radius, gap).map(move |turn| x * (6.3 * turn).cos() + y * (6.3 * turn).sin())
}

/// Covers an elliptical leaf with points. `width` is over its length.
fn leaf_specks(
    base: DVec3,
    [axis, normal]: [Vec3; 2],
    [length, width]: [f32; 2],
    gap: f64,
    take: &mut impl FnMut(Speck),
) {
    let (length, across) = (f64::from(length), (axis.cross(normal) * width).as_dvec3());
    for (x, y) in steps(length, gap).flat_map(|x| steps(length, gap).map(move |y| (x - 0.5, y))) {
        if x.hypot(y - 0.5) < 0.5 {
            let point = base + (axis.as_dvec3() * y + across * x) * length;
            take(Speck { point, normal: normal.as_dvec3(), is_leaf: true });
        }
    }
}

/// Covers every limb and every leaf with points that are under `gap` apart. A recursive tree is read from its rules, and
/// any other plant from its skeleton.
fn specks(shot: &Shot, gap: f64, mut take: impl FnMut(Speck)) {
    let Some(spatial) = shot.spatial() else { return skeleton_specks(shot, gap, take) };
    let _ = spatial.depth_first(&spatial.root(shot.seed), |stem| {
        for at in steps(1.3 * stem.curve.chord().length(), gap) {
            let radius = spatial.radius(stem, at);
            around(radius, stem.curve.tangent(at).normalize(), gap).for_each(|normal| {
                take(Speck { point: stem.point(at) + normal * radius, normal, is_leaf: false });
            });
        }
        for at in [0.0, 1.0] {
            let radius = spatial.radius(stem, at);
            for (y, level) in steps(3.2 * radius, gap).map(|share| (3.2 * (share - 0.5)).sin_cos()) {
                let normals = around(radius, DVec3::Y, gap).map(|out| out * level + DVec3::Y * y);
                let cap = normals.map(|normal| Speck {
                    point: stem.point(at) + normal * radius,
                    normal,
                    is_leaf: false,
                });
                cap.filter(|speck| stem.level > 0 || speck.point.y > 0.0).for_each(&mut take);
            }
        }
        let leaves =
            spatial.plan.foliage().and_then(|foliage| Some((foliage, spatial.sprig(stem, foliage)?)));
        if let Some((foliage, sprig)) = leaves {
            for blade in (0..foliage.count).map(|index| sprig.blade(foliage, index)) {
                let base = stem.base.now + blade.base.as_dvec3();
                leaf_specks(
                    base,
                    [blade.axis, blade.normal].map(Vec3::from),
                    [blade.length, foliage.width],
                    gap,
                    &mut take,
                );
            }
        }
        ControlFlow::<(), _>::Continue(true)
    });
}

fn skeleton_specks(shot: &Shot, gap: f64, mut take: impl FnMut(Speck)) {
    let skeleton = shot.skeleton(&Scope::WHOLE).expect("a skeleton");
    for piece in &skeleton.wood {
        for at in steps(piece.curve.chord().length(), gap) {
            for normal in around(piece.radius(at), piece.curve.chord().normalize_or(DVec3::Y), gap) {
                take(Speck {
                    point: skeleton.point(piece, at) + normal * piece.radius(at),
                    normal,
                    is_leaf: false,
                });
            }
        }
    }
    for blade in skeleton.blades(None) {
        let width = shot.settings.leaves.width as f32;
        leaf_specks(blade.base, [blade.axis, blade.normal], [blade.length, width], gap, &mut take);
    }
}

struct Buffer {
    /// From the scene to a space in which z points at the eye.
    turn: DMat3,
    center: DVec3,
    height: f64,
    /// Infinite for parallel rays.
    distance: f64,
    size: UVec2,
    nearest: Vec<Option<(f64, Speck)>>,
}

impl Buffer {
    fn new(shot: &Shot, [turn, tilt]: [f64; 2], height: f64, lens: f64, is_sharp: bool) -> Self {
        let ((x, z), (y, level)) = (turn.to_radians().sin_cos(), tilt.to_radians().sin_cos());
        let (back, right, size) =
            (DVec3::new(x * level, y, z * level), DVec3::new(z, 0.0, -x), SIZE * SAMPLES);
        let mut buffer = Self {
            turn: DMat3::from_cols(right, back.cross(right), back).transpose(),
            center: shot.view.point(),
            height,
            distance: height / 2.0 / (lens / 2.0).to_radians().tan(),
            size,
            nearest: vec![None; size.element_product() as usize],
        };
        // A speck anywhere in a sample would make thin things too wide, so a sharp buffer takes only those near its middle.
        specks(shot, if is_sharp { 0.2 } else { 0.5 } * height / f64::from(size.y), |speck| {
            if is_sharp && buffer.place(speck.point).0.fract().distance(DVec2::splat(0.5)) > 0.25 {
                return;
            }
            if let Some((index, z)) = buffer
                .find(speck.point)
                .filter(|(index, z)| buffer.nearest[*index].is_none_or(|known| known.0 < *z))
            {
                buffer.nearest[index] = Some((z, speck));
            }
        });
        buffer
    }

    /// In samples, and its z.
    fn place(&self, point: DVec3) -> (DVec2, f64) {
        let seen = self.turn * (point - self.center);
        let place = seen.xy() * DVec2::new(1.0, -1.0) / (1.0 - seen.z / self.distance) / self.height;
        (place * f64::from(self.size.y) + self.size.as_dvec2() / 2.0, seen.z)
    }

    fn find(&self, point: DVec3) -> Option<(usize, f64)> {
        let (place, z) = self.place(point);
        let pixel = place.floor().as_ivec2().as_uvec2();
        pixel.cmplt(self.size).all().then(|| ((pixel.y * self.size.x + pixel.x) as usize, z))
    }

    fn sees(&self, point: DVec3) -> bool {
        let bias = 6.0 * self.height / f64::from(self.size.y);
        self.find(point).is_none_or(|(index, z)| self.nearest[index].is_none_or(|known| known.0 < z + bias))
    }

    /// The mean of `value` over each block of so many of the picture's pixels. Where nothing is, it is 0.
    fn blocks(&self, side: u32, value: impl Fn(&Speck) -> f64) -> Vec<f64> {
        let values =
            self.nearest.iter().map(|nearest| nearest.as_ref().map_or(0.0, |(_, speck)| value(speck)));
        blocks(values, self.size, side * SAMPLES)
    }
}

fn blocks(values: impl Iterator<Item = f64>, size: UVec2, block: u32) -> Vec<f64> {
    let mut sums = vec![0.0; (size / block).element_product() as usize];
    for (index, value) in (0..).zip(values) {
        sums[(index / size.x / block * (size.x / block) + index % size.x / block) as usize] +=
            value / f64::from(block * block);
    }
    sums
}

/// The shot, its pixels with straight alpha, and what the plain camera sees.
fn both(times: u32, toml: &str) -> (Shot, Vec<[f64; 4]>, Buffer) {
    let (scene, mut renderer) =
        (Scene::from_toml("test", toml).expect("it is valid"), Renderer::new().expect("an adapter"));
    let shot = renderer.director.shot(&scene, Moment::at(3.0), SIZE * times).expect("a shot");
    let bytes = crate::platform::block_on(renderer.pixels(&shot)).expect("pixels");
    let pixels =
        bytes.as_chunks::<4>().0.iter().map(|pixel| pixel.map(|byte| f64::from(byte) / 255.0)).collect();
    let camera = &shot.settings.camera;
    // The camera looks further down on a young living tree than the scene says.
    let tilt = shot
        .stage
        .as_ref()
        .filter(|_| shot.age > 0.0)
        .map_or(camera.tilt, |stage| stage.eye.tilt.to_degrees());
    let buffer = Buffer::new(&shot, [camera.turn, tilt], shot.view.height, camera.lens, times > 1);
    (shot, pixels, buffer)
}

fn error(expected: &[f64], actual: &[f64]) -> f64 {
    expected.iter().zip(actual).map(|(a, b)| (a - b).abs()).sum::<f64>() / expected.iter().sum::<f64>()
}

fn correlation(pairs: &[(f64, f64)]) -> f64 {
    let mean = |value: &dyn Fn(f64, f64) -> f64| {
        pairs.iter().map(|(a, b)| value(*a, *b)).sum::<f64>() / pairs.len() as f64
    };
    let (first, second) = (mean(&|a, _| a), mean(&|_, b| b));
    mean(&|a, b| (a - first) * (b - second))
        / (mean(&|a, _| (a - first).powi(2)) * mean(&|_, b| (b - second).powi(2))).sqrt()
}

const TREE: &str = "[tree]\nvolume = true\nbark = 'none'\ntaper = 1\ncrook = 30\nroll_jitter = 30\nbranches = [\
    { angle = 25, roll = 137, scale = 0.75 }, { angle = 50, roll = 317, scale = 0.7 }, { angle = 65, roll = 45, scale = 0.65, at = 0.7 }]";

#[test]
fn limbs_and_leaves_hide_each_other_as_in_a_z_buffer() {
    // Leaves flutter on the GPU by a rule of its own, so in wind the limbs are bare.
    let cameras = ["lens = 0", "turn = 130\ntilt = 35", "turn = -70\ntilt = -20\nlens = 70"];
    for (camera, (shape, wind)) in
        cameras.iter().flat_map(|camera| [("round", 0.0), ("none", 0.5)].map(|case| (camera, case)))
    {
        let (_, pixels, buffer) = both(
            SAMPLES,
            &format!(
                "{TREE}\ndepth = 3\nthickness = 0.3\n[leaves]\nshape = '{shape}'\ncolor = 'blue'\nsize = 0.5\ncount = 4\nlevels = 3\n\
             gloss = 0\nshade = 0\n[wind]\nstrength = {wind}\n[style]\nbackground = 'none'\ntrunk = 'red'\ntips = 'red'\n[camera]\n{camera}"
            ),
        );
        for is_leaf in [false, wind == 0.0] {
            let share = |[red, _, blue, alpha]: &[f64; 4]| alpha * f64::from((blue > red) == is_leaf);
            let expected = buffer.blocks(2, |speck| (speck.is_leaf == is_leaf).into());
            let error = error(&expected, &blocks(pixels.iter().map(share), SIZE * SAMPLES, 2 * SAMPLES));
            assert!(error < 0.15, "{camera}, leaves {is_leaf}: {error}");
        }
    }
}

#[test]
fn a_living_trees_leaves_and_limbs_are_where_a_z_buffer_has_them() {
    for (shape, camera) in [("round", "turn = 40"), ("none", "height = 250\ncenter = [0, 200, 0]")] {
        let (_, pixels, buffer) = both(
            SAMPLES,
            &format!(
                "[life]\nage = 14\ngirth = 2\n[leaves]\nshape = '{shape}'\nsize = 1.5\n[style]\nbackground = 'none'\n\
                 [camera]\n{camera}"
            ),
        );
        let actual = blocks(pixels.iter().map(|pixel| pixel[3]), SIZE * SAMPLES, 4 * SAMPLES);
        let error = error(&buffer.blocks(4, |_| 1.0), &actual);
        println!("{shape}: {error:.3}");
        assert!(error < 0.15, "{shape}: {error}");
    }
}

/// Where all about it is equally bright and nothing absorbs, a crown cannot be told from the rest.
#[test]
fn white_leaves_vanish_in_a_white_furnace_at_every_detail() {
    let toml = format!(
        "{TREE}\ndepth = 7\nthickness = 0\n[leaves]\nshape = 'round'\ncolor = 'white'\nsize = 0.3\ncount = 40\nstalk = 2\ngloss = 0\n\
         [style]\nbackground = 'none'"
    );
    let (scene, mut renderer) =
        (Scene::from_toml("test", &toml).expect("it is valid"), Renderer::new().expect("an adapter"));
    let shot = renderer.director.shot(&scene, Moment::at(0.0), SIZE).expect("a shot");
    for level in Level::ALL {
        let detail = Detail { level, ..Detail::exact(true) };
        let mut world = renderer.worlds.build(&shot, detail.lod()).expect("it has volume");
        let shading = &mut std::sync::Arc::make_mut(&mut world).shading;
        (shading.sun_light, shading.sky_light, shading.ground_light) =
            (Vec3A::ZERO, Vec3A::splat(0.5), Vec3A::splat(0.5));
        renderer.frame.compose(&shot, Some(world), Region::whole(SIZE), detail);
        let bytes = crate::platform::block_on(renderer.linear()).expect("light");
        let values: Vec<f32> =
            bytes.as_chunks().0.iter().map(|pair| half::f16::from_le_bytes(*pair).into()).collect();
        let pixels = || values.as_chunks::<4>().0.iter();
        let worst = pixels()
            .flat_map(|pixel| pixel[..3].iter().map(|light| (light / 0.5 - pixel[3]).abs()))
            .fold(0.0, f32::max);
        assert!(worst < 0.02 && pixels().filter(|pixel| pixel[3] > 0.9).count() > 5000, "{level:?}: {worst}");
    }
}

#[test]
fn limbs_and_crowns_are_lit_as_by_a_shadow_map() {
    let bare = "depth = 2\nthickness = 0.3";
    let leafy = "depth = 7\nthickness = 0.1\n[leaves]\nshape = 'round'\nsize = 0.45\ncount = 24\nstalk = 2\ngloss = 0";
    for (figure, side, least) in [(bare, 2, 0.88), (leafy, 8, 0.75)] {
        for [azimuth, elevation] in [[-60.0, 40.0], [100.0, 15.0]] {
            let (shot, pixels, buffer) = both(
                1,
                &format!(
                    "{TREE}\n{figure}\n[style]\nbackground = 'none'\ntrunk = '#666'\ntips = '#666'\n[camera]\nturn = 20\n\
                 [light]\nazimuth = {azimuth}\nelevation = {elevation}"
                ),
            );
            let sun = Buffer::new(&shot, [azimuth, elevation], 1.3 * shot.view.height, 0.0, false);
            let lit = |speck: &Speck| {
                let facing = (sun.turn * speck.normal).z;
                f64::from(sun.sees(speck.point)) * if speck.is_leaf { facing.abs() } else { facing.max(0.0) }
            };
            let (covered, expected) = (buffer.blocks(side, |_| 1.0), buffer.blocks(side, lit));
            let actual = blocks(pixels.iter().map(|pixel| pixel[0].powf(2.2)), SIZE, side);
            let pairs: Vec<_> = expected
                .into_iter()
                .zip(actual)
                .zip(covered)
                .filter(|(_, covered)| *covered > 0.9)
                .map(|(pair, _)| pair)
                .collect();
            let correlation = correlation(&pairs);

            assert!(pairs.len() > 60 && correlation > least, "{figure}, sun at {azimuth}: {correlation}");
        }
    }
}

#[test]
fn the_shadow_on_the_ground_is_that_of_a_shadow_map_and_moves_with_the_tree() {
    for direction in [0, 180] {
        let (shot, pixels, buffer) = both(
            1,
            &format!(
                "{TREE}\ndepth = 6\n[leaves]\nshape = 'round'\nsize = 0.4\ncount = 12\n[style]\nground = '#bbb'\n\
             [wind]\nstrength = 2\ndirection = {direction}\n[light]\nazimuth = -90\n\
             [camera]\ntilt = 90\nlens = 0\ncenter = [450, 0, 0]\nheight = 1100"
            ),
        );
        let sun = Buffer::new(&shot, [-90.0, 40.0], 2.0 * shot.view.height, 0.0, false);
        let is_shadow = (0..buffer.size.element_product()).map(|index| {
            let place = (UVec2::new(index % buffer.size.x, index / buffer.size.x).as_dvec2() + 0.5
                - buffer.size.as_dvec2() / 2.0)
                / f64::from(buffer.size.y);
            f64::from(!sun.sees(buffer.center + (place * buffer.height).extend(0.0).xzy()))
        });
        let expected = blocks(is_shadow, buffer.size, 4 * SAMPLES);
        let actual = blocks(pixels.iter().map(|pixel| -pixel[0].powf(2.2)), SIZE, 4);
        let pairs: Vec<_> = expected
            .into_iter()
            .zip(actual)
            .zip(buffer.blocks(4, |_| 1.0))
            .filter(|(_, covered)| *covered == 0.0)
            .map(|(pair, _)| pair)
            .collect();

        assert!(correlation(&pairs) > 0.9, "{direction}: {}", correlation(&pairs));
    }
}

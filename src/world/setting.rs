//! The part of a world that needs no mesh: its camera, its shadow map's view, its light, its land and its palettes.

use glam::{Mat3A, Vec2, Vec3A, Vec3Swizzles};

use super::land::{Crown, Land};
use super::level::{Content, Lod};
use super::palette::{Palette, TINTS};
use super::shading::Shading;
use super::view::{CameraView, Receivers, SunView};
use super::{Fading, World, level::Quality};
use crate::environment::POT;
use crate::motion::season::TimeOfYear;
use crate::motion::{smoothstep, wind};
use crate::plant::growth::life::skeleton::year_of;
use crate::rules::plan::foliage::Foliage;
use crate::shot::Shot;
use crate::shot::stage::Stage;

/// In a forest, the shadow map reaches this many tree sizes.
const FOREST_SHADOWS: f32 = 7.0;
/// A forest's shadows are drawn for a view that is larger than the picture by this on each side, in picture heights. That
/// leaves room for a camera to turn while parts of the shadow map are still old.
pub const RECEIVER_MARGIN: f32 = 0.15;
/// Auto-exposure makes up for this fraction of the shade that the camera stands in, counted in stops.
const ADAPTATION: f32 = 0.7;
/// The difference in tint between one palette of a species and the next.
const TINT_STEP: f32 = 0.08;
/// The shifts in tint that the main plant's companions (its planted neighbours) take in turn.
const COMPANION_TINTS: [f32; 3] = [0.07, -0.07, 0.0];
/// The frequencies of the two waves that run through the grass.
const RIPPLE_HERTZ: [f64; 2] = [0.23, 0.9];

/// `TINTS` palettes for each species, and then one for each companion.
fn palettes(shot: &Shot, stage: &Stage) -> Vec<Palette> {
    let season = TimeOfYear::of(&shot.settings);
    let palette = |foliage: Option<&Foliage>, shift| {
        Palette::new(foliage, season, shift).fluttering(foliage, shot.wind.air())
    };
    let mut palettes = Vec::new();
    for (source, age) in stage.species.iter().zip(&stage.ages) {
        let foliage = source.profile().looks[0].foliage_at(*age);
        palettes.extend(
            (0..TINTS)
                .map(|index| palette(foliage.as_ref(), TINT_STEP * (index as f32 - (TINTS / 2) as f32))),
        );
    }
    let companions = stage.main().profile().looks[1..].iter().zip(COMPANION_TINTS.iter().cycle());
    palettes.extend(companions.map(|(look, shift)| palette(look.foliage_at(shot.age).as_ref(), *shift)));
    palettes
}

/// The rough shape of the main plant, by which the ground under it is darkened. Lengths are in ground space.
fn crown(shot: &Shot, stage: &Stage, shading: &Shading, land: &Land) -> Crown {
    let (unit, hull, grown) = (stage.terrain.unit, &stage.hull, shot.specimen().stature);
    let opacity = if stage.main().profile().foliage().is_some() { 0.8 * shading.leafiness } else { 0.25 };
    let [radius, middle, foot] = [hull.radius() * grown, 0.58 * hull.top * grown, shot.trunk_radius()]
        .map(|length| (length / unit) as f32);
    Crown {
        radius: radius.max(1e-6),
        height: middle.max(1e-6),
        opacity,
        trunk_radius: if land.floor < 0.0 { POT.y * land.tree_size } else { foot.min(0.05) },
    }
}

/// Fits the shadow map about the main plant. With a forest, hedges or walls it takes in the land about the plant too.
fn sun(shot: &Shot, stage: &Stage, land: &Land, quality: &Quality, camera: &CameraView) -> SunView {
    let (settings, unit, hull, to_light) =
        (&shot.settings, stage.terrain.unit, &stage.hull, Vec3A::from(stage.sun));
    // `tree` is the tree's size in view space. `immersion` goes from 0 to 1 as a zoom enters the crown.
    let (immersion, tree) = (shot.immersion(), land.scale.recip());
    // Shadow casters are sought within this many tree sizes. A forest blocks the sun within a few rows.
    let caster_range = if stage.woodland.cover(land.origin.xz()) > 0.0 {
        (3.0 * settings.forest.spacing as f32).min(3.0)
    } else {
        3.0
    };
    let reach = (FOREST_SHADOWS * caster_range * tree).min(0.9 / immersion.powi(2).max(1e-4));
    let crown_center = land.to_view(
        Vec3A::new(hull.axis.x as f32, hull.bottom.midpoint(hull.top) as f32, hull.axis.y as f32)
            / unit as f32,
    );
    let center = crown_center.clamp_length_max(0.5 * (1.0 - immersion));
    let plant_radius = (crown_center.distance(center) + 0.85 * tree * (hull.size() / unit) as f32)
        .min(8.0 / immersion.max(1e-3));
    let has_walls = !shot.figure.walls().is_empty();
    let is_wide = settings.forest.count > 0 || settings.ground.hedges > 0.0 || has_walls;
    // A first-person camera, which has a standpoint, gets the finest texels just ahead of it.
    let (center, radius, focus) = if stage.standpoint.is_some() {
        let radius = if is_wide {
            (0.3 + 0.25 * caster_range) * FOREST_SHADOWS * tree
        } else {
            plant_radius + center.length()
        };
        (Vec3A::ZERO, radius, 1.2 * stage.eye.distance() as f32 + 0.03 * radius)
    } else if is_wide {
        (center, FOREST_SHADOWS * tree, (1.2 * tree).min(1.5))
    } else {
        (center, plant_radius, plant_radius.min(1.5))
    };
    // Most of a forest's shadows fall outside the picture.
    let receivers = (land.has_forest() && camera.inverse_distance > 0.0).then(|| Receivers {
        camera: CameraView {
            window: camera.window.map(|corner| corner + corner.signum() * RECEIVER_MARGIN),
            ..*camera
        },
        floor: land.to_view(Vec3A::Y * land.floor).y,
    });
    let across = to_light.cross(Vec3A::Y).try_normalize().unwrap_or(Vec3A::X);
    let axes = Mat3A::from_cols(across, to_light.cross(across), to_light);
    SunView {
        axes,
        center,
        radius,
        focus,
        side: quality.shadow_side,
        reach,
        part: Vec2::ZERO,
        receivers,
        thresholds: quality.shadow_lod,
    }
}

/// Auto-exposure for the first-person camera, which closes toward the sun and opens under trees.
fn adapt(shading: &mut Shading, land: &Land, camera: &CameraView) {
    let eye = land.eye(camera);
    let in_forest = land.sky_visibility(eye, shading.canopy_occlusion);
    let under_crown =
        if eye.y < land.crown.height { land.ground_sky_visibility(eye.xz() * 0.7).max(0.3) } else { 1.0 };
    let facing_sun = smoothstep(0.75, 0.98, -camera.axes.z_axis.dot(shading.to_sun));
    shading.exposure /= 1.0 + 0.9 * facing_sun * in_forest * (1.0 - shading.overcast).powi(2);
    shading.exposure /= (in_forest * under_crown.powf(1.3)).max(0.15).powf(ADAPTATION);
}

impl World {
    /// A world with no plants in it yet.
    pub(super) fn unplanted(shot: &Shot, stage: &Stage, lod: Lod) -> Self {
        let (settings, size) = (&shot.settings, shot.size.as_vec2());
        let blur = if stage.eye.inverse_distance > 0.0 { settings.camera.blur as f32 / 200.0 } else { 0.0 };
        let quality = lod.quality(Content {
            size: shot.size,
            has_blur: blur > 0.0,
            has_forest: !stage.woodland.cover.is_empty(),
        });
        let half = size / size.y / 2.0;
        let camera = CameraView {
            axes: stage.eye.axes().as_mat3().into(),
            inverse_distance: stage.eye.inverse_distance as f32,
            px: size.y * quality.resolution_scale,
            half,
            window: [-half, half],
            thresholds: quality.camera_lod,
        };
        let mut shading = Shading::new(shot, stage);
        let mut land = Land::new(shot, stage, &shading, &quality);
        land.crown = crown(shot, stage, &shading, &land);
        if stage.standpoint.is_some() {
            adapt(&mut shading, &land, &camera);
        }
        let ripples = RIPPLE_HERTZ
            .map(|hertz| Vec2::from_angle(-wind::radians(&settings.wind, stage.moment, hertz) as f32));
        Self {
            shot: shot.clone(),
            stage: stage.clone(),
            sun: sun(shot, stage, &land, &quality, &camera),
            fading: fading(shot, stage, &land),
            ripples: (ripples[0], ripples[1]).into(),
            quality,
            camera,
            shading,
            year_share: year_of(shot.age).1,
            blur,
            sharp_distance: stage.standpoint.map_or(1.0, |point| {
                (point.eye.distance(point.target) / (stage.eye.distance() * stage.height)).max(1.0) as f32
            }),
            land,
            palettes: palettes(shot, stage),
            plants: Vec::new(),
            own_trees: 0,
            trees: 0,
            grass_height: 0.0,
        }
    }
}

/// The distances at which geometry fades out, so that a zoom's view is not blocked.
fn fading(shot: &Shot, stage: &Stage, land: &Land) -> Fading {
    // The renewal is negative once a zoom is among limbs that take the place of the whole tree.
    let is_endless = shot.renewal() < 0.0;
    // Only a view that closes in on the main plant clears its way.
    let is_dived_into = stage.standpoint.is_none()
        && (is_endless || !land.has_forest() || land.origin.xz().length() < 1.5 * land.crown.radius);
    Fading {
        inverse_distance: match () {
            () if !is_dived_into => 0.0,
            () if is_endless => stage.eye.distance().recip() as f32,
            () => stage.eye.inverse_distance as f32,
        },
        near_scale: 2.2 - 1.2 * shot.immersion() + 4.0 * smoothstep(0.6, 0.0, shot.log_zoom as f32),
        far_scale: smoothstep(0.0, 3.0, -shot.renewal() as f32),
    }
}

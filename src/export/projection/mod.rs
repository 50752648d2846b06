//! A frame with volume as flat, lit shapes from the back to the front, for SVG and plots. It needs no adapter.

mod shadows;

use glam::{DVec2, Vec2, Vec3, Vec3A, Vec4};
use rayon::prelude::*;

use crate::color::{self, Color};
use crate::error::Result;
use crate::motion::smoothstep;
use crate::render::volume::VisibleSet;
use crate::render::volume::cull::{self, DrawKind, VisibleMeshlet};
use crate::render::{detail::Detail, region::Region, too_dense};
use crate::shot::Shot;
use crate::world::air::Fog;
use crate::world::instance::Instance;
use crate::world::mesh::foliage::{LeafTexels, from_bf16};
use crate::world::mesh::meshlet::from_snorm;
use crate::world::mesh::skylight::{depth_along, lean};
use crate::world::mesh::{
    faces,
    wood::{SegmentTexels, WIDEST_PX},
};
use crate::world::shading::{Surface, albedo};
use crate::world::spray::{self, Spray};
use crate::world::view::Viewpoint;
use crate::world::{World, builder::WorldBuilder, level::Lod};
use shadows::Shadows;
use std::sync::Arc;

/// In pixels, with y up.
pub enum Outline {
    /// Its base, and its sides along it and across it.
    Leaf(Spray, [DVec2; 3]),
    /// So many leaves of a spray: its middle, and where a leaf's length along its y goes.
    Tuft(Spray, u32, [DVec2; 2]),
    /// Its ends, its radius at each, and its colours from its right side to its left.
    Limb([DVec2; 2], [f64; 2], [Color; 3]),
    /// With whether the side from each corner is inside its polygon.
    Triangle([DVec2; 3], [bool; 3]),
}

pub struct Item {
    pub outline: Outline,
    pub color: Color,
    z: f32,
}

pub struct Projection {
    pub world: Arc<World>,
    meshlets: Vec<VisibleMeshlet>,
    size: Vec2,
    shadows: Shadows,
}

fn lod_weight(lod_rank: f32, share: f32) -> f32 {
    ((1.15 * share - lod_rank) / (0.3 * share)).clamp(0.0, 1.0) / share.min(1.0)
}

/// The share of a plant's foliage that is drawn leaf by leaf, where a unit is so many of the least leaf's lengths.
fn detail(plant: &Instance, scale: f32) -> f32 {
    let mesh = &plant.mesh;
    let share = smoothstep(1.0, 1.2, mesh.leaf_length * plant.scale * scale);
    if mesh.tufts.is_empty() { 1.0 } else { share * f32::from(!mesh.leaves.is_empty()) }
}

fn ambient(open: [[i8; 4]; 2], normal: Vec3A) -> Vec4 {
    let [sky, ground] = open.map(|open| from_snorm(open).dot(normal.extend(1.0)).clamp(0.0, 1.0));
    Vec4::new(sky, ground, sky, ground)
}

impl Projection {
    /// `None` if the shot is flat.
    pub fn of(shot: &Shot) -> Result<Option<Self>> {
        let Some(world) = WorldBuilder::exact().build(shot, Lod::MEDIUM) else { return Ok(None) };
        let mut visible = VisibleSet::new(world.clone(), Region::whole(shot.size), Detail::exact(false));
        if visible.is_cut_short {
            return Err(too_dense(shot));
        }
        // Every segment is a ribbon here.
        visible.camera.thresholds.tube_px = f32::MAX;
        cull::select(&world.plants, &visible.camera, true, world.slab(), &mut visible.meshlets);
        let shadows = Shadows::new(&world, &visible.shadow_casters);
        Ok(Some(Self { world, meshlets: visible.meshlets, size: shot.size.as_vec2(), shadows }))
    }

    pub fn pixel(&self, point: Vec3A) -> DVec2 {
        (self.world.camera.project(point) / self.world.quality.resolution_scale + self.size / 2.0).as_dvec2()
    }

    pub fn fog(&self, point: Vec3A) -> Fog {
        self.world.fog(point, |point| self.shadows.sunlit(point, [Vec3A::ZERO; 2]))
    }

    /// The colour of an ellipse about a point, which has each of these normals in turn.
    pub fn color(
        &self,
        (point, spread): (Vec3A, [Vec3A; 2]),
        (albedo, gloss): (Vec3A, f32),
        is_thin: bool,
        sun_depth: f32,
        faces: &[(Vec3A, Vec4)],
    ) -> Vec3A {
        let World { land, shading, camera, .. } = self.world.as_ref();
        let (ground, fog) = (land.to_ground(point), self.fog(point));
        let (sunlit, sky_visibility) =
            (self.shadows.sunlit(point, spread), land.sky_visibility(ground, shading.canopy_occlusion));
        let color = |(normal, ambient): &(Vec3A, Vec4)| {
            let takes_snow = ground.y > 0.01 + 0.4 * land.terrain.relief as f32 || normal.y < 0.9;
            let lit = |sunlit| {
                shading.radiance(&Surface {
                    albedo,
                    is_thin,
                    gloss,
                    normal: *normal,
                    toward: camera.toward_eye(point),
                    ambient: *ambient,
                    sunlit: sunlit * land.clouds.sunlit(glam::Vec3Swizzles::xz(ground)),
                    sun_depth,
                    sky_visibility,
                    takes_snow,
                })
            };
            // A spot is in the sun or not, and it is their colours that the eye mixes.
            let [shaded, sunny] = [0.0, 1.0].map(|sunlit| self.world.through_air(lit(sunlit), point, fog));
            let hemmed = (1.0 - sky_visibility * ambient.element_sum() / 2.0)
                * (4.0 * (1.0 - sky_visibility)).min(1.0);
            let depth = f32::from(is_thin) * (sun_depth + 2.5 * (1.0 - sky_visibility) - 0.5).max(0.0);
            shaded.lerp(sunny, sunlit.unwrap_or((-1.5 * depth).exp() * (1.0 - hemmed)))
        };
        faces.iter().map(color).sum::<Vec3A>() / faces.len() as f32
    }

    pub fn items(&self) -> Vec<Item> {
        let land = &self.world.land;
        let of = |&meshlet: &VisibleMeshlet| {
            let (plant, kind) = (&self.world.plants[meshlet.plant as usize], meshlet.kind);
            // The land is painted first, so what it hides of the trees about the scene's own is left out.
            let is_seen = move |index: &usize| {
                let center = match kind {
                    _ if (meshlet.plant as usize) < self.world.own_trees => return true,
                    DrawKind::Faces | DrawKind::Blades | DrawKind::Leaves => return true,
                    DrawKind::Tufts => plant.mesh.tufts[*index].center.into(),
                    _ => plant.mesh.wood[*index].extent().center.into(),
                };
                !land.hides(land.to_ground(plant.at_rest(center)), land.eye(&self.world.camera))
            };
            (meshlet.first as usize..(meshlet.first + meshlet.count) as usize).filter(is_seen).filter_map(
                move |index| match kind {
                    DrawKind::Blades | DrawKind::Leaves => self.leaf(plant, &plant.mesh.leaves[index], None),
                    DrawKind::Tufts => plant.mesh.tufts.get(index).and_then(|tuft| {
                        self.leaf(plant, tuft, Some((from_bf16(tuft.leaves), tuft.lod_rank)))
                    }),
                    DrawKind::Faces => self.triangle(plant, &plant.mesh.faces[index]),
                    _ => self.limb(plant, &plant.mesh.wood[index]),
                },
            )
        };
        let mut items: Vec<Item> = self.meshlets.par_iter().flat_map_iter(of).collect();
        items.par_sort_by(|a, b| a.z.total_cmp(&b.z));
        items
    }

    /// Twin of `leaf_vertex`, and with a number of leaves and a lot, of `tuft_vertex`.
    fn leaf(&self, plant: &Instance, own: &LeafTexels, tuft: Option<(f32, f32)>) -> Option<Item> {
        let (camera, mesh, bone) = (&self.world.camera, &plant.mesh, usize::from(own.bone));
        let (center, spray) = (plant.center(own), mesh.spray?);
        let ((color, phase), toward, z) = (
            self.world.palettes[plant.palette].at(own.tint),
            camera.toward_eye(center),
            camera.in_camera_axes(center).z,
        );
        let (length, scale) = (
            own.length() * plant.scale * phase.unfurled * self.world.distance_fade(center),
            camera.scale(z) * plant.lod_bias,
        );
        let detail = detail(plant, scale / camera.thresholds.leaf_px);
        let [axis, normal] =
            [own.axis, own.normal].map(|vector| plant.direction(bone, from_snorm(vector).truncate()));
        let (share, scatter) = (color.w * plant.distance_fade, (1.0 - normal.length_squared()).max(0.0));
        let (outline, spread) = if let Some((leaves, lod_rank)) = tuft {
            let shown = (normal.dot(toward).powi(2) + 0.27 * scatter).sqrt() / spray::FORESHORTENING;
            let kept = lod_weight(
                lod_rank,
                (mesh.tuft_size * plant.scale * scale / camera.thresholds.tuft_px).powi(2),
            );
            let area = leaves * share * phase.kept * (1.0 - detail) * kept * shown;
            let count = area
                .min((area * (length * camera.scale(z) / 2.5).powi(2)).max(3.0))
                .round()
                .clamp(1.0, spray::LEAVES as f32);
            let up = toward.cross(axis.cross(toward)).normalize_or(Vec3A::Y) * length * (area / count).sqrt();
            (area * length > 0.0).then(|| {
                let (middle, reach) = (self.pixel(center), up * 0.85 * spray.radius(count));
                (
                    Outline::Tuft(spray, count as u32, [middle, self.pixel(center + up) - middle]),
                    [reach, reach.cross(toward)],
                )
            })
        } else {
            let size = length * (share * detail * f32::from(from_snorm(own.axis).w < phase.kept)).sqrt();
            let [base, tip, edge] = [-0.5 * axis, 0.5 * axis, axis.cross(normal) * spray.width - 0.5 * axis]
                .map(|offset| self.pixel(center + offset * size));
            (size > 0.0).then(|| {
                let spread = [axis, axis.cross(normal) * spray.width].map(|side| 0.4 * size * side);
                (Outline::Leaf(spray, [base, tip - base, edge - base]), spread)
            })
        }?;
        let baked = color::from_bytes(own.ambient);
        let face = |tilt: Vec3| {
            let normal = normal + Vec3A::from(tilt) * 0.58 * scatter.sqrt();
            let side = normal.dot(toward).signum();
            (
                (normal * side + toward * 0.24 * scatter.sqrt()).normalize_or(toward),
                if side > 0.0 { baked } else { glam::Vec4Swizzles::zwxy(baked) },
            )
        };
        let faces = [[1.0, 1.0, 1.0], [1.0, -1.0, -1.0], [-1.0, 1.0, -1.0], [-1.0, -1.0, 1.0]]
            .map(|tilt| face(tilt.into()));
        let sun_depth =
            depth_along(self.world.shading.to_light, plant.rotate_yaw(own.lean()), baked.element_sum() / 2.0)
                * phase.leafiness();
        let color = self.color(
            (center, spread),
            (
                albedo(color) * tuft.map_or(1.0, |_| self.world.shading.bunched(own.hidden(), toward)),
                0.7 * self.world.palettes[plant.palette].gloss,
            ),
            true,
            sun_depth,
            &faces[..if tuft.is_some() { 4 } else { 1 }],
        );
        camera.may_see(center, 4.0 * length).then(|| Item { outline, color: color.extend(1.0), z })
    }

    fn limb(&self, plant: &Instance, own: &SegmentTexels) -> Option<Item> {
        let camera = &self.world.camera;
        let ends = [0, 1].map(|end| {
            plant.point(own.bone.into(), Vec4::from(own.ends[end]).truncate(), f32::from(own.at[end]) / 255.0)
        });
        let (middle, paint) = (
            ends[0].midpoint(ends[1]),
            color::from_bytes(own.colors[0]).midpoint(color::from_bytes(own.colors[1])),
        );
        let (z, toward) = (camera.in_camera_axes(middle).z, camera.toward_eye(middle));
        let scale = plant.scale * camera.scale(z);
        let weight = lod_weight(
            own.lod_rank,
            own.share(
                scale * plant.lod_bias * plant.twig_lod_bias / camera.thresholds.twig_px,
                plant.mesh.limb_radius,
            ) + 1e-9,
        );
        let widening = weight.min((WIDEST_PX / (own.ends[0][3].max(own.ends[1][3]) * scale + 1e-9)).max(1.0));
        let stretch = (weight / (widening + 1e-9))
            .min(4.0 * WIDEST_PX / (ends[0].distance(ends[1]) * camera.scale(z) + 1e-9));
        let ends = ends.map(|end| middle.lerp(end, stretch.clamp(1.0, 31.0)));
        let widen = widening * plant.distance_fade * self.world.distance_fade(middle) * scale
            / self.world.quality.resolution_scale;
        let along = (ends[1] - ends[0]).normalize_or(Vec3A::Y);
        let (side, radius) = (along.cross(toward).normalize_or_zero(), own.ends[0][3] * plant.scale);
        let open = own.lights[0].open.map(from_snorm);
        let sun_depth =
            depth_along(self.world.shading.to_light, plant.rotate_yaw(lean(open)), open[0].w + open[1].w);
        let colors = [0.85f32, 0.0, -0.85].map(|stop| {
            // Each stop stands for a band of the limb, or a glint would spread over half of it.
            let faces = [-0.3, -0.1, 0.1].map(|step: f32| {
                let offset = if stop == 0.0 { 2.0 * step + 0.2 } else { stop + step * stop.signum() };
                let normal = side * offset + side.cross(along) * (1.0 - offset * offset).sqrt();
                (normal, ambient(own.lights[0].open, normal))
            });
            let lit = (middle + faces[1].0 * radius, [0.45 * (ends[1] - ends[0]), side * 0.3 * radius]);
            self.color(
                lit,
                (
                    Vec3A::from_vec4(paint * paint),
                    if plant.mesh.bark == crate::scene::settings::Bark::None { 0.3 } else { 0.0 },
                ),
                false,
                sun_depth,
                &faces,
            )
            .extend(paint.w)
        });
        let outline = Outline::Limb(
            ends.map(|end| self.pixel(end)),
            own.ends.map(|end| f64::from(end[3] * widen)),
            colors,
        );
        let is_seen = widen > 0.0
            && camera.may_see(middle, own.extent().radius * plant.scale)
            && z * camera.inverse_distance < 0.9;
        is_seen.then(|| Item { outline, color: colors.iter().sum::<Color>() / 3.0, z: z + radius / 2.0 })
    }

    fn triangle(&self, plant: &Instance, own: &faces::Triangle) -> Option<Item> {
        let (camera, first) = (&self.world.camera, own[0]);
        let corners = own.map(|corner| plant.point(corner.bone as usize, corner.point.into(), 1.0));
        let (middle, normal) = (
            corners.iter().sum::<Vec3A>() / 3.0,
            plant.direction(first.bone as usize, from_snorm(first.normal).truncate()),
        );
        let (is_front, baked, paint) = (
            normal.dot(camera.toward_eye(middle)) > 0.0,
            color::from_bytes(first.ambient),
            color::from_bytes(first.color),
        );
        let face = if is_front { (normal, baked) } else { (-normal, glam::Vec4Swizzles::zwxy(baked)) };
        let color = self
            .color(
                (middle, [corners[0] - middle, (corners[2] - corners[1]) / 2.0].map(|side| 0.5 * side)),
                (Vec3A::from_vec4(paint * paint), from_snorm(first.normal).w),
                first.flags & 1 == 1,
                -(baked.element_sum() / 2.0 + 0.01).ln(),
                &[face],
            )
            .extend(paint.w * plant.distance_fade);
        let outline = Outline::Triangle(
            corners.map(|corner| self.pixel(corner)),
            own.map(|corner| corner.flags & 2 == 2),
        );
        // The pot's top lies under all that stands on it.
        let z = if first.flags & 1 == 1 {
            camera.in_camera_axes(middle).z
        } else {
            camera.in_camera_axes(middle).z - 1e3
        };
        (camera.in_camera_axes(middle).z * camera.inverse_distance < 0.9
            && (is_front || first.flags & 1 == 1))
            .then_some(Item { outline, color, z })
    }
}

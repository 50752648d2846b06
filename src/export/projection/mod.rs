//! Projects a 3D shot into flat, coloured shapes, sorted from back to front, for SVG and pen plots. It runs on the CPU
//! and needs no adapter.

mod item;
pub mod lighting;
mod lod;
mod shadows;

use std::sync::Arc;

use glam::{DVec2, Vec2, Vec3A, Vec4};
use rayon::prelude::*;

use crate::color::{self, Color};
use crate::error::Result;
use crate::render::volume::VisibleSet;
use crate::render::volume::cull::Selection;
use crate::render::volume::meshlet::{DrawKind, VisibleMeshlet};
use crate::render::{detail::Detail, region::Region, too_dense};
use crate::shot::Shot;
use crate::world::instance::Instance;
use crate::world::mesh::foliage::{LeafTexels, MEAN_PROJECTION};
use crate::world::mesh::meshlet::from_snorm;
use crate::world::mesh::{
    faces,
    wood::{SegmentTexels, WIDEST_PX},
};
use crate::world::shading::albedo;
use crate::world::view::Viewpoint;
use crate::world::{World, builder::WorldBuilder, level::Lod};
pub use item::{Item, Outline};
use lighting::{Lighting, Patch};
use lod::{EPSILON, leaf_weight, lod_weight};

/// The fraction of a shape's size over which its shadow is filtered.
const SHADOW_FOOTPRINT: f32 = 0.85;
/// Foliage is dropped if it lies this many leaf lengths outside the picture.
const LEAF_CULL_LENGTHS: f32 = 4.0;
/// A twig that stands in for dropped ones is stretched to at most this length, and by at most this factor.
const MAX_STRETCHED_PX: f32 = 4.0 * WIDEST_PX;
const MAX_STRETCH: f32 = 31.0;
/// Where across a limb its three colours are taken, in radii from its axis.
pub const LIMB_STOPS: [f32; 3] = [0.85, 0.0, -0.85];
/// Wood and triangles are dropped beyond this fraction of the way from the view's centre to the eye.
const NEAR_CLIP: f32 = 0.9;
/// Moves a pot or a wall behind all that stands on it, in view space.
const SOLID_DEPTH_BIAS: f32 = 1e3;

pub struct Projection {
    pub world: Arc<World>,
    pub lighting: Lighting,
    meshlets: Vec<VisibleMeshlet>,
    /// The picture's size, in pixels.
    size: Vec2,
}

/// The fraction of the whole sphere that is unoccluded, from the baked visibility of a surface's two sides.
fn two_sided_visibility(ambient: [u8; 4]) -> f32 {
    color::from_bytes(ambient).element_sum() / 2.0
}

impl Projection {
    /// Returns `None` if the shot is flat. Where leaves are shorter than `min_leaf_px`, fewer and larger ones stand for all.
    pub fn of(shot: &Shot, min_leaf_px: f32) -> Result<Option<Self>> {
        let Some(world) = WorldBuilder::exact().build(shot, Lod::MEDIUM) else { return Ok(None) };
        let mut visible =
            VisibleSet::new(world.clone(), Region::whole(shot.size), Detail::exact(false), None);
        if visible.is_cut_short {
            return Err(too_dense(shot));
        }
        // Select again with no tubes, because every segment is drawn as a ribbon.
        visible.camera.thresholds.tube_px = f32::MAX;
        let leaf_area = world.plants[0].mesh.leaf_form.map_or(1.0, |form| form.area);
        visible.camera.thresholds.leaf_area_px =
            MEAN_PROJECTION * leaf_area * (min_leaf_px * world.quality.resolution_scale).powi(2);
        let meshlets = Selection::new(&world.plants, &visible.camera, true, world.slab()).hardware;
        let lighting = Lighting::new(world.clone(), &visible.shadow_casters.hardware);
        Ok(Some(Self { world, lighting, meshlets, size: shot.size.as_vec2() }))
    }

    /// Projects a point of view space into the picture.
    fn pixel(&self, point: Vec3A) -> DVec2 {
        (self.world.camera.project(point) / self.world.quality.resolution_scale + self.size / 2.0).as_dvec2()
    }

    /// Every visible shape, from back to front.
    pub fn items(&self) -> Vec<Item> {
        let land = &self.world.land;
        let items_of = |&meshlet: &VisibleMeshlet| {
            let (plant, kind) = (&self.world.plants[meshlet.plant as usize], meshlet.kind);
            // The land is painted first, so the parts of the surrounding trees that it hides must be left out.
            let is_seen = move |(index, _): &(usize, f32)| {
                let center = match kind {
                    _ if (meshlet.plant as usize) < self.world.own_trees => return true,
                    DrawKind::Faces => return true,
                    DrawKind::Blades | DrawKind::Leaves => plant.mesh.leaves[*index].center.into(),
                    _ => plant.mesh.wood[*index].extent().center.into(),
                };
                !land.hides(land.to_ground(plant.at_rest(center)), land.eye(&self.world.camera))
            };
            meshlet.items().filter(is_seen).filter_map(move |(index, weight)| match kind {
                DrawKind::Blades | DrawKind::Leaves => self.leaf(plant, &plant.mesh.leaves[index], weight),
                DrawKind::Faces => self.triangle(plant, &plant.mesh.faces[index]),
                _ => self.limb(plant, &plant.mesh.wood[index]),
            })
        };
        let mut items: Vec<Item> = self.meshlets.par_iter().flat_map_iter(items_of).collect();
        items.par_sort_by(|a, b| a.z.total_cmp(&b.z));
        items
    }

    /// Projects a leaf, whose area stochastic LOD scales by `weight`.
    fn leaf(&self, plant: &Instance, texels: &LeafTexels, weight: f32) -> Option<Item> {
        let (camera, center, form) = (&self.world.camera, plant.center(texels), plant.mesh.leaf_form?);
        let (color, phase) = self.world.palettes[plant.palette].at(texels.tint);
        let weight = leaf_weight(weight, texels.crowding() * phase.leafiness());
        let share =
            color.w * plant.distance_fade * weight * f32::from(from_snorm(texels.axis).w < phase.kept);
        let length =
            texels.length() * plant.scale * phase.unfurled * self.world.distance_fade(center) * share.sqrt();
        if length <= 0.0 || !camera.may_see(center, LEAF_CULL_LENGTHS * length) {
            return None;
        }
        let [axis, normal] = [texels.axis, texels.normal]
            .map(|vector| plant.direction(texels.bone.into(), from_snorm(vector).truncate()));
        let (along, across) = (axis * length, axis.cross(normal) * form.width * length);
        let [base, tip, edge] =
            [Vec3A::ZERO, along, across].map(|offset| self.pixel(center - along / 2.0 + offset));
        let patch = Patch {
            center,
            half_axes: [along, across].map(|side| SHADOW_FOOTPRINT * side / 2.0),
            albedo: albedo(color),
            visibility: two_sided_visibility(texels.ambient),
            is_translucent: true,
        };
        let to_eye = camera.toward_eye(center);
        let color = self.lighting.plant(patch, (normal * normal.dot(to_eye).signum()).normalize_or(to_eye));
        let outline = Outline::Leaf(form, [base, tip - base, edge - base]);
        Some(Item { outline, color: color.extend(1.0), z: camera.in_camera_axes(center).z })
    }

    /// Projects a segment of wood. A twig that stochastic LOD keeps is widened, and then stretched, to make up the area
    /// of those that it drops.
    fn limb(&self, plant: &Instance, texels: &SegmentTexels) -> Option<Item> {
        let camera = &self.world.camera;
        let ends = [0, 1].map(|end| {
            plant.point(
                texels.bone.into(),
                Vec4::from(texels.ends[end]).truncate(),
                f32::from(texels.at[end]) / 255.0,
            )
        });
        let (middle, paint) = (
            ends[0].midpoint(ends[1]),
            color::from_bytes(texels.colors[0]).midpoint(color::from_bytes(texels.colors[1])),
        );
        let (z, to_eye) = (camera.in_camera_axes(middle).z, camera.toward_eye(middle));
        let scale = plant.scale * camera.scale(z);
        let weight = lod_weight(
            texels.lod_rank,
            texels.share(
                scale * plant.lod_bias * plant.twig_lod_bias / camera.thresholds.twig_px,
                plant.mesh.limb_radius,
            ) + EPSILON,
        );
        let widening =
            weight.min((WIDEST_PX / (texels.ends[0][3].max(texels.ends[1][3]) * scale + EPSILON)).max(1.0));
        let stretch = (weight / (widening + EPSILON))
            .min(MAX_STRETCHED_PX / (ends[0].distance(ends[1]) * camera.scale(z) + EPSILON));
        let ends = ends.map(|end| middle.lerp(end, stretch.clamp(1.0, MAX_STRETCH)));
        let widen = widening * plant.distance_fade * self.world.distance_fade(middle) * scale
            / self.world.quality.resolution_scale;
        let along = (ends[1] - ends[0]).normalize_or(Vec3A::Y);
        let (side, radius) = (along.cross(to_eye).normalize_or_zero(), texels.ends[0][3] * plant.scale);
        let [sky, ground] = texels.lights[0].open.map(from_snorm);
        let colors = LIMB_STOPS.map(|offset| {
            let normal = side * offset + side.cross(along) * (1.0 - offset * offset).sqrt();
            let patch = Patch {
                center: middle + normal * radius,
                // Each stop stands for a third of the limb's width.
                half_axes: [(ends[1] - ends[0]) / 2.0, side * radius / 3.0]
                    .map(|axis| SHADOW_FOOTPRINT * axis),
                albedo: Vec3A::from_vec4(paint * paint),
                visibility: (sky + ground).dot(normal.extend(1.0)).max(0.0),
                is_translucent: false,
            };
            self.lighting.plant(patch, normal).extend(paint.w)
        });
        let outline = Outline::Limb(
            ends.map(|end| self.pixel(end)),
            texels.ends.map(|end| f64::from(end[3] * widen)),
            colors,
        );
        let is_seen = widen > 0.0
            && camera.may_see(middle, texels.extent().radius * plant.scale)
            && z * camera.inverse_distance < NEAR_CLIP;
        is_seen.then(|| Item { outline, color: colors.iter().sum::<Color>() / 3.0, z: z + radius / 2.0 })
    }

    /// Projects a triangle of a petal, a pot or a wall. Back faces are culled, except those of a petal.
    fn triangle(&self, plant: &Instance, texels: &faces::Triangle) -> Option<Item> {
        let (camera, first) = (&self.world.camera, texels[0]);
        let corners = texels.map(|corner| plant.point(corner.bone as usize, corner.point.into(), 1.0));
        let middle = corners.iter().sum::<Vec3A>() / 3.0;
        let normal = plant.direction(first.bone as usize, from_snorm(first.normal).truncate());
        let (is_front, is_two_sided) = (normal.dot(camera.toward_eye(middle)) > 0.0, first.flags & 1 == 1);
        let (z, paint) = (camera.in_camera_axes(middle).z, color::from_bytes(first.color));
        let patch = Patch {
            center: middle,
            half_axes: [corners[0] - middle, (corners[2] - corners[1]) / 2.0].map(|side| side / 2.0),
            albedo: Vec3A::from_vec4(paint * paint),
            visibility: if is_two_sided {
                two_sided_visibility(first.ambient)
            } else {
                color::from_bytes(first.ambient).truncate().truncate().element_sum()
            },
            is_translucent: is_two_sided,
        };
        let color = self.lighting.plant(patch, if is_front { normal } else { -normal });
        let outline = Outline::Triangle(
            corners.map(|corner| self.pixel(corner)),
            texels.map(|corner| corner.flags & 2 == 2),
        );
        (z * camera.inverse_distance < NEAR_CLIP && (is_front || is_two_sided)).then_some(Item {
            outline,
            color: color.extend(paint.w * plant.distance_fade),
            z: if is_two_sided { z } else { z - SOLID_DEPTH_BIAS },
        })
    }
}

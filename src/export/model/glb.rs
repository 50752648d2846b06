//! Lays a model out as a binary glTF file.

use std::borrow::Cow;

use bytemuck::Pod;
use glam::{Mat4, Vec3, Vec3A};
use serde_json::{Value, json};

use super::mesh::{Mesh, Vertex};
use super::rig::Rig;
use crate::color::linear_exactly;
use crate::formats::model::extras;
use crate::motion::Moment;
use crate::scene::Scene;
use crate::world::shading::LEAF_TRANSMISSION;

use gltf::json::accessor::{FLOAT, SHORT, UNSIGNED_BYTE, UNSIGNED_INT, UNSIGNED_SHORT};
use gltf::json::buffer::{ARRAY_BUFFER, ELEMENT_ARRAY_BUFFER};
use gltf::json::texture::{CLAMP_TO_EDGE, LINEAR, LINEAR_MIPMAP_LINEAR, REPEAT};

const TRANSLUCENCY: &str = "KHR_materials_diffuse_transmission";
/// The share of a leaf's scattered light that leaves by its far side.
const PASSED_SHARE: f32 = 0.35;
/// Godot loops only the second, and then takes its ending off, so that cannot be `wind-loop`.
const ANIMATIONS: [&str; 2] = ["wind", "sway-loop"];

/// A mesh with its material.
pub struct Part {
    pub name: &'static str,
    pub mesh: Mesh,
    /// PNGs of its colours and its normals, and what the vertices' colours are multiplied by to make up for the first's grey.
    pub picture: Option<Vec<u8>>,
    pub normals: Option<Vec<u8>>,
    pub gain: f32,
    pub roughness: f32,
    /// It has two sides, and holes where its picture is clear.
    pub is_sheet: bool,
    pub is_translucent: bool,
}

pub struct Model<'a> {
    pub scene: &'a Scene,
    pub moment: Option<Moment>,
    /// Its levels of detail, the finest first.
    pub levels: &'a [Vec<Part>],
    pub rig: Option<&'a Rig>,
    /// Metres for a scene unit.
    pub scale: f64,
    /// The heights of the model's foot and top, in scene units.
    pub heights: [f64; 2],
}

impl Model<'_> {
    /// What its meshes and materials are named after. An engine may merge materials of the same name from two files.
    fn stem(&self) -> Cow<'_, str> {
        std::path::Path::new(self.scene.name()).file_stem().unwrap_or_default().to_string_lossy()
    }
}

struct Builder<'a> {
    model: &'a Model<'a>,
    bytes: Vec<u8>,
    /// The lists of the document, by name.
    lists: serde_json::Map<String, Value>,
    /// Each texture's PNG, so that levels can share them.
    pictures: Vec<&'a [u8]>,
}

pub fn write(model: &Model, writer: impl std::io::Write) -> Result<(), Box<dyn std::error::Error>> {
    let mut builder =
        Builder { model, bytes: Vec::new(), lists: serde_json::Map::new(), pictures: Vec::new() };
    let mut roots: Vec<usize> = model.rig.map(|rig| builder.rig(rig)).into_iter().collect();
    let stem = model.stem();
    for (level, parts) in model.levels.iter().enumerate() {
        let name = if model.levels.len() > 1 { format!("{stem}_LOD{level}") } else { stem.to_string() };
        let primitives: Vec<Value> = parts.iter().map(|part| builder.part(part, level)).collect();
        let mesh = builder.push("meshes", json!({ "name": name, "primitives": primitives }));
        roots
            .push(builder.push("nodes", json!({ "name": name, "mesh": mesh, "skin": model.rig.map(|_| 0) })));
    }
    builder.push("scenes", json!({ "nodes": roots }));
    builder.push("buffers", json!({ "byteLength": builder.bytes.len() }));
    if model.levels.iter().flatten().any(|part| part.is_translucent) {
        builder.push("extensionsUsed", TRANSLUCENCY.into());
    }
    let mut document = Value::Object(builder.lists);
    document["scene"] = json!(0);
    drop_nulls(&mut document);
    let generator = concat!("fractree ", env!("CARGO_PKG_VERSION"));
    document["asset"] =
        json!({ "version": "2.0", "generator": generator, "extras": extras(model.scene, model.moment) });
    // The length is worked out when it is written.
    let header = gltf::binary::Header { magic: *b"glTF", version: 2, length: 0 };
    let (json, bin) = (Cow::Owned(document.to_string().into()), Some(Cow::Owned(builder.bytes)));
    Ok(gltf::Glb { header, json, bin }.to_writer(writer)?)
}

/// glTF leaves out what a thing does not have.
fn drop_nulls(value: &mut Value) {
    match value {
        Value::Object(fields) => {
            fields.retain(|_, field| !field.is_null());
            fields.values_mut().for_each(drop_nulls);
        }
        Value::Array(items) => items.iter_mut().for_each(drop_nulls),
        _ => {}
    }
}

fn normalized() -> Value {
    json!({ "normalized": true })
}

impl<'a> Builder<'a> {
    fn push(&mut self, list: &str, item: Value) -> usize {
        let Value::Array(items) = self.lists.entry(list).or_insert(json!([])) else { return 0 };
        items.push(item);
        items.len() - 1
    }

    fn view(&mut self, bytes: &[u8], target: Option<u32>) -> usize {
        let offset = self.bytes.len();
        self.bytes.extend(bytes);
        self.bytes.resize(self.bytes.len().next_multiple_of(4), 0);
        self.push(
            "bufferViews",
            json!({ "buffer": 0, "byteOffset": offset, "byteLength": bytes.len(), "target": target }),
        )
    }

    /// `more` holds the accessor's further fields.
    fn accessor<T: Pod>(
        &mut self,
        items: &[T],
        (component, kind): (u32, &str),
        target: Option<u32>,
        mut more: Value,
    ) -> usize {
        more["bufferView"] = self.view(bytemuck::cast_slice(items), target).into();
        (more["componentType"], more["type"], more["count"]) =
            (component.into(), kind.into(), items.len().into());
        self.push("accessors", more)
    }

    fn attribute<T: Pod>(&mut self, items: impl Iterator<Item = T>, form: (u32, &str), more: Value) -> usize {
        self.accessor(&items.collect::<Vec<_>>(), form, Some(ARRAY_BUFFER), more)
    }

    /// They are floats, as some engines read 16-bit ones wrongly.
    fn coordinates(&mut self, vertices: &[Vertex], pair: impl Fn(&Vertex) -> [f32; 2]) -> usize {
        self.attribute(vertices.iter().map(pair), (FLOAT, "VEC2"), json!({}))
    }

    fn texture(&mut self, name: &str, picture: &'a [u8], wrap: u32) -> Value {
        let index = self.pictures.iter().position(|known| *known == picture).unwrap_or_else(|| {
            self.pictures.push(picture);
            let view = self.view(picture, None);
            let source = self.push("images", json!({ "name": name, "bufferView": view, "mimeType": "image/png" }));
            let sampler = json!({ "magFilter": LINEAR, "minFilter": LINEAR_MIPMAP_LINEAR, "wrapS": wrap, "wrapT": wrap });
            let sampler = self.push("samplers", sampler);
            self.push("textures", json!({ "source": source, "sampler": sampler }))
        });
        json!({ "index": index })
    }

    fn part(&mut self, part: &'a Part, level: usize) -> Value {
        let (vertices, &Model { scale, heights: [foot, top], .. }) = (&part.mesh.vertices, self.model);
        let places: Vec<Vec3> = vertices.iter().map(|vertex| (vertex.place * scale).as_vec3()).collect();
        let [low, high] = [Vec3::min, Vec3::max]
            .map(|pick| places.iter().copied().reduce(pick).unwrap_or_default().to_array());
        // The material has the colour, for programs that pass over the vertices' own, and those vary it.
        let light = |vertex: &Vertex| {
            (Vec3A::from_vec4(vertex.color).map(linear_exactly) * part.gain).min(Vec3A::ONE)
        };
        let colors: Vec<Vec3A> = vertices.iter().map(light).collect();
        let base = colors.iter().copied().fold(Vec3A::splat(1e-4), Vec3A::max);
        let relative = colors.iter().map(|color| crate::color::bytes((*color / base).extend(1.0)));
        let mut attributes = json!({
            "POSITION": self.attribute(places.iter().map(Vec3::to_array), (FLOAT, "VEC3"), json!({ "min": low, "max": high })),
            "NORMAL": self.attribute(vertices.iter().map(|vertex| vertex.normal.to_array()), (FLOAT, "VEC3"), json!({})),
            "COLOR_0": self.attribute(relative, (UNSIGNED_BYTE, "VEC4"), normalized()),
            "TEXCOORD_0": self.coordinates(vertices, |vertex| vertex.texel.to_array()),
            "TEXCOORD_1": self.coordinates(vertices, |vertex| [((vertex.place.y - foot) / (top - foot).max(1e-30)).clamp(0.0, 1.0) as f32, vertex.sway.reach]),
            "TEXCOORD_2": self.coordinates(vertices, |vertex| [vertex.sway.phase, vertex.sway.flutter]),
        });
        if part.normals.is_some() {
            // The picture's rows run up the limb, so its up is down.
            let tangents = vertices.iter().map(|vertex| vertex.tangent.extend(-1.0).to_array());
            attributes["TANGENT"] = self.attribute(tangents, (FLOAT, "VEC4"), json!({})).into();
        }
        if let Some(rig) = self.model.rig {
            let skins = || vertices.iter().map(|vertex| vertex.skin.packed());
            let number = |(bone, _): (u16, u8)| {
                (rig.numbers[usize::from(bone)] - usize::from(rig.is_ground_idle)) as u16
            };
            let joints = skins().map(|skin| skin.map(|slot| slot.map_or(0, number)));
            attributes["JOINTS_0"] = if rig.joints.len() <= 256 {
                self.attribute(
                    joints.map(|joints| joints.map(|joint| joint as u8)),
                    (UNSIGNED_BYTE, "VEC4"),
                    json!({}),
                )
            } else {
                self.attribute(joints, (UNSIGNED_SHORT, "VEC4"), json!({}))
            }
            .into();
            let weights = skins().map(|skin| skin.map(|slot| slot.map_or(0, |(_, weight)| weight)));
            attributes["WEIGHTS_0"] = self.attribute(weights, (UNSIGNED_BYTE, "VEC4"), normalized()).into();
        }
        let corners = part.mesh.triangles.as_flattened();
        let indexes = self.accessor(corners, (UNSIGNED_INT, "SCALAR"), Some(ELEMENT_ARRAY_BUFFER), json!({}));
        json!({ "attributes": attributes, "indices": indexes, "material": self.material(part, base, level) })
    }

    fn material(&mut self, part: &'a Part, base: Vec3A, level: usize) -> usize {
        let name = format!("{}_{}", self.model.stem(), part.name);
        let name = if level == 0 { name } else { format!("{name}_LOD{level}") };
        let wrap = if part.is_sheet { CLAMP_TO_EDGE } else { REPEAT };
        let picture = part.picture.as_ref().map(|picture| self.texture(&name, picture, wrap));
        let normals =
            part.normals.as_ref().map(|picture| self.texture(&format!("{name}_normal"), picture, wrap));
        let passed = (base * LEAF_TRANSMISSION).min(Vec3A::ONE).to_array();
        let translucency = json!({ TRANSLUCENCY: {
            "diffuseTransmissionFactor": PASSED_SHARE,
            "diffuseTransmissionColorFactor": passed,
            "diffuseTransmissionColorTexture": picture,
        }});
        let has_holes = part.is_sheet && picture.is_some();
        let material = json!({
            "name": name,
            "doubleSided": part.is_sheet,
            "pbrMetallicRoughness": {
                "baseColorFactor": base.extend(1.0).to_array(),
                "baseColorTexture": picture,
                "metallicFactor": 0,
                "roughnessFactor": part.roughness,
            },
            "normalTexture": normals,
            "alphaMode": has_holes.then_some("MASK"),
            // Under a half, so that a sprig stays when its picture is reduced.
            "alphaCutoff": has_holes.then_some(0.4),
            "extensions": part.is_translucent.then_some(translucency),
        });
        self.push("materials", material)
    }

    /// Its joints are the first nodes. Returns the root's.
    fn rig(&mut self, rig: &Rig) -> usize {
        let scale = self.model.scale;
        let metres = |place: &glam::DVec3| (*place * scale).as_vec3();
        let span = json!({ "min": [rig.times[0]], "max": [rig.times[rig.times.len() - 1]] });
        let input = self.accessor(&rig.times, (FLOAT, "SCALAR"), None, span);
        let (mut samplers, mut channels) = (Vec::new(), Vec::new());
        for (index, joint) in rig.joints.iter().enumerate() {
            let children: Vec<usize> =
                (1..rig.joints.len()).filter(|child| rig.joints[*child].parent == index).collect();
            let name = if index == 0 { "root".into() } else { format!("limb{index}") };
            let children = (!children.is_empty()).then_some(children);
            self.push("nodes", json!({ "name": name, "translation": metres(&joint.offset).to_array(), "children": children }));
            let places: Vec<[f32; 3]> =
                joint.places.iter().map(|place| metres(&place.as_dvec3()).to_array()).collect();
            let scales: Vec<[f32; 3]> = joint.scales.iter().map(|scale| [*scale; 3]).collect();
            let mut outputs =
                vec![("rotation", self.accessor(&joint.turns, (SHORT, "VEC4"), None, normalized()))];
            for (path, keys) in
                [("translation", places), ("scale", scales)].iter().filter(|(_, keys)| !keys.is_empty())
            {
                outputs.push((path, self.accessor(keys, (FLOAT, "VEC3"), None, json!({}))));
            }
            for (path, output) in outputs {
                channels
                    .push(json!({ "sampler": samplers.len(), "target": { "node": index, "path": path } }));
                samplers.push(json!({ "input": input, "output": output }));
            }
        }
        let used = usize::from(rig.is_ground_idle)..rig.joints.len();
        let unbind = |index: usize| Mat4::from_translation(-metres(&rig.joints[index].head)).to_cols_array();
        let unbound =
            self.accessor(&used.clone().map(unbind).collect::<Vec<_>>(), (FLOAT, "MAT4"), None, json!({}));
        self.push(
            "skins",
            json!({ "joints": used.collect::<Vec<_>>(), "skeleton": 0, "inverseBindMatrices": unbound }),
        );
        for name in ANIMATIONS {
            self.push("animations", json!({ "name": name, "samplers": samplers, "channels": channels }));
        }
        0
    }
}

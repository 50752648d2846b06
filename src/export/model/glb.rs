//! Lays a model out as a binary glTF file.

use std::borrow::Cow;

use bytemuck::Pod;
use glam::{Mat4, Vec3, Vec3A};
use serde_json::{Value, json};

use super::mesh::Mesh;
use super::rig::Rig;
use super::skin::Skin;
use crate::color::linear;
use crate::formats::model::extras;
use crate::motion::Moment;
use crate::scene::Scene;

use gltf::json::accessor::{FLOAT, SHORT, UNSIGNED_BYTE, UNSIGNED_INT, UNSIGNED_SHORT};
use gltf::json::buffer::{ARRAY_BUFFER, ELEMENT_ARRAY_BUFFER};
use gltf::json::texture::{CLAMP_TO_EDGE, LINEAR, LINEAR_MIPMAP_LINEAR, MIRRORED_REPEAT, REPEAT};

/// A mesh with its material.
pub struct Part {
    pub name: &'static str,
    pub mesh: Mesh,
    /// A PNG, and what colours must be multiplied by to make up for its grey.
    pub picture: Option<Vec<u8>>,
    pub gain: f32,
    pub roughness: f32,
    /// It has two sides, and holes where its picture is clear.
    pub is_sheet: bool,
}

#[derive(Default)]
struct Builder {
    bytes: Vec<u8>,
    /// The lists of the document, by name.
    lists: serde_json::Map<String, Value>,
    /// Metres for a scene unit.
    scale: f64,
}

pub fn write(
    scene: &Scene,
    moment: Option<Moment>,
    parts: &[Part],
    rig: Option<&Rig>,
    scale: f64,
    writer: impl std::io::Write,
) -> Result<(), Box<dyn std::error::Error>> {
    let mut builder = Builder { scale, ..Builder::default() };
    let mut roots: Vec<usize> = rig.map(|rig| builder.rig(rig)).into_iter().collect();
    let primitives: Vec<Value> = parts.iter().map(|part| builder.part(part, rig.is_some())).collect();
    let name = std::path::Path::new(scene.name()).file_stem().unwrap_or_default().to_string_lossy();
    builder.push("meshes", json!({ "name": name, "primitives": primitives }));
    roots.push(builder.push("nodes", json!({ "name": name, "mesh": 0, "skin": rig.map(|_| 0) })));
    builder.push("scenes", json!({ "nodes": roots }));
    builder.push("buffers", json!({ "byteLength": builder.bytes.len() }));
    let mut document = Value::Object(builder.lists);
    document["scene"] = json!(0);
    document["asset"] = json!({ "version": "2.0", "generator": concat!("fractree ", env!("CARGO_PKG_VERSION")), "extras": extras(scene, moment) });
    let root = gltf::Document::from_json(gltf::json::Root::from_str(&document.to_string())?)?.into_json();
    // The length is worked out when it is written.
    let header = gltf::binary::Header { magic: *b"glTF", version: 2, length: 0 };
    Ok(gltf::Glb { header, json: Cow::Owned(root.to_vec()?), bin: Some(Cow::Owned(builder.bytes)) }
        .to_writer(writer)?)
}

/// The weights as bytes that add up to 255, and no bone where there is no weight.
fn packed(Skin(bones): Skin) -> ([u16; 4], [u8; 4]) {
    let mut weights = bones.map(|(_, weight)| (weight * 255.0) as u8);
    weights[0] = 255 - weights[1] - weights[2] - weights[3];
    (std::array::from_fn(|slot| if weights[slot] > 0 { bones[slot].0 } else { 0 }), weights)
}

impl Builder {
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

    fn part(&mut self, part: &Part, is_skinned: bool) -> Value {
        let (vertices, normalized) = (&part.mesh.vertices, || json!({ "normalized": true }));
        let places: Vec<Vec3> = vertices.iter().map(|vertex| (vertex.place * self.scale).as_vec3()).collect();
        let [low, high] = [Vec3::min, Vec3::max]
            .map(|pick| places.iter().copied().reduce(pick).unwrap_or_default().to_array());
        // The material has the colour, for programs that pass over the vertices' own, and those vary it.
        let colors: Vec<Vec3A> =
            vertices.iter().map(|vertex| (linear(vertex.color) * part.gain).min(Vec3A::ONE)).collect();
        let base = colors.iter().copied().fold(Vec3A::splat(1e-4), Vec3A::max);
        let relative = colors.iter().map(|color| crate::color::bytes((*color / base).extend(1.0)));
        let mut attributes = json!({
            "POSITION": self.attribute(places.iter().map(Vec3::to_array), (FLOAT, "VEC3"), json!({ "min": low, "max": high })),
            "NORMAL": self.attribute(vertices.iter().map(|vertex| vertex.normal.to_array()), (FLOAT, "VEC3"), json!({})),
            "COLOR_0": self.attribute(relative, (UNSIGNED_BYTE, "VEC4"), normalized()),
        });
        if is_skinned {
            let skins = || vertices.iter().map(|vertex| packed(vertex.skin));
            attributes["JOINTS_0"] =
                self.attribute(skins().map(|skin| skin.0), (UNSIGNED_SHORT, "VEC4"), json!({})).into();
            attributes["WEIGHTS_0"] =
                self.attribute(skins().map(|skin| skin.1), (UNSIGNED_BYTE, "VEC4"), normalized()).into();
        }
        let surface = json!({ "baseColorFactor": base.extend(1.0).to_array(), "metallicFactor": 0, "roughnessFactor": part.roughness });
        let mut material =
            json!({ "name": part.name, "doubleSided": part.is_sheet, "pbrMetallicRoughness": surface });
        if let Some(picture) = &part.picture {
            let texels = vertices.iter().map(|vertex| vertex.texel.to_array());
            attributes["TEXCOORD_0"] = self.attribute(texels, (FLOAT, "VEC2"), json!({})).into();
            let (view, wraps) = (
                self.view(picture, None),
                if part.is_sheet { [CLAMP_TO_EDGE; 2] } else { [REPEAT, MIRRORED_REPEAT] },
            );
            let source = self
                .push("images", json!({ "name": part.name, "bufferView": view, "mimeType": "image/png" }));
            let sampler = self.push("samplers", json!({ "magFilter": LINEAR, "minFilter": LINEAR_MIPMAP_LINEAR, "wrapS": wraps[0], "wrapT": wraps[1] }));
            let index = self.push("textures", json!({ "source": source, "sampler": sampler }));
            material["pbrMetallicRoughness"]["baseColorTexture"] = json!({ "index": index });
            if part.is_sheet {
                // Under a half, so that a sprig stays when its picture is reduced.
                (material["alphaMode"], material["alphaCutoff"]) = (json!("MASK"), json!(0.4));
            }
        }
        let indexes = self.accessor(
            part.mesh.triangles.as_flattened(),
            (UNSIGNED_INT, "SCALAR"),
            Some(ELEMENT_ARRAY_BUFFER),
            json!({}),
        );
        json!({ "attributes": attributes, "indices": indexes, "material": self.push("materials", material) })
    }

    /// Its joints are the first nodes. Returns the root's.
    fn rig(&mut self, rig: &Rig) -> usize {
        let scale = self.scale;
        let metres = |place: &glam::DVec3| (*place * scale).as_vec3();
        let span = json!({ "min": [rig.times[0]], "max": [rig.times[rig.times.len() - 1]] });
        let input = self.accessor(&rig.times, (FLOAT, "SCALAR"), None, span);
        let (mut samplers, mut channels) = (Vec::new(), Vec::new());
        for (index, joint) in rig.joints.iter().enumerate() {
            let children: Vec<usize> = (1..rig.joints.len())
                .filter(|child| rig.joints[*child].bone.parent as usize == index)
                .collect();
            let name = if index == 0 { "root".into() } else { format!("limb{index}") };
            let children = (!children.is_empty()).then_some(children);
            self.push("nodes", json!({ "name": name, "translation": metres(&joint.offset).to_array(), "children": children }));
            let turns: Vec<[i16; 4]> = joint
                .turns
                .iter()
                .map(|turn| turn.to_array().map(|part| (part * 32767.0).round() as i16))
                .collect();
            let places: Vec<[f32; 3]> = joint.places.iter().map(|place| metres(place).to_array()).collect();
            let scales: Vec<[f32; 3]> = joint.scales.iter().map(|scale| [*scale as f32; 3]).collect();
            let mut outputs = vec![(
                "rotation",
                self.accessor(&turns, (SHORT, "VEC4"), None, json!({ "normalized": true })),
            )];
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
        let unbound: Vec<[f32; 16]> = rig
            .joints
            .iter()
            .map(|joint| Mat4::from_translation(-metres(&joint.bone.head)).to_cols_array())
            .collect();
        let unbound = self.accessor(&unbound, (FLOAT, "MAT4"), None, json!({}));
        self.push("skins", json!({ "joints": (0..rig.joints.len()).collect::<Vec<_>>(), "skeleton": 0, "inverseBindMatrices": unbound }));
        self.push("animations", json!({ "name": "wind", "samplers": samplers, "channels": channels }));
        0
    }
}

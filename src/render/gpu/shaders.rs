//! The shaders' sources, built into the program.

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Shader {
    Backdrop,
    Limb,
    Tile,
    Outline,
    Leaf,
    Impostor,
    Chaos,
    Ink,
    Leaves,
    Blades,
    Tubes,
    Twigs,
    Faces,
    Ground,
    Grass,
    Sky,
    Light,
}

impl Shader {
    /// Its own file comes first, so that line numbers in messages are those of the file.
    pub fn source(self) -> String {
        macro_rules! files {
            ($($name:literal),*) => { concat!($(include_str!(concat!("../../../shaders/", $name, ".wgsl")),)* include_str!("../../../shaders/pixel.wgsl")) };
        }
        macro_rules! over_screen {
            ($name:literal) => {
                files!(
                    $name,
                    "volume/screen",
                    "volume/shade",
                    "volume/air",
                    "volume/land",
                    "volume/relay",
                    "volume/common"
                )
            };
        }
        match self {
            Self::Backdrop => files!("backdrop", "common"),
            Self::Limb => files!("limb", "common"),
            Self::Tile => files!("tile", "common"),
            Self::Outline => files!("outline", "common"),
            Self::Leaf => files!("leaf", "outlines", "common"),
            Self::Impostor => files!("impostor", "common"),
            Self::Chaos => files!("chaos", "common"),
            Self::Ink => files!("ink", "common"),
            Self::Leaves => files!("volume/leaves", "outlines", "volume/plant", "volume/common"),
            Self::Blades => {
                files!("volume/blades", "volume/leaves", "outlines", "volume/plant", "volume/common")
            }
            Self::Tubes => {
                files!("volume/tubes", "volume/bark", "volume/segment", "volume/plant", "volume/common")
            }
            Self::Twigs => {
                files!(
                    "volume/twigs",
                    "volume/shade",
                    "volume/air",
                    "volume/land",
                    "volume/segment",
                    "volume/plant",
                    "volume/common"
                )
            }
            Self::Faces => files!("volume/faces", "volume/plant", "volume/common"),
            Self::Ground => files!("volume/ground", "volume/land", "volume/relay", "volume/common"),
            Self::Grass => files!("volume/grass", "volume/land", "volume/common"),
            Self::Sky => over_screen!("volume/sky"),
            Self::Light => over_screen!("volume/light"),
        }
        .into()
    }

    pub fn module(self, device: &wgpu::Device) -> wgpu::ShaderModule {
        let source = wgpu::ShaderSource::Wgsl(self.source().into());
        device
            .create_shader_module(wgpu::ShaderModuleDescriptor { label: Some(&format!("{self:?}")), source })
    }
}

#[cfg(test)]
mod tests {
    use super::Shader::{
        self, Backdrop, Blades, Chaos, Faces, Grass, Ground, Impostor, Ink, Leaf, Leaves, Light, Limb,
        Outline, Sky, Tile, Tubes, Twigs,
    };
    use crate::flat::lod::impostor::Splat;
    use crate::render::flat::chaos;
    use crate::render::flat::instances;
    use crate::render::gpu::globals::Globals;

    fn parse(shader: Shader) -> naga::Module {
        let source = shader.source();
        naga::front::wgsl::parse_str(&source)
            .unwrap_or_else(|error| panic!("{}", error.emit_to_string(&source)))
    }

    const ALL: [Shader; 17] = [
        Blades, Grass, Sky, Backdrop, Limb, Tile, Outline, Leaf, Impostor, Chaos, Ink, Leaves, Tubes, Twigs,
        Faces, Ground, Light,
    ];

    /// The functions with a `smoothstep` whose edges are not constants that rise.
    fn doubtful_smoothsteps(module: &naga::Module) -> Vec<String> {
        use naga::{Expression, Literal, MathFunction};
        let is_doubtful = |function: &&naga::Function| {
            let number = |handle| match function.expressions[handle] {
                Expression::Literal(Literal::F32(number)) => Some(number),
                Expression::Constant(constant) => {
                    match module.global_expressions[module.constants[constant].init] {
                        Expression::Literal(Literal::F32(number)) => Some(number),
                        _ => None,
                    }
                }
                _ => None,
            };
            function.expressions.iter().any(|(_, expression)| match *expression {
                Expression::Math { fun: MathFunction::SmoothStep, arg, arg1, .. } => {
                    number(arg).zip(arg1.and_then(number)).is_none_or(|(low, high)| low >= high)
                }
                _ => false,
            })
        };
        let functions = module.functions.iter().map(|(_, function)| function);
        let functions = functions.chain(module.entry_points.iter().map(|entry| &entry.function));
        functions.filter(is_doubtful).filter_map(|function| function.name.clone()).collect()
    }

    /// With other edges it is undefined on SPIR-V and Metal, though Mesa draws what was meant.
    #[test]
    fn every_smoothstep_has_constant_edges_that_rise() {
        let call = |name: &str, edges: &str| {
            format!("fn {name}(x: f32) -> f32 {{ return smoothstep({edges}, x); }}")
        };
        let sample = [call("up", "-1.0, 0.5"), call("down", "1.0, 0.5"), call("either", "x, 0.5")].concat();
        assert_eq!(doubtful_smoothsteps(&naga::front::wgsl::parse_str(&sample).unwrap()), ["down", "either"]);
        for shader in ALL {
            assert_eq!(doubtful_smoothsteps(&parse(shader)), [""; 0], "{shader:?}");
        }
    }

    #[test]
    fn every_file_is_among_the_shaders_that_are_checked() {
        let sources = ALL.map(Shader::source).concat();
        let folders = ["shaders", "shaders/volume"]
            .map(|name| std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join(name));
        let paths = folders
            .iter()
            .flat_map(|folder| std::fs::read_dir(folder).unwrap())
            .map(|file| file.unwrap().path());
        for path in paths.filter(|path| !folders.contains(path)) {
            assert!(sources.contains(&std::fs::read_to_string(&path).unwrap()), "{}", path.display());
        }
    }

    #[test]
    fn every_shader_is_valid_without_optional_capabilities() {
        for shader in ALL {
            let mut validator = naga::valid::Validator::new(
                naga::valid::ValidationFlags::all(),
                naga::valid::Capabilities::empty(),
            );
            let outcome = validator.validate(&parse(shader));
            assert!(outcome.is_ok(), "{shader:?}: {outcome:?}");
        }
    }

    #[test]
    fn structs_in_buffers_have_the_size_of_their_twins() {
        let twins = [
            (Impostor, "Globals", size_of::<Globals>()),
            (Impostor, "ImpostorInstance", size_of::<instances::ImpostorInstance>()),
            (Impostor, "Splat", size_of::<Splat>()),
            (Light, "Uniforms", size_of::<crate::render::gpu::volume::uniforms::Uniforms>()),
            (Chaos, "Job", size_of::<chaos::jobs::Job>()),
            (Chaos, "MapRows", size_of::<chaos::jobs::MapRows>()),
        ];
        for (shader, name, size) in twins {
            let module = parse(shader);
            let (_, twin) = module.types.iter().find(|(_, twin)| twin.name.as_deref() == Some(name)).unwrap();
            assert_eq!(twin.inner.size(module.to_ctx()) as usize, size, "{name}");
        }
    }
}

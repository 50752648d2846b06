//! The shaders' sources, which `build.rs` builds into the program, and the preprocessor for their `#import` lines.

/// Every file in `shaders/`: its path there, and its source.
static FILES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/shaders.rs"));
/// Starts a line that names another file by its path in `shaders/`. All files of a shader share one namespace.
const IMPORT: &str = "#import ";

/// A shader, by the path of its main file in `shaders/`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Shader(pub &'static str);

impl Shader {
    /// The shader's WGSL with all its imports. The main file comes first, so that line numbers in messages are its own.
    /// WGSL lets declarations come in any order.
    pub fn source(self) -> String {
        let (mut paths, mut source, mut done) = (vec![self.0], String::new(), 0);
        while let Some(&path) = paths.get(done) {
            // The compiler refuses the name of a missing file, and so reports it.
            let text = FILES.iter().find(|(known, _)| *known == path).map_or(path, |(_, text)| text);
            for line in text.lines() {
                match line.strip_prefix(IMPORT) {
                    Some(import) if !paths.contains(&import) => paths.push(import),
                    Some(_) => {}
                    None => source.push_str(line),
                }
                source.push('\n');
            }
            done += 1;
        }
        source
    }

    pub fn module(self, device: &wgpu::Device) -> wgpu::ShaderModule {
        let source = wgpu::ShaderSource::Wgsl(self.source().into());
        device.create_shader_module(wgpu::ShaderModuleDescriptor { label: Some(self.0), source })
    }

    /// Parses the shader with naga. A library file that reads the uniforms does not bind them, so a binding is added.
    #[cfg(test)]
    pub fn parse(self) -> naga::Module {
        let mut source = self.source();
        if source.contains("struct Uniforms") && !source.contains("> u: Uniforms") {
            source += "@group(0) @binding(0) var<uniform> u: Uniforms;";
        }
        naga::front::wgsl::parse_str(&source)
            .unwrap_or_else(|error| panic!("{}: {}", self.0, error.emit_to_string(&source)))
    }
}

#[cfg(test)]
mod tests {
    use super::{FILES, Shader};

    fn all() -> impl Iterator<Item = Shader> {
        FILES.iter().map(|(path, _)| Shader(path))
    }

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

    /// With any other edges `smoothstep` is undefined on SPIR-V and Metal, though Mesa draws what was meant.
    #[test]
    fn every_smoothstep_has_constant_edges_that_rise() {
        let call = |name: &str, edges: &str| {
            format!("fn {name}(x: f32) -> f32 {{ return smoothstep({edges}, x); }}")
        };
        let sample = [call("up", "-1.0, 0.5"), call("down", "1.0, 0.5"), call("either", "x, 0.5")].concat();
        assert_eq!(doubtful_smoothsteps(&naga::front::wgsl::parse_str(&sample).unwrap()), ["down", "either"]);
        for shader in all() {
            assert_eq!(doubtful_smoothsteps(&shader.parse()), [""; 0], "{shader:?}");
        }
    }

    #[test]
    fn every_file_is_valid_with_only_its_own_imports_and_without_optional_capabilities() {
        for shader in all() {
            let mut validator = naga::valid::Validator::new(
                naga::valid::ValidationFlags::all(),
                naga::valid::Capabilities::empty(),
            );
            let outcome = validator.validate(&shader.parse());
            assert!(outcome.is_ok(), "{shader:?}: {outcome:?}");
        }
    }
}

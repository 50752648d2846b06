//! Structs that shaders read. A test holds the name and the offset of each field to those in the WGSL.

/// Declares a `#[repr(C)]` struct for the GPU, after the shader that has a struct of the same name. A field whose name
/// starts with `padding` stands for what WGSL's alignment adds.
macro_rules! gpu_struct {
    ($shader:literal, $(#[$meta:meta])* pub struct $name:ident {
        $($(#[$field_meta:meta])* $visibility:vis $field:ident: $type:ty,)*
    }) => {
        $(#[$meta])*
        #[repr(C)]
        #[derive(Clone, Copy, Debug, bytemuck::Pod, bytemuck::Zeroable)]
        pub struct $name {
            $($(#[$field_meta])* $visibility $field: $type,)*
        }

        #[cfg(test)]
        #[test]
        #[allow(non_snake_case, reason = "the test takes its struct's name, so that a file can have several")]
        fn $name() {
            let fields = [$((stringify!($field), std::mem::offset_of!($name, $field))),*];
            crate::render::layout::assert_matches($shader, stringify!($name), &fields, size_of::<$name>());
        }
    };
}
pub(super) use gpu_struct;

#[cfg(test)]
pub fn assert_matches(shader: &'static str, name: &str, fields: &[(&str, usize)], size: usize) {
    let module = super::gpu::shaders::Shader(shader).parse();
    let found = module.types.iter().find(|(_, declared)| declared.name.as_deref() == Some(name));
    let Some(naga::TypeInner::Struct { members, span }) = found.map(|(_, declared)| &declared.inner) else {
        panic!("{shader} has no struct {name}");
    };
    let in_wgsl =
        members.iter().map(|member| (member.name.as_deref().unwrap_or_default(), member.offset as usize));
    let in_rust = fields.iter().copied().filter(|(field, _)| !field.starts_with("padding"));
    assert_eq!((in_rust.collect::<Vec<_>>(), size), (in_wgsl.collect(), *span as usize));
}

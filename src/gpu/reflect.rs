//! Checks on shaders that need no GPU.

use naga::valid::{Capabilities, ValidationFlags, Validator};

/// Parses and validates WGSL, with no optional capability.
pub fn validated(source: &str) -> naga::Module {
    let module = naga::front::wgsl::parse_str(source)
        .unwrap_or_else(|error| panic!("{}", error.emit_to_string(source)));
    if let Err(error) =
        Validator::new(ValidationFlags::all(), Capabilities::empty()).validate(&module)
    {
        panic!("{}", error.emit_to_string(source));
    }
    module
}

/// The size of a WGSL struct, and the name and offset of each member.
pub fn layout(module: &naga::Module, name: &str) -> (usize, Vec<(String, usize)>) {
    let found = module.types.iter().find(|(_, ty)| ty.name.as_deref() == Some(name));
    let Some(naga::TypeInner::Struct { members, span }) = found.map(|(_, ty)| &ty.inner) else {
        panic!("the shader has no struct {name}");
    };
    let offset = |it: &naga::StructMember| (it.name.clone().unwrap(), it.offset as usize);
    (*span as usize, members.iter().map(offset).collect())
}

/// Asserts that a Rust struct has the size and offsets of the WGSL struct of its name.
macro_rules! assert_same_layout {
    ($module:expr, $type:ident { $($field:ident),* }) => {
        let offsets = vec![$((stringify!($field).into(), std::mem::offset_of!($type, $field))),*];
        let in_shader = $crate::gpu::reflect::layout($module, stringify!($type));
        assert_eq!(in_shader, (size_of::<$type>(), offsets));
    };
}
pub(crate) use assert_same_layout;

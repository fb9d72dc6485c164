//! Every shader in the language of every backend. It needs no GPU.

use std::collections::HashSet;
use std::fs;
use std::process::Command;

use naga::back::{glsl, hlsl, msl, spv};
use naga::valid::{Capabilities, ModuleInfo, ValidationFlags, Validator};
use naga::{Module, ShaderStage};

use crate::support::program::Folder;

struct Shader {
    name: String,
    module: Module,
    info: ModuleInfo,
}

impl Shader {
    fn new(name: &str, source: &str) -> Self {
        let module = naga::front::wgsl::parse_str(source).expect(name);
        let mut validator = Validator::new(ValidationFlags::all(), Capabilities::empty());
        Self { name: name.into(), info: validator.validate(&module).expect(name), module }
    }

    /// As the program gives them to wgpu.
    fn all(folder: &Folder) -> Vec<Self> {
        folder.succeed("doctor --shaders wgsl");
        let paths = fs::read_dir(folder.path("wgsl")).unwrap().map(|entry| entry.unwrap().path());
        let read = |path: std::path::PathBuf| {
            Self::new(
                path.file_stem().unwrap().to_str().unwrap(),
                &fs::read_to_string(&path).unwrap(),
            )
        };
        let shaders: Vec<_> = paths.map(read).collect();
        for kind in [
            "basis-qct",
            "basis-t-bezier",
            "combine-many-taps",
            "limit",
            "merge",
            "render-curve",
            "render-studio",
            "render-ground",
            "render-isophote",
            "render-draft",
        ] {
            assert!(shaders.iter().any(|it| it.name.contains(kind)), "no shader is {kind}");
        }
        shaders
    }

    /// For FXC, the oldest compiler that DX12 may use.
    fn hlsl(&self) -> String {
        let (mut text, options) = (String::new(), hlsl::Options::default());
        let all_entry_points = hlsl::PipelineOptions::default();
        let mut writer = hlsl::Writer::new(&mut text, &options, &all_entry_points);
        let names =
            writer.write(&self.module, &self.info, None).expect(&self.name).entry_point_names;
        assert!(names.iter().all(Result::is_ok), "{}: {names:?}", self.name);
        text
    }

    fn msl(&self) -> String {
        let options = msl::Options { lang_version: (2, 1), ..Default::default() };
        let (text, found) =
            msl::write_string(&self.module, &self.info, &options, &Default::default())
                .expect(&self.name);
        assert!(found.entry_point_names.iter().all(Result::is_ok), "{}", self.name);
        text
    }

    fn spirv(&self) -> Vec<u8> {
        let words = spv::write_vec(&self.module, &self.info, &spv::Options::default(), None);
        bytemuck::cast_slice(&words.expect(&self.name)).into()
    }

    /// One text for each entry point, in the oldest version that has compute shaders.
    fn glsl(&self) -> impl Iterator<Item = (&naga::EntryPoint, String)> {
        self.module.entry_points.iter().map(|entry| {
            let bindings = self.module.global_variables.iter().filter_map(|(_, it)| it.binding);
            let binding_map = bindings.map(|it| (it, it.binding as u8)).collect();
            let (mut text, options) =
                (String::new(), glsl::Options { binding_map, ..Default::default() });
            let (shader_stage, entry_point) = (entry.stage, entry.name.clone());
            let pipeline = glsl::PipelineOptions { shader_stage, entry_point, multiview: None };
            glsl::Writer::new(
                &mut text,
                &self.module,
                &self.info,
                &options,
                &pipeline,
                Default::default(),
            )
            .and_then(|mut writer| writer.write())
            .expect(&self.name);
            (entry, text)
        })
    }
}

/// The name and the types of the parameters, if a text starts with the definition of a function.
fn signature(text: &str) -> Option<String> {
    let (head, rest) = text.split_once('(').filter(|(head, _)| !head.contains('\n'))?;
    // HLSL's `cbuffer name : register(b0) {` only looks like one.
    let (parameters, body) = rest.split_once(')').filter(|_| !head.starts_with("cbuffer "))?;
    let types = parameters.split(',').map(|it| it.trim().rsplit_once(' ').unwrap_or_default().0);
    let signature =
        format!("{}({})", head.rsplit(' ').next()?, types.collect::<Vec<_>>().join(","));
    body.trim_start().starts_with('{').then_some(signature)
}

/// The first function that a text defines a second time. naga starts each in the first column.
fn defined_twice(text: &str) -> Option<String> {
    let lines = text.match_indices('\n').map(|(index, _)| &text[index + 1..]);
    let mut seen = HashSet::new();
    let mut defined = lines.filter(|it| it.starts_with(char::is_alphabetic)).filter_map(signature);
    defined.find(|signature| !seen.insert(signature.clone()))
}

#[test]
fn every_shader_translates_with_no_function_defined_twice() {
    for shader in Shader::all(&Folder::new()) {
        assert!(shader.spirv().starts_with(&0x0723_0203_u32.to_ne_bytes()));
        for text in shader.glsl().map(|(_, text)| text).chain([shader.hlsl(), shader.msl()]) {
            assert_eq!(defined_twice(&text), None, "{}", shader.name);
        }
    }
}

#[test]
fn a_function_defined_twice_is_found() {
    let source = "alias Jet = vec4f;
        @group(0) @binding(0) var<storage, read_write> out: vec4f;
        @compute @workgroup_size(1) fn main() { out = select(Jet(), out, out > vec4f()); }";
    assert_eq!(defined_twice(&Shader::new("alias", source).hlsl()).unwrap(), "ZeroValuefloat4()");
    let metal = "\nmetal::float4 f(\n    int a\n) {\n}\nmetal::float4 f(float a) {\n}\n";
    assert_eq!(defined_twice(metal), None);
    assert_eq!(defined_twice(&format!("{metal}int f(int b) {{}}")).unwrap(), "f(int)");
}

#[track_caller]
fn assert_accepted(folder: &Folder, program: &str, arguments: &[&str]) {
    let run = Command::new(program).args(arguments).current_dir(folder.path("")).output();
    let run = run.unwrap_or_else(|_| panic!("this test needs {program}; `tests/run` installs it"));
    let said = [run.stdout, run.stderr].concat();
    assert!(run.status.success(), "{program} {arguments:?}:\n{}", String::from_utf8_lossy(&said));
}

/// HLSL can cast 0 to an array, as in `(float4[3])0`, and glslang cannot. It gets no value there.
fn without_array_cast(line: &str) -> String {
    match line.strip_suffix("])0;").and_then(|it| it.rsplit_once('(')) {
        Some((start, array)) if start.ends_with("return ") => {
            format!("{}]; return zero;\n", array.replacen('[', " zero[", 1))
        }
        Some((start, _)) => format!("{};\n", start.trim_end_matches([' ', '='])),
        None => format!("{line}\n"),
    }
}

fn stage_name(stage: ShaderStage) -> &'static str {
    match stage {
        ShaderStage::Vertex => "vert",
        ShaderStage::Fragment => "frag",
        _ => "comp",
    }
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "it needs Khronos's tools")]
fn khronos_accepts_the_spirv_and_the_glsl() {
    let (folder, mut files) = (Folder::new(), Vec::new());
    for shader in Shader::all(&folder) {
        let file = format!("{}.spv", shader.name);
        folder.write(&file, shader.spirv());
        assert_accepted(&folder, "spirv-val", &["--target-env", "vulkan1.1", &file]);
        for (entry, text) in shader.glsl() {
            files.push(format!("{}.{}", shader.name, stage_name(entry.stage)));
            folder.write(&files[files.len() - 1], text);
        }
    }
    assert_accepted(&folder, "glslangValidator", &files.iter().map(|it| &**it).collect::<Vec<_>>());
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "it needs Khronos's tools")]
fn glslang_compiles_the_hlsl() {
    let folder = Folder::new();
    for shader in Shader::all(&folder) {
        let file = format!("{}.hlsl", shader.name);
        folder.write(&file, shader.hlsl().lines().map(without_array_cast).collect::<String>());
        for entry in &shader.module.entry_points {
            let stage = stage_name(entry.stage);
            let line = ["-D", "-V", "-Od", "-S", stage, "-e", &entry.name, "-o", "out.spv", &file];
            assert_accepted(&folder, "glslangValidator", &line);
        }
    }
}

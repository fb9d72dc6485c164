//! `sinuate doctor`

use std::fs;
use std::path::{Path, PathBuf};

use clap::Args;
use serde_json::{Value, json};

use super::conform::{Pictures, errors_json, measure};
use super::failure::{Failure, Outcome};
use super::{input, output};
use crate::conformance::suite;
use crate::gpu::{missing_abilities, without_aliases};
use crate::{Deviation, Evaluator, FileError, Gpu, render, tessellate};

/// The variables that decide which adapters are found.
const VARIABLES: [&str; 6] = [
    "WGPU_BACKEND",
    "WGPU_ADAPTER_NAME",
    "WGPU_DX12_COMPILER",
    "VK_DRIVER_FILES",
    "VK_ICD_FILENAMES",
    "XDG_SESSION_TYPE",
];

#[derive(Args)]
pub(super) struct Options {
    /// Report as JSON
    #[arg(long)]
    json: bool,
    /// Instead, write the WGSL of every built-in shader into this folder
    #[arg(long, value_name = "FOLDER", conflicts_with = "json")]
    shaders: Option<PathBuf>,
}

impl Options {
    pub fn run(&self) -> Outcome {
        if let Some(folder) = &self.shaders {
            return write_shaders(folder);
        }
        let variables = VARIABLES.iter().filter_map(|&name| {
            Some((name.into(), std::env::var_os(name)?.to_string_lossy().into()))
        });
        let mut report = json!({
            "version": env!("CARGO_PKG_VERSION"),
            "system": format!("{} {}", std::env::consts::OS, std::env::consts::ARCH),
            "environment": Value::Object(variables.collect()),
        });
        // Text comes as it is found, so that a driver which ends the program has been named.
        let tell = |part: &Value, indent| if self.json { Ok(()) } else { print(part, indent) };
        tell(&report, 0)?;

        let instance = Gpu::instance(wgpu::InstanceDescriptor::new_without_display_handle());
        let adapters = pollster::block_on(Gpu::ranked_adapters(&instance));
        let chosen = Gpu::choose_adapters(&instance, None);
        let default = chosen.as_ref().ok().map(|chosen| chosen[0].get_info());
        let mut entries = Vec::new();
        for adapter in adapters.iter().map(Some).chain([None]) {
            let mut entry = adapter.map_or_else(
                || json!({ "name": input::adapter_name(&Evaluator::Cpu) }),
                |adapter| describe(adapter, default == Some(adapter.get_info())),
            );
            if !self.json {
                output::print("")?;
            }
            tell(&entry, 0)?;
            entry["check"] = adapter.map_or_else(|| check(Ok(Evaluator::Cpu)), check_adapter);
            tell(&json!({ "check": entry["check"] }), 0)?;
            entries.push(entry);
        }

        let failed = entries.iter().filter(|entry| entry["check"]["passed"] == false);
        let failed: Vec<_> = failed.filter_map(|entry| entry["name"].as_str()).collect();
        let mut faults = Vec::new();
        if !failed.is_empty() {
            faults.push(format!("the check failed on {}", failed.join(" and ")));
        }
        if chosen.is_err() {
            faults.push("the GPU was not checked, since none was found that can be used".into());
        }
        report["cpu"] = entries.pop().into();
        (report["adapters"], report["passed"]) = (entries.into(), faults.is_empty().into());
        report["problem"] = chosen.as_ref().err().map(ToString::to_string).into();
        if self.json {
            output::print_json(&report)?;
        } else if let Err(error) = chosen {
            output::print(format_args!("\nproblem: {error}"))?;
        }
        if faults.is_empty() { Ok(()) } else { Err(Failure::Missed(faults.join("; "))) }
    }
}

fn describe(adapter: &wgpu::Adapter, is_default: bool) -> Value {
    let (info, limits) = (adapter.get_info(), adapter.limits());
    json!({
        "name": crate::gpu::description(&info),
        "default": is_default,
        "kind": format!("{:?}", info.device_type),
        "id": format!("{:04x}:{:04x}", info.vendor, info.device),
        "driver": format!("{} {}", info.driver, info.driver_info).trim(),
        "limits": {
            "buffer_bytes": limits.max_buffer_size,
            "storage_binding_bytes": limits.max_storage_buffer_binding_size,
            "storage_buffers": limits.max_storage_buffers_per_shader_stage,
            "texture_side": limits.max_texture_dimension_2d,
            "workgroups": limits.max_compute_workgroups_per_dimension,
            "workgroup_size": limits.max_compute_invocations_per_workgroup,
        },
    })
}

fn check_adapter(adapter: &wgpu::Adapter) -> Value {
    match missing_abilities(adapter) {
        missing if missing.is_empty() => check(Gpu::open(adapter).map(Evaluator::Gpu)),
        // It is never used, so it has not failed.
        missing => json!({ "passed": null, "error": format!("unusable: it lacks {missing:?}") }),
    }
}

/// A short conformance run, of vertices and of pictures.
fn check(evaluator: Result<Evaluator, crate::GpuError>) -> Value {
    let run = || -> Outcome<Value> {
        let (evaluator, shapes) = (evaluator?, suite::short_conformance_shapes());
        let errors = measure(&evaluator, &shapes)?;
        let mut each = errors.iter().zip(&shapes);
        let is_accurate =
            each.all(|(errors, shape)| errors.within(Deviation::f32_allowance(shape)));
        let pictures = Pictures::check(&evaluator, &suite::picture_scenes())?;
        let missed_faces = pictures.missed_faces();
        Ok(json!({
            "passed": is_accurate && missed_faces.is_empty(),
            "errors": errors_json(errors.into_iter().fold(Deviation::default(), Deviation::max)),
            "wrong_pixels": pictures.wrong_share(),
            "missed_faces": missed_faces,
        }))
    };
    run().unwrap_or_else(|failure| json!({ "passed": false, "error": failure.message() }))
}

/// An object as indented lines of keys and values.
fn print(object: &Value, indent: usize) -> Outcome {
    for (key, value) in object.as_object().into_iter().flatten() {
        let key = format!("{:indent$}{key}:", "");
        match value {
            Value::Null => {}
            Value::Object(entries) if entries.is_empty() => {}
            Value::Array(items) if items.is_empty() => {}
            Value::Object(_) => output::print(key).and_then(|()| print(value, indent + 2))?,
            Value::String(text) => output::print(format_args!("{key} {text}"))?,
            Value::Number(number) if number.is_f64() => {
                output::print(format_args!("{key} {:.1e}", number.as_f64().unwrap_or_default()))?;
            }
            other => output::print(format_args!("{key} {other}"))?,
        }
    }
    Ok(())
}

fn write_shaders(folder: &Path) -> Outcome {
    let failed = |error| FileError::io("write", folder.display(), error);
    fs::create_dir_all(folder).map_err(failed)?;
    let shapes = suite::conformance_shapes(&[]);
    let axes = shapes.iter().flat_map(|shape| shape.axes()).map(|(_, axis)| axis);
    let shaders = [tessellate::shader_sources(axes), render::shader_sources()].concat();
    for (name, source) in &shaders {
        fs::write(folder.join(format!("{name}.wgsl")), without_aliases(source)).map_err(failed)?;
    }
    output::note(format_args!("wrote {} shaders into {}", shaders.len(), folder.display()));
    Ok(())
}

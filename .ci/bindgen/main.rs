//! What `wasm-bindgen --target no-modules` does, without the minutes that its program takes to build.

use std::error::Error;

fn main() -> Result<(), Box<dyn Error>> {
    let paths: Vec<_> = std::env::args_os().skip(1).collect();
    let [module, folder] = &paths[..] else { return Err("usage: bindgen MODULE FOLDER".into()) };
    let mut bindgen = wasm_bindgen_cli_support::Bindgen::new();
    bindgen.input_path(module).no_modules(true)?.remove_name_section(true).generate(folder)?;
    Ok(())
}

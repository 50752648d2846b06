//! Makes the JavaScript that loads a WebAssembly file. It builds far sooner than the whole `wasm-bindgen` command.

mod reorder;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let [_, module, folder] = &std::env::args_os().collect::<Vec<_>>()[..] else {
        return Err("usage: fractree-bindgen FILE.wasm FOLDER".into());
    };
    let mut bindgen = wasm_bindgen_cli_support::Bindgen::new();
    bindgen.input_path(module).web(true)?.omit_default_module_path(false).remove_name_section(true);
    bindgen.generate(folder)?;
    let generated = std::path::Path::new(folder).join(format!("{}_bg.wasm", bindgen.stem()?));
    Ok(std::fs::write(&generated, reorder::by_similarity(&std::fs::read(&generated)?)?)?)
}

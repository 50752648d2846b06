//! Lists the shaders for the program to hold, and gives the program its icon on Windows.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs, io};

/// Adds a table row for each WGSL file in `folder`: its path within `shaders/`, and its source. Comments are left out,
/// which keeps the page's download small, but line numbers stay.
fn list_shaders(folder: &Path, prefix: &str, rows: &mut String) -> io::Result<()> {
    let mut entries = fs::read_dir(folder)?.collect::<io::Result<Vec<_>>>()?;
    entries.sort_by_key(fs::DirEntry::file_name);
    for entry in entries {
        let (path, name) = (entry.path(), format!("{prefix}{}", entry.file_name().display()));
        if path.is_dir() {
            list_shaders(&path, &format!("{name}/"), rows)?;
        } else if path.extension().is_some_and(|extension| extension == "wgsl") {
            let text = fs::read_to_string(&path)?;
            let code: Vec<_> =
                text.lines().map(|line| line.split("//").next().unwrap_or(line).trim()).collect();
            writeln!(rows, "({name:?}, {:?}),", code.join("\n")).map_err(io::Error::other)?;
        }
    }
    Ok(())
}

fn main() -> io::Result<()> {
    const ICON: &str = "packaging/fractree.ico";
    println!("cargo::rerun-if-changed={ICON}");
    println!("cargo::rerun-if-changed=shaders");
    let mut rows = String::new();
    list_shaders(Path::new("shaders"), "", &mut rows)?;
    let output = PathBuf::from(env::var_os("OUT_DIR").ok_or(io::ErrorKind::NotFound)?);
    fs::write(output.join("shaders.rs"), format!("&[\n{rows}]"))?;
    if env::var_os("CARGO_CFG_WINDOWS").is_some() {
        winresource::WindowsResource::new().set_icon(ICON).compile()?;
    }
    Ok(())
}

//! Gives the program its icon on Windows.

fn main() -> std::io::Result<()> {
    const ICON: &str = "packaging/fractree.ico";
    println!("cargo::rerun-if-changed={ICON}");
    if std::env::var_os("CARGO_CFG_WINDOWS").is_some() {
        winresource::WindowsResource::new().set_icon(ICON).compile()?;
    }
    Ok(())
}

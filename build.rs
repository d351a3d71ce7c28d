//! Gives the program for Windows its icon and its version.

const ICON: &str = "assets/icons/tactus.ico";

fn main() -> std::io::Result<()> {
    println!("cargo::rerun-if-changed={ICON}");
    let target_is =
        |what: &str, name: &str| std::env::var(format!("CARGO_CFG_TARGET_{what}")).is_ok_and(|is| is == name);
    if !target_is("OS", "windows") {
        return Ok(());
    }
    if target_is("ENV", "gnu") {
        // libopus guards its stack with this, which is a DLL unless it is asked for so. Being whole, it may come first.
        println!("cargo::rustc-link-lib=static:-bundle,+whole-archive=ssp");
    }
    winresource::WindowsResource::new()
        .set_icon(ICON)
        .set("ProductName", "Tactus")
        .set("FileDescription", "Tactus")
        .compile()
}

//! Lists the machine files of `config/`, so that the binary carries each of them.

use std::path::PathBuf;
use std::{env, fs, io};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=config");
    let mut rows = Vec::new();
    for entry in fs::read_dir("config")? {
        if let Some(name) = entry?.file_name().to_string_lossy().strip_suffix(".toml") {
            rows.push(format!(
                r#"("{name}", include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/config/{name}.toml")))"#
            ));
        }
    }
    rows.sort();
    fs::write(
        PathBuf::from(env::var_os("OUT_DIR").unwrap_or_default()).join("machines.rs"),
        format!("&[{}]", rows.join(",")),
    )
}

//! Embeds the example programs, for the simulated lathe.

use std::path::PathBuf;
use std::{env, fs};

fn main() -> std::io::Result<()> {
    let folder = |name| PathBuf::from(env::var_os(name).unwrap_or_default());
    let examples = folder("CARGO_MANIFEST_DIR").join("../../examples");
    println!("cargo::rerun-if-changed={}", examples.display());
    let mut paths: Vec<PathBuf> = fs::read_dir(examples)?.flatten().map(|entry| entry.path()).collect();
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "nc"));
    paths.sort();
    let entry = |path: &PathBuf| format!("({:?}, include_str!({path:?})),", path.file_name().unwrap_or_default());
    fs::write(folder("OUT_DIR").join("examples.rs"), format!("&[{}]", paths.iter().map(entry).collect::<String>()))
}

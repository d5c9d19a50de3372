//! Machine files with other equipment, which the command's tests use too.

use model::config::{MachineFile, REFERENCE_LATHE};

pub const GEARBOX: &str = r#"
[equipment.gearbox]
release_time = 0.1
engage_time = 0.4
timeout = 2.0
ranges = [
    { ratio = 0.25, top_speed = 600.0, select = "o_low", engaged = "i_low" },
    { ratio = 1.0, top_speed = 2400.0, select = "o_high", engaged = "i_high" },
    { ratio = 1.5, top_speed = 3600.0, select = "o_top" },
]
"#;

pub const SERVO: &str = r#"
[[equipment.turrets]]
kind = "servo"
stations = 12
axis = "B"
unlock = "o_lift"
locked = "i_down"
unlocked = "i_up"
unlock_time = 0.02
lock_time = 0.02
live_tools = true
"#;

const TURRET_AXIS: &str = r#"
[axes.B.drive]
device = "B"
counts_per_unit = 1e6
[[devices]]
name = "B"
"#;

/// The reference lathe's axes with other equipment. Each `i_…` in the text becomes an input, and each `o_…` an output.
pub fn machine_file(equipment: &str) -> MachineFile {
    let words: std::collections::BTreeSet<&str> = equipment.split(|c: char| !c.is_alphanumeric() && c != '_').collect();
    let points = |prefix: &str| -> String {
        let names = words.iter().filter(|word| word.starts_with(prefix)).zip(1..);
        names.map(|(name, bit)| format!("{name} = {{ device = \"io\", bit = {bit} }}\n")).collect()
    };
    let (base, _) = REFERENCE_LATHE.split_once("[io.inputs]").unwrap();
    let stop = "emergency_stop = { device = \"io\", bit = 0 }";
    let (inputs, outputs) = (points("i_"), points("o_"));
    let text =
        format!("{base}{TURRET_AXIS}[io.inputs]\n{stop}\n{inputs}[io.outputs]\n{outputs}[equipment]\n{equipment}");
    MachineFile { path: None, text }
}

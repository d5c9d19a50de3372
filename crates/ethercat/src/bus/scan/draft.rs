//! The text of a first machine file. It does not load until the builder has given each scale and each way of homing,
//! since a guess at either would put a slide in the wrong place.

use model::config::VERSION;
use model::config::axis::HomingMethod;
use model::config::bus::{DeviceKind, StartupWrite, VelocityUnit};
use model::geometry::{Axis, Servo};

use super::Listed;
use super::propose::{Proposal, propose};
use super::role::{Role, cast, short_name};

#[derive(Default)]
struct Text(String);

impl Text {
    fn line(&mut self, line: impl AsRef<str>) {
        self.0 += line.as_ref();
        self.0.push('\n');
    }

    /// Words from a device or a vendor's file stay inside the comment.
    fn comment(&mut self, words: &str) {
        self.line(format!("# {}", words.replace(char::is_control, " ").trim_end()));
    }

    fn rows(&mut self, key: &str, rows: impl Iterator<Item = String>) {
        let rows: String = rows.map(|row| format!("    {{ {row} }},\n")).collect();
        self.optional(key, (!rows.is_empty()).then(|| format!("[\n{rows}]")));
    }

    fn optional(&mut self, key: &str, value: Option<String>) {
        if let Some(value) = value {
            self.line(format!("{key} = {value}"));
        }
    }
}

pub fn draft(chain: &[Listed], given: &[Role]) -> Result<String, String> {
    let roles = cast(chain, given)?;
    let proposals: Vec<Proposal> = (chain.iter().zip(&roles).zip(1..))
        .map(|((device, role), number)| {
            let name = role.map_or_else(|| format!("{}{number}", device.kind), |role| short_name(role.servo));
            propose(device, name, role.is_some_and(|role| matches!(role.servo, Servo::Spindle(_))))
        })
        .collect();
    let named = |kind| proposals.iter().filter(move |it| it.settings.kind == kind).map(|it| it.settings.name.as_str());
    let (mut text, mut encoders) = (Text::default(), named(DeviceKind::Encoder));
    text.comment("Drafted by `headstock scan`. Only you can know what is marked BUILDER: which drive moves what, the");
    text.comment(
        "scales, the travel and the wiring. The speeds are low on purpose. docs/parameters.md lists every key.",
    );
    text.line(format!("version = {VERSION}\nname = \"Lathe\""));
    for ((role, proposal), device) in roles.iter().zip(&proposals).zip(chain) {
        if let Some(role) = role {
            let encoder = (proposal.settings.kind == DeviceKind::Inverter).then(|| encoders.next().unwrap_or(""));
            write_role(&mut text, *role, device, proposal, encoder);
        }
    }
    text.line("\n# The devices, in the order of the cable.");
    chain.iter().zip(&proposals).for_each(|(device, proposal)| write_device(&mut text, device, proposal));
    write_io(&mut text, chain, &proposals, encoders.next());
    write_rehearsal(&mut text, chain);
    for ((role, proposal), device) in roles.iter().zip(&proposals).zip(chain) {
        role.iter().for_each(|role| write_motor(&mut text, *role, device, proposal));
    }
    Ok(text.0)
}

fn write_role(text: &mut Text, role: Role, device: &Listed, proposal: &Proposal, encoder: Option<&str>) {
    let (table, unit) = match role.servo {
        Servo::Axis(axis) => (format!("axes.{axis}"), if axis.is_rotary() { "turn" } else { "mm of slide travel" }),
        Servo::Spindle(spindle) => (format!("spindles.{spindle}"), "turn"),
    };
    text.line(format!("\n[{table}]"));
    match role.servo {
        Servo::Axis(axis) => {
            text.line(format!("max_velocity = 30.0 # BUILDER: {}/s", if axis.is_rotary() { "°" } else { "mm" }));
            text.line("max_acceleration = 300.0\nmax_jerk = 6000.0");
            text.line(
                "# min = -100.0 # BUILDER: the ends of travel; until they are given, nothing limits it\n# max = 100.0",
            );
            text.line("reference = 0.0 # BUILDER: where G28 goes");
            write_homing(text, axis, role.homing, device, proposal);
        }
        Servo::Spindle(_) => {
            text.line("max_speed = 1000.0 # BUILDER: rpm\nmax_acceleration = 1000.0 # rpm/s");
            text.optional("servo", encoder.map(|_| "false".into()));
        }
    }
    text.line(format!("\n[{table}.drive]\ndevice = \"{}\" # BUILDER: is this the right one?", proposal.settings.name));
    let per_turn = device.readings.counts_per_turn(&proposal.profile).filter(|_| encoder.is_none());
    let counts = role.pitch.zip(per_turn).map_or(role.counts_per_unit, |(pitch, counts)| counts / pitch);
    let motor = per_turn.map_or(String::new(), |counts| format!(" (a motor turn should be {counts})"));
    text.line(format!(
        "counts_per_unit = {counts:?} # BUILDER: for one {unit}{motor}; negative reverses the direction"
    ));
    let turns =
        role.pitch.or(per_turn.filter(|_| counts != 0.0).map(|turn| turn / counts)).map(|pitch| pitch.abs().recip());
    let turns = turns.filter(|turns| (1e-4..=1e4).contains(turns));
    if let Some(encoder) = encoder {
        text.line(format!("encoder = \"{encoder}\" # BUILDER: the terminal that counts the spindle's turns"));
        return text.line(format!(
            "motor_turns_per_unit = {:?} # BUILDER: motor turns for one of the spindle",
            turns.unwrap_or(1.0)
        ));
    }
    let (in_rpm, is_spindle) =
        (proposal.profile.velocity_unit != VelocityUnit::CountsPerSecond, matches!(role.servo, Servo::Spindle(_)));
    if let Some(turns) = turns.filter(|_| in_rpm || role.pitch.is_some()) {
        text.line(format!("motor_turns_per_unit = {turns:?} # motor turns for one {unit}"));
    } else if in_rpm {
        text.line(format!(
            "# motor_turns_per_unit = 1.0 # BUILDER: motor turns for one {unit}; this drive's speeds are in rpm"
        ));
    }
    if !proposal.feed_forward {
        text.line("feed_forward = false # this drive is not known to use 0x60B1; see docs/drives.md");
    } else if in_rpm && !is_spindle && turns.is_none() {
        text.line("feed_forward = false # take this line out once motor_turns_per_unit is given");
    }
    let (gain, lag) = if is_spindle { (30.0, 0.008) } else { (100.0, 0.002) };
    let gain = device.readings.position_gain(&proposal.profile).unwrap_or(gain);
    text.line(format!("position_gain = {gain:?} # BUILDER: 1/s, as the drive is tuned\nvelocity_lag = {lag} # s"));
}

fn write_homing(text: &mut Text, axis: Axis, method: Option<HomingMethod>, device: &Listed, proposal: &Proposal) {
    text.comment(&format!("BUILDER: \"switch\" and \"switch_and_index\" seek the input `home` of [equipment.axes.{axis}], \"drive\" leaves it"));
    text.comment(
        "to the drive, \"floating\" takes where the slide stands, and \"absolute\" trusts the encoder and its battery.",
    );
    if let Some(mode) = &proposal.profile.absolute_mode {
        let now = device.readings.get(mode.object).map_or("unknown".into(), |value| value.to_string());
        text.comment(&format!(
            "For that, the drive's {} ({}) must be {}; it is {now}.",
            mode.name, mode.object, mode.values[0]
        ));
    }
    text.line(format!("homing = {{ method = \"{}\" }}", method.map_or("BUILDER".into(), |method| method.to_string())));
}

fn row(write: &StartupWrite) -> String {
    let object = format!("index = 0x{:04X}, sub = {}", write.index, write.sub);
    match write.bytes.as_slice() {
        [] => format!("{object}, bits = {}, value = {}", write.bits, write.value),
        bytes => format!("{object}, bytes = {bytes:?}, complete = {}", write.complete),
    }
}

fn write_device(text: &mut Text, device: &Listed, proposal: &Proposal) {
    let settings = &proposal.settings;
    let hex = |number: u32| format!("0x{number:08X}");
    let list =
        |pdos: &Vec<u16>| format!("[{}]", pdos.iter().map(|pdo| format!("0x{pdo:04X}")).collect::<Vec<_>>().join(", "));
    text.line("\n[[devices]]");
    let source = device.esi.as_ref().map_or("no ESI file describes it", |(file, _)| file);
    text.comment(&format!("{}, revision {}; {source}", device.type_name(), hex(device.found.sii.identity.revision)));
    proposal.remarks.iter().for_each(|remark| text.comment(remark));
    text.line(format!("name = \"{}\"", settings.name));
    text.line(match device.unsupported {
        Some(why) => format!("kind = \"unsupported\" # BUILDER: {why}. Take it off the bus and scan again"),
        None => format!("kind = \"{}\"\nprofile = \"{}\"", settings.kind, proposal.profile.name),
    });
    text.optional("vendor_id", settings.vendor_id.map(hex));
    text.optional("product_code", settings.product_code.map(hex));
    text.optional("revision", settings.revision.map(hex));
    text.optional("serial", settings.serial.map(hex));
    text.optional("alias", settings.alias.map(|alias| alias.to_string()));
    text.optional("rx_pdos", settings.rx_pdos.as_ref().map(list));
    text.optional("tx_pdos", settings.tx_pdos.as_ref().map(list));
    text.optional("remap", settings.remap.map(|remap| remap.to_string()));
    text.optional("assign_activate", settings.assign_activate.map(|word| format!("0x{word:04X}")));
    text.optional("op_timeout", settings.op_timeout.map(|seconds| format!("{seconds:?}")));
    text.optional("mailbox_timeout", settings.mailbox_timeout.map(|seconds| format!("{seconds:?}")));
    text.rows("startup", settings.startup.iter().map(row));
    let expected = |it: &StartupWrite| format!("index = 0x{:04X}, sub = {}, value = {}", it.index, it.sub, it.value);
    text.rows("expect", device.readings.scaling().map(expected));
}

fn write_io(text: &mut Text, chain: &[Listed], proposals: &[Proposal], spare_encoder: Option<&str>) {
    let terminal = |has: fn(&Listed) -> bool| {
        let found = chain.iter().zip(proposals).find(|(device, _)| device.kind == DeviceKind::Io && has(device));
        found.map(|(_, proposal)| proposal.settings.name.as_str())
    };
    text.line("\n[io]");
    if let Some(encoder) = spare_encoder {
        text.line(format!("# handwheel = \"{encoder}\" # BUILDER: if that is what it counts"));
    }
    text.line("\n# BUILDER: the emergency stop must be hard-wired. This input only tells Headstock that the chain has opened.");
    text.line("[io.inputs]");
    match terminal(|device| !device.inputs.is_empty()) {
        Some(name) => text.line(format!("emergency_stop = {{ device = \"{name}\", bit = 0, invert = true }}")),
        None => {
            text.line("# emergency_stop = { device = \"X\", bit = 16, invert = true } # a bit of the drive's 0x60FD")
        }
    }
    if let Some(name) = terminal(|device| !device.outputs.is_empty()) {
        text.line(format!("\n[io.outputs]\n# coolant = {{ device = \"{name}\", bit = 0 }}"));
    }
}

fn write_rehearsal(text: &mut Text, chain: &[Listed]) {
    let files = chain.iter().filter_map(|device| std::path::absolute(&device.esi.as_ref()?.0).ok());
    let mut files: Vec<String> = files.map(|path| path.display().to_string()).collect();
    files.sort();
    files.dedup();
    if !files.is_empty() {
        text.line("\n# Without --interface, the simulator builds these devices from their ESI files.");
        text.line("[simulator]\nesi = [");
        files.into_iter().for_each(|file| text.line(format!("    {},", toml::Value::from(file))));
        text.line("]");
    }
}

/// The rehearsal's drive is set as the scanned one was, and has a screw of its own where that is known.
fn write_motor(text: &mut Text, role: Role, device: &Listed, proposal: &Proposal) {
    let factory = |it: &StartupWrite| {
        let bytes = device.esi.as_ref()?.1.content.entry(it.index, it.sub)?.default.as_deref().unwrap_or_default();
        Some(bytes.iter().take(8).rev().fold(0, |value: i64, byte| value << 8 | i64::from(*byte)))
    };
    let changed: Vec<String> = device.readings.0.iter().filter(|it| factory(it) != Some(it.value)).map(row).collect();
    let pitch = role.pitch.filter(|_| device.readings.counts_per_turn(&proposal.profile).is_some());
    if pitch.is_some() || !changed.is_empty() {
        text.line(format!("\n[simulator.cabinet.devices.{}]", proposal.settings.name));
        text.rows("stored", changed.into_iter());
    }
    if let Some(pitch) = pitch {
        text.line(format!(
            "pitch = {:?}\nreversed = {} # and `zero_counts`, once the machine has shown them",
            pitch.abs(),
            pitch < 0.0
        ));
        text.optional("counts_per_turn", device.readings.ungeared_counts().map(|counts| format!("{counts:.0}")));
    }
}

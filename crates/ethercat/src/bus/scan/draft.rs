//! The text of a first machine file. It does not load until the builder has given each scale, since a guessed one
//! would move a slide by the wrong distance.

use std::str::FromStr;

use model::config::VERSION;
use model::config::bus::{DeviceKind, VelocityUnit};
use model::geometry::{Axis, Servo, Spindle};

use super::Listed;
use super::propose::{Proposal, propose};

const MAIN: Servo = Servo::Spindle(Spindle::Main);
/// What the drives are taken to move, in the order of the cable, where the builder has not said.
const USUAL: [Servo; 5] =
    [Servo::Axis(Axis::X), Servo::Axis(Axis::Z), MAIN, Servo::Axis(Axis::Y), Servo::Spindle(Spindle::Live)];

/// What a drive moves, and its scale if that is known: `Z`, `X=100000` or `main=4096`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Role {
    servo: Servo,
    counts_per_unit: f64,
}

impl FromStr for Role {
    type Err = String;

    fn from_str(text: &str) -> Result<Role, String> {
        let (name, counts) = text.split_once('=').unwrap_or((text, "0"));
        let servo = Servo::all().find(|servo| short_name(*servo).eq_ignore_ascii_case(name));
        Ok(Role {
            servo: servo.ok_or(format!("`{name}` is none of X, Z, Y, C, A, B, main and live"))?,
            counts_per_unit: counts
                .parse()
                .ok()
                .filter(|counts: &f64| counts.abs() <= 1e9)
                .ok_or(format!("`{counts}` is not a number of counts"))?,
        })
    }
}

fn short_name(servo: Servo) -> String {
    match servo {
        Servo::Axis(axis) => axis.to_string(),
        Servo::Spindle(spindle) => spindle.to_string(),
    }
}

/// One role or none for each device. `given` are for the drives and inverters, in the order of the cable.
fn cast(chain: &[Listed], given: &[Role]) -> Result<Vec<Option<Role>>, String> {
    let movers: Vec<_> = (0..chain.len()).filter(|at| chain[*at].kind.is_cia402()).collect();
    if given.len() > movers.len() {
        return Err(format!("{} drives are named, and the bus has {}", given.len(), movers.len()));
    }
    let mut roles = vec![None::<Role>; chain.len()];
    let is_free = |roles: &[Option<Role>], servo| roles.iter().flatten().all(|role| role.servo != servo);
    let suits = |at: usize, servo| chain[at].kind == DeviceKind::Drive || matches!(servo, Servo::Spindle(_));
    for (&at, &role) in movers.iter().zip(given) {
        if !is_free(&roles, role.servo) || !suits(at, role.servo) {
            return Err(format!(
                "device {} cannot be the {}: it is named twice, or is an inverter",
                at + 1,
                role.servo
            ));
        }
        roles[at] = Some(role);
    }
    // An inverter can only be a spindle, so it chooses first.
    let mut rest = movers[given.len()..].to_vec();
    rest.sort_by_key(|at| chain[*at].kind != DeviceKind::Inverter);
    for at in rest {
        let servo = USUAL.into_iter().find(|servo| is_free(&roles, *servo) && suits(at, *servo));
        roles[at] = servo.map(|servo| Role { servo, counts_per_unit: 0.0 });
    }
    Ok(roles)
}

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
    for (role, proposal) in roles.iter().zip(&proposals) {
        if let Some(role) = role {
            let encoder = (proposal.settings.kind == DeviceKind::Inverter).then(|| encoders.next().unwrap_or(""));
            write_role(&mut text, *role, proposal, encoder);
        }
    }
    text.line("\n# The devices, in the order of the cable.");
    chain.iter().zip(&proposals).for_each(|(device, proposal)| write_device(&mut text, device, proposal));
    write_io(&mut text, chain, &proposals, encoders.next());
    write_rehearsal(&mut text, chain);
    Ok(text.0)
}

fn write_role(text: &mut Text, role: Role, proposal: &Proposal, encoder: Option<&str>) {
    let (table, unit) = match role.servo {
        Servo::Axis(axis) => (format!("axes.{axis}"), if axis.is_rotary() { "turn" } else { "mm of slide travel" }),
        Servo::Spindle(spindle) => (format!("spindles.{spindle}"), "turn"),
    };
    text.line(format!("\n[{table}]"));
    match role.servo {
        Servo::Axis(axis) => {
            text.line(format!("max_velocity = 20.0 # BUILDER: {}/s", if axis.is_rotary() { "°" } else { "mm" }));
            text.line("max_acceleration = 200.0\nmax_jerk = 5000.0");
            text.line(
                "# min = -100.0 # BUILDER: the ends of travel; until they are given, nothing limits it\n# max = 100.0",
            );
            text.line("reference = 0.0 # BUILDER: where G28 goes");
            text.line("# homing = { method = \"switch\" } # BUILDER: unless the encoder is absolute");
        }
        Servo::Spindle(_) => {
            text.line("max_speed = 1000.0 # BUILDER: rpm\nmax_acceleration = 1000.0 # rpm/s");
            text.optional("servo", encoder.map(|_| "false".into()));
        }
    }
    text.line(format!("\n[{table}.drive]\ndevice = \"{}\" # BUILDER: is this the right one?", proposal.settings.name));
    text.line(format!(
        "counts_per_unit = {:?} # BUILDER: for one {unit}; negative reverses the direction",
        role.counts_per_unit
    ));
    if let Some(encoder) = encoder {
        text.line(format!("encoder = \"{encoder}\" # BUILDER: the terminal that counts the spindle's turns"));
        return text.line("motor_turns_per_unit = 1.0 # BUILDER: motor turns for one of the spindle");
    }
    let (in_rpm, is_spindle) =
        (proposal.profile.velocity_unit != VelocityUnit::CountsPerSecond, matches!(role.servo, Servo::Spindle(_)));
    if in_rpm {
        text.line(format!(
            "# motor_turns_per_unit = 1.0 # BUILDER: motor turns for one {unit}; this drive's speeds are in rpm"
        ));
    }
    if !proposal.feed_forward {
        text.line("feed_forward = false # the drive has no 0x60B1, or its unit is not known");
    } else if in_rpm && !is_spindle {
        text.line("feed_forward = false # take this line out once motor_turns_per_unit is given");
    }
    let (gain, lag) = if is_spindle { (30.0, 0.008) } else { (100.0, 0.002) };
    text.line(format!("position_gain = {gain:?} # BUILDER: 1/s, as the drive is tuned\nvelocity_lag = {lag} # s"));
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
    text.line(format!(
        "name = \"{}\"\nkind = \"{}\"\nprofile = \"{}\"",
        settings.name, settings.kind, proposal.profile.name
    ));
    text.optional("vendor_id", settings.vendor_id.map(hex));
    text.optional("product_code", settings.product_code.map(hex));
    text.optional("serial", settings.serial.map(hex));
    text.optional("alias", settings.alias.map(|alias| alias.to_string()));
    text.optional("rx_pdos", settings.rx_pdos.as_ref().map(list));
    text.optional("tx_pdos", settings.tx_pdos.as_ref().map(list));
    text.optional("remap", settings.remap.map(|remap| remap.to_string()));
    text.optional("assign_activate", settings.assign_activate.map(|word| format!("0x{word:04X}")));
    text.optional("op_timeout", settings.op_timeout.map(|seconds| format!("{seconds:?}")));
    let writes = settings.startup.iter().map(|write| {
        format!(
            "    {{ index = 0x{:04X}, sub = {}, bits = {}, value = {} }},\n",
            write.index, write.sub, write.bits, write.value
        )
    });
    text.optional(
        "startup",
        Some(format!("[\n{}]", writes.collect::<String>())).filter(|_| !settings.startup.is_empty()),
    );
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

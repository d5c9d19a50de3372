//! What a device is, and how it should be set up, going by its ESI file or else by its process data.

use esi::Pdo;
use model::config::bus::{DeviceKind, DeviceSettings, StartupWrite};

use super::Listed;
use crate::bus::sii::SyncManager;
use crate::drive::objects::{CONTROL_WORD, INVERTER_SPEED, MODE, TARGET_POSITION, VELOCITY_OFFSET, Wanted};
use crate::drive::{Entry, Object, Profile};

const CONFIGURED_MODULES: u16 = 0xF030;
const SYNC0: u16 = 0x0300;
const SYNC1: u16 = 0x0400;

pub struct Proposal {
    /// The keys that differ from the profile's.
    pub settings: DeviceSettings,
    pub profile: Profile,
    /// Whether velocity feed-forward can be sent, and is known to act.
    pub feed_forward: bool,
    pub remarks: Vec<String>,
}

fn entries<'a>(pdos: impl IntoIterator<Item = &'a Pdo>) -> Vec<Entry> {
    let entries = pdos.into_iter().flat_map(|pdo| &pdo.entries).filter(|entry| entry.index != 0);
    entries.map(|entry| Entry::new(entry.index, entry.sub_index, entry.bits.min(255) as u8)).collect()
}

fn carry(entries: &[Entry], object: Object) -> bool {
    entries.iter().any(|entry| entry.carries(object))
}

fn profile_of(settings: &DeviceSettings) -> Profile {
    Profile::of(settings, settings.vendor_id, settings.product_code).unwrap_or_default()
}

/// Every output and input that the device can carry.
fn offered(device: &Listed) -> (Vec<Entry>, Vec<Entry>) {
    match &device.esi {
        Some((_, esi)) if esi.content.pdos().next().is_some() => {
            (entries(&esi.content.rx_pdos), entries(&esi.content.tx_pdos))
        }
        _ => (device.outputs.clone(), device.inputs.clone()),
    }
}

/// Why the device is not what its [`kind`] would make of it.
pub fn unsupported(device: &Listed) -> Option<&'static str> {
    let (sii, (outputs, _)) = (&device.found.sii, offered(device));
    let esi = device.esi.as_ref().map(|(_, esi)| esi);
    // An encoder terminal takes nothing but its control bits and a count to set.
    let beyond_counting = |entry: &Entry| entry.object.index >= 0x7000 && entry.object.sub > 0x20;
    let in_the_chip = |manager: &SyncManager| manager.is_process_data() && manager.start < 0x0F00;
    Some(match device.kind {
        _ if sii.has_soe && !sii.has_coe => "it speaks the Sercos profile (SoE), not CiA402",
        _ if esi.is_some_and(|esi| esi.revision == Some(sii.identity.revision) && esi.name.contains(" Boot ")) => {
            "it runs its boot loader, and needs its firmware"
        }
        DeviceKind::Drive | DeviceKind::Inverter if !sii.has_coe => "it is a drive with no CoE mailbox",
        DeviceKind::Drive | DeviceKind::Inverter => return None,
        _ if esi.is_some_and(|esi| esi.content.profiles.contains(&402)) => {
            "it is a drive that offers no control word 0x6040"
        }
        DeviceKind::Encoder if outputs.iter().any(beyond_counting) => "it drives a motor, but not by CiA402",
        _ if sii.sync_managers.iter().any(in_the_chip) => "it stamps or oversamples its signals by its clock",
        _ => return None,
    })
}

pub fn kind(device: &Listed) -> DeviceKind {
    let (outputs, inputs) = offered(device);
    let encoder = profile_of(&DeviceSettings { kind: DeviceKind::Encoder, ..Default::default() }).encoder;
    // Analogue inputs use the same object as a count, but have 16 bits and no latch to arm.
    let counts = || inputs.iter().filter(|entry| encoder.count.contains(&entry.object) && entry.bits >= 16);
    let armed = outputs.iter().any(|entry| encoder.arm.contains(&entry.object) && entry.bits == 1);
    match carry(&outputs, CONTROL_WORD.object) {
        true if carry(&outputs, INVERTER_SPEED.object) && !carry(&outputs, TARGET_POSITION.object) => {
            DeviceKind::Inverter
        }
        true => DeviceKind::Drive,
        _ if counts().any(|count| count.bits == 32 || armed) => DeviceKind::Encoder,
        _ if !outputs.is_empty() && outputs.iter().all(|entry| entry.bits == 16) => DeviceKind::Analogue,
        _ if outputs.is_empty() && (inputs.is_empty() || counts().next().is_some()) => DeviceKind::Passive,
        _ => DeviceKind::Io,
    }
}

pub fn propose(device: &Listed, name: String, spindle: bool) -> Proposal {
    let identity = device.found.sii.identity;
    let settings = DeviceSettings {
        name,
        kind: device.kind,
        vendor_id: Some(identity.vendor_id),
        // Its PDOs and start-up list may not suit the newer one.
        revision: Some(identity.revision).filter(|_| device.superseded),
        product_code: Some(identity.product_code),
        serial: Some(identity.serial).filter(|serial| *serial != 0),
        alias: Some(device.found.alias).filter(|alias| *alias != 0),
        ..Default::default()
    };
    let profile = profile_of(&settings);
    let feed_forward = profile.feed_forward && !profile.without.contains(&VELOCITY_OFFSET.object);
    let remarks = device.troubles.iter().map(|trouble| format!("{trouble}.")).chain(profile.advice.clone()).collect();
    let mut proposal = Proposal { settings, profile, feed_forward, remarks };
    if let Some((_, esi)) = &device.esi {
        proposal.choose_pdos(esi, spindle);
        proposal.choose_timing(esi);
        proposal.copy_start_up(esi, &device.modules);
    }
    if device.found.clock_delay.is_none() {
        proposal.settings.assign_activate = Some(0).filter(|_| proposal.profile.assign_activate != 0);
    }
    if device.kind == DeviceKind::Drive && proposal.settings.assign_activate == Some(0) {
        proposal.remarks.push("This drive has no SYNC0, so it will follow a path less evenly.".into());
    }
    proposal
}

impl Proposal {
    fn wanted(&self, esi: &esi::Device, spindle: bool) -> [Wanted; 2] {
        let kind = self.settings.kind;
        if kind != DeviceKind::Encoder {
            return [Wanted::outputs(kind, spindle), Wanted::inputs(kind)];
        }
        let (objects, offered) = (&self.profile.encoder, entries(esi.content.pdos()));
        let channel = objects.count.iter().position(|count| carry(&offered, *count)).unwrap_or(0);
        let entry = |list: &[Object], bits| list.get(channel).map(|&object| Entry { object, bits }).into_iter();
        let outputs = Wanted { needed: Vec::new(), useful: entry(&objects.arm, 1).collect() };
        [outputs, Wanted { needed: entry(&objects.count, 32).collect(), useful: entry(&objects.latch, 32).collect() }]
    }

    fn choose_pdos(&mut self, esi: &esi::Device, spindle: bool) {
        let (coe, content) = (esi.mailbox.and_then(|mailbox| mailbox.coe).unwrap_or_default(), &esi.content);
        if !matches!(self.settings.kind, DeviceKind::Drive | DeviceKind::Inverter | DeviceKind::Encoder) {
            return;
        }
        let (both, wanted) = ([&content.rx_pdos, &content.tx_pdos], self.wanted(esi, spindle));
        let free = both.map(|pdos| remappable(pdos, coe).filter(|_| self.profile.remap));
        let (remap, chosen) = match free {
            [Some(outputs), Some(inputs)] => (true, [vec![outputs], vec![inputs]]),
            _ if coe.pdo_assign => (false, [0, 1].map(|side| best_fixed(both[side], &wanted[side]))),
            _ => (false, both.map(|pdos| pdos.iter().filter(|pdo| pdo.sync_manager.is_some()).collect())),
        };
        let carried = chosen.each_ref().map(|pdos| entries(pdos.iter().copied()));
        for missing in [0, 1].into_iter().filter_map(|side| wanted[side].lacking(&carried[side]).filter(|_| !remap)) {
            self.remarks
                .push(format!("None of its PDOs carries {}, so it cannot do this job as it is.", missing.object));
        }
        let offset = VELOCITY_OFFSET.object;
        self.feed_forward &= carry(&carried[0], offset)
            || (remap && (content.objects.is_empty() || content.objects.contains_key(&offset.index)));
        let indices =
            |pdos: Vec<&Pdo>| pdos.iter().filter(|_| remap || coe.pdo_assign).map(|pdo| pdo.index).collect::<Vec<_>>();
        let [rx_pdos, tx_pdos] = chosen.map(indices);
        self.settings.rx_pdos = Some(rx_pdos).filter(|pdos| *pdos != self.profile.rx_pdos);
        self.settings.tx_pdos = Some(tx_pdos).filter(|pdos| *pdos != self.profile.tx_pdos);
        self.settings.remap = Some(remap).filter(|remap| *remap != self.profile.remap);
    }

    /// Whatever measures or moves runs on SYNC0 if it can; anything else only if it must.
    fn choose_timing(&mut self, esi: &esi::Device) {
        let words = || esi.dc_modes.iter().map(|mode| mode.assign_activate);
        let synchronous = words().filter(|word| word & SYNC0 == SYNC0).min_by_key(|word| word & SYNC1).unwrap_or(0);
        let gains = match self.settings.kind {
            DeviceKind::Drive => true,
            DeviceKind::Encoder => synchronous & SYNC1 == 0,
            _ => false,
        };
        let word = if gains || words().all(|word| word != 0) { synchronous } else { 0 };
        self.settings.assign_activate = Some(word).filter(|word| *word != self.profile.assign_activate);
        let timeout = esi.timeouts.safe_op_to_op_ms.map(|ms| (f64::from(ms) / 1e3).min(120.0));
        self.settings.op_timeout = timeout.filter(|seconds| *seconds > self.profile.op_timeout);
        let timeout = esi.timeouts.mailbox_response_ms.map(|ms| (f64::from(ms) / 1e3).min(120.0));
        self.settings.mailbox_timeout = timeout.filter(|seconds| *seconds > self.profile.mailbox_timeout);
        let timing = esi.dc_modes.iter().find(|mode| word != 0 && mode.assign_activate == word).map(|mode| mode.sync0);
        if timing.is_some_and(|it| it.shift_ns != 0 || it.cycle_ns != 0 || !matches!(it.factor, 0 | 1)) {
            self.remarks
                .push("Its ESI file gives SYNC0 a shift or a period of its own; it gets the bus's, unshifted.".into());
        }
    }

    fn copy_start_up(&mut self, esi: &esi::Device, modules: &[u32]) {
        let writes = &mut self.settings.startup;
        if esi.download_module_list {
            let count = |count: usize| StartupWrite::new(CONFIGURED_MODULES, 0, 8, count as i64);
            writes.push(count(0));
            writes.extend(
                (1..=u8::MAX).zip(modules).map(|(sub, ident)| StartupWrite::new(CONFIGURED_MODULES, sub, 32, *ident)),
            );
            writes.push(count(modules.len()));
        }
        let is_drive = self.settings.kind.is_cia402();
        // The mode, the interpolation period and a drive's PDOs follow from the rest of the machine file. Where those are
        // filled anew afterwards, the vendor's clearing of the others can stay.
        let remap = self.settings.remap.unwrap_or(self.profile.remap);
        let is_layout = |index| matches!(index, 0x1600..=0x17FF | 0x1A00..=0x1C13);
        let ours = |index| is_drive && (index == MODE.object.index || index == 0x60C2 || is_layout(index) && !remap);
        let on_the_way_up =
            |command: &&esi::InitCommand| command.transitions.iter().any(|step| step == "IP" || step == "PS");
        for command in esi.content.init_commands.iter().filter(on_the_way_up).filter(|command| !ours(command.index)) {
            let value = command.data.iter().take(8).rev().fold(0, |value: i64, byte| value << 8 | i64::from(*byte));
            match command.data.len() {
                size @ (1 | 2 | 4 | 8) if !command.complete_access => {
                    writes.push(StartupWrite::new(command.index, command.sub_index, 8 * size as u8, value));
                }
                1..=512 => writes.push(StartupWrite {
                    bytes: command.data.clone(),
                    complete: command.complete_access,
                    ..StartupWrite::new(command.index, command.sub_index, 8, 0)
                }),
                _ => self.remarks.push(format!(
                    "Its ESI file also writes no bytes, or over 512, to {} at start-up, which Headstock cannot do.",
                    Object::new(command.index, command.sub_index)
                )),
            }
        }
    }
}

/// A PDO that can be filled freely and stand alone on its sync manager.
fn remappable(pdos: &[Pdo], coe: esi::Coe) -> Option<&Pdo> {
    let must_stay = |pdo: &Pdo| pdo.mandatory || (!coe.pdo_assign && pdo.sync_manager.is_some());
    let alone = |pdo: &Pdo| pdos.iter().all(|other| other.index == pdo.index || !must_stay(other));
    pdos.iter().find(|pdo| coe.pdo_config && !pdo.fixed && alone(pdo) && (coe.pdo_assign || must_stay(pdo)))
}

/// The mandatory PDOs, and then again and again the one that adds most; of equals, the shortest.
fn best_fixed<'a>(pdos: &'a [Pdo], wanted: &Wanted) -> Vec<&'a Pdo> {
    let mut chosen: Vec<&Pdo> = pdos.iter().filter(|pdo| pdo.mandatory).collect();
    loop {
        let carried = entries(chosen.iter().copied());
        let gain = |pdo: &Pdo| {
            let offered = entries([pdo]);
            let adds = |list: &[Entry]| {
                list.iter().filter(|entry| carry(&offered, entry.object) && !carry(&carried, entry.object)).count()
            };
            let full_width = wanted.needed.iter().filter(|entry| offered.contains(entry)).count();
            let clashes = chosen.iter().any(|other| other.conflicts_with(pdo))
                || offered.iter().any(|entry| carried.contains(entry));
            let (needed, useful) = (adds(&wanted.needed), adds(&wanted.useful));
            (!clashes && needed + useful > 0).then_some((needed, useful, full_width, std::cmp::Reverse(pdo.bits())))
        };
        match pdos.iter().filter_map(|pdo| Some((gain(pdo)?, pdo))).rev().max_by_key(|(gain, _)| *gain) {
            Some((_, best)) => chosen.push(best),
            None => break,
        }
    }
    chosen.sort_by_key(|pdo| pdo.index);
    chosen
}

//! One device's set-up: decided once at start-up, and repeated as it stands whenever the device is brought back.

use model::alarm::Fault;
use model::alarm::catalogue::bus::WRONG_DEVICE;
use model::config::Machine;
use model::config::bus::{DeviceKind, StartupWrite};
use model::geometry::Servo;

use super::discover::Found;
use super::mailbox::Mailbox;
use super::mapping::Recorder;
use super::registers::{SYNC_ACTIVATION, WATCHDOG_DIVIDER, WATCHDOG_PROCESS_DATA, fmmu, sync_manager};
use super::sdo::if_allowed;
use super::sii::SyncManager;
use super::station::Station;
use crate::drive::objects::{self, Mode, Wanted};
use crate::drive::{Brake, Entry, Layout, Object, Profile};

/// In a sync manager's control byte: a write feeds the watchdog.
const FEEDS_WATCHDOG: u8 = 0x40;
/// Makes the watchdog count in 100 µs.
const WATCHDOG_TICK: u16 = 2498;

/// One sync manager's share of the process image.
pub struct Block {
    number: usize,
    pub manager: SyncManager,
    pub entries: Vec<Entry>,
    /// Its first byte in the image.
    pub start: usize,
}

pub struct Device {
    pub station: Station,
    pub found: Found,
    pub profile: Profile,
    pub mailbox: Option<Mailbox>,
    pub blocks: Vec<Block>,
    pub script: Vec<StartupWrite>,
    /// What these objects read at start-up, and must read again when the device comes back.
    pub expected: Vec<(Object, u64)>,
    /// How long it is to go on without frames, and whether its own count of missed ones is known to let it.
    pub watchdog_ms: u32,
    pub sits_out_gaps: bool,
}

/// What the machine file asks of one device.
pub struct Duty {
    pub outputs: Wanted,
    pub inputs: Wanted,
    mode: Option<Mode>,
    watchdog_ms: u32,
    gap_cycles: u32,
}

impl Duty {
    pub fn new(machine: &Machine, position: usize) -> Duty {
        let device = &machine.devices[position];
        let user = machine.drives().find(|(_, drive)| drive.device == device.name);
        let spindle = matches!(user, Some((Servo::Spindle(_), _)));
        let (mut outputs, mut inputs) = (Wanted::outputs(device.kind, spindle), Wanted::inputs(device.kind));
        if user.is_some_and(|(_, drive)| !drive.feed_forward) {
            outputs.useful.retain(|entry| *entry != objects::VELOCITY_OFFSET);
        }
        // A torque offset that the builder writes at start-up, as for a counterweight, is left alone.
        let offset_is_set = device.startup.iter().any(|write| write.index == objects::TORQUE_OFFSET.object.index);
        if device.kind == DeviceKind::Drive && user.is_some() && !offset_is_set {
            outputs.useful.push(objects::TORQUE_OFFSET);
        }
        let is_drive = device.kind.is_cia402();
        if is_drive && machine.io.inputs.values().any(|point| point.device == device.name) {
            inputs.need(objects::DIGITAL_INPUTS);
        }
        if is_drive && machine.io.outputs.values().any(|point| point.device == device.name) {
            outputs.need(objects::DIGITAL_OUTPUTS);
        }
        if let Some((Servo::Spindle(spindle), _)) = user
            && machine.axes.values().any(|axis| axis.spindle == Some(spindle))
        {
            [objects::TARGET_POSITION, objects::MODE].into_iter().for_each(|entry| outputs.need(entry));
        }
        let (mut watchdog_ms, mut gap_cycles) = (watchdog_ms(machine), machine.bus.max_missed_cycles);
        // On a silent bus the brake drops by its terminal's watchdog, and the drive must hold until it has closed.
        if let Some(brake) = user.and_then(|(servo, _)| Brake::of(machine, servo)) {
            watchdog_ms += (brake.closing_time * 1e3) as u32;
            gap_cycles = watchdog_ms * 1000 / machine.bus.cycle_us;
        }
        Duty { outputs, inputs, mode: is_drive.then(|| Mode::at_start(device.kind, spindle)), watchdog_ms, gap_cycles }
    }
}

/// Never so short that outputs could drop in a gap that raises no alarm.
pub fn watchdog_ms(machine: &Machine) -> u32 {
    machine.bus.watchdog_ms.max(((machine.bus.max_missed_cycles + 2) * machine.bus.cycle_us).div_ceil(1000))
}

impl Device {
    pub fn new(station: Station, found: Found, profile: Profile) -> Device {
        let areas = found.sii.mailboxes.filter(|_| found.sii.has_coe);
        let mailbox = areas.map(|areas| Mailbox::new(station, areas, profile.mailbox_timeout));
        let (blocks, script, expected, watchdog_ms, sits_out_gaps) = Default::default();
        Device { station, found, profile, mailbox, blocks, script, expected, watchdog_ms, sits_out_gaps }
    }

    /// Brings it to PRE-OP, with [`Device::blocks`] as its EEPROM has them.
    pub async fn prepare(&mut self) -> Result<(), Fault> {
        self.blocks = self.default_blocks();
        self.restart().await
    }

    /// Writes the start-up objects, and then the PDOs: a device may change those with its mode or its modules.
    pub async fn set_up(&mut self, machine: &Machine, duty: &Duty) -> Result<(), Fault> {
        self.watchdog_ms = duty.watchdog_ms;
        let Some(mailbox) = &mut self.mailbox else { return Ok(()) };
        let (mut recorder, profile) = (Recorder { mailbox, script: &mut self.script }, &self.profile);
        if let Some(mode) = duty.mode {
            recorder.offer(StartupWrite::new(objects::MODE.object.index, 0, 8, mode as i8)).await?;
            recorder.set_period(machine.bus.cycle_us).await?;
        }
        self.sits_out_gaps = recorder.allow_gaps(duty.gap_cycles).await?;
        for write in &profile.startup {
            recorder.offer(write.clone()).await?;
        }
        for write in &machine.devices[usize::from(self.station.position)].startup {
            recorder.write(write.clone()).await?;
        }
        for (output, pdos, wanted) in [(true, &profile.rx_pdos, &duty.outputs), (false, &profile.tx_pdos, &duty.inputs)]
        {
            let block = self.blocks.iter_mut().find(|block| block.manager.is_output() == output);
            if let Some(block) = block.filter(|_| !pdos.is_empty())
                && let Some(written) = recorder.assign(block.number, pdos, wanted, profile).await?
            {
                block.entries = written;
            }
        }
        self.read_mapping().await
    }

    /// Takes the device's own word for what its blocks carry, where it gives one: ESI files and EEPROMs can be wrong.
    pub async fn read_mapping(&mut self) -> Result<(), Fault> {
        let Some(mailbox) = &mut self.mailbox else { return Ok(()) };
        for block in &mut self.blocks {
            if let Ok(entries) = if_allowed(mailbox.entries(block.number).await)? {
                block.entries = entries;
            }
        }
        Ok(())
    }

    /// Where its outputs, or its inputs, lie once it has been placed.
    pub fn layout(&self, outputs: bool) -> Layout {
        let mut layout = Layout::default();
        for block in self.blocks.iter().filter(|block| block.manager.is_output() == outputs) {
            layout.append(block.start, &block.entries);
        }
        layout
    }

    /// The process data as the EEPROM has it.
    fn default_blocks(&self) -> Vec<Block> {
        let sii = &self.found.sii;
        let mut managers: Vec<_> =
            sii.sync_managers.iter().copied().enumerate().filter(|(_, manager)| manager.is_process_data()).collect();
        if let Some([outputs, inputs]) = self.profile.process_data_at.filter(|_| managers.is_empty()) {
            let manager = |start, control| SyncManager { start, length: 0, control, op_only: false };
            managers = vec![(2, manager(outputs, 0x24)), (3, manager(inputs, 0x20))];
        }
        let entries = |number| {
            sii.entries.iter().filter(move |(owner, _)| usize::from(*owner) == number).map(|(_, entry)| *entry)
        };
        managers
            .into_iter()
            .map(|(number, manager)| Block { number, manager, entries: entries(number).collect(), start: 0 })
            .collect()
    }

    /// Gives its outputs, or its inputs, their place from byte `start` of the image on, and returns where they end.
    pub fn place(&mut self, outputs: bool, mut start: usize) -> usize {
        for block in self.blocks.iter_mut().filter(|block| block.manager.is_output() == outputs) {
            let length = block.entries.iter().map(|entry| usize::from(entry.bits)).sum::<usize>().div_ceil(8);
            (block.start, block.manager.length) = (start, length as u16);
            start += length;
        }
        start
    }

    /// What this device adds to the working counter of the process data.
    pub fn working_counter(&self) -> u16 {
        let has =
            |output| self.blocks.iter().any(|block| block.manager.is_output() == output && block.manager.length > 0);
        u16::from(has(false)) + 2 * u16::from(has(true))
    }

    /// Through INIT to PRE-OP.
    async fn restart(&mut self) -> Result<(), Fault> {
        self.station.enter_init().await?;
        self.station.try_write(SYNC_ACTIVATION, &[0, 0]).await?;
        self.station.try_write(fmmu(0), &[0; 256]).await?;
        for block in &self.blocks {
            self.station.write(sync_manager(block.number), &[0; 8]).await?;
        }
        for (number, mailbox) in self.found.sii.mailboxes.iter().flatten().enumerate() {
            self.station.write(sync_manager(number), &[0; 8]).await?;
            self.station.write(sync_manager(number), &mailbox.registers()).await?;
        }
        self.station.release_eeprom().await?;
        self.station.enter_pre_op().await
    }

    /// Connects the blocks to the image, and sets the watchdog over the outputs.
    pub async fn connect(&self) -> Result<(), Fault> {
        self.station.write(WATCHDOG_DIVIDER, &WATCHDOG_TICK.to_le_bytes()).await?;
        let ticks = u16::try_from(self.watchdog_ms * 10).unwrap_or(u16::MAX);
        self.station.write(WATCHDOG_PROCESS_DATA, &ticks.to_le_bytes()).await?;
        self.connect_blocks(false).await
    }

    /// A terminal with no firmware drives its outputs in any state, so they are connected only once it is `in_op`.
    pub async fn connect_blocks(&self, in_op: bool) -> Result<(), Fault> {
        let waits =
            |block: &Block| block.manager.op_only && block.manager.is_output() && self.found.sii.mailboxes.is_none();
        let used = self.blocks.iter().filter(|block| block.manager.length > 0).enumerate();
        for (number, block) in used.filter(|(_, block)| waits(block) == in_op) {
            let (mut manager, output) = (block.manager, block.manager.is_output());
            manager.control |= if output { FEEDS_WATCHDOG } else { 0 };
            self.station.write(sync_manager(block.number), &manager.registers()).await?;
            let mut unit = [0, 0, 0, 0, 0, 0, 0, 7, 0, 0, 0, 1 + u8::from(output), 1, 0, 0, 0];
            unit[..4].copy_from_slice(&(block.start as u32).to_le_bytes());
            unit[4..6].copy_from_slice(&manager.length.to_le_bytes());
            unit[8..10].copy_from_slice(&manager.start.to_le_bytes());
            self.station.write(fmmu(number), &unit).await?;
        }
        Ok(())
    }

    /// Makes sure that it is still the same device, and sets it up as at start-up. Allocates nothing.
    pub async fn set_up_again(&mut self) -> Result<(), Fault> {
        let (identity, alias) = (self.station.identity().await?, self.station.alias().await?);
        if (identity, alias) != (self.found.sii.identity, self.found.alias) {
            return Err(self.station.fault(&WRONG_DEVICE));
        }
        self.restart().await?;
        if let Some(mailbox) = &mut self.mailbox {
            for write in &self.script {
                mailbox.carry_out(write).await?;
            }
            for (object, value) in &self.expected {
                if mailbox.read(*object).await?.number() != *value {
                    return Err(self.station.fault(&WRONG_DEVICE));
                }
            }
        }
        self.connect().await
    }
}

//! A position latch: a drive's touch probe 1, or an encoder terminal's index latch.

use model::signals::Latch;

use super::objects::{PROBE_CONTROL, PROBE_POSITION, PROBE_STATUS};
use super::{Counter, Field, Fitted, Image};

pub struct Probe {
    control: Field,
    stored: Field,
    position: Field,
    /// The control words that arm it; 0 where it has no such trigger.
    on_index: u16,
    on_input: u16,
    armed: Option<Latch>,
    holds_a_position: bool,
    pub caught: Option<i64>,
}

impl Probe {
    /// Once, on the rising edge.
    pub fn of_drive(drive: &Fitted) -> Probe {
        let stored = drive.inputs.field(PROBE_STATUS.object).bit(1);
        let fields = [drive.outputs.field(PROBE_CONTROL.object), stored, drive.inputs.field(PROBE_POSITION.object)];
        Probe::new(fields, 0x15, 0x11)
    }

    pub fn of_encoder(terminal: &Fitted) -> Probe {
        let (objects, inputs) = (&terminal.profile.encoder, &terminal.inputs);
        Probe::new(
            [terminal.outputs.first(&objects.arm), inputs.first(&objects.stored), inputs.first(&objects.latch)],
            1,
            0,
        )
    }

    fn new(fields: [Field; 3], on_index: u16, on_input: u16) -> Probe {
        let (on_index, on_input) =
            if fields.iter().all(|field| field.is_mapped()) { (on_index, on_input) } else { (0, 0) };
        let [control, stored, position] = fields;
        Probe { control, stored, position, on_index, on_input, armed: None, holds_a_position: false, caught: None }
    }

    pub fn word(&self, latch: Latch) -> u16 {
        match latch {
            Latch::Index => self.on_index,
            Latch::Probe => self.on_input,
        }
    }

    pub fn write(&mut self, wanted: Option<Latch>, outputs: &mut Image) {
        if self.armed != wanted {
            // The device must have dropped its last catch, or that would be taken for the new one.
            self.armed = wanted.filter(|_| self.armed.is_none() && !self.holds_a_position);
            self.caught = None;
        }
        outputs.set(self.control, self.armed.map_or(0, |latch| self.word(latch)).into());
    }

    pub fn read(&mut self, inputs: &Image, counter: &Counter) {
        self.holds_a_position = inputs.get(self.stored) != 0;
        if self.holds_a_position && self.armed.is_some() {
            self.caught.get_or_insert_with(|| counter.extend(inputs.get(self.position)));
        }
    }
}

//! A spindle inverter that is wired to an analogue output and one or two run contacts.

use model::config::bus::AnalogueSettings;
use model::config::io::IoSettings;
use model::signals::Points;

use super::{Field, Image, Layout};

const TEN_VOLTS: f64 = 32767.0;

pub struct Analogue {
    voltage: Field,
    full_scale: f64,
    forward: usize,
    reverse: Option<usize>,
}

impl Analogue {
    pub fn new(settings: &AnalogueSettings, io: &IoSettings, terminal: &Layout) -> Option<Analogue> {
        let voltage = Some(terminal.word(settings.channel)).filter(|field| field.is_mapped())?;
        let reverse = settings.reverse.as_ref().and_then(|name| io.output_index(name));
        Some(Analogue {
            voltage,
            full_scale: settings.full_scale,
            forward: io.output_index(&settings.forward)?,
            reverse,
        })
    }

    pub fn write(&self, rpm: f64, outputs: &mut Image, contacts: &mut Points) {
        let signal = if self.reverse.is_some() { rpm.abs() } else { rpm };
        outputs.set_rounded(self.voltage, signal / self.full_scale * TEN_VOLTS);
        contacts.set(self.forward, if self.reverse.is_some() { rpm > 0.0 } else { rpm != 0.0 });
        if let Some(reverse) = self.reverse {
            contacts.set(reverse, rpm < 0.0);
        }
    }
}

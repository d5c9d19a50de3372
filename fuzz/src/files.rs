//! The files of a machine's builder. Whatever is accepted is also put to use.

use std::sync::LazyLock;

use control::Setup;
use control::job::{Job, Script};
use esi::EsiFile;
use language::program::Source;
use logic::{Ladder, Logic, RunState};
use model::alarm::Faults;
use model::config::{Machine, MachineFile};
use model::signals::{Activity, Points, Sensed};
use model::tables::Tables;
use model::text::decode;
use sim::describe;

use crate::expect_a_line;

static REFERENCE: LazyLock<Machine> = LazyLock::new(Machine::reference);

pub fn ladder(bytes: &[u8]) {
    let ladder = match Ladder::parse("lathe.ladder", &decode(bytes.to_vec()), &REFERENCE) {
        Ok(ladder) => ladder,
        Err(alarm) => return expect_a_line(&alarm),
    };
    let (mut logic, mut outputs, mut faults) = (Logic::new(&REFERENCE, Some(&ladder)), Points(0), Faults::default());
    for inputs in [0, u128::MAX, u128::MAX / 3].repeat(4) {
        let sensed = Sensed { fresh: true, inputs: Points(inputs), ..Sensed::default() };
        logic.update(&sensed, &Activity::default(), RunState::default(), &mut outputs, &mut faults);
        faults.drain().for_each(|fault| drop(logic::explain(&REFERENCE, Some(&ladder), fault)));
    }
}

pub fn esi(bytes: &[u8]) {
    match EsiFile::parse("drive.xml", bytes) {
        Ok(file) => {
            file.warnings.iter().for_each(|warning| drop(warning.render("warning", false)));
            file.devices.iter().take(4).for_each(|device| drop(describe(&file, device)));
        }
        Err(alarm) => expect_a_line(&alarm),
    }
}

pub fn machine_file(bytes: &[u8]) {
    const PROGRAM: &str = "M03 S500\nG98 G01 U-0.1 W-0.1 F900\nG32 W-2 F1\nM30";
    match (MachineFile { path: None, text: decode(bytes.to_vec()) }).machine() {
        // The fuzzer must not wander about the disk.
        Ok(machine) if machine.simulator.esi.is_empty() => {
            let (setup, source) = (Setup::simulated(dialects::dialect, machine), Source::new("part.nc", PROGRAM));
            let Ok(mut job) = Job::start(setup, Tables::default(), source, Script::default()) else { return };
            (0..300).find_map(|_| job.step(|sample| assert!(sample.sent.0.iter().all(|sent| sent.is_finite()))));
        }
        Ok(_) => {}
        Err(alarm) => drop(alarm.render("error", false)),
    }
}

//! The alarms that are showing, and their history.

use std::time::SystemTime;

use crate::Happening;
use logic::Severity;
use model::alarm::catalogue::operation::PROGRAM_MESSAGE;
use model::alarm::{Alarm, catalogue};
use protocol::AlarmRow;
use store::unix_seconds;

use super::{Controller, Refusal};

/// A loop that warns on every pass must not bury the alarm that stopped the machine.
const MOST_WARNINGS: usize = 16;

#[derive(Default)]
pub(super) struct Alarms {
    showing: Vec<AlarmRow>,
    /// Not yet in the stored history.
    unrecorded: Vec<(Alarm, SystemTime)>,
}

impl Alarms {
    pub fn showing(&self) -> &[AlarmRow] {
        &self.showing
    }

    pub fn clear(&mut self) {
        self.showing.clear();
    }

    pub fn clear_warnings(&mut self) {
        self.showing.retain(|row| !row.warning);
    }

    pub fn clear_those_of_programs(&mut self) {
        self.showing.retain(|row| row.line.is_none());
    }

    pub fn take_unrecorded(&mut self) -> Vec<(Alarm, SystemTime)> {
        std::mem::take(&mut self.unrecorded)
    }

    pub fn stop_the_machine(&self) -> bool {
        self.showing.iter().any(|row| !row.warning)
    }

    /// False if it is showing already.
    fn show(&mut self, row: AlarmRow) -> bool {
        if self
            .showing
            .iter()
            .any(|shown| (shown.number, &shown.message, shown.line) == (row.number, &row.message, row.line))
        {
            return false;
        }
        // Alarms come before warnings, each in the order raised.
        let first_warning = self.showing.partition_point(|shown| !shown.warning);
        if !row.warning {
            self.showing.insert(first_warning, row);
            return true;
        }
        if self.showing.len() - first_warning >= MOST_WARNINGS {
            self.showing.remove(first_warning);
        }
        self.showing.push(row);
        true
    }
}

impl Controller {
    /// Shows, logs and records an alarm. Stopping the machine for it is the caller's business.
    pub(super) fn note(&mut self, alarm: &Alarm, severity: Severity) {
        let cycle = self.cycle();
        self.note_at(alarm, severity, cycle);
    }

    /// `cycle` is when the cause was seen.
    pub(super) fn note_at(&mut self, alarm: &Alarm, severity: Severity, cycle: u64) {
        self.tell(Happening::Alarm { alarm: alarm.clone(), severity, cycle });
        let (now, warning) = (SystemTime::now(), severity < Severity::Stop);
        if self.alarms.show(AlarmRow::new(alarm, warning, unix_seconds(now))) {
            self.log(alarm);
            self.alarms.unrecorded.push((alarm.clone(), now));
        }
        if !warning {
            self.manual.stop_homing();
            self.record_alarm(alarm.kind.number);
        }
    }

    /// Stops the machine for an alarm of the controller's own.
    pub(crate) fn raise(&mut self, alarm: Alarm) {
        match &mut self.machinery {
            Some(machinery) => self.executive.raise(machinery, alarm),
            None => self.note(&alarm, Severity::Stop),
        }
    }

    pub(super) fn show_message(&mut self, text: String) {
        self.alarms.show(AlarmRow::new(&PROGRAM_MESSAGE.raise(text), true, unix_seconds(SystemTime::now())));
    }

    pub(super) fn alarm_history(&mut self) -> Result<Vec<AlarmRow>, Refusal> {
        self.save_records();
        let kinds = catalogue::all();
        let remedy = |number| kinds.iter().find(|kind| kind.number == number).map_or("", |kind| kind.remedy);
        let rows = self.store.alarms.get()?.alarms.iter().rev().map(|record| AlarmRow {
            number: record.number,
            message: record.message.clone(),
            remedy: remedy(record.number).to_owned(),
            file: record.file.clone(),
            line: record.line,
            time: record.unix_seconds,
            ..AlarmRow::default()
        });
        Ok(rows.collect())
    }
}

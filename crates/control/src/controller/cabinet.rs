//! The cabinet around power-on: waiting for its devices, and reporting what they are.

use std::task::{Context, Poll, Waker};
use std::time::{Duration, Instant};

use base64ct::{Base64, Encoding};
use ethercat::bus::{devices_answering, survey};
use logic::Severity;
use model::alarm::catalogue::bus::{BUS_SILENT, DEVICE_MISSING, NO_INTERFACE, START_FAILED};
use model::alarm::{Alarm, catalogue};
use protocol::Reply;

use super::worker::Answer;
use super::{Controller, Refusal, refuse};
use crate::report::Report;

const LOOK_INTERVAL: Duration = Duration::from_millis(500);
const RECORDINGS_REPORTED: usize = 3;

/// While the service waits for devices that are not there yet, when it will look next.
#[derive(Default)]
pub(super) struct Cabinet(Option<Instant>);

impl Controller {
    /// After a start that has failed. What switching the cabinet on cannot mend waits for a reset instead.
    pub(super) fn wait_for_devices(&mut self, cause: &Alarm) {
        if self.setup.service.is_none() || self.setup.is_simulated() {
            return;
        }
        let answering = self.setup.bare_link().map_or(0, devices_answering);
        let absent = cause.is(&BUS_SILENT) || cause.is(&DEVICE_MISSING);
        let short = answering < self.machine().devices.len();
        // One that is all there and yet fails so would be started again and again.
        let again = absent && self.cabinet.0.is_none();
        self.cabinet.0 = None;
        if again || short && (absent || cause.is(&START_FAILED) || cause.is(&NO_INTERFACE)) {
            self.note(&self.setup.waiting(answering), Severity::Warning);
            self.cabinet.0 = Some(Instant::now() + LOOK_INTERVAL);
        }
    }

    pub(super) fn look_for_devices(&mut self) {
        if self.machinery.is_some() {
            self.cabinet.0 = None;
        }
        if self.cabinet.0.is_some_and(|time| time <= Instant::now()) {
            self.cabinet.0 = Some(Instant::now() + LOOK_INTERVAL);
            if self.setup.bare_link().map_or(0, devices_answering) >= self.machine().devices.len() {
                self.alarms.clear();
                self.start_machinery();
            }
        }
    }

    pub(super) fn report(&mut self) -> Result<Answer, Refusal> {
        let (file, overrides) = self.parameters.source(&self.store)?;
        let (mut report, library) = (Report::new(&file, overrides, &self.setup), self.esi_library());
        report.add_alarms(self.alarms_to_report());
        let Some(machinery) = &mut self.machinery else {
            report.survey_at_rest(&self.setup, &library);
            return self.finish_report(report).map(Answer::Now);
        };
        let Some(mut access) = machinery.access.take() else { return refuse("The devices are being asked already.") };
        let machine = self.machine().clone();
        let mut reading = Box::pin(async move {
            report.add_devices(survey::beside_cycle(&mut access, &machine, &library).await);
            (report, access)
        });
        Ok(Answer::polled(move |controller| {
            let Poll::Ready((report, access)) = reading.as_mut().poll(&mut Context::from_waker(Waker::noop())) else {
                return Ok(None);
            };
            controller.parts()?.0.access = Some(access);
            controller.finish_report(report).map(Some)
        }))
    }

    /// The words of an alarm that a program raised may quote that program, so only its kind is told.
    fn alarms_to_report(&mut self) -> Vec<String> {
        let kinds = catalogue::all();
        let line = |row: protocol::AlarmRow| {
            let of_the_bus = matches!(row.number, 121 | 242 | 449..=456 | 1700..=1799);
            let cause = kinds.iter().find(|kind| kind.number == row.number).map_or("", |kind| kind.cause);
            format!("alarm {} at {}: {}", row.number, row.time, if of_the_bus { &row.message } else { cause })
        };
        self.alarm_history().unwrap_or_default().into_iter().map(line).collect()
    }

    fn finish_report(&self, mut report: Report) -> Result<Reply, Refusal> {
        for name in self.recordings().iter().take(RECORDINGS_REPORTED) {
            report.add_file(&format!("recordings/{name}"), &self.recordings_folder().join(name));
        }
        let archive =
            report.into_tar().map_err(|error| Refusal::Words(format!("The report cannot be packed: {error}.")))?;
        Ok(Reply::Archive(Base64::encode_string(&archive)))
    }
}

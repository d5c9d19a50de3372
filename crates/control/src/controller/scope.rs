//! The triggered scope, and the flight recorder's files.

use crate::Timing;
use model::config::Machine;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use cycle::Sample;
use protocol::{Capture, Reply, Shot};
use store::unix_seconds;

use super::worker::Answer;
use super::{Controller, Refusal, refuse, require};
use crate::measure::{Channel, Recorder};

const FOLDER: &str = "recordings";
const RECORDINGS_KEPT: usize = 20;
/// A recording runs on for this long, to show how the machine stopped.
const SECONDS_AFTER_AN_ALARM: f64 = 1.0;
const LARGEST_RECORDING_BYTES: u64 = 256 << 20;
const LONGEST_WAIT_SECONDS: f64 = 100.0;

/// What is kept of the cycles that have passed.
pub(super) struct Scope {
    recorder: Recorder,
    timing: Timing,
    /// The cycle of an alarm whose recording is still to be saved, and the file's name.
    recording_due: Option<(u64, String)>,
}

impl Scope {
    pub fn new(machine: &Machine) -> Scope {
        Scope { recorder: Recorder::new(machine.cycle_seconds()), timing: Timing::default(), recording_due: None }
    }

    pub fn record(&mut self, sample: Sample, cycle_ns: u64) {
        self.timing.add(sample.times, cycle_ns);
        self.recorder.record(sample);
    }

    pub fn recorder(&self) -> &Recorder {
        &self.recorder
    }
}

impl Controller {
    pub fn timing(&self) -> &Timing {
        &self.scope.timing
    }

    pub(crate) fn time_afresh(&mut self) {
        self.scope.timing = Timing::default();
    }

    fn cycles_in(&self, seconds: f64) -> u64 {
        (seconds / self.machine().cycle_seconds()).round() as u64
    }

    pub(super) fn channel_names(&self) -> Vec<String> {
        Channel::all(self.machine()).into_iter().map(|channel| channel.name).collect()
    }

    fn channel(&self, name: &String) -> Result<Channel, Refusal> {
        let found = Channel::all(self.machine()).into_iter().find(|channel| channel.name == *name);
        found.ok_or_else(|| Refusal::Words(format!("There is no channel `{name}`; `channels` lists them.")))
    }

    /// Without a trigger, the last seconds as they already stand in the recorder.
    pub(super) fn scope(&self, shot: &Shot) -> Result<Answer, Refusal> {
        require((1..=16).contains(&shot.channels.len()), "Name 1 to 16 channels.")?;
        require((0.01..=Recorder::SECONDS - 0.1).contains(&shot.length), "A capture is 0.01 to 9.9 s long.")?;
        require((0.0..=shot.length).contains(&shot.before), "The time before the trigger must be within the capture.")?;
        let channels: Vec<Channel> = shot.channels.iter().map(|name| self.channel(name)).collect::<Result<_, _>>()?;
        let (length, before, cycle_ns) =
            (self.cycles_in(shot.length), self.cycles_in(shot.before), self.machine().cycle_ns());
        let capture = move |recorder: &Recorder, end: u64, zero: u64| {
            let samples = recorder
                .after(end.saturating_sub(length + Channel::WINDOW as u64 - 1))
                .take_while(|it| it.cycle <= end);
            Reply::Capture(crate::measure::capture(&samples.copied().collect::<Vec<_>>(), &channels, zero, cycle_ns))
        };
        let now = self.scope.recorder.last_cycle();
        let Some(trigger) = shot.trigger.as_ref().map(|name| self.channel(name)).transpose()? else {
            return Ok(Answer::Now(capture(&self.scope.recorder, now, now)));
        };
        let (sign, level) = (if shot.falling { -1.0 } else { 1.0 }, shot.level);
        let beyond = move |window: &[Sample]| sign * (trigger.value(window) - level) > 0.0;
        let (mut seen, mut fired, give_up) = (now, None, now + self.cycles_in(LONGEST_WAIT_SECONDS));
        Ok(Answer::polled(move |controller| {
            let recorder = &controller.scope.recorder;
            let last = recorder.last_cycle();
            if fired.is_none() {
                let fresh: Vec<Sample> = recorder
                    .after(std::mem::replace(&mut seen, last).saturating_sub(Channel::WINDOW as u64))
                    .copied()
                    .collect();
                let crossing = fresh.windows(Channel::WINDOW + 1).find(|span| !beyond(span) && beyond(&span[1..]));
                fired = crossing.map(|span| span[Channel::WINDOW].cycle);
            }
            match fired.map(|at| (at, at + length - before)) {
                Some((at, end)) => Ok((last >= end).then(|| capture(recorder, end, at))),
                None if last > give_up => refuse(format!("The trigger did not come in {LONGEST_WAIT_SECONDS} s.")),
                None => Ok(None),
            }
        }))
    }

    pub(super) fn recordings_folder(&self) -> PathBuf {
        self.store.folder().join(FOLDER)
    }

    /// The first alarm of a burst names the recording.
    pub(super) fn record_alarm(&mut self, number: u16) {
        let (now, time) = (self.scope.recorder.last_cycle(), unix_seconds(SystemTime::now()));
        if now > 0 && !self.store.is_in_memory() {
            self.scope.recording_due.get_or_insert((now, format!("{time}-alarm-{number}.csv")));
        }
    }

    pub(super) fn save_recording_when_due(&mut self) {
        let (now, wait) = (self.scope.recorder.last_cycle(), self.cycles_in(SECONDS_AFTER_AN_ALARM));
        let ended = self.machinery.is_none();
        let Some((at, name)) = self.scope.recording_due.take_if(|(at, _)| now >= *at + wait || ended) else { return };
        let samples: Vec<Sample> = self.scope.recorder.after(0).copied().collect();
        let (channels, cycle_ns, folder) =
            (Channel::all(self.machine()), self.machine().cycle_ns(), self.recordings_folder());
        self.in_the_background(Answer::computed(move || {
            let text = crate::measure::capture(&samples, &channels, at, cycle_ns).stored();
            if let Err(error) = save(&folder, &name, &text) {
                tracing::warn!("the recording of the alarm was not saved: {error}");
            }
            Ok(Reply::Done)
        }));
    }

    pub(super) fn recordings(&self) -> Vec<String> {
        list(&self.recordings_folder())
    }

    pub(super) fn recording(&self, name: &String, channels: Vec<String>) -> Result<Answer, Refusal> {
        require(self.recordings().contains(name), "There is no such recording.")?;
        let path = self.recordings_folder().join(name);
        Ok(Answer::computed(move || {
            let text = model::text::read(&path, LARGEST_RECORDING_BYTES).map_err(|error| error.to_string());
            let capture = text.and_then(|text| Capture::parse(&text, &channels));
            capture.map(Reply::Capture).map_err(|why| Refusal::Words(format!("{}: {why}.", path.display())))
        }))
    }
}

/// Newest first.
fn list(folder: &Path) -> Vec<String> {
    let entries = folder.read_dir().into_iter().flatten().flatten();
    let mut names: Vec<String> = entries.filter_map(|entry| entry.file_name().into_string().ok()).collect();
    names.retain(|name| name.contains("-alarm-") && name.ends_with(".csv"));
    names.sort_by(|a, b| b.cmp(a));
    names
}

fn save(folder: &Path, name: &str, text: &str) -> io::Result<()> {
    std::fs::create_dir_all(folder)?;
    list(folder).iter().skip(RECORDINGS_KEPT - 1).try_for_each(|old| std::fs::remove_file(folder.join(old)))?;
    let mut file = tempfile::NamedTempFile::new_in(folder)?;
    file.write_all(text.as_bytes())?;
    Ok(file.persist(folder.join(name)).map(drop)?)
}

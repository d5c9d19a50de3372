//! The archive that a builder sends in: what the cabinet is, and how its start went. It is gathered file by file, so
//! that no password or part program can get in.

use std::io;
use std::path::{Path, PathBuf};

use esi::Library;
use ethercat::bus::survey::{self, Surveyed};
use model::alarm::Alarm;
use model::config::bus::is_file_name;
use model::config::{Machine, MachineFile};
use model::ports::Ports;
use serde::Serialize;

use super::Setup;

const VERSION: u32 = 1;
const FOLDER: &str = "headstock-report";
/// So that it passes through the control socket.
const MAX_BYTES: usize = 40 << 20;
const ESI_FOLDER: &str = "descriptions";

#[derive(Default, Serialize)]
struct Summary {
    version: u32,
    headstock: &'static str,
    socket: u32,
    kernel: String,
    simulated: bool,
    round_trip_us: u64,
    /// What the last start changed, or could not make sure of.
    remarks: Vec<String>,
    /// The newest is first.
    alarms: Vec<String>,
    left_out: Vec<String>,
    devices: Vec<DeviceSummary>,
}

#[derive(Serialize)]
struct DeviceSummary {
    number: usize,
    trouble: Option<String>,
    ports: Ports,
}

pub struct Report {
    summary: Summary,
    files: Vec<(String, Vec<u8>)>,
    /// The machine file, changed to run on the reported cabinet.
    rehearsal: MachineFile,
}

/// The ESI files that are at hand. One that cannot be read is passed over.
pub fn library(machine: &Machine, more: &[PathBuf]) -> Library {
    let (mut library, listed) = (Library::default(), machine.simulator.esi.iter().map(PathBuf::from));
    more.iter().cloned().chain(["esi".into()]).chain(listed).for_each(|path| drop(library.add(&path)));
    library
}

impl Report {
    /// `setup` has the machine of `file` with its `overrides`, and the last start.
    pub fn new(file: &MachineFile, overrides: &[String], setup: &Setup) -> Report {
        let system = rustix::system::uname();
        let summary = Summary {
            version: VERSION,
            headstock: env!("CARGO_PKG_VERSION"),
            socket: protocol::VERSION,
            kernel: format!("{} {}", system.release().to_string_lossy(), system.version().to_string_lossy()),
            simulated: setup.is_simulated(),
            ..Summary::default()
        };
        let mut report = Report { summary, files: Vec::new(), rehearsal: file.clone() };
        report.add("machine.toml", file.text.clone().into());
        overrides
            .iter()
            .filter_map(|it| it.split_once('='))
            .for_each(|(key, value)| report.set(key.trim(), value.trim()));
        report.add_files_of(&setup.machine, file.path.as_deref().and_then(Path::parent).unwrap_or(Path::new("")));
        if let Some(start) = setup.last_start() {
            (report.summary.remarks, report.summary.round_trip_us) =
                (start.remarks.clone(), start.round_trip_ns / 1000);
            start.capture.iter().for_each(|capture| report.add("start-up.pcap", capture.file()));
        }
        if report.summary.round_trip_us > 0 {
            report.set("simulator.cabinet.round_trip_us", &report.summary.round_trip_us.min(4000).to_string());
        }
        report
    }

    /// Starts the bus with its drives off, stops it again, and reads the devices out.
    pub fn of_a_trial(
        file: &MachineFile,
        overrides: &[String],
        setup: Setup,
        esi: &[PathBuf],
    ) -> Result<Report, Alarm> {
        let setup = Setup { service: Some(Default::default()), ..setup };
        let outcome = setup.start_bus(setup.bare_link()?, Default::default()).map(|mut bus| bus.shut_down());
        let mut report = Report::new(file, overrides, &setup);
        report.add_alarms(outcome.err().map(|alarm| alarm.to_string()));
        report.survey_at_rest(&setup, &library(&setup.machine, esi));
        Ok(report)
    }

    /// What is worth telling whoever asked for it.
    pub fn alarms(&self) -> &[String] {
        &self.summary.alarms
    }

    fn set(&mut self, key: &str, value: &str) {
        if let Err(alarm) = self.rehearsal.set(key, value) {
            self.summary.left_out.push(format!("{key} of rehearsal.toml: {}", alarm.detail));
        }
    }

    fn add(&mut self, name: &str, bytes: Vec<u8>) {
        match self.files.iter().map(|(_, bytes)| bytes.len()).sum::<usize>() + bytes.len() {
            _ if self.files.iter().any(|(known, _)| known == name) => {}
            0..=MAX_BYTES => self.files.push((name.into(), bytes)),
            _ => self.summary.left_out.push(format!("{name}: the archive would be over {} MB", MAX_BYTES >> 20)),
        }
    }

    pub fn add_file(&mut self, name: &str, path: &Path) {
        match model::text::read_bytes(path, MAX_BYTES as u64) {
            Ok(bytes) => self.add(name, bytes),
            Err(error) => self.summary.left_out.push(format!("{name}: {error}")),
        }
    }

    pub fn add_alarms(&mut self, alarms: impl IntoIterator<Item = String>) {
        self.summary.alarms.extend(alarms);
    }

    /// The ladder and the builder's profiles.
    fn add_files_of(&mut self, machine: &Machine, folder: &Path) {
        if let Some(ladder) = &machine.equipment.ladder {
            self.add_file("machine.ladder", &folder.join(ladder));
            self.set("equipment.ladder", "\"machine.ladder\"");
        }
        for (position, device) in machine.devices.iter().enumerate() {
            if let Some(path) = device.profile.as_ref().filter(|name| is_file_name(name)) {
                let name = format!("profiles/{}.toml", position + 1);
                self.add_file(&name, Path::new(path));
                self.set(&format!("devices.{position}.profile"), &format!("{name:?}"));
            }
        }
        // The devices' real values take the place of those that were assumed.
        for (name, _) in machine.simulator.cabinet.devices.iter().filter(|(_, device)| !device.stored.is_empty()) {
            self.set(&format!("simulator.cabinet.devices.{name}.stored"), "");
        }
    }

    pub fn survey_at_rest(&mut self, setup: &Setup, library: &Library) {
        match setup.bare_link().and_then(|link| survey::at_rest(link, &setup.machine, library)) {
            Ok(devices) => self.add_devices(devices),
            Err(alarm) => self.summary.left_out.push(format!("devices: {alarm}")),
        }
    }

    pub fn add_devices(&mut self, devices: Vec<Surveyed>) {
        let mut described: Vec<String> = Vec::new();
        for (number, Surveyed { eeprom, ports, dictionary, esi, trouble }) in (1..).zip(devices) {
            self.add(&format!("devices/{number}.eeprom"), eeprom);
            if let Some(text) = dictionary.and_then(|dictionary| toml::to_string(&dictionary).ok()) {
                self.add(&format!("devices/{number}.toml"), text.into());
            }
            described.extend(esi.filter(|path| !described.contains(path)));
            self.summary.devices.push(DeviceSummary { number, trouble, ports });
        }
        for (number, path) in (1..).zip(&described) {
            self.add_file(&format!("{ESI_FOLDER}/{number}.xml"), Path::new(path));
        }
        let any = self.files.iter().any(|(name, _)| name.starts_with(ESI_FOLDER));
        self.set("simulator.esi", &if any { format!("[{ESI_FOLDER:?}]") } else { "[]".into() });
        self.set("simulator.cabinet.reported", "\"devices\"");
    }

    pub fn into_tar(self) -> io::Result<Vec<u8>> {
        let summary = toml::to_string(&self.summary).map_err(io::Error::other)?;
        let first = [("report.toml".into(), summary.into()), ("rehearsal.toml".into(), self.rehearsal.text.into())];
        let mut archive = tar::Builder::new(Vec::new());
        for (name, bytes) in first.into_iter().chain(self.files) {
            let mut header = tar::Header::new_gnu();
            header.set_size(bytes.len() as u64);
            header.set_mode(0o644);
            header.set_mtime(store::unix_seconds(std::time::SystemTime::now()));
            archive.append_data(&mut header, Path::new(FOLDER).join(name), bytes.as_slice())?;
        }
        archive.into_inner()
    }
}

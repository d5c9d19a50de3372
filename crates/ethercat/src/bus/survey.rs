//! Reading out everything that the devices know of themselves, for a report. Nothing is written.

use std::collections::BTreeSet;

use esi::{Dump, DumpedObject, Library};
use link::Link;
use model::alarm::{Alarm, Fault};
use model::config::Machine;
use model::ports::Ports;

use super::access::{Access, EEPROM_PIECE, Question, Request};
use super::device::Device;
use super::discover::{Found, release};
use super::explain::explain;
use super::pump::Pump;
use super::sdo::if_allowed;
use super::sii::Sii;
use super::value::{MAX_VALUE, Value};
use crate::drive::{Object, Profile};

const MAX_EEPROM: usize = 32 << 10;
const MAX_OBJECTS: usize = 20_000;
/// What is tried on a device that lists nothing and has no ESI file.
const USUAL: [std::ops::RangeInclusive<u16>; 10] = [
    0x1000..=0x1018,
    0x10F1..=0x10F1,
    0x1600..=0x160F,
    0x1700..=0x1707,
    0x1A00..=0x1A0F,
    0x1B00..=0x1B07,
    0x1C00..=0x1C33,
    0x2000..=0x2010,
    0x6000..=0x60FF,
    0x6502..=0x6502,
];

#[derive(Clone, Debug, Default)]
pub struct Surveyed {
    pub eeprom: Vec<u8>,
    pub ports: Ports,
    /// `None` for a device without CoE.
    pub dictionary: Option<Dump>,
    /// The path of the ESI file that describes it.
    pub esi: Option<String>,
    /// Why it could not be read to its end.
    pub trouble: Option<String>,
}

enum Asker<'a> {
    Cycle(&'a mut Access),
    Direct(&'a mut [Device]),
}

struct Surveyor<'a> {
    asker: Asker<'a>,
    device: u16,
    /// The device gives SDO information.
    informs: bool,
}

/// Beside a running cycle, which takes about six cycles for each object. It is to be polled once a cycle.
pub async fn beside_cycle(access: &mut Access, machine: &Machine, library: &Library) -> Vec<Surveyed> {
    survey(Asker::Cycle(access), machine.devices.len(), machine, library).await
}

/// For a bus that does not run, perhaps because it cannot: it goes no further than PRE-OP, and on past any device
/// that fails.
pub fn at_rest(link: Box<dyn Link>, machine: &Machine, library: &Library) -> Result<Vec<Surveyed>, Alarm> {
    let (mut pump, mut devices) = (Box::new(Pump::new(link)), Vec::new());
    for station in pump.address_all(machine)? {
        let sii = pump.block_on(station.sii()).unwrap_or_else(|_| Sii::default());
        let mut device = Device::new(station, Found { sii, alias: 0, clock_delay: None }, Profile::default());
        if pump.block_on(device.prepare()).is_err() {
            device.mailbox = None;
        }
        devices.push(device);
    }
    let count = devices.len();
    let surveyed = pump.block_on(survey(Asker::Direct(&mut devices), count, machine, library));
    release(&mut pump);
    Ok(surveyed)
}

async fn survey(asker: Asker<'_>, count: usize, machine: &Machine, library: &Library) -> Vec<Surveyed> {
    let (mut surveyor, mut all) = (Surveyor { asker, device: 0, informs: false }, Vec::new());
    for device in 0..count as u16 {
        let mut surveyed = Surveyed::default();
        surveyor.device = device;
        let outcome = surveyor.read_all(&mut surveyed, library).await;
        all.push(Surveyed { trouble: outcome.err().map(|fault| explain(machine, fault).message()), ..surveyed });
    }
    all
}

fn word(bytes: &[u8], at: usize) -> u16 {
    bytes.get(at..).and_then(<[u8]>::first_chunk).map_or(0, |word| u16::from_le_bytes(*word))
}

impl Surveyor<'_> {
    async fn ask(&mut self, question: Question) -> Result<Value, Fault> {
        let request = Request::new(self.device, question);
        match &mut self.asker {
            Asker::Cycle(access) => access.ask(request).await,
            Asker::Direct(devices) => request.serve(devices).await,
        }
    }

    /// `None` if the device declines.
    async fn try_ask(&mut self, question: Question) -> Result<Option<Value>, Fault> {
        if_allowed(self.ask(question).await).map(Result::ok)
    }

    async fn read_all(&mut self, surveyed: &mut Surveyed, library: &Library) -> Result<(), Fault> {
        surveyed.ports = Ports::decode(&self.ask(Question::Ports).await?);
        self.read_eeprom(&mut surveyed.eeprom).await?;
        let long = |at| u32::from(word(&surveyed.eeprom, at)) | u32::from(word(&surveyed.eeprom, at + 2)) << 16;
        let described = library.find(long(0x10), long(0x14), long(0x18));
        surveyed.esi = described.map(|(file, _)| file.name.clone());
        if word(&surveyed.eeprom, 0x38) & 0x04 == 0 {
            return Ok(());
        }
        let content = described.map(|(_, device)| &device.content).filter(|content| !content.objects.is_empty());
        let mut indices = self.list().await;
        self.informs = !indices.is_empty();
        match content {
            _ if self.informs => {}
            Some(content) => indices.extend(content.objects.keys()),
            None => indices.extend(USUAL.into_iter().flatten()),
        }
        let dump = surveyed.dictionary.insert(Dump { version: Dump::VERSION, objects: Vec::new() });
        for index in indices {
            if dump.objects.len() < MAX_OBJECTS {
                self.read_object(index, content, &mut dump.objects).await?;
            }
        }
        Ok(())
    }

    /// As far as it is used; the rest is given as erased.
    async fn read_eeprom(&mut self, image: &mut Vec<u8>) -> Result<(), Fault> {
        let mut size = EEPROM_PIECE;
        while image.len() < size {
            let piece = self.ask(Question::Eeprom((image.len() / 2) as u16)).await?;
            image.extend(piece.iter());
            size = ((usize::from(word(image, 0x7C)) + 1) * 128).clamp(2 * EEPROM_PIECE, MAX_EEPROM);
            if piece.iter().all(|byte| *byte == 0xFF) {
                image.resize(size, 0xFF);
            }
        }
        Ok(())
    }

    /// Empty if the device gives no list.
    async fn list(&mut self) -> BTreeSet<u16> {
        let mut indices = BTreeSet::new();
        for skip in (0..MAX_OBJECTS as u16).step_by(MAX_VALUE / 2) {
            let piece = self.ask(Question::ObjectList(skip)).await.unwrap_or_default();
            indices.extend(piece.as_chunks().0.iter().map(|index| u16::from_le_bytes(*index)));
            if piece.len() < MAX_VALUE {
                break;
            }
        }
        indices
    }

    async fn read_object(
        &mut self,
        index: u16,
        content: Option<&esi::Content>,
        into: &mut Vec<DumpedObject>,
    ) -> Result<(), Fault> {
        let Some(first) = self.try_ask(Question::Object(Object::new(index, 0))).await? else { return Ok(()) };
        let listed = content.and_then(|content| content.objects.get(&index));
        // A lone byte may be a count of entries.
        let subs: Vec<u8> = match listed {
            Some(object) => object.entries.iter().map(|entry| entry.sub_index).filter(|sub| *sub > 0).collect(),
            None if first.len() == 1 => (1..=first[0]).collect(),
            None => Vec::new(),
        };
        into.extend(self.describe(Object::new(index, 0), first, content).await?);
        for object in subs.into_iter().map(|sub| Object::new(index, sub)) {
            match self.try_ask(Question::Object(object)).await? {
                Some(value) => into.extend(self.describe(object, value, content).await?),
                None if object.sub == 1 && listed.is_none() => break,
                None => {}
            }
        }
        Ok(())
    }

    /// `None` for a password.
    async fn describe(
        &mut self,
        object: Object,
        value: Value,
        content: Option<&esi::Content>,
    ) -> Result<Option<DumpedObject>, Fault> {
        let entry = content.and_then(|content| content.entry(object.index, object.sub));
        let mut dumped =
            DumpedObject { index: object.index, sub: object.sub, bytes: value.to_vec(), ..Default::default() };
        if let Some(entry) = entry {
            dumped.name.clone_from(&entry.name);
        } else if self.informs
            && let Some(told) = self.try_ask(Question::Description(object)).await?
        {
            let name = String::from_utf8_lossy(told.get(6..).unwrap_or_default()).replace(char::is_control, "");
            (dumped.name, dumped.access) = (name, Some(word(&told, 4)));
        }
        Ok(Some(dumped).filter(|dumped| !dumped.name.to_lowercase().replace(' ', "").contains("passw")))
    }
}

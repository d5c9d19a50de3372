//! The devices' objects and error counters, fetched beside the cycle.

use std::collections::{BTreeMap, VecDeque};
use std::ops::ControlFlow::{self, Break, Continue};

use esi::Library;
use ethercat::bus::{self, Value};
use ethercat::drive::Object;
use model::config::parse_toml;
use model::ports::Ports;
use protocol::{Cables, ObjectRow, Reply};
use serde::{Deserialize, Serialize};

use super::worker::Answer;
use super::{Controller, Refusal, refuse, require};
use crate::report;

const MOST_OBJECTS: usize = 5000;

/// A device's settings as a file.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct ObjectFile {
    version: u32,
    product_code: Option<u32>,
    objects: BTreeMap<String, String>,
}

/// One object to be read, compared with `wanted`, and perhaps set to it.
struct Task {
    object: Object,
    wanted: Option<String>,
    /// All of its entries are read at once, by complete access.
    whole: bool,
}

/// The cycle owns these: the communication area, the control word, the mode and the targets.
fn is_the_cycles(object: Object) -> bool {
    matches!(object.index, 0x1400..=0x1CFF | 0x6040 | 0x6042 | 0x6060 | 0x6071 | 0x607A | 0x60B0..=0x60B2 | 0x60B8 | 0x60FF)
}

fn task(object: &str, wanted: Option<String>) -> Result<Task, Refusal> {
    let index = object.strip_suffix(":all").filter(|_| wanted.is_none());
    Ok(Task { object: index.unwrap_or(object).parse().map_err(Refusal::Words)?, wanted, whole: index.is_some() })
}

impl Controller {
    fn device(&self, name: &str) -> Result<u16, Refusal> {
        self.machine()
            .device_index(name)
            .map(|index| index as u16)
            .ok_or_else(|| Refusal::Words(format!("There is no device `{name}`.")))
    }

    /// Sends one request after another, each made by `next` from the reply to the one before.
    fn converse(
        &mut self,
        mut next: impl FnMut(Option<Result<Value, String>>) -> ControlFlow<Reply, bus::Request> + Send + 'static,
    ) -> Result<Answer, Refusal> {
        let Some(mut access) = self.parts()?.0.access.take().map(Some) else {
            return refuse("The devices are being asked already.");
        };
        let mut asked = false;
        Ok(Answer::polled(move |controller| {
            let Some(bus) = &mut access else { return Ok(None) };
            let reply = match std::mem::replace(&mut asked, true).then(|| bus.receive()) {
                Some(None) => return Ok(None),
                reply => {
                    reply.flatten().map(|it| it.map_err(|fault| bus::explain(controller.machine(), fault).message()))
                }
            };
            match next(reply) {
                Continue(request) => require(bus.send(request), "The bus takes no more requests.").map(|()| None),
                Break(reply) => {
                    controller.parts().map(|(machinery, _)| machinery.access = access.take()).map(|()| Some(reply))
                }
            }
        }))
    }

    pub(super) fn cables(&mut self) -> Result<Answer, Refusal> {
        let names: Vec<String> = self.machine().devices.iter().map(|device| device.name.clone()).collect();
        let (mut devices, mut asked) = (Vec::new(), 0);
        self.converse(move |reply| {
            if let Some(Ok(registers)) = reply {
                devices.push((names[asked - 1].clone(), Ports::decode(&registers)));
            }
            asked += 1;
            match asked <= names.len() {
                true => Continue(bus::Request::ports(asked as u16 - 1)),
                false => Break(Reply::Cables(Cables {
                    suspects: bus::suspect_cables(&devices),
                    devices: std::mem::take(&mut devices),
                })),
            }
        })
    }

    fn work_through(
        &mut self,
        device: &str,
        tasks: Vec<Task>,
        write: bool,
        finish: impl Fn(Vec<ObjectRow>) -> Reply + Send + 'static,
    ) -> Result<Answer, Refusal> {
        let device = self.device(device)?;
        require(tasks.len() <= MOST_OBJECTS, "That is too many objects.")?;
        if write {
            self.require_standstill()?;
            require(!tasks.iter().any(|task| is_the_cycles(task.object)), "The cycle owns that object.")?;
        }
        let (mut tasks, mut rows, mut written) = (VecDeque::from(tasks), Vec::new(), false);
        self.converse(move |reply| {
            if let (Some(reply), Some(Task { object, wanted, .. })) = (reply, tasks.front()) {
                let parsed = reply
                    .and_then(|value| Ok((value, wanted.as_ref().map(|text| Value::parse(text, &value)).transpose()?)));
                let differs = parsed.as_ref().ok().and_then(|(value, wanted)| wanted.filter(|wanted| wanted != value));
                if let Some(wanted) = differs.filter(|_| write && !std::mem::replace(&mut written, true)) {
                    return Continue(bus::Request::write(device, *object, wanted));
                }
                let (value, error) =
                    parsed.map_or_else(|error| (None, Some(error)), |(value, _)| (Some(value.to_string()), None));
                rows.push(ObjectRow {
                    object: object.to_string(),
                    value,
                    saved: differs.map(|it| it.to_string()),
                    written,
                    error,
                });
                (_, written) = (tasks.pop_front(), false);
            }
            match tasks.front() {
                Some(task) if task.whole => Continue(bus::Request::read_whole(device, task.object.index)),
                Some(task) => Continue(bus::Request::read(device, task.object)),
                None => Break(finish(std::mem::take(&mut rows))),
            }
        })
    }

    pub(super) fn read_objects(&mut self, device: &str, objects: &[String]) -> Result<Answer, Refusal> {
        let tasks = objects.iter().map(|object| task(object, None)).collect::<Result<_, _>>()?;
        self.work_through(device, tasks, false, Reply::Objects)
    }

    pub(super) fn write_object(&mut self, device: &str, object: &str, value: String) -> Result<Answer, Refusal> {
        self.work_through(device, vec![task(object, Some(value))?], true, Reply::Objects)
    }

    /// Only the objects that differ from the backup, or fail, are in the reply.
    pub(super) fn compare_objects(&mut self, device: &str, backup: &str, restore: bool) -> Result<Answer, Refusal> {
        let file: ObjectFile = parse_toml("the backup", backup)?;
        require(file.version == 1, "That backup is of a newer version.")?;
        let product = self.machine().devices[usize::from(self.device(device)?)].product_code;
        require(!restore || file.product_code == product, "That backup is of another kind of device.")?;
        let tasks =
            file.objects.into_iter().map(|(object, value)| task(&object, Some(value))).collect::<Result<_, _>>()?;
        let differs = |row: &ObjectRow| row.saved.is_some() || row.written || row.error.is_some();
        self.work_through(device, tasks, restore, move |rows| {
            Reply::Objects(rows.into_iter().filter(differs).collect())
        })
    }

    pub(super) fn esi_library(&self) -> Library {
        report::library(self.machine(), &[self.store.folder().join("esi")])
    }

    pub(super) fn back_up_objects(&mut self, device: &str) -> Result<Answer, Refusal> {
        self.require_no_program()?;
        let settings = &self.machine().devices[usize::from(self.device(device)?)];
        let (library, product_code) = (self.esi_library(), settings.product_code);
        let found = settings
            .vendor_id
            .zip(product_code)
            .and_then(|(vendor, product)| library.find(vendor, product, settings.revision.unwrap_or(0)));
        let Some((_, described)) = found else {
            return refuse("Put the device's ESI file, which lists its objects, into esi/ in the data folder.");
        };
        let entries = described
            .content
            .objects
            .range(0x2000..)
            .flat_map(|(index, object)| object.entries.iter().map(|entry| (*index, entry)));
        let settable = entries
            .filter(|(_, entry)| entry.access.read && entry.access.write)
            .map(|(index, entry)| Object::new(index, entry.sub_index));
        let tasks = settable
            .filter(|object| !is_the_cycles(*object))
            .map(|object| Task { object, wanted: None, whole: false })
            .collect();
        self.work_through(device, tasks, false, move |rows| {
            let unread: String = rows
                .iter()
                .filter(|row| row.value.is_none())
                .map(|row| format!("# {} could not be read\n", row.object))
                .collect();
            let objects = rows.into_iter().filter_map(|row| Some((row.object, row.value?))).collect();
            Reply::Text(
                toml::to_string(&ObjectFile { version: 1, product_code, objects }).unwrap_or_default() + &unread,
            )
        })
    }
}

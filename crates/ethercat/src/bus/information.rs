//! SDO information: a device's own list of its objects, and what each entry is.

use model::alarm::Fault;

use super::mailbox::{INFORMATION, Mailbox, Received};
use super::sdo::{ATTEMPTS, BAD_COMMAND, NO_REPLY, REPLY_LOST, refusal};
use super::station::Patience;
use super::value::Value;
use crate::drive::Object;

const LIST: u8 = 1;
const ENTRY: u8 = 5;
const ERROR: u8 = 7;
const INCOMPLETE: u8 = 0x80;
/// The operation, a spare byte, and how many fragments are left.
const HEADER: usize = 4;

impl Mailbox {
    /// The indices from number `skip` on, two bytes each, as many as a value holds.
    pub async fn object_list(&mut self, skip: u16) -> Result<Value, Fault> {
        // The reply begins with the kind of list.
        self.inform(Object::default(), &[LIST, 0, 0, 0, 1, 0], 2 + 2 * usize::from(skip)).await
    }

    /// Its data type, bits and access, two bytes each, and then its name.
    pub async fn entry_description(&mut self, object: Object) -> Result<Value, Fault> {
        let [low, high] = object.index.to_le_bytes();
        self.inform(object, &[ENTRY, 0, 0, 0, low, high, object.sub, 0], 4).await
    }

    async fn inform(&mut self, object: Object, request: &[u8], skip: usize) -> Result<Value, Fault> {
        for _ in 1..ATTEMPTS {
            match self.gather(object, request, skip).await {
                Err(fault) if fault.code == Some(REPLY_LOST) => {}
                outcome => return outcome,
            }
        }
        self.gather(object, request, skip).await
    }

    async fn gather(&mut self, object: Object, request: &[u8], mut skip: usize) -> Result<Value, Fault> {
        let (station, mut value) = (self.station, Value::default());
        let refused = move |abort| refusal(station, object, abort);
        self.empty().await?;
        let mut patience = Patience::seconds(self.reply_time);
        self.send(INFORMATION, request, &[], &mut patience, refused(NO_REPLY)).await?;
        loop {
            let received = self.receive().await?;
            let (operation, data) = (self.reply()[0], self.exact_reply().get(HEADER..).unwrap_or_default());
            match received {
                Received::Lost => return Err(refused(REPLY_LOST)),
                Received::Rejection | Received::Reply => return Err(refused(BAD_COMMAND)),
                Received::Information if operation == ERROR => {
                    return Err(refused(data.first_chunk().map_or(BAD_COMMAND, |code| u32::from_le_bytes(*code))));
                }
                Received::Information if operation & !INCOMPLETE == request[0] + 1 => {
                    value.append(data.get(skip..).unwrap_or_default());
                    skip = skip.saturating_sub(data.len());
                    if operation & INCOMPLETE == 0 {
                        return Ok(value);
                    }
                }
                _ => {}
            }
            patience.wait(refused(NO_REPLY)).await?;
        }
    }
}

//! While the machine finishes the blocks before a faulty one, a thread tries the other dialects.

use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use cycle::Order;
use language::Rereading;
use logic::Severity;
use model::alarm::Alarm;
use motion::Halt;

use super::Executive;
use crate::{Machinery, Transport};

/// How long the alarm's text may be held back, once the machine stands and has been halted.
const LONGEST_WAIT: Duration = Duration::from_millis(100);

#[derive(Debug)]
pub(super) struct Misread {
    alarm: Alarm,
    explained: Receiver<Alarm>,
}

impl Misread {
    pub fn look_into(alarm: Alarm, rereading: Rereading) -> Misread {
        let ((explain, explained), plain) = (mpsc::channel(), alarm.clone());
        // Without a thread the channel closes, and the alarm goes out as it is.
        std::thread::Builder::new().name("reread".into()).spawn(move || explain.send(rereading.explain(plain))).ok();
        Misread { alarm, explained }
    }
}

impl Executive {
    pub(super) fn raise_misread(&mut self, machinery: &mut Machinery, misread: Misread) {
        machinery.send(Order::Halt(Halt::Stop));
        let cycle = machinery.snapshot().cycle;
        // Virtual time stands still meanwhile, and its runs must repeat exactly.
        let patience =
            if matches!(machinery.setup.transport, Transport::Virtual) { Duration::MAX } else { LONGEST_WAIT };
        let alarm = misread.explained.recv_timeout(patience).unwrap_or(misread.alarm);
        self.report(machinery, alarm, Severity::Stop, cycle);
    }
}

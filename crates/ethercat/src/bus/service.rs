//! What goes on beside the process data, one datagram a cycle: taking devices to OP, collecting emergency messages,
//! and reading and writing objects. It is one future that the cycle polls.

use std::future::poll_fn;
use std::pin::Pin;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::task::Poll;

use ethercrab::Command;
use model::alarm::catalogue::bus::{DEVICE_MISSING, WRONG_DEVICE};
use model::alarm::{Fault, Subject};
use rtrb::{Consumer, Producer, RingBuffer};

use super::access::{Access, Desk};
use super::device::Device;
use super::discover;
use super::mailbox::FULL;
use super::pump::{self, Master};
use super::raise::{among, raise};
use super::registers::MAILBOX_STATUS;
use super::station::fetch;

/// How many cycles pass between looks at the mailboxes.
const MAIL_CYCLES: u64 = 10;
const NOTICES: usize = 64;

/// What the cycle tells the service. Both run on one thread; the atomics only let that thread be any.
#[derive(Default)]
pub struct Shared {
    /// The position of the reference clock.
    pub reference: u16,
    /// Its extended time in the last frame.
    pub time: AtomicU64,
    pub locked: AtomicBool,
    /// The devices to bring back, a bit each.
    pub to_recover: AtomicU64,
}

/// The cycle's end.
pub struct Service {
    future: Pin<Box<dyn Future<Output = ()> + Send>>,
    pub shared: Arc<Shared>,
    /// One for start-up, and one for each recovery.
    pub outcomes: Consumer<Result<(), Fault>>,
    pub notices: Consumer<Fault>,
}

struct Worker {
    master: Master,
    devices: Vec<Device>,
    period: u64,
    shared: Arc<Shared>,
    outcomes: Producer<Result<(), Fault>>,
    notices: Producer<Fault>,
    desk: Desk,
}

impl Service {
    /// Its first job is to take `devices`, which are set up and in PRE-OP, to OP.
    pub fn new(master: Master, devices: Vec<Device>, reference: u16, period: u64) -> (Service, Access) {
        let shared = Arc::new(Shared { reference, ..Shared::default() });
        let ((done, outcomes), (heard, notices), (access, desk)) =
            (RingBuffer::new(1), RingBuffer::new(NOTICES), Access::new());
        let worker = Worker { master, devices, period, shared: shared.clone(), outcomes: done, notices: heard, desk };
        (Service { future: Box::pin(worker.run()), shared, outcomes, notices }, access)
    }

    pub fn poll(&mut self) {
        pump::poll(self.future.as_mut());
    }
}

impl Worker {
    async fn run(mut self) {
        let mut outcome = Some(raise(&self.devices, u64::MAX, &self.shared, self.period).await);
        loop {
            for mailbox in self.devices.iter_mut().filter_map(|device| device.mailbox.as_mut()) {
                mailbox.emergencies.drain().for_each(|notice| _ = self.notices.push(notice));
            }
            if let Some(outcome) = outcome.take() {
                let _ = self.outcomes.push(outcome);
            }
            let mail_time = pump::now() + MAIL_CYCLES * self.period;
            let (shared, requests) = (&self.shared, &mut self.desk.requests);
            poll_fn(move |_| {
                match shared.to_recover.load(Relaxed) != 0 || !requests.is_empty() || pump::now() >= mail_time {
                    true => Poll::Ready(()),
                    false => Poll::Pending,
                }
            })
            .await;
            if let mask @ 1.. = self.shared.to_recover.swap(0, Relaxed) {
                outcome = Some(self.recover(mask).await);
                continue;
            }
            if let Ok(request) = self.desk.requests.pop() {
                let reply = request.serve(&mut self.devices).await;
                let _ = self.desk.replies.push(reply);
            }
            self.collect_mail().await;
        }
    }

    async fn collect_mail(&mut self) {
        let mut any = [0];
        if fetch(self.master, Command::brd(MAILBOX_STATUS), &mut any).await.is_some() && any[0] & FULL != 0 {
            for mailbox in self.devices.iter_mut().filter_map(|device| device.mailbox.as_mut()) {
                // A device that is missing is the cycle's to report.
                let _ = mailbox.empty().await;
            }
        }
    }

    async fn recover(&mut self, mask: u64) -> Result<(), Fault> {
        // Addresses go by position, so a chain of another length would give one to the wrong device.
        let (present, listed) = (discover::count(self.master).await?, self.devices.len() as u16);
        if present > listed {
            return Err(WRONG_DEVICE.fault(Subject::Device(listed)));
        } else if present < listed {
            let first = (mask.trailing_zeros() as u16).max(present.min(63 - mask.leading_zeros() as u16));
            return Err(DEVICE_MISSING.fault(Subject::Device(first)).coded((listed - present).into()));
        }
        for device in self.devices.iter_mut().filter(|device| among(mask, device)) {
            device.station.take_address().await?;
            device.set_up_again().await?;
            if device.station.position != self.shared.reference {
                device.set_clock(&self.shared).await?;
            }
        }
        raise(&self.devices, mask, &self.shared, self.period).await
    }
}

//! What goes on beside the process data, one datagram a cycle: taking devices to OP, collecting emergency messages,
//! and reading and writing objects. It is one future that the cycle polls.

use std::future::poll_fn;
use std::pin::Pin;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::task::Poll;

use ethercrab::Command;
use model::alarm::catalogue::bus::{CLOCK_UNLOCKED, DEVICE_MISSING, WRONG_DEVICE};
use model::alarm::{Fault, Subject};
use rtrb::{Consumer, Producer, RingBuffer};

use super::access::{Access, Desk, Request};
use super::device::Device;
use super::mailbox::FULL;
use super::pump::{self, Master};
use super::registers::MAILBOX_STATUS;
use super::state::State;
use super::station::{Patience, fetch};
use super::value::Value;
use super::{discover, sdo};
use crate::drive::objects::is_commanded;

/// How many cycles pass between looks at the mailboxes.
const MAIL_CYCLES: u64 = 10;
/// Seconds.
const LOCK_TIME: f64 = 10.0;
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

fn among(mask: u64, device: &Device) -> bool {
    mask >> device.station.position & 1 == 1
}

impl Worker {
    async fn run(mut self) {
        let mut outcome = Some(self.raise(u64::MAX).await);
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
                let reply = self.serve(request).await;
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

    async fn serve(&mut self, request: Request) -> Result<Value, Fault> {
        let missing = DEVICE_MISSING.fault(Subject::Device(request.device));
        let device = self.devices.get_mut(usize::from(request.device)).ok_or(missing)?;
        let Some(object) = request.object else { return device.station.port_registers().await };
        let refusal = |abort| sdo::refusal(device.station, object, abort);
        let mailbox = device.mailbox.as_mut().ok_or(refusal(sdo::NO_MAILBOX))?;
        match request.write {
            None => mailbox.read(object).await,
            Some(_) if is_commanded(object) => Err(refusal(sdo::IN_USE)),
            Some(value) => mailbox.write(object, &value).await.map(|()| value),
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
        self.raise(mask).await
    }

    /// From PRE-OP to OP. Drives trip on entering OP unless the frames already keep step with their SYNC0.
    async fn raise(&mut self, mask: u64) -> Result<(), Fault> {
        let (devices, shared) = (&mut self.devices[..], &*self.shared);
        let (mut patience, unlocked) = (Patience::seconds(LOCK_TIME), CLOCK_UNLOCKED.fault(Subject::Machine));
        while !shared.locked.load(Relaxed) {
            patience.wait(unlocked).await?;
        }
        let mut pulses_from = 0;
        for device in devices.iter().filter(|device| among(mask, device) && device.uses_sync0()) {
            pulses_from = device.start_sync0(shared, self.period).await?;
        }
        change_all(devices, mask, State::SafeOp).await?;
        let mut patience = Patience::seconds(LOCK_TIME);
        while shared.time.load(Relaxed) < pulses_from + 2 * self.period {
            patience.wait(unlocked).await?;
        }
        change_all(devices, mask, State::Op).await
    }
}

/// All are asked before any is waited for, since each may take seconds.
async fn change_all(devices: &[Device], mask: u64, state: State) -> Result<(), Fault> {
    for device in devices.iter().filter(|device| among(mask, device)) {
        device.station.request(state).await?;
    }
    for device in devices.iter().filter(|device| among(mask, device)) {
        device.station.reach(state, device.profile.op_timeout).await?;
    }
    Ok(())
}

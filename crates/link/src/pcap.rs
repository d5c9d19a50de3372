//! A link that also writes every frame to a file that Wireshark reads.

use std::any::Any;
use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::Path;
use std::thread::{self, JoinHandle};
use std::time::Duration;

use rtrb::{Consumer, Producer, RingBuffer};

use crate::{Link, MAX_FRAME};

/// Some seconds of frames, so that a slow disk never holds the cycle up.
const BACKLOG: usize = 8 << 20;
/// Version 2.4 with times in ns, whole Ethernet frames.
const FILE_HEADER: [u32; 6] = [0xA1B2_3C4D, 0x0004_0002, 0, 0, 65535, 1];

/// Frames gathered in memory, in the same format. Of too many, the first and the latest are kept.
#[derive(Clone, Debug)]
pub struct Capture {
    first: Vec<u8>,
    latest: [Vec<u8>; 2],
}

impl Default for Capture {
    /// With all the room that it will need, since growing would hold a frame up.
    fn default() -> Capture {
        let room = |bytes| Vec::with_capacity(bytes + 2 * MAX_FRAME);
        Capture { first: room(Capture::FIRST_BYTES), latest: [Capture::LATEST_BYTES; 2].map(room) }
    }
}

impl Capture {
    const FIRST_BYTES: usize = 6 << 20;
    const LATEST_BYTES: usize = 1 << 20;

    pub fn add(&mut self, time: u64, frame: &[u8]) {
        if self.latest[1].len() > Capture::LATEST_BYTES {
            self.latest.swap(0, 1);
            self.latest[1].clear();
        }
        let part = if self.first.len() < Capture::FIRST_BYTES { &mut self.first } else { &mut self.latest[1] };
        part.extend(record_header(time, frame).as_flattened().iter().chain(frame));
    }

    pub fn file(&self) -> Vec<u8> {
        [FILE_HEADER.map(u32::to_le_bytes).as_flattened(), &self.first, &self.latest[0], &self.latest[1]].concat()
    }
}

fn record_header(time: u64, frame: &[u8]) -> [[u8; 4]; 4] {
    let length = frame.len() as u32;
    [(time / 1_000_000_000) as u32, (time % 1_000_000_000) as u32, length, length].map(u32::to_le_bytes)
}

pub struct Pcap {
    link: Box<dyn Link>,
    records: Option<Producer<u8>>,
    writer: Option<JoinHandle<io::Result<()>>>,
    left_out: u64,
}

impl Pcap {
    /// Starts the thread that writes, so call it from an ordinary one. The file is complete once the link is dropped.
    pub fn wrap(link: Box<dyn Link>, path: &Path) -> io::Result<Box<dyn Link>> {
        let mut file = BufWriter::new(File::create(path)?);
        file.write_all(FILE_HEADER.map(u32::to_le_bytes).as_flattened())?;
        let (records, backlog) = RingBuffer::new(BACKLOG);
        let writer = thread::Builder::new().name("pcap".into()).spawn(move || write_out(backlog, file))?;
        Ok(Box::new(Pcap { link, records: Some(records), writer: Some(writer), left_out: 0 }))
    }

    fn record(&mut self, frame: &[u8]) {
        let header = record_header(self.link.now(), frame);
        let header = header.as_flattened();
        match self.records.as_mut().and_then(|records| records.write_chunk_uninit(header.len() + frame.len()).ok()) {
            Some(chunk) => drop(chunk.fill_from_iter(header.iter().chain(frame).copied())),
            None => self.left_out += 1,
        }
    }
}

fn write_out(mut backlog: Consumer<u8>, mut file: BufWriter<File>) -> io::Result<()> {
    loop {
        let ended = backlog.is_abandoned();
        if let Ok(chunk) = backlog.read_chunk(backlog.slots()) {
            let (first, second) = chunk.as_slices();
            file.write_all(first).and_then(|()| file.write_all(second))?;
            chunk.commit_all();
        }
        if ended {
            return file.flush();
        }
        thread::sleep(Duration::from_millis(5));
    }
}

impl Link for Pcap {
    fn now(&self) -> u64 {
        self.link.now()
    }

    fn sleep_until(&mut self, deadline: u64) -> u64 {
        self.link.sleep_until(deadline)
    }

    fn send(&mut self, frame: &[u8]) {
        self.link.send(frame);
        self.record(frame);
    }

    fn receive(&mut self, frame: &mut [u8; MAX_FRAME], deadline: u64) -> Option<usize> {
        self.link.receive(frame, deadline).inspect(|length| self.record(&frame[..*length]))
    }

    fn transport(&mut self) -> &mut dyn Any {
        self.link.transport()
    }
}

impl Drop for Pcap {
    fn drop(&mut self) {
        self.records = None;
        match self.writer.take().map(JoinHandle::join) {
            Some(Ok(Err(error))) => tracing::warn!("the capture file is cut short: {error}"),
            _ if self.left_out > 0 => {
                tracing::warn!("the capture file lacks {} frames: the disk was too slow", self.left_out)
            }
            _ => {}
        }
    }
}

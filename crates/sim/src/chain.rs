//! The cables, and the way of a frame along them.

use super::application::World;
use super::device::{Controller, Device, Passage};

const ETHERNET_HEADER: usize = 14;
const ETHERCAT: [u8; 2] = [0x88, 0xA4];
const DATAGRAM_HEADER: usize = 10;
const MORE_FOLLOW: u16 = 0x8000;
/// Through one device and the cable after it.
const HOP_NS: u64 = 560;

pub struct Chain {
    pub devices: Vec<Device>,
    /// For each device, whether the cable into it is plugged in.
    plugged: Vec<bool>,
    /// How many devices a frame reaches.
    reach: usize,
    pub frames_to_drop: u32,
    /// The device whose cable damages frames, and how many more.
    pub damage: (usize, u32),
}

impl Chain {
    pub fn new(devices: Vec<Device>) -> Chain {
        let mut chain =
            Chain { plugged: vec![true; devices.len()], devices, reach: 0, frames_to_drop: 0, damage: (0, 0) };
        chain.plug(0, true);
        chain
    }

    pub fn is_plugged(&self, device: usize) -> bool {
        self.plugged.get(device) == Some(&true)
    }

    pub fn plug(&mut self, device: usize, plugged: bool) {
        self.plugged.get_mut(device).into_iter().for_each(|cable| *cable = plugged);
        self.reach = self.plugged.iter().take_while(|plugged| **plugged).count();
        for position in 0..self.devices.len() {
            let links = [position, position + 1].map(|cable| self.is_plugged(cable));
            self.devices[position].controller.set_links(links);
        }
    }

    /// `false` if the frame does not come back.
    pub fn pass(&mut self, frame: &mut [u8], now: u64, world: &mut World) -> bool {
        if self.frames_to_drop > 0 {
            self.frames_to_drop -= 1;
            return false;
        }
        let Some(end) = datagrams_end(frame).filter(|_| self.reach > 0) else { return false };
        let damaged = (self.damage.1 > 0 && self.damage.0 < self.reach).then_some(self.damage.0);
        let served = &mut self.devices[..damaged.unwrap_or(self.reach)];
        served.iter_mut().for_each(|device| device.before_frame(now, world));
        let mut rest = &mut frame[ETHERNET_HEADER + 2..end];
        while let Some(datagram) = datagram_length(rest).and_then(|(length, _)| rest.split_off_mut(..length)) {
            serve(served, self.reach, datagram, now);
        }
        served.iter_mut().for_each(|device| device.after_frame(now, world));
        // The first device marks the source address as locally administered.
        frame[6] |= 0x02;
        damaged.inspect(|device| self.count_damage(*device)).is_none()
    }

    /// A damaged frame goes on to the end of the chain and back, marked, so that the cable can be found.
    fn count_damage(&mut self, at: usize) {
        self.damage.1 -= 1;
        for (position, device) in self.devices[..self.reach].iter_mut().enumerate() {
            if position >= at {
                device.count_damage(0, position == at);
            }
            if position + 1 < self.reach {
                device.count_damage(1, false);
            }
        }
    }
}

/// The length of the first datagram with its working counter, and whether another follows.
fn datagram_length(bytes: &[u8]) -> Option<(usize, bool)> {
    let word = u16::from_le_bytes(*bytes.get(6..)?.first_chunk()?);
    let length = DATAGRAM_HEADER + usize::from(word & 0x07FF) + 2;
    (length <= bytes.len()).then_some((length, word & MORE_FOLLOW != 0))
}

/// Where the last datagram ends, if this is a whole EtherCAT frame. Any other frame is destroyed unread.
fn datagrams_end(frame: &[u8]) -> Option<usize> {
    let (headers, _) = frame.split_first_chunk::<{ ETHERNET_HEADER + 2 }>()?;
    let mut end = headers.len();
    let mut more = headers[12..14] == ETHERCAT && headers[15] >> 4 == 1;
    while more {
        let (length, follows) = datagram_length(&frame[end..])?;
        (end, more) = (end + length, follows);
    }
    (end > headers.len()).then_some(end)
}

/// Passes one datagram through `devices`, the first of the `reach` that are connected.
fn serve(devices: &mut [Device], reach: usize, datagram: &mut [u8], now: u64) {
    let (header, rest) = datagram.split_at_mut(DATAGRAM_HEADER);
    let (data, counter) = rest.split_at_mut(rest.len() - 2);
    let command = header[0];
    let mut station = u16::from_le_bytes([header[2], header[3]]);
    let register = u16::from_le_bytes([header[4], header[5]]);
    let mut count = u16::from_le_bytes([counter[0], counter[1]]);
    // Commands 1 to 12 are read, write, and both, for each way of addressing.
    let (read, write) = (command % 3 != 2, command % 3 != 1);
    for (position, device) in devices.iter_mut().enumerate() {
        let controller = &mut device.controller;
        let hops = |hops: usize| now + HOP_NS * hops as u64;
        let passage = Passage {
            outward: hops(position),
            homeward: (position + 1 < reach).then(|| hops(2 * (reach - 1) - position)),
        };
        let by_position = matches!(command, 1..=3 | 7..=9 | 13);
        let addressed = station == if by_position { 0 } else { controller.station_address() };
        let mut access = |read, write| physical(controller, register.into(), data, (read, write), command, passage);
        let (was_read, written) = match command {
            1..=6 if addressed => access(read, write),
            7..=9 => access(read, write),
            10..=12 => controller.exchange(u32::from(register) << 16 | u32::from(station), data, read, write),
            13 | 14 => access(addressed, !addressed),
            _ => (false, false),
        };
        let for_writing = if read && write && command < 13 { 2 } else { 1 };
        count = count.wrapping_add(u16::from(was_read) + u16::from(written) * for_writing);
        station = station.wrapping_add(by_position.into());
    }
    header[2..4].copy_from_slice(&station.to_le_bytes());
    counter.copy_from_slice(&count.to_le_bytes());
}

/// Returns whether anything was read, and written.
fn physical(
    controller: &mut Controller,
    register: usize,
    data: &mut [u8],
    (read, write): (bool, bool),
    command: u8,
    passage: Passage,
) -> (bool, bool) {
    if read && write {
        let mut arrived = [0; 2048];
        arrived[..data.len()].copy_from_slice(data);
        let (was_read, _) = physical(controller, register, data, (true, false), command, passage);
        return (was_read, controller.write(register, &arrived[..data.len()], passage));
    }
    if write {
        return (false, controller.write(register, data, passage));
    }
    let Some(stored) = controller.read(register, data.len(), passage) else { return (false, false) };
    // A broadcast gathers every device's bits.
    let kept = if matches!(command, 7..=9) { 0xFF } else { 0 };
    data.iter_mut().zip(stored).for_each(|(byte, stored)| *byte = *byte & kept | stored);
    (true, false)
}

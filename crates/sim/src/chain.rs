//! The cables, and the way of a frame along them.

use super::application::World;
use super::device::description::Socket;
use super::device::{Controller, Device, Passage};

const ETHERNET_HEADER: usize = 14;
const ETHERCAT: [u8; 2] = [0x88, 0xA4];
const DATAGRAM_HEADER: usize = 10;
const MORE_FOLLOW: u16 = 0x8000;
/// Through one device and the cable after it.
const HOP_NS: u64 = 560;

/// The order in which a frame leaves a device by its ports; it came in by port 0.
const OUTWARD: [usize; 3] = [3, 1, 2];

pub struct Chain {
    pub devices: Vec<Device>,
    /// For each device, the one that it hangs on and by which port, and whether that cable is plugged in.
    parents: Vec<Option<(usize, usize)>>,
    plugged: Vec<bool>,
    /// For each device that a frame reaches, when it passes, counted from the first.
    route: Vec<Option<Passage>>,
    pub frames_to_drop: u32,
    /// The device whose cable damages frames, and how many more.
    pub damage: (usize, u32),
}

/// Each device takes the next free port of its own kind, so a drive after a row of terminals hangs on their coupler.
fn parents(devices: &[Device]) -> Vec<Option<(usize, usize)>> {
    let mut free: Vec<(usize, usize)> = Vec::new();
    let hang = |(position, device): (usize, &Device)| {
        let sockets = device.sockets();
        let fitting = free.iter().rposition(|(parent, port)| devices[*parent].sockets()[*port] == sockets[0]);
        // A rehearsal may leave the coupler out.
        let parent = fitting.map(|at| free[at]).or(position.checked_sub(1).map(|before| (before, 1)));
        free.truncate(fitting.unwrap_or(free.len()));
        free.retain(|port| Some(*port) != parent);
        free.extend(OUTWARD.into_iter().rev().filter(|port| sockets[*port] != Socket::None).map(|it| (position, it)));
        parent
    };
    devices.iter().enumerate().map(hang).collect()
}

impl Chain {
    pub fn new(devices: Vec<Device>) -> Chain {
        let (parents, plugged, route) = (parents(&devices), vec![true; devices.len()], vec![None; devices.len()]);
        let mut chain = Chain { devices, parents, plugged, route, frames_to_drop: 0, damage: (0, 0) };
        chain.relink();
        chain
    }

    pub fn is_plugged(&self, device: usize) -> bool {
        self.plugged.get(device) == Some(&true)
    }

    pub fn plug(&mut self, device: usize, plugged: bool) {
        self.plugged.get_mut(device).into_iter().for_each(|cable| *cable = plugged);
        self.relink();
    }

    fn plugged_into(&self, device: usize, port: usize) -> Option<usize> {
        self.parents.iter().position(|parent| *parent == Some((device, port))).filter(|child| self.plugged[*child])
    }

    fn relink(&mut self) {
        for device in 0..self.devices.len() {
            let link = |port| if port == 0 { self.plugged[device] } else { self.plugged_into(device, port).is_some() };
            let links = std::array::from_fn(link);
            self.devices[device].controller.set_links(links);
        }
        self.route.fill(None);
        if self.is_plugged(0) {
            self.travel(0, 0);
        }
    }

    /// Returns when the frame leaves the device again, on its way home.
    fn travel(&mut self, device: usize, outward: u64) -> u64 {
        let (mut time, mut homeward) = (outward, [None; 3]);
        for port in OUTWARD {
            let child = self.plugged_into(device, port).filter(|_| !self.devices[device].controller.is_closed(port));
            if let Some(child) = child {
                time = self.travel(child, time + HOP_NS) + HOP_NS;
                homeward[port - 1] = Some(time - outward);
            }
        }
        self.route[device] = Some(Passage { outward, homeward });
        time
    }

    fn reaches(&self, device: usize) -> bool {
        self.route.get(device).is_some_and(Option::is_some)
    }

    /// `false` if the frame does not come back.
    pub fn pass(&mut self, frame: &mut [u8], now: u64, world: &mut World) -> bool {
        if self.frames_to_drop > 0 {
            self.frames_to_drop -= 1;
            return false;
        }
        let Some(end) = datagrams_end(frame).filter(|_| self.reaches(0)) else { return false };
        let damaged = (self.damage.1 > 0 && self.reaches(self.damage.0)).then_some(self.damage.0);
        let route = &self.route[..damaged.unwrap_or(self.route.len())];
        on(route, &mut self.devices).for_each(|(device, _)| device.before_frame(now, world));
        let mut rest = &mut frame[ETHERNET_HEADER + 2..end];
        while let Some(datagram) = datagram_length(rest).and_then(|(length, _)| rest.split_off_mut(..length)) {
            serve(on(route, &mut self.devices), datagram, now);
        }
        let mut loops_changed = false;
        for (device, _) in on(route, &mut self.devices) {
            device.after_frame(now, world);
            loops_changed |= std::mem::take(&mut device.controller.loops_changed);
        }
        if loops_changed {
            self.relink();
        }
        // The first device marks the source address as locally administered.
        frame[6] |= 0x02;
        damaged.inspect(|device| self.count_damage(*device)).is_none()
    }

    /// A damaged frame goes on to the end of the chain and back, marked, so that the cable can be found.
    fn count_damage(&mut self, at: usize) {
        self.damage.1 -= 1;
        for (position, (device, passage)) in self.devices.iter_mut().zip(&self.route).enumerate() {
            let Some(passage) = passage else { continue };
            if position >= at {
                device.count_damage(0, position == at);
            }
            (1..4)
                .filter(|port| passage.homeward[port - 1].is_some())
                .for_each(|port| device.count_damage(port, false));
        }
    }
}

fn on<'a>(
    route: &'a [Option<Passage>],
    devices: &'a mut [Device],
) -> impl Iterator<Item = (&'a mut Device, &'a Passage)> {
    devices.iter_mut().zip(route).filter_map(|(device, passage)| Some((device, passage.as_ref()?)))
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

/// Passes one datagram through `devices`.
fn serve<'a>(devices: impl Iterator<Item = (&'a mut Device, &'a Passage)>, datagram: &mut [u8], now: u64) {
    let (header, rest) = datagram.split_at_mut(DATAGRAM_HEADER);
    let (data, counter) = rest.split_at_mut(rest.len() - 2);
    let command = header[0];
    let mut station = u16::from_le_bytes([header[2], header[3]]);
    let register = u16::from_le_bytes([header[4], header[5]]);
    let mut count = u16::from_le_bytes([counter[0], counter[1]]);
    // Commands 1 to 12 are read, write, and both, for each way of addressing.
    let (read, write) = (command % 3 != 2, command % 3 != 1);
    for (device, times) in devices {
        let controller = &mut device.controller;
        let passage = Passage { outward: now + times.outward, ..*times };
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

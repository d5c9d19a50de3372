//! EtherCAT frames on a network interface, through a packet socket.

use std::any::Any;
use std::io;
use std::os::fd::{AsRawFd, OwnedFd};

use model::alarm::Alarm;
use model::alarm::catalogue::bus::NO_INTERFACE;
use rustix::event::{PollFd, PollFlags, poll};
use rustix::net::{self, AddressFamily, RecvFlags, SendFlags, SocketFlags, SocketType, netdevice};

use super::wall_clock::{WallClock, timespec};
use crate::{Link, MAX_FRAME};

const ETHERCAT: u16 = 0x88A4;

pub struct RawSocket {
    socket: OwnedFd,
    clock: WallClock,
}

impl RawSocket {
    pub fn open(interface: &str, clock: WallClock) -> Result<RawSocket, Alarm> {
        let socket = bound_to(interface).map_err(|error| NO_INTERFACE.raise(format!("{interface}: {error}")))?;
        Ok(RawSocket { socket, clock })
    }
}

fn bound_to(interface: &str) -> io::Result<OwnedFd> {
    // With no protocol the socket hears nothing until it is bound, so no other interface's frame gets in.
    let socket =
        net::socket_with(AddressFamily::PACKET, SocketType::RAW, SocketFlags::CLOEXEC | SocketFlags::NONBLOCK, None)?;
    let address = libc::sockaddr_ll {
        sll_family: libc::AF_PACKET as u16,
        sll_protocol: ETHERCAT.to_be(),
        sll_ifindex: netdevice::name_to_index(&socket, interface)? as i32,
        sll_hatype: 0,
        sll_pkttype: 0,
        sll_halen: 0,
        sll_addr: [0; 8],
    };
    // SAFETY: the descriptor is open, and the pointer and length are those of `address`, which outlives the call.
    let bound = unsafe { libc::bind(socket.as_raw_fd(), (&raw const address).cast(), size_of_val(&address) as _) };
    if bound != 0 {
        return Err(io::Error::last_os_error());
    }
    // Binding to an interface that is down succeeds, and leaves the error on the socket.
    net::sockopt::socket_error(&socket)??;
    Ok(socket)
}

impl Link for RawSocket {
    fn now(&self) -> u64 {
        self.clock.now()
    }

    fn sleep_until(&mut self, deadline: u64) -> u64 {
        self.clock.sleep_until(deadline)
    }

    fn send(&mut self, frame: &[u8]) {
        let _ = net::send(&self.socket, frame, SendFlags::empty());
    }

    fn receive(&mut self, frame: &mut [u8; MAX_FRAME], deadline: u64) -> Option<usize> {
        loop {
            if let Ok((length, _)) = net::recv(&self.socket, &mut frame[..], RecvFlags::empty()) {
                return Some(length);
            }
            let left = deadline.checked_sub(self.now())?;
            let _ = poll(&mut [PollFd::new(&self.socket, PollFlags::IN)], Some(&timespec(left)));
        }
    }

    fn transport(&mut self) -> &mut dyn Any {
        self
    }
}

//! The state of an EtherCAT device's ports.

use serde::{Deserialize, Serialize};

/// The counters run from the device's power-on, and stop at 255.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Port {
    pub link: bool,
    /// Frames that arrived damaged, with no device before having marked them.
    pub crc_errors: u8,
    /// Bad symbols on the wire, within frames or between them.
    pub signal_errors: u8,
    /// Frames that another device had already marked as damaged: not this cable's fault.
    pub forwarded_errors: u8,
    pub lost_links: u8,
}

/// One device's four ports.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Ports(pub [Port; 4]);

impl Ports {
    /// From the 20 bytes of error counters, and the 2 of the link status after them.
    pub fn decode(registers: &[u8]) -> Ports {
        let byte = |at: usize| registers.get(at).copied().unwrap_or(0);
        Ports(std::array::from_fn(|port| Port {
            link: byte(20) >> (4 + port) & 1 == 1,
            // The first counter counts the forwarded ones as well.
            crc_errors: byte(2 * port).saturating_sub(byte(8 + port)),
            signal_errors: byte(2 * port + 1),
            forwarded_errors: byte(8 + port),
            lost_links: byte(16 + port),
        }))
    }
}

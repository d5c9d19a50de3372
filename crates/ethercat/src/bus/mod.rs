//! The EtherCAT bus: start-up, the exchange of each cycle, and recovery. `docs/ethercat.md` tells the whole of it.
//!
//! ethercrab carries every datagram. The enumeration, the mailbox client, the
//! PDO set-up and the state changes are ours, because they must survive emergency messages, name the device that
//! refuses, and bring one device back while the others run.

// Carrying frames.
mod pump;

// Talking to one device.
mod information;
mod mailbox;
mod ports;
mod registers;
mod sdo;
mod sii;
mod state;
mod station;
mod value;

// Setting the devices up.
mod agreement;
mod clocks;
mod device;
mod discover;
mod mapping;
pub mod scan;
mod start;
mod topology;
mod travel;

// Running.
mod access;
mod explain;
mod frame;
mod health;
mod lock;
mod raise;
mod running;
mod service;
mod supervisor;
pub mod survey;
mod wiring;

pub use access::{Access, Request};
pub use discover::{devices_answering, wait_for_devices};
pub use explain::explain;
pub use health::Health;
pub use ports::suspect_cables;
pub use running::Bus;
pub use start::StartUp;
pub use state::state_name as al_state_name;
pub use value::Value;

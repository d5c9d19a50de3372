//! The EtherCAT master and the CiA402 drives: from frames on a [`link::Link`] to signals in mm and turns.
//!
//! Once the bus runs, an exchange allocates nothing and takes a bounded time. It must never know what a program or a
//! path is, nor whether the devices are simulated.

pub mod bus;
pub mod drive;

//! The bus and the drives against the simulated lathe, in virtual time.

mod allocation;
mod cabinets;
mod clock;
mod drives;
mod faults;
mod objects;
mod rig;
mod start;

//! The bus and the drives against the simulated lathe, in virtual time.

mod allocation;
mod cabinets;
mod clock;
mod drives;
mod factory;
mod faults;
mod holding;
mod objects;
mod rig;
mod start;

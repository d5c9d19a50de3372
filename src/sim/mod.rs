//! The simulated lathe, which answers real EtherCAT frames. `docs/simulator.md` states its timing.

pub mod equipment;
mod injection;
mod lathe;
pub mod link;
mod truth;

pub use injection::{Cut, Injection};
pub use lathe::Lathe;
pub use truth::{Counters, ServoTruth, Truth};

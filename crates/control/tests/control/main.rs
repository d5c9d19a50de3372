//! The controller as its clients use it: requests in, status out, on the simulator in virtual time.

mod allocation;
mod automatic;
mod commissioning;
mod data;
mod faults;
mod loads;
mod manual;
mod monkey;
mod moving;
mod proving;
mod restart;
mod setting;
mod soak;
mod tooling;

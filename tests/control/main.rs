//! The controller as its clients use it: requests in, status out, on the simulator in virtual time.

mod automatic;
mod data;
mod faults;
mod manual;
mod monkey;
mod setting;
mod shop;
mod socket;

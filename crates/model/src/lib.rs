//! The words that all of Headstock shares: geometry, text, alarms, the machine file, tables, commands and signals.
//!
//! It holds data, and the checks that make the data valid. It must never know how a program is read, how an axis is
//! moved or what is on the bus, because the simulator and the panel rest on it as the controller does.

pub mod alarm;
pub mod command;
pub mod config;
pub mod geometry;
pub mod ladder;
pub mod ports;
pub mod signals;
pub mod tables;
pub mod text;

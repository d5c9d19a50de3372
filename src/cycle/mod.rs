//! The real-time loop that joins motion, logic and the bus.

pub mod realtime;

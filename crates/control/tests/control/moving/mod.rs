//! Spindles, threads, taps, moves by hand and halts, through the whole stack on the simulated lathe.
//!
//! With `--nocapture` the tests print the figures that docs/threading.md quotes.

mod c_axis;
mod corrections;
mod halts;
mod iron;
mod keys;
mod leaving;
mod locks;
mod machines;
mod manual;
mod months;
mod retrofits;
mod rig;
mod spindles;
mod taps;
mod threads;
mod tuning;

//! The simulator alone, through its frames. The master here is a few lines written from the standard.

mod chip;
mod drive;
mod mailbox;
mod master;
mod robustness;
mod servo;
mod states;
mod terminals;
mod vendor;

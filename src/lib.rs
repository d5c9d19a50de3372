//! Headstock, an open lathe CNC for EtherCAT servos.
//!
//! The product is the `headstock` command and its control socket. `docs/architecture.md` follows a
//! program through the crates.
//!
//! The Rust API is [`main`], with which a builder's own executable carries the whole command:
//!
//! ```no_run
//! use std::process::ExitCode;
//!
//! fn main() -> ExitCode {
//!     eprintln!("Lathe 3, bay 2");
//!     headstock::main()
//! }
//! ```
//!
//! To work a running lathe, from Rust or any other language, write lines of JSON to its socket (`docs/socket.md`).

mod cli;

pub use cli::main;

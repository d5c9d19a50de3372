//! What a program can ask of the machine logic.

/// An input or output by the number that programs use for it.
pub type Port = u16;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Function {
    Coolant(bool),
    Lubrication(bool),
    /// `true` grips the work.
    Chuck(bool),
    /// `true` advances the quill.
    Tailstock(bool),
    SpindleClamp(bool),
    /// A gear range, from 1.
    Gear(u8),
    /// Sets an output; with `seconds`, for that long.
    Output {
        port: Port,
        on: bool,
        seconds: Option<f64>,
    },
    /// Waits until an input is `on`; alarms after `timeout` seconds.
    Await {
        port: Port,
        on: bool,
        timeout: Option<f64>,
    },
    /// An M code that only the builder's machine file or ladder can give a meaning.
    Builder(u16),
}

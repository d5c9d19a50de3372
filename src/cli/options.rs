//! The flags that say which machine a command works on.

use std::path::PathBuf;

use super::Failure;
use crate::config::{Machine, MachineFile};

#[derive(clap::Args, Clone, Debug, Default)]
pub struct MachineOptions {
    /// The machine file [default: the built-in reference lathe]
    #[arg(long, value_name = "FILE")]
    pub machine: Option<PathBuf>,
    /// Override one parameter for this call; repeatable
    #[arg(long, value_name = "KEY=VALUE")]
    pub set: Vec<String>,
    /// The control that the program is written for
    #[arg(long, value_name = "DIALECT")]
    pub dialect: Option<String>,
}

impl MachineOptions {
    pub fn file(&self) -> Result<MachineFile, Failure> {
        self.machine.as_deref().map_or(Ok(MachineFile::reference()), MachineFile::read).map_err(Failure::Call)
    }

    pub fn overrides(&self) -> Vec<String> {
        let dialect = self.dialect.iter().map(|dialect| format!("program.dialect={dialect}"));
        self.set.iter().cloned().chain(dialect).collect()
    }

    pub fn machine(&self) -> Result<Machine, Failure> {
        self.file()?.machine_with(&self.overrides()).map_err(Failure::Call)
    }
}

//! The dialects, a folder each. Nothing outside this module knows which one is running.

mod common;
mod fanuc;
mod szgh;

use super::Dialect;
use crate::config::program::{self, ProgramSettings};

pub fn dialect(settings: &ProgramSettings) -> &'static Dialect {
    match settings.dialect {
        program::Dialect::Szgh => &szgh::DIALECT,
        program::Dialect::Fanuc => &fanuc::SYSTEMS[settings.gcode_system as usize],
    }
}

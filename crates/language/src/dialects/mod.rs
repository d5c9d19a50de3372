//! The dialects, a folder each. Nothing outside this module knows which one is running.

mod common;
mod economy;
mod fanuc;
mod knd;
mod ncstudio;
mod seicos;
mod szgh;
mod yh990;

use model::config::program::{self, ProgramSettings};

use super::Dialect;

pub fn dialect(settings: &ProgramSettings) -> &'static Dialect {
    match settings.dialect {
        program::Dialect::Szgh => &szgh::DIALECT,
        program::Dialect::Fanuc => &fanuc::SYSTEMS[settings.gcode_system as usize],
        program::Dialect::Knd => &knd::DIALECT,
        program::Dialect::NcStudio => &ncstudio::DIALECT,
        program::Dialect::Yh990 => &yh990::DIALECT,
        program::Dialect::Seicos => &seicos::SYSTEMS[settings.gcode_system as usize],
    }
}

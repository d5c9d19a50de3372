//! The pages, each in a file or folder of its own.

mod alarm;
mod diagnosis;
mod graphics;
mod offset;
mod parameter;
mod position;
pub mod program;
mod setup;

pub use graphics::Proving;

use crate::page::GraphicsTab;
use crate::prelude::*;

#[derive(Default)]
pub struct Pages {
    position: position::PositionPage,
    program: program::ProgramPage,
    offset: offset::OffsetPage,
    parameter: parameter::ParameterPage,
    diagnosis: diagnosis::DiagnosisPage,
    alarm: alarm::AlarmPage,
}

impl Pages {
    /// Without a controller no page is drawn, so no old value can pass for a live one.
    pub fn show(&mut self, ui: &mut Ui, rect: Rect, screen: &mut Screen) {
        let Screen { desk, memory } = screen;
        match (desk.page, desk.status.clone().as_deref()) {
            (Page::Setup, _) => setup::show(ui, rect, desk),
            (_, None) => {
                graphics::forget(memory);
                let text = tr!(
                    "Waiting for the controller. The machine may still be moving: use the wired emergency stop if in doubt.\n\n{}",
                    "正在等待控制器。机床可能仍在运动，如有疑问请按下硬件急停按钮。\n\n{}",
                    desk.why_lost
                );
                empty(ui, rect, text);
            }
            (Page::Position, Some(status)) => self.position.show(ui, rect, desk, status, memory.of()),
            (Page::Program, Some(status)) => self.program.show(ui, rect, screen, status),
            (Page::Offset, Some(status)) => self.offset.show(ui, rect, screen, status),
            (Page::Parameter, Some(status)) => self.parameter.show(ui, rect, screen, status),
            (Page::Diagnosis, Some(status)) => self.diagnosis.show(ui, rect, screen, status),
            (Page::Alarm, Some(status)) => self.alarm.show(ui, rect, desk, status),
            (Page::Graphics, Some(status)) => graphics::show(ui, rect, screen, status),
        }
    }

    /// What pressing a page's key again does.
    pub fn next_tab(&mut self, page: Page, memory: &mut Memory) {
        match page {
            Page::Position => advance(&mut self.position.large, position::Readout::ALL),
            Page::Program => advance(memory.of(), program::Tab::ALL),
            Page::Offset => advance(&mut self.offset.tab, offset::Tab::ALL),
            Page::Parameter => advance(&mut self.parameter.tab, parameter::Tab::ALL),
            Page::Diagnosis => advance(&mut self.diagnosis.tab, diagnosis::Tab::ALL),
            Page::Alarm => advance(&mut self.alarm.tab, alarm::Tab::ALL),
            Page::Graphics => advance(memory.of(), GraphicsTab::ALL),
            Page::Setup => {}
        }
    }
}

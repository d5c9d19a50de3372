//! The pages, each in a file or folder of its own.

mod alarm;
mod diagnosis;
mod graphics;
mod offset;
mod parameter;
mod position;
mod program;
mod setup;

use crate::prelude::*;

tabs!(Page {
    Position "Position" "位置",
    Program "Program" "程序",
    Offset "Offset" "刀补",
    Parameter "Parameter" "参数",
    Diagnosis "Diagnosis" "诊断",
    Alarm "Alarm" "报警",
    Graphics "Graphics" "图形",
    Setup "Setup" "设置",
});

/// The height of a page's row of tabs.
const TABS: f32 = 34.0;

#[derive(Default)]
pub struct Pages {
    position: position::PositionPage,
    pub program: program::ProgramPage,
    offset: offset::OffsetPage,
    parameter: parameter::ParameterPage,
    diagnosis: diagnosis::DiagnosisPage,
    alarm: alarm::AlarmPage,
    pub graphics: graphics::GraphicsPage,
}

impl Pages {
    pub fn new(desk: &mut Desk, own_simulation: bool) -> Pages {
        Pages { program: program::ProgramPage::new(desk, own_simulation), ..Pages::default() }
    }

    /// Without a controller no page is drawn, so no old value can pass for a live one.
    pub fn show(&mut self, ui: &mut Ui, rect: Rect, desk: &mut Desk) {
        match (desk.page, desk.status.clone().as_deref()) {
            (Page::Setup, _) => setup::show(ui, rect, desk),
            (_, None) => {
                self.graphics.forget_path();
                self.graphics.proving = Default::default();
                let text = tr!(
                    "Waiting for the controller. The machine may still be moving: use the wired emergency stop if in doubt.\n\n{}",
                    "正在等待控制器。机床可能仍在运动，如有疑问请按下硬件急停按钮。\n\n{}",
                    desk.why_lost
                );
                empty(ui, rect, text);
            }
            (Page::Position, Some(status)) => self.position.show(ui, rect, desk, status, &self.program.mdi),
            (Page::Program, Some(status)) => self.program.show(ui, rect, desk, status),
            (Page::Offset, Some(status)) => self.offset.show(ui, rect, desk, status),
            (Page::Parameter, Some(status)) => self.parameter.show(ui, rect, desk, status),
            (Page::Diagnosis, Some(status)) => self.diagnosis.show(ui, rect, desk, status),
            (Page::Alarm, Some(status)) => self.alarm.show(ui, rect, desk, status),
            (Page::Graphics, Some(status)) => self.graphics.show(ui, rect, desk, status),
        }
    }

    /// What pressing a page's key again does.
    pub fn next_tab(&mut self, page: Page) {
        match page {
            Page::Position => advance(&mut self.position.large, position::Readout::ALL),
            Page::Program => advance(&mut self.program.tab, program::Tab::ALL),
            Page::Offset => advance(&mut self.offset.tab, offset::Tab::ALL),
            Page::Parameter => advance(&mut self.parameter.tab, parameter::Tab::ALL),
            Page::Diagnosis => advance(&mut self.diagnosis.tab, diagnosis::Tab::ALL),
            Page::Alarm => advance(&mut self.alarm.tab, alarm::Tab::ALL),
            Page::Graphics => advance(&mut self.graphics.tab, graphics::Tab::ALL),
            Page::Setup => {}
        }
    }
}

//! The Parameter page: the machine file, the pitch-error tables, access levels and backups.

mod access;
mod backup;
mod list;
mod objects;
mod pitch;

use crate::prelude::*;

tabs!(Tab {
    Parameters "Parameters" "参数",
    Pitch "Pitch error" "螺距补偿",
    Objects "Drives" "驱动器参数",
    Access "Access" "权限",
    Backup "Backup" "备份恢复",
});

#[derive(Default)]
pub struct ParameterPage {
    pub tab: Tab,
    pitch: pitch::Pitch,
}

impl ParameterPage {
    pub fn show(&mut self, ui: &mut Ui, mut rect: Rect, Screen { desk, memory }: &mut Screen, status: &Status) {
        tabs(ui, rect.cut_top(TABS), Tab::ALL, &mut self.tab);
        let restart = status.restart_needed.then(|| rect.cut_bottom(KEY_HEIGHT));
        let rows = desk.fetch::<Vec<ParameterRow>>(Request::Parameters, status.revision).unwrap_or_default();
        match self.tab {
            Tab::Parameters => memory.of::<list::List>().show(ui, rect, desk, &rows),
            Tab::Pitch => self.pitch.show(ui, rect, desk, status, &rows),
            Tab::Objects => memory.of::<objects::Objects>().show(ui, rect, desk),
            Tab::Access => access::show(ui, rect, desk, status),
            Tab::Backup => backup::show(ui, rect, desk, status),
        }
        if let Some(mut rect) = restart {
            if Key::new(tr!("Restart now", "立即重启")).tone(AMBER).at(ui, rect.cut_right(130.0)) {
                let about = tr!(
                    "The drives go off and on again, and the axes may need homing.",
                    "驱动器将重新上电，各轴可能需要重新回零。"
                );
                let question = Choice::new(tr!("Restart the bus and drives?", "重启总线和驱动器？"), about);
                desk.open(question.sending(tr!("Restart", "重启"), Request::ApplyParameters));
            }
            Text::new(tr!("Values in amber act only after a restart.", "黄色的数值需重启后生效。"))
                .colour(AMBER)
                .at(ui, rect);
        }
    }
}

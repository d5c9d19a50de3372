//! The Alarm page: what is wrong, where, and what to do; and what has been.

use super::program;
use crate::dialog::restart;
use crate::prelude::*;
use crate::units::moment;

tabs!(Tab {
    Active "Active" "当前报警",
    History "History" "报警日志",
});

#[derive(Default)]
pub struct AlarmPage {
    pub tab: Tab,
    chosen: usize,
}

impl AlarmPage {
    pub fn show(&mut self, ui: &mut Ui, mut rect: Rect, desk: &mut Desk, status: &Status) {
        tabs(ui, rect.cut_top(TABS), Tab::ALL, &mut self.tab);
        match self.tab {
            Tab::Active => self.list(ui, rect, desk, &status.alarms),
            Tab::History => {
                let stamp = status.alarms.iter().map(|alarm| alarm.time + u64::from(alarm.number)).sum();
                if let Some(history) = desk.fetch::<Vec<AlarmRow>>(Request::AlarmHistory, stamp) {
                    self.list(ui, rect, desk, &history);
                }
            }
        }
    }

    fn list(&mut self, ui: &mut Ui, mut rect: Rect, desk: &mut Desk, alarms: &[AlarmRow]) {
        if alarms.is_empty() {
            let text = [tr!("No alarms.", "无报警。"), tr!("There has been no alarm.", "无报警记录。")];
            return empty(ui, rect, text[self.tab as usize].clone());
        }
        self.chosen = if self.chosen < alarms.len() { self.chosen } else { 0 };
        let rows = rect.cut_top((34.0 + alarms.len() as f32 * 34.0).min(rect.height() - 220.0));
        let columns = [
            Column::words(tr!("No.", "编号"), 1.0),
            Column::words(tr!("Cause", "原因"), 5.6),
            Column::figures(tr!("Time", "时间"), 2.6),
        ];
        table(ui, rows, &format!("{:?}", self.tab), &columns, alarms.len(), |row, index| {
            let alarm = &alarms[index];
            if row.choose(&tr!("Alarm {}", "报警 {}", alarm.number), index == self.chosen).clicked() {
                self.chosen = index;
            }
            row.text(Text::new(alarm.number.to_string()).mono().colour(colour(alarm, self.tab == Tab::Active)));
            row.text(Text::new(cause(alarm)));
            row.text(Text::figure(moment(alarm.time)).size(12.0).colour(DIM));
        });
        details(ui, rect, desk, &alarms[self.chosen], self.tab == Tab::Active);
    }
}

/// Red and amber are for what is wrong now.
fn colour(alarm: &AlarmRow, active: bool) -> Color32 {
    if active { alarm_colour(alarm) } else { INK }
}

fn details(ui: &Ui, rect: Rect, desk: &mut Desk, alarm: &AlarmRow, active: bool) {
    let mut room = card(ui, rect).shrink2(vec2(4.0, 0.0));
    let [jump, reset, again] = room.cut_bottom(40.0).split();
    let place = alarm.file.as_ref().zip(alarm.line);
    let kind = match alarm.warning {
        _ if !active => tr!("No.", "编号"),
        true => tr!("Warning", "警告"),
        false => tr!("Alarm", "报警"),
    };
    let at = place.map(|(file, line)| tr!("  ·  {file}, line {line}", "  ·  {file} 第 {line} 行")).unwrap_or_default();
    Text::new(format!("{kind} {}{at}", alarm.number))
        .size(18.0)
        .colour(colour(alarm, active))
        .at(ui, room.cut_top(26.0));
    let cause = Text::new(cause(alarm)).size(15.0).wrap();
    let height = cause.height(ui, room.width()).min(room.height() * 0.55);
    cause.at(ui, room.cut_top(height + 6.0));
    Text::new(tr!("What to do", "处理方法")).size(12.0).colour(DIM).at(ui, room.cut_top(14.0));
    Text::new(crate::language::remedy(alarm)).size(15.0).wrap().at(ui, room);
    if let Some((file, line)) = place
        && Key::new(tr!("Go to the line", "转到该行")).at(ui, jump)
    {
        program::open(desk, file, Some(line));
    }
    if active && Key::new(tr!("Reset and clear", "复位并清除")).at_once(ui, reset) {
        desk.send(Request::Reset);
    }
    if let Some(line) = desk.status.as_deref().and_then(restart::on_offer).filter(|_| active) {
        restart::offer_key(ui, again, desk, line);
    }
}

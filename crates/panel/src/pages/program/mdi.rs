//! The MDI tab: blocks that cycle start runs in MDI mode, and those that it has run.

use super::letters;
use crate::desk::under_way;
use crate::editor::{Editor, Marks};
use crate::prelude::*;

const MOST_REMEMBERED: usize = 50;

#[derive(Default)]
pub struct Mdi {
    pub(super) editor: Editor,
    /// What was last started.
    pub running: Vec<String>,
    sending: bool,
}

impl Mdi {
    fn blocks(&self) -> impl Iterator<Item = &str> {
        self.editor.document.lines().iter().map(|line| line.trim()).filter(|line| !line.is_empty())
    }

    pub fn first_line(&self) -> &str {
        self.blocks().next().unwrap_or("")
    }

    /// For where one line fits. Cycle start runs them all, so the count comes first and is never cut off.
    pub fn summary(&self) -> String {
        match self.blocks().count() {
            0 | 1 => self.first_line().to_owned(),
            count => format!("(+{}) {}", count - 1, self.first_line()),
        }
    }

    /// Makes `text` what cycle start runs. A change of mode would hold a running program, so that is left alone.
    pub fn load(&mut self, desk: &mut Desk, text: &str) {
        self.editor.document.replace_all(text);
        if desk.status.as_deref().is_some_and(|status| !under_way(status)) {
            desk.send(Request::Mode { mode: Mode::Mdi });
        }
    }

    /// Puts back what was last started, to mend a line of it.
    pub fn bring_back(&mut self, line: Option<u32>) {
        self.editor.document.replace_all(&self.running.join("\n"));
        self.editor.go_to(line.unwrap_or(1) as usize);
    }

    /// Accepted blocks leave the editor, so a second cycle start does not run them again.
    pub fn run(&mut self, desk: &mut Desk) {
        if self.first_line().is_empty() {
            return desk.refuse(tr!(
                "There is no MDI block. Enter one on the Position or Program page.",
                "没有 MDI 程序段，请在位置或程序页面输入。"
            ));
        } else if std::mem::replace(&mut self.sending, true) {
            return;
        }
        let (lines, text) = (self.editor.document.lines().to_vec(), self.editor.document.text());
        desk.ask(Request::Mdi { text: text.clone() }, move |screen, outcome| {
            let (mdi, history) = (screen.memory.of::<Mdi>(), &mut screen.desk.settings.mdi_history);
            mdi.sending = false;
            if let Err(why) = outcome {
                return screen.desk.refuse(why);
            }
            mdi.running = lines;
            mdi.editor.document.replace_all("");
            history.retain(|earlier| earlier != text.trim());
            history.insert(0, text.trim().to_owned());
            history.truncate(MOST_REMEMBERED);
        });
    }

    pub fn show(&mut self, ui: &mut Ui, mut rect: Rect, desk: &mut Desk, status: &Status) {
        let mut keys = rect.cut_bottom(KEY_HEIGHT);
        letters::editor_keypad(ui, &mut rect, desk);
        self.editor.show(ui, rect.cut_top(rect.height() * 0.42), &tr!("MDI text", "MDI 文本"), &Marks::default());
        let history = &desk.settings.mdi_history;
        let columns = [Column::words(tr!("History: touch a line to use it again", "历史记录：点击可再次使用"), 1.0)];
        table(ui, rect, "history", &columns, history.len(), |row, index| {
            let running = index == 0 && under_way(status) && status.program.file.as_deref() == Some("MDI");
            if row.choose(&tr!("Use {}", "使用 {}", history[index]), running).clicked() {
                self.editor.document.replace_all(&history[index]);
            }
            row.text(Text::new(history[index].replace('\n', " ; ")).mono());
        });
        let [clear, keypad] = keys.cut_right(156.0).split();
        let hint = match status.mode {
            Mode::Mdi => tr!("Cycle start runs these blocks.", "按循环启动执行以上程序段。"),
            _ => tr!("Choose MDI mode, then press Cycle start.", "请选择录入方式，再按循环启动。"),
        };
        Text::new(hint).colour(DIM).at(ui, keys);
        if Key::new(tr!("Clear", "清除")).at(ui, clear) {
            self.editor.document.replace_all("");
        }
        letters::keypad_key(ui, keypad, desk);
    }
}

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

fn not_now() -> String {
    tr!("A program is under way. Let it end, or reset.", "程序尚未结束，请等待结束或复位。")
}

/// Outside a comment, `;` ends a block. So no block that was typed can be taken for a comment, not even a mistyped one.
fn a_line_each(text: &str) -> String {
    let mut depth = 0_u32;
    let mark = |letter| {
        match letter {
            '(' => depth += 1,
            ')' => depth = depth.saturating_sub(1),
            '\n' => depth = 0,
            _ => {}
        }
        if letter == ';' && depth == 0 { '\n' } else { letter }
    };
    text.replace(";\n", "\n").chars().map(mark).collect()
}

impl Mdi {
    fn blocks(&self) -> impl Iterator<Item = &str> {
        self.editor.document.lines().iter().map(|line| line.trim()).filter(|line| !line.is_empty())
    }

    fn first_line(&self) -> &str {
        self.blocks().next().unwrap_or("")
    }

    /// For where one line fits. Cycle start runs them all, so the count comes first and is never cut off.
    pub fn summary(&self) -> String {
        match self.blocks().count() {
            0 | 1 => self.first_line().to_owned(),
            count => format!("(+{}) {}", count - 1, self.first_line()),
        }
    }

    /// The mode changes as the dialog opens, so that a wired Cycle start cannot run the program from behind it.
    pub fn offer_entry(&self, desk: &mut Desk) {
        if desk.status.as_deref().is_none_or(under_way) {
            return desk.refuse(not_now());
        }
        desk.send(Request::Mode { mode: Mode::Mdi });
        let about = tr!(
            "Load it, and then press Cycle start. ; parts one block from the next.",
            "载入后按循环启动执行。多个程序段用 ; 分隔。"
        );
        let entry = Entry::code("MDI", self.blocks().collect::<Vec<_>>().join(";")).about(about);
        desk.open(entry.on_text(tr!("Load", "载入"), |screen, text| {
            match screen.desk.status.as_deref().is_none_or(under_way) {
                true => screen.desk.refuse(not_now()),
                false => screen.memory.of::<Mdi>().editor.document.replace_all(&a_line_each(&text)),
            }
        }));
    }

    /// Puts back what was last started, to mend a line of it.
    pub fn bring_back(&mut self, line: Option<u32>) {
        self.editor.document.replace_all(&self.running.join("\n"));
        self.editor.go_to(line.unwrap_or(1) as usize);
    }

    /// Accepted blocks leave the editor, so a second cycle start does not run them again.
    pub fn run(&mut self, desk: &mut Desk) {
        if std::mem::replace(&mut self.sending, true) {
            return;
        }
        let text = a_line_each(&self.editor.document.text());
        let lines = crate::editor::split_lines(&text);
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

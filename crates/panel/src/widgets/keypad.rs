//! The on-screen keys. They type by the same events as a real keyboard, into the text that they are given.

use egui::{Context, Event, Id, Modifiers, Rect, Ui};

use super::key::Key;
use super::layout::Cut;

pub const HEIGHT: f32 = 186.0;

const CAPITALS: [&str; 4] = ["1234567890.-", "QWERTYUIOP[]=", "ASDFGHJKL#()/", "ZXCVBNM,;+*_\""];
const SMALL_LETTERS: [&str; 4] = ["1234567890.-", "qwertyuiop{}!", "asdfghjkl@<>\\", "zxcvbnm:'%$&?"];

fn typed() -> Id {
    Id::unique("typed on the keypad")
}

/// Adds what was typed in the last frame to this frame's input.
pub fn deliver(context: &Context) {
    if let Some((target, event)) = context.data_mut(|data| data.remove_temp::<Option<(Id, Event)>>(typed())).flatten() {
        context.memory_mut(|memory| memory.request_focus(target));
        context.input_mut(|input| input.events.push(event));
    }
}

struct Keypad<'a> {
    ui: &'a Ui,
    target: Id,
}

impl Keypad<'_> {
    fn key(&self, rect: Rect, label: &str, event: Event) {
        if Key::new(label).named(format!("Key {label}")).size(17.0).touch_only().at(self.ui, rect) {
            self.ui.data_mut(|data| data.insert_temp(typed(), Some((self.target, event))));
        }
    }

    fn letter(&self, rect: Rect, letter: char) {
        self.key(rect, &letter.to_string(), Event::Text(letter.into()));
    }

    fn special(&self, rect: Rect, label: &str, key: egui::Key) {
        let event = Event::Key { key, physical_key: None, pressed: true, repeat: false, modifiers: Modifiers::NONE };
        self.key(rect, label, event);
    }
}

pub fn digits(ui: &Ui, rect: Rect, target: Id) {
    let keypad = Keypad { ui, target };
    let specials = [("Del", egui::Key::Backspace), ("←", egui::Key::ArrowLeft), ("→", egui::Key::ArrowRight)];
    for (index, (row, letters)) in rect.rows(4).into_iter().zip(["789", "456", "123", "-0."]).enumerate() {
        let cells = row.columns(4);
        letters.chars().zip(&cells).for_each(|(letter, cell)| keypad.letter(*cell, letter));
        if let Some((label, key)) = specials.get(index) {
            keypad.special(cells[3], label, *key);
        }
    }
}

pub fn letters(ui: &Ui, rect: Rect, target: Id) {
    use egui::Key::{ArrowDown, ArrowLeft, ArrowRight, ArrowUp, Backspace, Enter};
    let (keypad, shift) = (Keypad { ui, target }, Id::unique("small letters"));
    let small = ui.data(|data| data.get_temp(shift)).unwrap_or(false);
    let cells: Vec<Vec<Rect>> = rect.rows(5).into_iter().map(|row| row.columns(13)).collect();
    for (row, letters) in cells.iter().zip(if small { SMALL_LETTERS } else { CAPITALS }) {
        letters.chars().zip(row).for_each(|(letter, cell)| keypad.letter(*cell, letter));
    }
    keypad.special(cells[0][12], "Del", Backspace);
    let last = &cells[4];
    if Key::new("abc").lit(small).touch_only().at(ui, last[0].union(last[1])) {
        ui.data_mut(|data| data.insert_temp(shift, !small));
    }
    keypad.key(last[2].union(last[6]), &tr!("Space", "空格"), Event::Text(" ".into()));
    for (cell, (label, key)) in
        last[7..].iter().zip([("←", ArrowLeft), ("↑", ArrowUp), ("↓", ArrowDown), ("→", ArrowRight)])
    {
        keypad.special(*cell, label, key);
    }
    keypad.special(last[11].union(last[12]), &tr!("Enter", "输入"), Enter);
}

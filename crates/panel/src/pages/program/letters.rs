//! The on-screen keys of the editor and of MDI.

use crate::editor::Editor;
use crate::prelude::*;

/// Cuts the on-screen keys off the bottom of `rect`, if they are wanted. They type into the editor.
pub fn editor_keypad(ui: &Ui, rect: &mut Rect, desk: &Desk) {
    if desk.settings.editor_keypad {
        keypad::code(ui, rect.cut_bottom(keypad::CODE_HEIGHT.max(rect.height() * 0.3)), Editor::id());
    }
}

pub fn keypad_key(ui: &Ui, rect: Rect, desk: &mut Desk) {
    desk.settings.editor_keypad ^=
        Key::new(tr!("Keypad", "键盘")).size(13.0).lit(desk.settings.editor_keypad).at(ui, rect);
}

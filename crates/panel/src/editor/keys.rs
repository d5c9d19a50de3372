//! What the keyboard does to a document.

use egui::{Event, ImeEvent, Key, Modifiers, Ui};

use super::document::Document;

/// Tells whether the event was for the editor. `page` is the number of lines in sight.
pub fn obey(ui: &Ui, document: &mut Document, event: &Event, page: usize, locked: bool) -> bool {
    match event {
        Event::Copy | Event::Cut => {
            ui.ctx().copy_text(document.selected_text());
            if *event == Event::Cut && !locked {
                document.insert("");
            }
        }
        Event::Text(text) | Event::Paste(text) | Event::Ime(ImeEvent::Commit(text)) if !locked => document.insert(text),
        // With Alt, keys work the machine.
        Event::Key { key, pressed: true, modifiers, .. } if !modifiers.alt => {
            return steer(document, *key, *modifiers, page) || !locked && change(document, *key, *modifiers);
        }
        _ => return false,
    }
    true
}

fn steer(document: &mut Document, key: Key, modifiers: Modifiers, page: usize) -> bool {
    let cursor = document.cursor;
    let spot = match key {
        Key::A if modifiers.command => {
            document.select_all();
            return true;
        }
        Key::ArrowLeft => document.before(cursor),
        Key::ArrowRight => document.after(cursor),
        Key::ArrowUp => document.spot(cursor.line.saturating_sub(1), cursor.byte),
        Key::ArrowDown => document.spot(cursor.line + 1, cursor.byte),
        Key::PageUp => document.spot(cursor.line.saturating_sub(page), cursor.byte),
        Key::PageDown => document.spot(cursor.line + page, cursor.byte),
        Key::Home if modifiers.command => document.spot(0, 0),
        Key::End if modifiers.command => document.end(),
        Key::Home => document.spot(cursor.line, 0),
        Key::End => document.spot(cursor.line, usize::MAX),
        _ => return false,
    };
    document.move_to(spot, modifiers.shift);
    true
}

fn change(document: &mut Document, key: Key, modifiers: Modifiers) -> bool {
    match key {
        Key::Enter => document.insert("\n"),
        Key::Backspace | Key::Delete => {
            if document.selection().is_empty() {
                let cursor = document.cursor;
                document.anchor = if key == Key::Delete { document.after(cursor) } else { document.before(cursor) };
            }
            document.insert("");
        }
        Key::Z if modifiers.command && !modifiers.shift => document.undo(),
        Key::Y | Key::Z if modifiers.command => document.redo(),
        _ => return false,
    }
    true
}

//! The program in the editor: checking it, and saving it without overwriting a change from elsewhere.

use std::hash::{DefaultHasher, Hash, Hasher};

use crate::editor::Editor;
use crate::pages::graphics::Sketch;
use crate::prelude::*;

/// How long after the last key the text is checked.
const PAUSE_SECONDS: f64 = 0.4;

pub struct OpenProgram {
    pub name: String,
    pub editor: Editor,
    /// The document's state when it was last the same as the stored program.
    saved: Option<u64>,
    /// Of the stored text that the edits began from.
    pub(super) fingerprint: u64,
    compared_at_revision: Option<u64>,
    /// `None` until the text as it stands has been checked.
    pub mistakes: Option<Vec<AlarmRow>>,
    checking: bool,
    pub sketch: Sketch,
    /// The state of the document that the sketch was last asked for, and whether that is still to come.
    sketched: (Option<u64>, bool),
    /// The path has the page, where it has no room beside the text.
    pub shows_path: bool,
    /// The document's last state, and since when it has had it.
    changed: (u64, f64),
}

pub type Opened = Option<OpenProgram>;

/// The open program, if it has unsaved edits.
pub fn unsaved(memory: &mut Memory) -> Option<&OpenProgram> {
    memory.of::<Opened>().as_ref().filter(|open| open.is_unsaved())
}

fn fingerprint(text: &str) -> u64 {
    let mut hasher = DefaultHasher::new();
    text.hash(&mut hasher);
    hasher.finish()
}

/// An answer may come when another program is open.
pub fn still_open<'a>(screen: &'a mut Screen, name: &str) -> Option<&'a mut OpenProgram> {
    screen.memory.of::<Opened>().as_mut().filter(|open| open.name == name)
}

impl OpenProgram {
    pub fn new(name: String, text: &str) -> OpenProgram {
        let (compared_at_revision, mistakes, checking, changed, sketch, sketched, shows_path) = Default::default();
        let (editor, fingerprint) = (Editor::new(text), fingerprint(text));
        OpenProgram {
            name,
            editor,
            saved: Some(0),
            fingerprint,
            compared_at_revision,
            mistakes,
            checking,
            changed,
            sketch,
            sketched,
            shows_path,
        }
    }

    /// Edits that began from the stored text with this `fingerprint`, and were never saved.
    pub(super) fn recovered(name: String, text: &str, fingerprint: u64) -> OpenProgram {
        OpenProgram { saved: None, fingerprint, ..OpenProgram::new(name, text) }
    }

    pub(super) fn state(&self) -> u64 {
        self.editor.document.state()
    }

    pub fn is_unsaved(&self) -> bool {
        self.saved != Some(self.state())
    }

    /// Has the controller check the text, once the typing pauses.
    pub fn check(&mut self, desk: &mut Desk) {
        let (name, state) = (self.name.clone(), self.state());
        if self.changed.0 != state {
            (self.changed, self.mistakes) = ((state, desk.now), None);
        }
        if self.is_blank() {
            self.mistakes = Some(Vec::new());
        }
        if self.mistakes.is_some() || self.checking {
            return;
        } else if desk.now < self.changed.1 + PAUSE_SECONDS {
            return desk.wake_at(self.changed.1 + PAUSE_SECONDS);
        }
        self.checking = true;
        desk.ask(
            Request::CheckProgram { name: name.clone(), text: self.editor.document.text() },
            move |screen, outcome| {
                let Some(open) = still_open(screen, &name) else { return };
                open.checking = false;
                open.mistakes = (open.state() == state).then(|| match outcome {
                    Ok(Reply::Alarms(rows)) => rows,
                    other => {
                        vec![AlarmRow { message: other.err().unwrap_or_default(), warning: true, ..Default::default() }]
                    }
                });
            },
        );
    }

    pub fn is_blank(&self) -> bool {
        self.editor.document.lines().iter().all(|line| line.trim().is_empty())
    }

    /// Has the controller trace the text, once it has been checked.
    pub fn trace(&mut self, desk: &mut Desk) {
        if self.mistakes.is_none() || self.sketched.1 || self.sketched.0 == Some(self.state()) {
            return;
        }
        self.sketched = (Some(self.state()), true);
        let name = self.name.clone();
        desk.ask(
            Request::PathOfText { name: name.clone(), text: self.editor.document.text() },
            move |screen, outcome| {
                let Some(open) = still_open(screen, &name) else { return };
                open.sketched.1 = false;
                open.sketch = if let Ok(Reply::Path(path)) = outcome { Sketch::of(path) } else { Sketch::default() };
            },
        );
    }

    /// A program without edits keeps up with the stored one, which another client may change.
    pub fn follow_the_store(&mut self, desk: &mut Desk) {
        if self.compared_at_revision.replace(desk.settled_revision) == Some(desk.settled_revision) {
            return;
        }
        let name = self.name.clone();
        desk.ask(Request::ReadProgram { name: name.clone() }, move |screen, outcome| {
            let (Some(open), Ok(Reply::Text(text))) = (still_open(screen, &name), outcome) else { return };
            open.mistakes = None;
            if !open.is_unsaved() && fingerprint(&text) != open.fingerprint {
                open.editor.document.replace_all(&text);
                (open.saved, open.fingerprint) = (Some(open.state()), fingerprint(&text));
            }
        });
    }
}

/// Stores the open program, after asking if that would overwrite somebody else's change.
pub fn save(screen: &mut Screen, then: impl FnOnce(&mut Screen) + 'static) {
    let Some(open) = screen.memory.of::<Opened>() else { return };
    let (name, began_from) = (open.name.clone(), open.fingerprint);
    screen.desk.ask(Request::ReadProgram { name: name.clone() }, move |screen, stored| match stored {
        Ok(Reply::Text(text)) if fingerprint(&text) != began_from => {
            let title = tr!("{name} was changed elsewhere", "{name} 已在别处被修改");
            let about = tr!("To keep both, cancel and use Save as.", "如需同时保留，请取消并使用“另存为”。");
            let overwrite = move |screen: &mut Screen| save_as(screen, name, then);
            screen.desk.open(Choice::new(title, about).option(tr!("Overwrite it", "覆盖"), overwrite));
        }
        _ if still_open(screen, &name).is_some() => save_as(screen, name, then),
        _ => {}
    });
}

/// Goes on only if nothing was typed meanwhile.
pub fn save_as(screen: &mut Screen, name: String, then: impl FnOnce(&mut Screen) + 'static) {
    let Some(open) = screen.memory.of::<Opened>() else { return };
    let (old_name, state, text) = (open.name.clone(), open.state(), open.editor.document.text());
    let written = fingerprint(&text);
    screen.desk.call(Request::WriteProgram { name: name.clone(), text }, move |screen, _| {
        screen.desk.tell(tr!("{name} is saved.", "{name} 已保存。"));
        let Some(open) = still_open(screen, &old_name) else { return };
        open.sketched = Default::default();
        (open.name, open.saved, open.fingerprint) = (name, Some(state), written);
        if !open.is_unsaved() {
            then(screen);
        }
    });
}

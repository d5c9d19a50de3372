//! A copy of the unsaved edits on the disk, against a power cut or a crash.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use super::open_program::OpenProgram;
use crate::disk::{read_stored, write_stored};
use crate::prelude::*;

/// The least time between two copies.
const DRAFT_SECONDS: f64 = 1.0;

#[derive(Serialize, Deserialize)]
struct Unsaved {
    name: String,
    fingerprint: u64,
    text: String,
}

#[derive(Default)]
pub struct Draft {
    file: PathBuf,
    /// The state of the document that the file holds.
    holds: Option<u64>,
    writing: bool,
    written_at: f64,
}

impl Draft {
    pub fn read(file: PathBuf) -> (Draft, Option<OpenProgram>) {
        let open = read_stored(&file).map(|it: Unsaved| OpenProgram::recovered(it.name, &it.text, it.fingerprint));
        (Draft { file, holds: open.as_ref().map(OpenProgram::state), ..Draft::default() }, open)
    }

    pub fn discard(&mut self) {
        if !self.writing && self.holds.take().is_some() {
            // At worst, edits that were dealt with are offered again.
            let _ = std::fs::remove_file(&self.file);
        }
    }

    pub fn keep(&mut self, desk: &mut Desk, unsaved: Option<&OpenProgram>) {
        let Some(open) = unsaved else { return self.discard() };
        if self.writing || self.holds == Some(open.state()) {
            return;
        } else if desk.now < self.written_at + DRAFT_SECONDS {
            return desk.wake_at(self.written_at + DRAFT_SECONDS);
        }
        (self.writing, self.written_at, self.holds) = (true, desk.now, Some(open.state()));
        let unsaved =
            Unsaved { name: open.name.clone(), fingerprint: open.fingerprint, text: open.editor.document.text() };
        let file = self.file.clone();
        desk.in_background(
            move || write_stored(&file, unsaved),
            |screen, written| {
                screen.memory.of::<Draft>().writing = false;
                if let Err(error) = written {
                    screen.desk.refuse(tr!(
                        "Save soon: no safety copy can be kept ({error}).",
                        "请尽快保存：无法保留备份（{error}）。"
                    ));
                }
            },
        );
    }
}

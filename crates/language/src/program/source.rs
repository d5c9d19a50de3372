//! The text of one program file.

use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use model::alarm::catalogue::store::UNREADABLE_FILE;
use model::alarm::{Alarm, Place};

use super::{Block, SkipSwitches, Span, Syntax};

/// The most lines of leader before a tape's first `%`.
const LONGEST_LEADER: u32 = 40;

/// The start of a block.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Cursor {
    pub offset: u32,
    /// Counted from 1.
    pub line: u32,
}

impl Cursor {
    pub const START: Cursor = Cursor { offset: 0, line: 1 };
}

/// A block that can be searched for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Mark {
    Program(u32),
    Label(u32),
    LoopEnd(u8),
    /// An o-word, by its keyword and a hash of its label.
    Oword(u8, u32),
}

#[derive(Clone, Debug)]
pub(super) struct Index {
    /// Sorted.
    pub marks: Vec<(Mark, Cursor)>,
    /// Where each program of the file starts.
    pub starts: Vec<u32>,
}

#[derive(Clone, Debug)]
pub struct Source {
    name: String,
    /// Where its subprograms may be.
    folder: Option<PathBuf>,
    text: String,
    /// Built by the first search, so a program that never jumps does not pay for it.
    pub(super) index: OnceLock<Index>,
}

impl Source {
    /// Keeps every offset within 32 bits, even where decoding triples the size.
    pub const LARGEST_BYTES: u64 = 1 << 30;

    pub fn read(path: &Path) -> Result<Source, Alarm> {
        let text = model::text::read(path, Source::LARGEST_BYTES)
            .map_err(|error| UNREADABLE_FILE.raise(format!("{}: {error}", path.display())))?;
        let folder = path.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."));
        Ok(Source::new(path.display().to_string(), text).beside(folder))
    }

    /// `text` ends its lines with `\n`, as [`model::text`] hands it over.
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Source {
        Source { name: name.into(), folder: None, text: plain(text.into()), index: OnceLock::new() }
    }

    /// Looks for subprograms in `folder`.
    pub fn beside(self, folder: &Path) -> Source {
        Source { folder: Some(folder.to_owned()), ..self }
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn folder(&self) -> Option<&Path> {
        self.folder.as_deref()
    }

    pub fn is_end(&self, cursor: Cursor) -> bool {
        cursor.offset as usize >= self.text.len()
    }

    /// The first block: past a leader of free text, if one stands before a tape's opening `%`.
    pub fn beginning(&self, syntax: &Syntax) -> Cursor {
        let (mut cursor, mut block) = (Cursor::START, Block::default());
        while !self.is_end(cursor) && cursor.line <= LONGEST_LEADER {
            let at = cursor;
            let sound = self.read_block(syntax, SkipSwitches::OFF, &mut cursor, &mut block).is_ok();
            if block.words.iter().any(|word| matches!(word.letter, 'G' | 'M'))
                || block.heading.is_some()
                || !block.ngc.is_empty()
            {
                break;
            } else if sound && block.tape_mark {
                return if self.text[cursor.offset as usize..].trim().is_empty() { Cursor::START } else { at };
            }
        }
        Cursor::START
    }

    /// Every line that cannot be read, for an editor.
    pub fn syntax_errors<'a>(&'a self, syntax: &'a Syntax) -> impl Iterator<Item = Alarm> + 'a {
        let (mut cursor, mut block) = (self.beginning(syntax), Block::default());
        let blocks = std::iter::from_fn(move || {
            (!self.is_end(cursor)).then(|| self.read_block(syntax, SkipSwitches::OFF, &mut cursor, &mut block))
        });
        blocks.filter_map(Result::err)
    }

    /// The place of `span`, which lies on `line`. An empty span stands for the whole line.
    pub fn place_of(&self, line: u32, span: Span) -> Place {
        let at = self.text.floor_char_boundary(span.start as usize);
        let start = self.text[..at].rfind('\n').map_or(0, |end| end + 1);
        let text = self.text[start..].lines().next().unwrap_or("");
        let word = (span.end > span.start).then(|| at - start..(span.end as usize - start).min(text.len()));
        Place { file: self.name.clone(), line, text: text.to_owned(), word }
    }

    /// Counts lines from the top, so it is for alarms and not for every block.
    pub fn place_of_line(&self, line: u32) -> Place {
        let text = self.text.lines().nth(line.saturating_sub(1) as usize).unwrap_or("");
        Place { file: self.name.clone(), line, text: text.to_owned(), word: None }
    }
}

/// Undoes what input methods, word processors and tape punches do to a program.
fn plain(text: String) -> String {
    if text.bytes().all(|byte| matches!(byte, b' '..=b'~' | b'\n' | b'\t')) {
        return text;
    }
    let mut plain = String::with_capacity(text.len());
    plain.extend(text.chars().filter_map(|c| match c {
        '\u{ff01}'..='\u{ff5e}' => char::from_u32(u32::from(c) - 0xfee0),
        '\u{2010}'..='\u{2015}' | '\u{2212}' => Some('-'),
        '。' => Some('.'),
        '【' => Some('['),
        '】' => Some(']'),
        // Blank tape, flow control, end of file, rubbed-out holes, and marks of no width.
        '\0' | '\r' | '\x11'..='\x14' | '\x1a' | '\x7f' | '\u{200b}'..='\u{200f}' | '\u{feff}' => None,
        _ if c.is_whitespace() && c != '\n' && c != '\t' => Some(' '),
        _ => Some(c),
    }));
    plain
}

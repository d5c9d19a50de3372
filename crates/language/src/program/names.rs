//! Programs that have a name in angle brackets, and what may follow a heading on its line.

use model::alarm::Alarm;
use model::alarm::catalogue::language as alarms;

use super::reader::Reader;
use super::{Block, Form, SkipSwitches, Span, Value, Vocabulary, tokens};

/// What follows an O number where that steers the program, as in LinuxCNC.
const O_WORDS: [&str; 15] = [
    "sub",
    "endsub",
    "call",
    "return",
    "if",
    "elseif",
    "else",
    "endif",
    "do",
    "while",
    "endwhile",
    "repeat",
    "endrepeat",
    "break",
    "continue",
];

impl Reader<'_> {
    /// Reads `<NAME>`, and returns the number that stands for it.
    pub fn bracketed_name(&mut self) -> Option<u32> {
        let (name, rest) = self.rest[1..].split_at(self.rest[1..].find(['>', '\n'])?);
        self.rest = rest.strip_prefix('>')?;
        Some(Vocabulary::program_number(name.trim()))
    }

    pub fn calls_a_program(&self) -> bool {
        let mut codes = self.block.words.iter().map(|word| (word.letter, word.value));
        codes.any(|code| matches!(code, ('M', Value::Number(98.0, _)) | ('G', Value::Number(65.0 | 66.0, _))))
    }

    pub fn called_name(&mut self) -> Result<(), Alarm> {
        let start = self.offset();
        let number = self.bracketed_name().ok_or_else(|| self.refuse(&alarms::BAD_ADDRESS, start, "`>` is missing"))?;
        self.push_word(Vocabulary::TEXT, Value::Number((number - Vocabulary::NAMED).into(), Form::Pointed), start)
    }

    /// The rest of the line of the heading at `start`, which is passed over unless it plainly is no title.
    pub fn title(&mut self, start: u32) -> Result<(), Alarm> {
        let ends = |rest: &str| matches!(tokens::blanks(rest).bytes().next(), None | Some(b'\n' | b';' | b'(' | b'['));
        if let Some(rest) = O_WORDS.iter().filter_map(|word| tokens::keyword(self.rest, word)).find(|rest| ends(rest)) {
            self.rest = rest;
            // It must not end the program before it, as a heading would.
            self.block.heading = None;
            return Err(self.refuse(&alarms::BAD_ADDRESS, start, "this is an o-word of the dialect `linuxcnc`"));
        }
        if self.rest.starts_with(|c: char| c == '#' || c.is_ascii_alphabetic() && !"Oo".contains(c)) {
            let (mut block, from) = (Block::default(), self.offset());
            let mut trial = Reader { block: &mut block, ..*self };
            let (sound, end) = (trial.block(SkipSwitches::OFF).is_ok(), trial.offset());
            let acts = block.statement.is_some() || block.words.iter().any(|word| "GMXZ".contains(word.letter));
            self.block.doubtful = (sound && acts).then_some(Span { start: from, end });
        }
        Ok(())
    }
}

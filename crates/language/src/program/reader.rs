//! Reads one block.

use model::alarm::catalogue::language as alarms;
use model::alarm::{Alarm, Kind};

use super::{Block, Cursor, Form, RawWord, SkipSwitches, Source, Span, Syntax, Value, tokens};

/// The largest number that a word can hold: eight digits.
const LARGEST_WORD: f64 = 99_999_999.0;
const MOST_WORDS: usize = 100;

pub(super) struct Reader<'a> {
    pub source: &'a Source,
    pub syntax: &'a Syntax,
    pub line: u32,
    pub rest: &'a str,
    pub block: &'a mut Block,
}

impl Source {
    /// Reads the block at `cursor` and moves on to the next, also when this one is faulty.
    pub fn read_block(
        &self,
        syntax: &Syntax,
        skip: SkipSwitches,
        cursor: &mut Cursor,
        block: &mut Block,
    ) -> Result<(), Alarm> {
        block.clear();
        let rest = &self.text()[cursor.offset as usize..];
        let mut reader = Reader { source: self, syntax, line: cursor.line, rest, block };
        let outcome = reader.block(skip);
        if outcome.is_err() || !reader.another_block_follows() {
            let end = tokens::line_end(reader.rest);
            reader.rest = end.get(1..).unwrap_or(end);
            cursor.line += 1;
        }
        cursor.offset = reader.offset();
        outcome
    }
}

impl Reader<'_> {
    pub fn offset(&self) -> u32 {
        (self.source.text().len() - self.rest.len()) as u32
    }

    pub fn since(&self, start: u32) -> Span {
        Span { start, end: self.offset() }
    }

    pub fn peek(&self) -> Option<u8> {
        self.rest.bytes().next()
    }

    pub fn eat(&mut self, text: &str) -> bool {
        tokens::keyword(self.rest, text).map(|rest| self.rest = rest).is_some()
    }

    /// An alarm that points at the text from `start` on, or at the next character if there is none.
    pub fn refuse(&self, kind: &'static Kind, start: u32, detail: impl Into<String>) -> Alarm {
        let span = Span { start, end: self.offset().max(start + 1) };
        kind.raise(detail).at(self.source.place_of(self.line, span))
    }

    /// Passes over blanks and comments.
    pub fn space(&mut self) {
        self.rest = tokens::blanks(self.rest);
        while let Some(inside) = self.rest.strip_prefix('(') {
            let start = self.offset() + 1;
            let (rest, text) = tokens::comment(inside);
            self.block.comment = Some(Span { start, end: start + text.len() as u32 });
            self.rest = tokens::blanks(rest);
        }
    }

    pub fn at_line_comment(&self) -> bool {
        self.syntax.line_comments.iter().any(|opening| self.rest.starts_with(opening))
    }

    pub fn block(&mut self, skip: SkipSwitches) -> Result<(), Alarm> {
        if self.syntax.ngc {
            return self.ngc_block(skip);
        }
        if let Some(vocabulary) = self.syntax.algebraic {
            return self.algebraic_block(vocabulary, skip);
        }
        loop {
            self.space();
            let Some(byte) = self.peek() else { return Ok(()) };
            if self.syntax.structured && self.structured_statement()? {
                return Ok(());
            }
            let fresh = self.block.is_empty();
            match byte.to_ascii_uppercase() {
                b'\n' | b';' => return Ok(()),
                b'O' | b':' | b'<' if fresh && self.block.label.is_none() => return self.heading(),
                b'<' if self.calls_a_program() => self.called_name()?,
                b'N' if fresh && self.block.label.is_none() => self.label()?,
                letter @ b'A'..=b'Z' if self.block.statement.is_none() => self.word_or_statement(letter)?,
                _ if self.at_line_comment() => return Ok(()),
                b'%' => {
                    (self.block.tape_mark, self.rest) = (true, tokens::blanks(&self.rest[1..]));
                    if !matches!(self.peek(), Some(b'O' | b'o' | b':')) {
                        return Ok(());
                    }
                }
                b'/' if self.skipped(skip) => return Ok(()),
                b'/' => {}
                b',' => self.comma_word()?,
                b'#' if self.syntax.macros => self.statement()?,
                _ => return Err(self.stray_text()),
            }
        }
    }

    /// Reads a `/` or `/n`, and passes over the rest of the block if that switch is on.
    pub fn skipped(&mut self, skip: SkipSwitches) -> bool {
        self.rest = &self.rest[1..];
        let digit = self.peek().filter(|byte| (b'1'..=b'9').contains(byte));
        self.rest = &self.rest[usize::from(digit.is_some())..];
        let skipped = skip.0 >> digit.map_or(1, |digit| digit - b'0') & 1 == 1;
        while skipped && !matches!(self.peek(), None | Some(b'\n' | b';')) && !self.at_line_comment() {
            self.rest = &self.rest[self.rest.ceil_char_boundary(1)..];
            self.space();
        }
        skipped
    }

    /// A `;` ends a block on a control and starts a comment in many editors. What follows is a
    /// further block only if it reads as one and has a `;` of its own.
    fn another_block_follows(&mut self) -> bool {
        let Some(after) = self.rest.strip_prefix(';') else { return false };
        let begun = !self.block.is_empty() || self.block.heading.is_some() || self.block.tape_mark;
        if !(begun || self.block.label.is_some()) || matches!(after.bytes().next(), None | Some(b'\n')) {
            return false;
        }
        let mut next = Block::default();
        let mut trial = Reader { rest: after, block: &mut next, ..*self };
        let sound = trial.block(SkipSwitches::OFF).is_ok();
        let (closed, end) = (trial.peek() == Some(b';'), trial.offset());
        if !sound || (next.is_empty() && next.heading.is_none() && next.label.is_none()) {
            return false;
        }
        self.rest = after;
        if !closed {
            self.block.doubtful = Some(Span { start: self.offset(), end });
        }
        closed
    }

    /// A heading's line may go on with a title, bracketed or not, or with the first block.
    fn heading(&mut self) -> Result<(), Alarm> {
        if self.peek() == Some(b'<') {
            self.block.heading = Some(self.bracketed_name().unwrap_or(0));
            return Ok(());
        }
        let start = self.offset();
        self.rest = tokens::blanks(&self.rest[1..]);
        let Some((rest, number, _)) = tokens::number(self.rest) else { return Err(self.missing_value(start)) };
        (self.rest, self.block.heading) = (rest, Some(number as u32));
        self.space();
        match self.rest.as_bytes() {
            [b'G' | b'g' | b'M' | b'm' | b'N' | b'n' | b'T' | b't', b'0'..=b'9', ..] => self.block(SkipSwitches::OFF),
            _ => self.title(start),
        }
    }

    pub fn label(&mut self) -> Result<(), Alarm> {
        let start = self.offset();
        self.rest = tokens::blanks(&self.rest[1..]);
        let Some((rest, number, _)) = tokens::number(self.rest) else { return Err(self.missing_value(start)) };
        self.rest = rest;
        if number.fract() != 0.0 || number > LARGEST_WORD {
            return Err(self.refuse(&alarms::OUT_OF_RANGE, start, "a sequence number is whole, and 99999999 at most"));
        }
        self.block.label = Some(number as u32);
        Ok(())
    }

    fn word_or_statement(&mut self, letter: u8) -> Result<(), Alarm> {
        let spelled_out = self.rest.as_bytes().get(1).is_some_and(u8::is_ascii_alphabetic);
        if spelled_out && self.syntax.macros && self.at_statement() {
            self.statement()
        } else if letter == b'O' {
            Err(self.stray_text())
        } else {
            self.word(char::from(letter), self.offset())
        }
    }

    fn comma_word(&mut self) -> Result<(), Alarm> {
        let (start, after) = (self.offset(), tokens::blanks(&self.rest[1..]));
        match after.chars().next().filter(|letter| self.syntax.comma_letters.contains(letter.to_ascii_uppercase())) {
            Some(letter) if self.block.statement.is_none() => {
                self.rest = after;
                self.word(letter.to_ascii_lowercase(), start)
            }
            _ => Err(self.stray_text()),
        }
    }

    fn word(&mut self, letter: char, start: u32) -> Result<(), Alarm> {
        self.rest = &self.rest[1..];
        self.word_value(letter, start)
    }

    /// Reads what follows the address that began at `start`.
    pub fn word_value(&mut self, letter: char, start: u32) -> Result<(), Alarm> {
        let after_letter = self.rest;
        let signed = tokens::blanks(after_letter);
        let (unsigned, negative) = tokens::sign(signed);
        let value = if let Some((rest, number, form)) = tokens::number(unsigned) {
            self.rest = rest;
            if number > LARGEST_WORD {
                return Err(self.refuse(&alarms::OUT_OF_RANGE, start, "a word holds eight digits before the point"));
            }
            Value::Number(if negative { -number } else { number }, form)
        } else if self.syntax.macros && unsigned.starts_with(['#', '[']) {
            self.rest = signed;
            Value::Formula(self.word_formula(start)?)
        } else {
            if !self.syntax.lone_letters.contains(letter) {
                return Err(self.missing_value(start));
            }
            Value::Number(0.0, Form::Bare(0))
        };
        self.push_word(letter, value, start)
    }

    pub fn push_word(&mut self, letter: char, value: Value, start: u32) -> Result<(), Alarm> {
        if self.block.words.len() == MOST_WORDS {
            return Err(self.refuse(&alarms::OUT_OF_RANGE, start, format!("a block holds {MOST_WORDS} words at most")));
        }
        self.block.words.push(RawWord { letter, value, span: self.since(start) });
        Ok(())
    }
}

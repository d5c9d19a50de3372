//! The comments that act: messages, prints and ABORT.

use model::alarm::catalogue::language as alarms;
use model::command::Command;

use crate::Interpreter;
use crate::outcome::Interrupt;
use crate::program::ngc::spelling;

/// What a message shows for a name that has no value.
const UNSET: &str = "######";

/// The decimals that a format at the start of `text` asks for, and what follows it.
fn decimals(text: &str) -> Option<(usize, &str)> {
    match text.as_bytes() {
        [b'%', b'd', ..] => Some((0, &text[2..])),
        [b'%', b'f', ..] => Some((4, &text[2..])),
        [b'%', b'l', b'f', ..] => Some((6, &text[3..])),
        [b'%', b'.', digit @ b'0'..=b'9', b'f', ..] => Some((usize::from(digit - b'0'), &text[4..])),
        _ => None,
    }
}

impl Interpreter {
    /// Returns whether the block's comment was one that acts.
    pub(super) fn obey_comment(&mut self) -> Result<bool, Interrupt> {
        let Some(span) = self.block.comment.filter(|_| !self.output.is_tracing()) else { return Ok(false) };
        let comment = &self.flow.source().text()[span.range()];
        if comment.trim_start().get(..9).is_some_and(|start| start.eq_ignore_ascii_case("probeopen")) {
            self.not_obeyed(span, "no file of probed points is written; use PRINT");
            return Ok(false);
        }
        let Some((kind, text)) = comment.split_once(',') else { return Ok(false) };
        let command = match spelling(kind).as_str() {
            "msg" => Command::Message(text.trim().to_owned()),
            "debug" if self.tables.variables.get(&5599) != Some(&0.0) => Command::Message(self.expand(text.trim())?),
            "print" | "log" => Command::Print(self.expand(text)? + "\n"),
            "abort" => return Err(alarms::PROGRAM_ALARM.raise(self.expand(text.trim())?).into()),
            "py" => return Err(alarms::NOT_SUPPORTED.raise("Python in a comment").into()),
            _ => return Ok(false),
        };
        Ok(self.emit(command).map(|()| true)?)
    }

    /// `text` with the values of its parameters.
    fn expand(&self, mut text: &str) -> Result<String, Interrupt> {
        let (mut shown, mut places) = (String::new(), 6);
        while let Some(first) = text.chars().next() {
            if let Some(format) = decimals(text) {
                (places, text) = format;
            } else if let Some((value, rest)) = self.parameter_in(text)? {
                shown += &value.map_or(UNSET.to_owned(), |value| format!("{value:.places$}"));
                text = rest;
            } else {
                shown.push(first);
                text = &text[first.len_utf8()..];
            }
        }
        Ok(shown)
    }

    /// The value of a parameter at the start of `text`, and what follows it.
    fn parameter_in<'a>(&self, text: &'a str) -> Result<Option<(Option<f64>, &'a str)>, Interrupt> {
        if let Some((name, rest)) = text.strip_prefix("#<").and_then(|name| name.split_once('>')) {
            return Ok(Some((self.parameter(&spelling(name))?, rest)));
        }
        let Some(text) = text.strip_prefix('#') else { return Ok(None) };
        let (digits, rest) = text.split_at(text.bytes().take_while(u8::is_ascii_digit).count());
        digits.parse().ok().map(|number| Ok((self.read_variable(number)?, rest))).transpose()
    }
}

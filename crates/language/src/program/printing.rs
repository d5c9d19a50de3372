//! Print statements: POPEN, PRINT, DPRNT, BPRNT and PCLOS.

use model::alarm::Alarm;
use model::alarm::catalogue::language as alarms;

use super::reader::Reader;
use super::{Piece, Printing, tokens};

impl Reader<'_> {
    /// Reads a print statement if one stands next.
    pub(super) fn printing(&mut self) -> Result<Option<Printing>, Alarm> {
        Ok(Some(if self.eat("POPEN") {
            Printing::Open
        } else if self.eat("PCLOS") {
            Printing::Close
        } else if self.eat("SETVN") {
            self.rest = &self.rest[self.rest.find(['\n', ';']).unwrap_or(self.rest.len())..];
            Printing::Nothing
        } else if self.eat("PRINT") {
            self.items()?
        } else if self.eat("DPRNT") {
            self.template(false)?
        } else if self.eat("BPRNT") {
            self.template(true)?
        } else {
            return Ok(None);
        }))
    }

    /// PRINT: `(text)`, `P` with the places, `D` with a value; a last comma keeps the line open.
    fn items(&mut self) -> Result<Printing, Alarm> {
        let mut places = None;
        loop {
            self.rest = tokens::blanks(self.rest);
            if let Some(inside) = self.rest.strip_prefix('(') {
                let end = inside.find([')', '\n']).unwrap_or(inside.len());
                self.block.printed.push(Piece::Text(inside[..end].to_owned()));
                self.rest = &inside[end..];
                self.expect(")")?;
            } else if self.eat("P") {
                places = Some(self.places()?);
            } else if self.eat("D") {
                let value = self.formula()?;
                self.block.printed.push(Piece::Decimal { value, places, blank_null: true });
            } else {
                return Ok(Printing::Line { ended: !self.eat(",") });
            }
        }
    }

    /// DPRNT and BPRNT: `[text#1[53]text]`, where `*` is a blank.
    fn template(&mut self, binary: bool) -> Result<Printing, Alarm> {
        self.expect("[")?;
        loop {
            let (text, rest) = self.rest.split_at(self.rest.find(['#', ']', '\n']).unwrap_or(self.rest.len()));
            self.block.printed.push(Piece::Text(text.replace(' ', "").replace('*', " ")));
            self.rest = rest;
            if self.peek() != Some(b'#') {
                return self.expect("]").map(|()| Printing::Line { ended: true });
            }
            let value = self.operand_formula()?;
            self.expect("[")?;
            let places = self.places()?;
            self.expect("]")?;
            self.block.printed.push(match binary {
                true => Piece::Binary { value, decimals: places.1 },
                false => Piece::Decimal { value, places: Some(places), blank_null: false },
            });
        }
    }

    /// The tens are the places before the point, and the units those after it.
    fn places(&mut self) -> Result<(u8, u8), Alarm> {
        let (rest, number, _) = tokens::number(tokens::blanks(self.rest))
            .ok_or_else(|| self.refuse(&alarms::BAD_STATEMENT, self.offset(), "the places must follow, as in 53"))?;
        self.rest = rest;
        Ok(((number % 100.0 / 10.0) as u8, (number % 10.0) as u8))
    }

    fn expect(&mut self, mark: &str) -> Result<(), Alarm> {
        self.rest = tokens::blanks(self.rest);
        if self.eat(mark) {
            return Ok(());
        }
        Err(self.refuse(&alarms::BAD_BRACKETS, self.offset(), format!("`{mark}` is missing")))
    }
}

//! Turns print statements into text.

use model::alarm::catalogue::seicos::NOT_PRINTING;
use model::command::Command;
use model::config::program::Units;

use crate::memory::Slot;
use crate::outcome::Interrupt;
use crate::program::{Block, Piece, Printing};
use crate::{Interpreter, Words};

const IS_OPEN: Slot = Slot("POPEN");
const LONGEST_LINE: usize = 256;

impl Interpreter {
    pub(super) fn print(&mut self, block: &Block, printing: Printing, words: &Words) -> Result<(), Interrupt> {
        let ended = match printing {
            Printing::Line { ended } => ended,
            Printing::Nothing => {
                self.not_obeyed(words.blamed(), "SETVN gives no names to variables on the panel");
                return Ok(());
            }
            Printing::Open | Printing::Close => return Ok(self.keep(IS_OPEN, (printing == Printing::Open).into())?),
        };
        // Haas controls, whose programs `fanuc` also reads, print without POPEN.
        if self.dialect.syntax.structured && self.recall(IS_OPEN) == 0.0 {
            return Err(NOT_PRINTING.raise("the output is not open").into());
        }
        let usual = if self.modes.units == Units::Inch { (3, 4) } else { (4, 3) };
        let mut text = String::new();
        for piece in &block.printed {
            text += &match *piece {
                Piece::Text(ref text) => text.replace(char::is_control, " "),
                Piece::Decimal { value, places, blank_null } => {
                    let value = self.value_of(block, value, words)?.or((!blank_null).then_some(0.0));
                    decimal(value, places.unwrap_or(usual))
                }
                Piece::Binary { value, decimals } => {
                    let count = self.value_of(block, value, words)?.unwrap_or(0.0) * 10f64.powi(decimals.into());
                    format!("<{:08X}>", count.round() as i32)
                }
            };
        }
        if text.len() > LONGEST_LINE {
            return Err(NOT_PRINTING.raise(format!("it has {} characters", text.len())).into());
        }
        Ok(self.emit(Command::Print(text + if ended { "\n" } else { "" }))?)
    }
}

/// A sign or a blank, then the places with blanks for leading zeros; stars if they are too few.
fn decimal(value: Option<f64>, (before, after): (u8, u8)) -> String {
    let (after, scale) = (usize::from(after), 10f64.powi(after.into()));
    let width = usize::from(before) + after + usize::from(after > 0);
    let Some(value) = value.map(|value| (value * scale).round() / scale) else { return " ".repeat(width + 1) };
    let digits = format!("{:.after$}", value.abs());
    let digits = if before == 0 { digits.trim_start_matches('0') } else { &digits };
    let sign = if value < 0.0 { '-' } else { ' ' };
    if digits.len() > width { format!("{sign}{}", "*".repeat(width)) } else { format!("{sign}{digits:>width$}") }
}

#[test]
fn numbers_keep_their_width() {
    let printed = [Some(12.3456), Some(-0.5), Some(-0.0001), Some(1000.0), None].map(|value| decimal(value, (3, 2)));
    assert_eq!(printed, ["  12.35", "-  0.50", "   0.00", " ******", "       "]);
    assert_eq!([decimal(Some(7.5), (2, 0)), decimal(Some(0.25), (0, 2))], ["  8", " .25"]);
}

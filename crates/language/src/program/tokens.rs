//! The smallest pieces of a block. None of these reads past the end of a line.

use nom::bytes::complete::{take_till, take_while};
use nom::character::complete::{char, digit0, one_of};
use nom::combinator::opt;
use nom::{IResult, Parser};

use super::Form;

type Token<'a, T> = IResult<&'a str, T, ()>;

pub fn blanks(input: &str) -> &str {
    let token: Token<_> = take_while(|c| c == ' ' || c == '\t').parse(input);
    token.map_or(input, |(rest, _)| rest)
}

/// What follows the rest of the line, starting at its line end.
pub fn line_end(input: &str) -> &str {
    let token: Token<_> = take_till(|c| c == '\n').parse(input);
    token.map_or("", |(rest, _)| rest)
}

/// Compares bytes, since every operand tries a score of these and folding Unicode case is slow.
pub fn keyword<'a>(input: &'a str, name: &str) -> Option<&'a str> {
    input.as_bytes().get(..name.len())?.eq_ignore_ascii_case(name.as_bytes()).then(|| &input[name.len()..])
}

/// An optional sign; true for minus.
pub fn sign(input: &str) -> (&str, bool) {
    let token: Token<_> = one_of("+-").parse(input);
    token.map_or((input, false), |(rest, sign)| (blanks(rest), sign == '-'))
}

/// An unsigned number: `12`, `12.`, `.5`. There is no exponent, since E is an address.
pub fn number(input: &str) -> Option<(&str, f64, Form)> {
    let token: Token<_> = (digit0, opt((char('.'), digit0))).parse(input);
    let (rest, (whole, fraction)) = token.ok()?;
    let form = if fraction.is_some() { Form::Pointed } else { Form::Bare(whole.len().min(255) as u8) };
    Some((rest, input[..input.len() - rest.len()].parse().ok()?, form))
}

/// Whether `input` starts with a word or a variable.
fn is_code(input: &str) -> bool {
    matches!(blanks(input).as_bytes(), [b'#', ..] | [b'A'..=b'Z' | b'a'..=b'z', b'0'..=b'9' | b'-' | b'.' | b'#' | b'[', ..])
}

/// Splits the text of a comment from what follows it; `input` starts after the `(`.
///
/// Controls differ on nesting, and people leave brackets unbalanced. A comment therefore runs to its
/// matching `)`, or else to the last one on the line, or else to the line's end. It also takes in
/// prose that ends in a spare `)`, but never a word.
pub fn comment(input: &str) -> (&str, &str) {
    let (mut depth, mut last_close, mut end) = (1, None, input.len());
    for (at, byte) in input.bytes().enumerate() {
        match byte {
            b'(' | b';' if depth <= 0 => break,
            b'(' => depth += 1,
            b')' if depth <= 1 && is_code(&input[at + 1..]) => return (&input[at + 1..], &input[..at]),
            b')' => (depth, last_close) = (depth - 1, Some(at)),
            b'\n' => {
                end = at;
                break;
            }
            _ => {}
        }
    }
    match last_close {
        Some(close) => (&input[close + 1..], &input[..close]),
        None => (&input[end..], &input[..end]),
    }
}

//! From a file's text to blocks: words, formulas and macro statements.
//!
//! A [`Source`] keeps only the text. Blocks are parsed one at a time at a [`Cursor`], so a program of
//! any length starts at once, and a mistake on a late line alarms when it is reached.

mod algebraic;
mod block;
mod formula;
mod index;
mod names;
pub mod ngc;
mod printing;
mod reader;
mod source;
mod statement;
mod structured;
mod syntax;
mod tokens;
mod typos;

pub use block::{
    Block, Form, Formula, Function, Operator, Piece, Printing, Query, RawWord, Span, Statement, Term, Value,
};
pub use source::{Cursor, Mark, Source};
pub use syntax::{SkipSwitches, Syntax, Vocabulary};

//! One block, as it is written.

use std::ops::Range;

use super::ngc::{Extras, Ngc};

/// Bytes of a source's text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// The reader refills one block over and over, which saves allocating for each line.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Block {
    /// An `O1234`, `:1234` or `<NAME>` heading; a name counts as its [`super::Vocabulary::program_number`].
    pub heading: Option<u32>,
    /// The N number.
    pub label: Option<u32>,
    pub words: Vec<RawWord>,
    /// The statement runs only if this is true.
    pub condition: Option<Formula>,
    pub statement: Option<Statement>,
    /// The text of the last comment, which is the message of a macro alarm; in an algebraic block, the quoted text.
    pub comment: Option<Span>,
    /// A `%`.
    pub tape_mark: bool,
    /// Text after a `;` or a heading that is taken as a comment although it reads as a block.
    pub doubtful: Option<Span>,
    /// Every formula of the block, in postfix order.
    pub terms: Vec<Term>,
    /// What a print statement prints.
    pub printed: Vec<Piece>,
    pub ngc: Extras,
}

impl Block {
    pub fn is_empty(&self) -> bool {
        self.words.is_empty() && self.statement.is_none() && self.ngc.is_empty()
    }

    pub fn formula(&self, formula: Formula) -> &[Term] {
        &self.terms[formula.first as usize..formula.end as usize]
    }

    pub(super) fn clear(&mut self) {
        self.words.clear();
        self.terms.clear();
        self.printed.clear();
        self.ngc.clear();
        (self.heading, self.label, self.condition, self.statement) = (None, None, None, None);
        (self.comment, self.doubtful, self.tape_mark) = (None, None, false);
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct RawWord {
    /// In upper case; `,C`, `,R` and `,A` are the lower-case letters.
    pub letter: char,
    pub value: Value,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Value {
    Number(f64, Form),
    Formula(Formula),
}

/// How a number came to be, which decides its unit on many controls.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// Written with this many digits and no point; none for a letter that stands alone.
    Bare(u8),
    Pointed,
    Computed,
}

/// A run of [`Block::terms`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Formula {
    pub(super) first: u32,
    pub(super) end: u32,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Statement {
    /// `variable` gives the variable's number.
    Assign {
        variable: Formula,
        value: Formula,
    },
    Goto(Formula),
    /// `DOn`; the block's condition is its `WHILE`.
    Do(u8),
    End(u8),
    Output(Printing),
    AssignName {
        name: Span,
        value: Formula,
    },
    /// A one-line IF. Each branch is a block that starts at this offset.
    Choose {
        then: Option<u32>,
        otherwise: Option<u32>,
    },
    /// The parts of a block IF. What follows ELSE on its line, such as another IF, starts at `branch`.
    If,
    Else {
        branch: u32,
    },
    EndIf,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Term {
    Number(f64),
    /// Replaces a number by the variable that it names.
    Variable,
    /// The value of a `$NAME`.
    Name(Span),
    Negate,
    Function(Function),
    Operator(Operator),
    Query(Query),
    Ngc(Ngc),
}

/// A function that needs the control's state.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Query {
    /// ADP: of a variable's number, the macro argument as if it had been written with a point.
    AsWritten,
    /// SPA, SPB and SPC: of a T word, the tool that it will bring, has brought, and whether that is new.
    NextSister,
    CalledSister,
    Unused,
    /// TLT: the tool at a station.
    ToolAt,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Function {
    Sin,
    Cos,
    Tan,
    Asin,
    Acos,
    Atan,
    Sqrt,
    Abs,
    Round,
    Fix,
    Fup,
    Floor,
    Ln,
    Exp,
    Bin,
    Bcd,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    And,
    Or,
    Xor,
    Equal,
    Unequal,
    Greater,
    GreaterOrEqual,
    Less,
    LessOrEqual,
    /// `ATAN[a]/[b]`
    Bearing,
    /// `POW[a,b]`
    Power,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Printing {
    Open,
    Close,
    /// SETVN, which only names variables on the control's screen.
    Nothing,
    /// Prints `Block::printed`.
    Line {
        ended: bool,
    },
}

#[derive(Clone, Debug, PartialEq)]
pub enum Piece {
    Text(String),
    /// With so many places before the point and after it; a null prints as blanks if `blank_null`.
    Decimal {
        value: Formula,
        places: Option<(u8, u8)>,
        blank_null: bool,
    },
    /// As a 32-bit count of its last decimal place.
    Binary {
        value: Formula,
        decimals: u8,
    },
}

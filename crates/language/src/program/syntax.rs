//! What the reader must be told: how a dialect spells its blocks, and which are skipped.

/// Where the dialects differ in how a block is spelled.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Syntax {
    /// Each of these makes the rest of the line a comment.
    pub line_comments: &'static [&'static str],
    /// Letters that may follow a comma, as in `,C1.`.
    pub comma_letters: &'static str,
    /// Letters that may stand without a number.
    pub lone_letters: &'static str,
    /// Whether there are variables, formulas and statements.
    pub macros: bool,
    /// Whether `X#1+2` may leave out its brackets.
    pub open_formulas: bool,
    /// Whether there are ELSE and ENDIF, `$NAME` variables, and PRINT.
    pub structured: bool,
    /// For a language of `=formula`, round brackets and names, which has a grammar of its own.
    pub algebraic: Option<&'static Vocabulary>,
    /// For RS274/NGC, which has one too.
    pub ngc: bool,
}

impl Syntax {
    /// For a dialect to name only where it differs.
    pub const USUAL: Syntax = Syntax {
        line_comments: &["//"],
        comma_letters: "",
        lone_letters: "",
        macros: true,
        open_formulas: false,
        structured: false,
        algebraic: None,
        ngc: false,
    };
}

/// The long words of such a language.
#[derive(Debug, PartialEq, Eq)]
pub struct Vocabulary {
    /// Addresses of several letters, and the lower-case letters that stand for them in a block.
    pub keywords: &'static [(&'static str, char)],
    /// Each variable's name, without its `#`, and its number.
    pub names: Vec<(String, u32)>,
}

impl Vocabulary {
    /// The word that a quoted text makes when it follows no P. [`super::Block::comment`] holds the text.
    pub const TEXT: char = 'm';
    /// Variables above this number have only names.
    pub const LAST_NUMBERED: u32 = 9999;

    /// The least number of a program that has a name.
    pub const NAMED: u32 = 1 << 31;

    /// The heading of the program `O"name"`: above every number, but not unique to the name.
    pub fn program_number(name: &str) -> u32 {
        // FNV-1a, in which names that differ by little do not meet.
        let mix = |hash: u32, byte: u8| (hash ^ u32::from(byte.to_ascii_uppercase())).wrapping_mul(0x0100_0193);
        // The rest fits into the eight digits of a word.
        Vocabulary::NAMED + name.bytes().fold(0x811c_9dc5, mix) % 99_999_989
    }
}

/// The block-skip switches: bit n is set when blocks marked `/n` are skipped. A plain `/` is `/1`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct SkipSwitches(pub u16);

impl SkipSwitches {
    pub const OFF: SkipSwitches = SkipSwitches(0);
    /// The switch for a plain `/`.
    pub const FIRST: SkipSwitches = SkipSwitches(1 << 1);
}

//! What a block may hold, and the order in which its parts act.

use language::kit::program::SPINDLE_WORD;
use language::kit::{Code, GCode, Group, Interpreter, Outcome, Role, Slot, When, Word, Words, part};
use model::alarm::catalogue::language as alarms;
use model::alarm::catalogue::linuxcnc::{RADIUS_ASSUMED, UNUSED_WORD};

use super::machine;

/// Set once a block has said whether X is a diameter.
const X_DECLARED: Slot = Slot("G7 or G8");
/// Of each list, one at most stands in a block.
const M_GROUPS: [&[f64]; 5] = [
    &[0.0, 1.0, 2.0, 30.0, 60.0],
    &[3.0, 4.0, 5.0, 19.0],
    &[7.0, 8.0, 9.0],
    &[6.0, 61.0],
    &[62.0, 63.0, 64.0, 65.0, 66.0],
];

/// A block's parts act in this order, however it is written.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Stage {
    /// What says how the other numbers are read.
    Units,
    Tool,
    Machine,
    Dwell,
    Motion,
}

const STAGES: [Stage; 5] = [Stage::Units, Stage::Tool, Stage::Machine, Stage::Dwell, Stage::Motion];

/// A G or M code of the block, with the letters that it reads.
struct Reader {
    stage: Stage,
    letters: &'static str,
}

impl Reader {
    fn reads(&self, letter: char) -> bool {
        let reads = |name: &str| match name {
            "axes" => "XYZABC".contains(letter),
            "$" => letter == SPINDLE_WORD,
            _ => name.starts_with(letter),
        };
        self.letters.split(' ').any(reads)
    }
}

fn g_code(cnc: &Interpreter, word: &Word) -> Option<&'static GCode> {
    cnc.dialect().g_code(Code::of(word.value)).filter(|_| word.letter == 'G')
}

fn is_motion(entry: &GCode) -> bool {
    matches!(entry.group, Some(Group::Motion | Group::Holes))
}

fn reader(cnc: &Interpreter, word: &Word) -> Option<Reader> {
    if word.letter == 'M' {
        let entry = cnc.dialect().m_code(word.value as u16);
        let stage = match entry.when {
            When::AfterMove | When::Leaving => Stage::Motion,
            _ if matches!(entry.number, 6 | 61) => Stage::Tool,
            _ => Stage::Machine,
        };
        return Some(Reader { stage, letters: entry.words });
    }
    let entry = g_code(cnc, word)?;
    let stage = match entry.group {
        Some(Group::Units | Group::Diameter | Group::Feed) => Stage::Units,
        Some(Group::Speed) => Stage::Machine,
        _ if entry.code == Code::of(4.0) => Stage::Dwell,
        _ => Stage::Motion,
    };
    Some(Reader { stage, letters: entry.words })
}

/// Checks the block as a whole. If its parts act at different times, each then runs as a block of its own.
pub fn divide(cnc: &mut Interpreter, words: &mut Words) -> Outcome<bool> {
    let has_motion = words.all().iter().any(|it| g_code(cnc, it).is_some_and(is_motion) && it.value != 80.0);
    words.amend(|word| !(has_motion && (word.letter, word.value) == ('G', 80.0)));
    let is_refused = |word: &Word| word.letter == 'G' && g_code(cnc, word).is_none_or(|entry| entry.role == Role::Call);
    if words.all().iter().any(is_refused) {
        return Ok(false);
    }
    check_groups(cnc, words)?;
    if words.has_g(7.0) || words.has_g(8.0) {
        cnc.keep(X_DECLARED, 1.0)?;
    }
    if cnc.is_tracing() {
        // A profile's feeds, speeds, tools and M codes are not its own to give.
        words.amend(|word| !"FSTM".contains(word.letter));
        return Ok(false);
    }
    let parts = parts(cnc, words)?;
    if parts.len() == 1 {
        return Ok(false);
    }
    cnc.later(parts.into_iter().map(part));
    Ok(true)
}

fn parts(cnc: &Interpreter, words: &Words) -> Outcome<Vec<Vec<Word>>> {
    let mut readers: Vec<Reader> = words.all().iter().filter_map(|word| reader(cnc, word)).collect();
    let takes_axes =
        |word: &Word| g_code(cnc, word).is_some_and(|entry| is_motion(entry) || entry.words.contains("axes"));
    let moves = words.has_any("XYZABCIJK") && !words.all().iter().any(takes_axes);
    let modal = cnc.hole_cycle().or(cnc.in_force(Group::Motion)).filter(|_| moves);
    readers.extend(modal.map(|entry| Reader { stage: Stage::Motion, letters: entry.words }));
    let mut parts = STAGES.map(|_| Vec::new());
    for word in words.all() {
        let own = match word.letter {
            'G' | 'M' => reader(cnc, word).map(|reader| reader.stage),
            'F' => Some(Stage::Motion),
            'T' => Some(Stage::Tool),
            'S' => Some(Stage::Machine),
            SPINDLE_WORD if words.has('S') => Some(Stage::Machine),
            _ => None,
        };
        let is_read = |stage| readers.iter().any(|reader| reader.stage == stage && reader.reads(word.letter));
        let mut stages = STAGES.into_iter().filter(|stage| own == Some(*stage) || is_read(*stage)).peekable();
        if stages.peek().is_none() {
            return Err(words.refuse(word.letter, &UNUSED_WORD, ""));
        }
        stages.for_each(|stage| parts[stage as usize].push(*word));
    }
    Ok(parts.into_iter().filter(|part| !part.is_empty()).collect())
}

fn check_groups(cnc: &Interpreter, words: &Words) -> Outcome {
    words.refuse_repeats("M")?;
    let count = |group: &[f64]| words.all().iter().filter(|it| it.letter == 'M' && group.contains(&it.value)).count();
    if M_GROUPS.into_iter().any(|group| count(group) > 1) {
        return Err(words.refuse('M', &alarms::TWO_M_CODES, ""));
    }
    let codes = || words.all().iter().filter_map(|word| g_code(cnc, word));
    let takes_axes = |entry: &GCode| entry.words.starts_with(['a', 'X']) && cnc.names_an_axis(words);
    let clash = |one: &GCode, other: &GCode| {
        one.group.is_some() && one.group == other.group
            || is_motion(one) && is_motion(other)
            || takes_axes(one) && takes_axes(other)
    };
    for (index, one) in codes().enumerate() {
        if let Some(other) = codes().skip(index + 1).find(|other| clash(one, other)) {
            return Err(words.refuse('G', &alarms::NOT_ALONE, format!("{} and {}", one.code, other.code)));
        }
    }
    Ok(())
}

/// Sees each part before it runs.
pub fn vet(cnc: &mut Interpreter, words: &Words, _: &[&GCode]) -> Outcome {
    let x = words.peek('X').filter(|word| word.value != 0.0 && cnc.remembered(X_DECLARED).is_none());
    if let Some(word) = x {
        cnc.warn_once(word.span, RADIUS_ASSUMED.raise(""));
    }
    machine::address_spindle(cnc, words)
}

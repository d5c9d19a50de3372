//! Accepted means obeyed: no code, word or variable of any dialect can be changed with no effect and no message.
//!
//! Each row of each table is tried in the blocks of `cases/` that write it. Its code is taken out, and each letter is
//! changed or added. That must alter what the machine is told in some block, or always be refused or warned of.

mod lists;

use std::cell::OnceCell;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use language::kit::Role;
use language::program::{Block, Cursor, Form, RawWord, SkipSwitches, Source, Value};
use language::{Dialect, Dry, Interpreter, Modes, Step};
use model::command::Command;
use model::config::program;

use super::{cases, machine, started};
use lists::{HARMLESS, SAMPLES, UNSEEN};

const LETTERS: &str = "ABCDEFHIJKLPQRSTUVWXYZ";
/// Longer runs are no samples, and each pair of a code and a letter is tried in so many blocks at most.
const MOST_STEPS: usize = 400;
const MOST_SAMPLES: usize = 40;

/// All that a run tells the machine and the operator, and the alarm that ends it.
struct Trace {
    steps: Vec<Step>,
    alarm: Option<u16>,
}

impl Trace {
    fn of(idle: &Interpreter, text: &str) -> Trace {
        let mut interpreter = idle.clone();
        interpreter.start(Arc::new(Source::new("part.nc", text)));
        let mut trace = Trace { steps: Vec::new(), alarm: None };
        for step in Dry::new(interpreter).within(MOST_STEPS as u64).take(MOST_STEPS) {
            step.map_or_else(|alarm| trace.alarm = Some(alarm.kind.number), |step| trace.steps.push(step));
        }
        trace
    }

    /// A number that is only remembered, or a code that is only shown, is no effect.
    fn acts_as(&self, other: &Trace) -> bool {
        fn acting(modes: &Modes) -> impl PartialEq {
            let Modes { plane, units, incremental, exact_stop, supervision, feeds, tool, side, surface, .. } = modes;
            let (spindles, frame) = (&modes.spindles, &modes.frame);
            (plane, units, incremental, exact_stop, supervision, feeds, tool, side, surface, spindles, frame)
        }
        let same = |(one, other): (&Step, &Step)| match (&one.command, &other.command) {
            (Command::Warning(one), Command::Warning(other)) => one.message() == other.message(),
            _ => one.command == other.command && acting(&one.modes) == acting(&other.modes),
        };
        self.alarm == other.alarm
            && self.steps.len() == other.steps.len()
            && self.steps.iter().zip(&other.steps).all(same)
    }
}

/// A program that runs to its end.
struct Sound {
    idle: Interpreter,
    text: String,
    trace: Trace,
}

/// One of its blocks, in which `code` is written.
struct Sample<'a> {
    program: &'a Sound,
    words: Vec<RawWord>,
    code: RawWord,
    reached: OnceCell<bool>,
}

impl Sample<'_> {
    fn with(&self, range: std::ops::Range<usize>, text: &str) -> Trace {
        let mut changed = self.program.text.clone();
        changed.replace_range(range, text);
        Trace::of(&self.program.idle, &changed)
    }

    fn is_reached(&self) -> bool {
        *self.reached.get_or_init(|| self.with(self.code.span.range(), " G998 ").alarm.is_some())
    }

    fn needs_its_code(&self) -> bool {
        !self.with(self.code.span.range(), " ").acts_as(&self.program.trace)
    }

    /// Whether other values of `letter` act or are warned of; `None` if they are all refused.
    fn heeds(&self, letter: char) -> Option<bool> {
        let end = self.code.span.end as usize;
        let (range, values) =
            match self.words.iter().find(|word| word.letter == letter).map(|word| (word.span, word.value)) {
                Some((span, Value::Number(was, Form::Bare(_)))) => {
                    (span.range(), [was + 1.0, was - 1.0, 2.0 * was + 2.0].map(|value| format!("{value}")))
                }
                Some((span, Value::Number(was, _))) => {
                    (span.range(), [was + 1.0, was - 0.01, 2.0 * was + 0.5].map(|value| format!("{value:.4}")))
                }
                Some(_) => return None,
                None => (end..end, ["1.", "2", "1"].map(String::from)),
            };
        let traces = values.iter().map(|value| self.with(range.clone(), &format!(" {letter}{value} ")));
        let mut heeded = traces.filter(|trace| trace.alarm.is_none()).map(|trace| !trace.acts_as(&self.program.trace));
        heeded.next().map(|first| first || heeded.any(|heeded| heeded))
    }
}

fn for_dialect<'a>(list: &'a [(&str, &str)], name: &'a str) -> impl Iterator<Item = &'a str> {
    list.iter().filter(move |(dialects, _)| dialects.split(' ').any(|other| other == name)).map(|(_, entry)| *entry)
}

/// Each code of the table, with its words.
fn rows(dialect: &Dialect) -> BTreeMap<String, &'static str> {
    let g_codes = dialect.g_codes.iter().map(|entry| (format!("G{}", entry.code.number()), entry.words));
    g_codes.chain(dialect.m_codes.iter().map(|entry| (format!("M{}", entry.number), entry.words))).collect()
}

fn takes(letter: char, words: &str) -> bool {
    words.contains(letter) || words.contains("axes") && "ABCEHUVWXYZ".contains(letter)
}

fn name(word: &RawWord) -> Option<String> {
    let Value::Number(number, _) = word.value else { return None };
    matches!(word.letter, 'G' | 'M').then(|| format!("{}{number}", word.letter))
}

/// A few moves that show the modes in force, with `blocks` in their midst.
fn around(dialect: &Dialect, blocks: &str) -> String {
    let tool = if dialect.name == "seicos" { "T0100\n" } else { "" };
    format!("{tool}M03 S500\nG00 X40. Z2.\nG01 Z1. F1.\n{blocks}\nG01 X42. Z-5. F1.\nG01 X44.\nM30\n")
}

/// Each code alone, and after the others of its group, for those that no case writes or needs.
fn made_up(dialect: &Dialect) -> Vec<String> {
    let mut blocks: Vec<String> = rows(dialect).into_keys().collect();
    for entry in dialect.g_codes.iter().filter(|entry| entry.role == Role::Mode && entry.group.is_some()) {
        let others = dialect.g_codes.iter().filter(|other| other.group == entry.group && other.code != entry.code);
        blocks.extend(others.map(|other| format!("{}\n{}", other.code, entry.code)));
    }
    blocks.extend(for_dialect(SAMPLES, dialect.name).map(|blocks| blocks.replace('|', "\n")));
    blocks.iter().map(|blocks| around(dialect, blocks)).collect()
}

fn samples<'a>(programs: &'a [Sound]) -> BTreeMap<String, Vec<Sample<'a>>> {
    let mut samples = BTreeMap::<_, Vec<_>>::new();
    for program in programs {
        let (source, mut cursor, mut block) = (Source::new("", &*program.text), Cursor::START, Block::default());
        while !source.is_end(cursor) {
            source.read_block(&program.idle.dialect().syntax, SkipSwitches::OFF, &mut cursor, &mut block).ok();
            for (code, name) in block.words.iter().filter_map(|word| Some((*word, name(word)?))) {
                samples.entry(name).or_default().push(Sample {
                    program,
                    words: block.words.clone(),
                    code,
                    reached: OnceCell::new(),
                });
            }
        }
    }
    samples
}

/// The codes, words and variables that a dialect passes over in silence.
fn unheeded(dialect: program::Dialect) -> BTreeSet<String> {
    let idle = started(&machine(&[&format!("dialect={dialect}")]), "");
    let (table, sound) = (idle.dialect(), |(idle, text): (Interpreter, String)| {
        let trace = Trace::of(&idle, &text);
        (trace.alarm.is_none() && trace.steps.len() < MOST_STEPS && text.is_ascii()).then_some(Sound {
            idle,
            text,
            trace,
        })
    });
    let written = cases::programs(table.name).into_iter().filter(|(idle, _)| std::ptr::eq(idle.dialect(), table));
    let programs: Vec<Sound> =
        written.chain(made_up(table).into_iter().map(|text| (idle.clone(), text))).filter_map(sound).collect();
    let (rows, samples, mut silent) = (rows(table), samples(&programs), BTreeSet::new());
    let modal = if table.is_mill() { "FSTDH" } else { "FST" };
    // A code that is in no sample is refused wherever it was tried.
    for (code, words, samples) in rows.iter().filter_map(|(code, words)| Some((code, words, samples.get(code)?))) {
        silent.extend((!samples.iter().rev().any(Sample::needs_its_code)).then(|| code.clone()));
        // A macro may leave its arguments unused. F, S and T, and a mill's D and H, belong to the block and not to a code.
        let is_tried =
            |letter: &char| !words.contains("arguments") && (words.contains(*letter) || !modal.contains(*letter));
        for letter in LETTERS.chars().filter(is_tried) {
            let most = if takes(letter, words) { MOST_SAMPLES } else { MOST_SAMPLES / 10 };
            // Another code's use of a letter must not speak for this one.
            let is_rival = |other: String| other != *code && rows.get(&other).is_some_and(|words| takes(letter, words));
            let mut own: Vec<_> = samples.iter().filter(|it| !it.words.iter().filter_map(name).any(is_rival)).collect();
            own.sort_by_key(|sample| !sample.words.iter().any(|word| word.letter == letter));
            let mut verdicts = own
                .iter()
                .filter(|sample| sample.is_reached())
                .take(most)
                .filter_map(|sample| sample.heeds(letter))
                .peekable();
            silent.extend(
                (verdicts.peek().is_some() && !verdicts.any(|heeded| heeded)).then(|| format!("{code}{letter}")),
            );
        }
    }
    for number in
        table.variables.iter().filter(|it| it.write.is_some() && it.name.is_none()).map(|it| it.numbers.start())
    {
        let assign = if table.rules.statements { format!("#{number}=1") } else { format!("G65 H01 P#{number} Q1") };
        let [with, without] = [&assign, ""].map(|block| Trace::of(&idle, &around(table, block)));
        let acts =
            |trace: &Trace| trace.steps.iter().filter(|step| step.command != Command::Synchronise).cloned().collect();
        let [with, without] = [with, without].map(|trace| Trace { steps: acts(&trace), ..trace });
        silent.extend(with.acts_as(&without).then(|| format!("#{number}")));
    }
    silent
}

#[test]
fn nothing_can_be_changed_with_no_effect_and_no_message() {
    let mut complaints = Vec::new();
    for dialect in program::Dialect::ALL.iter().copied() {
        let name = dialect.to_string();
        let listed = for_dialect(HARMLESS, &name).chain(for_dialect(UNSEEN, &name));
        let harmless: BTreeSet<String> = listed.flat_map(|codes| codes.split(' ')).map(String::from).collect();
        let unlisted: Vec<String> = unheeded(dialect).difference(&harmless).cloned().collect();
        complaints.extend((!unlisted.is_empty()).then(|| format!("{name} passes over {}", unlisted.join(" "))));
    }
    assert!(complaints.is_empty(), "make each act or warn, or add a case in which it acts:\n{}", complaints.join("\n"));
}

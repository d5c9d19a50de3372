//! The stations, builder's M codes and subprograms that a program uses.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::sync::Arc;

use language::program::Source;
use language::trial::{code_of, words_of};
use language::{Dry, Interpreter};
use model::alarm::Alarm;
use model::alarm::catalogue::language::NO_PROGRAM;
use model::alarm::catalogue::linuxcnc::NO_SUBROUTINE;
use model::command::{Command, Function};
use model::config::program::ProgramSettings;

pub const MOST_MISSING: usize = 20;
const MOST_WARNINGS: usize = 20;

#[derive(Default)]
pub struct Uses {
    pub stations: BTreeSet<u16>,
    pub m_codes: BTreeSet<u16>,
    /// Each other file that it calls, and whether that is there.
    pub subprograms: BTreeMap<String, bool>,
    /// The paths of those that are.
    pub opened: Vec<String>,
    pub warnings: Vec<Alarm>,
    /// The calls of those that are not, and programs that only return, to read on past them.
    pub missing: Vec<Alarm>,
    pub stand_ins: String,
}

/// For the subprogram that `alarm` misses.
pub fn stand_in(alarm: &Alarm) -> Option<String> {
    let name = Some(&alarm.detail).filter(|name| name.starts_with(['O', 'o']) && !name.contains(' '))?;
    let of_number = alarm.is(&NO_PROGRAM).then(|| format!("\n{name}\nM99\n"));
    of_number.or(alarm.is(&NO_SUBROUTINE).then(|| format!("\n{name} sub\n{name} endsub\n")))
}

impl Uses {
    /// `fresh` has not been started.
    pub fn of(fresh: &Interpreter, source: &Source) -> Uses {
        let mut uses = Uses::default();
        while let Some(alarm) = uses.follow(fresh, source.followed_by(&uses.stand_ins)) {
            let known = uses.subprograms.contains_key(&alarm.detail) || uses.missing.len() == MOST_MISSING;
            let Some(text) = stand_in(&alarm).filter(|_| !known) else {
                uses.try_tool_words(fresh, source);
                break;
            };
            uses.stand_ins += &text;
            uses.subprograms.insert(alarm.detail.clone(), false);
            uses.missing.push(alarm);
        }
        uses.scan_m_codes(fresh, source, fresh.settings());
        uses
    }

    /// Returns the alarm that ends the program, if one does.
    fn follow(&mut self, fresh: &Interpreter, source: Source) -> Option<Alarm> {
        let (mut interpreter, mut files) = (fresh.clone(), BTreeSet::new());
        interpreter.start(Arc::new(source));
        let mut dry = Dry::new(interpreter);
        let ending = dry.by_ref().find_map(|step| {
            step.map(|step| {
                files.insert(step.origin.file);
                self.take(step.command);
            })
            .err()
        });
        for path in files.into_iter().filter(|file| *file > 0).map(|file| dry.interpreter().source(file).name()) {
            self.subprograms.insert(Path::new(path).file_name().unwrap_or_default().display().to_string(), true);
            self.opened.push(path.to_owned());
        }
        ending
    }

    fn take(&mut self, command: Command) {
        match command {
            Command::Tool { tool: tool @ 1.., .. } => drop(self.stations.insert(tool)),
            Command::Machine { function: Function::Builder(code), .. } => drop(self.m_codes.insert(code)),
            Command::Warning(warning) if self.warnings.len() < MOST_WARNINGS && !self.warnings.contains(&warning) => {
                self.warnings.push(warning);
            }
            _ => {}
        }
    }

    /// Beyond an alarm, each T word is tried by itself.
    fn try_tool_words(&mut self, fresh: &Interpreter, source: &Source) {
        for number in written(source, 'T').into_iter().take(200) {
            let mut interpreter = fresh.clone();
            let change = if fresh.dialect().has_m_code(6) { " M6" } else { "" };
            interpreter.start_mdi(Arc::new(Source::new("", format!("T{number}{change}"))));
            let commands = Dry::new(interpreter).flatten().map(|step| step.command);
            commands.filter(|command| matches!(command, Command::Tool { .. })).for_each(|command| self.take(command));
        }
    }

    /// Also those in branches that a dry run does not take.
    fn scan_m_codes(&mut self, fresh: &Interpreter, source: &Source, settings: &ProgramSettings) {
        let codes = written(source, 'M').into_iter().filter_map(|number| number.parse().ok());
        self.m_codes.extend(codes.filter(|code| fresh.dialect().leaves_to_builder(*code, settings)));
    }
}

fn written(source: &Source, wanted: char) -> BTreeSet<String> {
    let mut numbers = BTreeSet::new();
    for code in source.text().lines().map(code_of).filter(|code| !code.contains("G65") && !code.contains("G66")) {
        numbers.extend(words_of(&code).filter(|(letter, _)| *letter == wanted).map(|(_, number)| number.to_owned()));
    }
    numbers
}

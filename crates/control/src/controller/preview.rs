//! Reading a program without running it: its mistakes and its tool path.

use std::path::Path;
use std::sync::Arc;

use language::program::Source;
use language::{Dry, Interpreter, Step};
use model::alarm::Alarm;
use model::command::{Command, Feed, Move};
use model::geometry::{Axis, Vector};
use protocol::{AlarmRow, Reply, Stroke, ToolPath};

use super::worker::Answer;
use super::{Controller, Refusal};

/// Finer than a screen shows at any useful zoom.
const CHORD_TOLERANCE: f64 = 0.002;
/// Keeps the reply within a few tens of MB.
const MOST_POINTS: usize = 1_000_000;
const MOST_MISTAKES: usize = 100;

impl Controller {
    /// The interpreter as cycle start would have it for this program.
    pub(super) fn interpreter_for(&self, name: &str) -> Result<Interpreter, Refusal> {
        let machine = self.machine_for(name)?;
        let mut interpreter = Interpreter::new(
            (self.setup.dialects)(&machine.program),
            &machine,
            self.executive.tables.clone(),
            self.position(),
        );
        if std::ptr::eq(interpreter.dialect(), self.executive.interpreter.dialect()) && !self.executive.is_active() {
            interpreter = self.executive.interpreter.clone();
            interpreter.reset(&self.executive.modes(), self.executive.tables.clone(), self.position());
        }
        interpreter.set_skip(self.panel.skip_switches());
        Ok(interpreter)
    }

    /// Every line that cannot be read, or else what a dry run warns of and alarms at.
    pub(super) fn check_program(&self, name: String, text: String) -> Result<Answer, Refusal> {
        let (mut interpreter, folder) = (self.interpreter_for(&name)?, self.store.programs.folder());
        let (dialects, machine) = (self.setup.dialects, self.machine().clone());
        Ok(Answer::computed(move || {
            let source = Arc::new(Source::new(name, model::text::decode(text.into_bytes())).beside(&folder));
            // A drawing becomes a program as it starts.
            interpreter.start(source);
            let (source, syntax) = (Arc::clone(interpreter.source(0)), &interpreter.dialect().syntax);
            let unreadable =
                source.syntax_errors(syntax).take(if interpreter.has_failed() { 0 } else { MOST_MISTAKES });
            let rereading = interpreter.rereading(dialects, &machine);
            let explained = |(index, alarm)| if index == 0 { rereading.explain(alarm) } else { alarm };
            let mut rows: Vec<AlarmRow> =
                unreadable.enumerate().map(explained).map(|alarm| row(&alarm, false)).collect();
            if rows.is_empty() {
                let steps = Dry::new(interpreter).map(|step| step.map_err(|alarm| rereading.explain(alarm)));
                rows.extend(steps.filter_map(finding).take(MOST_MISTAKES));
            }
            Ok(Reply::Alarms(rows))
        }))
    }

    pub(super) fn codes(&self, name: &str) -> Result<Vec<protocol::CodeRow>, Refusal> {
        let dialect = (self.setup.dialects)(&self.machine_for(name)?.program);
        let row = |code, words: &str, help: &str| protocol::CodeRow { code, words: words.into(), help: help.into() };
        let g_codes = dialect.g_codes.iter().map(|it| row(it.code.to_string(), it.words, it.help));
        let m_codes = dialect.m_codes.iter().map(|it| row(format!("M{:02}", it.number), it.words, it.help));
        Ok(g_codes.chain(m_codes).collect())
    }

    pub(super) fn path_of_text(&self, name: &str, text: String) -> Result<Answer, Refusal> {
        self.path(Source::new(name, model::text::decode(text.into_bytes())).beside(&self.store.programs.folder()), name)
    }

    pub(super) fn path(&self, source: Source, name: &str) -> Result<Answer, Refusal> {
        let mut interpreter = self.interpreter_for(name)?;
        interpreter.start(Arc::new(source));
        let scale = Vector::from_fn(|axis| self.scale(axis));
        Ok(Answer::computed(move || Ok(Reply::Path(trace(Dry::new(interpreter), scale)))))
    }
}

fn row(alarm: &Alarm, warning: bool) -> AlarmRow {
    AlarmRow::new(alarm, warning, 0)
}

fn finding(step: Result<Step, Alarm>) -> Option<AlarmRow> {
    match step {
        Ok(Step { command: Command::Warning(alarm), .. }) => Some(row(&alarm, true)),
        Ok(_) => None,
        Err(alarm) => Some(row(&alarm, false)),
    }
}

fn trace(mut dry: Dry, scale: Vector) -> ToolPath {
    let (mut path, mut points) = (ToolPath::default(), 0);
    for step in dry.by_ref() {
        match step {
            Ok(Step { command: Command::Move(_), .. }) if points > MOST_POINTS => {
                let too_long = model::alarm::catalogue::operation::TOO_LONG_TO_DRAW.raise("");
                path.alarm = Some(row(&too_long, true));
                break;
            }
            Ok(Step { command: Command::Move(step), origin, .. }) => {
                let stroke = Stroke {
                    file: origin.file,
                    line: origin.line,
                    kind: kind(&step).into(),
                    points: chords(&step, scale),
                };
                points += stroke.points.len();
                path.strokes.push(stroke);
            }
            Ok(_) => {}
            Err(alarm) => path.alarm = Some(row(&alarm, false)),
        }
    }
    let files = 0..=path.strokes.iter().map(|stroke| stroke.file).max().unwrap_or(0);
    let name =
        |file| Path::new(dry.interpreter().source(file).name()).file_name().map(|name| name.display().to_string());
    path.files = files.map(|file| name(file).unwrap_or_default()).collect();
    path
}

fn kind(step: &Move) -> &'static str {
    match step.feed {
        Feed::Rapid => "rapid",
        Feed::PerSecond(_) | Feed::PerTurn(_) => "cut",
        Feed::Thread(_) => "thread",
        Feed::Tap(_) => "tap",
    }
}

fn chords(step: &Move, scale: Vector) -> Vec<[f32; 4]> {
    let shown = |point: Vector| [Axis::X, Axis::Z, Axis::Y, Axis::C].map(|axis| (point[axis] * scale[axis]) as f32);
    let run_out = Some(step.landing()).filter(|landing| *landing != step.end);
    [step.start].into_iter().chain(step.chord_ends(CHORD_TOLERANCE)).chain(run_out).map(shown).collect()
}

//! From parts to programs, with the machine's own tools. Nothing is stored here: the client keeps what it wants.

use cam::{Materials, Plan, Reading, Shop, Speed, Step};
use model::alarm::Alarm;
use model::geometry::{Point, Span};
use part::{Part, Problem};
use protocol::{AlarmRow, FindingRow, Making, Reply, StepRow};

use super::worker::Answer;
use super::{Controller, Refusal};

/// What errors call the text of a request.
const PART: &str = "part";

impl Controller {
    /// With the name of a `program`, it is also written in that program's dialect, and proved out.
    pub(super) fn plan_part(&self, text: String, program: Option<String>) -> Result<Answer, Refusal> {
        self.store.tables()?;
        let machine = program.as_ref().map_or(Ok(self.machine().clone()), |name| self.machine_for(name))?;
        let (tables, dialect) = (self.executive.tables.clone(), (self.setup.dialects)(&machine.program));
        let own = self.store.programs.folder().join(Materials::FILE).exists();
        let own = own.then(|| self.store.programs.read(Materials::FILE)).transpose()?;
        Ok(Answer::computed(move || {
            let materials = Materials::with(Materials::FILE, own.as_deref())?;
            let shop = Shop { machine: &machine, tables: &tables, materials: &materials };
            let made = Part::read(PART, &text).map_err(Problem::from).and_then(|part| match &program {
                Some(name) => {
                    let title = name.rsplit_once('.').map_or(name.as_str(), |(stem, _)| stem);
                    cam::make(&part, title, shop, dialect).map(|made| (made.plan, Some(made.program)))
                }
                None => cam::plan(&part, shop).map(|plan| (plan, None)),
            });
            let finding = |problem: Problem| finding(&problem.located(PART, &text), problem.at);
            let empty = Making { materials: materials.names(), ..Making::default() };
            Ok(Reply::Making(match made {
                Ok((Plan { steps, notes, problem, .. }, text)) => Making {
                    steps: steps.iter().map(step_row).collect(),
                    text,
                    problem: problem.map(finding),
                    notes,
                    ..empty
                },
                Err(problem) => Making { problem: Some(finding(problem)), ..empty },
            }))
        }))
    }

    pub(super) fn draft_part(&self, name: String, view: Option<usize>, flip: bool) -> Result<Answer, Refusal> {
        let (text, unit) = (self.store.programs.read(&name)?, self.machine().program.drawing.dxf_unit);
        Ok(Answer::computed(move || {
            Ok(Reply::Making(match cam::draft(&name, &text, Reading { view, flip, unit }) {
                Ok(draft) => Making { text: Some(draft.part.text()), notes: draft.notes, ..Making::default() },
                Err(alarm) => Making { problem: Some(finding(&alarm, None)), ..Making::default() },
            }))
        }))
    }
}

fn shown(point: Point) -> [f32; 2] {
    [2.0 * point.y as f32, point.x as f32]
}

fn finding(alarm: &Alarm, at: Option<Point>) -> Box<FindingRow> {
    Box::new(FindingRow { alarm: AlarmRow::new(alarm, false, 0), at: at.map(shown) })
}

fn step_row(step: &Step) -> StepRow {
    let chords = |span: &Span| {
        let count = (span.sweep().abs() / 0.2).ceil().max(1.0);
        (0..=count as u32).map(|nth| shown(span.at(f64::from(nth) / count))).collect()
    };
    let (speed, rpm) = match step.speed {
        Speed::Surface(speed) => (Some(speed), None),
        Speed::Rpm(rpm) => (None, Some(rpm)),
    };
    let (name, about, cuts) = (step.name.clone(), step.about.clone(), step.cuts().iter().map(chords).collect());
    StepRow { name, tool: step.tool, about, speed, rpm, feed: step.feed, depth: step.depth, cuts }
}

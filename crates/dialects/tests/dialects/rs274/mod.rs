//! The `linuxcnc` dialect against LinuxCNC's own interpreter, on generated programs with a tool table. Every cut
//! must have the same ends, centre and feed in machine coordinates, and every dwell and message must be the same.

mod canon;
mod programs;

use std::fs;
use std::sync::Arc;

use language::program::Source;
use language::{Dry, Interpreter};
use model::command::{Command, Feed, Move, Shape};
use model::config::program::Units;
use model::geometry::{Axis, Vector};
use model::tables::Tables;

const PROGRAMS: u64 = 60;
/// In mm. `rs274` prints four decimals of an inch, of a point and of each of three offsets.
const TOLERANCE: f64 = 0.006;

#[derive(Debug)]
pub struct Event {
    name: String,
    numbers: Vec<f64>,
}

impl Event {
    fn new(name: &str, numbers: impl IntoIterator<Item = f64>) -> Event {
        Event { name: name.replace("-0.000000", "0.000000"), numbers: numbers.into_iter().collect() }
    }

    /// `pace` is the feed, or the lead along the cut.
    fn cut(name: &str, points: &[Vector], pace: f64) -> Event {
        Event::new(name, points.iter().flat_map(|point| [point[Axis::X], point[Axis::Z]]).chain([pace]))
    }

    fn is(&self, other: &Event) -> bool {
        self.name == other.name && self.numbers.iter().zip(&other.numbers).all(|(a, b)| (a - b).abs() <= TOLERANCE)
    }
}

fn events_of(step: &Move) -> Vec<Event> {
    let step = step.shifted(step.offset);
    let pace = match step.feed {
        Feed::Rapid => return Vec::new(),
        Feed::PerSecond(rate) => rate * 60.0,
        Feed::PerTurn(rate) => rate,
        Feed::Tap(tap) => {
            return Vec::from_iter(tap.inward.then(|| Event::cut("tap", &[step.start, step.end], tap.lead)));
        }
        Feed::Thread(thread) => {
            let lead = |leg: Vector| thread.lead * leg.feed_length() / leg[step.lead_axis()].abs();
            return step
                .polyline(1.0)
                .windows(2)
                .map(|ends| Event::cut("thread", ends, lead(ends[1] - ends[0])))
                .collect();
        }
    };
    vec![match step.shape {
        Shape::Arc(arc) => {
            let centre = arc.plane.place(arc.centre, step.start);
            Event::cut(if arc.sweep < 0.0 { "G2" } else { "G3" }, &[step.start, step.end, centre], pace)
        }
        _ => Event::cut("line", &[step.start, step.end], pace),
    }]
}

fn ours(source: Source) -> Vec<Event> {
    // With no INI file, `rs274` is an inch machine.
    let machine = super::machine(&["dialect=linuxcnc", "units=inch"]);
    let tools = store::parse_linuxcnc_tools("tool.tbl", programs::TOOLS, Units::Inch).unwrap();
    let tables = Tables { tools, ..Tables::default() };
    let mut interpreter = Interpreter::new(dialects::dialect(&machine.program), &machine, tables, Vector::ZERO);
    interpreter.start(Arc::new(source));
    let events = Dry::new(interpreter).flat_map(|step| match step.map(|step| step.command) {
        Ok(Command::Move(step)) => events_of(&step),
        Ok(Command::Dwell { seconds }) => vec![Event::new("dwell", [seconds])],
        Ok(Command::Message(text)) => vec![Event::new(&text, [])],
        Ok(_) => Vec::new(),
        Err(alarm) => vec![Event::new(&alarm.to_string(), [])],
    });
    events.collect()
}

/// Roughing takes other passes, so only where it leaves the tool is compared.
fn without_roughing(events: Vec<Event>) -> Vec<Event> {
    let mut roughing = false;
    let kept = |event: &Event| {
        roughing = event.name == "roughing" || roughing && event.name != "roughed";
        !roughing
    };
    events.into_iter().filter(kept).collect()
}

#[test]
#[ignore = "needs rs274, from Debian's linuxcnc-uspace; .ci/run installs that and runs this"]
fn generated_programs_cut_what_rs274_cuts() {
    let (folder, mut failures, mut compared) = (tempfile::tempdir().unwrap(), Vec::new(), 0);
    fs::write(folder.path().join("tool.tbl"), programs::TOOLS).unwrap();
    fs::write(folder.path().join("step.ngc"), programs::SUBROUTINE_FILE).unwrap();
    for seed in 0..PROGRAMS {
        let (text, path) = (programs::generate(seed), folder.path().join("part.ngc"));
        fs::write(&path, &text).unwrap();
        let theirs = without_roughing(canon::events(folder.path()).unwrap_or_else(|why| panic!("{why}\n{text}")));
        let ours = without_roughing(ours(Source::read(&path).unwrap()));
        let same = theirs.iter().zip(&ours).take_while(|(theirs, ours)| theirs.is(ours)).count();
        if same != theirs.len().max(ours.len()) {
            let (before, wanted, got) = (&theirs[same.saturating_sub(1)], theirs.get(same), ours.get(same));
            let program = if failures.is_empty() { &text } else { "" };
            failures
                .push(format!("{program}\nseed {seed}, after {before:.3?}\n  rs274 {wanted:.3?}\n  ours  {got:.3?}"));
        }
        compared += same;
    }
    println!("{compared} cuts, dwells and messages agree in {PROGRAMS} programs");
    assert!(failures.is_empty() && compared > 3000, "{}", failures.concat());
}

//! The NcStudio dialect on the simulated mill.

use std::path::Path;

use control::job::{Job, Outcome, Script};
use language::program::Source;
use model::config::MachineFile;
use model::geometry::{Axis, Vector};
use store::read_tool_file;

fn file(name: &str) -> std::path::PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(name)
}

/// Where the axes really were in each cycle, with the example's tools.
fn machined(source: Source, cues: &[&str]) -> (Vec<Vector>, Job) {
    let machine = MachineFile::read(&file("config/mill.toml")).unwrap().machine().unwrap();
    let tools = read_tool_file(&file("examples/ncstudio/tools.toml")).unwrap();
    let script = Script::parse(cues, &machine).unwrap();
    let mut job = Job::start(rigs::simulated(machine), tools, source, script).unwrap();
    let mut positions = Vec::new();
    while job.step(|_| {}).is_none() {
        positions.push(job.machinery().snapshot().motion.actual);
    }
    (positions, job)
}

fn run(blocks: &str, cues: &[&str]) -> Job {
    machined(Source::new("part.nc", blocks.replace('|', "\n")), cues).1
}

#[track_caller]
fn assert_reaches(positions: &[Vector], [x, y, z]: [f64; 3]) {
    let wanted = Vector::xz(x, z).with(Axis::Y, y);
    let nearest = positions.iter().map(|at| (*at - wanted).feed_length()).fold(f64::MAX, f64::min);
    assert!(nearest < 0.05, "X{x} Y{y} Z{z} is missed by {nearest}");
}

#[test]
fn the_example_is_machined() {
    let (positions, mut job) = machined(Source::read(&file("examples/ncstudio/plate.nc")).unwrap(), &[]);
    assert_eq!((job.finish(|_| {}), &job.alarm, &job.warnings), (Outcome::Finished, &None, &Vec::new()));
    assert_eq!(job.tool_changes.iter().map(|(tool, _)| *tool).collect::<Vec<_>>(), [1, 2]);
    // The drill is 30 long and the cutter 25: three holes, the bore's floor, and both slots.
    for point in [
        [0.0, 10.0, 26.0],
        [8.66, -5.0, 26.0],
        [-8.66, -5.0, 26.0],
        [-3.0, 0.0, 22.0],
        [15.0, 8.0, 24.0],
        [-15.0, -8.0, 24.0],
    ] {
        assert_reaches(&positions, point);
    }
    // At full depth the cutter's centre keeps its radius of 2 from the outline, and touches that all round.
    let beyond_outline =
        |at: &Vector| (at[Axis::X].abs() - 16.0).max(0.0).hypot((at[Axis::Y].abs() - 11.0).max(0.0)) - 4.0;
    let outside = positions.iter().filter(|at| at[Axis::Z] < 22.1 && at[Axis::X].hypot(at[Axis::Y]) > 4.0);
    let nearest = outside.map(beyond_outline).fold(f64::MAX, f64::min);
    assert!((nearest - 2.0).abs() < 0.02, "{nearest}");
    for point in [[22.0, 0.0, 22.0], [0.0, 17.0, 22.0], [-22.0, 0.0, 22.0], [-20.243, -15.243, 22.0]] {
        assert_reaches(&positions, point);
    }
}

#[test]
fn a_drawing_is_cut() {
    let (positions, job) = machined(Source::new("mark.plt", "IN;PA7600,0;CI80;"), &[]);
    assert_eq!(job.alarm, None);
    assert_reaches(&positions, [190.0, 2.0, -1.0]);
    assert_reaches(&positions, [188.0, 0.0, -1.0]);
}

#[test]
fn run_ends_at_a_plain_x_with_no_machine_file() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("part.nc"), "G91 X-10 Y5\nM30\n").unwrap();
    let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_headstock"));
    let output =
        command.current_dir(folder.path()).args(["run", "part.nc", "--dialect", "ncstudio", "--json"]).output();
    let last: serde_json::Value =
        serde_json::from_slice(output.unwrap().stdout.trim_ascii().rsplit(|it| *it == b'\n').next().unwrap()).unwrap();
    assert!((last["end"]["X"].as_f64().unwrap() - 190.0).abs() < 0.01, "{last}");
}

#[test]
fn f_slows_rapids_and_g903_escapes_the_override() {
    let seconds = |blocks, cues| run(blocks, cues).seconds();
    assert!((1.0..1.3).contains(&seconds("G00 X190 F600|M30", &[])));
    assert!((1.0..1.3).contains(&seconds("G903 G01 X190 F600|M30", &["0:feed=50"])));
    assert!((1.9..2.3).contains(&seconds("G01 X190 F600|M30", &["0:feed=50"])));
}

#[test]
fn g906_waits_its_time_and_goes_on() {
    let job = run("G906 PLC[01] LEVEL1 P400|M30", &[]);
    assert_eq!((&job.alarm, job.warnings.iter().map(|it| it.kind.number).collect()), (&None, vec![1390]));
    assert!((0.4..0.6).contains(&job.seconds()), "{}", job.seconds());
}

#[test]
fn a_tap_and_the_drawbar_work_and_homing_codes_are_refused() {
    let job = run("M11|M10|M03 S1200|G84 Z97 R99 F1200|G80 M05|M902 H0|M30", &[]);
    assert_eq!(job.alarm.map(|(alarm, _)| (alarm.kind.number, alarm.line())), Some((1376, Some(6))));
}

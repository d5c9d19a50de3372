//! The SEICOS dialect on the simulated machine.

use std::path::Path;

use control::job::{Job, Outcome, Script};
use language::program::Source;
use model::config::MachineFile;
use model::geometry::{Axis, Vector};
use store::read_tool_file;

/// Where the axes really were in each cycle, with the example's tools.
fn machined(text: &str) -> (Vec<Vector>, Job) {
    let machine = MachineFile::reference().machine_with(&["program.dialect=seicos".to_owned()]).unwrap();
    let tools = read_tool_file(&Path::new(env!("CARGO_MANIFEST_DIR")).join("examples/seicos/tools.toml")).unwrap();
    let script = Script::parse(&[] as &[&str], &machine).unwrap();
    let mut job = Job::start(rigs::simulated(machine), tools, Source::new("part.nc", text), script).unwrap();
    let mut positions = Vec::new();
    let outcome = loop {
        let outcome = job.step(|_| {});
        positions.push(job.machinery().snapshot().motion.actual);
        if let Some(outcome) = outcome {
            break outcome;
        }
    };
    assert_eq!((outcome, &job.alarm, &job.warnings), (Outcome::Finished, &None, &Vec::new()));
    (positions, job)
}

#[track_caller]
fn assert_reaches(positions: &[Vector], diameter: f64, z: f64) {
    let miss = |at: &Vector| (at[Axis::X] - diameter / 2.0).hypot(at[Axis::Z] - z);
    let nearest = positions.iter().map(miss).fold(f64::MAX, f64::min);
    assert!(nearest < 0.03, "X{diameter} Z{z} is missed by {nearest}");
}

#[test]
fn the_example_is_machined() {
    let (positions, job) = machined(include_str!("../../examples/seicos/stud.nc"));
    assert_eq!(job.tool_changes.iter().map(|(tool, _)| *tool).collect::<Vec<_>>(), [1, 2, 3]);
    // The nose of 0.8 moves the taper of 3 in 4 by 0.8 (1 - 1/3) along Z.
    assert_reaches(&positions, 23.0, -14.0 - 0.8 * 2.0 / 3.0);
    // With its right corner at Z-9, the blade of 2 mm has its left one at Z-11.
    assert_reaches(&positions, 17.6, -12.0);
    assert_reaches(&positions, 17.6, -11.0);
    assert_reaches(&positions, 18.16, -6.0);
}

#[test]
fn the_live_tool_drills_bores_taps_and_mills() {
    let holes = "G17 G98 G831 Z-3. R1. Q2. F900\nG861 Z-4. I-0.5\nG86 Z-5.\nG80\nM05\nG99 G842 Z-6. R2. S900 F1.\nG80";
    let face = "G18 G98 M13\nG121\nG00 X0 C15.\nG120\nG128 G01 X24. H180. F3000";
    let (positions, _) = machined(&format!("M43\nG97 S1500 M13\nG00 X40. Z5. C30.\n{holes}\n{face}\nM05\nM41\nM30\n"));
    for (diameter, z) in [(40.0, -3.0), (39.0, -4.0), (40.0, -5.0), (40.0, -6.0), (30.0, 5.0), (24.0, 5.0)] {
        assert_reaches(&positions, diameter, z);
    }
    let turned = positions.iter().map(|at| at[Axis::C] * 360.0).fold(f64::MIN, f64::max);
    assert!((turned - 300.0).abs() < 0.5, "{turned}");
}

#[test]
fn a_tilted_system_and_an_added_offset_reach_the_slides() {
    let offset = "G10 L10 P21 X1. Z-2.\nT0300\nG00 X60. Z10.\nT0321\nG04 P50\nT0300";
    let (positions, _) = machined(&format!("{offset}\nG268 X20. Z-10. B90.\nG00 X8. Z5.\nG269\nM30\n"));
    assert_reaches(&positions, 61.0, 8.0);
    assert_reaches(&positions, 30.0, -14.0);
}

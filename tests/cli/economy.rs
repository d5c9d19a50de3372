//! The KND and YH-990 dialects on the simulated machine, and the advice to try another dialect.

use std::process::Command;

use control::job::{Job, Outcome};
use model::config::MachineFile;
use model::geometry::{Axis, Vector};

const KND_TAP: &str = "M03 S300\nG00 X0 Z4\nG93 Z-5 F1\nG78 W-5 I20\nM30\n";

fn start(dialect: &str, text: &str, cues: &[&str]) -> Job {
    let machine = MachineFile::reference().machine_with(&[format!("program.dialect={dialect}")]).unwrap();
    rigs::job(machine, text, cues)
}

/// What a run that finished without a warning showed, a cycle at a time.
struct Record {
    positions: Vec<Vector>,
    /// Each state that the output ports took, and when.
    outputs: Vec<(u128, f64)>,
    job: Job,
}

impl Record {
    fn of(dialect: &str, text: &str, cues: &[&str]) -> Record {
        let (mut job, mut positions, mut outputs) = (start(dialect, text, cues), Vec::new(), vec![(0, 0.0)]);
        let outcome = loop {
            let outcome = job.step(|_| {});
            let snapshot = job.machinery().snapshot();
            positions.push(snapshot.motion.actual);
            if outputs.last().is_some_and(|(ports, _)| *ports != snapshot.logic.output_ports) {
                outputs.push((snapshot.logic.output_ports, job.seconds()));
            }
            if let Some(outcome) = outcome {
                break outcome;
            }
        };
        assert_eq!((outcome, &job.alarm, &job.warnings), (Outcome::Finished, &None, &Vec::new()));
        Record { positions, outputs, job }
    }

    fn port_states(&self) -> Vec<u128> {
        self.outputs.iter().map(|(ports, _)| *ports).collect()
    }

    /// The smallest diameter that a tool off the centre line reached between two Z.
    fn smallest_diameter(&self, from: f64, to: f64) -> f64 {
        let within = self.positions.iter().filter(|at| (from..=to).contains(&at[Axis::Z]) && at[Axis::X] > 1.0);
        2.0 * within.map(|at| at[Axis::X]).fold(f64::MAX, f64::min)
    }

    fn tools(&self) -> Vec<u16> {
        self.job.tool_changes.iter().map(|(tool, _)| *tool).collect()
    }
}

#[track_caller]
fn assert_near(got: f64, wanted: f64) {
    assert!((got - wanted).abs() < 0.02, "{got}, not {wanted}");
}

#[test]
fn the_knd_example_is_machined() {
    let record = Record::of("knd", include_str!("../../examples/knd/stud.nc"), &[]);
    assert_eq!((record.tools(), record.port_states()), (vec![1, 3, 2, 4, 5], vec![0, 1 << 1, 0]));
    assert_near(record.outputs[2].1 - record.outputs[1].1, 0.3);
    assert_near(record.smallest_diameter(-12.0, -4.0), 19.85 - 1.8);
    assert_near(record.smallest_diameter(-18.1, -17.9), 17.6);
    assert_near(record.smallest_diameter(-25.0, -21.0), 28.0);
}

#[test]
fn the_yh990_example_is_machined() {
    let record = Record::of("yh990", include_str!("../../examples/yh990/nipple.nc"), &[]);
    assert_eq!((record.tools(), record.port_states()), (vec![1, 3, 2, 4], vec![0, 1 << 2, 0]));
    assert_near(record.smallest_diameter(-10.0, -4.0), 20.9 - 2.3);
    for groove in [-21.0, -26.0, -31.0] {
        assert_near(record.smallest_diameter(groove - 0.1, groove + 0.1), 18.0);
    }
    assert_near(record.smallest_diameter(-25.0, -22.0), 20.9);
}

#[test]
fn a_knd_output_is_held_until_its_answer_and_a_loop_until_its_input() {
    let record = Record::of("knd", "M23 Q1\nN5 M91 P5\nM21\nM30\n", &["0.4:on=in_4", "0.8:on=in_1"]);
    assert_eq!(record.port_states(), [0, 1 << 2, 0, 1 << 1]);
    assert!((0.4..0.5).contains(&record.outputs[2].1) && (0.8..0.9).contains(&record.outputs[3].1));
}

#[test]
fn a_yh990_loader_tries_again_and_stays_on() {
    let record = Record::of("yh990", "M20 K1\nM35 K2 J0.3 I1 R0.2 P2\nG04 P50\nM30\n", &["0.65:on=in_2"]);
    assert_eq!(record.port_states()[..4], [0, 1 << 1, 0, 1 << 1]);
    assert_near(record.outputs[3].1 - record.outputs[2].1, 0.2);
    assert_eq!(record.port_states().last(), Some(&(1 << 1)));
}

#[test]
fn a_screw_in_may_still_be_under_way_when_the_run_out_begins() {
    for thread in ["S600\nG00 X30 Z0\nG92 X26 W-6 F4 P2 J2 K3", "S900\nG00 X30 Z0\nG92 X26 W-1 F1 P1"] {
        let mut job = start("szgh", &format!("M03 {thread}\nM30\n"), &[]);
        assert_eq!(job.finish(|_| {}), Outcome::Finished, "{:?}", job.alarm);
    }
}

#[test]
fn steep_run_outs_and_screw_ins_keep_their_depth() {
    let steep = Record::of("yh990", "M03 S600\nG00 X30 Z5\nG92 X20 Z-15 F1.5\nG00 X40\nM30\n", &[]);
    assert_near(steep.smallest_diameter(-13.0, 0.0), 20.0);
    let screwed = Record::of("knd", "M03 S600\nG00 X26 Z0\nG78 Z-25 F1.5 K-6 J1 R1\nM30\n", &[]);
    assert_near(screwed.smallest_diameter(-20.0, -8.0), 19.0);
    assert!(screwed.smallest_diameter(-0.1, 0.1) > 24.0);
}

#[test]
fn a_reset_clears_the_variables_that_the_yh990_does() {
    let mut job = start("yh990", "G65 H01 P#100 Q1\nG65 H01 P#200 Q2\nG04 X5\nM30\n", &["0.3:reset"]);
    assert_eq!(job.finish(|_| {}), Outcome::Reset);
    for _ in 0..500 {
        job.step(|_| {});
    }
    assert_eq!(job.executive().tables.variables.keys().collect::<Vec<_>>(), [&200]);
}

#[test]
fn the_machine_names_the_dialect_that_a_program_reads_cleanly_in() {
    let message = |text| {
        let mut job = start("szgh", text, &[]);
        assert_eq!(job.finish(|_| {}), Outcome::Alarm);
        job.alarm.unwrap().0.message()
    };
    assert!(message(KND_TAP).ends_with("reads cleanly in the dialect `knd`"));
    assert!(!message("G999\nM30\n").contains("cleanly"));
    assert!(!message("G99 G01 W-1\nM30\n").contains("cleanly"));
}

#[test]
fn so_does_path_unless_the_program_never_ends() {
    let folder = tempfile::tempdir().unwrap();
    let advice = |text: &str| {
        std::fs::write(folder.path().join("part.nc"), text).unwrap();
        let mut path = Command::new(env!("CARGO_BIN_EXE_headstock"));
        let output = path.current_dir(folder.path()).args(["path", "part.nc", "--json"]).output().unwrap();
        assert_eq!(output.status.code(), Some(1));
        String::from_utf8(output.stdout).unwrap().contains("reads cleanly in the dialect `knd`")
    };
    assert!(advice(KND_TAP));
    assert!(!advice(&KND_TAP.replace("M30", "N9 M91 P9\nM30")));
}

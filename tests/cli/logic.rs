//! Programs through the whole stack: `headstock run`, the bus and the simulated lathe.

use std::process::Command;

use model::alarm::Kind;
use model::alarm::catalogue::logic::*;
use serde_json::Value;

use crate::lathes::*;

struct Run {
    summary: Value,
    trace: String,
}

fn run(equipment: Option<&str>, program: &str, options: &[&str]) -> Run {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name);
    std::fs::write(path("part.nc"), program).unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_headstock"));
    command.args(["run", "--json", "--trace"]).arg(path("trace.csv")).arg(path("part.nc")).args(options);
    if let Some(equipment) = equipment {
        std::fs::write(path("lathe.toml"), machine_file(equipment).text).unwrap();
        command.arg("--machine").arg(path("lathe.toml"));
    }
    let output = command.output().unwrap();
    let last = String::from_utf8_lossy(&output.stdout).lines().last().map(serde_json::from_str);
    let summary = last.unwrap_or_else(|| panic!("{}", String::from_utf8_lossy(&output.stderr))).unwrap();
    Run { summary, trace: std::fs::read_to_string(path("trace.csv")).unwrap_or_default() }
}

impl Run {
    #[track_caller]
    fn seconds(&self) -> f64 {
        assert_eq!(self.summary["result"], "finished", "{}", self.summary);
        self.summary["seconds"].as_f64().unwrap()
    }

    #[track_caller]
    fn alarm(&self, kind: &Kind, line: u32) -> &str {
        let alarm = &self.summary["alarm"];
        assert!(alarm["number"] == kind.number && alarm["line"] == line, "{}", self.summary);
        alarm["message"].as_str().unwrap()
    }

    fn column(&self, name: &str) -> Vec<f64> {
        let mut rows = self.trace.lines().map(|row| row.split(','));
        let index = rows.next().unwrap().position(|known| known == name).unwrap();
        rows.map(|mut row| row.nth(index).unwrap().parse().unwrap()).collect()
    }

    /// How far a column moves from one time to another.
    fn travel(&self, name: &str, from: f64, to: f64) -> f64 {
        let (times, values) = (self.column("t"), self.column(name));
        let at = |time: f64| values[times.partition_point(|t| *t < time).min(values.len() - 1)];
        at(to) - at(from)
    }

    /// When a line began.
    fn began(&self, line: u32) -> f64 {
        self.column("t")[self.column("line").iter().position(|known| *known == f64::from(line)).unwrap()]
    }
}

#[test]
fn an_ordinary_program_runs_promptly() {
    let program = "M42\nT0303\nM10\nM03 S600\nM08\nG00 X190 Z95\nM11\nT0808\nM32\nM09\nM05\nM13\nM12\nM04 S300\nM30\n";
    assert!(run(None, program, &[]).seconds() < 2.5);
}

#[test]
fn an_open_chuck_alarms_and_the_spindle_never_turns() {
    let run = run(None, "M13\nM03 S500\nG04 P500\nM30\n", &[]);
    assert!(run.alarm(&CHUCK_OPEN, 2).contains("chuck"));
    let turns = run.column("S.act");
    assert!(turns.iter().all(|now| (now - turns[0]).abs() < 1e-4));
}

#[test]
fn a_devices_alarm_names_the_line() {
    run(None, "M03 S500\nM13\nM30\n", &[]).alarm(&CHUCK_WHILE_TURNING, 2);
    run(None, "G04 P10\nT0909\nM30\n", &[]).alarm(&NO_SUCH_STATION, 2);
    run(None, "G04 P10\nM82 L1 J100\nM30\n", &[]).alarm(&INPUT_TIMEOUT, 2);
    assert!(run(None, "G04 P10\nM77\nM30\n", &[]).alarm(&UNKNOWN_M_CODE, 2).contains("M77"));
    run(None, "M03 S500\nG04 P900\nM30\n", &["--at", "0.5:off=chuck_closed"]).alarm(&CHUCK_LOST, 2);
}

#[test]
fn the_emergency_stop_alarms_within_two_cycles() {
    let run = run(None, "G04 P900\nM30\n", &["--at", "0.5:estop"]);
    run.alarm(&EMERGENCY_STOP, 1);
    assert!(run.summary["alarm"]["t"].as_f64().unwrap() < 0.5021, "{}", run.summary);
}

#[test]
fn the_door_holds_a_cut_until_cycle_start_and_the_spindle_comes_first() {
    let keys = ["--at", "0.6:off=door_closed", "--at", "1.2:on=door_closed", "--at", "2:start"];
    let run = run(None, "M03 S600\nG01 Z80 F1200\nM30\n", &keys);
    assert!(run.seconds() > 4.0 && (run.summary["end"]["Z"].as_f64().unwrap() - 80.0).abs() < 0.002);
    assert!(run.travel("Z.cmd", 0.7, 3.9) == 0.0 && run.travel("S.act", 1.0, 2.0).abs() < 0.01);
    assert!((run.travel("S.act", 3.0, 3.5) - 5.0).abs() < 0.01);
}

#[test]
fn ports_are_macro_variables() {
    let program = "#1103=1\nM82 L2\nG00 Z[90+#1002+2*#1103+4*#1001]\nM30\n";
    let run = run(None, program, &["--at", "0.3:on=in_2"]);
    assert!(run.seconds() > 0.3 && (run.summary["end"]["Z"].as_f64().unwrap() - 93.0).abs() < 0.002);
}

#[test]
fn the_example_ladder_answers_its_m_codes() {
    let ladder = concat!("equipment.ladder=", env!("CARGO_MANIFEST_DIR"), "/config/example.ladder");
    assert!((0.8..1.2).contains(&run(None, "M73\nM74\nT0202\nM30\n", &["--set", ladder]).seconds()));
    run(None, "M73\nT0202\nM30\n", &["--set", ladder]).alarm(&LADDER_INHIBIT, 2);
}

#[test]
fn a_servo_turret_turns_its_axis_behind_an_axis_brake() {
    let equipment = format!("axes.X.brake_release = \"o_brake\"\n{}", SERVO);
    let run = run(Some(&equipment), "G00 X190\nT0202\nT1212\nM30\n", &[]);
    assert!(run.seconds() < 4.0 && (run.travel("B.act", 0.0, 99.0) + 30.0).abs() < 0.01);
}

#[test]
fn the_spindle_creeps_through_a_gear_shift_and_returns_to_its_speed() {
    let run = run(Some(GEARBOX), "M03 S300\nG04 P600\nM42\nG04 P900\nM30\n", &[]);
    assert!(run.seconds() > 1.5);
    let (shifted, speed) = (run.began(4), |from: f64| run.travel("S.cmd", from, from + 0.1) * 600.0);
    assert!((speed(shifted - 0.2) - 20.0).abs() < 0.5, "{}", speed(shifted - 0.2));
    assert!((speed(shifted + 0.6) - 300.0).abs() < 4.0, "{}", speed(shifted + 0.6));
}

//! The command's output, trace, script and exit status.

use std::process::{Command, Stdio};
use std::time::Duration;

use rustix::process::{Pid, Signal, kill_process};
use serde_json::Value;

const CUT: &str = "M03 S1000\nG00 X60 Z0\nG01 X100 Z-100 F3000\nM30\n";

/// The example parts in the default dialect.
struct Run {
    status: Option<i32>,
    summary: Value,
    trace: String,
    errors: String,
}

fn run_with(program: &str, flags: &str, meanwhile: impl FnOnce(Pid, &std::path::Path)) -> Run {
    let folder = tempfile::tempdir().unwrap();
    let (part, trace) = (folder.path().join("part.nc"), folder.path().join("trace.csv"));
    std::fs::write(&part, program).unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_headstock"));
    command.args(["run", "--json"]).arg(part).arg("--trace").arg(&trace).args(flags.split_whitespace());
    let child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    meanwhile(Pid::from_child(&child), &trace);
    let output = child.wait_with_output().unwrap();
    Run {
        status: output.status.code(),
        summary: serde_json::from_slice(&output.stdout).unwrap_or_default(),
        trace: std::fs::read_to_string(trace).unwrap_or_default(),
        errors: String::from_utf8(output.stderr).unwrap(),
    }
}

fn run(program: &str, flags: &str) -> Run {
    run_with(program, flags, |_, _| {})
}

impl Run {
    fn column(&self, name: &str) -> Vec<f64> {
        let mut rows = self.trace.lines().map(|row| row.split(','));
        let index = rows.next().unwrap().position(|heading| heading == name).unwrap();
        rows.map(|mut row| row.nth(index).unwrap().parse().unwrap()).collect()
    }

    #[track_caller]
    fn ended(&self, status: i32, result: &str) {
        assert_eq!((self.status, self.summary["result"].as_str()), (Some(status), Some(result)), "{}", self.errors);
    }
}

#[test]
fn a_run_repeats_to_the_bit_and_traces_every_cycle() {
    let (first, second) = (run(CUT, ""), run(CUT, ""));
    first.ended(0, "finished");
    assert!(first.trace == second.trace);
    assert_eq!(Some(first.column("t").len() as u64), first.summary["cycles"].as_u64());
    assert_eq!((first.column("X.cmd")[0], first.column("X.cmd").last()), (100.0, Some(&50.0)));
    assert!((first.summary["end"]["X"].as_f64().unwrap() - 100.0).abs() < 0.002, "{}", first.summary);
}

#[test]
fn an_alarm_names_its_line_and_the_run_ends_at_standstill() {
    let run = run(CUT, "--at L3+0.5:fault=X");
    run.ended(1, "alarm");
    let began = run.column("t")[run.column("line").iter().position(|line| *line == 3.0).unwrap()];
    assert!((0.5..0.504).contains(&(run.summary["alarm"]["t"].as_f64().unwrap() - began)), "{}", run.summary);
    assert!(
        run.summary["alarm"]["line"] == 3 && run.errors.contains("G01 X100 Z-100") && run.errors.contains("remedy")
    );
    for column in ["Z.act", "S.act"] {
        assert!(matches!(run.column(column)[..], [.., before, last] if (last - before).abs() < 1e-4), "{column}");
    }
}

#[test]
fn a_run_never_waits_for_ever() {
    run("M00\nG00 W-1\nM99\n", "").ended(0, "finished");
    run("M00\nM30\n", "--at 1:start").ended(0, "finished");
    run(CUT, "--at 1:hold").ended(1, "reset");
    run(CUT, "--at L3+0.2:reset").ended(1, "reset");
    assert_eq!(run("G00 W-1\nM99\n", "--passes 3").summary["end"]["Z"].as_f64().map(f64::round), Some(97.0));
}

#[test]
fn a_wait_for_an_input_ends_with_the_input_or_with_an_alarm() {
    use control::job::Outcome;
    use model::config::Machine;
    let outcome = |cues: &[&str]| rigs::job(Machine::reference(), "M82 L1\nM30\n", cues).finish(|_| {});
    assert_eq!((outcome(&["2:on=in_1"]), outcome(&[])), (Outcome::Finished, Outcome::Alarm));
}

#[test]
fn a_builders_code_can_be_given_the_chuck() {
    let codes =
        r#"--dialect fanuc --set program.m_codes=[{written=69,does="chuck_release"},{written=68,does="chuck_clamp"}]"#;
    run("M69\nM68\nM03 S100\nM30\n", codes).ended(0, "finished");
    let open = run("M69\nM03 S100\nM30\n", codes);
    open.ended(1, "alarm");
    assert!(open.summary["alarm"]["line"] == 2 && open.errors.contains("chuck"), "{}", open.errors);
}

#[test]
fn a_wrong_call_exits_with_2_and_moves_nothing() {
    for flags in [
        "--at soon:hold",
        "--at 1:explode",
        "--at 1:jam=Q",
        "--at 1:feed=900",
        "--set motion.nothing=1",
        "--machine /none",
    ] {
        let run = run(CUT, flags);
        assert_eq!((run.status, run.trace.as_str()), (Some(2), ""), "{flags}: {}", run.errors);
    }
}

#[test]
fn a_signal_stops_the_axes_within_their_limits() {
    let run = run_with("G01 Z-500 F600\nM30\n", "--realtime", |pid, trace| {
        let has_rows = |_| {
            trace.metadata().is_ok_and(|it| it.len() > 0) || {
                std::thread::sleep(Duration::from_millis(50));
                false
            }
        };
        assert!((0..1200).any(has_rows));
        kill_process(pid, Signal::TERM).unwrap();
    });
    run.ended(1, "reset");
    let speeds: Vec<f64> = run.column("Z.cmd").windows(2).map(|pair| (pair[0] - pair[1]) * 1000.0).collect();
    assert!(speeds.iter().any(|speed| *speed > 9.9) && speeds.last().unwrap().abs() < 0.05);
    assert!(speeds.windows(2).all(|pair| (pair[1] - pair[0]).abs() <= 2.0));
}

#[test]
fn a_fault_in_a_hold_or_in_the_last_cycles_is_still_an_alarm() {
    for fault in ["estop", "fault=X", "drop=50"] {
        run(CUT, &format!("--at 0.2:hold --at 0.6:{fault}")).ended(1, "alarm");
        run("G04 P100\nM30\n", &format!("--at L2:{fault}")).ended(1, "alarm");
    }
}

#[test]
fn the_end_position_is_read_once_the_drives_have_settled() {
    let run = run("M14\nG00 Z90 C-45\nM30\n", "");
    for (axis, wanted) in [("Z", 90.0), ("C", 315.0)] {
        assert!((run.summary["end"][axis].as_f64().unwrap() - wanted).abs() < 0.002, "{}", run.summary);
    }
    assert!(matches!(run.column("C.act")[..], [.., before, last] if before == last));
}

#[test]
fn the_result_lists_the_warnings() {
    let run = run("M03 S2000\nG00 X30 Z1\nG32 Z-20 F3\nM30\n", "");
    run.ended(0, "finished");
    let warnings = run.summary["warnings"].as_array().unwrap();
    assert!(matches!(&warnings[..], [only] if only["number"] == 1609 && only["line"] == 3), "{warnings:?}");
    assert_eq!(run.errors.matches("warning[1609]").count(), 1);
}

use std::process::Command;

use serde_json::Value;

fn example(name: &str) -> std::path::PathBuf {
    rigs::project("examples/prove-out").join(name)
}

/// The exit status and the rows.
fn headstock(command: &str, program: &str, flags: &[&str]) -> (Option<i32>, Vec<Value>) {
    let mut call = Command::new(env!("CARGO_BIN_EXE_headstock"));
    call.arg(command).arg(example(program)).arg("--tools").arg(example("tools.toml")).arg("--json").args(flags);
    let done = call.output().unwrap();
    (done.status.code(), done.stdout.split(|byte| *byte == b'\n').flat_map(serde_json::from_slice).collect())
}

#[test]
fn a_good_program_passes_in_the_time_that_it_runs_in() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let turn = |tool: u8, x: u8| format!("T0{tool}0{tool}\nG00 X52 Z2\nG90 X{x} Z-10\nG00 X90 Z30\n");
    std::fs::write(&file, format!("M03 S2000 F900\n{}{}{}M30\n", turn(1, 48), turn(2, 47), turn(1, 46))).unwrap();
    let program = file.path().to_str().unwrap();
    let (status, rows) = headstock("verify", program, &["--stock", "50x80"]);
    let ([summary], run) = (&rows[..], headstock("run", program, &[]).1.pop().unwrap()) else { panic!("{rows:?}") };
    assert_eq!((status, &summary["result"]), (Some(0), &"finished".into()));
    assert_eq!((&summary["seconds"], &summary["end"]), (&run["seconds"], &run["end"]));
    let tools = summary["tools"].as_array().unwrap();
    let total: f64 = tools.iter().map(|tool| tool["seconds"].as_f64().unwrap()).sum();
    assert!((total - run["seconds"].as_f64().unwrap()).abs() < 1e-6);
    assert_eq!(tools.iter().filter(|tool| tool["tool"] != 0).count(), 2);
}

#[test]
fn a_faulty_program_fails_with_a_row_for_each_finding_and_a_drawing() {
    let folder = tempfile::tempdir().unwrap();
    let svg = folder.path().join("part.svg");
    let (status, rows) =
        headstock("verify", "faulty.nc", &["--stock", "50x80", "--no-time", "--svg", svg.to_str().unwrap()]);
    assert_eq!(status, Some(1));
    assert!(rows.iter().any(|row| row["kind"] == "collision" && row["check"] == "rapid" && row["line"] == 13));
    assert_eq!((&rows[rows.len() - 1]["passed"], &rows[rows.len() - 1]["alarm"]["line"]), (&false.into(), &27.into()));
    assert!(std::fs::read_to_string(svg).unwrap().contains(r#"class="fault""#));
}

#[test]
fn run_with_stock_never_starts_a_faulty_program() {
    let (status, rows) = headstock("run", "faulty.nc", &["--stock", "50x80"]);
    assert_eq!((status, &rows[0]["cycles"], &rows[0]["alarm"]["line"]), (Some(1), &0.into(), &4.into()));
}

#[test]
fn a_run_beyond_the_limit_has_no_time() {
    let (status, rows) = headstock("verify", "good.nc", &["--stock", "50x80", "--set", "prove_out.longest_run=1"]);
    assert!(
        status == Some(0) && rows[0]["seconds"].is_null() && rows[0]["unchecked"].to_string().contains("longest_run")
    );
}

#[test]
fn impossible_stock_is_a_wrong_call() {
    for flags in
        [&["--stock", "50"][..], &["--stock", "0x80"], &["--stock", "NaNx80"], &["--stock", "50x80", "--bore", "50"]]
    {
        assert_eq!(headstock("verify", "good.nc", flags), (Some(2), Vec::new()), "{flags:?}");
    }
}

//! What the `headstock-hmi` command does with no window.

use std::process::Command;

fn call(words: &[&str]) -> (Option<i32>, String) {
    let output = Command::new(env!("CARGO_BIN_EXE_headstock-hmi")).args(words).output().unwrap();
    (output.status.code(), String::from_utf8([output.stdout, output.stderr].concat()).unwrap())
}

#[test]
fn it_prints_its_completions_and_carries_the_simulated_lathe() {
    for (words, wanted) in [(["--completions", "bash"], "--fullscreen"), (["serve", "--help"], "--attached")] {
        let (status, said) = call(&words);
        assert!(status == Some(0) && said.contains(wanted), "{said}");
    }
}

#[test]
fn a_window_that_is_too_small_is_refused() {
    let (status, said) = call(&["--size", "640x480"]);
    assert!(status == Some(2) && said.contains("800x600"), "{said}");
}

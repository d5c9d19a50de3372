//! Seeded sequences of every request, faults and power cuts, judged against a plain model.
//!
//! `SEQUENCES=2000 cargo test --workspace --test control sequences -- --nocapture` is the long form, and
//! `FIRST_SEQUENCE=N` repeats a failure.

mod day;
mod keys;
mod model;
mod watch;

use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};

use day::Day;

const STEPS: usize = 30;

#[test]
fn nothing_entered_is_lost_no_guard_lets_go_and_a_restart_cuts_the_whole_part() {
    let number = |name, default| std::env::var(name).map_or(default, |it| it.parse().unwrap());
    let (first, count): (u64, u64) = (number("FIRST_SEQUENCE", 0), number("SEQUENCES", 30));
    let (mut tally, mut failed) = (BTreeMap::<&str, u64>::new(), Vec::new());
    for seed in first..first + count {
        let mut day = Day::new(seed);
        let outcome = catch_unwind(AssertUnwindSafe(|| {
            (0..STEPS).for_each(|_| day.take_a_step());
            day.finish_the_part();
        }));
        if outcome.is_err() {
            eprintln!("sequence {seed}: {}\n", day.log.join("; "));
            failed.push(seed);
        }
        day.tally.iter().for_each(|(what, times)| *tally.entry(what).or_default() += times);
        assert!(failed.len() < 5, "sequences {failed:?} failed");
    }
    println!("{count} sequences: {tally:?}");
    assert!(failed.is_empty(), "sequences {failed:?} failed");
    for what in ["entries in a run", "restarts", "power cuts", "parts restarted", "undone"] {
        assert!(count < 30 || tally.contains_key(what), "no {what} in {tally:?}");
    }
}

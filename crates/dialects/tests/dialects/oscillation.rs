//! G08.5, which switches chip breaking by oscillation.

use model::command::Command;

use crate::{commands, machine, started};

#[test]
fn moves_carry_the_oscillation_that_was_in_force() {
    let text = "G01 W-1. F100\nG8.5 P2 I1.5\nW-1.\nG8.5 P0\nW-1.\nM30\n";
    for dialect in ["dialect=szgh", "dialect=fanuc"] {
        let oscillation = |command| match command {
            Command::Move(cut) => Some(cut.oscillation.map(|swing| (swing.on, swing.frequency, swing.amplitude))),
            _ => None,
        };
        let found: Vec<_> =
            commands(started(&machine(&[dialect]), text)).unwrap().into_iter().filter_map(oscillation).collect();
        assert_eq!(found, [None, Some((true, 1.5, 1.2)), Some((false, 0.5, 1.2))]);
    }
}

#[test]
fn bad_words_are_refused() {
    for block in ["G8.5", "G8.5 P1", "G8.5 P2 I0", "G8.5 P2 K9."] {
        let alarm = commands(started(&machine(&[]), &format!("{block}\nM30\n"))).unwrap_err();
        assert_eq!(alarm.line(), Some(1), "{block}");
    }
}

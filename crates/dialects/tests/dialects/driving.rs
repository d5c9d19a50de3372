//! What the controller relies on: waiting for the machine, reset, typed blocks and clones.

use std::sync::Arc;

use language::program::Source;
use language::{Dry, Interpreter, Step};
use model::command::{Command, Live, Move};
use model::geometry::{Axis, Vector};
use model::tables::{Change, Tables, ToolOffset};

use super::{commands, machine, started};

fn until(interpreter: &mut Interpreter, wanted: fn(&Command) -> bool) -> Step {
    std::iter::from_fn(|| interpreter.next_step().unwrap()).find(|step| wanted(&step.command)).unwrap()
}

fn next_move(interpreter: &mut Interpreter) -> Move {
    let Command::Move(cut) = until(interpreter, |command| matches!(command, Command::Move(_))).command else {
        panic!()
    };
    cut
}

fn wait(interpreter: &mut Interpreter) {
    until(interpreter, |command| *command == Command::Synchronise);
}

#[test]
fn after_a_skip_the_program_goes_on_from_where_the_tool_stopped() {
    let mut interpreter = started(&machine(&[]), "G31 Z0 K1\n#1=#5012\nG00 X#1 W5\nM30");
    let live = Live { position: Vector::xz(100.0, 39.9), skipped_at: Some(Vector::xz(100.0, 40.0)), ..Live::default() };
    wait(&mut interpreter);
    interpreter.resume(&live);
    let cut = next_move(&mut interpreter);
    assert_eq!(cut.start, live.position);
    assert!((cut.end - Vector::xz(20.0, 44.9)).feed_length() < 1e-9, "{cut:?}");
}

#[test]
fn a_loop_on_an_input_asks_the_machine_each_time() {
    let mut interpreter = started(&machine(&[]), "WHILE [#1003 EQ 0] DO1\nEND1\nG00 X10\nM30");
    for input_ports in [0, 1 << 2, 1 << 3] {
        assert_eq!(interpreter.next_step().unwrap().unwrap().command, Command::Synchronise);
        interpreter.resume(&Live { position: interpreter.machine_position(), input_ports, ..Live::default() });
    }
    assert_eq!(next_move(&mut interpreter).end[Axis::X], 5.0);
}

#[test]
fn a_tool_call_takes_the_wear_that_was_entered_while_it_waited() {
    let mut interpreter = started(&machine(&[]), "G00 X10\nT0101\nG00 X20\nM30");
    wait(&mut interpreter);
    let mut tables = Tables::default();
    tables.tools.insert(1, ToolOffset { wear: Vector::xz(0.25, 0.0), ..ToolOffset::default() });
    interpreter.set_tables(tables);
    interpreter.resume(&Live { position: interpreter.machine_position(), ..Live::default() });
    assert_eq!(next_move(&mut interpreter).offset, Vector::xz(0.25, 0.0));
}

#[test]
fn a_reset_goes_back_to_the_modes_of_the_block_that_ran() {
    let mut interpreter = started(&machine(&[]), "G01 X10 F60\nG20\nG52 Z1\nG00 X1\nM30");
    let ran = interpreter.next_step().unwrap().unwrap();
    next_move(&mut interpreter);
    interpreter.reset(&ran.modes, Tables::default(), Vector::xz(50.0, 100.0));
    interpreter.start_mdi(Arc::new(Source::new("MDI", "U-2")));
    let [Command::Move(cut)] = &commands(interpreter).unwrap()[..] else { panic!("one move, and no end") };
    let Command::Move(first) = ran.command else { panic!() };
    assert_eq!(*cut, Move::line(Vector::xz(50.0, 100.0), Vector::xz(49.0, 100.0), first.feed));
}

#[test]
fn a_counting_loop_stores_its_variable_once_and_an_alarm_does_not_lose_it() {
    let steps: Vec<_> = Dry::new(started(&machine(&[]), "WHILE [#500 LT 99] DO1\n#500=#500+1\nEND1\n#1=1/0")).collect();
    assert_eq!(steps[0].as_ref().unwrap().command, Command::Store(Change::Variable(500, Some(99.0))));
    assert!(steps.len() == 2 && steps[1].is_err());
}

#[test]
fn the_cylinder_does_not_unwind_the_turns_made_before_it() {
    let mut interpreter = started(&machine(&[]), "G00 H630\nG7.1 C20\nG01 C280\nG7.1 C0\nM30");
    next_move(&mut interpreter);
    let cut = next_move(&mut interpreter);
    assert!(((cut.end - cut.start)[Axis::C] * 360.0 - 10.0).abs() < 1e-9, "{cut:?}");
}

#[test]
fn a_clone_taken_anywhere_gives_the_rest_of_the_run() {
    let mut dry = Dry::new(started(&machine(&[]), include_str!("../../../../examples/knob.nc")));
    let whole: Vec<_> = dry.clone().collect();
    for done in 0..whole.len() {
        assert!(dry.clone().eq(whole[done..].iter().cloned()), "from step {done}");
        dry.next();
    }
}

#[test]
fn only_the_first_g50_of_a_knd_run_marks_the_program_zero() {
    let text = "G00 X100 Z50\nG50 X80 Z40\nG00 W-10\nG50 Z0\nG00 W-5\nM30\n";
    let last = Dry::new(started(&machine(&["dialect=knd"]), text)).last().unwrap().unwrap();
    assert_eq!(last.modes.frame.program_zero, Some(Vector::xz(50.0, 50.0)));
}

#[test]
fn the_economy_controls_do_not_compensate_typed_blocks() {
    for dialect in ["dialect=knd", "dialect=yh990"] {
        let mut interpreter = started(&machine(&[dialect]), "");
        interpreter.start_mdi(Arc::new(Source::new("MDI", "G42 G00 X50 Z5\n")));
        assert_eq!(until(&mut interpreter, |command| matches!(command, Command::Move(_))).modes.side, None);
    }
}

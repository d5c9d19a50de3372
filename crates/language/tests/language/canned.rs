//! Single, pattern, grooving, drilling and threading cycles, move by move.

use language::cycles::*;
use model::command::{Command, Feed, RunOut};
use model::geometry::{Axis, Servo, Spindle};

use crate::{FEED, at, listing, moves, profile, warnings};

const HOLE: Hole = Hole { axis: Axis::Z, approach: 2.0, bottom: -10.0, leave: 8.0, pecks: None, dwell: 0.0 };

fn metric(depths: Depths, flank: Flank) -> Infeed {
    Infeed { height: 1.3, angle: 60_f64.to_radians(), flank, depths, first: None, allowance: 0.1, finishing: 1 }
}

fn m30() -> ThreadCycle {
    let end = at(27.4, -20.0);
    ThreadCycle { end, taper: 0.0, lead: 2.0, starts: 1, start_angle: 0.0, run_out: None, screw_in: None, clear: None }
}

#[test]
fn a_facing_box_starts_its_taper_at_end_plus_taper() {
    let cycle = BoxCycle { plane: FACING, end: at(30.0, -2.0), taper: -5.0, feed: FEED, exit_feed: FEED };
    assert_eq!(listing(&box_cycle(at(76.0, 4.0), &cycle).unwrap()), "G0 X76 Z-7, G1 X30 Z-2, G1 X30 Z4, G0 X76 Z4");
    assert_eq!(box_cycle(at(76.0, 4.0), &BoxCycle { taper: 7.0, ..cycle }).unwrap_err().kind.number, 276);
}

#[test]
fn a_pattern_closes_in_evenly() {
    let (start, pattern) =
        (at(50.0, 5.0), Pattern { relief: at(4.0, 1.0), allowance: at(0.5, 0.0), passes: 2, feed: FEED });
    let shape = profile(start, &[(20.0, 1.0), (30.0, -9.0)]);
    assert_eq!(
        listing(&repeat_pattern(start, &shape, &pattern).unwrap()),
        "G0 X54.5 Z6, G0 X24.5 Z2, G1 X34.5 Z-8, G0 X50.5 Z5, G0 X20.5 Z1, G1 X30.5 Z-9, G0 X50 Z5"
    );
    assert_eq!(repeat_pattern(start, &shape, &Pattern { passes: 10_000, ..pattern }).unwrap_err().kind.number, 292);
}

#[test]
fn a_groove_pecks_relieves_and_steps_over() {
    let pecks = Some(Pecks::even(2.0, Retreat::Back(0.5)));
    let cycle = Groove { plane: FACING, end: at(34.0, -12.0), step: 3.0, pecks, relief: 0.2, feed: FEED };
    assert_eq!(
        listing(&groove(at(40.0, -10.0), &cycle).unwrap()),
        "G1 X36 Z-10, G0 X37 Z-10, G1 X34 Z-10, G0 X34 Z-9.8, G0 X40 Z-9.8, \
         G0 X40 Z-12, G1 X36 Z-12, G0 X37 Z-12, G1 X34 Z-12, G0 X34 Z-11.8, G0 X40 Z-11.8, G0 X40 Z-10"
    );
    let dust = Groove { step: 0.001, pecks: Some(Pecks::even(0.001, Retreat::Back(0.5))), ..cycle };
    assert_eq!(groove(at(40.0, -10.0), &dust).unwrap_err().kind.number, 1400);
    assert_eq!(groove(at(40.0, -10.0), &Groove { step: 0.0, ..cycle }).unwrap_err().kind.number, 295);
}

#[test]
fn drill_pecks_shrink_and_clear() {
    let pecks = Some(Pecks { shrink: 2.0, least: 2.5, clear_after: Some(8.0), ..Pecks::even(5.0, Retreat::Back(0.5)) });
    assert_eq!(
        listing(&drill(at(0.0, 8.0), &Hole { pecks, ..HOLE }, &Drilling::at(FEED)).unwrap()).replace(" X0", ""),
        "G0 Z2, G1 Z-3, G0 Z-2.5, G1 Z-6, G0 Z2, G0 Z-5.5, G1 Z-8.5, G0 Z-8, G1 Z-10, G0 Z8"
    );
    let reaming = Drilling { entry: Some((0.5, Feed::PerTurn(1.0))), exit_feed: FEED, ..Drilling::at(FEED) };
    assert_eq!(
        listing(&drill(at(0.0, 8.0), &HOLE, &reaming).unwrap()).replace(" X0", ""),
        "G0 Z2, G1 Z0.5, G1 Z-10, G1 Z2, G0 Z8"
    );
    assert_eq!(drill(at(0.0, 8.0), &Hole { approach: -12.0, ..HOLE }, &reaming).unwrap_err().kind.number, 1406);
}

#[test]
fn a_pecking_left_hand_tap_turns_on_every_move_in_the_hole() {
    let turned_by = Servo::Spindle(Spindle::Main);
    let tapping = Tapping { lead: 1.0, turned_by, speed: -5.0, rigid: true, retract_factor: 2.0, dwell_at_top: 0.0 };
    let hole = Hole { pecks: Some(Pecks::even(7.0, Retreat::Out { clearance: 1.0 })), ..HOLE };
    let commands = tap(at(0.0, 8.0), &hole, &tapping).unwrap();
    assert_eq!(listing(&commands).replace(" X0", ""), "G0 Z2, tap Z-5, tap Z2, tap Z-10, tap Z2, G0 Z8");
    let speed = |feed| if let Feed::Tap(tap) = feed { Some(tap.speed) } else { None };
    assert_eq!(
        moves(&commands).iter().filter_map(|step| speed(step.feed)).collect::<Vec<_>>(),
        [-5.0, 10.0, -5.0, 10.0]
    );
}

#[test]
fn each_rule_of_infeed_gives_its_depths() {
    let depths = |infeed: Infeed| -> Vec<f64> {
        infeed.passes().unwrap().iter().map(|pass| ((1.3 - pass.rise) * 1000.0).round()).collect()
    };
    let of = |rule| depths(metric(rule, Flank::Leading));
    assert_eq!(of(Depths::Root { cut: 0.5, least: 0.2 }), [500.0, 707.0, 907.0, 1066.0, 1200.0, 1300.0]);
    assert_eq!(of(Depths::RootRunning { cut: 0.5, least: 0.2 }), [500.0, 707.0, 907.0, 1107.0, 1200.0, 1300.0]);
    assert_eq!(of(Depths::Paired { cut: 0.6, least: 0.0 }), [424.0, 849.0, 1024.0, 1200.0, 1300.0]);
    let deep_first = Infeed { first: Some(0.7), finishing: 2, ..metric(Depths::Even { cut: 0.3 }, Flank::Radial) };
    assert_eq!(depths(deep_first), [700.0, 1000.0, 1200.0, 1300.0, 1300.0]);
    assert_eq!(metric(Depths::Root { cut: 0.001, least: 0.0 }, Flank::Radial).passes().unwrap_err().kind.number, 1400);
}

#[test]
fn no_pass_cuts_outside_the_finished_groove() {
    let slope = 30_f64.to_radians().tan();
    for flank in [Flank::Radial, Flank::Leading, Flank::Alternating] {
        let passes = metric(Depths::Root { cut: 0.3, least: 0.02 }, flank).passes().unwrap();
        let root = passes[passes.len() - 1];
        let off_flank = |pass: &Pass| pass.rise * slope - (pass.shift - root.shift).abs();
        assert!(root.rise == 0.0 && passes.iter().all(|pass| pass.shift >= 0.0 && off_flank(pass) > -1e-9));
        assert_eq!(passes.iter().all(|pass| off_flank(pass) < 1e-9), flank != Flank::Radial);
    }
}

#[test]
fn a_trapezoid_is_cut_in_layers_of_three() {
    let form = Trapezoid { height: 2.0, angle: 90_f64.to_radians(), layer: 1.5, tool_width: 1.0, root_width: 1.4 };
    let passes: Vec<_> = form.passes().unwrap().iter().map(|pass| (pass.rise, (pass.shift * 10.0).round())).collect();
    assert_eq!(passes, [(0.5, 0.0), (0.5, 7.0), (0.5, -7.0), (0.0, 0.0), (0.0, 2.0), (0.0, -2.0)]);
    assert_eq!(Trapezoid { tool_width: 2.0, ..form }.passes().unwrap_err().kind.number, 1405);
}

#[test]
fn a_shifted_pass_stays_on_its_cone_and_starts_are_spaced() {
    let cycle = ThreadCycle { taper: -1.0, starts: 2, run_out: Some(RunOut { along: 2.0, across: 9.0 }), ..m30() };
    let commands = thread(at(34.0, 5.0), &cycle, &[Pass { rise: 0.3, shift: 2.5, height: None }]).unwrap();
    assert_eq!(listing(&commands), ["G0 X26.2 Z2.5, G32 X28 Z-20, G0 X34 Z5"; 2].join(", "));
    let Feed::Thread(second) = moves(&commands)[4].feed else { panic!() };
    assert_eq!((second.start_angle, second.run_out), (0.5, Some(RunOut { along: 2.0, across: 3.0 })));
}

#[test]
fn a_cycle_that_starts_on_the_crest_screws_in_and_returns_clear() {
    let cycle = ThreadCycle { clear: Some(17.0), screw_in: Some(RunOut { along: 1.0, across: 2.0 }), ..m30() };
    let commands = thread(at(30.0, 5.0), &cycle, &[Pass::ROOT]).unwrap();
    assert_eq!(listing(&commands), "G0 X31.4 Z5, G32 X27.4 Z-20, G0 X34 Z-20, G0 X34 Z5, G0 X30 Z5");
}

#[test]
fn doubtful_threads_warn() {
    let passes = metric(Depths::Even { cut: 0.5 }, Flank::Leading).passes().unwrap();
    let doubts =
        |x: f64, lead: f64| -> Vec<Command> { thread(at(x, 5.0), &ThreadCycle { lead, ..m30() }, &passes).unwrap() };
    assert!(warnings(&doubts(30.0, 2.0)).is_empty());
    assert_eq!(warnings(&doubts(29.0, 2.0)), [1452]);
    assert_eq!(warnings(&doubts(32.0, 20.0)), [1453]);
}

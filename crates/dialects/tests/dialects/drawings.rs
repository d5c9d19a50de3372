//! PLT and DXF files, run by the `ncstudio` dialect.

use std::f64::consts::{PI, TAU};
use std::sync::Arc;

use language::program::Source;
use language::{Dry, Interpreter};
use model::alarm::Alarm;
use model::command::{Command, Feed, Move, Shape};
use model::geometry::{Axis, Plane, Point};
use proptest::prelude::*;

use super::machine;

/// Each move, with its line.
fn run(name: &str, text: &str, settings: &[&str]) -> Result<Vec<(u32, Move)>, Alarm> {
    let machine = machine(&[&["dialect=ncstudio"], settings].concat());
    let mut interpreter =
        Interpreter::new(dialects::dialect(&machine.program), &machine, Default::default(), machine.reference_point());
    interpreter.start(Arc::new(Source::new(name, text)));
    let mut moves = Vec::new();
    for step in Dry::new(interpreter) {
        let step = step?;
        match step.command {
            Command::Move(cut) => moves.push((step.origin.line, cut)),
            Command::Warning(warning) => panic!("{warning}"),
            _ => {}
        }
    }
    Ok(moves)
}

/// The moves that cut along the drawing.
fn cuts(name: &str, text: &str) -> Vec<Move> {
    let moves = run(name, text, &[]).unwrap().into_iter().map(|(_, cut)| cut);
    moves.filter(|cut| cut.feed == Feed::PerSecond(10.0)).collect()
}

/// Where each ends, and for an arc its sweep in degrees.
fn outline(cuts: &[Move]) -> String {
    let tidy = |value: f64| (value * 1e3).round() / 1e3 + 0.0;
    let leg = |cut: &Move| {
        let sweep = if let Shape::Arc(arc) = cut.shape {
            format!("({})", arc.sweep.to_degrees().round())
        } else {
            String::new()
        };
        format!("{},{}{sweep}", tidy(cut.end[Axis::X]), tidy(cut.end[Axis::Y]))
    };
    cuts.iter().map(leg).collect::<Vec<_>>().join(" ")
}

/// A file from its groups, written on one line. The entities begin on line 5.
fn dxf(before: &str, entities: &str) -> String {
    format!("{before} 0 SECTION 2 ENTITIES {entities} 0 ENDSEC 0 EOF")
        .split_whitespace()
        .map(|it| format!("{it}\n"))
        .collect()
}

#[test]
fn depth_lift_and_feeds_are_settings_and_moves_keep_their_lines() {
    let settings =
        ["drawing.depth=3", "drawing.pass_depth=2", "drawing.lift=4", "drawing.feed=120", "drawing.plunge_feed=60"];
    let moves = run("sign.PLT", "IN;SP1;\nPU40,80;\nPD400,80;\nPU;SP0;", &settings).unwrap();
    let rows: Vec<_> = moves.iter().map(|(line, cut)| (*line, cut.end[Axis::X], cut.end[Axis::Z], cut.feed)).collect();
    let (rapid, plunge, feed) = (Feed::Rapid, Feed::PerSecond(1.0), Feed::PerSecond(2.0));
    let first = [(3, 1.0, 100.0, rapid), (3, 1.0, 4.0, rapid), (3, 1.0, -1.5, plunge), (3, 10.0, -1.5, feed)];
    let second = [(3, 10.0, 4.0, rapid), (3, 1.0, 4.0, rapid), (3, 1.0, -3.0, plunge), (3, 10.0, -3.0, feed)];
    assert_eq!(rows, [&first[..], &second, &[(3, 10.0, 4.0, rapid)]].concat());
}

#[test]
fn every_plotter_instruction_draws_its_figure() {
    for (text, wanted) in [
        ("\x1b.(;\x1b.I81;;17:IN;VS32,1;pd40 0,40,40PR-40+0;PU", "1,0 1,1 0,1"),
        ("PA400,0;PD;AA0,0,90;AR0,-200,-180,5;", "0,10(90) 0,0(-180)"),
        ("PA400,0;AA0,0,90;PD0,0;", "0,0"),
        ("PA400,400;PD;CI80;PU;", "8,10(180) 12,10(180)"),
        ("PA40,40;EA120,80;ER40,40;", "3,1 3,2 1,2 1,1 2,1 2,2 1,2 1,1"),
        ("CO \"PD9,9; not drawn\";BP1,\"Sign\";PD40,0;", "1,0"),
        ("EW400,90,90;", "0,10 -10,0(90) 0,0"),
    ] {
        assert_eq!(outline(&cuts("a.plt", text)), wanted, "{text}");
    }
}

#[test]
fn a_plot_with_three_coordinates_is_cut_at_its_own_depth() {
    let ends: Vec<_> = cuts("a.plt", "PU0,0,-20;PD40,0,-80,80,0,-40;").iter().map(|cut| cut.end[Axis::Z]).collect();
    assert_eq!(ends, [-2.0, -1.0]);
}

#[test]
fn a_pen_that_only_touches_drills_a_dot() {
    let moves = run("a.plt", "PA80,40;PD;PU;", &[]).unwrap();
    assert_eq!(moves.iter().map(|(_, cut)| cut.end[Axis::Z]).collect::<Vec<_>>(), [100.0, 5.0, -1.0, 5.0]);
}

#[test]
fn every_entity_draws_its_figure() {
    let hidden = "0 SECTION 2 TABLES 0 LAYER 2 Aid 70 1 0 ENDSEC";
    let block = "0 SECTION 2 BLOCKS 0 BLOCK 2 B 10 1 20 0 0 ARC 10 2 20 0 40 1 50 0 51 90 0 ENDBLK 0 ENDSEC";
    let unseen =
        "0 LINE 8 AID 10 0 20 0 11 9 21 9 0 TEXT 1 note 0 CIRCLE 67 1 10 0 20 0 40 1 0 LINE 10 0 20 0 11 1 21 0";
    for (before, entities, wanted) in [
        ("0 SECTION 2 HEADER 9 $INSUNITS 70 1 0 ENDSEC", "0 LINE 10 0 20 0 11 1 21 2", "25.4,50.8"),
        ("", "0 ARC 10 5 20 0 40 2 50 270 51 0 0 CIRCLE 10 0 20 0 40 1", "7,0(90) -1,0(180) 1,0(180)"),
        ("", "0 ARC 10 5 20 0 40 2 50 0 51 90 230 -1", "-5,2(-90)"),
        ("", "0 LWPOLYLINE 70 1 10 0 20 0 10 4 20 0 42 0.41421356 10 6 20 2", "4,0 6,2(90) 0,0"),
        ("", "0 POLYLINE 66 1 0 VERTEX 10 0 20 0 42 -1 0 VERTEX 10 4 20 0 0 SEQEND", "4,0(-180)"),
        (hidden, unseen, "1,0"),
        (block, "0 INSERT 2 b 10 5 20 5 41 2 42 2 50 90", "3,7(90)"),
    ] {
        assert_eq!(outline(&cuts("a.dxf", &dxf(before, entities))), wanted, "{entities}");
    }
}

#[test]
fn entities_that_meet_are_cut_without_a_lift() {
    let text = dxf("", "0 LINE 10 0 20 0 11 5 21 0 0 LINE 10 5 20 0 11 5 21 5 0 LINE 10 9 20 9 11 8 21 8");
    let moves = run("a.dxf", &text, &[]).unwrap();
    let lines =
        |feed| moves.iter().filter(|(_, cut)| cut.feed == Feed::PerSecond(feed)).map(|it| it.0).collect::<Vec<_>>();
    assert_eq!((lines(200.0 / 60.0), lines(10.0)), (vec![6, 26], vec![6, 16, 26]));
}

/// The chords' ends and middles lie on the unit circle once divided by `radii`, and go `sweep` round it.
#[track_caller]
fn assert_round(cuts: &[Move], radii: Point, sweep: f64) {
    let unit = |at| Plane::XY.project(at) / radii;
    for at in cuts.iter().flat_map(|cut| [cut.end, cut.start.lerp(cut.end, 0.5)]) {
        assert!((unit(at).length() - 1.0).abs() * radii.min_element() <= 0.005, "{at:?}");
    }
    let swept: f64 = cuts.iter().map(|cut| unit(cut.start).angle_to(unit(cut.end))).sum();
    assert!((swept - sweep).abs() < 1e-5, "{swept}");
}

#[test]
fn ellipses_and_splines_keep_within_the_tolerance() {
    assert_round(&cuts("a.dxf", &dxf("", "0 ELLIPSE 10 0 20 0 11 0 21 30 40 0.5")), Point::new(15.0, 30.0), TAU);
    // Two weighted parabolas make an exact half circle.
    let points = "10 20 20 0 10 20 20 20 10 0 20 20 10 -20 20 20 10 -20 20 0";
    let spline = format!(
        "0 SPLINE 71 2 40 0 40 0 40 0 40 1 40 1 40 2 40 2 40 2 41 1 41 0.70710678 41 1 41 0.70710678 41 1 {points}"
    );
    assert_round(&cuts("a.dxf", &dxf("", &spline)), Point::splat(20.0), PI);
}

#[test]
fn a_bad_drawing_is_refused_with_its_line_and_cause() {
    let line = "0 LINE 10 0 20 0 11 1 21 0";
    for (name, text, at, cause) in [
        ("a.plt", "PD40,40;\nLBhello\x03".into(), 2, "text"),
        ("a.plt", "PD40,40;\n\nSC0,10,0,10;".into(), 3, "`SC`"),
        ("a.plt", "PD40,40,1,1,1;".into(), 1, "lacks a coordinate"),
        ("a.plt", "PD4.0.0,1;".into(), 1, "not a number"),
        ("a.plt", "PD999999999999,0;".into(), 1, "from the origin"),
        ("a.plt", "PD0,0,400;".into(), 1, "lift"),
        ("a.plt", "IN;PU1,1;".into(), 1, "nothing to cut"),
        ("a.dxf", "AutoCAD Binary DXF\n".into(), 1, "ASCII"),
        ("a.dxf", dxf("", line).replace("0\nEOF\n", ""), 16, "EOF"),
        ("a.dxf", dxf("", &format!("{line} 0 INSERT 2 B")), 16, "not defined"),
        ("a.dxf", dxf("", "0 CIRCLE 10 0 20 0 40 nan"), 6, "not a number"),
        ("a.dxf", dxf("", "0 CIRCLE 10 0 20 0 40 1 210 1 230 0"), 6, "XY plane"),
        ("a.dxf", dxf("", "0 SPLINE 71 3 40 0 10 0 20 0"), 6, "knots"),
        ("a.dxf", dxf("", "0 LINE ten 0"), 7, "group code"),
    ] {
        let alarm = run(name, &text, &[]).unwrap_err();
        assert!(
            alarm.line() == Some(at) && alarm.kind.number == 1377 && alarm.detail.contains(cause),
            "{cause}: {alarm}"
        );
    }
}

#[test]
fn a_drawing_beyond_a_size_limit_is_refused() {
    let zigzag = format!("PD{};", "0,40,40,0,".repeat(1100));
    let many_passes = run("a.plt", &zigzag, &["drawing.depth=10", "drawing.pass_depth=0.01"]).unwrap_err();
    assert!(many_passes.detail.contains("more than 2000000 moves"), "{many_passes}");
    let large = run("a.dxf", &"999\nnote\n".repeat(7_500_000), &[]).unwrap_err();
    assert!(large.detail.contains("larger than 64 MB"), "{large}");
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 48, rng_seed: prop::test_runner::RngSeed::Fixed(1), ..ProptestConfig::default() })]

    /// What the reader accepts, the interpreter runs: rounding never throws an arc off its circle.
    #[test]
    fn any_plot_runs_or_is_refused_whole(text in "((PD|PU|PR|PA|AA|AR|CI|EW|ER)(-?[0-9]{1,4}(\\.[0-9]{1,3})?,){1,3};){1,4}") {
        let outcome = run("a.plt", &text, &[]);
        prop_assert!(outcome.as_ref().err().is_none_or(|alarm| alarm.kind.number == 1377), "{outcome:?}");
    }
}

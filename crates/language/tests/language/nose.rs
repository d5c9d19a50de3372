//! Nose compensation, judged by the distance from the nose's centre to the contour.

use language::contour::{Ellipse, OffCircle, Sense, arc_by_centre, ellipse};
use language::nose::*;
use model::command::{Command, Feed, Move, Shape};
use model::geometry::{Axis, Plane, Point, Vector, tip_direction};
use proptest::prelude::*;
use proptest::test_runner::TestRunner;

use crate::parts::{Lay, distance, edges, lays};
use crate::{FEED, at, listing, moves, profile, seeded};

const UPRIGHT: Lay = Lay { facing: false, signs: Point::ONE };

/// Runs the commands, the last of them without compensation. Tags count from 0.
fn filter(commands: Vec<Command>, nose: Nose) -> (Vec<(usize, Command)>, Option<Refusal<usize>>) {
    let (mut filter, last) = (Compensator::default(), commands.len() - 1);
    let mut pushes = commands.into_iter().enumerate();
    let refusal = pushes.find_map(|(tag, command)| filter.push(tag, command, (tag < last).then_some(nose)).err());
    (std::iter::from_fn(|| filter.pop()).collect(), refusal)
}

fn along(points: &[(f64, f64)]) -> Vec<Command> {
    profile(at(60.0, 10.0), points).into_iter().map(Command::Move).collect()
}

fn path(commands: Vec<Command>, nose: Nose) -> String {
    let (out, refusal) = filter(commands, nose);
    assert_eq!(refusal, None);
    listing(&out.into_iter().map(|(_, command)| command).collect::<Vec<_>>())
}

fn right(radius: f64, tip: u8) -> Nose {
    Nose::new(Plane::ZX, Side::Right, radius, tip)
}

/// Cuts a contour whose air is toward +y, and says whether it was accepted. Refused or not, whatever
/// comes out must stay clear; accepted, the nose must also touch each move that it has a path for.
fn cut(lay: Lay, contour: &[Move], nose: Nose) -> Result<bool, TestCaseError> {
    let (first, last) = (contour[0].start, contour[contour.len() - 1].end);
    let (above, ahead) = (lay.real(Point::Y * 90.0), lay.real(Point::X * 9.0));
    let approach = Move::line(first + above - ahead, first, Feed::Rapid);
    let all =
        [approach].into_iter().chain(contour.iter().cloned()).chain([Move::line(last, last + above, Feed::Rapid)]);
    let (out, refusal) = filter(all.map(Command::Move).collect(), nose);
    moves(&out.iter().map(|(_, command)| command.clone()).collect::<Vec<_>>());
    let chords: Vec<[Point; 2]> = contour.iter().flat_map(|step| lay.chords(step)).collect();
    let to_centre = lay.drawn(Plane::ZX.place(-tip_direction(nose.tip) * nose.radius, Vector::ZERO));
    let mut nearest = vec![None::<f64>; contour.len()];
    for (tag, command) in out.iter().filter(|(tag, _)| (1..=contour.len()).contains(tag)) {
        let Command::Move(step) = command else { continue };
        for [a, b] in lay.chords(step) {
            let samples = (a.distance(b) / 0.1).ceil() as u32 + 1;
            for centre in (0..=samples).map(|i| a.lerp(b, f64::from(i) / f64::from(samples)) + to_centre) {
                let gap = distance(centre, &chords) - nose.radius;
                prop_assert!(gap > -0.003, "{gap} at {centre} in move {tag}; {refusal:?}");
                nearest[tag - 1] = Some(nearest[tag - 1].map_or(gap, |near| near.min(gap)));
            }
        }
    }
    prop_assert!(nearest.iter().flatten().all(|gap| *gap < 0.003), "{nearest:?}");
    Ok(refusal.is_none())
}

#[test]
fn the_nose_never_overlaps_a_random_contour() {
    let accepted = std::cell::Cell::new(0);
    let cases = (lays(), edges(true), prop::sample::select(&[0.2, 0.4, 0.5, 0.8, 1.2][..]), 0..10_u8, any::<bool>());
    let outcome = TestRunner::new(seeded(700)).run(&cases, |(lay, mut edges, radius, tip, round_corner)| {
        edges.insert(0, (Point::X * 3.0, 0.0));
        edges.push((Point::X * 3.0, 0.0));
        let side = if lay.handedness() > 0.0 { Side::Left } else { Side::Right };
        let nose = Nose { round_corner, ..Nose::new(Plane::ZX, side, radius, tip) };
        accepted.set(accepted.get() + u32::from(cut(lay, &lay.moves(Point::ZERO, &edges), nose)?));
        Ok(())
    });
    outcome.unwrap();
    assert!(accepted.get() > 350, "only {} contours were accepted", accepted.get());
}

#[test]
fn a_conic_is_trimmed_at_an_inside_corner_and_refused_where_it_is_too_tight() {
    let bowl = |minor: f64| {
        let mut contour =
            UPRIGHT.moves(Point::ZERO, &[(Point::X * 3.0, 0.0), (Point::X * 20.0, 0.0), (Point::X * 3.0, 0.0)]);
        let shape = |sense| {
            ellipse(Plane::ZX, contour[1].start, contour[1].end, &Ellipse { major: 10.0, minor, tilt: 0.0 }, sense)
        };
        let (dome, hollow) = (shape(Sense::Clockwise).unwrap(), shape(Sense::Anticlockwise).unwrap());
        [dome, hollow].map(|shape| {
            contour[1].shape = shape;
            cut(UPRIGHT, &contour, Nose::new(Plane::ZX, Side::Left, 0.8, 3)).unwrap()
        })
    };
    assert_eq!(bowl(6.0), [true, true]);
    // The ends curve with a radius of 2 x 2 / 10 mm.
    assert_eq!(bowl(2.0), [true, false]);
}

#[test]
fn tip_3_keeps_diameters_and_faces_and_moves_tapers() {
    let shaft = along(&[(20.0, 2.0), (20.0, -10.0), (36.0, -24.0), (52.0, -24.0), (62.0, -12.0)]);
    assert_eq!(path(shaft, right(0.8, 3)), "G0 X20 Z1.2, G1 X20 Z-10.588, G1 X35.329 Z-24, G1 X50.4 Z-24, G1 X62 Z-12");
}

#[test]
fn the_three_start_ups() {
    let started = |start_up| {
        let steps = profile(at(10.0, 0.0), &[(30.0, 0.0), (30.0, -10.0), (10.0, -10.0)]);
        path(steps.into_iter().map(Command::Move).collect(), Nose { start_up, ..right(1.0, 3) })
    };
    assert_eq!(started(StartUp::A), "G0 X30 Z-1, G1 X30 Z-11, G1 X10 Z-10");
    assert_eq!(started(StartUp::B), "G0 X28 Z0, G0 X30 Z0, G1 X30 Z-12, G1 X28 Z-12, G1 X10 Z-10");
    assert_eq!(started(StartUp::AlongAxis), "G0 X30 Z0, G1 X30 Z-10, G1 X10 Z-10");
}

#[test]
fn the_alarm_names_the_move_that_cannot_be_cut() {
    let slot = [(30.0, 2.0), (30.0, -5.0), (20.0, -5.0), (20.0, -6.0), (30.0, -6.0), (30.0, -9.0), (60.0, -9.0)];
    let (out, refusal) = filter(along(&slot), right(0.8, 0));
    assert_eq!(refusal.map(|refusal| (refusal.tag, refusal.alarm.kind.number)), Some((3, 41)));
    assert!(out.iter().all(|(tag, _)| *tag < 2), "the nose must not enter the slot");
}

#[test]
fn a_neck_narrower_than_the_nose_is_refused_though_every_move_is_long() {
    let neck = |width: f64| {
        let dovetail = [
            (30.0, 2.0),
            (30.0, -10.0),
            (10.0, -4.0),
            (10.0, -16.0),
            (30.0, -10.0 - width),
            (30.0, -20.0),
            (60.0, -20.0),
        ];
        filter(along(&dovetail), right(0.8, 0)).1.map(|refusal| refusal.alarm.kind.number)
    };
    assert_eq!((neck(1.2), neck(3.0)), (Some(41), None));
}

#[test]
fn a_second_shallow_pass_is_no_interference() {
    let twice = [
        (30.0, 2.0),
        (30.0, -20.0),
        (40.0, -20.0),
        (40.0, 4.0),
        (29.6, 4.0),
        (29.6, -20.0),
        (40.0, -20.0),
        (60.0, 0.0),
    ];
    assert_eq!(filter(along(&twice), right(0.8, 3)).1, None);
}

#[test]
fn other_commands_keep_their_place_and_look_ahead_is_bounded() {
    let mut commands = along(&[(30.0, 2.0), (30.0, -10.0), (40.0, -10.0), (60.0, 0.0)]);
    commands.insert(2, Command::Dwell { seconds: 1.0 });
    let (out, _) = filter(commands, right(1.0, 0));
    assert_eq!(out.iter().map(|(tag, _)| *tag).collect::<Vec<_>>(), [0, 1, 2, 3, 4]);
    assert!(matches!(&out[1].1, Command::Move(step) if step.end == at(32.0, -9.0)));

    let mut filter = Compensator::default();
    for step in 0..100 {
        let step = Move::line(at(30.0, f64::from(-step)), at(30.0, f64::from(-step - 1)), FEED);
        filter.push((), Command::Move(step), Some(right(1.0, 0))).unwrap();
    }
    assert_eq!(std::iter::from_fn(|| filter.pop()).count(), 84);
    let endless = (0..20_000).find_map(|_| filter.push((), Command::Dwell { seconds: 0.0 }, None).err());
    assert_eq!(endless.map(|refusal| refusal.alarm.kind.number), Some(42));
}

#[test]
fn after_waiting_for_the_machine_an_outside_corner_is_still_rounded() {
    let waiting = |x: f64| {
        let mut commands = along(&[(30.0, 2.0), (30.0, -10.0), (x, -10.0), (x, -20.0)]);
        commands.insert(2, Command::Synchronise);
        commands
    };
    assert_eq!(path(waiting(20.0), right(1.0, 0)), "G0 X32 Z2, G1 X32 Z-10, G1 X32 Z-11, G1 X20 Z-11, G1 X20 Z-20");
    assert_eq!(filter(waiting(40.0), right(1.0, 0)).1.map(|refusal| refusal.tag), Some(3));
}

#[test]
fn a_mill_plunges_where_it_stands_and_cuts_a_full_circle() {
    let point = |x: f64, y: f64, z: f64| Vector::xz(x, z).with(Axis::Y, y);
    let (rim, floor) = (point(10.0, 0.0, 5.0), point(10.0, 0.0, -2.0));
    let shape =
        arc_by_centre(Plane::XY, floor, floor, Point::ZERO, Sense::Anticlockwise, OffCircle::MoveCentre).unwrap();
    let steps = [
        Move::line(point(0.0, 0.0, 5.0), rim, FEED),
        Move::line(rim, floor, FEED),
        Move { shape, ..Move::line(floor, floor, FEED) },
        Move::line(floor, point(0.0, 0.0, -2.0), FEED),
    ];
    let (out, _) = filter(steps.map(Command::Move).into(), Nose::new(Plane::XY, Side::Left, 3.0, 3));
    let commands: Vec<Command> = out.into_iter().map(|(_, command)| command).collect();
    assert_eq!(listing(&commands), "G1 X14 Z5, G1 X14 Z-2, G1 X14 Z-2, G1 X0 Z-2");
    assert!(matches!(moves(&commands)[2].shape, Shape::Arc(arc) if (arc.sweep - std::f64::consts::TAU).abs() < 1e-9));
}

#[test]
fn a_whole_profile_can_be_compensated_for_roughing() {
    let bore = profile(at(18.0, 2.0), &[(44.0, 2.0), (44.0, -9.0), (32.0, -20.0), (22.0, -20.0)]);
    let tip = compensate(bore.into_iter().map(|step| (step, Some(Nose::new(Plane::ZX, Side::Left, 0.4, 2))))).unwrap();
    let commands: Vec<Command> = tip.into_iter().map(Command::Move).collect();
    assert_eq!(listing(&commands), "G0 X44 Z1.6, G1 X44 Z-9.298, G1 X32.325 Z-20, G1 X22.8 Z-20");
}

#[test]
fn a_step_lower_than_the_nose_is_cut_as_far_as_the_nose_goes() {
    let step = |x: f64| along(&[(30.0, 2.0), (30.0, -10.0), (x, -10.0), (x, -20.0), (60.0, -20.0)]);
    assert_eq!(
        path(step(30.6), right(0.8, 0)),
        "G0 X31.6 Z2, G1 X31.6 Z-9.2, G1 X32.2 Z-9.2, G1 X32.2 Z-20, G1 X60 Z-20"
    );
    assert_eq!(
        path(step(29.4), right(0.8, 0)),
        "G0 X31.6 Z2, G1 X31.6 Z-10.8, G1 X31 Z-10.8, G1 X31 Z-20, G1 X60 Z-20"
    );
    // With nothing after it, the step is a wall that the nose would run down.
    let wall = along(&[(30.0, 2.0), (30.0, -10.0), (30.6, -10.0), (60.0, 0.0)]);
    assert_eq!(filter(wall, right(0.8, 0)).1.map(|refusal| refusal.tag), Some(2));
}

#[test]
fn a_move_straight_back_goes_round_the_end_unless_it_is_refused() {
    let back = || along(&[(30.0, 2.0), (30.0, -10.0), (30.0, 0.0), (60.0, 0.0)]);
    assert_eq!(path(back(), right(1.0, 0)), "G0 X32 Z2, G1 X32 Z-11, G1 X28 Z-11, G1 X28 Z0, G1 X60 Z0");
    let refused = |commands| filter(commands, Nose { refuse_reversal: true, ..right(1.0, 0) }).1.map(|it| it.tag);
    assert_eq!(refused(back()), Some(2));
    assert_eq!(refused(along(&[(30.0, 2.0), (30.0, -10.0), (30.0, 0.0)])), Some(2), "the cancelling move counts too");
}

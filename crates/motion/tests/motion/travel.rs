//! Moves that are refused before anything moves, and the planner's memory.

use model::alarm::Alarm;
use model::alarm::catalogue::plan::{AXIS_NOT_FITTED, BEYOND_TRAVEL, FORBIDDEN_ZONE, UNUSABLE_MOVE};
use model::command::{Arc, Command, Feed, Move, RunOut, Shape, Thread};
use model::config::Machine;
use model::config::motion::Forbidden;
use model::geometry::{Axis, Plane, Point, Vector};
use plan::Planner;

use crate::judge::judge;
use crate::parts::{self, Part, per_minute};
use crate::rig::{RUN, Rig, lathe, tag};

const FEED: Feed = Feed::PerSecond(50.0);

fn push(machine: &Machine, step: &Move) -> Result<(), Alarm> {
    Planner::new(machine, step.start + step.offset).push(tag(0), &Command::Move(step.clone()))
}

fn line(from: (f64, f64), to: (f64, f64)) -> Move {
    Move::line(Vector::xz(from.0, from.1), Vector::xz(to.0, to.1), FEED)
}

#[test]
fn the_whole_path_must_lie_within_the_travel() {
    let machine = lathe(0.01);
    let bulge = |x| Part::at(x, 0.0).arc(x, -60.0, 30.0, FEED).moves[0].clone();
    let shifted = Move { offset: Vector::xz(0.0, -1.0), ..line((0.0, 0.0), (0.0, -600.0)) };
    let run_out = Some(RunOut { along: 2.0, across: 2.0 });
    let thread = Feed::Thread(Thread { lead: 1.0, run_out, ..Thread::default() });
    let thread = Move { feed: thread, ..line((249.0, 0.0), (249.0, -30.0)) };
    for step in [line((0.0, 0.0), (0.0, -600.001)), bulge(220.002), shifted, thread] {
        assert!(push(&machine, &step).unwrap_err().is(&BEYOND_TRAVEL), "{step:?}");
    }
    for step in [line((0.0, 0.0), (250.0, -600.0)), bulge(220.0)] {
        assert_eq!(push(&machine, &step), Ok(()));
    }
}

#[test]
fn an_axis_beyond_its_travel_may_only_come_back() {
    assert_eq!(push(&lathe(0.01), &line((260.0, 0.0), (255.0, -5.0))), Ok(()));
    assert!(push(&lathe(0.01), &line((260.0, 0.0), (261.0, 0.0))).unwrap_err().is(&BEYOND_TRAVEL));
}

#[test]
fn after_a_refusal_the_earlier_moves_end_at_rest() {
    let (machine, moves) = (lathe(0.005), &parts::wave()[..300]);
    let mut rig = Rig::new(&machine, moves[0].start);
    let beyond = Move::line(moves[299].end, Vector::xz(20.0, -700.0), FEED);
    for (index, step) in moves.iter().chain([&beyond]).enumerate() {
        assert_eq!(rig.planner.push(tag(index), &Command::Move(step.clone())).is_ok(), index < 300);
    }
    rig.planner.flush();
    rig.finish(&RUN);
    judge(&machine, moves, &rig.trace, 1.0);
}

#[test]
fn the_second_zone_is_kept_out_of_or_kept_to() {
    let mut machine = lathe(0.01);
    let zone = &mut machine.motion.zone;
    (zone.min, zone.max) = ([(Axis::Z, -50.0)].into(), [(Axis::X, 30.0), (Axis::Z, -40.0)].into());
    let (across, within) = (line((20.0, 0.0), (20.0, -90.0)), line((20.0, -41.0), (-80.0, -49.0)));
    assert_eq!(push(&machine, &across), Ok(()));
    machine.motion.zone.on = true;
    assert_eq!(push(&machine, &within), Ok(()));
    assert!(push(&machine, &line((20.0, -45.0), (31.0, -45.0))).unwrap_err().is(&FORBIDDEN_ZONE));
    machine.motion.zone.forbidden = Some(Forbidden::Inside);
    let dip = Part::at(35.0, -35.0).arc(35.0, -55.0, -10.0, FEED).moves[0].clone();
    for step in [across, within, dip] {
        assert!(push(&machine, &step).unwrap_err().is(&FORBIDDEN_ZONE), "{step:?}");
    }
    assert_eq!(push(&machine, &line((30.0, 0.0), (30.0, -90.0))), Ok(()));
    assert_eq!(push(&machine, &line((20.0, -20.0), (45.0, -60.0))), Ok(()));
}

#[test]
fn a_program_switches_the_zone_and_moves_its_corners() {
    let machine = lathe(0.01);
    let (mut planner, step) = (Planner::new(&machine, Vector::ZERO), Command::Move(line((0.0, 0.0), (0.0, -90.0))));
    let corners = Some(Box::new([Vector::xz(30.0, -40.0), Vector::xz(-30.0, -50.0)]));
    planner.push(tag(0), &Command::StrokeZone { on: true, corners }).unwrap();
    assert!(planner.push(tag(1), &step).unwrap_err().is(&FORBIDDEN_ZONE));
    planner.push(tag(2), &Command::StrokeZone { on: false, corners: None }).unwrap();
    assert_eq!(planner.push(tag(3), &step), Ok(()));
}

#[test]
fn nonsense_is_refused() {
    let (machine, good) = (lathe(0.01), line((20.0, 0.0), (20.0, -1.0)));
    let endless = Shape::Arc(Arc { plane: Plane::XY, centre: Point::ZERO, sweep: 1e12 });
    let bad = [
        line((20.0, 0.0), (f64::NAN, 0.0)),
        Move { end: good.end.with(Axis::C, 1e30), ..good.clone() },
        Move { feed: per_minute(0.0), ..good.clone() },
        Move { shape: endless, ..good.clone() },
    ];
    for step in bad {
        assert!(push(&machine, &step).unwrap_err().is(&UNUSABLE_MOVE), "{step:?}");
    }
    for shape in [Shape::Line, Shape::DogLeg] {
        let step = Move { end: good.start.with(Axis::B, 0.1), shape, ..good.clone() };
        assert!(push(&machine, &step).unwrap_err().is(&AXIS_NOT_FITTED));
    }
}

#[test]
fn the_planner_holds_back_a_bounded_number_of_blocks() {
    let moves = parts::sine(20_000, 0.02, 10.0, FEED);
    let (mut planner, mut released) = (Planner::new(&lathe(0.005), moves[0].start), 0);
    for (index, step) in moves.into_iter().enumerate() {
        planner.push(tag(index), &Command::Move(step)).unwrap();
        released = std::iter::from_fn(|| planner.pop()).last().map_or(released, |segment| segment.tag.serial);
        assert!(index as u64 - released < 3100, "block {released} is the last released after {index}");
    }
}

#[test]
fn smoothing_never_passes_a_limit_that_the_program_touches() {
    for (tolerance, chord) in [(0.01, 0.05), (0.05, 0.3), (0.1, 0.5)] {
        let (mut machine, mut part) = (lathe(tolerance), Part::at(20.0, 0.0));
        for step in parts::sine(200, chord, 10.0, FEED) {
            part.line(step.end[Axis::X].clamp(19.2, 20.8), step.end[Axis::Z], FEED);
        }
        let slide = machine.axes.get_mut(&Axis::X).unwrap();
        (slide.min, slide.max) = (Some(19.2), Some(20.8));
        let mut rig = Rig::with_moves(&machine, &part.moves);
        rig.finish(&RUN);
        judge(&machine, &part.moves, &rig.trace, 1.0);
        let farthest = rig.trace.iter().map(|row| (row.position[Axis::X] - 20.0).abs()).fold(0.0, f64::max);
        assert!((farthest - 0.8).abs() < 1e-9, "{farthest} with a tolerance of {tolerance}");
    }
}

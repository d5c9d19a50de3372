//! Rotary axes, helices, dog-legs, inclined and follower axes.

use std::f64::consts::TAU;

use model::alarm::catalogue::plan::{BAD_FOLLOWER, BEYOND_TRAVEL};
use model::command::{Arc, Command, Coupling, CurvePoint, Feed, Move, Shape};
use model::geometry::{Axis, Plane, Point, Vector};

use crate::judge::{cut, on_part, within_limits};
use crate::parts::{Part, per_minute};
use crate::rig::{RUN, Rig, lathe, tag};

fn fastest(rig: &Rig, axis: Axis) -> f64 {
    rig.trace.iter().map(|row| row.velocity[axis].abs() * axis.scale()).fold(0.0, f64::max)
}

#[test]
fn a_polar_square_runs_at_its_feed_along_the_part() {
    let mut part = Part::at(20.0, 0.0);
    for (x, y) in [(20.0, 20.0), (-20.0, 20.0), (-20.0, -20.0), (20.0, -20.0), (20.0, 0.0)] {
        part.polar(Point::new(x, y), per_minute(600.0));
    }
    let cycles = cut(&lathe(0.01), &part.moves).moving_cycles();
    assert!((16_000..16_150).contains(&cycles), "{cycles} cycles for 160 mm at 10 mm/s");
}

#[test]
fn a_polar_cut_slows_only_near_the_pole() {
    for (miss, longest) in [(1.0, 1150), (0.1, 1650), (0.005, 1650)] {
        let mut part = Part::at(10.0, 0.0);
        part.polar(Point::new(-10.0, 2.0 * miss), per_minute(1200.0));
        let rig = cut(&lathe(0.01), &part.moves);
        println!("{miss} mm from the pole: {} cycles", rig.moving_cycles());
        assert!(rig.moving_cycles() < longest, "{} cycles for 1,000 ms of feed", rig.moving_cycles());
        let speed = on_part(rig.trace[200].position).distance(on_part(rig.trace[201].position)) * 1000.0;
        assert!((speed - 20.0).abs() < 0.1, "{speed} mm/s far from the pole");
    }
}

#[test]
fn through_the_pole_c_turns_while_the_tool_waits() {
    let point = |x, c, chord| CurvePoint { at: Vector::xz(x, 0.0).with(Axis::C, c), chord };
    let points = vec![point(0.0, 0.0, 5.0), point(0.0, 0.5, 0.0), point(5.0, 0.5, 5.0)];
    let mut part = Part::at(5.0, 0.0);
    part.add(points[2].at, Shape::Curve(points), per_minute(600.0));
    assert!(cut(&lathe(0.01), &part.moves).moving_cycles() < 1400);
}

#[test]
fn a_helix_feeds_along_its_length() {
    let arc = Arc { plane: Plane::XY, centre: Point::new(15.0, 0.0), sweep: 3.0 * TAU };
    let mut part = Part::at(20.0, 0.0);
    part.add(Vector::xz(20.0, -30.0), Shape::Arc(arc), per_minute(3000.0));
    let (cycles, feeding) = (cut(&lathe(0.001), &part.moves).moving_cycles(), (15.0 * TAU).hypot(30.0) * 20.0);
    assert!((feeding..feeding + 90.0).contains(&(cycles as f64)), "{cycles} cycles for {feeding} ms of feed");
}

#[test]
fn a_dog_leg_runs_each_axis_at_its_own_top_speed() {
    let mut machine = lathe(0.01);
    machine.axes.get_mut(&Axis::X).unwrap().max_velocity = 100.0;
    let mut part = Part::at(20.0, 0.0);
    part.add(Vector::xz(70.0, -250.0), Shape::DogLeg, Feed::Rapid);
    let velocity = cut(&machine, &part.moves).trace[300].velocity;
    assert!((velocity - Vector::xz(100.0, -200.0)).feed_length() < 1e-9, "{velocity:?}");
}

#[test]
fn an_inclined_slide_sets_the_limits_and_the_travel() {
    let mut machine = lathe(0.01);
    (machine.motion.inclined_axis, machine.motion.inclined_angle) = (Some(Axis::X), 60.0);
    let mut rig = cut(&machine, &Part::at(0.0, 0.0).rapid(100.0, 0.0).moves);
    assert!((fastest(&rig, Axis::X) - 100.0).abs() < 1e-9);
    // The slide would be at 252 mm.
    let beyond = Command::Move(Move::line(Vector::xz(100.0, 0.0), Vector::xz(126.0, 0.0), Feed::Rapid));
    assert!(rig.planner.push(tag(1), &beyond).unwrap_err().is(&BEYOND_TRAVEL));
}

#[test]
fn a_follower_moves_with_its_leader_within_its_own_limits_and_travel() {
    let (machine, mut part) = (lathe(0.01), Part::at(20.0, 0.0));
    let mut rig = Rig::new(&machine, part.at);
    let follow = |leader, follower| Command::Couple(Coupling::Follow { leader, follower, ratio: -4.0 });
    rig.planner.push(tag(0), &follow(Axis::Z, Axis::Y)).unwrap();
    rig.plan(&part.rapid(20.0, -15.0).arc(25.0, -20.0, -5.0, per_minute(6000.0)).moves);
    rig.finish(&RUN);
    within_limits(&machine, &rig.trace);
    assert!(rig.trace.iter().all(|row| (row.position[Axis::Y] + 4.0 * row.position[Axis::Z]).abs() < 1e-9));
    assert!(fastest(&rig, Axis::Y) > 199.0);

    let to = |end| Command::Move(Move::line(part.at, end, Feed::Rapid));
    let mut refusal = |command| rig.planner.push(tag(2), &command).unwrap_err();
    assert!(refusal(to(Vector::xz(25.0, -26.0))).message().contains("+Y"));
    assert!(refusal(to(part.at.with(Axis::Y, 1.0))).is(&BAD_FOLLOWER));
    assert!(refusal(follow(Axis::Y, Axis::X)).is(&BAD_FOLLOWER));

    rig.planner.push(tag(2), &Command::Couple(Coupling::EndFollow { leader: None })).unwrap();
    let here = rig.last().position;
    rig.plan(&[Move::line(here, here.with(Axis::Z, 0.0), Feed::Rapid)]);
    rig.finish(&RUN);
    within_limits(&machine, &rig.trace);
    assert!((rig.last().position[Axis::Y] - 80.0).abs() < 1e-9);
}

//! Motion alone against ideal drives, in states that the simulator would take months to reach.

use model::alarm::Faults;
use model::command::{Command, Feed, Move, Tag};
use model::geometry::{Axis, Spindle, Vector};
use model::signals::{Commanded, Permits, Power, Sensed, Target};
use motion::{Motion, Request};
use plan::Planner;

use super::rig::*;

fn answer(commanded: &Commanded, sensed: &mut Sensed) {
    for (demand, feedback) in commanded.servos.0.iter().zip(&mut sensed.servos.0) {
        feedback.enabled = demand.power == Power::On;
        feedback.positioning = !matches!(demand.target, Target::Velocity(_));
        if let Target::Position { position, .. } = demand.target {
            feedback.position = position;
        }
    }
}

#[test]
fn the_c_axis_is_exact_after_a_thousand_million_turns() {
    const TURNS: f64 = 1e9;
    let machine = lathe(&[]);
    let mut planner = Planner::new(&machine, Vector::ZERO);
    let turn = Move::line(Vector::ZERO, Vector::ZERO.with(Axis::C, 0.25), Feed::PerSecond(20.0));
    for command in [Command::SpindleAsAxis { spindle: Spindle::Main, engaged: true }, Command::Move(turn)] {
        planner.push(Tag::default(), &command).unwrap();
    }
    planner.flush();
    let (mut queue, segments) = rtrb::RingBuffer::new(64);
    std::iter::from_fn(|| planner.pop()).for_each(|segment| queue.push(segment).unwrap());

    let mut motion = Motion::new(&machine, segments);
    motion.request(Request::Power(true)).unwrap();
    let (mut sensed, mut commanded) = (Sensed { fresh: true, ..Sensed::default() }, Commanded::default());
    sensed.servos[S].position = TURNS + 0.3;
    for _ in 0..6000 {
        let mut faults = Faults::default();
        motion.update(&sensed, &Permits::default(), &mut commanded, &mut faults);
        assert_eq!(faults.drain().next(), None);
        answer(&commanded, &mut sensed);
    }
    assert_near(sensed.servos[S].position, TURNS + 0.25, 5e-7);
    assert_near(motion.status().spindles[0].sent, TURNS + 0.25, 5e-7);
    assert_near(motion.status().sent[Axis::C], 0.25, 1e-9);
}

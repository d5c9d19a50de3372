//! What must hold of every trace. It shares no code with the planner.

use std::f64::consts::TAU;

use glam::DVec3;
use model::command::{Feed, Move, Shape};
use model::config::Machine;
use model::geometry::{Axis, Vector};
use motion::follow::Progress;

use crate::rig::{RUN, Rig, SPINDLE_SPEED};

/// How closely the reference polyline follows an arc.
const TRACED: f64 = 1e-5;

/// Runs `moves` undisturbed, and judges the trace.
pub fn cut(machine: &Machine, moves: &[Move]) -> Rig {
    let mut rig = Rig::with_moves(machine, moves);
    rig.finish(&RUN);
    judge(machine, moves, &rig.trace, 1.0);
    rig
}

/// `feed_scale` is the highest override that was in force.
pub fn judge(machine: &Machine, moves: &[Move], trace: &[Progress], feed_scale: f64) {
    within_limits(machine, trace);
    on_the_path(machine, moves, trace);
    meets_every_point(machine, moves, trace);
    within_feed(machine, moves, trace, feed_scale);
    let (last, end) = (trace[trace.len() - 1], moves[moves.len() - 1].end);
    assert!(last.at_rest && (last.position - end).feed_length() < 2e-9, "ends at {last:?}, not {end:?}");
}

/// In mm or degrees.
fn slide(machine: &Machine, position: Vector, axis: Axis) -> f64 {
    let angle = machine.motion.inclined_angle.to_radians();
    match (machine.motion.inclined_axis, axis) {
        (Some(leaning), _) if leaning == axis => position[axis] / angle.cos(),
        (Some(Axis::X), Axis::Z) => position[Axis::Z] - position[Axis::X] * angle.tan(),
        (Some(Axis::Y), Axis::X) => position[Axis::X] - position[Axis::Y] * angle.tan(),
        _ => position[axis] * axis.scale(),
    }
}

pub fn within_limits(machine: &Machine, trace: &[Progress]) {
    for (&axis, settings) in &machine.axes {
        let padded = [&trace[0]; 3].into_iter().chain(trace).chain([&trace[trace.len() - 1]; 3]);
        let mut values: Vec<f64> = padded.map(|row| slide(machine, row.position, axis)).collect();
        let limits = [settings.max_velocity, settings.max_acceleration, settings.max_jerk];
        for (name, limit) in ["velocity", "acceleration", "jerk"].into_iter().zip(limits) {
            values = values.windows(2).map(|pair| (pair[1] - pair[0]) / machine.cycle_seconds()).collect();
            if let Some(at) = values.iter().position(|value| value.is_nan() || value.abs() > limit * (1.0 + 1e-9)) {
                panic!("{axis} {name} {} exceeds {limit} in cycle {at}: {:?}", values[at], trace.get(at));
            }
        }
    }
}

/// Where the tool is on the turning part.
pub fn on_part(position: Vector) -> DVec3 {
    let (sin, cos) = (position[Axis::C] * TAU).sin_cos();
    let (x, y) = (position[Axis::X], position[Axis::Y]);
    DVec3::new(x * cos - y * sin, x * sin + y * cos, position[Axis::Z])
}

fn distance(point: DVec3, from: DVec3, to: DVec3) -> f64 {
    let along = to - from;
    let share = ((point - from).dot(along) / along.length_squared().max(1e-30)).clamp(0.0, 1.0);
    point.distance(from + along * share)
}

fn knees(machine: &Machine, step: &Move) -> Vec<Vector> {
    let travel = step.end - step.start;
    let top = |axis: Axis| machine.axes.get(&axis).map_or(1.0, |settings| settings.max_velocity / axis.scale());
    let mut times = Axis::ALL.map(|axis| travel[axis].abs() / top(axis));
    times.sort_by(f64::total_cmp);
    times
        .map(|time| step.start + Vector::from_fn(|axis| travel[axis].clamp(-time * top(axis), time * top(axis))))
        .into()
}

fn polyline(machine: &Machine, step: &Move) -> Vec<DVec3> {
    let ends = if step.shape == Shape::DogLeg { knees(machine, step) } else { step.chord_ends(TRACED) };
    let (mut points, mut from) = (vec![on_part(step.start)], step.start);
    for to in ends {
        let (angle, reach) = ((to - from)[Axis::C].abs() * TAU, on_part(from).length() + (to - from).feed_length());
        let count = ((angle * (angle + 2.0) * reach / (8.0 * TRACED)).sqrt().ceil() as usize).max(1);
        points.extend((1..=count).map(|i| on_part(from.lerp(to, i as f64 / count as f64))));
        from = to;
    }
    points
}

/// Each set-point is within the tolerance of the very block that it is tagged with; only where two
/// blocks overlap at a corner may it be the neighbour.
pub fn on_the_path(machine: &Machine, moves: &[Move], trace: &[Progress]) {
    let blocks: Vec<Vec<DVec3>> = moves.iter().map(|step| polyline(machine, step)).collect();
    let (allowed, mut cursor, mut serial) = (machine.motion.tolerance + 2.0 * TRACED, 0, 0);
    for (cycle, row) in trace.iter().enumerate() {
        let (point, index) = (on_part(row.position), row.tag.serial as usize);
        assert!(index >= serial, "the tag runs backward in cycle {cycle}");
        (cursor, serial) = (if index == serial { cursor } else { 0 }, index);
        let near = |chord: &[DVec3]| distance(point, chord[0], chord[1]) <= allowed;
        match blocks[index][cursor..].windows(2).position(near) {
            Some(further) => cursor += further,
            None => {
                let mut around = blocks[index.saturating_sub(1)..].iter().take(3);
                assert!(around.any(|block| block.windows(2).any(near)), "off the path in cycle {cycle}: {row:?}");
            }
        }
    }
}

fn meets_every_point(machine: &Machine, moves: &[Move], trace: &[Progress]) {
    let points: Vec<DVec3> = trace.iter().map(|row| on_part(row.position)).collect();
    for (index, step) in moves.iter().enumerate() {
        let at = trace.partition_point(|row| row.tag.serial <= index as u64);
        let around = &points[at.saturating_sub(100)..points.len().min(at + 100)];
        // The chord between two set-points cuts inside the curve by an eighth of the peak of the
        // acceleration there, which can be twice what their second difference shows.
        let sag =
            around.windows(3).map(|three| (three[0] + three[2] - 2.0 * three[1]).length() / 4.0).fold(0.0, f64::max);
        let missed = |points: &[DVec3]| {
            points.windows(2).map(|chord| distance(on_part(step.end), chord[0], chord[1])).fold(f64::MAX, f64::min)
        };
        let allowed = if step.exact_stop { 2e-9 } else { machine.motion.tolerance + sag };
        assert!(
            missed(around) <= allowed || missed(&points) <= allowed,
            "block {index} is missed by {}",
            missed(&points)
        );
    }
}

fn within_feed(machine: &Machine, moves: &[Move], trace: &[Progress], feed_scale: f64) {
    let feed = |step: &Move| match step.feed {
        Feed::PerSecond(feed) => feed * feed_scale,
        Feed::PerTurn(feed) => feed * SPINDLE_SPEED * feed_scale,
        _ => f64::INFINITY,
    };
    for pair in trace.windows(2) {
        let steps = &moves[pair[0].tag.serial as usize..=pair[1].tag.serial as usize];
        let (travel, slack) = if steps.iter().any(|step| matches!(step.shape, Shape::Curve(_))) {
            (on_part(pair[1].position).distance(on_part(pair[0].position)), 1.005)
        } else {
            ((pair[1].position - pair[0].position).feed_length(), 1.0001)
        };
        let (speed, allowed) = (travel / machine.cycle_seconds(), steps.iter().map(feed).fold(0.0, f64::max));
        assert!(speed <= allowed * slack, "{speed} mm/s where {allowed} is programmed: {:?}", pair[1]);
    }
}

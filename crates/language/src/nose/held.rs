//! A move that the compensator holds, and the commands that it becomes.

use model::command::{Command, Move, Shape};
use model::geometry::{NOISE, Point, Span, Vector};

use super::Nose;
use super::gouge::Bounds;
use super::track::{Spans, Track};
use crate::contour::{along_span, curve_through};

#[derive(Clone, Debug)]
pub struct Held<T> {
    pub tag: T,
    pub step: Move,
    pub nose: Nose,
    pub track: Track,
    pub bounds: Bounds,
    /// The move that takes the tool to the contour is no part of it.
    pub starts_up: bool,
    /// The centre's path, once the next move has settled where it ends.
    pub path: Spans,
    /// From the end of `path` round the corner to the next move.
    pub bridge: Spans,
    /// The commands that came before the next move in the plane.
    pub trailing: Vec<(T, Command)>,
}

impl<T: Clone> Held<T> {
    pub fn new(tag: T, step: Move, nose: Nose, track: Track, starts_up: bool) -> Held<T> {
        let (path, bridge, bounds) = (Spans::new(), Spans::new(), Bounds::of(&track.contour));
        Held { tag, step, nose, track, bounds, starts_up, path, bridge, trailing: Vec::new() }
    }

    /// Writes the finished move out. `displacement` is the tool's, from the programmed point, before and after.
    pub fn release(&mut self, displacement: &mut Vector, out: &mut impl Extend<(T, Command)>) {
        let (plane, tip) = (self.nose.plane, self.nose.centre_to_tip());
        let mut at = self.step.start + *displacement;
        let mut write = |step: Move| {
            if !is_still(&Move { start: at, shape: step.shape.clone(), ..step }) {
                let start = std::mem::replace(&mut at, step.end);
                out.extend([(self.tag.clone(), Command::Move(Move { start, ..step }))]);
            }
        };
        match &self.path[..] {
            [] => {}
            [span] => write(along_span(plane, &span.shifted(tip), &self.step)),
            chords => {
                let points: Vec<Point> =
                    chords.iter().filter(|chord| chord.length() > NOISE).map(|chord| chord.to + tip).collect();
                let line = along_span(
                    plane,
                    &Span::line(chords[0].from, chords[chords.len() - 1].to).shifted(tip),
                    &self.step,
                );
                write(Move { shape: curve_through(plane, line.start, line.end, &points), ..line });
            }
        }
        let at_corner = Move { start: self.step.end, shape: Shape::Line, ..self.step };
        self.bridge.iter().for_each(|span| write(along_span(plane, &span.shifted(tip), &at_corner)));
        *displacement = plane.place(plane.project(at - self.step.end), Vector::ZERO);
        out.extend(self.trailing.drain(..).map(|(tag, command)| (tag, displaced(command, *displacement))));
    }
}

/// A command that has no move in the plane happens where the tool stands.
pub fn displaced(command: Command, by: Vector) -> Command {
    match command {
        Command::Move(step) => Command::Move(step.shifted(by)),
        other => other,
    }
}

pub fn is_still(step: &Move) -> bool {
    let closed = match &step.shape {
        Shape::Arc(arc) => arc.sweep.abs() > 1.0,
        Shape::Curve(points) => points.len() > 1,
        Shape::Line | Shape::DogLeg => false,
    };
    !closed && step.skip.is_none() && (step.end - step.start).feed_length() < NOISE
}

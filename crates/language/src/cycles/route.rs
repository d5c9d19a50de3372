//! The commands of a cycle, as they are written down one after another.

use model::alarm::Alarm;
use model::command::{Command, Feed, Move, Shape};
use model::geometry::{Axis, NOISE, Vector};

use super::limits::limit_moves;

pub struct Route {
    pub at: Vector,
    commands: Vec<Command>,
}

impl Route {
    pub fn new(start: Vector) -> Route {
        Route { at: start, commands: Vec::new() }
    }

    pub fn line(&mut self, to: Vector, feed: Feed) {
        self.follow(Move::line(self.at, to, feed));
    }

    pub fn rapid(&mut self, to: Vector) {
        self.line(to, Feed::Rapid);
    }

    /// Moves one axis alone.
    pub fn slide(&mut self, axis: Axis, to: f64, feed: Feed) {
        self.line(self.at.with(axis, to), feed);
    }

    /// Takes a move that starts where the tool is, give or take rounding.
    pub fn follow(&mut self, step: Move) {
        let closed = matches!(step.shape, Shape::Arc(arc) if arc.sweep.abs() > 1.0);
        if closed || (step.end - self.at).feed_length() > NOISE {
            let start = std::mem::replace(&mut self.at, step.landing());
            self.commands.push(Command::Move(Move { start, ..step }));
        }
    }

    pub fn dwell(&mut self, seconds: f64) {
        if seconds > 0.0 {
            self.commands.push(Command::Dwell { seconds });
        }
    }

    pub fn push(&mut self, command: Command) {
        self.commands.push(command);
    }

    pub fn warn(&mut self, warning: Alarm) {
        self.push(Command::Warning(warning));
    }

    /// Every loop of a cycle asks this, so none can fill the memory.
    pub fn within_limit(&self) -> Result<(), Alarm> {
        limit_moves(self.commands.len())
    }

    pub fn finish(self) -> Result<Vec<Command>, Alarm> {
        self.within_limit().map(|()| self.commands)
    }
}

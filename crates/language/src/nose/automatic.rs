//! Automatic compensation: it starts in the rapid before a cut and ends in the next rapid, and each
//! line keeps the nose on the side where its centre lies. This stage only chooses; the compensator cuts.

use model::command::{Command, Feed, Move};
use model::geometry::{NOISE, Point, tip_direction};

use super::{Compensator, Nose, Refusal, Side, Siding};
use crate::contour::spans_of;

/// How many cuts after a rapid may leave the side open before they run uncompensated.
const MOST_UNDECIDED: usize = 3;
const MOST_WAITING: usize = 1000;

type Flowing<T> = Result<(), Refusal<T>>;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Approach {
    #[default]
    None,
    /// The rapid is the first of the waiting commands.
    Held,
    /// It had to be let go, so the tool will step aside where it stands.
    Gone,
}

#[derive(Clone, Debug)]
pub struct Chooser<T> {
    approach: Approach,
    /// The side of the last cut.
    side: Option<Side>,
    waiting: Vec<(T, Command, Option<Nose>)>,
    undecided: usize,
}

impl<T> Default for Chooser<T> {
    fn default() -> Self {
        Chooser { approach: Approach::None, side: None, waiting: Vec::new(), undecided: 0 }
    }
}

impl<T: Clone> Chooser<T> {
    pub fn is_idle(&self) -> bool {
        self.approach == Approach::None && self.side.is_none()
    }

    /// Whether a cut waits for a later one to give it a side.
    pub fn is_undecided(&self) -> bool {
        self.undecided > 0
    }

    /// Whether the last move was a rapid, which ends any contour before it.
    pub fn is_between_cuts(&self) -> bool {
        self.approach != Approach::None && !self.is_undecided()
    }

    pub fn push(&mut self, out: &mut Compensator<T>, tag: T, command: Command, nose: Option<Nose>) -> Flowing<T> {
        match (command, nose.filter(|nose| nose.siding.is_automatic())) {
            (Command::Move(step), Some(nose)) => self.push_move(out, tag, step, nose),
            (command @ (Command::Move(_) | Command::End | Command::Repeat), _) => {
                self.flush(out)?;
                (self.approach, self.side) = (Approach::None, None);
                out.push(tag, command, nose)
            }
            (Command::Synchronise, _) => self.flush(out).and_then(|()| out.push(tag, Command::Synchronise, None)),
            (command, _) => self.pass(out, tag, command, None),
        }
    }

    /// Lets what waits go as it was programmed.
    pub fn flush(&mut self, out: &mut Compensator<T>) -> Flowing<T> {
        if self.is_undecided() {
            self.approach = Approach::None;
        } else if self.approach == Approach::Held {
            self.approach = Approach::Gone;
        }
        self.release(out, None)
    }

    /// For what has no travel in the plane.
    fn pass(&mut self, out: &mut Compensator<T>, tag: T, command: Command, nose: Option<Nose>) -> Flowing<T> {
        if self.waiting.len() == MOST_WAITING {
            self.flush(out)?;
        }
        if self.waiting.is_empty() {
            return out.push(tag, command, on_side(nose, self.side));
        }
        self.waiting.push((tag, command, nose));
        Ok(())
    }

    fn push_move(&mut self, out: &mut Compensator<T>, tag: T, step: Move, nose: Nose) -> Flowing<T> {
        let opens_profile = nose.siding == Siding::Profile && self.is_idle() && step.is_straight();
        if spans_of(nose.plane, &step).is_empty() {
            if opens_profile {
                self.approach = Approach::Gone;
            }
            return self.pass(out, tag, Command::Move(step), Some(nose));
        }
        if step.feed == Feed::Rapid || opens_profile {
            self.flush(out)?;
            (self.approach, self.side) = (Approach::Held, None);
            self.waiting.push((tag, Command::Move(step), Some(nose)));
            return out.end_contour();
        }
        if self.is_idle() {
            return out.push(tag, Command::Move(step), None);
        }
        let own = if nose.siding == Siding::ByTip { side_by_tip(&step, &nose) } else { Some(nose.side) };
        self.waiting.push((tag, Command::Move(step), Some(nose)));
        let Some(side) = own.or(self.side) else {
            self.undecided += 1;
            return if self.undecided == MOST_UNDECIDED { self.flush(out) } else { Ok(()) };
        };
        if let (Approach::Gone, (tag, Command::Move(first), _)) = (self.approach, &self.waiting[0]) {
            out.step_aside(tag, first, Nose { side, ..nose })?;
        }
        (self.approach, self.side) = (Approach::None, Some(side));
        self.release(out, Some(side))
    }

    fn release(&mut self, out: &mut Compensator<T>, side: Option<Side>) -> Flowing<T> {
        self.undecided = 0;
        self.waiting.drain(..).try_for_each(|(tag, command, nose)| out.push(tag, command, on_side(nose, side)))
    }
}

fn on_side(nose: Option<Nose>, side: Option<Side>) -> Option<Nose> {
    nose.zip(side).map(|(nose, side)| Nose { side, ..nose })
}

/// Only the signs of the travel count. An arc has no side of its own, nor has a line along the tip's direction.
fn side_by_tip(step: &Move, nose: &Nose) -> Option<Side> {
    let sign = |travel: f64| if travel.abs() < NOISE { 0.0 } else { travel.signum() };
    let travel = nose.plane.project(step.end - step.start);
    let toward_centre = Point::new(sign(travel.x), sign(travel.y)).perp_dot(-tip_direction(nose.tip));
    Side::of_sign(toward_centre).filter(|_| step.is_straight())
}

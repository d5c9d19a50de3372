//! Axes that move beside the program (G201-G207).

use crate::alarm::Alarm;
use crate::command::{Goal, Rest};
use crate::control::Machinery;
use crate::cycle::Order;
use crate::geometry::PerAxis;
use crate::motion::Request;

type Goals = PerAxis<Option<f64>>;

#[derive(Default)]
pub(super) struct Aside {
    /// mm a second.
    feed: f64,
    /// The two ends of a reciprocating move, the next one first.
    ends: Option<[Goals; 2]>,
    /// Where the axes go once they are halted.
    rest: Option<Goals>,
    /// The axes are not the program's.
    taken: bool,
}

impl Aside {
    /// True in the cycles after an order too, before the axes are seen to move.
    pub fn is_moving(&self, machinery: &Machinery) -> bool {
        self.taken
            && (!machinery.has_acted()
                || machinery.snapshot().motion.aside
                || self.ends.is_none() && self.rest.is_some())
    }

    pub fn poll(&mut self, machinery: &mut Machinery) -> Result<(), Alarm> {
        if !self.taken || !machinery.has_acted() || machinery.snapshot().motion.aside {
            return Ok(());
        }
        let next = match &mut self.ends {
            Some(ends) => {
                ends.swap(0, 1);
                Some(ends[1])
            }
            None => self.rest.take(),
        };
        next.map_or(Ok(()), |to| machinery.ask(Order::Motion(Request::Aside { to, feed: self.feed })))
    }

    pub fn is_reciprocating(&self) -> bool {
        self.ends.is_some()
    }

    /// With a `rest` the move goes to and fro until it is halted.
    pub fn start(
        &mut self,
        machinery: &mut Machinery,
        to: &PerAxis<Option<Goal>>,
        feed: f64,
        rest: Option<&Rest>,
    ) -> Result<(), Alarm> {
        let here = super::position(machinery);
        let from = Goals::from_fn(|axis| to[axis].map(|_| here[axis]));
        let to = Goals::from_fn(|axis| {
            to[axis].map(|goal| match goal {
                Goal::At(position) => position,
                Goal::By(distance) => here[axis] + distance,
            })
        });
        machinery.ask(Order::Motion(Request::Aside { to, feed }))?;
        (self.feed, self.taken, self.ends) = (feed, true, rest.map(|_| [from, to]));
        self.rest = rest.and_then(|rest| match rest {
            Rest::Anywhere => None,
            Rest::Start => Some(from),
            Rest::At(positions) => Some(**positions),
        });
        Ok(())
    }

    pub fn set_feed(&mut self, machinery: &mut Machinery, feed: f64) {
        self.feed = feed;
        machinery.send(Order::Motion(Request::AsideFeed(feed)));
    }

    pub fn halt(&mut self, machinery: &mut Machinery) {
        self.ends = None;
        machinery.send(Order::Motion(Request::AsideHalt));
    }

    /// Gives the axes back to the program.
    pub fn release(&mut self, machinery: &mut Machinery) {
        if std::mem::take(self).taken {
            machinery.send(Order::Motion(Request::AsideRelease));
        }
    }
}

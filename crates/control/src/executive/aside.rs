//! Axes that move beside the program (G201-G207).

use cycle::Order;
use model::alarm::Alarm;
use model::command::{Goal, Rest};
use model::geometry::PerAxis;
use motion::Request;

use crate::Machinery;

type Goals = PerAxis<Option<f64>>;

#[derive(Default)]
pub(super) struct Aside {
    /// mm a second.
    feed: f64,
    /// The two ends of a reciprocating move, the next one first.
    ends: Option<[Goals; 2]>,
    /// Where the axes go once they are halted.
    rest: Option<Goals>,
    /// The axes that are not the program's.
    taken: PerAxis<bool>,
}

impl Aside {
    /// True in the cycles after an order too, before the axes are seen to move.
    fn is_under_way(&self, machinery: &Machinery) -> bool {
        let motion = &machinery.snapshot().motion;
        let under_way = |axis| !machinery.has_acted() || motion.aside || motion.activity.moving[axis];
        self.taken.iter().any(|(axis, taken)| *taken && under_way(axis))
    }

    pub fn is_moving(&self, machinery: &Machinery) -> bool {
        self.is_under_way(machinery) || self.ends.is_none() && self.rest.is_some()
    }

    pub fn poll(&mut self, machinery: &mut Machinery) -> Result<(), Alarm> {
        if self.is_under_way(machinery) {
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
        self.taken = PerAxis::from_fn(|axis| self.taken[axis] || to[axis].is_some());
        (self.feed, self.ends) = (feed, rest.map(|_| [from, to]));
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
        if std::mem::take(self).taken.0.contains(&true) {
            machinery.send(Order::Motion(Request::AsideRelease));
        }
    }
}

//! What the planner hands to the writer. A point is the tool's tip: Z, then a radius.

use model::geometry::{Point, Span};

#[derive(Clone, Debug)]
pub struct Step {
    /// By which the part file changes it.
    pub name: String,
    pub tool: u16,
    /// What that tool is.
    pub about: String,
    pub speed: Speed,
    /// In mm a turn.
    pub feed: f64,
    /// Of a cut, a peck or a thread's first pass.
    pub depth: Option<f64>,
    pub moves: Vec<Move>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Speed {
    /// In m/min.
    Surface(f64),
    Rpm(f64),
}

/// Pecks, threads and taps end where they began.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Move {
    Rapid(Point),
    Feed(Span),
    /// Along one axis. With `out`, the tool leaves the hole after each.
    Pecks {
        to: Point,
        peck: f64,
        out: bool,
    },
    Thread(ThreadCut),
    Tap {
        to: Point,
        left_hand: bool,
    },
}

/// Its lead is the step's feed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ThreadCut {
    /// The root, level with the start and at the end.
    pub root: [Point; 2],
    pub height: f64,
    pub first_cut: f64,
    /// Between the flanks, in degrees.
    pub angle: f64,
    /// It ends in solid metal, so the tool ramps out.
    pub runs_out: bool,
}

impl Step {
    /// The lines along which it cuts.
    pub fn cuts(&self) -> Vec<Span> {
        let mut at = Point::ZERO;
        let cut = |next: &Move| match *next {
            Move::Rapid(to) => {
                at = to;
                None
            }
            Move::Feed(span) => {
                at = span.to;
                Some(span)
            }
            Move::Pecks { to, .. } | Move::Tap { to, .. } => Some(Span::line(at, to)),
            Move::Thread(thread) => Some(Span::line(thread.root[0], thread.root[1])),
        };
        self.moves.iter().filter_map(cut).collect()
    }
}

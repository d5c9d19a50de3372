//! Whole threads that are given by their crest and depth: G78 of KND, G86 and G87 of YH-990.

use language::kit::cycles::{self, Depths, Flank, Infeed, Pass, ThreadCycle};
use language::kit::ops::threads;
use language::kit::{Interpreter, Outcome, Required, Words};
use model::command::RunOut;
use model::geometry::{Axis, Spindle};

/// How fast X screws in, in mm a second: KND's factory value.
const SCREW_IN_SPEED: f64 = 2500.0 / 60.0;

/// All lengths across are radii.
pub struct CrestThread {
    pub lead: f64,
    pub starts: u32,
    pub start_angle: f64,
    pub depth: f64,
    /// How far each pass is left, and which way: positive for an external thread.
    pub pull_out: f64,
    /// The length of the run-out, if it is not the stored one.
    pub run_out: Option<f64>,
    /// How far off the crest the tool stands, to screw in from there.
    pub screw_in: f64,
}

impl CrestThread {
    /// Passes straight down the middle of the groove. An allowance is taken off by one more.
    pub fn passes(&self, depths: Depths, first: Option<f64>, allowance: f64) -> Outcome<Vec<Pass>> {
        Infeed { height: self.depth, angle: 0.0, flank: Flank::Radial, depths, first, allowance, finishing: 0 }.passes()
    }

    /// X is the crest at the far end; without it the thread is straight. The tool ends where it began.
    pub fn cut(&self, cnc: &mut Interpreter, words: &Words, passes: &[Pass]) -> Outcome {
        let (start, outward) = (cnc.position(), self.pull_out.signum());
        let end = threads::end_point(cnc, words).required("Z, the thread's end")?;
        let near_crest = start[Axis::X] - outward * self.screw_in;
        let far_crest = if cnc.names(words, Axis::X) { end[Axis::X] } else { near_crest };
        let highest_crest = outward * (outward * near_crest).max(outward * far_crest);
        let along = self.run_out.or(threads::stored_run_out(cnc, self.lead).map(|stored| stored.along));
        for pass in passes {
            // The pull-out and the screw-in count from the pass, but both must clear the crest.
            let below_crest = self.depth - pass.rise;
            let across = self.pull_out.abs().max(below_crest);
            let clear = highest_crest + outward * (across - below_crest);
            let cycle = ThreadCycle {
                end: end.with(Axis::X, far_crest - outward * self.depth),
                taper: near_crest - far_crest,
                lead: self.lead,
                starts: self.starts,
                start_angle: self.start_angle,
                run_out: along.map(|along| RunOut { along, across }),
                screw_in: (self.screw_in > 0.0).then(|| self.ramp_in(cnc, self.screw_in.max(below_crest))),
                clear: Some(clear),
            };
            cnc.emit_cycle(cycles::thread(start.with(Axis::X, clear), &cycle, &[*pass])?)?;
        }
        cnc.rapid_to(start)
    }

    /// Over half a turn at least.
    fn ramp_in(&self, cnc: &Interpreter, across: f64) -> RunOut {
        let turns = cnc.turns_a_second(Spindle::Main) * across / SCREW_IN_SPEED;
        RunOut { along: self.lead * turns.max(0.5), across }
    }
}

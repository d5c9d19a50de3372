//! Threading cycles: for each pass and start, in, along in step with the spindle, out and back.

use model::alarm::Alarm;
use model::alarm::catalogue::cycles::{BAD_THREAD_FORM, START_INSIDE_STOCK, THREAD_LENGTH, THREAD_PROPORTION};
use model::command::{Command, Feed, RunOut, Thread};
use model::geometry::{Axis, Vector};

use super::infeed::Pass;
use super::limits::{SLIVER, limit_passes};
use super::route::Route;
use super::single::check_taper;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ThreadCycle {
    /// The root, at the far end.
    pub end: Vector,
    /// The root's X at the start less its X at the end.
    pub taper: f64,
    pub lead: f64,
    pub starts: u32,
    /// In turns. Further starts are spaced evenly from it.
    pub start_angle: f64,
    /// Unsigned. The tool never pulls out beyond the level that it returns at.
    pub run_out: Option<RunOut>,
    /// Unsigned. Each pass starts `across` clear of its depth.
    pub screw_in: Option<RunOut>,
    /// The X to return at, for cycles that start on the crest; otherwise the start's.
    pub clear: Option<f64>,
}

pub fn thread(start: Vector, cycle: &ThreadCycle, passes: &[Pass]) -> Result<Vec<Command>, Alarm> {
    let cutter = Cutter::new(start, cycle)?;
    limit_passes(passes.len() as f64 * f64::from(cycle.starts))?;
    let mut route = Route::new(start);
    if let Some(height) = passes.first().and_then(|pass| pass.height) {
        cutter.doubts(height)?.into_iter().for_each(|doubt| route.warn(doubt));
    }
    for pass in passes {
        for nth in 0..cycle.starts {
            cutter.cut(&mut route, pass, cycle.start_angle + f64::from(nth) / f64::from(cycle.starts))?;
        }
    }
    route.rapid(start);
    route.finish()
}

struct Cutter<'a> {
    cycle: &'a ThreadCycle,
    /// Where each pass returns to.
    home: Vector,
    /// The sign of X that leads out of the thread, and the signed length in Z.
    outward: f64,
    length: f64,
}

impl<'a> Cutter<'a> {
    fn new(start: Vector, cycle: &'a ThreadCycle) -> Result<Cutter<'a>, Alarm> {
        if cycle.lead <= 0.0 || cycle.starts == 0 {
            return Err(BAD_THREAD_FORM.raise("it needs a lead and at least one start"));
        }
        let home = start.with(Axis::X, cycle.clear.unwrap_or(start[Axis::X]));
        let (room, length) = (home[Axis::X] - cycle.end[Axis::X], cycle.end[Axis::Z] - start[Axis::Z]);
        if length.abs() < SLIVER {
            return Err(THREAD_LENGTH.raise("it ends at the Z that it starts at"));
        }
        check_taper(Axis::X, home[Axis::X], cycle.end[Axis::X], cycle.taper)?;
        let outward = if room.abs() < SLIVER { -cycle.taper } else { room };
        Ok(Cutter { cycle, home, outward: if outward.abs() < SLIVER { 0.0 } else { outward.signum() }, length })
    }

    /// What suggests a slip of the pen in a thread of this height.
    fn doubts(&self, height: f64) -> Result<Vec<Alarm>, Alarm> {
        if self.outward == 0.0 {
            return Err(THREAD_LENGTH.raise("it starts at the root's diameter"));
        }
        let room = (self.home[Axis::X] - self.cycle.end[Axis::X]).abs() - (self.cycle.taper * self.outward).max(0.0);
        let pitch = self.cycle.lead / f64::from(self.cycle.starts);
        let mut doubts = Vec::new();
        if room < height - 0.001 {
            doubts.push(START_INSIDE_STOCK.raise(format!("the tool returns {:.3} mm below the crest", height - room)));
        }
        // Standard threads are 0.5 to 0.75 of their pitch high; a misread unit is out by ten or more.
        if height > 1.5 * self.cycle.lead || height < 0.1 * pitch {
            doubts.push(THREAD_PROPORTION.raise(format!("{height:.4} mm high at a pitch of {pitch:.4} mm")));
        }
        Ok(doubts)
    }

    fn cut(&self, route: &mut Route, pass: &Pass, start_angle: f64) -> Result<(), Alarm> {
        let (cycle, left) = (self.cycle, self.length.abs() - pass.shift);
        if left < SLIVER {
            return Err(THREAD_LENGTH.raise("it is shorter than the infeed along its flank"));
        }
        let end = cycle.end.with(Axis::X, cycle.end[Axis::X] + pass.rise * self.outward);
        let room = ((self.home[Axis::X] - end[Axis::X]) * self.outward).max(0.0);
        // Steeper than 45 degrees, X carries the lead, and a ramp would be along Z into the flank.
        let ramp = |ramp: Option<RunOut>, most: f64, sign: f64| {
            let ramp = ramp.filter(|_| cycle.taper.abs() <= self.length.abs())?;
            let (along, across) = (ramp.along.abs().min(left), ramp.across.abs().min(most) * sign);
            (along > SLIVER && across.abs() > SLIVER).then_some(RunOut { along, across })
        };
        let (run_out, screw_in) =
            (ramp(cycle.run_out, room, self.outward), ramp(cycle.screw_in, f64::MAX, -self.outward));
        let entry_x = end[Axis::X] + cycle.taper * left / self.length.abs() - screw_in.map_or(0.0, |ramp| ramp.across);
        let entry_z = self.home[Axis::Z] + pass.shift * self.length.signum();
        let cycle_start = Some(self.home);
        let sync = Thread {
            lead: cycle.lead,
            start_angle: start_angle.rem_euclid(1.0),
            run_out,
            screw_in,
            cycle_start,
            ..Thread::default()
        };
        route.rapid(self.home.with(Axis::X, entry_x).with(Axis::Z, entry_z));
        route.line(end, Feed::Thread(sync));
        route.slide(Axis::X, self.home[Axis::X], Feed::Rapid);
        route.rapid(self.home);
        Ok(())
    }
}

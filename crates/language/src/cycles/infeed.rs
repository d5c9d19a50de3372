//! How a thread's groove is shared out among passes.

use std::f64::consts::PI;

use model::alarm::Alarm;
use model::alarm::catalogue::cycles::{BAD_THREAD_FORM, THREAD_CUT, THREAD_HEIGHT};

use super::limits::{SLIVER, limit_passes};

/// Where the tool stands in the groove's section.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pass {
    /// How far short of the root.
    pub rise: f64,
    /// How far the start is moved toward the thread's end.
    pub shift: f64,
    /// The height of the whole thread, where it is known.
    pub height: Option<f64>,
}

impl Pass {
    pub const ROOT: Pass = Pass { rise: 0.0, shift: 0.0, height: None };
}

/// The depth of roughing pass n below the crest.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Depths {
    /// `cut` √n, which keeps the chip's area even, but at least `cut` √(n - 1) + `least`.
    Root { cut: f64, least: f64 },
    /// `cut` √n, but at least `least` below the pass before.
    RootRunning { cut: f64, least: f64 },
    /// As `RootRunning` for even n, with each odd pass halfway between its neighbours.
    Paired { cut: f64, least: f64 },
    /// `cut` below the pass before.
    Even { cut: f64 },
}

/// Which edge of the tool cuts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flank {
    /// Both: the tool goes straight in.
    Radial,
    Leading,
    Alternating,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Infeed {
    pub height: f64,
    /// Between the flanks.
    pub angle: f64,
    pub flank: Flank,
    pub depths: Depths,
    /// The depth of the first pass, in place of what `depths` gives.
    pub first: Option<f64>,
    /// What roughing leaves for the first finishing pass.
    pub allowance: f64,
    /// Passes at full depth. An allowance is taken off even if this is 0.
    pub finishing: u32,
}

impl Depths {
    fn after(self, previous: f64, n: f64) -> f64 {
        match self {
            Depths::Root { cut, least } => (cut * n.sqrt()).max(cut * (n - 1.0).sqrt() + least),
            Depths::Paired { cut, least } if n % 2.0 == 1.0 => {
                (cut * f64::midpoint((n - 1.0).sqrt(), (n + 1.0).sqrt())).max(previous + least)
            }
            Depths::RootRunning { cut, least } | Depths::Paired { cut, least } => {
                (cut * n.sqrt()).max(previous + least)
            }
            Depths::Even { cut } => previous + cut,
        }
    }
}

impl Infeed {
    pub fn passes(&self) -> Result<Vec<Pass>, Alarm> {
        let slope = flank_slope(self.angle)?;
        let roughing = self.roughing_depths()?;
        let finishing = self.finishing.max(u32::from(self.allowance > SLIVER));
        limit_passes(roughing.len() as f64 + f64::from(finishing))?;
        let depths = roughing.into_iter().chain((0..finishing).map(|_| self.height));
        // Each pass keeps one edge on a finished flank, so all end in the same groove.
        let pass = |(index, depth): (usize, f64)| {
            let shift = match self.flank {
                Flank::Radial => 0.0,
                Flank::Alternating if index % 2 == 1 => 2.0 * self.height - depth,
                Flank::Leading | Flank::Alternating => depth,
            };
            Pass { rise: self.height - depth, shift: shift * slope, height: Some(self.height) }
        };
        Ok(depths.enumerate().map(pass).collect())
    }

    fn roughing_depths(&self) -> Result<Vec<f64>, Alarm> {
        let floor = self.height - self.allowance;
        if floor < SLIVER || self.allowance < 0.0 {
            return Err(THREAD_HEIGHT.raise(format!("{:.4} mm high, {:.4} mm allowance", self.height, self.allowance)));
        }
        let (Depths::Root { cut, .. }
        | Depths::RootRunning { cut, .. }
        | Depths::Paired { cut, .. }
        | Depths::Even { cut }) = self.depths;
        let mut depth = self.first.unwrap_or_else(|| self.depths.after(0.0, 1.0));
        if cut < SLIVER || depth < SLIVER {
            return Err(THREAD_CUT.raise(""));
        }
        let (mut depths, mut n) = (Vec::new(), 1.0);
        while depth < floor - SLIVER {
            // A deep first pass may already have cut what the next ones would.
            if depths.last().is_none_or(|last| depth > last + SLIVER) {
                depths.push(depth);
            }
            n += 1.0;
            limit_passes(n)?;
            depth = self.depths.after(depth, n);
        }
        depths.push(floor);
        Ok(depths)
    }
}

/// A groove wider than the tool, cut in layers: the middle, then each flank.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Trapezoid {
    pub height: f64,
    pub angle: f64,
    pub layer: f64,
    pub tool_width: f64,
    pub root_width: f64,
}

impl Trapezoid {
    pub fn passes(&self) -> Result<Vec<Pass>, Alarm> {
        let slope = flank_slope(self.angle)?;
        if self.tool_width < 0.0 || self.tool_width > self.root_width + SLIVER {
            return Err(BAD_THREAD_FORM.raise("the tool is wider than the root"));
        }
        let layers = Infeed {
            height: self.height,
            angle: self.angle,
            flank: Flank::Radial,
            depths: Depths::Even { cut: self.layer },
            first: None,
            allowance: 0.0,
            finishing: 0,
        };
        let three_cuts = |middle: Pass| {
            let aside = (self.root_width - self.tool_width) / 2.0 + middle.rise * slope;
            [0.0, aside, -aside].map(|shift| Pass { shift, ..middle })
        };
        Ok(layers.passes()?.into_iter().flat_map(three_cuts).collect())
    }
}

fn flank_slope(angle: f64) -> Result<f64, Alarm> {
    if !(0.0..0.9 * PI).contains(&angle) {
        return Err(BAD_THREAD_FORM.raise(format!("an angle of {:.1} degrees", angle.to_degrees())));
    }
    Ok((angle / 2.0).tan())
}

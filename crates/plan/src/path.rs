//! The stages that shape the path, in a row: runs, joins, stretches.

use super::join::Joiner;
use super::piece::Entry;
use super::run::Run;
use super::shape::Outline;
use super::stretch::Stretcher;

/// The share of the tolerance that shaping uses. The rest covers the chords between set-points.
const USABLE: f64 = 0.99;

#[derive(Debug)]
pub struct Path {
    tolerance: f64,
    run: Run,
    joiner: Joiner,
    pub out: Stretcher,
}

impl Path {
    pub fn new(tolerance: f64, out: Stretcher) -> Path {
        Path { tolerance: tolerance * USABLE, run: Run::default(), joiner: Joiner::default(), out }
    }

    pub fn add(&mut self, outline: Outline) {
        let Path { tolerance, run, joiner, out } = self;
        let mut join = |element| joiner.add(element, *tolerance, out);
        for leg in outline.legs {
            run.add(leg, *tolerance, &mut join);
        }
        if !outline.spline.is_empty() {
            run.finish(*tolerance, &mut join);
            join(outline.spline);
        }
    }

    /// Keeps to `outline` exactly, with a stop at each of its corners.
    pub fn add_unsmoothed(&mut self, outline: Outline) {
        self.finish();
        for element in outline.legs.chunks(1).chain([&outline.spline[..]]) {
            element.iter().for_each(|span| self.out.add(span));
            self.out.stop(Entry::Rest);
        }
    }

    /// Ends at rest, and releases everything.
    pub fn finish(&mut self) {
        let Path { tolerance, run, joiner, out } = self;
        run.finish(*tolerance, &mut |element| joiner.add(element, *tolerance, out));
        joiner.finish(out);
    }
}

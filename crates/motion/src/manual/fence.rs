//! How far an axis may be moved by hand: to the end of its travel, or to the second stroke zone.
//!
//! Axes move independently, so two that each pass the zone could together run into its corner. Each
//! therefore claims the span that it may cover, and gets only the room that is clear wherever the
//! others are within theirs.

use model::alarm::Fault;
use model::alarm::catalogue::motion::{END_OF_TRAVEL, ZONE_IN_THE_WAY};
use model::geometry::{Axis, PerAxis, Vector};
use plan::Zone;

use crate::plant::Plant;
use crate::slide::Slide;

/// Less room than this many mm or turns is rounding.
const TOUCHING: f64 = 1e-9;

#[derive(Debug)]
pub struct Fence {
    pub zone: Zone,
    /// The lowest and highest position of each axis since it was last at rest, and until it is again.
    claims: PerAxis<Option<(f64, f64)>>,
}

impl Fence {
    pub fn new(zone: Zone) -> Fence {
        Fence { zone, claims: PerAxis::default() }
    }

    pub fn release(&mut self, axis: Axis) {
        self.claims[axis] = None;
    }

    /// Refuses a move that has no room at all; only the sign of `direction` counts.
    pub fn check(&self, plant: &Plant, slide: &Slide, direction: f64) -> Result<(), Fault> {
        let (here, (low, high)) = (slide.position(), slide.travel());
        if direction > 0.0 && here >= high || direction < 0.0 && here <= low {
            return Err(END_OF_TRAVEL.fault(slide.axis));
        }
        let blocked = direction != 0.0 && self.room(plant, slide.axis, direction.signum()) < TOUCHING;
        if blocked { Err(ZONE_IN_THE_WAY.fault(slide.axis)) } else { Ok(()) }
    }

    /// As near to `to` as the slide may go.
    pub fn limit(&self, plant: &Plant, slide: &Slide, to: f64) -> f64 {
        let (here, (low, high)) = (slide.position(), slide.travel());
        let room = self.room(plant, slide.axis, (to - here).signum());
        to.max(low.min(here)).min(high.max(here)).max(here - room).min(here + room)
    }

    pub fn claim(&mut self, slide: &Slide, to: f64) {
        let (low, high) = self.claims[slide.axis].unwrap_or((slide.position(), slide.position()));
        self.claims[slide.axis] = Some((low.min(to), high.max(to)));
    }

    fn room(&self, plant: &Plant, axis: Axis, sign: f64) -> f64 {
        // Like the soft limits, the zone means nothing until its axes are homed.
        if plant.slides.iter().any(|slide| !slide.homed && self.zone.has_a_face_on(slide.axis)) {
            return f64::INFINITY;
        }
        let heading = |axis| plant.kinematics.machine(Vector::ZERO.with(axis, 1.0));
        let here = plant.kinematics.machine(plant.position());
        let (mut low, mut high) = (here, here);
        for other in plant.slides.iter().filter(|slide| slide.axis != axis) {
            let Some((least, most)) = self.claims[other.axis] else { continue };
            for (moved, share) in heading(other.axis).iter().filter(|(_, share)| **share != 0.0) {
                let [a, b] = [least, most].map(|end| (end - other.position()) * share);
                (low[moved], high[moved]) = (low[moved] + a.min(b), high[moved] + a.max(b));
            }
        }
        self.zone.room(low, high, heading(axis) * sign)
    }
}

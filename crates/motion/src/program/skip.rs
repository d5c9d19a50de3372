//! A move that ends early on a signal or a torque.

use model::command::Skip;
use model::geometry::Vector;
use model::signals::Latch;

use crate::cycles_in;
use crate::plant::Plant;

/// The torque that accelerates the slide is no contact, and takes this long to die away.
const INERTIA_SECONDS: f64 = 0.02;

#[derive(Clone, Copy, Debug)]
pub struct Skipping {
    /// Of the move's segments.
    pub serial: u64,
    /// Where the slides were.
    pub met_at: Option<Vector>,
    skip: Skip,
    /// Cycles since the set-point last accelerated.
    steady: u32,
}

impl Skipping {
    pub fn arm(plant: &mut Plant, skip: Skip, serial: u64) -> Skipping {
        for slide in &mut plant.slides {
            slide.pressing = matches!(skip, Skip::Torque { axis, .. } if axis == slide.axis);
            let latch = (skip == Skip::Signal && slide.probe_latch).then_some(Latch::Probe);
            slide.drive.iter_mut().for_each(|drive| drive.latch = latch);
        }
        Skipping { serial, met_at: None, skip, steady: 0 }
    }

    pub fn disarm(self, plant: &mut Plant) {
        for slide in &mut plant.slides {
            slide.pressing = false;
            slide.drive.iter_mut().for_each(|drive| drive.latch = None);
        }
    }

    pub fn watch(&mut self, plant: &Plant) {
        let mut at = self.met_at.unwrap_or_else(|| plant.actual());
        let mut met = self.met_at.is_some() || self.is_met(plant);
        // A drive's latch may report a cycle after the input does, and is still the better figure.
        for slide in &plant.slides {
            if let Some(latched) = slide.drive.as_ref().filter(|drive| drive.latch.is_some()).and_then(|d| d.latched())
            {
                (at[slide.axis], met) = (latched - slide.correction(), true);
            }
        }
        self.met_at = met.then_some(at);
    }

    /// After a torque skip the set-point is beyond the stop: takes it back to the contact. `true` once done.
    pub fn relieve(&self, plant: &mut Plant) -> bool {
        let (Skip::Torque { axis, .. }, Some(at)) = (self.skip, self.met_at) else { return true };
        plant.slide_mut(axis).map_or(true, |slide| slide.tracker.go_to(at[axis], slide.tracker.limits()))
    }

    fn is_met(&mut self, plant: &Plant) -> bool {
        match self.skip {
            Skip::Signal => plant.permits.skip,
            Skip::Port { port, on } => (plant.permits.input_ports.checked_shr(port.into()).unwrap_or(0) & 1 == 1) == on,
            Skip::Torque { axis, limit, following_error } => {
                let Ok(slide) = plant.slide(axis) else { return false };
                let gentle = slide.tracker.limits().acceleration * plant.period.powi(2) / 20.0;
                self.steady = if slide.sent.acceleration.abs() > gentle { 0 } else { self.steady.saturating_add(1) };
                let steady = self.steady > cycles_in(INERTIA_SECONDS, plant.period);
                plant.drive_of(slide).is_some_and(|drive| {
                    let behind = following_error.is_some_and(|most| drive.error().abs() * axis.scale() >= most);
                    behind || steady && drive.feedback.torque.abs() >= limit
                })
            }
        }
    }
}

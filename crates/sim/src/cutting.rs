//! The load of a cut.

use model::config::simulator::SimulatorSettings;
use model::geometry::{Axis, Servo, Spindle};

use super::Cut;
use super::shaft::{PEAK_TORQUE, Shaft};

/// The feed force as a share of the main cutting force.
const FEED_FORCE: f64 = 0.4;
/// A tool fed into work that stands takes no chip thicker than this, in mm.
const MAX_CHIP: f64 = 2.0;

pub struct Cutting {
    pub cut: Cut,
    rated_torque: f64,
    rated_force: f64,
}

impl Cutting {
    pub fn new(settings: &SimulatorSettings) -> Cutting {
        Cutting {
            cut: Cut::default(),
            rated_torque: settings.spindle_rated_torque,
            rated_force: settings.slide_rated_force,
        }
    }

    /// The main force is the specific force times the chip's section, depth × feed per turn. It acts at the radius X.
    pub fn load(&self, shafts: &mut [Shaft]) {
        let (slides, spindle) = ([Axis::X, Axis::Z].map(|axis| axis as usize), Servo::Spindle(Spindle::Main).index());
        let [across, along] = slides.map(|slide| shafts[slide].truth.velocity);
        let (feed, speed) = ((across * across + along * along).sqrt(), shafts[spindle].truth.velocity);
        let chip = if feed > 1e-6 { (feed / speed.abs()).min(MAX_CHIP) } else { 0.0 };
        let force = (self.cut.specific_force * self.cut.depth * chip).max(0.0);
        let torque = force * shafts[slides[0]].truth.position.abs() * 1e-3 / self.rated_torque;
        // A cut only resists: it fades out at a standstill, so that it can stall a motor and never drive one.
        let resisting = |load: f64, speed: f64| load.min(2.0 * PEAK_TORQUE) * speed.clamp(-1.0, 1.0);
        shafts[spindle].cutting = resisting(torque, speed);
        for (slide, speed) in slides.into_iter().zip([across, along]) {
            let thrust = if force > 0.0 { FEED_FORCE * force * speed.abs() / feed } else { 0.0 };
            shafts[slide].cutting = resisting(thrust / self.rated_force, speed * 10.0);
        }
    }
}

impl Cut {
    /// Mild steel, with the tool in the air.
    pub const STEEL: Cut = Cut { depth: 0.0, specific_force: 2000.0 };
}

//! What is fitted to the slides and spindles themselves: holding brakes, linear scales and spindle encoders.

use model::config::Machine;
use model::geometry::Servo;
use model::signals::{PerServo, Points};

use super::application::{Application, World};
use super::device::Device;

/// Each shaft with the output that lifts its brake.
pub struct Brakes(Vec<(usize, usize)>);

impl Brakes {
    pub fn new(machine: &Machine) -> Brakes {
        let wired = machine.equipment.axes.iter().filter_map(|(axis, wiring)| {
            Some((Servo::Axis(*axis).index(), machine.io.output_index(wiring.brake_release.as_ref()?)?))
        });
        Brakes(wired.collect())
    }

    pub fn work(&self, outputs: Points, world: &mut World) {
        for &(shaft, output) in &self.0 {
            world.shafts[shaft].brake_released = Some(outputs.get(output));
        }
    }
}

/// Has the terminals that the machine file names for scales count their slides.
pub fn fit_scales(machine: &Machine, devices: &mut [Device]) {
    for (axis, scale) in machine.axes.iter().filter_map(|(axis, it)| Some((*axis, it.scale.as_ref()?))) {
        let terminal = machine.device_index(&scale.encoder).and_then(|position| devices.get_mut(position));
        if let Some(Application::Encoder(encoder)) = terminal.map(|device| &mut device.application) {
            encoder.count_slide(Servo::Axis(axis).index(), scale.counts_per_unit);
        }
    }
}

/// Where each slide and spindle was when the position that the bus carries of it was sampled.
pub fn sampled(devices: &[Device], world: &World) -> PerServo<f64> {
    let mut positions = PerServo(std::array::from_fn(|servo| world.shafts[servo].truth.position));
    for device in devices {
        if let Application::Encoder(encoder) = &device.application
            && let Some((shaft, position)) = encoder.sampled
        {
            positions.0[shaft] = position;
        }
    }
    positions
}

//! From a machine file to shafts and devices. The chain and the scaling are the file's; the physics is `[simulator]`'s.

use esi::Library;
use model::alarm::Alarm;
use model::config::Machine;
use model::config::bus::{DeviceKind, DeviceSettings, DriveSettings, VelocityUnit};
use model::config::simulator::SimulatedServo;
use model::geometry::{Axis, DEGREES_PER_TURN, Servo};

use super::application::{Application, Counter, Drive, Encoder, Gearing, World};
use super::device::description::Description;
use super::device::{Crystal, Device, Dictionary};
use super::shaft::{Mechanics, Shaft};
use super::{models, vendor};

/// Delta's drives take velocities in 0.1 rpm.
const DELTA: u32 = 0x01DD;
/// What a drive that moves nothing counts for a mm.
const SPARE_SCALE: f64 = 100_000.0;

pub fn world(machine: &Machine) -> World {
    let shafts = Servo::all().map(|servo| shaft(machine, servo)).collect();
    World { shafts, handwheel: 0, probe: false, mains: true }
}

fn settings(machine: &Machine, servo: Servo) -> SimulatedServo {
    let settings = match servo {
        Servo::Axis(axis) => machine.simulator.axes.get(&axis),
        Servo::Spindle(spindle) => machine.simulator.spindles.get(&spindle),
    };
    settings.cloned().unwrap_or_default()
}

fn turns(servo: Servo) -> bool {
    !matches!(servo, Servo::Axis(axis) if !axis.is_rotary())
}

fn shaft(machine: &Machine, servo: Servo) -> Shaft {
    let given = settings(machine, servo);
    let device = machine.drives().find(|(it, _)| *it == servo).and_then(|(_, it)| machine.device_index(&it.device));
    let induction = device.is_some_and(|device| machine.devices[device].kind != DeviceKind::Drive);
    let unit = if turns(servo) { DEGREES_PER_TURN } else { 1.0 };
    let peak = |default: f64| given.peak_acceleration.unwrap_or(default);
    // With the power off a slide is held by its brake, and a spindle runs down.
    let (gain, lag, peak_acceleration, coasting, home) = match servo {
        Servo::Axis(axis) => {
            let peak = peak(if axis.is_rotary() { 54_000.0 } else { 6000.0 }) / unit;
            (100.0, 0.002, peak, peak / 2.0, machine.reference_point()[axis])
        }
        Servo::Spindle(_) => (30.0, if induction { 0.05 } else { 0.008 }, peak(8000.0) / 60.0, 1000.0 / 60.0, 0.0),
    };
    let rated_force = machine.simulator.slide_rated_force;
    let mechanics = Mechanics {
        position_gain: given.position_gain.unwrap_or(gain),
        velocity_lag: given.velocity_lag.unwrap_or(lag),
        peak_acceleration,
        coasting,
        command_delay: given.command_delay,
        velocity_offset: given.velocity_offset,
        torque_offset: given.torque_offset,
        backlash: given.backlash / unit,
        slip: if induction { given.slip } else { 0.0 },
        index_pitch: given.index_pitch.map_or(if turns(servo) { 1.0 } else { 10.0 }, |pitch| pitch / unit),
    };
    Shaft::new(mechanics, given.position.map_or(home, |position| position / unit)).with_iron(&given, rated_force)
}

pub fn devices(machine: &Machine, world: &mut World) -> Result<Vec<Device>, Alarm> {
    let library = vendor::library(&machine.simulator.esi)?;
    let mut devices = Vec::new();
    for (position, settings) in machine.devices.iter().enumerate() {
        let application = |objects: &mut Dictionary| application(machine, settings, objects, world);
        let mut device = Device::new(describe(&library, settings)?, crystal(machine, position), application);
        device.power_on(0, world);
        devices.push(device);
    }
    Ok(devices)
}

/// Another vendor's device that no ESI file describes gets one of our own as a stand-in, under its identity.
fn describe(library: &Library, device: &DeviceSettings) -> Result<Description, Alarm> {
    let identity = device.vendor_id.zip(device.product_code);
    let found = identity.and_then(|(vendor, product)| library.find(vendor, product, device.revision.unwrap_or(0)));
    let mut description =
        found.map_or_else(|| Ok(models::describe(device.kind)), |(file, it)| vendor::describe(file, it))?;
    let reported = &mut description.identity;
    if let Some(foreign) = identity.filter(|(vendor, _)| *vendor != models::VENDOR_ID) {
        (reported.vendor_id, reported.product_code) = foreign;
        reported.revision = device.revision.unwrap_or(reported.revision);
    }
    (reported.serial, reported.alias) = (device.serial.unwrap_or(0), device.alias.unwrap_or(0));
    Ok(description)
}

fn crystal(machine: &Machine, position: usize) -> Crystal {
    let settings = &machine.simulator;
    let spread = [0.0, -30.0, 12.0, 25.0, -8.0, -21.0, 30.0][position % 7];
    Crystal {
        start_ns: settings.clock_start_ns as u64 + 17_345_679 * position as u64,
        drift: (settings.drift_ppm + spread) * 1e-6,
        wide: settings.clock_bits == 64,
    }
}

fn application(machine: &Machine, device: &DeviceSettings, objects: &mut Dictionary, world: &mut World) -> Application {
    match device.kind {
        DeviceKind::Io | DeviceKind::Passive => Application::Digital,
        DeviceKind::Analogue => Application::Analogue,
        DeviceKind::Encoder => Application::Encoder(encoder(machine, device, objects)),
        DeviceKind::Drive | DeviceKind::Inverter => {
            let gearing = gearing(machine, device, world);
            Application::Drive(Box::new(Drive::new(gearing, &world.shafts[gearing.shaft], objects)))
        }
    }
}

fn encoder(machine: &Machine, device: &DeviceSettings, objects: &Dictionary) -> Encoder {
    match machine.drives().find(|(_, drive)| drive.encoder.as_ref() == Some(&device.name)) {
        Some((servo, drive)) => Encoder::new(counter(machine, servo, drive), Some(servo.index()), false, objects),
        None => {
            let counter = Counter { scale: 1.0, origin: 0, start: Some(machine.simulator.handwheel_start_counts) };
            Encoder::new(counter, None, machine.io.handwheel.as_ref() == Some(&device.name), objects)
        }
    }
}

fn counter(machine: &Machine, servo: Servo, drive: &DriveSettings) -> Counter {
    let given = settings(machine, servo);
    let absolute = given.absolute.unwrap_or(matches!(servo, Servo::Axis(_)));
    let units_to_wrap = (f64::from(i32::MAX) / drive.counts_per_unit.abs()).floor();
    let start = given.start_counts.unwrap_or((units_to_wrap * drive.counts_per_unit) as i32);
    let scale = drive.counts_per_unit * (1.0 + given.count_error);
    Counter { scale, origin: drive.zero_counts.into(), start: (!absolute).then_some(start) }
}

fn gearing(machine: &Machine, device: &DeviceSettings, world: &mut World) -> Gearing {
    let spare = DriveSettings { counts_per_unit: SPARE_SCALE, ..DriveSettings::default() };
    let (servo, drive, shaft) = match machine.drives().find(|(_, drive)| drive.device == device.name) {
        Some((servo, drive)) => (servo, drive, servo.index()),
        None => {
            world.shafts.push(shaft(&Machine::default(), Servo::Axis(Axis::X)));
            (Servo::Axis(Axis::X), &spare, world.shafts.len() - 1)
        }
    };
    let (counter, inverter) = (counter(machine, servo, drive), device.kind == DeviceKind::Inverter);
    let rpm = 60.0 * drive.motor_turns_per_unit.unwrap_or(1.0);
    let unit = device.velocity_unit.or((device.vendor_id == Some(DELTA)).then_some(VelocityUnit::TenthRpm));
    let velocity_scale = match unit {
        _ if inverter => rpm,
        None | Some(VelocityUnit::CountsPerSecond) => counter.scale,
        Some(VelocityUnit::Rpm) => rpm.copysign(counter.scale),
        Some(VelocityUnit::TenthRpm) => (10.0 * rpm).copysign(counter.scale),
    };
    // Each window is wider than the lag at full speed without feed-forward.
    let window = match servo {
        Servo::Spindle(_) => 3.0,
        Servo::Axis(axis) if axis.is_rotary() => 0.25,
        Servo::Axis(_) => 5.0,
    };
    Gearing { shaft, counter, velocity_scale, window, inverter }
}

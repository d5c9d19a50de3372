//! From what was identified to the machine file's settings, and to the report.

use model::config::Machine;
use model::config::bus::drive_key;
use model::config::tuning::{Tuning, TuningSettings};
use model::geometry::Servo;
use protocol::Measured;

use crate::measure::{self, Channel, Identified, Recording};

/// To three significant digits, which is more than can be told.
fn rounded(value: f64) -> f64 {
    format!("{value:.2e}").parse().unwrap_or(value)
}

fn settings(servo: Servo, tuning: &Tuning) -> TuningSettings {
    let (length, acceleration) = TuningSettings::scales(servo);
    TuningSettings {
        rated_acceleration: tuning.rated_acceleration.map(|rated| rounded(rated * acceleration)),
        integral_time: tuning.integral_time.map(rounded),
        friction: rounded(tuning.friction * 100.0),
        presliding: rounded(tuning.presliding * length),
        // What holds an unbalanced chuck at one angle is no use at another.
        gravity: if matches!(servo, Servo::Axis(axis) if !axis.is_rotary()) {
            rounded(tuning.gravity * 100.0)
        } else {
            0.0
        },
        torque_offset: tuning.torque_offset,
        lead: tuning.lead,
    }
}

/// Writes `tuning` into `machine`, and returns the keys and values that do the same to its file.
pub fn adopt(machine: &mut Machine, servo: Servo, tuning: &Tuning) -> Vec<(String, String)> {
    let (found, mut changes) = (settings(servo, tuning), Vec::new());
    let table = toml::Value::try_from(found).map(|table| table.to_string()).unwrap_or_default();
    let drive = match servo {
        Servo::Axis(axis) => machine.axes.get_mut(&axis).and_then(|settings| {
            (settings.tuning, settings.command_delay) = (found, rounded(tuning.delay));
            changes.push((format!("axes.{axis}.tuning"), table));
            changes.push((format!("axes.{axis}.command_delay"), format!("{:?}", settings.command_delay)));
            settings.drive.as_mut()
        }),
        Servo::Spindle(spindle) => machine.spindles.get_mut(&spindle).map(|settings| {
            settings.tuning = found;
            changes.push((format!("spindles.{spindle}.tuning"), table));
            &mut settings.drive
        }),
    };
    if let Some(drive) = drive {
        (drive.position_gain, drive.velocity_lag) = (rounded(tuning.position_gain), rounded(tuning.velocity_lag));
        drive.feed_forward = tuning.feed_forward;
        changes.push((drive_key(servo, "position_gain"), format!("{:?}", drive.position_gain)));
        changes.push((drive_key(servo, "velocity_lag"), format!("{:?}", drive.velocity_lag)));
        changes.push((drive_key(servo, "feed_forward"), drive.feed_forward.to_string()));
    }
    changes
}

/// `machine` is as it was while the recording was made.
pub fn report(machine: &Machine, servo: Servo, recording: &Recording, found: &Identified) -> Measured {
    let (tuning, settings) = (found.tuning, settings(servo, &found.tuning));
    let rated = tuning.rated_acceleration.filter(|_| tuning.torque_offset || tuning.feed_forward);
    let mechanics = rated.map_or(Vec::new(), |rated| measure::mechanics(recording, rated, tuning.torque_offset));
    // A spindle is swept while it stands, so its bearings' friction is a spring too.
    let lowest = if matches!(servo, Servo::Spindle(_)) { 1.5 * found.rocking() } else { 0.0 };
    let decibels = |(hertz, gain): (f64, f64)| (rounded(hertz), (2000.0 * gain.log10()).round() / 100.0);
    Measured {
        drive: Channel::servos(machine).find(|it| it.0 == servo).map(|it| it.2).unwrap_or_default(),
        position_gain: rounded(tuning.position_gain),
        velocity_lag: rounded(tuning.velocity_lag),
        integral_time: settings.integral_time,
        delay: rounded(tuning.delay),
        velocity_offset: machine.tuning(servo).filter(|before| before.feed_forward).map(|_| tuning.feed_forward),
        torque_offset: tuning.torque_offset,
        rated_acceleration: settings.rated_acceleration.unwrap_or_default(),
        acceleration_unit: match servo {
            Servo::Axis(axis) if axis.is_rotary() => "°/s²",
            Servo::Axis(_) => "mm/s²",
            Servo::Spindle(_) => "rpm/s",
        }
        .into(),
        friction: settings.friction,
        gravity: settings.gravity,
        resonance: measure::resonance(&mechanics, lowest).map(rounded),
        unexplained: rounded(found.unexplained * 100.0),
        position_loop: measure::frequencies(recording.period).map(|it| decibels((it, found.loop_gain(it)))).collect(),
        mechanics: mechanics.into_iter().map(decibels).collect(),
    }
}

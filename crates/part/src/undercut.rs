//! The standard undercuts, where a diameter meets a shoulder.

use super::{Screw, Side};

/// DIN 76: the pitch, and how much smaller than an outside thread its undercut is.
#[rustfmt::skip]
const THREAD_RELIEFS: [(f64, f64); 17] = [
    (0.5, 0.8), (0.7, 1.1), (0.75, 1.2), (0.8, 1.3), (1., 1.6), (1.25, 2.), (1.5, 2.3), (1.75, 2.6), (2., 3.), (2.5, 3.6), (3., 4.4),
    (3.5, 5.), (4., 5.7), (4.5, 6.4), (5., 7.), (5.5, 7.7), (6., 8.3),
];

/// A ramp down to a floor that ends at the shoulder, with both its corners rounded.
pub struct Relief {
    /// The radius of the floor.
    pub floor: f64,
    /// From the shoulder to the top of the ramp.
    pub length: f64,
    /// Of the ramp, in degrees.
    pub angle: f64,
    pub round: f64,
}

impl Relief {
    /// DIN 509, form E, for usual loads.
    pub fn form_e(radius: f64, side: Side) -> Relief {
        let (round, depth, length) = match 2.0 * radius {
            ..=18.0 => (0.4, 0.2, 2.0),
            ..=80.0 => (0.8, 0.3, 2.5),
            _ => (1.2, 0.4, 4.0),
        };
        Relief { floor: radius - side.out() * depth, length, angle: 15.0, round }
    }

    /// DIN 76, form A outside and form C inside.
    pub fn for_thread(screw: &Screw) -> Relief {
        let pitch = screw.pitch;
        let listed = THREAD_RELIEFS.iter().find(|row| pitch <= row.0 + 1e-9).map_or(1.4 * pitch, |row| row.1);
        let (diameter, length) = match screw.side {
            Side::Outside => (screw.nominal - listed, 3.5 * pitch),
            Side::Inside => (screw.nominal + if pitch < 1.0 { 0.3 } else { 0.5 }, 5.2 * pitch),
        };
        Relief { floor: diameter / 2.0, length, angle: 30.0, round: (0.5 * pitch).max(0.4) }
    }
}

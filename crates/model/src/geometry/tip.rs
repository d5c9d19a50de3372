//! The numbers of a nose's imaginary tip.

use super::Point;

/// The signs of Z and X that lead from the nose's centre to its imaginary tip.
pub fn tip_direction(tip: u8) -> Point {
    const SIGNS: [(i8, i8); 9] = [(0, 0), (1, 1), (-1, 1), (-1, -1), (1, -1), (1, 0), (0, 1), (-1, 0), (0, -1)];
    let (z, x) = SIGNS.get(usize::from(tip)).copied().unwrap_or_default();
    Point::new(z.into(), x.into())
}

/// The tip number that lies this way from the centre.
pub fn tip_toward(direction: Point) -> u8 {
    (1..=8).find(|tip| tip_direction(*tip) == direction).unwrap_or(0)
}

/// The tip number of one of LinuxCNC's tool orientations, and the other way round: it counts with X mirrored.
pub fn tip_of_orientation(orientation: u8) -> u8 {
    if orientation == 9 { 9 } else { tip_toward(tip_direction(orientation) * Point::new(1.0, -1.0)) }
}

//! The Position page, which is the run screen.
//!
//! ```text
//! | readouts       | work, chuck and tool          |
//! | program        | tool, feed, speed, loads      |
//! | MDI line       | pass, time, parts, modes      |
//! ```

mod gauges;
mod readouts;
mod running;

use crate::prelude::*;

pub fn show(ui: &mut Ui, mut rect: Rect, screen: &mut Screen, status: &Status) {
    let mut left = rect.cut_left((rect.width() * 0.42).max(270.0));
    running::mdi_line(ui, left.cut_bottom(KEY_HEIGHT), screen, status);
    let below = readouts::show(ui, left, screen, status);
    running::show(ui, below, screen, status);
    let passes = super::graphics::passes(&mut screen.memory);
    gauges::show(ui, rect.cut_bottom(gauges::height(rect)), &mut screen.desk, status, passes);
    super::graphics::live(ui, rect, screen, status);
}

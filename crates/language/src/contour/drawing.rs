//! The picture of a tool path.

use std::f64::consts::TAU;

use model::command::{Feed, Move};
use model::geometry::svg::{View, sheet};
use model::geometry::{Axis, Plane, Point, Vector};

const STYLE: &str = ".rapid{stroke:#d55e00;stroke-width:.6;stroke-dasharray:4 3}.cut{stroke:#0060a8}\
                     .thread{stroke:#008a5e}";
/// How closely the picture follows arcs, in mm.
const TOLERANCE: f64 = 0.005;
/// Points beyond this many are left out, and the caption says so.
const MAX_POINTS: usize = 2_000_000;

/// The path from the side, and from the spindle's end if C or Y moves in a cut.
#[derive(Clone, Debug, Default)]
pub struct Drawing {
    side: View,
    end: View,
    off_centre: bool,
    points: usize,
}

impl Drawing {
    pub fn add(&mut self, step: &Move) {
        if self.points > MAX_POINTS {
            return;
        }
        let (class, cuts) = match step.feed {
            Feed::Rapid => ("rapid", false),
            Feed::Thread(_) | Feed::Tap(_) => ("thread", true),
            Feed::PerSecond(_) | Feed::PerTurn(_) => ("cut", true),
        };
        let path = step.polyline(TOLERANCE);
        self.points += path.len();
        self.side.draw(class, cuts, path.iter().map(|at| Plane::ZX.project(*at)));
        self.off_centre |= cuts && path.iter().any(|at| at[Axis::Y] != 0.0 || at[Axis::C] != 0.0);
        for chord in path.windows(2) {
            // The work turns under the tool, so a move of C draws an arc.
            let pieces = ((chord[1][Axis::C] - chord[0][Axis::C]).abs() * 120.0).clamp(1.0, 1200.0) as u32;
            let shares = (0..=pieces).map(|piece| f64::from(piece) / f64::from(pieces));
            self.end.draw(class, cuts, shares.map(|share| on_face(chord[0].lerp(chord[1], share))));
            self.points += pieces as usize - 1;
        }
    }

    pub fn svg(&self, title: &str) -> String {
        let cut_short = if self.points > MAX_POINTS { " (too long to draw to its end)" } else { "" };
        let mut views = vec![self.side.clone()];
        views[0].caption = format!("{title}{cut_short}: Z to the right, X up; rapids dashed");
        if self.off_centre {
            views.push(self.end.clone());
            views[1].caption = "On the face: X to the right at C0".into();
        }
        sheet(STYLE, &views)
    }
}

fn on_face(at: Vector) -> Point {
    Point::from_angle(at[Axis::C] * TAU).rotate(Plane::XY.project(at))
}

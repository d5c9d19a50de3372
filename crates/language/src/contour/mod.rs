//! The shapes of single moves: arcs, conics, corners, and moves on the face or the cylinder.

mod angle;
mod arc;
mod chip;
mod conic;
mod corner;
mod drawing;
mod limit;
mod spans;
mod transform;
mod wrap;

pub use angle::{Known, end_at_angle, meet_at_angles};
pub use arc::{OffCircle, Sense, arc_by_centre, arc_by_radius, arc_through};
pub use chip::ChipBreaker;
pub use conic::{Ellipse, Parabola, ellipse, parabola};
pub use corner::{Corner, cut_corner};
pub use drawing::Drawing;
pub use spans::{along_span, curve_through, spans_of};
pub use transform::{Affine, Stage, Transform};
pub use wrap::{Surface, Wrap};

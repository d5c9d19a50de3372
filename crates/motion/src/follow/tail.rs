//! The last moments of a stop, which play out while the next stretch starts.

use model::command::Tag;
use model::geometry::Vector;

use super::Progress;

#[derive(Clone, Copy, Debug)]
pub struct Tail {
    pub tag: Tag,
    pub jerk: Vector,
    /// The whole overlap, and what is left of it.
    pub seconds: f64,
    pub left: f64,
    /// The jerk that the next stretch may use meanwhile.
    pub spare_jerk: f64,
}

impl Tail {
    pub fn add_to(&self, progress: &mut Progress) {
        progress.position += self.jerk * (-self.left.powi(3) / 6.0);
        progress.velocity += self.jerk * (self.left * self.left / 2.0);
        progress.speed = progress.velocity.feed_length();
        if self.left > self.seconds / 2.0 {
            progress.tag = self.tag;
        }
    }
}

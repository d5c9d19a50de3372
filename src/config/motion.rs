//! `[motion]`: how paths are followed.

section! {
    pub struct MotionSettings {
        /// How far the set-points may leave the programmed path, to round corners and smooth it.
        tolerance: f64 = 0.01, unit "mm", range 0.0005..=1.0;
    }
}

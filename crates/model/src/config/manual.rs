//! `[manual]`: jog, handwheel and trial runs. On a rotary axis a degree counts as a millimetre.

section! {
    pub struct ManualSettings {
        /// The jog speed at 100 % feed override, and the speed of the return after jogging away in a hold.
        jog_speed: f64 = 21.0, unit "mm/s", range 0.01..=10_000.0, manual "N0051";
        /// The main spindle's speed while its jog key is held.
        spindle_jog_speed: f64 = 40.0, unit "rpm", range 1.0..=500.0;
        /// Whether rapid jogs are allowed before an axis is homed.
        rapid_before_homing: bool = false, manual "N0048";
        /// The highest speed of a step or under the handwheel.
        handwheel_speed: f64 = 50.0, unit "mm/s", range 0.01..=10_000.0, manual "N0059";
        /// The handwheel's counts for one click. Negative reverses it.
        handwheel_counts: f64 = 4.0, unit "counts", range -1000.0..=1000.0, manual "N0061";
        /// Whether every click is travelled, however fast the wheel is spun. Otherwise the axis stops with the wheel.
        handwheel_keeps_clicks: bool = false, manual "N0054";
        /// The handwheel speed at which a trial run reaches the programmed feed.
        trial_clicks: f64 = 100.0, unit "clicks/s", range 1.0..=10_000.0, manual "N0060";
        /// The feed of every cut in a dry run.
        dry_run_speed: f64 = 50.0, unit "mm/s", range 0.01..=10_000.0;
    }
}

pub(super) fn check(machine: &super::Machine) -> Result<(), super::Mistake> {
    let counts = machine.manual.handwheel_counts.abs();
    super::Mistake::unless(counts >= 1.0, "manual.handwheel_counts".to_owned(), "must be at least 1, or at most -1")
}

//! Where the axes that count as homed at power-on last stood. One that is found elsewhere may have lost its count, and
//! its soft limits and offsets with it, so no program runs until someone has looked.

use std::collections::BTreeMap;

use logic::Severity;
use model::alarm::Alarm;
use model::alarm::catalogue::bus::POSITION_CHANGED;
use model::config::axis::HomingMethod;
use model::geometry::Axis;

use super::{Controller, Refusal, require};

/// Each write waits for the disk.
const SAVE_SECONDS: f64 = 1.0;

#[derive(Default)]
pub(super) struct Resting {
    /// The axes that were found elsewhere, each with the words for it; `None` until the drives have told where they are.
    doubted: Option<BTreeMap<Axis, String>>,
    saved_at: f64,
}

impl Resting {
    fn doubt(&self) -> Option<Alarm> {
        let words: Vec<&str> = self.doubted.iter().flatten().map(|(_, words)| words.as_str()).collect();
        (!words.is_empty()).then(|| POSITION_CHANGED.raise(words.join("; ")))
    }
}

impl Controller {
    /// Each such axis, where it is, and how far from there it may be found.
    fn kept_positions(&self) -> impl Iterator<Item = (Axis, f64, f64)> {
        let running = self.machinery.as_ref();
        let (machine, motion) =
            (running.map_or(self.machine(), |it| &it.setup.machine), running.map(|it| &it.snapshot().motion));
        machine.axes.iter().filter_map(move |(&axis, settings)| {
            let keeps = settings.homing.method == HomingMethod::Absolute || settings.homing.remembered;
            // A simulated slide begins each start afresh, and says nothing by that unless it is told where.
            let placed = machine.simulator.axes.get(&axis).is_some_and(|it| it.position.is_some());
            let motion = motion.filter(|it| keeps && it.homed[axis] && (placed || !self.setup.is_simulated()))?;
            Some((axis, motion.actual[axis], settings.drive.as_ref()?.rest_tolerance / axis.scale()))
        })
    }

    /// With its place at shut-down, each axis that is farther from that than this share of its tolerance.
    fn strayed(&self, share: f64) -> impl Iterator<Item = (Axis, f64, Option<f64>)> {
        let stored = self.store.state.get().ok().map(|it| it.resting_places(self.setup.is_simulated()));
        self.kept_positions().filter_map(move |(axis, position, tolerance)| {
            let was = stored.and_then(|stored| stored.get(&axis)).copied();
            let apart = was.map_or(f64::INFINITY, |was| position - was);
            let apart = if self.machine().axes.get(&axis).is_some_and(|it| it.is_endless(axis)) && was.is_some() {
                apart - apart.round()
            } else {
                apart
            };
            (apart.abs() > share * tolerance).then_some((axis, position, was))
        })
    }

    pub(super) fn watch_resting_places(&mut self) {
        let Some(machinery) = &self.machinery else { return };
        let (motion, now) = (&machinery.snapshot().motion, machinery.seconds());
        // One whose zero has been forgotten is to be homed anew.
        self.resting.doubted.iter_mut().for_each(|doubted| doubted.retain(|axis, _| motion.homed[*axis]));
        if self.resting.doubted.is_none() && motion.ready {
            let words = |(axis, position, was): (Axis, f64, Option<f64>)| {
                let scale = self.scale(axis);
                Some((axis, format!("{axis} reads {:.3}, and was at {:.3}", position * scale, was? * scale)))
            };
            self.resting.doubted = Some(self.strayed(1.0).filter_map(words).collect());
        } else if motion.at_rest && !self.executive.is_active() && now - self.resting.saved_at >= SAVE_SECONDS {
            self.resting.saved_at = now;
            self.save_resting_places();
        }
        // A reset clears the screen, but not the doubt.
        let shown = || self.alarms.showing().iter().any(|row| row.number == POSITION_CHANGED.number);
        if let Some(alarm) = self.resting.doubt().filter(|_| !shown()) {
            self.note(&alarm, Severity::Warning);
        }
    }

    /// A doubted axis keeps its old place, so that a restart does not clear the doubt.
    pub(super) fn save_resting_places(&mut self) {
        let Some(doubted) = &self.resting.doubted else { return };
        let moved = self.strayed(0.25).filter(|(axis, ..)| !doubted.contains_key(axis));
        let moved: Vec<_> = moved.map(|(axis, position, _)| (axis, position)).collect();
        let simulated = self.setup.is_simulated();
        if !moved.is_empty()
            && let Err(alarm) = self.store.state.update(|state| state.resting_places_mut(simulated).extend(moved))
        {
            self.note(&alarm, Severity::Warning);
        }
    }

    /// For whatever goes to a machine position by itself. Jogging stays free, to go and look.
    pub(super) fn require_trusted_positions(&self) -> Result<(), Refusal> {
        self.resting.doubt().map_or(Ok(()), |alarm| Err(alarm.into()))
    }

    pub(super) fn confirm_position(&mut self) -> Result<(), Refusal> {
        require(self.resting.doubt().is_some(), "No position is in doubt.")?;
        self.resting.doubted = Some(BTreeMap::new());
        self.alarms.clear_warnings();
        self.save_resting_places();
        Ok(())
    }
}

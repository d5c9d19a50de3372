//! What a status word says beside the state: a warning, a limit, and whether the drive follows.

use model::alarm::Kind;
use model::alarm::catalogue::bus::{DRIVE_AT_LIMIT, DRIVE_NOT_FOLLOWING, DRIVE_WARNING};

use super::Profile;

const WARNING: u16 = 1 << 7;
const LIMIT: u16 = 1 << 11;
const FOLLOWS: u16 = 1 << 12;
/// Seconds that a sign must last to be told, so that a peak of torque is not.
const LASTING: f64 = 0.1;
/// Seconds after which a drive that never says that it follows is taken to.
const LONGEST_WAIT: f64 = 1.0;

pub struct Signs {
    enable_delay: f64,
    reports_following: bool,
    on_for: f64,
    /// Set-points may begin.
    pub listening: bool,
    /// The limit bit, and the following bit inverted, as they last were while the drive was on.
    pub hindrance: u16,
    /// For how long each of the three signs has shown, and whether that has been told.
    shown: [(f64, bool); 3],
}

impl Signs {
    /// Only a `servo` drive has bit 12.
    pub fn new(profile: &Profile, servo: bool) -> Signs {
        let (enable_delay, reports_following) = (profile.enable_delay, profile.reports_following && servo);
        Signs { enable_delay, reports_following, on_for: 0.0, listening: false, hindrance: 0, shown: [(0.0, false); 3] }
    }

    /// Bit 12 has this meaning in the `cyclic` modes only.
    pub fn observe(&mut self, status: u16, on: bool, cyclic: bool, seconds: f64) {
        let ignoring = self.reports_following && cyclic && status & FOLLOWS == 0;
        let waited = self.on_for - self.enable_delay;
        self.listening = on && (self.listening || waited >= if ignoring { LONGEST_WAIT } else { 0.0 });
        self.on_for = if on { self.on_for + seconds } else { 0.0 };
        let showing = [status & WARNING != 0, self.listening && status & LIMIT != 0, self.listening && ignoring];
        if self.listening {
            self.hindrance = status & LIMIT | if ignoring { FOLLOWS } else { 0 };
        }
        for ((lasted, told), shows) in self.shown.iter_mut().zip(showing) {
            (*lasted, *told) = if shows { (*lasted + seconds, *told) } else { (0.0, false) };
        }
    }

    /// Each sign is told once.
    pub fn news(&mut self) -> Option<&'static Kind> {
        let sign = self.shown.iter().position(|(lasted, told)| *lasted >= LASTING && !told)?;
        self.shown[sign].1 = true;
        Some([&DRIVE_WARNING, &DRIVE_AT_LIMIT, &DRIVE_NOT_FOLLOWING][sign])
    }

    /// A reset clears the screen, so what still shows is told again.
    pub fn reset(&mut self) {
        (self.shown, self.hindrance) = ([(0.0, false); 3], 0);
    }
}

pub fn hindrance_words(hindrance: u16) -> Option<&'static str> {
    match (hindrance & LIMIT != 0, hindrance & FOLLOWS != 0) {
        (true, true) => Some("the drive was at a limit of its own and ignored its set-points, as at its limit switch"),
        (true, false) => Some("the drive was at its own limit of torque, speed or position"),
        (false, true) => Some("the drive said that it ignored its set-points"),
        (false, false) => None,
    }
}

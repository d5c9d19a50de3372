//! How fine a curve may be cut up.

use model::alarm::Alarm;
use model::alarm::catalogue::cycles::TOO_MANY_CHORDS;

/// The most chords that one curve may take.
const MAX_CHORDS: usize = 200_000;

pub fn limit_chords(count: usize) -> Result<(), Alarm> {
    if count <= MAX_CHORDS {
        return Ok(());
    }
    Err(TOO_MANY_CHORDS.raise(format!("it needs more than {MAX_CHORDS} pieces")))
}

//! The date and time that programs can read.

use std::mem::MaybeUninit;
use std::time::{SystemTime, UNIX_EPOCH};

/// In the PC's time zone, as 20260131 and 235959.
pub fn now() -> Option<[u32; 2]> {
    at(SystemTime::now().duration_since(UNIX_EPOCH).ok()?.as_secs().try_into().ok()?)
}

fn at(seconds: libc::time_t) -> Option<[u32; 2]> {
    let mut local = MaybeUninit::uninit();
    // SAFETY: both pointers are valid for the call, which returns either null or the filled `local`.
    let local = unsafe { libc::localtime_r(&raw const seconds, local.as_mut_ptr()).as_ref() }?;
    let digits = |high: i32, middle: i32, low: i32| (high * 10_000 + middle * 100 + low) as u32;
    Some([
        digits(local.tm_year + 1900, local.tm_mon + 1, local.tm_mday),
        digits(local.tm_hour, local.tm_min, local.tm_sec),
    ])
}

#[test]
fn the_digits_are_the_calendars_in_any_time_zone() {
    // 2026-03-15 12:00:07 UTC
    let [date, time] = at(1_773_576_007).unwrap();
    assert!((20_260_315..=20_260_316).contains(&date) && time % 100 == 7, "{date} {time}");
}

//! Addresses in an EtherCAT SubDevice controller.

use std::ops::Range;

pub const FEATURES: usize = 0x0008;
pub const STATION_ADDRESS: usize = 0x0010;
pub const STATION_ALIAS: usize = 0x0012;
pub const LOOP_CONTROL: usize = 0x0101;
pub const LINK_STATUS: usize = 0x0110;
pub const AL_CONTROL: usize = 0x0120;
pub const AL_STATUS: usize = 0x0130;
pub const AL_CODE: usize = 0x0134;
/// For each port: invalid frames, then receive errors.
pub const RECEIVE_ERRORS: usize = 0x0300;
pub const FORWARDED_ERRORS: usize = 0x0308;
pub const LOST_LINKS: usize = 0x0310;
pub const WATCHDOG_DIVIDER: usize = 0x0400;
pub const WATCHDOG_TIME: usize = 0x0420;
pub const WATCHDOG_STATUS: usize = 0x0440;
pub const WATCHDOG_COUNTER: usize = 0x0442;
pub const EEPROM_CONTROL: usize = 0x0502;
pub const EEPROM_ADDRESS: usize = 0x0504;
pub const EEPROM_DATA: usize = 0x0508;
pub const FMMUS: usize = 0x0600;
pub const SYNC_MANAGERS: usize = 0x0800;
pub const PORT_TIMES: usize = 0x0900;
pub const SYSTEM_TIME: usize = 0x0910;
pub const RECEIVE_TIME: usize = 0x0918;
pub const TIME_OFFSET: usize = 0x0920;
pub const TIME_DELAY: usize = 0x0928;
pub const TIME_DIFFERENCE: usize = 0x092C;
pub const SYNC_ACTIVATION: usize = 0x0981;
pub const SYNC0_START: usize = 0x0990;
pub const SYNC0_PERIOD: usize = 0x09A0;
/// From here on, sync managers may guard the memory.
pub const PROCESS_MEMORY: usize = 0x0F00;

/// How many FMMUs, and how many sync managers, a controller has.
pub const CHANNELS: usize = 8;

/// Whether a frame can store a byte at this register. Writing elsewhere is counted, and changes nothing.
pub fn is_writable(address: usize) -> bool {
    match address {
        0x0800..0x0840 => !matches!(address % 8, 5 | 7),
        0x0010..0x0012 | 0x0100..0x0104 | 0x0120..0x0122 | 0x0200..0x0202 => true,
        0x0400..0x0402 | 0x0410..0x0412 | 0x0420..0x0422 | 0x0500..0x0510 | 0x0600..0x0680 => true,
        0x0920..0x092C | 0x0930..0x0932 | 0x0934..0x0936 | 0x0980..0x0982 | 0x0990..0x0998 | 0x09A0..0x09AA => true,
        _ => false,
    }
}

pub fn overlap(a: &Range<usize>, b: &Range<usize>) -> bool {
    a.start < b.end && b.start < a.end
}

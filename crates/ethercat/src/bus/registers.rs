//! The registers of an EtherCAT slave controller.

pub const FEATURES: u16 = 0x0008;
pub const STATION_ADDRESS: u16 = 0x0010;
pub const STATION_ALIAS: u16 = 0x0012;
pub const LOOP_CONTROL: u16 = 0x0101;
pub const DL_STATUS: u16 = 0x0110;
pub const AL_CONTROL: u16 = 0x0120;
pub const AL_STATUS: u16 = 0x0130;
pub const ESC_CONFIGURATION: u16 = 0x0141;
pub const ERROR_COUNTERS: u16 = 0x0300;
pub const WATCHDOG_DIVIDER: u16 = 0x0400;
pub const WATCHDOG_PROCESS_DATA: u16 = 0x0420;
pub const EEPROM_OWNER: u16 = 0x0500;
pub const EEPROM_CONTROL: u16 = 0x0502;
pub const EEPROM_DATA: u16 = 0x0508;
/// The status of sync manager 1, which is the mailbox that the device sends from.
pub const MAILBOX_STATUS: u16 = 0x080D;
pub const MAILBOX_REPEAT: u16 = 0x080E;
pub const MAILBOX_REPEATED: u16 = 0x080F;
pub const PORT_TIMES: u16 = 0x0900;
pub const SYSTEM_TIME: u16 = 0x0910;
pub const RECEIVE_TIME: u16 = 0x0918;
pub const TIME_OFFSET: u16 = 0x0920;
pub const TIME_DELAY: u16 = 0x0928;
pub const TIME_DIFFERENCE: u16 = 0x092C;
pub const SPEED_COUNTER_START: u16 = 0x0930;
pub const FILTER_DEPTHS: u16 = 0x0934;
pub const SYNC_ACTIVATION: u16 = 0x0980;
pub const SYNC0_START: u16 = 0x0990;
pub const SYNC0_CYCLE: u16 = 0x09A0;

pub const fn fmmu(number: usize) -> u16 {
    0x0600 + 16 * number as u16
}

pub const fn sync_manager(number: usize) -> u16 {
    0x0800 + 8 * number as u16
}

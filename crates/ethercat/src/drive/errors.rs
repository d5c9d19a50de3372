//! What the error codes of CiA301 and CiA402 mean. A profile's own texts come first.

use super::Profile;

/// A code that is not listed falls under its group: the same with its last digits zeroed.
const STANDARD: &[(u16, &str)] = &[
    (0x1000, "general error"),
    (0x2000, "current"),
    (0x2200, "overcurrent inside the drive"),
    (0x2300, "overcurrent at the output"),
    (0x2310, "continuous overcurrent"),
    (0x2320, "short circuit or earth leakage at the output"),
    (0x2330, "earth leakage"),
    (0x3000, "voltage"),
    (0x3100, "mains voltage"),
    (0x3110, "mains overvoltage"),
    (0x3120, "mains undervoltage"),
    (0x3130, "a mains phase is missing"),
    (0x3210, "DC link overvoltage"),
    (0x3220, "DC link undervoltage"),
    (0x3230, "overload"),
    (0x3300, "output voltage"),
    (0x4000, "temperature"),
    (0x4210, "the device is too hot"),
    (0x4310, "the drive is too hot"),
    (0x5000, "device hardware"),
    (0x5400, "power stage"),
    (0x5500, "data storage"),
    (0x6000, "device software"),
    (0x6320, "parameter error"),
    (0x7000, "attached equipment"),
    (0x7110, "brake chopper"),
    (0x7120, "motor"),
    (0x7121, "the motor is blocked"),
    (0x7300, "encoder or sensor"),
    (0x7500, "communication"),
    (0x8000, "monitoring"),
    (0x8100, "communication"),
    (0x8130, "the controller's heartbeat was lost"),
    (0x8200, "protocol error"),
    (0x8300, "torque control"),
    (0x8400, "speed control, or overspeed"),
    (0x8500, "position control"),
    (0x8600, "positioning"),
    (0x8611, "following error"),
    (0x8612, "reference limit"),
    (0x8700, "synchronisation"),
    (0x9000, "external error"),
    (0xA000, "EtherCAT state change"),
    (0xFF00, "the maker's own error"),
];

pub fn error_text(profile: &Profile, code: u16) -> Option<&str> {
    let standard = |mask: u16| STANDARD.iter().find(|(known, _)| *known == code & mask).map(|(_, text)| *text);
    let own = profile.errors.iter().find(|(known, _)| *known == code).map(|(_, text)| text.as_str());
    own.or_else(|| [0xFFFF, 0xFFF0, 0xFF00, 0xF000].into_iter().find_map(standard))
}

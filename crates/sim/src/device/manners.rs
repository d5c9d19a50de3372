//! How quick and forgiving a device is. The strict figures are from captures, ESI files and users' reports.

#[derive(Clone, Copy, Debug)]
pub struct Manners {
    /// From power-on until the firmware heeds requests for a state, and what each change then takes.
    pub boot_ns: u64,
    pub change_ns: u64,
    /// How long SYNC0 must have run before OP is granted. With any, SAFE-OP needs a first pulse too.
    pub lock_ns: u64,
    /// The period of SYNC0 must be a multiple of this.
    pub period_step_ns: u32,
    /// How long one access keeps the EEPROM busy.
    pub eeprom_ns: u64,
    /// The share of passing time by which the clock can be slewed.
    pub slew: f64,
    /// A terminal with no firmware has a small chip: few channels, and a system time only if it uses SYNC0.
    pub small_terminals: bool,
    pub ignores_lrw: bool,
}

impl Manners {
    pub const KIND: Manners = Manners {
        boot_ns: 0,
        change_ns: 0,
        lock_ns: 0,
        period_step_ns: 1,
        eeprom_ns: 0,
        slew: 0.01,
        small_terminals: false,
        ignores_lrw: false,
    };

    pub const STRICT: Manners = Manners {
        boot_ns: 6_000_000_000,
        change_ns: 50_000_000,
        lock_ns: 700_000_000,
        period_step_ns: 125_000,
        eeprom_ns: 600_000,
        slew: 0.001,
        small_terminals: true,
        ignores_lrw: false,
    };
}

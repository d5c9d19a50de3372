//! `[equipment.chuck]` and `[equipment.tailstock]`.

choice! {
    pub enum Grip {
        /// The jaws close on the work.
        Outside = "outside",
        /// The jaws open into a bore.
        Inside = "inside",
    }
}

section! {
    pub struct ChuckSettings {
        /// Moves the jaws inward.
        close: Option<String> = None, unit "output";
        /// Moves the jaws outward. A valve with a spring needs only one of the two.
        open: Option<String> = None, unit "output";
        /// On when the jaws are in.
        closed: Option<String> = None, unit "input";
        /// On when the jaws are out.
        opened: Option<String> = None, unit "input";
        /// Each press clamps or releases.
        pedal: Option<String> = None, unit "input";
        /// Which way the jaws grip.
        grip: Grip = Grip::Outside, manual "K12.2";
        /// Given, the outputs are pulses of this length; left out, they stay on.
        pulse: Option<f64> = None, unit "s", range 0.01..=60.0, manual "T018";
        /// The least time that a stroke takes; without a switch, the whole of it.
        travel_time: f64 = 1.0, unit "s", range 0.0..=60.0, manual "T024";
        /// How much longer the switch may take.
        timeout: f64 = 5.0, unit "s", range 0.0..=600.0, manual "T043";
        /// How long the spindle must have stood before the chuck releases.
        stop_delay: f64 = 0.0, unit "s", range 0.0..=60.0, manual "T021";
        /// Whether the spindle turns only while the chuck is clamped. Off suits a collet on a bar feeder.
        interlock: bool = true, manual "K12.1";
        /// Whether the pedal and the key work while a program is paused.
        manual_in_pause: bool = true, manual "K12.7";
    }
}

choice! {
    pub enum TailstockInterlock {
        /// It moves whatever the spindle does.
        None = "none",
        /// It does not retract, and its pedal and key are dead, while the spindle turns.
        Retract = "retract",
        /// As `retract`, and the spindle turns only while it is advanced.
        Full = "full",
    }
}

section! {
    pub struct TailstockSettings {
        /// Moves the quill towards the work.
        advance: Option<String> = None, unit "output";
        /// Moves the quill back. A valve with a spring needs only one of the two.
        retract: Option<String> = None, unit "output";
        /// On when the quill is out.
        advanced: Option<String> = None, unit "input";
        /// On when the quill is back.
        retracted: Option<String> = None, unit "input";
        /// Each press advances or retracts.
        pedal: Option<String> = None, unit "input";
        /// Given, the outputs are pulses of this length; left out, they stay on.
        pulse: Option<f64> = None, unit "s", range 0.01..=60.0;
        /// The least time that a stroke takes; without a switch, the whole of it.
        travel_time: f64 = 1.0, unit "s", range 0.0..=60.0, manual "T026";
        /// How much longer the switch may take.
        timeout: f64 = 10.0, unit "s", range 0.0..=600.0;
        /// How it and the main spindle restrain each other.
        interlock: TailstockInterlock = TailstockInterlock::Retract, manual "K13.1";
    }
}

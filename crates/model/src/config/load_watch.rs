//! `[load_watch]`: how far a cut may differ from the one that was learned. These parameters act at once.

choice! {
    pub enum Reaction {
        Hold = "hold",
        Retract = "retract",
    }
}

section! {
    pub struct LoadWatchSettings {
        /// A tool whose mean load is this much above the learned one is reported as worn.
        wear: f64 = 20.0, unit "%", range 1.0..=500.0;
        /// A load this much above the learned peak at that place is an overload.
        overload: f64 = 50.0, unit "%", range 5.0..=1000.0;
        /// A load this much below the learned one at that place is a breakage.
        breakage: f64 = 60.0, unit "%", range 10.0..=100.0;
        /// A smaller difference than this share of the rated torque is noise.
        noise: f64 = 3.0, unit "%", range 0.1..=100.0;
        /// What an overload or a breakage does: a feed hold, or a hold and then a step back along the cut.
        reaction: Reaction = Reaction::Retract;
        /// How far that step goes.
        retract: f64 = 0.5, unit "mm", range 0.01..=10.0;
    }
}

//! `[simulator.axes.X.slide]` and `[simulator.spindles.main.rotor]`: real iron. The defaults are the shop lathe's.

section! {
    #[derive(Copy)]
    pub struct SimulatedSlide {
        /// The motor and the screw, as seen at the slide.
        motor_mass: f64 = 600.0, unit "kg", range 10.0..=1e5;
        /// The slide with all that it carries.
        mass: f64 = 100.0, unit "kg", range 10.0..=1e5;
        /// Of the screw, its nut and its bearing together.
        stiffness: f64 = 80.0, unit "N/µm", range 1.0..=1000.0;
        /// Of the two masses' resonance.
        damping: f64 = 4.0, unit "%", range 0.0..=30.0;
        /// The Coulomb friction at the motor.
        motor_friction: f64 = 150.0, unit "N", range 0.0..=5000.0;
        /// The Coulomb friction at the slide.
        friction: f64 = 250.0, unit "N", range 0.0..=5000.0;
        /// The friction at rest, against that in motion.
        breakaway: f64 = 1.3, range 1.0..=3.0;
        /// The speed by which that excess fades.
        breakaway_speed: f64 = 2.0, unit "mm/s", range 0.01..=100.0;
        /// How far a contact gives like a spring before it slides.
        presliding: f64 = 0.01, unit "mm", range 0.001..=1.0;
        /// The viscous friction at the motor.
        motor_viscous: f64 = 300.0, unit "N·s/m", range 0.0..=1e4;
        /// The viscous friction at the slide.
        viscous: f64 = 500.0, unit "N·s/m", range 0.0..=1e4;
        /// How steeply the slide climbs in its positive direction.
        slope: f64 = 0.0, unit "°", range -90.0..=90.0;
        /// Whether the motor has a holding brake. It obeys the axis's `brake_release`, or without one the drive's power.
        brake: bool = false;
        /// From taking the brake's current away until it holds.
        brake_closing: f64 = 0.06, unit "s", range 0.0..=2.0;
        /// From giving the brake its current until it is free.
        brake_opening: f64 = 0.04, unit "s", range 0.0..=2.0;
        /// The bandwidth of the drive's PI speed loop.
        speed_loop: f64 = 40.0, unit "Hz", range 1.0..=200.0;
        /// The integral time of that loop.
        integral_time: f64 = 0.02, unit "s", range 0.002..=10.0;
        /// The time constant of the drive's current loop.
        current_lag: f64 = 0.0004, unit "s", range 0.0..=0.01;
    }
}

section! {
    #[derive(Copy)]
    pub struct SimulatedRotor {
        /// The Coulomb friction, against the rated torque.
        friction: f64 = 3.0, unit "%", range 0.0..=50.0;
        /// The largest error of the encoder's angle, which comes and goes once a turn.
        eccentricity: f64 = 1.0, unit "mrad", range 0.0..=50.0;
        /// The bandwidth of the drive's PI speed loop.
        speed_loop: f64 = 15.0, unit "Hz", range 1.0..=200.0;
        /// The integral time of that loop.
        integral_time: f64 = 0.05, unit "s", range 0.002..=10.0;
        /// The time constant of the drive's current loop.
        current_lag: f64 = 0.0004, unit "s", range 0.0..=0.01;
    }
}

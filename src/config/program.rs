//! `[program]`: how part programs are read.

choice! {
    pub enum Dialect {
        Szgh = "szgh",
        Fanuc = "fanuc",
    }
}

choice! {
    pub enum BareIntegers {
        Whole = "whole",
        Increment = "increment",
    }
}

choice! {
    pub enum Units {
        Mm = "mm",
        Inch = "inch",
    }
}

choice! {
    pub enum GcodeSystem {
        A = "A",
        B = "B",
        C = "C",
    }
}

section! {
    pub struct ProgramSettings {
        /// The control that programs are written for.
        dialect: Dialect = Dialect::Szgh;
        /// Whether `X50` is 50 mm or 50 least increments. Left out, the dialect decides.
        bare_integers: Option<BareIntegers> = None;
        /// The units at power-on.
        units: Units = Units::Mm;
        /// The G-code system of the `fanuc` and `seicos` dialects.
        gcode_system: GcodeSystem = GcodeSystem::A;
        /// Whether X is programmed and shown as a diameter.
        diameter: bool = true;
    }
}

//! `[program.ncstudio]` and `[program.drawing]`: the mill language, and the drawings that it runs.

use std::collections::BTreeMap;

use crate::geometry::Axis;

section! {
    pub struct NcStudioSettings {
        /// Whether I, J and K give an arc's centre as a position, in place of a distance from its start.
        absolute_centres: bool = false;
        /// The feed of every G01, G02 and G03 without G905, whatever F says. Left out, F counts.
        default_feed: Option<f64> = None, unit "mm/min", range 0.1..=100_000.0;
        /// The spindle's speed in G74 and G84. Left out, it is S.
        tapping_speed: Option<f64> = None, unit "rpm", range 1.0..=100_000.0;
        /// Whether M06 stops the spindle and the program, for the operator to change the tool.
        manual_tool_change: bool = false;
        /// Whether the machine runs M902, M802 P131072 and G916 to G919.
        homing_codes: bool = false;
        /// Where M02 and M30 go, by axis, in machine coordinates: #CTP_POS. With no axis, they do not move.
        fixed_point: BTreeMap<Axis, f64> = BTreeMap::new(), unit "mm", range -1e6..=1e6;
        /// What #SAFEHEIGHT reads.
        safe_height: f64 = 10.0, unit "mm", range 0.0..=1000.0;
        /// The thickness of the movable tool setter: #MOBICALI_THICKNESS.
        setter_thickness: f64 = 0.0, unit "mm", range 0.0..=1000.0;
        /// The fixed tool setter, by axis, in machine coordinates: #FIXEDCALI_POS. An axis left out reads its reference point.
        setter_position: BTreeMap<Axis, f64> = BTreeMap::new(), unit "mm", range -1e6..=1e6;
        /// The work Z at which a tool touches the fixed setter: #FIXEDCALI_REC.
        setter_level: f64 = 0.0, unit "mm", range -1e6..=1e6;
        /// The tool setter's input port: #CALIBRATION_SW.
        setter_port: u16 = 0, range 0..=127;
        /// The input ports of the home switches, by axis: #BKREF_SW1 and #BKREF_SW2.
        home_ports: BTreeMap<Axis, u16> = BTreeMap::new(), range 0..=127;
        /// The output port that #SPINDLE_START_PORT names.
        spindle_port: u16 = 0, range 0..=127;
        /// The output port that #COOLANT_START_PORT names.
        coolant_port: u16 = 1, range 0..=127;
    }
}

section! {
    pub struct DrawingSettings {
        /// How far below work Z0 a drawing is cut.
        depth: f64 = 1.0, unit "mm", range 0.0..=1000.0;
        /// The deepest that one pass cuts. Left out, there is one pass.
        pass_depth: Option<f64> = None, unit "mm", range 0.01..=1000.0;
        /// How far above work Z0 the tool travels between cuts.
        lift: f64 = 5.0, unit "mm", range 0.01..=1000.0;
        /// The feed along the drawing.
        feed: f64 = 600.0, unit "mm/min", range 0.1..=100_000.0;
        /// The feed down into the work.
        plunge_feed: f64 = 200.0, unit "mm/min", range 0.1..=100_000.0;
        /// The spindle's speed; at 0 it is not started.
        spindle_speed: f64 = 3000.0, unit "rpm", range 0.0..=99_999.0;
        /// How many units of a PLT file make a millimetre.
        plt_units_per_mm: f64 = 40.0, range 0.001..=100_000.0;
        /// The length of one unit of a DXF file. Left out, the file says, or else it is 1 mm.
        dxf_unit: Option<f64> = None, unit "mm", range 0.000001..=10_000.0;
        /// How far the chords of an ellipse or a spline may stray from it.
        tolerance: f64 = 0.005, unit "mm", range 0.0001..=1.0;
    }
}

//! What the interpreter takes from the machine file.

use std::collections::BTreeMap;

use model::config::Machine;
use model::config::axis::AxisSettings;
use model::config::motion::OscillationSettings;
use model::config::program::{BareIntegers, ProgramSettings, Units};
use model::geometry::{Axis, PerAxis, Plane, Spindle, Vector};

use super::memory::Memory;
use super::ops::{grooves, holes, roughing, threads};
use super::words::Scale;
use super::{Dialect, Feeds, Frame, Group, Modes, Spindles, ToolCall};

#[derive(Clone, Debug)]
pub struct Setup {
    pub settings: ProgramSettings,
    /// The four reference points, in machine coordinates.
    pub references: [Vector; 4],
    /// The axes that have a drive of their own.
    pub driven: PerAxis<bool>,
    /// For their travel and their homing.
    pub axes: BTreeMap<Axis, AxisSettings>,
    /// The main spindle's, in turns a second.
    pub top_speed: f64,
    pub oscillation: OscillationSettings,
}

impl Setup {
    pub fn new(machine: &Machine) -> Setup {
        let (settings, first) = (&machine.program, machine.reference_point());
        let point = |given| machine_point(given, first);
        Setup {
            settings: settings.clone(),
            oscillation: machine.motion.oscillation,
            references: [
                first,
                point(&settings.reference_2),
                point(&settings.reference_3),
                point(&settings.reference_4),
            ],
            driven: PerAxis::from_fn(|axis| machine.axes.get(&axis).is_some_and(|axis| axis.spindle.is_none())),
            axes: machine.axes.clone(),
            top_speed: machine.spindles.get(&Spindle::Main).map_or(0.0, |spindle| spindle.max_speed / 60.0),
        }
    }

    /// The modes before the dialect's power-on codes have run.
    pub fn blank_modes(&self, dialect: &Dialect) -> Modes {
        let (settings, rules) = (&self.settings, &dialect.rules);
        Modes {
            codes: [None; Group::COUNT],
            plane: Plane::ZX,
            units: settings.units,
            diameter: settings.diameter && !rules.mill,
            mill: rules.mill,
            shortest_turn: settings.shortest_turn.unwrap_or(rules.shortest_turn),
            incremental: false,
            exact_stop: false,
            feeds: Feeds { per_minute: settings.power_on_feed.unwrap_or(rules.power_on_feed), ..Feeds::default() },
            spindles: Spindles::default(),
            coolant: false,
            oscillation: None,
            tool: ToolCall::default(),
            frame: Frame { system: 1, ..Frame::default() },
            side: None,
            surface: None,
            turns_before_cylinder: 0.0,
            memory: self.cycle_memory(dialect),
        }
    }

    fn cycle_memory(&self, dialect: &Dialect) -> Memory {
        let cycles = &self.settings.cycles;
        let given = [
            (roughing::DEPTH, cycles.rough_depth),
            (roughing::RETRACT, cycles.rough_retract),
            (roughing::PATTERN_X, cycles.pattern_x),
            (roughing::PATTERN_Z, cycles.pattern_z),
            (roughing::PATTERN_PASSES, cycles.pattern_passes.map(f64::from)),
            (grooves::RETRACT, cycles.groove_retract),
            (threads::RUN_OUT, cycles.thread_run_out),
            (threads::FINISHING_PASSES, cycles.thread_finishing_passes.map(f64::from)),
            (threads::ANGLE, cycles.thread_angle),
            (threads::LEAST_CUT, cycles.thread_least_cut),
            (threads::ALLOWANCE, cycles.thread_allowance),
            (holes::CLEARANCE, cycles.peck_clearance),
        ];
        let mut memory = Memory::default();
        for (slot, value) in dialect.remembered.iter().map(|(slot, value)| (*slot, Some(*value))).chain(given) {
            memory.update(slot, value);
        }
        memory
    }

    pub fn scale(&self, dialect: &Dialect, modes: &Modes) -> Scale {
        let thousandth = if self.settings.fine_increments { 0.0001 } else { 0.001 };
        let bare = self.settings.bare_integers.map(|bare| bare == BareIntegers::Increment);
        Scale {
            unit: modes.unit(),
            increment: thousandth * if modes.units == Units::Inch { modes.unit() / 10.0 } else { 1.0 },
            angle_increment: thousandth,
            bare_increments: bare.unwrap_or(dialect.rules.bare_increments),
            point_overrides_steps: dialect.rules.point_overrides_steps,
            diameter: modes.diameter,
        }
    }
}

/// A point that the machine file gives in mm and degrees. The axes that it leaves out are as in `base`.
pub fn machine_point(given: &BTreeMap<Axis, f64>, base: Vector) -> Vector {
    Vector::from_fn(|axis| given.get(&axis).map_or(base[axis], |at| at / axis.scale()))
}

//! Digital I/O, encoders and inverters.

use model::config::Machine;
use model::config::bus::{AnalogueSettings, DeviceKind};
use model::geometry::{Servo, Spindle};
use sim::Injection;

use crate::master::*;
use crate::servo::assert_near;

fn operate_io(master: &mut Master) {
    master.request(IO, 2);
    master.map(IO, 0, [8, 8]);
    master.operate(IO);
}

fn operate_encoder(master: &mut Master) {
    master.pre_op(WHEEL);
    master.map(WHEEL, 2, [2, 10]);
    master.operate(WHEEL);
}

/// The main spindle has a device of this kind, and the handwheel's terminal counts it.
fn with_spindle(kind: DeviceKind, analogue: Option<AnalogueSettings>) -> Machine {
    let mut machine = machine(&[]);
    let drive = &mut machine.spindles.get_mut(&Spindle::Main).unwrap().drive;
    (drive.encoder, drive.counts_per_unit, drive.analogue) = (machine.io.handwheel.take(), 4096.0, analogue);
    machine.devices[usize::from(S)].kind = kind;
    machine
}

fn spindle_rpm(master: &Master) -> f64 {
    master.lathe.truth().servos[Servo::Spindle(Spindle::Main)].velocity * 60.0
}

#[test]
fn the_emergency_stop_opens_its_wire() {
    let mut master = Master::new(&[]);
    operate_io(&mut master);
    for pressed in [false, true, false] {
        master.lathe.inject(Injection::EmergencyStop { pressed });
        assert_eq!(master.cycle(IO, &[]).unwrap().0[0] & 1, u8::from(!pressed));
    }
}

#[test]
fn the_watchdog_switches_outputs_off() {
    let coolant = machine(&[]).io.output_index("coolant").unwrap();
    let mut master = Master::new(&["io.outputs.coolant.bit=63"]);
    operate_io(&mut master);
    master.cycle(IO, &(1_u64 << 63).to_le_bytes());
    for (wait, state, on) in [(95, (8, 0), true), (10, (0x14, 0x001B), false)] {
        master.wait(wait * MS);
        assert_eq!((master.state(IO), master.lathe.truth().outputs.get(coolant)), (state, on));
    }
}

#[test]
fn the_handwheel_counts_through_the_wrap() {
    let mut master = Master::new(&[]);
    operate_encoder(&mut master);
    master.lathe.inject(Injection::Handwheel(100));
    assert_eq!(number(&master.cycle(WHEEL, &[]).unwrap().0[2..6]) as i32, 2_147_483_600_i32.wrapping_add(100));
}

#[test]
fn an_inverter_slips_and_its_encoder_latches_the_index() {
    let mut master = Master::of(&with_spindle(DeviceKind::Inverter, None));
    operate_encoder(&mut master);
    master.pre_op(S);
    master.map(S, 2, [4, 6]);
    master.operate(S);
    let mut counter = Vec::new();
    for cycle in 0..1000 {
        master.cycle(S, &[if cycle < 5 { 0x06 } else { 0x0F }, 0, 0xE8, 0x03]);
        counter = master.cycle(WHEEL, &[u8::from(cycle > 900)]).unwrap().0;
    }
    assert_near(spindle_rpm(&master), 990.0, 0.01);
    assert_eq!((counter[0], number(&counter[6..10]) % 4096), (1, 0));
}

#[test]
fn an_analogue_output_sets_an_inverter_that_a_digital_one_runs() {
    let analogue = AnalogueSettings { channel: 1, forward: "coolant".into(), ..AnalogueSettings::default() };
    let mut machine = with_spindle(DeviceKind::Analogue, Some(analogue));
    machine.io.outputs.get_mut("coolant").unwrap().bit = 63;
    let mut master = Master::of(&machine);
    operate_io(&mut master);
    master.request(S, 2);
    master.map(S, 0, [8, 0]);
    master.operate(S);
    for (run, rpm) in [(0_u64, 0.0), (1 << 63, -1500.0 * 0.99)] {
        for _ in 0..500 {
            master.cycle(IO, &run.to_le_bytes());
            master.cycle(S, &[0, 0, 0x00, 0xC0]);
        }
        assert_near(spindle_rpm(&master), rpm, 0.1);
    }
}

//! The shop lathe's X, on its slant bed, through every kind of stop in which its drive still has power.

use link::Link;
use model::config::MachineFile;
use model::signals::{Power, Target};
use sim::Injection;

use crate::rig::{Pc, Rig, X};

type Stop = fn(&mut Rig);

const STOPS: [(&str, Stop); 7] = [
    ("switched off", |rig| rig.commanded.servos[X].power = Power::Off),
    ("quick stop", |rig| rig.commanded.servos[X].power = Power::QuickStop),
    ("bad set-point", |rig| rig.commanded.servos[X].target = Target::Position { position: f64::NAN, velocity: 0.0 }),
    ("4 lost frames", |rig| rig.inject(Injection::DropFrames(4))),
    ("silent bus", |rig| rig.inject(Injection::DropFrames(5000))),
    ("cable into X", |rig| rig.inject(Injection::Unplug { device: 3 })),
    ("shut-down", |rig| rig.bus.shut_down()),
];

/// How far the slide gets below where it stood, in mm.
fn fall(closing_time: f64, stop: Stop) -> f64 {
    let file = MachineFile { path: None, text: include_str!("../../../../config/shop-lathe.toml").into() };
    let machine = file.machine_with(&[format!("axes.X.drive.brake_closing_time={closing_time:?}")]).unwrap();
    let mut rig = Rig::start(Pc::new(&machine), machine).unwrap();
    rig.power_on();
    rig.commanded.outputs.set(rig.machine.io.output_index("x_brake").unwrap(), true);
    rig.run(200);
    rig.travel(X, 1.0, 100, |_, _| {});
    let before = rig.truth(X).position;
    stop(&mut rig);
    let lowest = (0..600).fold(before, |lowest, _| {
        rig.run(1);
        lowest.min(rig.truth(X).position)
    });
    let now = rig.pc().now();
    rig.pc().receive(&mut [0; _], now);
    assert!(!rig.truth(X).powered);
    before - lowest
}

#[test]
fn the_brake_holds_before_the_torque_goes() {
    for (name, stop) in STOPS {
        let (held, dropped) = (fall(0.15, stop), fall(0.0, stop));
        println!("{name}: {held:.4} mm, and {dropped:.4} mm with no closing time");
        // A drive that is cut off holds until its watchdog runs out, which is long enough for this brake.
        assert!(
            held < 0.01 && (dropped > 0.05 || name == "cable into X"),
            "{name}: {held} mm, and {dropped} mm with no closing time"
        );
    }
}

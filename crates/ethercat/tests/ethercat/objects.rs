//! The mailbox beside the cycle, and the ports' counters.

use ethercat::bus::{Request, Value, explain, suspect_cables};
use ethercat::drive::Object;
use model::ports::Ports;
use sim::Injection;

use crate::rig::{Pc, Rig, assert_says, machine};

const X: u16 = 3;
const LONG: Object = Object::new(0x2000, 0);

fn write_and_read_back(rig: &mut Rig, object: Object, length: usize, seed: usize) {
    let bytes: Vec<u8> = (0..length).map(|at| (at * 7 + seed) as u8 & 0x7F).collect();
    rig.ask(Request::write(X, object, Value::new(&bytes).unwrap())).unwrap();
    assert_eq!(*rig.ask(Request::read(X, object)).unwrap(), bytes);
}

#[test]
fn expedited_normal_and_segmented_transfers_disturb_no_exchange() {
    let mut rig = Rig::powered(&[]);
    write_and_read_back(&mut rig, Object::new(0x6065, 0), 4, 1);
    write_and_read_back(&mut rig, LONG, 300, 2);
    let name = rig.ask(Request::read(X, Object::new(0x1008, 0))).unwrap();
    assert!(name.len() > 4 && name.to_string().starts_with('"'), "{name}");
    assert_eq!((rig.bus.health().missed, rig.counters("X").missed), (0, 0));
    rig.assert_no_alarm();
}

#[test]
fn transfers_get_through_lost_replies_and_emergency_messages() {
    let mut rig = Rig::powered(&[]);
    (rig.pc().late_every, rig.pc().emergency_every) = (Some(53), Some((17, X.into())));
    for seed in 0..20 {
        write_and_read_back(&mut rig, LONG, 300, seed);
    }
    let notice = explain(&rig.machine, rig.bus.notice().unwrap());
    assert_says(&notice.to_string(), &["1713", "X (device 4", "0x3220", "undervoltage"]);
    rig.assert_no_alarm();
}

#[test]
fn an_emergency_is_heard_when_nothing_is_being_asked() {
    let mut rig = Rig::new(&[]);
    rig.inject(Injection::Emergency { device: 6, code: 0x8611 });
    rig.run(40);
    assert_says(&explain(&rig.machine, rig.bus.notice().unwrap()).to_string(), &["live", "following error"]);
    assert_eq!(rig.bus.notice(), None);
}

#[test]
fn start_up_survives_emergencies_and_late_replies_at_any_moment() {
    for every in [13, 29, 101] {
        let machine = machine(&[]);
        let mut pc = Pc::new(&machine);
        (pc.emergency_every, pc.late_every) = (Some((every, X.into())), Some(every * 5 + 2));
        let mut rig = Rig::start(pc, machine).unwrap();
        assert_eq!(rig.bus.notice().unwrap().code, Some(0x3220));
        rig.power_on();
    }
}

#[test]
fn refusals_are_put_into_words() {
    let mut rig = Rig::powered(&[]);
    let word = Value::new(&[0, 0]).unwrap();
    for (request, words) in [
        (Request::read(X, Object::new(0x5555, 0)), "0x5555:00: there is no such object (abort code 0x06020000)"),
        (Request::write(X, Object::new(0x6041, 0), word), "read-only"),
        (Request::write(X, Object::new(0x6040, 0), word), "the cycle itself commands"),
        (Request::read(0, Object::new(0x1000, 0)), "io (device 1), object 0x1000:00: the device has no CoE"),
        (Request::read(40, Object::new(0x1000, 0)), "device 41"),
    ] {
        let fault = rig.ask(request).unwrap_err();
        assert_says(&explain(&rig.machine, fault).to_string(), &[words]);
    }
}

#[test]
fn the_counters_point_at_the_one_bad_cable() {
    let mut rig = Rig::powered(&[]);
    for _ in 0..3 {
        rig.inject(Injection::CrcErrors { device: rig.device("Z"), frames: 2 });
        rig.run(20);
    }
    let names = rig.machine.devices.iter().map(|device| device.name.clone()).collect::<Vec<_>>();
    let ports: Vec<_> = (0..)
        .zip(names)
        .map(|(device, name)| (name, Ports::decode(&rig.ask(Request::ports(device)).unwrap())))
        .collect();
    assert_eq!(suspect_cables(&ports), ["the cable from X to Z: 6 damaged frames, link lost 0 times"]);
}

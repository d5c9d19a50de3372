//! Addressing, the EEPROM, cables and clocks.

use sim::Injection;

use crate::master::*;
use crate::servo::assert_near;

fn devices(master: &mut Master) -> u16 {
    master.at(BRD, 0, 0, &[0]).1
}

#[test]
fn the_eeprom_holds_each_identity() {
    let mut master = Master::new(&["devices.3.serial=77"]);
    assert_eq!(devices(&mut master), 7);
    for (device, product, serial) in [(IO, 2, 0), (WHEEL, 3, 0), (X, 1, 77)] {
        let words = [8, 12].map(|word| {
            master.write(device, 0x0502, &[0, 1, word, 0, 0, 0]);
            master.read(device, 0x0508, 8)
        });
        assert_eq!(words, [product << 32 | 0x0E48_5354, serial << 32 | 1]);
    }
}

#[test]
fn a_station_address_reaches_one_device_and_status_cannot_be_written() {
    let mut master = Master::new(&[]);
    master.write(X, 0x0010, &[0x34, 0x12]);
    assert_eq!(master.send(5, 0x0130_1234, &[8]).unwrap().1, 1);
    assert_eq!(master.send(4, 0x0130_1234, &[0]).unwrap(), (vec![1], 1));
    assert_eq!(master.send(4, 0x0130_1235, &[0]).unwrap().1, 0);
}

#[test]
fn a_pulled_cable_shortens_the_chain_and_is_counted_at_both_ends() {
    let mut master = Master::new(&[]);
    master.lathe.inject(Injection::Unplug { device: 4 });
    assert_eq!((devices(&mut master), master.read(X, 0x0110, 1) >> 4), (4, 0b01));
    master.lathe.inject(Injection::Replug { device: 4 });
    assert_eq!((devices(&mut master), master.read(X, 0x0110, 1) >> 4), (7, 0b11));
    assert_eq!([S, X, Z].map(|device| master.read(device, 0x0310, 2)), [0, 0x0100, 0x0001]);
    master.lathe.inject(Injection::Unplug { device: 0 });
    assert_eq!(master.send(BRD, 0, &[0]), None);
}

#[test]
fn damaged_frames_point_at_their_cable() {
    let mut master = Master::new(&[]);
    master.lathe.inject(Injection::CrcErrors { device: 3, frames: 2 });
    assert_eq!([(); 3].map(|()| master.send(BRD, 0, &[0]).is_some()), [false, false, true]);
    assert_eq!([S, X, Z].map(|device| master.read(device, 0x0300, 4)), [0, 0x0202, 0]);
    assert_eq!(master.read(Z, 0x0308, 1), 2);
    master.write(X, 0x0300, &[0]);
    assert_eq!(master.read(X, 0x0300, 4), 0);
}

#[test]
fn a_power_cycle_forgets_the_set_up() {
    let mut master = Master::new(&[]);
    master.write(X, 0x0010, &[1, 0]);
    master.pre_op(X);
    master.download(X, 0x605A, 0, 2, 6).unwrap();
    master.lathe.inject(Injection::PowerCycle { device: 3 });
    assert_eq!((master.state(X), master.read(X, 0x0010, 2)), ((1, 0), 0));
    master.pre_op(X);
    assert_eq!(master.upload(X, 0x605A, 0), Ok(2));
}

#[test]
fn clocks_drift_and_narrow_ones_wrap() {
    for (bits, wrapped) in [(64, 0.0), (32, 4_294_967_296.0)] {
        let mut master = Master::new(&[&format!("simulator.clock_bits={bits}"), "simulator.drift_ppm=-100"]);
        let before = master.read(IO, 0x0910, 8) as f64;
        master.wait(3000 * MS);
        assert_near(master.read(IO, 0x0910, 8) as f64 + wrapped - before, 3e9 - 300e3, 1.0);
    }
}

#[test]
fn measured_delays_and_the_reference_time_bring_a_clock_into_step() {
    let mut master = Master::new(&[]);
    master.at(BWR, 0, 0x0900, &[0; 4]);
    let [first, later] = [IO, X].map(|device| master.read(device, 0x0904, 4) - master.read(device, 0x0900, 4));
    let delay = (first - later) / 2;
    assert_near(delay as f64, 3.0 * 560.0, 1.0);
    let offset = master.read(IO, 0x0918, 8).wrapping_sub(master.read(X, 0x0918, 8));
    master.write(X, 0x0920, &offset.to_le_bytes());
    master.write(X, 0x0928, &(delay as u32).to_le_bytes());
    for _ in 0..300 {
        master.wait(MS);
        assert_eq!(master.at(ARMW, IO, 0x0910, &[0; 4]).1, 7);
    }
    assert!(master.read(X, 0x092C, 4) & 0x7FFF_FFFF < 5);
    // The rate has been learnt too: 25 ppm would be 2,500 ns.
    master.wait(100 * MS);
    assert_near(master.read(X, 0x0910, 8) as f64 - master.read(IO, 0x0910, 8) as f64, delay as f64, 100.0);
}

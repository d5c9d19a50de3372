//! Devices built from ESI files.

use sim::cabinet;

use crate::master::*;

const FILE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/sim/fixed_drive.xml");

/// A vendor's drive boots for seconds, and takes its time over each state.
fn booted(mut master: Master) -> Master {
    master.wait(6000 * MS);
    Master { patience: 50 * MS, ..master }
}

#[test]
fn a_vendor_s_drive_is_deaf_while_it_boots_and_its_eeprom_is_slow() {
    let mut master = Master::of(&cabinet(&[FILE.into()]).unwrap());
    assert_eq!(master.request(0, 2), (0, 0));
    master.write(0, 0x0502, &[0, 1, 8, 0, 0, 0]);
    assert_eq!((master.read(0, 0x0502, 2) >> 15, master.read(0, 0x0508, 4)), (1, 0));
    let mut master = booted(master);
    assert_eq!((master.state(0), master.read(0, 0x0508, 4)), ((1, 0), 0x1234));
}

#[test]
fn a_closed_port_hides_the_devices_behind_it() {
    let mut master = Master::new(&[]);
    for (loops, answering) in [(0xFC, 4), (0, 7)] {
        master.write(X, 0x0101, &[loops]);
        assert_eq!(master.at(BRD, 0, 0x0130, &[0; 2]).1, answering);
    }
}

fn drive() -> Master {
    let mut master = booted(Master::of(&cabinet(&[FILE.into()]).unwrap()));
    master.pre_op(0);
    master
}

fn assign(master: &mut Master, pdos: &[u32]) {
    master.download(0, 0x1C12, 0, 1, 0).unwrap();
    (1..).zip(pdos).for_each(|(sub, pdo)| master.download(0, 0x1C12, sub, 2, *pdo).unwrap());
    master.download(0, 0x1C12, 0, 1, pdos.len() as u32).unwrap();
}

#[test]
fn the_dictionary_is_the_files() {
    let mut master = drive();
    assert_eq!([1, 2, 3].map(|sub| master.upload(0, 0x1018, sub)), [Ok(0x1234), Ok(0x55), Ok(2)]);
    assert_eq!((master.upload(0, 0x2001, 0), master.upload(0, 0x60C2, 1)), (Ok(3), Err(0x0602_0000)));
    let written = [-10, 11, -11].map(|value: i32| master.download(0, 0x2001, 0, 2, value as u32));
    assert_eq!(written, [Ok(()), Err(0x0609_0030), Err(0x0609_0030)]);
    assert_eq!(master.download(0, 0x1701, 0, 1, 0), Err(0x0601_0002));
}

#[test]
fn exclusions_start_up_commands_and_sync0_are_demanded() {
    let mut master = drive();
    assign(&mut master, &[0x1701, 0x1702]);
    master.map(0, 2, [14, 6]);
    assert_eq!(master.request(0, 0x14), (0x12, 0x0025));
    assign(&mut master, &[0x1702]);
    master.map(0, 2, [8, 6]);
    assert_eq!(master.request(0, 0x14), (0x12, 0x0003));
    master.download(0, 0x6060, 0, 1, 9).unwrap();
    assert_eq!(master.request(0, 0x14), (0x12, 0x0030));
    master.start_sync0(0, 500_000);
    master.request(0, 0x12);
    assert_eq!([4, 8].map(|state| master.request(0, state)), [(4, 0), (0x14, 0x001A)], "OP comes too soon after SYNC0");
    master.wait(700 * MS);
    master.request(0, 0x14);
    master.write(0, 0x0120, &[8, 0]);
    (0..60).for_each(|_| drop(master.cycle(0, &[])));
    assert_eq!(master.state(0), (8, 0));
    // A torque limit that is mapped must be sent.
    let mut position = |control, limit| (0..120).map(|_| master.cycle(0, &[control, 0, 0, 0, 1, 0, limit, 0])).last();
    let moved =
        [(0x06, 0), (0x0F, 0), (0x0F, 200)].map(|(c, limit)| position(c, limit).unwrap().unwrap().0[2..6] != [0; 4]);
    assert_eq!(moved, [false, false, true]);
    assert_eq!(master.download(0, 0x2001, 0, 2, 1), Err(0x0800_0022));
}

#[test]
fn a_machine_file_takes_its_devices_from_the_files_by_identity() {
    let files = format!("simulator.esi=[{FILE:?}]");
    let mut master = booted(Master::new(&[&files, "devices.3.vendor_id=0x1234", "devices.3.product_code=0x55"]));
    for (device, pdo) in [(X, 0x1701), (Z, 0x1600)] {
        master.pre_op(device);
        assert_eq!(master.upload(device, 0x1C12, 1), Ok(pdo));
    }
}

#[test]
fn an_unknown_type_is_named() {
    assert!(cabinet(&[format!("{FILE}#Other")]).unwrap_err().message().contains("no device of type `Other`"));
}

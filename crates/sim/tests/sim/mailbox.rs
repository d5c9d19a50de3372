//! CoE.

use sim::Injection;

use crate::master::*;

const READ_TYPE: [u8; 10] = [0, 0x20, 0x40, 0x00, 0x10, 0, 0, 0, 0, 0];

fn drive() -> Master {
    let mut master = Master::new(&[]);
    master.pre_op(X);
    master
}

#[test]
fn wrong_requests_get_their_abort_codes() {
    let mut master = drive();
    assert_eq!(master.upload(X, 0x1018, 2), Ok(1));
    assert_eq!(master.upload(X, 0x5000, 0), Err(0x0602_0000));
    assert_eq!(master.upload(X, 0x1018, 9), Err(0x0609_0011));
    assert_eq!(master.download(X, 0x6041, 0, 2, 0), Err(0x0601_0002));
    assert_eq!(master.download(X, 0x6060, 0, 2, 8), Err(0x0607_0012));
    assert_eq!(master.download(X, 0x6065, 0, 2, 8), Err(0x0607_0013));
    assert_eq!(master.sdo(X, &[0x60, 0, 0, 0, 0, 0, 0, 0]), Err(0x0504_0001));
}

#[test]
fn a_long_object_goes_down_and_up_in_segments() {
    let mut master = drive();
    let note: Vec<u8> = (0..300).map(|number| (number % 251) as u8).collect();
    master.sdo(X, &[&[0x21, 0x00, 0x20, 0, 44, 1, 0, 0], &note[..100]].concat()).unwrap();
    assert_eq!(master.sdo(X, &[&[0x00], &note[100..200]].concat()).unwrap()[0], 0x20);
    assert_eq!(master.sdo(X, &[&[0x10], &note[200..297]].concat()).unwrap()[0], 0x30);
    master.sdo(X, &[&[0x09], &note[297..], &[0; 4]].concat()).unwrap();

    let start = [0x40, 0x00, 0x20, 0, 0, 0, 0, 0];
    let mut read = master.sdo(X, &start).unwrap().split_off(8);
    for (request, reply) in [(0x60, 0x00), (0x70, 0x11)] {
        let segment = master.sdo(X, &[request, 0, 0, 0, 0, 0, 0, 0]).unwrap();
        assert_eq!(segment[0], reply);
        read.extend(&segment[1..]);
    }
    assert_eq!(read, note);
    master.sdo(X, &start).unwrap();
    assert_eq!(master.sdo(X, &[0x70, 0, 0, 0, 0, 0, 0, 0]), Err(0x0503_0000));
}

#[test]
fn an_emergency_comes_before_the_reply() {
    let mut master = drive();
    master.post(X, 0x03, &READ_TYPE);
    master.lathe.inject(Injection::Emergency { device: 3, code: 0x4310 });
    assert_eq!(master.fetch(X).unwrap()[..5], [0, 0x10, 0x10, 0x43, 1]);
    assert_eq!(master.fetch(X).unwrap()[..3], [0, 0x30, 0x43]);
    assert_eq!(master.fetch(X), None);
}

#[test]
fn a_request_sent_twice_is_answered_once_and_a_lost_reply_is_repeated() {
    let mut master = drive();
    master.post(X, 0x13, &READ_TYPE);
    let reply = master.fetch(X).unwrap();
    master.post(X, 0x13, &READ_TYPE);
    assert_eq!(master.fetch(X), None);
    master.write(X, 0x080E, &[0x03]);
    assert_eq!((master.fetch(X), master.read(X, 0x080F, 1)), (Some(reply), 0x02));
}

#[test]
fn other_protocols_get_a_mailbox_error() {
    let mut master = drive();
    master.post(X, 0x04, &[0; 10]);
    assert_eq!(master.fetch(X), Some(vec![1, 0, 2, 0]));
}

#[test]
fn remapping_follows_the_rules() {
    let mut master = drive();
    assert_eq!(master.download(X, 0x1600, 1, 4, 0x6040_0010), Err(0x0601_0003));
    master.download(X, 0x1600, 0, 1, 0).unwrap();
    for wrong in [0x6041_0010, 0x6040_0020, 0x6085_0020, 0x5000_0010] {
        assert_eq!(master.download(X, 0x1600, 1, 4, wrong), Err(0x0604_0041), "{wrong:#x}");
    }
    assert_eq!(master.download(X, 0x1600, 0, 1, 13), Err(0x0609_0031));
    master.download(X, 0x1600, 2, 4, 0x607A_0020).unwrap();
    master.download(X, 0x1600, 0, 1, 2).unwrap();
    master.map(X, 2, [6, 26]);
    master.start_sync0(X, 500_000);
    assert_eq!(master.request(X, 4), (4, 0));
    assert_eq!(master.download(X, 0x1600, 0, 1, 0), Err(0x0800_0022));
}

//! What start-up refuses, and how it says so.

use ethercat::bus::Bus;
use link::Pcap;
use model::config::{Machine, MachineFile};
use sim::Injection;

use crate::rig::{Pc, Rig, assert_says, machine};

fn refusal(pc: Pc, machine: Machine) -> String {
    Rig::start(pc, machine).err().expect("it started").to_string()
}

#[test]
fn a_wrong_swapped_missing_or_extra_device_is_named() {
    let reference = || machine(&[]);
    let text = refusal(Pc::new(&reference()), machine(&["devices.4.product_code=0x99"]));
    assert_says(&text, &["1702", "Z (device 5", "product_code 0x1, not 0x99"]);

    let numbered = machine(&["devices.3.serial=11", "devices.4.serial=22"]);
    let mut swapped = numbered.clone();
    swapped.devices.swap(3, 4);
    assert_says(&refusal(Pc::new(&swapped), numbered), &["X (device 4", "swapped with Z (device 5"]);

    let mut pc = Pc::new(&reference());
    pc.sim.inject(Injection::Unplug { device: 5 });
    assert_says(&refusal(pc, reference()), &["450", "Y (device 6", "live (device 7"]);

    let mut longer = reference();
    longer.devices.push(longer.devices[0].clone());
    assert_says(&refusal(Pc::new(&longer), reference()), &["device 8", "not among"]);

    let mut pc = Pc::new(&reference());
    pc.sim.inject(Injection::Unplug { device: 0 });
    assert_says(&refusal(pc, reference()), &["242"]);
}

#[test]
fn a_set_up_that_a_device_cannot_have_is_named_with_the_reason() {
    for (setting, words) in [
        ("devices.3.assign_activate=0", &["1704", "X (device 4", "asked for SAFE-OP", "AL status 0x00"][..]),
        (
            "devices.3.startup=[{index=0x6065,bits=16,value=1}]",
            &["1714", "X (device 4", "0x6065:00", "abort code 0x0607"],
        ),
        ("devices.3.rx_pdos=[0x1705]", &["1714", "0x1705:00", "no such object"]),
        ("devices.3.profile=acme", &["449", "X (device 4", "inovance-sv660"]),
        ("devices.3.velocity_unit=rpm", &["X (device 4", "motor_turns_per_unit"]),
        ("devices.0.startup=[{index=0x2000}]", &["io (device 1)", "no CoE mailbox"]),
        ("io.outputs.coolant.bit=900", &["io (device 1)", "no bit 900 for `coolant`"]),
    ] {
        assert_says(&refusal(Pc::new(&machine(&[])), machine(&[setting])), words);
    }
}

#[test]
fn a_machine_file_whose_devices_contradict_it_is_refused() {
    for (setting, words) in [
        ("devices.4.name=X", "differ from every other"),
        ("axes.Z.drive.device=X", "also the drive of another"),
        ("devices.2.kind=inverter", "must be a servo drive"),
        ("io.handwheel=io", "\"encoder\""),
        ("devices.3.startup=[{index=0x6065,bits=8,value=256}]", "does not fit in 8 bits"),
    ] {
        assert_says(&MachineFile::reference().machine_with(&[setting]).unwrap_err().to_string(), &[words]);
    }
}

#[test]
fn buses_on_one_thread_keep_to_their_own_time_and_frames() {
    let (mut early, mut late) = (Rig::powered(&[]), Rig::powered(&[]));
    late.run(5000);
    for _ in 0..100 {
        early.run(1);
        late.run(1);
    }
    assert!([early, late].iter().all(|rig| rig.bus.health().ready && rig.bus.health().missed == 0));
}

#[test]
fn a_capture_holds_every_frame_and_its_reply() {
    let (machine, file) = (machine(&[]), tempfile::NamedTempFile::new().unwrap());
    drop(Bus::start(&machine, Pcap::wrap(Box::new(Pc::new(&machine)), file.path()).unwrap()).unwrap());
    let capture = std::fs::read(file.path()).unwrap();
    let (mut rest, mut frames) = (&capture[24..], 0);
    while let Some((header, tail)) = rest.split_first_chunk::<16>() {
        let (frame, tail) = tail.split_at(u16::from_le_bytes([header[8], header[9]]).into());
        assert_eq!((frame[6] >> 1 & 1, &frame[12..14]), ((frames % 2) as u8, &[0x88, 0xA4][..]));
        (rest, frames) = (tail, frames + 1);
    }
    assert!(frames > 1000 && rest.is_empty());
}

#[test]
fn a_corrupt_eeprom_or_port_register_is_an_alarm() {
    // A category that is longer than the EEPROM and so leads back to itself; and a device with no link at all.
    for stuck in [(0x0508, &[1, 0, 0xFE, 0xFF][..]), (0x0110, &[0, 0])] {
        let mut pc = Pc::new(&machine(&[]));
        pc.stuck = Some(stuck);
        assert_says(&refusal(pc, machine(&[])), &["make no sense"]);
    }
    assert!(Rig::start(Pc::new(&machine(&[])), machine(&[])).is_ok());
}

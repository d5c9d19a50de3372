//! Power-on and power-off: positions that must be confirmed, a slant bed's brake, and the report.

use std::io::Read;

use base64ct::{Base64, Encoding};
use control::{Machinery, Remembered};
use model::config::MachineFile;
use model::geometry::{Axis, Servo};
use protocol::{Reply, RunState};
use rigs::{Shop, project, simulated};
use sim::link::SimLink;

fn found_at(shop: Shop, position: f64) -> Shop {
    let Shop { controller, folder, .. } = shop;
    drop(controller);
    Shop::open(folder, &[&format!("simulator.axes.X.position={position:?}")])
}

fn doubts(shop: &mut Shop) -> bool {
    shop.wait(1.1).alarms.iter().any(|alarm| alarm.number == 1725)
}

#[test]
fn an_absolute_axis_that_is_found_elsewhere_runs_no_program_until_that_is_confirmed() {
    let mut shop = Shop::with(&["simulator.axes.X.position=100.0"]);
    shop.mdi("G00 X80");
    assert!(!doubts(&mut shop));
    let mut shop = found_at(shop, 40.2);
    assert!(!doubts(&mut shop));

    // Neither a reset nor another power cut clears it.
    let mut shop = found_at(found_at(shop, 0.0), 0.0);
    shop.press("reset");
    assert!(doubts(&mut shop));
    shop.ask("mode mdi");
    shop.refuses("mdi M08", "X reads 0.000, and was at 80.400");
    shop.ask("mode home");
    shop.refuses("home", "not where it was");
    shop.ask("confirm-position");
    shop.mdi("G00 X0");
    assert!(!doubts(&mut found_at(shop, 0.0)));
}

#[test]
fn a_following_error_says_what_the_drive_said() {
    let mut shop = Shop::new();
    shop.inject(sim::Injection::DriveLimit { servo: Servo::Axis(Axis::Z), pressed: true });
    let status = shop.mdi("G01 Z0 F1000");
    assert!(status.alarms[0].number == 121 && status.alarms[0].message.contains("limit switch"), "{:?}", status.alarms);
}

/// How far the slide sinks once it has come to rest, or from where it stood.
#[test]
fn a_slant_bed_x_stays_up_in_every_stop() {
    let machine = MachineFile::read(&project("config/shop-lathe.toml")).unwrap().machine().unwrap();
    let stops = ["estop", "reset", "drop=4", "drop=2000", "unplug=X", "unplug=Z", "fault=Z", "jam=Z", "shut-down"];
    for (stop, moving) in stops.into_iter().flat_map(|stop| [(stop, false), (stop, true)]) {
        let program = if moving { "G98 G01 X100 Z0 F3000\nM30\n" } else { "G98 G01 Z0 F3000\nM30\n" };
        let cue = format!("0.7:{}", if stop == "shut-down" { "hold" } else { stop });
        let mut job = rigs::job(machine.clone(), program, &[&cue]);
        let (mut rested_at, mut fall, x) = (None, 0.0_f64, Servo::Axis(Axis::X));
        for step in 0..1800 {
            job.step(|_| ());
            let cycle = job.controller.machinery().unwrap().cycle().unwrap();
            if stop == "shut-down" && step == 1000 {
                cycle.shut_down(0.001);
            }
            let slide = cycle.bus.link::<SimLink>().unwrap().lathe().truth().servos[x];
            if step > 700 && slide.velocity > -0.5 {
                rested_at.get_or_insert(slide.position);
            }
            fall = fall.max(rested_at.map_or(0.0, |at| at - slide.position));
        }
        println!("{stop}, {}: {fall:.4} mm", if moving { "moving" } else { "standing" });
        assert!(rested_at.is_some() && fall < 0.05, "{stop}, moving {moving}: {fall} mm");
    }
}

#[test]
fn a_report_rebuilds_the_cabinet_and_holds_no_program_or_password() {
    let mut shop = Shop::new();
    shop.run("G00 X50\nG77777 (SECRET)\nM30\n");
    shop.press("reset");
    shop.wait(0.5);
    shop.is(RunState::Ready);
    shop.ask("write-object Z 0x6065 424242");
    shop.ask("set-password builder hunter22");
    let Reply::Archive(archive) = shop.ask("report") else { panic!() };
    let (archive, folder) = (Base64::decode_vec(&archive).unwrap(), tempfile::tempdir().unwrap());
    for entry in tar::Archive::new(archive.as_slice()).entries().unwrap() {
        let mut bytes = Vec::new();
        entry.unwrap().read_to_end(&mut bytes).unwrap();
        let text = String::from_utf8_lossy(&bytes);
        assert!(["SECRET", "G77777", "argon2"].iter().all(|secret| !text.contains(secret)));
    }
    tar::Archive::new(archive.as_slice()).unpack(folder.path()).unwrap();
    let inside = |name: &str| folder.path().join("headstock-report").join(name);
    assert!(inside("start-up.pcap").metadata().unwrap().len() > 100_000 && inside("devices/7.eeprom").exists());

    let rehearsal = MachineFile::read(&inside("rehearsal.toml")).unwrap();
    let start = || Machinery::start(simulated(rehearsal.machine().unwrap()), &Remembered::default());
    let mut machinery = start().unwrap();
    let mut access = machinery.access.take().unwrap();
    assert!(access.send(ethercat::bus::Request::read(4, "0x6065".parse().unwrap())));
    (0..50).for_each(|_| machinery.tick());
    assert_eq!(access.receive().unwrap().unwrap().number(), 424_242);
    // A device that the real cabinet lacked is missing here too.
    std::fs::remove_file(inside("devices/7.eeprom")).unwrap();
    assert!(start().err().unwrap().message().contains("live (device 7"));
}

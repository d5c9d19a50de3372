//! Tuning by measuring, held against what the simulated iron really is.

use std::sync::mpsc;

use model::config::MachineFile;
use model::geometry::Axis;
use protocol::{Reply, RunState, Tuned};
use rigs::{Shop, request};

use super::iron::{groove, roundness, tap};
use super::rig::*;

/// The shop lathe before anyone has measured it, with further `KEY=VALUE` changes to its file.
fn untuned(changes: &[&str]) -> Shop {
    let mut file = MachineFile::read(&rigs::project("config/shop-lathe.toml")).unwrap();
    for table in ["axes.X", "axes.Z", "axes.Y", "spindles.main", "spindles.live"] {
        for key in ["tuning", "drive.position_gain", "drive.velocity_lag", "backlash"] {
            file.set(&format!("{table}.{key}"), "").unwrap();
        }
    }
    changes.iter().flat_map(|it| it.split_once('=')).for_each(|(key, value)| file.set(key, value).unwrap());
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("machine.toml"), file.text).unwrap();
    let mut shop = Shop::open(folder, &[]);
    shop.press("mode mdi");
    shop
}

fn tune(shop: &mut Shop, words: &str) -> Tuned {
    let Reply::Tuned(tuned) = shop.ask(words) else { panic!("no findings") };
    tuned.saved.iter().for_each(|(key, value)| println!("{key} = {value}"));
    *tuned
}

#[track_caller]
fn within(found: f64, wanted: f64, share: f64) {
    assert_near(found, wanted, wanted.abs() * share);
}

/// The builder's part: a dial on the slide, and a move back.
fn read_the_dial(shop: &mut Shop, axis: Axis) {
    shop.press(&format!("test-move {axis} 1"));
    shop.wait(0.5);
    let zeroed = shop.slide(axis);
    shop.press(&format!("test-move {axis} -0.5"));
    shop.wait(0.5);
    let reading = shop.slide(axis) - zeroed;
    shop.press(&format!("calibrate {reading:.3}; apply-parameters"));
}

#[test]
fn tuning_finds_the_shop_lathes_iron_and_the_settings_in_its_file() {
    let mut shop = untuned(&[]);
    let tuned = tune(&mut shop, "tune");
    shop.shows(200.0, 100.0);
    for (slide, gravity) in tuned.drives.iter().zip([981.0 * 0.5_f64.sqrt() / 50.0, 0.0]) {
        println!("{}: resonance {:?}, {} % unexplained", slide.drive, slide.resonance, slide.unexplained);
        within(slide.position_gain, 50.0, 0.05);
        within(slide.velocity_lag, 1.0 / (std::f64::consts::TAU * 40.0), 0.1);
        within(slide.integral_time.unwrap(), 0.02, 0.1);
        within(slide.rated_acceleration, 5000.0 / 0.7, 0.1);
        within(slide.friction, 8.0 * 1.15, 0.15);
        within(slide.resonance.unwrap(), 153.8, 0.04);
        assert_near(slide.gravity, gravity, 0.3);
        assert_eq!((slide.velocity_offset, slide.torque_offset, slide.delay), (Some(true), true, 0.0));
    }
    let spindle = &tuned.drives[2];
    within(spindle.position_gain, 30.0, 0.05);
    within(spindle.rated_acceleration, 8000.0 / 3.0, 0.05);
    assert_eq!(spindle.resonance, None);
    let (before, after) = (tuned.before.unwrap().roundness, tuned.after.unwrap().roundness);
    figure("circle test before", before, 100.0);
    figure("circle test after", after, before * 1e3 / 3.0);

    ["tune Y", "tune live"].into_iter().for_each(|words| drop(tune(&mut shop, words)));
    [Axis::X, Axis::Z, Axis::Y].into_iter().for_each(|axis| read_the_dial(&mut shop, axis));
    let (found, filed) = (shop.controller.machine().parameters(), shop_lathe(&[]).parameters());
    for (found, filed) in found.iter().zip(&filed).filter(|(it, _)| !it.key.starts_with("operation")) {
        match [found, filed].map(|it| it.value.as_ref().and_then(toml::Value::as_float)) {
            [Some(a), Some(b)] => assert!((a - b).abs() <= 0.02 * b.abs(), "{}: {a} was found, not {b}", found.key),
            _ => assert_eq!(found, filed),
        }
    }
}

#[test]
fn unlike_drives_that_ignore_their_offsets_or_delay_their_set_points_are_brought_together() {
    let x = "simulator.axes.X={position_gain=70, command_delay=0.002, torque_offset=false, slide={speed_loop=55}}";
    let z = "simulator.axes.Z={position_gain=35, velocity_offset=false, torque_offset=false, slide={}}";
    let mut shop = untuned(&[x, z, "spindles.main.drive.feed_forward=false", "axes.Z.max_following_error=7"]);
    let tuned = tune(&mut shop, "tune");
    let offsets: Vec<_> = tuned.drives.iter().map(|it| (it.velocity_offset, it.torque_offset)).collect();
    assert_eq!(offsets, [(Some(true), false), (Some(false), false), (None, true)]);
    within(tuned.drives[0].delay, 0.002, 0.1);
    within(tuned.drives[1].position_gain, 35.0, 0.02);
    let after = shop.controller.machine().clone();
    assert!(tuned.before.unwrap().roundness > 0.5);
    figure("unlike drives, circle", roundness(after.clone(), 10.0, 2000.0), 25.0);
    figure("unlike drives, thread", groove(after.clone(), &[300, 1500], &[]), 10.0);
    figure("unlike drives, tap", tap(after, 1500, 1.0), 25.0);
}

#[test]
fn an_ideal_drive_is_found_to_be_one() {
    let mut shop = Shop::new();
    shop.press("mode mdi");
    let slide = &tune(&mut shop, "tune Y --distance -10").drives[0];
    within(slide.position_gain, 100.0, 0.02);
    within(slide.velocity_lag, 0.002, 0.05);
    assert_eq!((slide.integral_time, slide.friction, slide.gravity, slide.resonance), (None, 0.0, 0.0, None));
}

#[test]
fn tuning_keeps_to_its_bounds_and_a_reset_or_a_hold_ends_it_with_nothing_changed() {
    let mut shop = untuned(&["axes.Z.max=110"]);
    shop.refuses("tune X", "Z has no room");
    shop.refuses("tune Q", "no drive");
    shop.refuses("tune X --distance 500", "5 to 50");
    let before = shop.controller.machine().clone();
    for key in ["reset", "hold"] {
        let (answer, answered) = mpsc::channel();
        shop.controller.submit(request("tune Z --distance -8"), Box::new(move |it| answer.send(it).unwrap()));
        let start = shop.slide(Axis::Z);
        for _ in 0..300 {
            shop.wait(0.01);
            assert!((start - 8.1..start + 0.1).contains(&shop.slide(Axis::Z)));
        }
        shop.ask(key);
        shop.wait(1.0);
        let stood = shop.slide(Axis::Z);
        assert!(answered.try_recv().unwrap().is_err());
        shop.wait(0.3);
        assert_near(shop.slide(Axis::Z), stood, 1e-4);
        assert_ne!(shop.status().state, RunState::Running);
        assert_eq!(shop.controller.machine(), &before);
    }
}

//! A cabinet as it comes from its makers: strict devices, and drives on their factory settings.

use std::path::Path;

use esi::Library;
use ethercat::bus::scan::{draft, scan};
use ethercat::bus::{Bus, Request, StartUp, explain, survey, wait_for_devices};
use ethercat::drive::Object;
use link::Link;
use model::config::{Machine, MachineFile};
use model::geometry::Axis;
use model::signals::Target;
use sim::Injection;

use crate::rig::{Pc, Rig, S, X, Z, assert_near, assert_says, machine};

const FILE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/ethercat/cabinet.xml");
const LAMP: &str = "io.outputs.lamp={device='io2',bit=0}";

fn library() -> Library {
    let mut library = Library::default();
    library.add(Path::new(FILE)).unwrap();
    library
}

fn drafted(types: &[&str], roles: &str) -> MachineFile {
    let cabinet = sim::cabinet(&types.iter().map(|name| format!("{FILE}#{name}")).collect::<Vec<_>>()).unwrap();
    let chain = scan(Box::new(Pc::new(&cabinet)), &library()).unwrap();
    let roles: Vec<_> = roles.split_terminator(',').map(|role| role.parse().unwrap()).collect();
    MachineFile { path: None, text: draft(&chain, &roles).unwrap() }
}

fn lathe(overrides: &[&str]) -> Machine {
    drafted(&["COUPLER", "OUTPUTS", "DRIVE", "DRIVE"], "X=5mm:floating,main=1turn").machine_with(overrides).unwrap()
}

fn start(machine: Machine) -> Result<Rig, String> {
    Rig::start(Pc::new(&machine), machine).map_err(|alarm| alarm.to_string())
}

fn number(rig: &mut Rig, device: u16, index: u16, sub: u8) -> u64 {
    rig.ask(Request::read(device, Object::new(index, sub))).unwrap().number()
}

#[test]
fn factory_settings_are_mended_by_name_and_the_slide_then_follows() {
    let machine = lathe(&["axes.X.max_velocity=100", "io.outputs.lamp={device='X',bit=16}"]);
    let mut start_up = StartUp::default();
    Bus::start_with(&machine, Box::new(Pc::new(&machine)), &mut start_up).unwrap();
    let mended =
        ["X (device 3, X axis): the speed cap 0x607F:00 was 1000000, and is now 3145728", "0x6085", "0x2001:14"];
    assert_says(&start_up.remarks.join("\n"), &mended);
    assert_eq!(start_up.round_trip_ns, 250_000);

    let mut rig = start(machine).unwrap();
    assert_eq!(number(&mut rig, 2, 0x6085, 0), 600 * 131_072 / 5);
    rig.power_on();
    rig.commanded.outputs.set(0, true);
    let mut worst = 0.0_f64;
    rig.travel(X, -60.0, 1000, |rig, _| {
        if let Target::Position { position, .. } = rig.commanded.servos[X].target {
            worst = worst.max((position - rig.feedback(X).position).abs());
        }
    });
    // Without feed-forward it would trail by 94 mm/s over 40 1/s.
    assert!(worst < 0.4, "{worst}");
    assert_near(rig.truth(X).position, -60.0, 1e-2);
    assert!(rig.pc().sim.lathe().truth().outputs.get(0), "the drive's output is masked");
    rig.spin(S, 15.0);
    assert_near(rig.truth(S).velocity, 15.0, 0.01);
    rig.assert_no_alarm();
}

#[test]
fn a_wrong_scale_in_the_machine_file_does_not_cancel_out() {
    let mut rig = start(lathe(&["axes.X.drive.counts_per_unit=-13107.2"])).unwrap();
    rig.power_on();
    rig.travel(X, 4.0, 500, |_, _| {});
    assert_near(rig.truth(X).position, -2.0, 1e-2);
}

#[test]
fn what_contradicts_the_machine_file_is_refused_by_name() {
    let absolute = ["axes.X.homing.method=absolute", "axes.X.min=-100", "axes.X.max=100"];
    for (settings, words) in [
        (&absolute[..], &["1718", "X (device 3", "C00.07 (0x2000:08) is 0, and must be 1"][..]),
        (&["axes.X.homing.remembered=true"], &["1718"]),
        (&["simulator.cabinet.devices.X.stored=[{index=0x6091,sub=1,value=8}]"], &["1719", "0x6091:01 is 8"]),
        (&["devices.2.startup=[{index=0x607F,value=100000}]"], &["1719", "0x607F", "13 %"]),
        (&["axes.X.homing.method=drive"], &["1719", "no homing mode"]),
        (&["bus.cycle_us=300"], &["1719", "multiple of 125"]),
        (&["bus.cycle_us=250"], &["1719", "250 µs before"]),
        (&["simulator.cabinet.round_trip_us=900"], &["1706", "a round trip took 900 µs of its 1000"]),
        (
            &["devices.2.op_delay=0", "devices.3.op_delay=0", "devices.2.op_timeout=0.2"],
            &["1704", "X (device 3", "op_delay"],
        ),
    ] {
        assert_says(&start(lathe(settings)).err().expect(settings[0]), words);
    }
    start(lathe(&[&absolute[..], &["simulator.axes.X.absolute=true"]].concat())).unwrap();
}

#[test]
fn early_refusals_slow_ports_and_devices_without_lrw_need_no_setting() {
    for settings in [
        &["devices.2.op_delay=0", "devices.3.op_delay=0"][..],
        &["simulator.cabinet.round_trip_us=700"],
        &["simulator.cabinet.devices.X.ignores_lrw=true"],
    ] {
        let mut rig = start(lathe(settings)).unwrap();
        rig.power_on();
        rig.travel(X, 2.0, 300, |_, _| {});
        assert_near(rig.truth(X).position, 2.0, 1e-2);
        // The roll call that names a lost device needs no second round trip either.
        rig.inject(Injection::Unplug { device: 3 });
        rig.run(20);
        assert_says(&rig.alarm(), &["450", "main (device 4"]);
        assert_eq!(rig.bus.health().missed, 0);
        rig.inject(Injection::Replug { device: 3 });
        rig.recover();
    }
}

#[test]
fn a_cabinet_that_is_switched_on_late_is_waited_for() {
    let machine = lathe(&["simulator.cabinet.late_by=3"]);
    assert_says(&start(machine.clone()).err().unwrap(), &["242"]);
    let link = wait_for_devices(&machine, Box::new(Pc::new(&machine)), |answering| answering == 0);
    assert!(Bus::start(&machine, link).unwrap().health().ready);
}

#[test]
fn a_terminal_with_no_firmware_is_off_as_soon_as_the_bus_is_shut_down() {
    let mut rig = start(lathe(&[LAMP, "bus.watchdog_ms=5000"])).unwrap();
    rig.commanded.outputs.set(0, true);
    rig.run(5);
    assert!(rig.pc().sim.lathe().truth().outputs.get(0));
    rig.bus.shut_down();
    let later = rig.pc().now() + 2_000_000;
    rig.pc().receive(&mut [0; _], later);
    assert!(!rig.pc().sim.lathe().truth().outputs.get(0));
}

#[test]
fn a_lost_terminal_is_named_though_the_drives_behind_its_coupler_still_answer() {
    let mut rig = start(lathe(&[])).unwrap();
    rig.inject(Injection::Unplug { device: 1 });
    rig.run(5);
    assert_says(&rig.alarm(), &["450", "io2 (device 2)"]);
    assert_eq!(rig.bus.health().down, 0b10);
}

#[test]
fn a_draft_names_what_it_cannot_use_and_assumes_no_homing() {
    let refused_line = |file: MachineFile| file.machine().unwrap_err().place.clone().unwrap().text;
    assert_says(&refused_line(drafted(&["DRIVE", "SERCOS"], "X=5mm:floating")), &["unsupported", "SoE"]);
    assert_says(&refused_line(drafted(&["DRIVE"], "X=5mm")), &["homing"]);
}

#[test]
fn an_absolute_position_is_the_one_within_the_travel() {
    let fine = |counts: &str| {
        let place = ["axes.Z.min=-590", "axes.Z.max=-30", "axes.Z.reference=-30", "simulator.axes.Z.position=-580"];
        machine(&[&place[..], &[counts]].concat())
    };
    assert_near(start(fine("axes.Z.drive.counts_per_unit=6710886")).unwrap().feedback(Z).position, -580.0, 1e-4);
    assert_says(&start(fine("axes.Z.drive.counts_per_unit=8388608")).err().unwrap(), &["1720", "Z (device 5", "512"]);

    // An encoder whose zero homing found far away.
    let remembered = ["axes.Z.homing={method='floating',remembered=true}", "simulator.axes.Z.position=30000"];
    let (machine, mut sensed) = (machine(&remembered), Default::default());
    let mut start_up = StartUp { zeros: [(Axis::Z, -30_000.0)].into(), ..StartUp::default() };
    let mut bus = Bus::start_with(&machine, Box::new(Pc::new(&machine)), &mut start_up).unwrap();
    bus.wait();
    bus.exchange(&Default::default(), &mut sensed, &mut Default::default());
    assert_near(sensed.servos[Z].position, 30_000.0, 1e-4);
}

#[test]
fn warnings_and_limits_are_told_in_words_once() {
    let mut rig = Rig::powered(&[]);
    rig.inject(Injection::Warning { servo: X, code: Some(0x7305) });
    rig.inject(Injection::DriveLimit { servo: Z, pressed: true });
    let mut told = Vec::new();
    for _ in 0..1000 {
        rig.run(1);
        told.extend(rig.bus.notice().map(|notice| explain(&rig.machine, notice).to_string()));
    }
    assert_eq!(told.len(), 3, "{told:?}");
    assert_says(&told.join("\n"), &["warning: X (device 4, X axis), error 0x7305 (encoder", "1722", "1723"]);
    assert_says(rig.bus.health().drives[Z].hindrance().unwrap(), &["limit switch"]);
}

#[test]
fn a_builder_s_profile_is_read_from_beside_the_machine_file() {
    let folder = tempfile::tempdir().unwrap();
    let text = MachineFile::reference().text.replace("name = \"X\"", "name = \"X\"\nprofile = \"mine.toml\"");
    let with = |profile: &str| {
        std::fs::write(folder.path().join("mine.toml"), profile).unwrap();
        start(MachineFile { path: Some(folder.path().join("lathe.toml")), text: text.clone() }.machine().unwrap())
    };
    let whole = "version = 1\nassign_activate = 0x300\nstartup = [{ index = 0x6099, sub = 1, complete = true, bytes = [7, 0, 0, 0, 9, 0, 0, 0] }]";
    let mut rig = with(whole).unwrap();
    assert_eq!(*rig.ask(Request::read_whole(3, 0x6099)).unwrap(), [2, 0, 7, 0, 0, 0, 9, 0, 0, 0]);
    assert_says(&with("version = 1\nremapp = true").err().unwrap(), &["X (device 4", "mine.toml, line 2", "remapp"]);
    assert_says(&with("remap = true").err().unwrap(), &["version = 1"]);
}

#[test]
fn a_survey_reads_what_the_devices_list_through_lost_frames_and_leaves_passwords_out() {
    let own = machine(&[]);
    let read = |late_every| {
        let mut pc = Pc::new(&own);
        pc.late_every = late_every;
        survey::at_rest(Box::new(pc), &own, &Library::default()).unwrap().swap_remove(3).dictionary.unwrap()
    };
    let objects = read(None).objects;
    assert!(objects.iter().any(|it| (it.index, it.sub, it.access, &it.bytes[..]) == (0x605A, 0, Some(0x3F), &[2, 0])));
    assert_eq!(read(Some(23)).objects, objects);

    let lathe = lathe(&[]);
    let objects = survey::at_rest(Box::new(Pc::new(&lathe)), &lathe, &library()).unwrap().swap_remove(2).dictionary;
    let has = |index| objects.as_ref().unwrap().objects.iter().any(|object| object.index == index);
    assert!(has(0x2001) && !has(0x2002));
}

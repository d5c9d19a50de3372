//! Auto and MDI: starting, pausing, the run switches and the counters.

use model::geometry::Axis::{X, Z};
use protocol::RunState::*;
use protocol::{Device, Reply};
use sim::Injection;

use rigs::{Shop, near};

const LONG_CUT: &str = "M03 S600\nG00 X60 Z0\nG01 Z-100 F3000\nG00 X80\nM30\n";

fn in_the_cut(shop: &mut Shop) {
    shop.start(LONG_CUT);
    shop.until(|status| status.axes[1].absolute < -20.0);
}

#[test]
fn a_program_runs_with_its_tool_spindle_and_coolant_and_counts_a_part() {
    let mut shop = Shop::new();
    shop.refuses("start", "No program");
    shop.start("T0303\nM03 S900\nM08\nG00 X50 Z2\nG01 Z-20 F1200\nM30\n");
    let cutting = shop.until(|status| status.program.line == 5 && status.feed > 1190.0);
    assert_eq!((cutting.tool, cutting.offset, cutting.devices[&Device::Coolant]), (3, 3, true));
    assert!(cutting.modal_codes.contains(&"G01".into()) && cutting.axes[1].to_go < -10.0);
    near(shop.rpm(), 900.0, 5.0);
    let done = shop.settle();
    shop.shows(50.0, -20.0);
    assert_eq!((done.state, done.counters.parts, shop.wait(0.5).devices[&Device::Coolant]), (Ready, 1, false));
    near(shop.rpm(), 0.0, 5.0);
}

#[test]
fn mdi_keeps_its_modes_and_its_spindle() {
    let mut shop = Shop::new();
    shop.refuses("mdi G00X1", "MDI mode");
    shop.mdi("M03 S500\nG01 X150 F6000");
    assert_eq!(shop.mdi("W-10").counters.parts, 0);
    shop.shows(150.0, 90.0);
    near(shop.rpm(), 500.0, 5.0);
}

#[test]
fn single_block_stops_after_each_block_and_each_leg_of_a_cycle() {
    let mut shop = Shop::new();
    shop.press("switch single-block on");
    shop.run("G00 X60 Z2\nG90 X50 Z-10 F3000\nM30\n");
    for (x, z) in [(60.0, 2.0), (50.0, 2.0), (50.0, -10.0), (60.0, -10.0), (60.0, 2.0)] {
        shop.is(Stopped);
        shop.shows(x, z);
        shop.press("start");
    }
    shop.is(Ready);
}

#[test]
fn single_block_acts_on_blocks_that_were_already_queued() {
    let mut shop = Shop::new();
    shop.start("G01 Z60 F3000\nX150\nZ20\nX100\nM30\n");
    shop.wait(0.3);
    assert_eq!(shop.press("switch single-block on").state, Stopped);
    near(shop.axis(Z).absolute, 60.0, 1e-4);
    near(shop.press("start").axes[0].absolute, 150.0, 1e-4);
    shop.press("switch single-block off; start");
    shop.shows(100.0, 20.0);
}

#[test]
fn optional_stop_and_block_skip_obey_their_switches() {
    let program = "G00 X100\nM01\n/Z50\nM00\nX90\nM30\n";
    let mut shop = Shop::new();
    assert_eq!(shop.run(program).program.line, 4);
    shop.shows(100.0, 50.0);
    shop.press("reset; mode home; home; switch optional-stop on; switch block-skip on");
    assert_eq!(shop.run(program).program.line, 2);
    shop.press("start; start");
    shop.shows(90.0, 100.0);
}

#[test]
fn after_jogging_away_in_a_hold_the_cut_goes_on_from_where_it_stopped() {
    let mut shop = Shop::new();
    in_the_cut(&mut shop);
    let held_at = shop.press("mode jog").axes[1].absolute;
    shop.is(Held);
    shop.jog("X plus", 0.5);
    shop.press("spindle stop");
    shop.refuses("turret 2", "program");
    shop.refuses("start", "auto mode");
    shop.press("mode auto");
    shop.refuses("start", "spindle");
    shop.press("spindle forward");
    shop.ask("start");
    let cutting = shop.until(|status| status.axes[1].absolute < held_at - 0.01);
    near(cutting.axes[0].absolute, 60.0, 1e-4);
    shop.settle();
    shop.shows(80.0, -100.0);
}

#[test]
fn reset_restores_the_modes_of_the_block_that_was_executing() {
    let mut shop = Shop::new();
    shop.start("G01 Z0 F3000\n#500=7\nG20 G00 X1\nM30\n");
    shop.wait(0.5);
    let status = shop.press("reset");
    assert!(!status.inch && status.modal_codes.contains(&"F3000".into()), "{status:?}");
    assert!(matches!(shop.ask("offsets"), Reply::Offsets(offsets) if offsets.variables.is_empty()));
}

#[test]
fn reset_forgets_a_follower_axis_that_was_only_read_ahead() {
    let mut shop = Shop::new();
    shop.start("G01 W-50 F300\nG150 P2 Q3\nW-1\nM30\n");
    shop.wait(0.1);
    shop.is(Running);
    shop.press("reset");
    assert_eq!(shop.mdi("G00 W1").axes[2].machine, 0.0);
    near(shop.mdi("G150 P2 Q3\nG00 W1").axes[2].machine, 1.0, 1e-4);
}

#[test]
fn overrides_act_in_the_cut_and_have_limits() {
    let mut shop = Shop::new();
    in_the_cut(&mut shop);
    shop.refuses("override feed 151", "150");
    shop.ask("override feed 50");
    shop.ask("override spindle 120");
    near(shop.wait(0.3).feed, 1500.0, 5.0);
    near(shop.rpm(), 720.0, 5.0);
}

#[test]
fn under_the_locks_the_readout_moves_and_the_machine_does_not() {
    let mut shop = Shop::new();
    let before = shop.slide(Z);
    shop.press("switch machine-lock on; switch auxiliary-lock on");
    shop.start("T0500\nM03 S500\nG00 X60 Z0\nM00\nM30\n");
    assert_eq!(shop.settle().tool, 1);
    shop.shows(60.0, 0.0);
    near(shop.slide(Z), before, 1e-3);
    near(shop.rpm(), 0.0, 1.0);
    shop.refuses("switch machine-lock off", "under way");
    assert_eq!(shop.press("start; switch machine-lock off").counters.parts, 0);
    shop.shows(200.0, 100.0);
    shop.mdi("G00 W-1");
    near(shop.slide(Z), before - 1.0, 0.01);
}

#[test]
fn a_dry_run_needs_no_spindle_and_a_trial_run_needs_the_handwheel() {
    let mut shop = Shop::new();
    shop.press("switch dry-run on");
    assert_eq!(shop.run("G99 G01 W-5 F0.01\nM30\n").state, Ready);
    shop.press("switch dry-run off; switch handwheel-trial on");
    shop.start("G98 G01 W-50 F3000\nM30\n");
    near(shop.wait(0.5).axes[1].absolute, 95.0, 1e-6);
    for _ in 0..20 {
        shop.inject(Injection::Handwheel(20));
        shop.wait(0.02);
    }
    let paced = shop.wait(1.0).axes[1].absolute;
    assert!(paced < 94.9 && shop.wait(0.5).axes[1].absolute == paced, "{paced}");
}

#[test]
fn a_looping_program_ends_with_its_batch() {
    let mut shop = Shop::with(&["operation.parts_required=3"]);
    assert_eq!(shop.run("G00 W-1\nM99\n").counters.parts, 3);
    shop.shows(200.0, 97.0);
    shop.refuses("start", "batch");
    assert_eq!(shop.press("set-parts 2; start").counters.total_parts, 4);
}

#[test]
fn a_mistake_stops_the_machine_before_its_block() {
    let mut shop = Shop::new();
    let status = shop.run("M03 S500\nG00 X60 Z0\nG47 X10\nM30\n");
    assert_eq!(
        (status.state, status.alarms[0].line, status.alarms[0].file.as_deref()),
        (Alarm, Some(3), Some("part.nc"))
    );
    shop.shows(60.0, 0.0);
    shop.refuses("start", "alarm");
    assert_eq!(shop.press("reset").alarms, []);
    assert!(matches!(shop.ask("alarm-history"), Reply::Alarms(rows) if rows[0].number == 10));
}

#[test]
fn a_background_program_works_its_port_while_the_slides_move() {
    let mut shop = Shop::with(&["operation.lock_o9000=false"]);
    shop.start("M70 P0\nG01 W-20 F3000\nG4.5\nG00 U-10\nM30\nO9940\nM80 K1\nG04 X1\nM81 K1\nG4.5\nM99\n");
    let port = shop.controller.machine().io.output_index("out_1").unwrap();
    shop.wait(0.8);
    assert!(shop.lathe().truth().outputs.get(port));
    shop.shows(200.0, 80.0);
    shop.settle();
    assert!(!shop.lathe().truth().outputs.get(port));
    shop.shows(190.0, 80.0);
}

#[test]
fn a_background_axis_moves_to_and_fro_beside_the_program() {
    let mut shop = Shop::new();
    shop.start("G207 Y5 F3000 P1\nG01 W-50 F3000\nG205\nG204\nG00 V1\nM30\n");
    let ys: Vec<f64> = (0..100).map(|_| shop.wait(0.01).axes[2].absolute).collect();
    assert!(ys.windows(2).filter(|pair| pair[0] < 2.5 && pair[1] >= 2.5).count() >= 2, "{ys:?}");
    let done = shop.settle();
    assert_eq!((done.state, done.axes[2].absolute), (Ready, 1.0), "{:?}", done.alarms);
    near(shop.axis(X).absolute, 200.0, 1e-6);
}

#[test]
fn wired_keys_and_switches_work_the_program() {
    let wiring = "equipment.panel={cycle_start='in_0', feed_hold='in_1', reset='in_2', edit_lock='in_3', hold_feed='in_4', \
                  feed_override={inputs=['in_5'], percents=[100, 50]}}";
    let mut shop = Shop::with(&[wiring]);
    let set = |shop: &mut Shop, state: &str, input: u8| {
        shop.ask(&format!("inject {state}=in_{input}"));
        shop.wait(0.3)
    };
    let tap = |shop: &mut Shop, input| (set(shop, "on", input), set(shop, "off", input)).1.state;
    shop.store("part.nc", "G01 Z-500 F3000\nM30\n").unwrap();
    shop.press("select part.nc");
    assert_eq!([tap(&mut shop, 0), tap(&mut shop, 1), tap(&mut shop, 0)], [Running, Held, Running]);
    near(set(&mut shop, "on", 5).feed, 1500.0, 5.0);
    shop.refuses("override feed 80", "switch");
    assert_eq!((set(&mut shop, "on", 4).feed, tap(&mut shop, 2)), (0.0, Ready));
    set(&mut shop, "on", 3);
    assert!(shop.store("other.nc", "M30\n").is_err());
}

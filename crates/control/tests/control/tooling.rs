//! A tool and its offset stay together; names; the spindle's jog and orient keys; what a run screen shows.

use model::geometry::Axis;
use protocol::{Reply, RunState};
use rigs::Shop;

#[test]
fn an_origin_is_measured_only_with_the_offset_of_the_tool_in_position() {
    let mut shop = Shop::new();
    shop.press("measure 1 Z 123.4; set-origin 1 Z 0 --measure");
    assert_eq!(shop.axis(Axis::Z).absolute, 0.0);
    shop.mdi("T0101");
    assert_eq!(shop.axis(Axis::Z).absolute, 0.0, "the T word finds the origin where it was measured");
    shop.press("mode jog; turret 2");
    assert!(shop.settle().offset_astray);
    shop.refuses("set-origin 1 Z 0 --measure", "not that of the tool");
    assert!(!shop.press("use-offset 2").offset_astray);
    shop.press("set-tool 2 z 5");
    shop.refuses("set-origin 1 Z 0 --measure", "not that of the tool");
    shop.press("use-offset 2; set-origin 1 Z 7 --measure");
    shop.mdi("T0202");
    assert_eq!(shop.axis(Axis::Z).absolute, 7.0);
    shop.mdi("T0200");
    shop.refuses("set-origin 1 Z 0 --measure", "not that of the tool");
}

#[test]
fn mdi_runs_the_last_block_of_a_line() {
    let mut shop = Shop::new();
    assert_eq!(shop.mdi("G00 X100;Z50").alarms, []);
    shop.shows(100.0, 50.0);
}

#[test]
fn a_name_outlasts_a_power_cut() {
    let mut shop = Shop::new();
    shop.press("name-tool 3 切槽刀");
    shop.refuses(&format!("name-tool 3 {}", "x".repeat(41)), "up to 40");
    let Reply::Offsets(offsets) = shop.after_a_power_cut().ask("offsets") else { unreachable!() };
    assert_eq!(offsets.tools[2].name, "切槽刀");
}

#[test]
fn a_spindle_jog_ends_by_itself_and_an_oriented_spindle_is_let_go() {
    let mut shop = Shop::new();
    shop.refuses("spindle-jog", "mode");
    shop.press("mode jog");
    for _ in 0..5 {
        shop.ask("spindle-jog");
        shop.wait(0.1);
    }
    assert_eq!(shop.status().spindles[0].rpm, 40.0);
    assert_eq!(shop.wait(0.6).spindles[0].rpm, 0.0);
    shop.press("orient on");
    shop.until(|status| status.state == RunState::Ready && status.spindles[0].positioning);
    shop.press("orient off");
    shop.until(|status| status.state == RunState::Ready && !status.spindles[0].positioning);
}

#[test]
fn the_status_counts_passes_and_gives_the_real_feed_a_turn() {
    let mut shop = Shop::new();
    shop.start("G99 M03 S2000\nG00 X42 Z2\nG71 U2 R0.5 F0.3\nG71 P1 Q2\nN1 G00 X30\nN2 G01 Z-20\nM30\n");
    shop.ask("override feed 50");
    shop.until(|status| {
        status.program.pass == 2
            && status.program.cutting
            && status.feed_per_turn.is_some_and(|feed| (feed - 0.15).abs() < 0.001)
    });
}

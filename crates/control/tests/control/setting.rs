//! Tool setting, wear, work origins and tool life.

use model::geometry::Axis::{X, Z};
use protocol::{Offsets, Reply, RunState, ToolField};

use rigs::{Shop, near};

fn offsets(shop: &mut Shop) -> Offsets {
    let Reply::Offsets(offsets) = shop.ask("offsets") else { panic!("no offsets") };
    offsets
}

#[test]
fn a_tool_set_by_trial_cut_then_cuts_the_size_that_was_measured() {
    let mut shop = Shop::new();
    shop.mdi("G00 X120 Z30");
    shop.press("measure 2 Z 0; latch X");
    shop.mdi("G00 X180 Z90");
    shop.press("measure 2 X 48.5");
    shop.mdi("T0202\nG00 X48.5 Z0");
    assert_eq!((shop.axis(X).machine, shop.axis(Z).machine, shop.axis(X).latched), (120.0, 30.0, None));
}

#[test]
fn a_tool_set_at_the_fixed_point_meets_the_master_tools_tip() {
    let mut shop = Shop::new();
    shop.mdi("G00 X100 Z20");
    shop.press("set-relative X 0; set-relative Z 0");
    shop.mdi("G00 X108 Z17");
    shop.press("measure-relative 3 X; measure-relative 3 Z");
    let row = &offsets(&mut shop).tools[2].values;
    assert_eq!((row[&ToolField::X], row[&ToolField::Z]), (8.0, -3.0));
}

#[test]
fn wear_is_guarded_and_acts_at_the_next_t_word_of_a_running_program() {
    let mut shop = Shop::new();
    shop.refuses("set-tool 1 wear-x -20 --add", "decimal point");
    shop.refuses("set-tool 1 tip 10", "0 to 9");
    shop.refuses("set-tool 99 x 1", "1 to 32");
    shop.start("T0101\nG01 X100 F3000\nT0101\nG00 X60\nM00\nM30\n");
    shop.wait(0.4);
    shop.refuses("set-tool 1 x 5", "Only wear");
    shop.ask("set-tool 1 wear-x -0.02 --add");
    shop.ask("set-tool 1 wear-x -0.02 --add");
    shop.settle();
    assert_eq!((shop.axis(X).absolute, shop.axis(X).machine), (60.0, 59.96));
}

#[test]
fn a_measured_origin_makes_the_readout_show_the_value() {
    let mut shop = Shop::new();
    shop.press("set-origin 0 Z 5; set-origin 1 Z 12.5 --measure; set-origin 2 X -30");
    shop.shows(200.0, 12.5);
    shop.mdi("G55");
    shop.shows(230.0, 95.0);
}

#[test]
fn a_spare_tool_takes_over_and_a_spent_group_alarms() {
    let mut shop = Shop::new();
    shop.press("set-tool-group 1 1 0202 0505");
    let program = "T0199\nG01 W-1 F3000\nM30\n";
    assert_eq!(shop.run(program).tool, 2);
    assert_eq!(shop.press("start").tool, 5);
    assert_eq!(shop.press("start").state, RunState::Alarm);
}

#[test]
fn life_in_minutes_counts_cutting_and_not_rapids() {
    let mut shop = Shop::new();
    shop.press("set-tool-group 1 10 0101 --minutes");
    shop.run("T0199\nG00 Z-300\nG01 W30 F600\nM30\n");
    near(offsets(&mut shop).tool_groups[0].tools[0].1 * 60.0, 3.0, 0.1);
}

#[test]
fn life_in_minutes_counts_the_cuts_of_a_cycle_whatever_the_modal_code() {
    let mut shop = Shop::new();
    shop.press("set-tool-group 1 10 0101 --minutes");
    // G00 stays in force through the cycle, which drills 20 mm at 10 mm/s.
    shop.run("T0199\nG00 X0 Z0\nG74 R0\nG74 Z-20 Q20000 F600\nM30\n");
    near(offsets(&mut shop).tool_groups[0].tools[0].1 * 60.0, 2.0, 0.1);
}

#[test]
fn a_blades_width_and_the_further_origins_are_entered_and_programs_find_them() {
    let mut shop = Shop::with(&["program.dialect=fanuc"]);
    shop.refuses("set-origin 55 Z 1", "G54.1");
    shop.press("set-origin 54 Z 30");
    shop.mdi("G54.1 P48");
    shop.shows(200.0, 70.0);
    let Offsets { origins, further_origins, .. } = offsets(&mut shop);
    assert!(matches!(&further_origins[..], [(48, origin)] if origin[&Z] == 30.0) && origins.len() == 7);

    let mut shop = Shop::with(&["program.dialect=seicos"]);
    shop.refuses("set-tool 1 wear-width -2", "decimal point");
    shop.press("set-tool 1 width 3; set-tool 1 wear-width -0.25");
    shop.mdi("#500=#2501+#3101");
    let Offsets { tools, variables, .. } = offsets(&mut shop);
    assert_eq!((tools[0].width, tools[0].wear_width, variables), (3.0, -0.25, vec![(500, 2.75)]));
    assert_eq!(tools[0].values.len(), 10, "the first release's clients know no other keys");
}

#[test]
fn a_latched_position_is_not_taken_for_another_tools() {
    let mut shop = Shop::new();
    shop.press("mode jog; latch X; turret");
    shop.refuses("measure 2 X 40", "latched with tool 1");
    shop.press("measure 1 X 40; measure 2 X 40");
}

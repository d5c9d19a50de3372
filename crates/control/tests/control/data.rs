//! Programs, parameters, access levels and backups, through requests.

use protocol::{Level, Reply, Request, RunState};

use rigs::Shop;

#[test]
fn what_was_answered_or_stored_by_a_program_outlasts_a_power_cut() {
    let mut shop = Shop::new();
    shop.press("set-tool 4 z -12.25; set-origin 1 Z 3; set-variable 510 1.5");
    shop.run("#100=1\n#520=#510*2\nM30\n");
    let Reply::Offsets(mut before) = shop.ask("offsets") else { panic!("no offsets") };
    before.variables.remove(0);
    assert_eq!(before.variables, [(510, 1.5), (520, 3.0)]);
    let mut shop = shop.after_a_power_cut();
    assert_eq!(shop.ask("offsets"), Reply::Offsets(before));
    assert_eq!((shop.status().program.selected.as_deref(), shop.status().counters.parts), (Some("part.nc"), 1));
}

#[test]
fn what_a_program_prints_is_kept_in_the_data_folder() {
    let mut shop = Shop::with(&["program.dialect=seicos"]);
    shop.run("POPEN\nPRINT (BORE),\nDPRNT[#500[21]]\nPCLOS\nM30\n");
    let printed = std::fs::read_to_string(shop.folder.path().join("printed.txt")).unwrap();
    assert_eq!(printed.lines().skip(1).collect::<Vec<_>>(), ["BORE  0.0"]);
}

#[test]
fn damaged_offsets_are_kept_and_nothing_runs_on_zeros() {
    let mut shop = Shop::new();
    shop.press("set-tool 1 x 5");
    shop.run("M30\n");
    let tools = shop.folder.path().join("tools.toml");
    std::fs::write(&tools, "version = 1\n[[tool]]\noffs").unwrap();
    let mut shop = shop.after_a_power_cut();
    assert!(shop.status().alarms[0].message.contains("damaged"), "{:?}", shop.status().alarms);
    shop.refuses("start", "damaged");
    shop.refuses("set-tool 1 x 6", "damaged");
    assert!(std::fs::read_to_string(tools).unwrap().ends_with("offs"));
    assert_eq!(shop.press("set-aside tools.toml; start").counters.parts, 2);
}

#[test]
fn reading_a_damaged_log_again_loses_no_variable() {
    let shop = Shop::new();
    std::fs::write(shop.folder.path().join("alarms.toml"), "rubbish").unwrap();
    let mut shop = shop.after_a_power_cut();
    shop.press("set-variable 100 7; reset; set-aside alarms.toml");
    assert!(matches!(shop.ask("offsets"), Reply::Offsets(offsets) if offsets.variables == [(100, 7.0)]));
}

#[test]
fn programs_stay_in_their_folder_and_the_one_under_way_stays_as_it_is() {
    let mut shop = Shop::new();
    for name in ["../tools.toml", "/tmp/escape.nc", "a/b.nc", ".."] {
        assert!(shop.store(name, "M30\n").is_err() && shop.try_to(&format!("read-program {name}")).is_err(), "{name}");
    }
    assert!(shop.store("O9001.nc", "M99\n").is_err());
    shop.run("M00\nM30\n");
    shop.refuses("delete-program part.nc", "under way");
    shop.press("copy-program part.nc next.nc; start; rename-program part.nc first.nc");
    assert_eq!(shop.status().program.selected.as_deref(), Some("first.nc"));
}

#[test]
fn a_program_is_read_in_its_own_dialect() {
    let mut shop = Shop::new();
    shop.store("part.nc", "G98 G01 X100. Z50. F6000.\nZ20. ,R2.\nX120.\nM30\n").unwrap();
    assert!(matches!(shop.ask("path part.nc"), Reply::Path(path) if path.alarm.is_some()));
    shop.refuses("set-dialect part.nc haas", "fanuc");
    shop.press("set-dialect part.nc fanuc; select part.nc; start");
    shop.shows(120.0, 20.0);
    assert!(matches!(shop.ask("path part.nc"), Reply::Path(path) if path.strokes.len() == 4));
}

#[test]
fn the_editor_is_told_every_bad_line() {
    let mut shop = Shop::new();
    let check = Request::CheckProgram { name: "new.nc".into(), text: "GO1 X1\nG00 X2\nX4,5\nM30\n".into() };
    let Ok(Reply::Alarms(rows)) = shop.controller.call(check) else { panic!("no alarms") };
    assert_eq!(rows.iter().map(|row| row.line).collect::<Vec<_>>(), [Some(1), Some(3)]);
}

#[test]
fn a_parameter_is_checked_saved_with_the_comments_and_waits_to_be_applied() {
    let mut shop = Shop::new();
    shop.refuses("set-parameter axes.Z.max_velocity -1", "must be from");
    assert!(!shop.press("set-parameter operation.wear_entry_limit 5; set-tool 1 wear-z 4").restart_needed);
    assert!(shop.press("set-parameter axes.Z.min -50").restart_needed);
    let saved = std::fs::read_to_string(shop.folder.path().join("machine.toml")).unwrap();
    assert!(saved.contains("min = -50") && saved.contains("# The reference lathe"));
    assert!(!shop.press("apply-parameters").restart_needed);
    assert_eq!(shop.mdi("G00 Z-60").state, RunState::Alarm);
}

#[test]
fn each_level_opens_only_its_own_requests() {
    let mut shop = Shop::new();
    shop.press("set-password builder b-secret; set-password setter s-secret");
    let mut shop = shop.after_a_power_cut();
    assert_eq!(shop.status().level, Level::Operator);
    shop.press("set-tool 1 wear-x 0.01");
    for request in ["set-tool 1 x 1", "write-program a.nc M30", "mdi G10P1X5", "backup"] {
        shop.refuses(request, "setter");
    }
    shop.refuses("login builder s-secret", "assword");
    shop.press("login setter s-secret; set-tool 1 x 1");
    for request in ["set-parameter name Mine", "force out_1 on", "set-password builder mine", "restore AAAA"] {
        shop.refuses(request, "builder");
    }
}

#[test]
fn a_backup_brings_back_programs_offsets_and_parameters() {
    let mut shop = Shop::new();
    shop.store("keep.nc", "M30\n").unwrap();
    shop.press("set-tool 2 radius 0.8; set-parameter name First");
    let (Reply::Archive(archive), offsets) = (shop.ask("backup"), shop.ask("offsets")) else { panic!("no archive") };
    let mut other = Shop::new();
    other.refuses("restore bm90IGEgdGFy", "");
    other.controller.call(Request::Restore { archive }).unwrap();
    assert_eq!((other.settle().machine.as_str(), other.ask("offsets")), ("First", offsets));
    assert_eq!(other.ask("read-program keep.nc"), Reply::Text("M30\n".into()));
}

#[test]
fn a_builders_m_code_that_no_program_can_reach_is_a_warning() {
    let ladder = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&ladder, "version 1\ncode M8\ncode M73\nalways -> done M8, done M73").unwrap();
    let ladder = format!("equipment.ladder={}", ladder.path().display());
    for (setting, named) in [
        ("name=Lathe", ": M03, M08 in `szgh`"),
        ("program.m_codes=[{written=173,runs=9}]", ": M03, M173, M08 in `szgh`"),
        ("program.builder_programs=true", ": M03, M08, M73 in `szgh`"),
    ] {
        let status = Shop::with(&[&ladder, "equipment.m_codes=[{code=3},{code=173}]", setting]).status();
        assert_eq!(status.state, RunState::Ready);
        assert!(
            matches!(&status.alarms[..], [row] if row.warning && row.message.ends_with(named)),
            "{:?}",
            status.alarms
        );
    }
}

#[test]
fn the_command_lists_a_row_for_each_device() {
    let esi = |name: &str, flags: &[&str]| {
        let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_headstock"));
        let output = command
            .arg("esi")
            .arg(rigs::project("crates/esi/tests/esi/files").join(name))
            .args(flags)
            .output()
            .unwrap();
        (output.status.code(), String::from_utf8(output.stdout).unwrap())
    };
    let (status, rows) = esi("drive.xml", &["--json"]);
    let identity = |row| {
        let row: serde_json::Value = serde_json::from_str(row).unwrap();
        ["vendor_id", "type", "product_code", "revision"].map(|key| row.get(key).unwrap().to_string()).join(" ")
    };
    let wanted =
        [r#"3758098945 "TW-1" 257 65536"#, r#"3758098945 "TW-1" 257 196608"#, r#"3758098945 "TW-END" null null"#];
    assert_eq!((status, rows.lines().map(identity).collect::<Vec<_>>()), (Some(0), wanted.map(String::from).into()));
    assert!(esi("drive.xml", &["--details"]).1.contains("RxPDO 1701 Position (alternative, fixed, excludes 1600)"));
    assert_eq!(esi("Modules/axes.xml", &["--json"]), (Some(0), String::new()));
    assert_eq!(esi("Modules/dictionary.xml", &["--json"]), (Some(2), String::new()));
}

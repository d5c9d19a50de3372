use std::process::{Command, Output};

fn make(folder: &tempfile::TempDir, words: &str) -> Output {
    let tools = rigs::project("examples/parts/tools.toml");
    let mut command = Command::new(env!("CARGO_BIN_EXE_headstock"));
    command.current_dir(folder).arg("make").args(words.split(' ')).arg("--tools").arg(tools).output().unwrap()
}

#[test]
fn a_drawing_becomes_a_part_file_and_that_a_program() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name| folder.path().join(name);
    let drawing = "0 SECTION 2 ENTITIES 0 LWPOLYLINE 10 0 20 5 10 -10 20 5 10 -10 20 8 10 -20 20 8 0 ENDSEC 0 EOF ";
    std::fs::write(path("a.dxf"), drawing.replace(' ', "\n")).unwrap();
    assert!(make(&folder, "a.dxf --draft a.toml").status.success());
    let made = make(&folder, "a.toml --dialect linuxcnc --output a.ngc");
    assert!(made.status.success() && String::from_utf8_lossy(&made.stdout).contains("part off"));
    assert!(std::fs::read_to_string(path("a.ngc")).unwrap().contains("T1 M06 G43"));

    let part = std::fs::read_to_string(path("a.toml")).unwrap();
    assert_eq!(make(&folder, "a.toml --output a.toml").status.code(), Some(2));
    for (text, status) in [("z = -10, groove = { width = 1, depth = 1 }", 1), ("z = -10, radius = 1", 2)] {
        std::fs::write(path("b.toml"), part.replace("z = -10", text)).unwrap();
        let refused = make(&folder, "b.toml --output b.nc");
        assert_eq!((refused.status.code(), path("b.nc").exists()), (Some(status), false));
        assert!(String::from_utf8_lossy(&refused.stderr).contains("b.toml:6:"));
    }

    std::fs::write(path("a.toml"), "# mine").unwrap();
    assert!(make(&folder, "a.dxf --draft a.toml").status.success());
    assert_eq!(std::fs::read_to_string(path("a.toml.1")).unwrap(), "# mine");
}

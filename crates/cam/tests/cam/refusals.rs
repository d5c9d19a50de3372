use crate::{make_for, on_a_bar, usual_tools};

#[track_caller]
fn refused(keys: &str, number: u16, line: u32, cause: &str) {
    let Err(alarm) = make_for(&[], &on_a_bar(keys), &usual_tools()) else { panic!("{keys} is made") };
    assert!(
        alarm.kind.number == number && alarm.line() == Some(line) && alarm.detail.contains(cause),
        "{keys}: {alarm}"
    );
}

#[test]
fn a_faulty_element_is_refused_on_its_line() {
    for (element, number, cause) in [
        ("{ x = 60 }", 2100, "from 0 to 50"),
        ("{ z = nan }", 2100, "`z` is NaN"),
        ("{ z = -90 }", 2100, "from -79 to 1"),
        ("{ y = 3 }", 2100, "unknown field `y`"),
        ("{ x = '25q7' }", 2100, "ISO 286"),
        ("{ x = true }", 2100, "expected a number"),
        ("{}", 2101, "needs `x` or `z`"),
        ("{ z = -20, radius = 2, dir = 'cw' }", 2101, "cannot join"),
        ("{ z = -20, radius = 20 }", 2101, "`radius` and `dir`"),
        ("{ x = 30, z = -20, angle = 10 }", 2101, "either"),
        ("{ x = 22, chamfer = 3 }", 2101, "larger than"),
        ("{ z = -15, round = 1 }", 2101, "no corner"),
        ("{ z = -15, undercut = 'thread' }", 2101, "no thread"),
        ("{ x = 0, z = -15 }", 2101, "nothing of the part is left"),
        ("{ x = 10, z = -5 }", 2110, "turns back under itself"),
    ] {
        refused(
            &format!("outside = [{{ x = 20, z = 0 }}, {{ z = -10 }},\n{element},\n{{ z = -30 }}]"),
            number,
            5,
            cause,
        );
    }
}

#[test]
fn where_the_tools_fall_short_the_place_and_the_tool_are_named() {
    let groove = |width, depth| {
        format!(
            "outside = [{{ x = 40, z = 0 }},\n{{ z = -10, groove = {{ width = {width}, depth = {depth} }} }},\n{{ z = -30 }}]"
        )
    };
    refused(&groove(2.0, 2.0), 2110, 5, "grooving blade 2 mm wide at most");
    refused(
        "outside = [{ x = 40, z = 0 }, { z = -9 }, { z = -17, radius = 4, dir = 'cw' }, { z = -30 }]",
        2110,
        4,
        "round nose of R4",
    );
    refused(&groove(0.3, 0.5), 2110, 5, "X39 Z-10.");
    refused("inside = [{ x = 5, z = 0 }, { z = -10 }, { x = 0, z = -11.5 }]", 2110, 4, "a drill of 5 mm");
    refused(
        "inside = [{ x = 10, z = 0 }, { z = -30 }]\npart_off = -30",
        2110,
        4,
        "boring bar with a `width` of 6.4 mm",
    );
    refused("inside = [{ x = 18, z = 0 }, { z = -20 }]", 2110, 4, "flat end");
    refused("inside = [{ x = '18H7', z = 0 }, { z = -20 }]\npart_off = -20", 2110, 4, "boring bar");
    refused("outside = [{ x = 20, z = 0 }, { z = -10, round = 0.1 }, { x = 50 }]", 2110, 4, "R0.1");
    refused("outside = [{ x = 40, z = 0 }, { z = -79 }]", 2110, 4, "jaws");
    refused("outside = [{ x = 40, z = 0 }, { z = -10 }]\npart_off = -77", 2110, 5, "jaws");
}

#[test]
fn a_thread_that_does_not_fit_is_refused() {
    let thread = |size, to| {
        format!(
            "outside = [{{ x = 20, z = 0 }}, {{ z = -20 }}]\nthreads = [{{ size = '{size}', from = 0, to = {to} }}]"
        )
    };
    refused(&thread("M20x", -10), 2102, 5, "not the name");
    refused(&thread("M16", -10), 2102, 5, "the part has 20");
    refused(&thread("M20", -25), 2102, 5, "the part has 50");
    refused(&thread("M20", -20), 2110, 5, "shoulder");
    refused(&thread("M20 LH", -10), 2110, 5, "undercut");
    refused(&thread("Tr20x4", -10), 2110, 5, "tool of 30°");
}

#[test]
fn a_file_of_another_version_or_material_is_refused() {
    for (from, to, number, line) in [("version = 1", "version = 2\nnew = 1", 2100, 1), ("steel", "cheese", 2103, 2)] {
        let alarm = make_for(&[], &on_a_bar("").replace(from, to), &usual_tools()).err().unwrap();
        assert_eq!((alarm.kind.number, alarm.line()), (number, Some(line)));
    }
    assert_eq!(make_for(&["program.dialect=ncstudio"], &on_a_bar(""), &usual_tools()).err().unwrap().kind.number, 2112);
}

#[test]
fn a_program_that_fails_its_proof_is_not_offered() {
    let alarm = make_for(&[], &on_a_bar("change = { x = 100, z = 900 }"), &usual_tools()).err().unwrap();
    assert!(alarm.kind.number == 2113 && alarm.detail.contains("Z900."), "{alarm}");
}

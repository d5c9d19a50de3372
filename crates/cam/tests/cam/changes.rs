use cam::{Materials, Speed};

use crate::{machined, made, make_for, names, near, on_a_bar, usual_tools};

fn bush(keys: &str) -> String {
    on_a_bar(&format!(
        "outside = [{{ x = 40, z = 0 }}, {{ z = -20 }}]\ninside = [{{ x = 24, z = 0 }}, {{ z = -20 }}]\npart_off = -20\n{keys}"
    ))
}

#[test]
fn steps_change_places_and_still_make_the_part() {
    let text = bush("order = ['drill', 'bore', 'face', 'rough', 'finish bore', 'finish']");
    assert_eq!(
        names(&made(&text, &usual_tools())),
        ["drill", "bore", "face", "rough", "finish bore", "finish", "part off"]
    );
    near(machined(&[], &text, &usual_tools()).bore_at(-10.0), 24.0);
}

#[test]
fn a_tool_a_speed_and_a_feed_are_obeyed() {
    let made = made(&bush("steps = [{ name = 'rough', tool = 2, rpm = 900, feed = 0.17 }]"), &usual_tools());
    assert!(
        made.program.contains("(ROUGH)\nT0202\nG97 S900 M03\n") && made.program.contains("F0.17"),
        "{}",
        made.program
    );
}

#[test]
fn the_feed_follows_the_roughness_and_the_speed_stays_within_the_spindle() {
    let made = make_for(
        &["spindles.main.max_speed=450", "spindles.main.max_tapping_speed=400"],
        &bush("roughness = 0.4"),
        &usual_tools(),
    )
    .unwrap();
    let step = |name| made.plan.steps.iter().find(|step| step.name == name).unwrap();
    assert_eq!((step("finish").feed, step("drill").speed), (0.07, Speed::Rpm(450.0)));
    assert!(made.program.contains("G50 S450\n"));
}

#[test]
fn a_change_that_would_do_harm_is_refused_on_its_line() {
    for (keys, cause) in [
        ("order = ['finish', 'rough']", "must follow the roughing"),
        ("order = ['part off', 'finish bore']", "after the part is cut off"),
        ("order = ['bore', 'drill']", "must follow the roughing"),
        ("order = ['face', 'face']", "twice"),
        ("steps = [{ name = 'rough', tool = 5 }]", "drill cannot do it"),
        ("steps = [{ name = 'rough', tool = 20 }]", "tool 20"),
        ("steps = [{ name = 'rough', depth = 4 }]", "3 mm deep at most"),
        ("steps = [{ name = 'polish', feed = 0.1 }]", "no step of that name"),
    ] {
        let alarm = make_for(&[], &bush(keys), &usual_tools()).err().unwrap();
        assert!(
            alarm.kind.number == 2111 && alarm.line() == Some(7) && alarm.detail.contains(cause),
            "{keys}: {alarm}"
        );
    }
}

#[test]
fn the_users_materials_join_the_table() {
    let row = "rough = 50, finish = 60, groove = 40, thread = 30, drill = 9, tap = 3, groove_feed = 0.05, depth = 1";
    let table = |feed| {
        Materials::with("m.toml", Some(&format!("version = 1\n[material]\ninconel = {{ {row}, feed = {feed} }}")))
    };
    assert!(["inconel", "steel"].iter().all(|name| table("0.1").unwrap().names().contains(&name.to_string())));
    assert_eq!(table("nan").unwrap_err().line(), Some(3));
}

//! Mistakes in `[equipment]` name their line and their cause.

use crate::rig::*;

#[test]
fn each_mistake_names_its_line() {
    let cases = [
        ("skip = \"probe\" #!", "`probe`, which is not in [io.inputs]"),
        ("# i_pump\n[equipment.coolant]\npump = \"i_pump\" #!", "not in [io.outputs]"),
        ("[equipment.door] #!\nstops_spindle = true", "must name one of [io.inputs]"),
        (
            "coolant.pump = \"o_a\"\noutput_ports = [{ number = 1, output = \"o_a\" }] #!",
            "as `equipment.coolant.pump` does",
        ),
        ("[equipment.chuck]\nclose = \"o_a\"\nopen = \"o_a\" #!", "as `equipment.chuck.close` does"),
        ("[equipment.chuck] #!\nclosed = \"i_a\"", "needs `close` or `open`"),
        ("[equipment.chuck]\nclose = \"o_a\"\npulse = 0.5 #!", "needs both"),
        ("input_ports = [\n{ number = 1, input = \"i_a\" },\n{ number = 1, input = \"i_b\" }] #!", "used twice"),
        ("input_ports = [{ number = 128, input = \"i_a\" }] #!", "from 0 to 127"),
        ("[[equipment.m_codes]] #!\ntime = 1.0", "from 1 to 9999"),
        ("[[equipment.turrets]] #!\nkind = \"electric\"", "forward` is needed"),
        ("[[equipment.turrets]]\nkind = \"servo\"\naxis = \"X\" #!", "a rotary axis"),
        (
            "[[equipment.turrets]]\nkind = \"hydraulic\"\nforward = \"o_a\"\nunlock = \"o_b\"\nsensors = [\"i_a\"] #!",
            "4 inputs",
        ),
        ("[equipment.gearbox]\nranges = [] #!", "1 to 4 ranges"),
        ("[equipment.lubrication]\ninterval = 5.0 #!", "needs `run_time`"),
        ("[equipment.axes.A] #!\nhome = \"i_a\"", "not among the [axes]"),
        ("[equipment.panel.feed_override]\ninputs = [\"i_a\"]\npercents = [0, 50, 100] #!", "1 to 2 values"),
        ("[[equipment.alarms]] #!\ninput = \"i_a\"", "message` must be given"),
    ];
    for (text, cause) in cases {
        let alarm = machine_file(text).machine().unwrap_err();
        assert!(alarm.message().contains(cause), "{text}: {alarm}");
        assert!(alarm.place.as_ref().is_some_and(|place| place.text.ends_with("#!")), "{text}: {:?}", alarm.place);
    }
}

#[test]
fn a_coded_turret_needs_codes_that_tell_the_stations_apart() {
    for (codes, cause) in
        [("1, 2", "one code for each"), ("1, 2, 4", "more sensors"), ("1, 2, 2", "twice"), ("0, 1, 2", "strobe")]
    {
        let turret = format!(
            r#"turrets = [{{ kind = "hydraulic", stations = 3, forward = "o_a", unlock = "o_b", sensors = ["i_a", "i_b"], codes = [{codes}] }}]"#
        );
        assert!(machine_file(&turret).machine().unwrap_err().message().contains(cause), "{codes}");
    }
}

#[test]
fn the_emergency_stop_cannot_be_delayed() {
    let alarm = machine_file("").machine_with(&["io.inputs.emergency_stop.debounce=0.1"]).unwrap_err();
    assert!(alarm.message().contains("would delay"));
}

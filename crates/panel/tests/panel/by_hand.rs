//! Turning by hand, from the Position page.

use crate::rig::*;

#[test]
fn a_typed_stop_ends_a_power_feed() {
    let mut rig = Rig::new();
    rig.press(&["Jog mode key", "By hand tab", "Z- stop"]);
    rig.write("97\n");
    rig.press(&["A turn"]);
    rig.write("0.5\n");
    rig.call(Request::Spindle { turning: Turning::Forward, rpm: Some(1200.0), live: false });
    rig.press(&["Feed Z-"]);
    rig.until(|status| status.state == RunState::Running);
    rig.until(|status| !status.busy);
    assert_eq!(rig.status().axes[1].absolute, 97.0);
}

use part::{Figure, Single};

use crate::{made, names, usual_tools};

#[test]
fn each_form_makes_its_own_steps_and_no_others() {
    for (single, [diameter, size, end, width], thread, steps) in [
        (Single::Face, [30.0, 0.0, 2.0, 0.0], "", "face"),
        (Single::Turn, [30.0, 24.0, -20.0, 0.0], "", "rough finish"),
        (Single::Bore, [20.0, 26.0, -20.0, 0.0], "", "bore finish bore"),
        (Single::Chamfer, [30.0, 0.0, 0.0, 2.0], "", "rough finish"),
        (Single::Radius, [30.0, 0.0, 0.0, 3.0], "", "rough finish"),
        (Single::Groove, [30.0, 26.0, -10.0, 4.0], "", "groove"),
        (Single::PartOff, [30.0, 0.0, -20.0, 0.0], "", "part off"),
        (Single::Drill, [0.0, 6.8, -20.0, 0.0], "", "drill"),
        (Single::Tap, [0.0, 0.0, -10.0, 0.0], "M8", "tap"),
        (Single::Thread, [0.0, 0.0, -20.0, 0.0], "M20", "thread"),
    ] {
        let given = |figure: Figure| [diameter, 5.0, size, end, width][figure as usize];
        assert_eq!(
            names(&made(&single.part(given, thread).unwrap().text(), &usual_tools())).join(" "),
            steps,
            "{single:?}"
        );
    }
}

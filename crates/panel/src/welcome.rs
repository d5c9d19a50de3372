//! A newcomer's first part, on the simulated lathe.

use crate::prelude::*;

const EXAMPLES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/examples.rs"));

/// Stores the examples that are missing, and offers to cut one.
pub fn offer_examples(desk: &mut Desk) {
    desk.call(Request::Programs, |screen, reply| {
        let Reply::Programs(stored) = reply else { return };
        let text = tr!(
            "This lathe is simulated: nothing real moves. Choose an example, and it is homed, started and drawn.",
            "这是一台仿真车床，不会有任何实际运动。选择一个示例，即可自动回零、运行并显示图形。"
        );
        let mut choice = Choice::new(tr!("Welcome to Headstock", "欢迎使用 Headstock"), text);
        for &(name, text) in EXAMPLES {
            if !stored.iter().any(|row| row.name == name) {
                screen.desk.send(Request::WriteProgram { name: name.into(), text: text.into() });
            }
            choice = choice.option(tr!("Cut {name}", "加工 {name}"), move |screen| cut(screen, name));
        }
        screen.desk.open(choice.dismissed_by(tr!("Look around", "先看看")));
    });
}

fn is_homed(status: &Status) -> bool {
    status.axes.iter().all(|axis| axis.homed || axis.axis.is_rotary())
}

fn cut(screen: &mut Screen, name: &'static str) {
    let desk = &mut screen.desk;
    desk.page = Page::Position;
    desk.call(Request::Select { name: name.into() }, move |screen, _| {
        let ready = |status: &Status| status.state == RunState::Ready;
        when(&mut screen.desk, ready, |screen| {
            if !screen.desk.status.as_deref().is_some_and(is_homed) {
                screen.desk.send_all([Request::Mode { mode: Mode::Home }, Request::Home { axis: None }]);
            }
            let start =
                |screen: &mut Screen| screen.desk.send_all([Request::Mode { mode: Mode::Auto }, Request::Start]);
            when(&mut screen.desk, |status| is_homed(status) && !status.busy, start);
        });
    });
}

/// Gives up as soon as the operator stops anything, and on anything but a simulation.
fn when(desk: &mut Desk, holds: fn(&Status) -> bool, then: fn(&mut Screen)) {
    let stops = desk.stops;
    desk.at_next_status(move |screen| match screen.desk.status.clone() {
        Some(status) if status.simulated && status.state != RunState::Alarm && screen.desk.stops == stops => {
            if holds(&status) { then(screen) } else { when(&mut screen.desk, holds, then) }
        }
        _ => {}
    });
}

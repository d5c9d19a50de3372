//! The load watch, against the simulator's cutting forces.

use protocol::{LoadWatchState, RunState, Status};
use sim::{Cut, Injection};

use rigs::{Shop, near};

const PART: &str = "T0101\nM03 S1200\nG00 X60 Z2\nG99 G01 Z-30 F0.4\nG00 X70\nG00 Z2\nM30\n";
const SHARP: Cut = Cut { depth: 2.0, specific_force: 2000.0 };

/// Machines the part with the tool as `cut` has it at each Z; the bar runs from Z0 back.
fn machine(shop: &mut Shop, cut: impl Fn(f64) -> Cut) -> Status {
    shop.ask("start");
    loop {
        let status = shop.wait(0.01);
        let in_the_bar = status.program.line == 4 && status.axes[1].absolute < 0.0;
        shop.inject(Injection::Cut(if in_the_bar { cut(status.axes[1].absolute) } else { Cut::default() }));
        if status.state != RunState::Running {
            shop.inject(Injection::Cut(Cut::default()));
            return status;
        }
    }
}

fn learned() -> Shop {
    let mut shop = Shop::new();
    shop.store("part.nc", PART).unwrap();
    assert_eq!(shop.press("select part.nc; learn-load on").load_watch, LoadWatchState::Learning);
    assert_eq!(machine(&mut shop, |_| SHARP).load_watch, LoadWatchState::Watching);
    shop.after_a_power_cut()
}

fn numbers(status: &Status) -> Vec<u16> {
    status.alarms.iter().map(|row| row.number).collect()
}

#[test]
fn a_good_part_passes_and_a_worn_tool_is_reported_without_a_stop() {
    let mut shop = learned();
    assert_eq!(numbers(&machine(&mut shop, |_| Cut { depth: 2.1, ..SHARP })), [0; 0]);
    let worn = machine(&mut shop, |_| Cut { specific_force: 2700.0, ..SHARP });
    assert_eq!((worn.state, numbers(&worn)), (RunState::Ready, vec![1968]));
}

#[test]
fn an_overload_or_a_breakage_holds_and_backs_the_tool_off() {
    for (depth, number) in [(4.0, 1969), (0.0, 1970)] {
        let mut shop = learned();
        let held = machine(&mut shop, |z| if z < -15.0 { Cut { depth, ..SHARP } } else { SHARP });
        assert_eq!((held.state, numbers(&held), held.alarms[0].line), (RunState::Held, vec![number], Some(4)));
        near(held.axes[1].absolute, -16.0, 1.2);
        let deepest = (0..40).map(|_| shop.wait(0.01).axes[1].absolute).fold(0.0, f64::min);
        near(shop.settle().axes[1].absolute, deepest + 0.5, 0.02);
        assert_eq!(machine(&mut shop, |_| SHARP).state, RunState::Ready);
    }
}

#[test]
fn on_a_taper_the_tool_backs_off_and_returns_along_the_taper() {
    let mut shop = Shop::new();
    shop.store("part.nc", &PART.replace("Z-30 F0.4", "X68 Z-6 F0.4")).unwrap();
    shop.press("select part.nc; learn-load on");
    machine(&mut shop, |_| SHARP);
    let held = machine(&mut shop, |z| if z < -3.0 { Cut { depth: 5.0, ..SHARP } } else { SHARP });
    assert_eq!(held.state, RunState::Held);
    let depths_on_the_taper = |shop: &mut Shop| -> Vec<f64> {
        let places = (0..50).map(|_| shop.wait(0.005).axes).map(|axes| (axes[0].absolute, axes[1].absolute));
        places.inspect(|(x, z)| near(*x, 62.0 - z, 0.001)).map(|(_, z)| z).collect()
    };
    let out = depths_on_the_taper(&mut shop);
    let deepest = out.iter().copied().fold(0.0, f64::min);
    near((out[49] - deepest) * 1.25_f64.sqrt(), 0.5, 0.02);
    shop.ask("start");
    assert!(depths_on_the_taper(&mut shop)[49] < deepest);
}

#[test]
fn an_override_suspends_the_watch_and_an_edit_ends_it() {
    let mut shop = learned();
    assert_eq!(shop.press("override feed 30").load_watch, LoadWatchState::Suspended);
    shop.press("override feed 100");
    shop.store("part.nc", PART).unwrap();
    assert_eq!(shop.status().load_watch, LoadWatchState::Off);
}

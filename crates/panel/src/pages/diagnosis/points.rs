//! Named inputs and outputs, and forcing them.

use crate::language::names;
use crate::prelude::*;

pub fn show(ui: &mut Ui, mut rect: Rect, desk: &mut Desk, diagnosis: &Diagnosis) {
    let forced: Vec<&PointRow> =
        diagnosis.inputs.iter().chain(&diagnosis.outputs).filter(|point| point.forced).collect();
    let mut keys = rect.cut_bottom(KEY_HEIGHT);
    let sides =
        [("inputs", tr!("Input", "输入"), &diagnosis.inputs), ("outputs", tr!("Output", "输出"), &diagnosis.outputs)];
    for ((name, title, points), rect) in sides.into_iter().zip(rect.columns(2)) {
        let columns =
            [Column::words("", 0.5), Column::words(title, 3.0), Column::figures(tr!("Terminal", "端子"), 1.5)];
        table(ui, rect, name, &columns, points.len(), |row, index| {
            let (point, label) = (&points[index], names::point(&points[index].name));
            if row.choose(&tr!("Force {label}", "强制 {label}"), false).clicked() {
                desk.open(force(&point.name));
            }
            lamp(row.ui, row.cell().center(), point.on.then_some(GREEN));
            row.text(Text::new(label).fit().colour(if point.forced { AMBER } else { INK }));
            row.text(match point.forced {
                true => Text::new(tr!("FORCED", "已强制")).size(12.0).right().colour(AMBER),
                false => Text::figure(format!("{}.{}", point.device, point.bit)).size(12.0).colour(DIM),
            });
        });
    }
    if Key::new(tr!("Free all", "全部解除")).enabled(!forced.is_empty()).at(ui, keys.cut_right(130.0)) {
        forced.iter().for_each(|point| desk.send(Request::Force { point: point.name.clone(), on: None }));
    }
    match forced.len() {
        0 => Text::new(tr!("Touch a point to force it.", "点击某一点可强制其状态。")).colour(DIM),
        count => Text::new(tr!("Forced points: {count}", "已强制 {count} 个点")).colour(AMBER),
    }
    .at(ui, keys);
}

fn force(name: &str) -> Choice {
    let about = tr!(
        "A forced point bypasses the machine's logic and can move its equipment. Stand clear.",
        "强制会绕过机床逻辑，可能使辅助装置动作，请远离机床。"
    );
    let request = |on| Request::Force { point: name.into(), on };
    Choice::new(names::point(name), about)
        .sending(tr!("Force on", "强制为开"), request(Some(true)))
        .sending(tr!("Force off", "强制为关"), request(Some(false)))
        .sending(tr!("Free it", "解除强制"), request(None))
}

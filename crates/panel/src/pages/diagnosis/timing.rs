//! How punctual the cycle is.

use crate::prelude::*;
use crate::units::fixed;

pub fn show(ui: &mut Ui, mut rect: Rect, timing: &Timing) {
    let rows = [
        (tr!("Wake-up lateness", "唤醒延迟"), &timing.wake_us),
        (tr!("Computing", "计算时间"), &timing.compute_us),
        (tr!("Frame round trip", "帧往返时间"), &timing.round_trip_us),
    ];
    let headings = [tr!("Median", "中位数"), "99 %".into(), "99.9 %".into(), tr!("Worst", "最大")];
    let columns: Vec<Column> =
        [Column::words("µs", 1.7)].into_iter().chain(headings.map(|it| Column::figures(it, 1.0))).collect();
    table(ui, rect.cut_top(134.0), "timing", &columns, rows.len(), |row, index| {
        let (name, spread) = &rows[index];
        row.text(Text::new(name));
        for value in [spread.p50, spread.p99, spread.p999, spread.max] {
            row.text(Text::figure(fixed(value, 1)).colour(if value > timing.cycle_us.into() { AMBER } else { INK }));
        }
    });
    let mut room = card(ui, rect);
    let title = tr!(
        "{} cycles of {} µs. The PC ran {} late; Bus counts those that had no answer.",
        "共 {} 个周期（{} µs），电脑超时 {} 次；无应答的周期见“总线”页。",
        timing.cycles,
        timing.cycle_us,
        timing.overruns
    );
    Text::new(title).fit().at(ui, room.cut_top(20.0));
    let legend = tr!(
        "Wake-ups that were late by up to so many µs; heights are logarithmic",
        "唤醒延迟分布（横轴为上限 µs，高度为对数）"
    );
    Text::new(legend).size(12.0).colour(DIM).centre().at(ui, room.cut_bottom(16.0));
    histogram(ui, room, timing);
}

fn short(count: f64) -> String {
    match count {
        ..1e3 => format!("{count:.0}"),
        1e3..1e6 => format!("{:.0}k", count / 1e3),
        _ => format!("{:.0}M", count / 1e6),
    }
}

fn histogram(ui: &Ui, rect: Rect, timing: &Timing) {
    let bins = &timing.wake_histogram;
    let height = |count: u64| (count as f32).ln_1p();
    let tallest = bins.iter().map(|(_, count)| height(*count)).fold(1.0, f32::max);
    for (&(up_to, count), mut column) in bins.iter().zip(rect.columns(bins.len().max(12))) {
        let small = |text: String| Text::new(text).size(11.0).centre().fit();
        small(short(up_to)).colour(DIM).paint(ui, column.cut_bottom(14.0).expand2(vec2(2.0, 0.0)));
        ui.painter().hline(column.x_range(), column.max.y, (1.0, RULE));
        if count > 0 {
            let colour = if up_to > timing.cycle_us.into() { AMBER } else { BLUE };
            ui.painter().rect_filled(
                column.cut_bottom((column.height() - 18.0) * height(count) / tallest),
                1.0,
                colour,
            );
            small(short(count as f64)).paint(ui, column.cut_bottom(10.0).expand2(vec2(2.0, 0.0)));
        }
    }
}

//! The devices on the bus, and the error counters of their ports.

use crate::prelude::*;

pub fn show(ui: &mut Ui, mut rect: Rect, desk: &mut Desk, status: &Status, diagnosis: &Diagnosis) {
    let summary = tr!(
        "Cycle {} µs  ·  {} cycles missed",
        "周期 {} µs  ·  丢失 {} 个周期",
        diagnosis.timing.cycle_us,
        status.bus.missed_cycles
    );
    Text::new(summary).at(ui, card(ui, rect.cut_top(KEY_HEIGHT)));
    let cables = desk.fetch::<Cables>(Request::Cables, desk.now as u64).unwrap_or_default();
    if !cables.suspects.is_empty() {
        Text::new(cables.suspects.join("\n")).colour(AMBER).wrap().at(ui, card(ui, rect.cut_bottom(72.0)));
    }
    let columns = [
        Column::words(tr!("No.", "序号"), 0.5),
        Column::words(tr!("Device", "设备"), 1.4),
        Column::words(tr!("State", "状态"), 0.9),
        Column::figures(tr!("Ports linked", "已连接端口"), 1.1),
        Column::figures(tr!("CRC errors", "CRC 错误"), 1.1),
        Column::figures(tr!("Signal errors", "信号错误"), 1.1),
        Column::figures(tr!("Links lost", "断线次数"), 1.1),
    ];
    table(ui, rect, "devices", &columns, diagnosis.devices.len(), |row, index| {
        let device = &diagnosis.devices[index];
        row.text(Text::new(index.to_string()).mono().colour(DIM));
        row.text(Text::new(&device.name));
        row.text(Text::new(&device.state).colour(if device.state == "OP" { GREEN } else { RED }));
        let Some((_, Ports(ports))) = cables.devices.iter().find(|(name, _)| *name == device.name) else { return };
        let linked = || (0..).zip(ports).filter(|(number, port): &(u8, _)| *number < 2 || port.link);
        row.text(Text::figure(
            linked()
                .map(|(number, port)| if port.link { number.to_string() } else { "-".into() })
                .collect::<Vec<_>>()
                .join(" / "),
        ));
        for counter in 0..3 {
            let counts: Vec<u8> =
                linked().map(|(_, port)| [port.crc_errors, port.signal_errors, port.lost_links][counter]).collect();
            let colour = if counts.iter().all(|count| *count == 0) { DIM } else { AMBER };
            row.text(Text::figure(counts.iter().map(u8::to_string).collect::<Vec<_>>().join(" / ")).colour(colour));
        }
    });
}

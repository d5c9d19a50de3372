//! The devices on the bus, and the drives among them.

use crate::prelude::*;
use crate::units::fixed;

pub fn devices(ui: &mut Ui, mut rect: Rect, desk: &mut Desk, status: &Status, diagnosis: &Diagnosis) {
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

pub fn drives(ui: &mut Ui, mut rect: Rect, diagnosis: &Diagnosis, chosen: &mut usize) {
    let bits = rect.cut_bottom(150.0);
    let columns = [
        Column::words(tr!("Drive", "驱动器"), 1.5),
        Column::words(tr!("CiA402 state", "CiA402 状态"), 2.3),
        Column::figures(tr!("Error code", "故障码"), 1.2),
        Column::figures(tr!("Following error", "跟随误差"), 1.6),
        Column::figures(tr!("Torque, %", "转矩 %"), 1.2),
    ];
    table(ui, rect, "drives", &columns, diagnosis.drives.len(), |row, index| {
        let drive = &diagnosis.drives[index];
        if row.choose(&tr!("Drive {}", "驱动器 {}", drive.name), index == *chosen).clicked() {
            *chosen = index;
        }
        let colour =
            [(FAULT, RED), (OPERATION_ENABLED, GREEN)].into_iter().find(|(bit, _)| drive.status_word >> bit & 1 == 1);
        row.text(Text::new(&drive.name).fit());
        row.text(Text::new(&drive.state).colour(colour.map_or(AMBER, |(_, colour)| colour)).fit());
        row.text(if drive.error_code == 0 {
            Text::figure("-").colour(FAINT)
        } else {
            Text::figure(format!("0x{:04X}", drive.error_code)).colour(RED)
        });
        row.text(Text::figure(fixed(drive.following_error, 4)));
        row.text(Text::figure(fixed(drive.torque, 1)));
    });
    if let Some(drive) = diagnosis.drives.get(*chosen) {
        status_bits(ui, bits, drive);
    }
}

const OPERATION_ENABLED: u16 = 2;
const FAULT: u16 = 3;

fn status_bits(ui: &Ui, rect: Rect, drive: &DriveRow) {
    let mut room = card(ui, rect);
    let title = tr!(
        "{}: status word 0x{:04X}, control word 0x{:04X}",
        "{}：状态字 0x{:04X}，控制字 0x{:04X}",
        drive.name,
        drive.status_word,
        drive.control_word
    );
    Text::new(title).at(ui, room.cut_top(22.0));
    let bits = [
        (0, tr!("Ready to switch on", "准备就绪")),
        (1, tr!("Switched on", "已接通")),
        (OPERATION_ENABLED, tr!("Operation enabled", "运行使能")),
        (FAULT, tr!("Fault", "故障")),
        (4, tr!("Voltage enabled", "主电源接通")),
        (5, tr!("No quick stop", "未快速停止")),
        (6, tr!("Switch-on disabled", "禁止接通")),
        (7, tr!("Warning", "警告")),
        (9, tr!("Remote", "远程控制")),
        (11, tr!("Internal limit", "内部限制")),
        (12, tr!("Follows set-point", "跟随指令")),
        (13, tr!("Following error", "跟随误差过大")),
    ];
    for ((bit, name), mut cell) in bits.into_iter().zip(room.columns(3).into_iter().flat_map(|column| column.rows(4))) {
        let colour = match bit {
            FAULT | 13 => RED,
            6 | 7 | 11 => AMBER,
            _ => GREEN,
        };
        lamp(ui, cell.cut_left(14.0).center(), (drive.status_word >> bit & 1 == 1).then_some(colour));
        Text::figure(bit).size(12.0).colour(FAINT).paint(ui, cell.cut_left(16.0));
        Text::new(name).size(13.0).fit().at(ui, cell);
    }
}

//! Prove-out: the report, and the work as it is at any moment of the program.

use egui::{Mesh, Painter, Sense};

use super::view::View;
use crate::desk::under_way;
use crate::pages::program;
use crate::prelude::*;
use crate::units::duration;

const STEEL: Color32 = Color32::from_rgb(0x47, 0x54, 0x62);
const LIVE_SCENES_PER_SECOND: f64 = 5.0;

#[derive(Default)]
pub struct Proving {
    /// The program and the bar that were last asked for.
    program: String,
    stock: String,
    working: bool,
    /// Of the controller's data, when the report came.
    revision: Option<u64>,
    report: Option<ProofReport>,
    /// `None` is the end, or the present moment of a running program.
    time: Option<f64>,
    /// Where the work is measured.
    pub z: Option<f64>,
    scene: SceneRow,
    /// The scene's stock and tool, in pieces that can be filled.
    pieces: [Vec<[Pos2; 4]>; 2],
    asked_for: Option<(Option<f64>, Option<f64>, u64)>,
    asking: bool,
}

fn in_plane([diameter, z]: [f32; 2]) -> Pos2 {
    pos2(z, diameter / 2.0)
}

/// Cuts the inside of a closed outline into upright trapezoids.
fn trapezoids(outline: &[[f32; 2]]) -> Vec<[Pos2; 4]> {
    let corners: Vec<Pos2> = outline.iter().copied().map(in_plane).collect();
    let mut cuts: Vec<f32> = corners.iter().map(|corner| corner.x).collect();
    cuts.sort_by(f32::total_cmp);
    cuts.dedup();
    let slab = |cut: &[f32]| {
        let edges = corners.iter().zip(corners.iter().cycle().skip(1));
        let across = edges.filter(|(a, b)| a.x.min(b.x) <= cut[0] && a.x.max(b.x) >= cut[1]);
        let at = |a: &Pos2, b: &Pos2, x: f32| pos2(x, a.y + (b.y - a.y) * (x - a.x) / (b.x - a.x));
        let mut sides: Vec<[Pos2; 2]> = across.map(|(a, b)| [at(a, b, cut[0]), at(a, b, cut[1])]).collect();
        sides.sort_by(|a, b| (a[0].y + a[1].y).total_cmp(&(b[0].y + b[1].y)));
        sides.as_chunks().0.iter().map(|[low, high]| [low[0], low[1], high[1], high[0]]).collect::<Vec<_>>()
    };
    cuts.windows(2).flat_map(slab).collect()
}

/// The diameter and length of a bar, and the bore of a tube.
fn read_stock(text: &str) -> Result<Vec<f64>, String> {
    let sizes =
        text.split(['x', 'X', ' ']).filter(|it| !it.is_empty()).map(|it| it.parse().ok()).collect::<Option<Vec<f64>>>();
    sizes
        .filter(|sizes| (2..=3).contains(&sizes.len()))
        .ok_or(tr!("Enter two or three sizes, such as 40x70.", "请输入两个或三个尺寸，例如 40x70。"))
}

impl Proving {
    pub fn prove(&mut self, desk: &mut Desk, name: &str, sizes: &[f64], tailstock: bool) {
        let stock = sizes.iter().map(f64::to_string).collect::<Vec<_>>();
        *self = Proving { program: name.into(), stock: stock.join("x"), working: true, ..Default::default() };
        let request = Request::Verify {
            name: name.into(),
            stock: stock[..2].join("x"),
            bore: sizes.get(2).copied(),
            face: None,
            tailstock,
        };
        let name = name.to_owned();
        desk.ask(request, move |screen, outcome| {
            let proving = screen.memory.of::<Proving>();
            (proving.working, proving.revision) = (false, screen.desk.status.as_ref().map(|status| status.revision));
            match outcome {
                Ok(Reply::Proof(report)) if proving.program == name => proving.report = Some(report),
                other => other.err().into_iter().for_each(|why| screen.desk.refuse(why)),
            }
        });
    }

    /// Keeps the scene up to date, and tells whether there is one of this program.
    pub fn follow(&mut self, desk: &mut Desk, status: &Status, replaying: bool) -> bool {
        if status.program.selected.as_ref() != Some(&self.program) {
            return false;
        }
        let time = self.time.filter(|_| replaying);
        let live = time.is_none() && under_way(status);
        let wanted = Some((time, self.z, if live { (desk.now * LIVE_SCENES_PER_SECOND) as u64 } else { 0 }));
        if self.report.is_some() && !self.asking && self.asked_for != wanted {
            (self.asking, self.asked_for) = (true, wanted);
            desk.ask(Request::Scene { time, z: self.z }, |screen, outcome| {
                let proving = screen.memory.of::<Proving>();
                proving.asking = false;
                if let Ok(Reply::Scene(scene)) = outcome {
                    proving.pieces = [&scene.stock, &scene.tool]
                        .map(|outlines| outlines.iter().flat_map(|it| trapezoids(it)).collect());
                    proving.scene = scene;
                }
            });
        }
        self.report.is_some()
    }

    /// The section has both sides of the axis. The tool and the findings belong to a replay.
    pub fn paint(&self, painter: &Painter, view: &View, replaying: bool) {
        let layers = [(0, 1.0, STEEL), (0, -1.0, STEEL), (1, 1.0, DIM)];
        for (pieces, side, colour) in layers.into_iter().take(if replaying { 3 } else { 2 }) {
            let mut mesh = Mesh::default();
            for piece in &self.pieces[pieces] {
                let first = mesh.vertices.len() as u32;
                piece.iter().for_each(|it| mesh.colored_vertex(view.on_screen(pos2(it.x, it.y * side)), colour));
                mesh.add_triangle(first, first + 1, first + 2);
                mesh.add_triangle(first, first + 2, first + 3);
            }
            painter.add(mesh);
        }
        for finding in self.report.iter().filter(|_| replaying).flat_map(|report| &report.findings) {
            if let Some(at) = finding.at {
                painter.circle_stroke(view.on_screen(in_plane(at)), 7.0, (2.0, alarm_colour(&finding.alarm)));
            }
        }
        if let Some(z) = self.z.filter(|_| replaying) {
            painter.vline(view.on_screen(pos2(z as f32, 0.0)).x, view.rect.y_range(), (1.0, BLUE));
        }
    }

    pub fn measurement(&self, desk: &Desk) -> String {
        let unit = desk.unit();
        match self.z.zip(self.scene.diameter) {
            Some((z, diameter)) => {
                let bore =
                    self.scene.bore.map(|bore| tr!("   bore {}", "   内径 {}", unit.show(bore))).unwrap_or_default();
                format!("Z {}   Ø {}{bore}", unit.show(z), unit.show(diameter))
            }
            None => tr!("Touch the work to measure it.", "点击工件可测量直径。"),
        }
    }

    pub fn show_report(&mut self, ui: &mut Ui, mut rect: Rect, desk: &mut Desk, name: &str) {
        let mut top = rect.cut_top(KEY_HEIGHT);
        if Key::new(tr!("Prove out", "校验程序")).tone(BLUE).enabled(!self.working).at(ui, top.cut_left(100.0)) {
            desk.open(self.stock_entry(name));
        }
        let Some(report) = self.report.as_ref().filter(|_| self.program == name) else {
            let text = match self.working {
                true => tr!("Proving the program out...", "正在校验..."),
                false => tr!(
                    "Cuts a model of the bar with the present offsets. Nothing moves.",
                    "按当前刀补模拟切削毛坯，机床不会运动。"
                ),
            };
            return empty(ui, rect, text);
        };
        if let Some(total) = report.seconds {
            let time = self.time.unwrap_or(total);
            Text::figure(format!("{} / {}", duration(time), duration(total))).at(ui, top.cut_right(116.0));
            self.time = slider(ui, top, time / total.max(1e-9)).map(|share| share * total).or(self.time);
        }
        let (verdict, colour) = match report.passed {
            _ if desk.status.as_ref().map(|status| status.revision) != self.revision => {
                (tr!("Out of date: programs or offsets have changed", "结果已过期：程序或刀补已改变"), AMBER)
            }
            true => (tr!("Passed", "校验通过"), GREEN),
            false => (tr!("FAILED: touch a finding to go to its line", "校验未通过：点击可转到对应行"), RED),
        };
        show_findings(ui, rect, desk, name, report, Column::words(verdict, 1.0).colour(colour));
    }

    fn stock_entry(&self, name: &str) -> Entry {
        let about = tr!(
            "In mm: diameter x length out of the chuck, and x bore for a tube.",
            "单位毫米：直径 x 伸出长度；管料再加 x 内径。"
        );
        let ways = [(tr!("In the chuck", "仅卡盘"), false), (tr!("With tailstock", "带尾座"), true)];
        ways.into_iter().fold(
            Entry::text(tr!("The bar", "毛坯"), &self.stock).about(about),
            |entry, (label, tailstock)| {
                let name = name.to_owned();
                entry.on(label, read_stock, move |screen, sizes| {
                    screen.memory.of::<Proving>().prove(&mut screen.desk, &name, &sizes, tailstock)
                })
            },
        )
    }
}

/// The findings, then each tool's time, then what could not be checked.
fn show_findings(ui: &mut Ui, rect: Rect, desk: &mut Desk, name: &str, report: &ProofReport, verdict: Column) {
    let used = report.tool_seconds.iter().filter(|(_, seconds)| *seconds >= 0.05);
    let times: Vec<String> = used.map(|(tool, seconds)| format!("T{tool} {seconds:.1} s")).collect();
    let unchecked = report.unchecked.iter().map(|it| tr!("Not checked: {it}", "未检查：{it}"));
    let notes: Vec<String> = [times.join("   ")].into_iter().chain(unchecked).collect();
    table(ui, rect, "findings", &[verdict], report.findings.len() + notes.len(), |row, index| {
        let Some(FindingRow { alarm, .. }) = report.findings.get(index) else {
            return row.sentence(Text::new(&notes[index - report.findings.len()]).colour(DIM));
        };
        let text = program::placed(alarm, name);
        if row.choose(&text, false).clicked() {
            program::open(desk, alarm.file.as_deref().unwrap_or(name), alarm.line);
        }
        row.sentence(Text::new(text).colour(alarm_colour(alarm)));
    });
}

/// Returns the share that a finger or the arrows have moved it to.
fn slider(ui: &Ui, rect: Rect, share: f64) -> Option<f64> {
    let response = interact(ui, rect, Id::unique("time"), Sense::click_and_drag(), &tr!("Time", "时间"));
    let track = rect.shrink2(vec2(14.0, rect.height() / 2.0 - 3.0));
    bar(ui, track, share, BLUE);
    ui.painter().circle_filled(track.lerp_inside(vec2(share as f32, 0.5)), 9.0, INK);
    let by_keys = super::view::arrows(ui, &response).x;
    let by_finger = response.interact_pointer_pos().map(|at| f64::from((at.x - track.min.x) / track.width()));
    by_finger.or((by_keys != 0.0).then(|| share + f64::from(by_keys) / 100.0)).map(|share| share.clamp(0.0, 1.0))
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_grooved_outline_is_filled_exactly() {
        let outline =
            [[20.0, 0.0], [20.0, 4.0], [10.0, 4.0], [10.0, 6.0], [20.0, 6.0], [16.0, 10.0], [0.0, 10.0], [0.0, 0.0]];
        let area = |[a, b, c, d]: [egui::Pos2; 4]| (b.x - a.x) * (c.y - b.y + d.y - a.y) / 2.0;
        assert_eq!(super::trapezoids(&outline).into_iter().map(area).sum::<f32>(), 40.0 + 10.0 + 36.0);
    }
}

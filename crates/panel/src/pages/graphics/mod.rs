//! The Graphics page: the selected program's path, and the tool on it.

mod drawing;
mod proof;
mod view;

use drawing::{Drawing, Projection};
use egui::Painter;
pub use proof::Proving;
use view::View;

use super::program;
use crate::desk::under_way;
use crate::page::GraphicsTab as Tab;
use crate::prelude::*;

/// In the order of a point of the path.
const AXES: [Axis; 4] = [Axis::X, Axis::Z, Axis::Y, Axis::C];

#[derive(Default)]
struct GraphicsPage {
    /// The program and revision that the path was last asked for.
    asked_for: Option<(String, u64)>,
    asking: bool,
    path: ToolPath,
    drawing: Option<Drawing>,
    /// The operator has zoomed or panned, so a new path keeps the view.
    steered: Option<(Tab, View)>,
    with_rapids: bool,
    chosen: Option<usize>,
    /// The move that the tool is on, while the program runs.
    reached: Option<usize>,
}

pub fn show(ui: &mut Ui, mut rect: Rect, Screen { desk, memory }: &mut Screen, status: &Status) {
    let mut top = rect.cut_top(TABS);
    legend(ui, top.cut_right(230.0));
    tabs(ui, top, Tab::ALL, memory.of());
    let (tab, (page, proving)) = (*memory.of(), memory.both::<GraphicsPage, Proving>());
    page.show(ui, rect, desk, status, tab, proving);
}

/// Drops the path and the prove-out.
pub fn forget(memory: &mut Memory) {
    memory.of::<GraphicsPage>().forget_path();
    *memory.of() = Proving::default();
}

impl GraphicsPage {
    fn forget_path(&mut self) {
        *self = GraphicsPage { asking: self.asking, ..Default::default() };
    }

    fn show(&mut self, ui: &mut Ui, mut rect: Rect, desk: &mut Desk, status: &Status, tab: Tab, proving: &mut Proving) {
        let Some(name) = &status.program.selected else {
            return empty(
                ui,
                rect,
                tr!("Select a program on the Program page to see its path.", "请在程序页面选择程序以显示轨迹。"),
            );
        };
        self.keep_path(desk, name);
        let replaying = tab == Tab::Proof;
        if replaying {
            proving.show_report(ui, rect.cut_bottom(140.0), desk, name);
        }
        let mut keys = rect.cut_bottom(KEY_HEIGHT);
        let projection = Projection { plane: tab, x_reads: if status.diameter { 2.0 } else { 1.0 } };
        let canvas =
            interact(ui, rect, Id::unique("tool path"), egui::Sense::click_and_drag(), &tr!("Tool path", "刀具轨迹"));
        let view = self.steer(ui, &canvas, keys.cut_right(236.0), projection, desk.settings.x_up());
        let drawing = self.drawing.take().filter(|it| it.of == (view, projection));
        let drawing = drawing.unwrap_or_else(|| Drawing::new(&self.path, view, projection));
        if let Some(position) = canvas.interact_pointer_pos().filter(|_| canvas.clicked()) {
            self.chosen = drawing.move_at(position);
            proving.z = replaying.then(|| view.in_plane(position).x.into());
        }
        self.step_through_moves(ui, &canvas);
        let position = |axis| status.axes.iter().find(|it| it.axis == axis).map_or(0.0, |it| it.absolute as f32);
        let tool = AXES.map(position);
        let running = under_way(status) && status.program.file.as_deref() != Some("MDI");
        self.reached = running
            .then(|| drawing::progress(&self.path, projection, &status.program, tool, self.reached.unwrap_or(0)));

        let painter = ui.painter_at(rect.shrink(2.0));
        ui.painter().rect_stroke(rect, ROUNDING, (1.0, RULE), egui::StrokeKind::Inside);
        paint_work_and_grid(proving, &painter, &view, projection, desk, status);
        if replaying {
            Text::new(proving.measurement(desk)).fit().at(ui, keys);
        } else {
            drawing.paint(&painter, &self.path, self.reached, self.chosen);
            paint_approach(&painter, &view, projection, status);
            paint_tool(&painter, view.on_screen(projection.of(tool)), view.x_up, tab);
            readout(ui, rect, desk, status);
            self.show_line(ui, keys, desk);
        }
        self.drawing = Some(drawing);
    }

    fn step_through_moves(&mut self, ui: &Ui, canvas: &egui::Response) {
        for (key, step) in [(egui::Key::PageDown, 1), (egui::Key::PageUp, -1)] {
            if canvas.has_focus() && ui.input(|input| input.key_pressed(key) && !input.modifiers.alt) {
                let next = self.chosen.map_or(Some(0), |it| it.checked_add_signed(step));
                self.chosen = next.filter(|it| *it < self.path.strokes.len());
            }
        }
    }

    fn keep_path(&mut self, desk: &mut Desk, name: &str) {
        if self.asked_for.as_ref().is_some_and(|(drawn, _)| drawn != name) {
            self.forget_path();
        }
        let wanted = Some((name.to_owned(), desk.settled_revision));
        if self.asking || self.asked_for == wanted {
            return;
        }
        (self.asking, self.asked_for) = (true, wanted.clone());
        desk.ask(Request::Path { name: name.into() }, move |screen, outcome| {
            let page = screen.memory.of::<GraphicsPage>();
            (page.asking, page.drawing, page.chosen, page.reached) = (false, None, None, None);
            page.path = match outcome {
                Ok(Reply::Path(path)) if page.asked_for == wanted => path,
                other => ToolPath {
                    alarm: other.err().map(|message| AlarmRow { message, ..Default::default() }),
                    ..Default::default()
                },
            };
        });
    }

    fn steer(&mut self, ui: &Ui, canvas: &egui::Response, keys: Rect, projection: Projection, x_up: f32) -> View {
        let (rect, [out, into, cuts, all]) = (canvas.rect, keys.split());
        for (cell, label, with_rapids) in [(cuts, tr!("Fit", "适应"), false), (all, tr!("Fit all", "全部"), true)] {
            if Key::new(label).at(ui, cell) {
                (self.steered, self.drawing, self.with_rapids) = (None, None, with_rapids);
            }
        }
        let x_up = if projection.plane == Tab::Face { 1.0 } else { x_up };
        let steered =
            self.steered.filter(|(tab, _)| *tab == projection.plane).map(|(_, view)| View { rect, x_up, ..view });
        let drawn = self
            .drawing
            .as_ref()
            .map(|it| it.of)
            .filter(|(view, of)| (view.rect, view.x_up, *of) == (rect, x_up, projection));
        let fitted = || View::fitting(projection.bounds(&self.path, self.with_rapids), rect, x_up);
        let before = steered.or(drawn.map(|(view, _)| view)).unwrap_or_else(fitted);
        let mut view = before;
        view.steer(ui, canvas);
        for (key, cell, factor) in [
            (Key::new("-").named(tr!("Zoom out", "缩小")), out, 1.0 / 1.5),
            (Key::new("+").named(tr!("Zoom in", "放大")), into, 1.5),
        ] {
            if key.size(20.0).at(ui, cell) {
                view.zoom(factor, rect.center());
            }
        }
        if view != before {
            self.steered = Some((projection.plane, view));
        }
        view
    }

    /// The line of the move that was touched, or of the alarm that ends the path.
    fn show_line(&self, ui: &Ui, rect: Rect, desk: &mut Desk) {
        let chosen = self.chosen.map(|index| &self.path.strokes[index]);
        let (key, place) =
            match (chosen.and_then(|it| Some((self.path.files.get(usize::from(it.file))?, it.line))), &self.path.alarm)
            {
                (Some((file, line)), _) => (
                    Key::new(tr!("Go to line {line} of {file}", "转到 {file} 第 {line} 行")).lit(true),
                    Some((file, line)),
                ),
                (_, Some(alarm)) => {
                    let key = Key::new(tr!("The path ends early", "轨迹提前结束")).caption(cause(alarm)).tone(AMBER);
                    (key, alarm.file.as_ref().zip(alarm.line))
                }
                _ if self.asking => {
                    return Text::new(tr!("Working out the path...", "正在计算轨迹...")).colour(DIM).at(ui, rect);
                }
                _ => {
                    return Text::new(tr!("Touch a move to find its line.", "点击轨迹可查找对应程序行。"))
                        .colour(DIM)
                        .at(ui, rect);
                }
            };
        if let (true, Some((file, line))) = (key.at(ui, rect), place) {
            program::open(desk, file, Some(line));
        }
    }
}

fn legend(ui: &Ui, rect: Rect) {
    let kinds = [("cut", tr!("Cut", "切削")), ("thread", tr!("Thread", "螺纹")), ("rapid", tr!("Rapid", "快速"))];
    for ((kind, name), mut cell) in kinds.into_iter().zip(rect.columns(3)) {
        ui.painter().hline(cell.cut_left(18.0).x_range().shrink(1.0), cell.center().y, (2.0, drawing::colour(kind)));
        Text::new(name).size(12.0).colour(DIM).paint(ui, cell);
    }
}

fn paint_approach(painter: &Painter, view: &View, projection: Projection, status: &Status) {
    let Some(plan) = &status.program.restart else { return };
    let corner =
        |at: &Coordinates| view.on_screen(projection.of(AXES.map(|axis| at.get(&axis).map_or(0.0, |it| *it as f32))));
    painter.line(plan.approach.iter().map(corner).collect(), (2.5, AMBER));
}

fn paint_tool(painter: &Painter, tip: Pos2, x_up: f32, plane: Tab) {
    if plane == Tab::Side {
        let corners = [(0.0, 0.0), (3.0, 18.0), (21.0, 21.0), (18.0, 3.0)].map(|(z, x)| tip + vec2(z, -x * x_up));
        painter.add(egui::Shape::convex_polygon(corners.to_vec(), INK.gamma_multiply(0.85), egui::Stroke::NONE));
    }
    painter.circle(tip, 3.5, GREEN, (1.0, BACK));
}

fn readout(ui: &Ui, canvas: Rect, desk: &Desk, status: &Status) {
    let mut strip = canvas.shrink(3.0).cut_top(24.0);
    for axis in status.axes.iter().take(4).rev() {
        let cell = strip.cut_right(112.0);
        ui.painter().rect_filled(cell, ROUNDING, CARD);
        Text::new(axis.axis.to_string()).colour(BLUE).paint(ui, cell.shrink2(vec2(6.0, 0.0)));
        Text::figure(desk.unit().along(axis.axis).show(axis.absolute)).size(15.0).at(ui, cell.shrink2(vec2(6.0, 0.0)));
    }
}

fn paint_work_and_grid(
    proving: &mut Proving,
    painter: &Painter,
    view: &View,
    projection: Projection,
    desk: &mut Desk,
    status: &Status,
) {
    if projection.plane == Tab::Face {
        return view.paint_grid(painter, desk.unit(), 1.0, ["C0", "C90"]);
    }
    let replaying = projection.plane == Tab::Proof;
    if proving.follow(desk, status, replaying) {
        proving.paint(painter, view, replaying);
    }
    view.paint_grid(painter, desk.unit(), projection.x_reads, ["Z", "X"]);
}

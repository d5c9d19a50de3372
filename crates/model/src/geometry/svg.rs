//! Drawings to scale, as SVG. The first coordinate runs to the right and the second up.

use std::fmt::Write;

use super::Point;

/// One view: outlines in mm, fitted into a panel of the sheet.
#[derive(Clone, Debug, Default)]
pub struct View {
    pub caption: String,
    marks: Vec<Mark>,
}

#[derive(Clone, Debug)]
struct Mark {
    class: &'static str,
    points: Vec<Point>,
    /// Whether the view is sized to show it whole.
    framed: bool,
}

const PANEL: Point = Point::new(960.0, 540.0);
const MARGIN: f64 = 44.0;

impl View {
    /// Adds a line through `points`, in one of the sheet's CSS classes. One that is not `framed` may
    /// run out of the view.
    pub fn draw(&mut self, class: &'static str, framed: bool, points: impl IntoIterator<Item = Point>) {
        let mut points = points.into_iter().peekable();
        match self.marks.last_mut() {
            Some(last) if last.class == class && last.points.last() == points.peek() => {
                last.points.extend(points.skip(1))
            }
            _ => self.marks.push(Mark { class, points: points.collect(), framed }),
        }
    }

    fn bounds(&self) -> (Point, Point) {
        let any_framed = self.marks.iter().any(|mark| mark.framed);
        let points = self.marks.iter().filter(|mark| mark.framed || !any_framed).flat_map(|mark| &mark.points);
        let (low, high) = points.fold((Point::ZERO, Point::ZERO), |(low, high), at| (low.min(*at), high.max(*at)));
        let room = Point::splat(1.0 + 0.05 * (high - low).max_element());
        (low - room, high + room)
    }

    fn write(&self, svg: &mut String, top: f64) -> std::fmt::Result {
        let (low, high) = self.bounds();
        let scale = ((PANEL - 2.0 * MARGIN) / (high - low)).min_element();
        let on_sheet = |point: Point| PANEL / 2.0 + (point - low.midpoint(high)) * Point::new(scale, -scale);
        writeln!(svg, r#"<svg y="{top}" width="{}" height="{}">"#, PANEL.x, PANEL.y)?;
        let zero = on_sheet(Point::ZERO);
        writeln!(svg, r#"<path class="axis" d="M0 {:.2}H{}M{:.2} 0V{}"/>"#, zero.y, PANEL.x, zero.x, PANEL.y)?;
        for mark in &self.marks {
            write!(svg, r#"<polyline class="{}" points=""#, mark.class)?;
            mark.points
                .iter()
                .map(|point| on_sheet(*point))
                .try_for_each(|at| write!(svg, "{:.2},{:.2} ", at.x, at.y))?;
            writeln!(svg, r#""/>"#)?;
        }
        let bar = 10f64.powf((PANEL.x / 4.0 / scale).log10().floor());
        writeln!(svg, r#"<path class="bar" d="M12 {}h{:.2}"/>"#, PANEL.y - 12.0, bar * scale)?;
        writeln!(svg, r#"<text x="12" y="{}">{bar} mm</text>"#, PANEL.y - 18.0)?;
        writeln!(svg, r#"<text x="12" y="22">{}</text></svg>"#, escaped(&self.caption))
    }
}

/// The views one under another. `style` is the CSS for their classes.
pub fn sheet(style: &str, views: &[View]) -> String {
    let (width, height) = (PANEL.x, PANEL.y * views.len() as f64);
    let mut svg = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\">\n\
         <style>polyline{{fill:none;stroke-linejoin:round}}text{{font:14px sans-serif}}.bar{{stroke:#000;stroke-width:2}}\
         .axis{{stroke:#999;stroke-dasharray:12 3 2 3}}{style}</style>\n<rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n"
    );
    for (index, view) in views.iter().enumerate() {
        view.write(&mut svg, PANEL.y * index as f64).expect("a String takes any text");
    }
    svg + "</svg>\n"
}

fn escaped(text: &str) -> String {
    let printable = text.replace(|c: char| c.is_control() || c == '\u{fffe}' || c == '\u{ffff}', " ");
    printable.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

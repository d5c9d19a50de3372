//! The symbols on the keys, after those of machine tools' panels. They are drawn, so they need no font.

use egui::{Color32, Painter, Pos2, Rect, Shape, Stroke, Vec2, vec2};

macro_rules! icons {
    ($($name:ident $strokes:literal,)+) => {
        #[derive(Clone, Copy)]
        pub enum Icon { $($name,)+ }

        impl Icon {
            fn strokes(self) -> &'static str {
                match self { $(Icon::$name => $strokes,)+ }
            }
        }
    };
}

// On a square of 16: `l` is a line through points, `f` a filled convex shape, `o` a ring and `d` a dot by centre and
// radius, and `a` an arc with its first and last angle too.
icons! {
    Edit "l 3 13 4 10 11 3 13 5 6 12 3 13;l 9 14 14 14",
    Auto "l 1 3 11 3 15 8 11 13 1 13 1 3;f 5 5.5 10 8 5 10.5",
    Mdi "l 1 4 15 4 15 13 1 13 1 4;d 4.5 7 .9;d 8 7 .9;d 11.5 7 .9;l 5 10.3 11 10.3",
    Jog "l 0 11 3 5 6 11 9 5 11.5 9;f 11 5.5 16 8.5 11 12",
    Step "l 1 13 5 13 5 8.5 10 8.5 10 4 15 4",
    Wheel "o 8 8 6.5;d 8 8 1.3;d 11 4.8 1.6",
    Home "o 8 8 6;f 8 8 8 2 11 2.8 13.2 5 14 8;f 8 8 8 14 5 13.2 2.8 11 2 8",
    ProgramHome "o 8 8 4.5;l 8 1 8 15;l 1 8 15 8",
    Up "f 8 3 14 12 2 12",
    Down "f 2 4 14 4 8 13",
    Left "f 3 8 12 2 12 14",
    Right "f 4 2 13 8 4 14",
    Rapid "f 1 3 8 8 1 13;f 8 3 15 8 8 13",
    Forward "a 8 8.5 5.5 40 310;f 9.2 6.6 14.6 7 13.4 1.6",
    Reverse "a 8 8.5 5.5 230 500;f 6.8 6.6 2.6 1.6 1.4 7",
    Stop "f 3 3 13 3 13 13 3 13",
    Inch "a 8 9.5 6 200 310;f 10 7.5 15 8.5 13.5 3;d 8 11 2.2",
    Orient "o 8 9.5 5;f 5.5 0 10.5 0 8 4.5;l 8 6 8 9.5",
    Coolant "l 1 3 9 3 9 6;l 6 9 4 14;l 9 9 9 15;l 12 9 14 14",
    Chuck "o 8 8 7;o 8 8 1.6;l 8 1.5 8 5;l 2.4 11.2 5.4 9.5;l 13.6 11.2 10.6 9.5",
    Tailstock "f 0 7 6 4.5 6 9.5;l 6 3 15 3 15 14 9 14 9 11 6 11 6 3",
    Turret "l 4.5 2 11.5 2 15 8 11.5 14 4.5 14 1 8 4.5 2;o 8 8 2.2",
    Light "o 8 6.5 4.5;l 6 12.5 10 12.5;l 6.5 15 9.5 15",
    Oil "l 8 1 12.2 9;l 8 1 3.8 9;a 8 10.5 4.5 -20 200",
    Clamp "o 8 8 3.5;f 0 4 3.5 8 0 12;f 16 4 12.5 8 16 12",
    More "d 2.5 8 1.6;d 8 8 1.6;d 13.5 8 1.6",
    Single "l 1 4 15 4 15 12 1 12 1 4;f 6 5.7 11 8 6 10.3",
    Skip "l 11.5 2 4.5 14",
    OptionalStop "o 8 8 6.5;l 6.2 5 6.2 11;l 9.8 5 9.8 11",
    DryRun "l 0 8 3 8;l 5 8 8 8;f 10 4 16 8 10 12",
    Lock "f 3 7.5 13 7.5 13 15 3 15;a 8 5.5 3.3 150 390",
    Start "l 8 0.5 15.5 8 8 15.5 0.5 8 8 0.5;l 8 4.5 8 11.5",
    Hold "f 3 2 6.7 2 6.7 14 3 14;f 9.3 2 13 2 13 14 9.3 14",
    Reset "l 8 2 3 14;l 13 2 8 14",
    Emergency "o 8 8 7;f 4 5 12 5 8 12.3",
    Play "f 4 2 14 8 4 14",
}

impl Icon {
    pub fn paint(self, painter: &Painter, square: Rect, colour: Color32) {
        let scale = square.height() / 16.0;
        let (pen, at) = (Stroke::new((1.4 * scale).max(1.2), colour), |x, y| square.min + vec2(x, y) * scale);
        for stroke in self.strokes().split(';') {
            let numbers: Vec<f32> = stroke.split(' ').filter_map(|word| word.parse().ok()).collect();
            let points = || numbers.as_chunks().0.iter().map(|&[x, y]| at(x, y)).collect::<Vec<Pos2>>();
            painter.add(match (&stroke[..1], &numbers[..]) {
                ("o", &[x, y, radius]) => Shape::circle_stroke(at(x, y), radius * scale, pen),
                ("d", &[x, y, radius]) => Shape::circle_filled(at(x, y), radius * scale, colour),
                ("a", &[x, y, radius, from, to]) => {
                    let angle = |step: u8| egui::lerp(from..=to, f32::from(step) / 14.0).to_radians();
                    Shape::line(
                        (0..=14).map(|step| at(x, y) + Vec2::angled(angle(step)) * radius * scale).collect(),
                        pen,
                    )
                }
                ("f", _) => Shape::convex_polygon(points(), colour, Stroke::NONE),
                _ => Shape::line(points(), pen),
            });
        }
    }
}

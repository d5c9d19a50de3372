//! Sizes, and the limits of ISO 286.
//!
//! The standard rounds its formulas unevenly, so these are its tables, in µm. A band runs from over the size before it up to its own.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

const BANDS: [f64; 13] = [3., 6., 10., 18., 30., 50., 80., 120., 180., 250., 315., 400., 500.];
/// IT4 to IT11. From there on, five grades make ten times as much.
const GRADES: [[u16; 13]; 8] = [
    [3, 4, 4, 5, 6, 7, 8, 10, 12, 14, 16, 18, 20],
    [4, 5, 6, 8, 9, 11, 13, 15, 18, 20, 23, 25, 27],
    [6, 8, 9, 11, 13, 16, 19, 22, 25, 29, 32, 36, 40],
    [10, 12, 15, 18, 21, 25, 30, 35, 40, 46, 52, 57, 63],
    [14, 18, 22, 27, 33, 39, 46, 54, 63, 72, 81, 89, 97],
    [25, 30, 36, 43, 52, 62, 74, 87, 100, 115, 130, 140, 155],
    [40, 48, 58, 70, 84, 100, 120, 140, 160, 185, 210, 230, 250],
    [60, 75, 90, 110, 130, 160, 190, 220, 250, 290, 320, 360, 400],
];
/// How far a shaft's nearer limit lies from the size. For j it is the lower limit, and for J the upper.
const DEVIATIONS: [(&str, [u16; 13]); 14] = [
    ("d", [20, 30, 40, 50, 65, 80, 100, 120, 145, 170, 190, 210, 230]),
    ("e", [14, 20, 25, 32, 40, 50, 60, 72, 85, 100, 110, 125, 135]),
    ("f", [6, 10, 13, 16, 20, 25, 30, 36, 43, 50, 56, 62, 68]),
    ("g", [2, 4, 5, 6, 7, 9, 10, 12, 14, 15, 17, 18, 20]),
    ("h", [0; 13]),
    ("k", [0, 1, 1, 1, 2, 2, 2, 3, 3, 4, 4, 4, 5]),
    ("m", [2, 4, 6, 7, 8, 9, 11, 13, 15, 17, 20, 21, 23]),
    ("n", [4, 8, 10, 12, 15, 17, 20, 23, 27, 31, 34, 37, 40]),
    ("p", [6, 12, 15, 18, 22, 26, 32, 37, 43, 50, 56, 62, 68]),
    ("j6", [2, 2, 2, 3, 4, 5, 7, 9, 11, 13, 16, 18, 20]),
    ("j7", [4, 4, 5, 6, 8, 10, 12, 15, 18, 21, 26, 28, 32]),
    ("J6", [2, 5, 5, 6, 8, 10, 13, 16, 18, 22, 25, 29, 33]),
    ("J7", [4, 6, 8, 10, 12, 14, 18, 22, 26, 30, 36, 39, 43]),
    ("J8", [6, 10, 12, 15, 20, 24, 28, 34, 41, 47, 55, 60, 66]),
];
#[rustfmt::skip]
const FINE_BANDS: [f64; 24] =
    [3., 6., 10., 18., 24., 30., 40., 50., 65., 80., 100., 120., 140., 160., 180., 200., 225., 250., 280., 315., 355., 400., 450., 500.];
#[rustfmt::skip]
const FINE_DEVIATIONS: [(&str, [u16; 24]); 4] = [
    ("c", [60, 70, 80, 95, 110, 110, 120, 130, 140, 150, 170, 180, 200, 210, 230, 240, 260, 280, 300, 330, 360, 400, 440, 480]),
    ("r", [10, 15, 19, 23, 28, 28, 34, 34, 41, 43, 51, 54, 63, 65, 68, 77, 80, 84, 94, 98, 108, 114, 126, 132]),
    ("s", [14, 19, 23, 28, 35, 35, 43, 43, 53, 59, 71, 79, 92, 100, 108, 122, 130, 140, 158, 170, 190, 208, 232, 252]),
    ("u", [18, 23, 28, 33, 41, 48, 60, 70, 87, 102, 124, 144, 170, 190, 210, 236, 258, 284, 315, 350, 390, 435, 490, 540]),
];

/// A length in mm, perhaps with a fit, as in `25h7`.
#[derive(Clone, Debug, PartialEq)]
pub struct Size {
    nominal: f64,
    /// Its name, and its lower and upper deviation in mm.
    fit: Option<(String, f64, f64)>,
}

impl Size {
    pub fn nominal(&self) -> f64 {
        self.nominal
    }

    /// Such as `h7`, or empty.
    pub fn fit(&self) -> &str {
        self.fit.as_ref().map_or("", |fit| &fit.0)
    }

    /// The least and the greatest length, if it has a fit.
    pub fn limits(&self) -> Option<(f64, f64)> {
        self.fit.as_ref().map(|(_, lower, upper)| (self.nominal.abs() + lower, self.nominal.abs() + upper))
    }

    /// What is cut.
    pub fn middle(&self) -> f64 {
        self.limits().map_or(self.nominal, |(least, most)| f64::midpoint(least, most).copysign(self.nominal))
    }
}

impl From<f64> for Size {
    fn from(nominal: f64) -> Size {
        Size { nominal, fit: None }
    }
}

impl FromStr for Size {
    type Err = String;

    fn from_str(text: &str) -> Result<Size, String> {
        let (number, fit) = text.split_at(text.find(|c: char| c.is_ascii_alphabetic()).unwrap_or(text.len()));
        let nominal: f64 = number.trim().parse().map_err(|_| "a size is a number, or one with a fit such as 25h7")?;
        let fit = fit.trim();
        if fit.is_empty() {
            return Ok(nominal.into());
        }
        let known = "ISO 286 fits are known for sizes up to 500, in grades 5 to 16, for c to h, j, js, k, m, n, p, r, s \
                     and u, and for their capitals";
        let (lower, upper) = deviations(nominal.abs(), fit).ok_or(known)?;
        Ok(Size { nominal, fit: Some((fit.into(), lower / 1000.0, upper / 1000.0)) })
    }
}

/// The lower and the upper one, in µm.
fn deviations(size: f64, fit: &str) -> Option<(f64, f64)> {
    let (letters, grade) = fit.split_at(fit.find(|c: char| c.is_ascii_digit())?);
    let grade: usize = grade.parse().ok().filter(|grade| (5..=16).contains(grade))?;
    let band = BANDS.iter().position(|top| size <= *top).filter(|_| size > 0.0)?;
    let tolerance = |grade: usize| match grade {
        ..=11 => f64::from(GRADES[grade - 4][band]),
        _ => 10.0 * f64::from(GRADES[grade - 9][band]),
    };
    let listed = |name: &str| {
        let fine = FINE_DEVIATIONS.iter().find(|row| row.0 == name).zip(FINE_BANDS.iter().position(|top| size <= *top));
        let plain = DEVIATIONS.iter().find(|row| row.0 == name).map(|row| row.1[band]);
        plain.or(fine.map(|(row, band)| row.1[band])).map(f64::from)
    };
    let (width, shaft) = (tolerance(grade), letters.to_lowercase());
    // A hole of a fine grade is shifted so that it fits as the shaft of the next finer grade would.
    let shift = |up_to| if grade <= up_to && band > 0 { width - tolerance(grade - 1) } else { 0.0 };
    let lower = match letters {
        "js" | "JS" | "Js" => -width / 2.0,
        "j" => -listed(if grade == 5 { "j6" } else { fit })?,
        "J" => listed(fit)? - width,
        "c" | "d" | "e" | "f" | "g" | "h" => -listed(letters)? - width,
        "C" | "D" | "E" | "F" | "G" | "H" => listed(&shaft)?,
        "k" if grade > 7 => 0.0,
        "k" | "m" | "n" | "p" | "r" | "s" | "u" => listed(letters)?,
        "K" | "N" if grade > 8 && band > 0 => -width,
        "M" if grade == 6 && band == 10 => -9.0 - width,
        "K" | "M" | "N" => shift(8) - listed(&shaft)? - width,
        "P" | "R" | "S" | "U" => shift(7) - listed(&shaft)? - width,
        _ => return None,
    };
    Some((lower, lower + width))
}

impl fmt::Display for Size {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}{}", self.nominal + 0.0, self.fit())
    }
}

impl Serialize for Size {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.fit {
            Some(_) => serializer.collect_str(self),
            None if self.nominal.fract() == 0.0 => serializer.serialize_i64(self.nominal as i64),
            None => serializer.serialize_f64(self.nominal),
        }
    }
}

impl<'de> Deserialize<'de> for Size {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Size, D::Error> {
        #[derive(Deserialize)]
        #[serde(untagged, expecting = "expected a number, or a size with a fit such as \"25h7\"")]
        enum Written {
            Number(f64),
            Text(String),
        }
        match Written::deserialize(deserializer)? {
            Written::Number(nominal) => Ok(nominal.into()),
            Written::Text(text) => text.parse().map_err(de::Error::custom),
        }
    }
}

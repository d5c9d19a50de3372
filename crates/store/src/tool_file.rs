//! The tool table as text: what `--tools` reads, and what the data folder keeps.

use std::collections::BTreeMap;
use std::path::Path;

use model::alarm::catalogue::store::{BAD_TOOL_TABLE, UNREADABLE_FILE};
use model::alarm::{Alarm, Place};
use model::config::parse_toml;
use model::geometry::{PerAxis, Vector};
use model::tables::{Tables, ToolOffset, ToolShape};
use model::text;
use serde::{Deserialize, Serialize};
use toml::Spanned;

use super::stored::VERSION;

const MAX_BYTES: u64 = 4 << 20;

/// A number that is neither infinite nor NaN, both of which TOML can spell.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
#[serde(try_from = "f64")]
pub(super) struct Finite(pub f64);

impl Finite {
    pub fn is_zero(&self) -> bool {
        self.0.to_bits() == 0
    }
}

impl TryFrom<f64> for Finite {
    type Error = &'static str;

    fn try_from(value: f64) -> Result<Finite, Self::Error> {
        if value.is_finite() { Ok(Finite(value)) } else { Err("the value must be a finite number") }
    }
}

/// A vector as the files spell it. X is a diameter, and doubling is exact; angles stay in turns
/// because a conversion to degrees is not.
pub(super) fn spell(vector: Vector) -> [Finite; 6] {
    let [x, z, y, c, a, b] = vector.0;
    [x * 2.0, z, y, c, a, b].map(Finite)
}

pub(super) fn unspell(values: [Finite; 6]) -> Vector {
    let [x, z, y, c, a, b] = values.map(|value| value.0);
    PerAxis([x / 2.0, z, y, c, a, b])
}

/// Declares a row whose listed numbers are zero when left out, and left out when zero.
macro_rules! row {
    (struct $name:ident { $($(#[$meta:meta])* $field:ident: $type:ty,)* } $($number:ident)*) => {
        #[derive(Serialize, Deserialize)]
        #[serde(deny_unknown_fields)]
        struct $name {
            $($(#[$meta])* $field: $type,)*
            $(#[serde(default, skip_serializing_if = "Finite::is_zero")] $number: Finite,)*
        }
    };
}
pub(super) use row;

row! {
    struct ToolRow { offset: Spanned<u16>, name: Option<String>, tip: Option<Spanned<i64>>, shape: Option<Spanned<ToolShape>>, }
    x z y c_turns a_turns b_turns wear_x wear_z wear_y wear_c_turns wear_a_turns wear_b_turns radius wear_radius length
    width wear_width
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct ToolFile {
    version: Option<Spanned<u32>>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    tool: Vec<ToolRow>,
}

/// Reads a `--tools` file into otherwise empty tables.
pub fn read_tool_file(path: &Path) -> Result<Tables, Alarm> {
    let name = path.display().to_string();
    let text = text::read(path, MAX_BYTES).map_err(|error| UNREADABLE_FILE.raise(format!("{name}: {error}")))?;
    let tools = parse_tools(&name, &text)?;
    if tools.is_empty() {
        tracing::warn!("{name} has no [[tool]] row, so every offset is zero");
    }
    Ok(Tables { tools, ..Tables::default() })
}

pub(super) fn parse_tools(name: &str, text: &str) -> Result<BTreeMap<u16, ToolOffset>, Alarm> {
    let refuse = |span, why: String| BAD_TOOL_TABLE.raise(why).at(Place::of_span(name, text, span));
    let file: ToolFile = parse_toml(name, text)
        .map_err(|alarm| BAD_TOOL_TABLE.raise(&alarm.detail).at(alarm.place.clone().unwrap_or_default()))?;
    if let Some(version) = file.version.filter(|version| *version.get_ref() != VERSION) {
        return Err(refuse(version.span(), format!("this release reads version {VERSION}")));
    }
    let mut tools = BTreeMap::new();
    for row in file.tool {
        let number = *row.offset.get_ref();
        if number == 0 {
            return Err(refuse(row.offset.span(), "offset 0 means no offset; rows start at 1".into()));
        }
        if let Some(tip) = row.tip.as_ref().filter(|tip| !(0..=9).contains(tip.get_ref())) {
            return Err(refuse(tip.span(), "`tip` must be from 0 to 9".into()));
        }
        if let Some(shape) = &row.shape {
            shape.get_ref().check().map_err(|why| refuse(shape.span(), why))?;
        }
        if tools.insert(number, row.tool_offset()).is_some() {
            return Err(refuse(row.offset.span(), format!("offset {number} is given twice")));
        }
    }
    Ok(tools)
}

/// The text that [`parse_tools`] reads back to exactly these rows.
pub(super) fn tool_rows(tools: &BTreeMap<u16, ToolOffset>) -> String {
    let tool = tools.iter().map(|(number, offset)| ToolRow::new(*number, offset)).collect();
    let file = ToolFile { version: None, tool };
    toml::to_string(&file).expect("rows of numbers are always TOML")
}

impl ToolRow {
    fn new(number: u16, offset: &ToolOffset) -> ToolRow {
        let [x, z, y, c_turns, a_turns, b_turns] = spell(offset.geometry);
        let [wear_x, wear_z, wear_y, wear_c_turns, wear_a_turns, wear_b_turns] = spell(offset.wear);
        ToolRow {
            offset: Spanned::new(0..0, number),
            name: Some(offset.name.clone()).filter(|name| !name.is_empty()),
            tip: Some(Spanned::new(0..0, offset.tip.into())),
            shape: offset.shape.map(|shape| Spanned::new(0..0, shape)),
            x,
            z,
            y,
            c_turns,
            a_turns,
            b_turns,
            wear_x,
            wear_z,
            wear_y,
            wear_c_turns,
            wear_a_turns,
            wear_b_turns,
            radius: Finite(offset.radius),
            wear_radius: Finite(offset.radius_wear),
            length: Finite(offset.length),
            width: Finite(offset.width),
            wear_width: Finite(offset.width_wear),
        }
    }

    fn tool_offset(&self) -> ToolOffset {
        let wear = [self.wear_x, self.wear_z, self.wear_y, self.wear_c_turns, self.wear_a_turns, self.wear_b_turns];
        ToolOffset {
            geometry: unspell([self.x, self.z, self.y, self.c_turns, self.a_turns, self.b_turns]),
            wear: unspell(wear),
            radius: self.radius.0,
            radius_wear: self.wear_radius.0,
            tip: self.tip.as_ref().map_or(0, |tip| *tip.get_ref() as u8),
            length: self.length.0,
            width: self.width.0,
            width_wear: self.wear_width.0,
            shape: self.shape.as_ref().map(|shape| *shape.get_ref()),
            name: self.name.clone().unwrap_or_default(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn x_and_its_wear_are_diameters() {
        let text = "[[tool]]\noffset = 3\nx = 10\nz = -2.5\nwear_x = 0.2\nradius = 0.4\ntip = 3\nlength = 7\n";
        let tools = parse_tools("t", text).unwrap();
        let (geometry, wear) = (Vector::xz(5.0, -2.5), Vector::xz(0.1, 0.0));
        assert_eq!(tools[&3], ToolOffset { geometry, wear, radius: 0.4, tip: 3, length: 7.0, ..Default::default() });
        assert_eq!(parse_tools("t", &tool_rows(&tools)).unwrap(), tools);
    }

    #[test]
    fn a_shape_is_kept() {
        let text = "[[tool]]\noffset = 1\nshape = { kind = 'grooving', width = 3 }\nx = 4\n[[tool]]\noffset = 2\n";
        let tools = parse_tools("t", text).unwrap();
        assert_eq!(tools[&1].shape.and_then(|shape| shape.width), Some(3.0));
        assert_eq!(parse_tools("t", &tool_rows(&tools)).unwrap(), tools);
    }

    #[test]
    fn a_mistake_names_its_line() {
        for (last, cause) in [
            ("offset = 1", "twice"),
            ("offset = 0", "start at 1"),
            ("offset = 2\ntip = 10", "0 to 9"),
            ("offset = 2\nx = nan", "finite"),
            ("offset = 2\nz = -inf", "finite"),
            ("offset = 2\nx = \"1\"", "expected a number"),
            ("offset = 2\nx =\u{a0}1", "U+00A0"),
            ("offset = 2\nshape = { kind = 'drill' }", "needs `diameter`"),
            ("offset = 2\nshape = { kind = 'turning', edge = nan }", "`edge` must be"),
            ("offset = 2\nraduis = 1", "`radius`"),
        ] {
            let text = format!("[[tool]]\noffset = 1\n[[tool]]\n{last}\n");
            let alarm = parse_tools("t", &text).unwrap_err();
            assert_eq!(alarm.line(), Some(text.lines().count() as u32), "{alarm}");
            assert!(alarm.message().contains(cause), "{alarm}");
        }
        assert_eq!(parse_tools("t", "\nversion = 2").unwrap_err().line(), Some(2));
    }
}

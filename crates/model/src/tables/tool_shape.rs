//! The shape of a tool, which prove-out and `make` need. `docs/prove-out.md` explains each size.

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum ToolKind {
    Turning,
    Boring,
    Threading,
    Grooving,
    FaceGrooving,
    Drill,
    Tap,
}

/// In mm and degrees, as a tool catalogue has them. A size that is left out takes a usual value.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct ToolShape {
    pub kind: ToolKind,
    /// Between the insert's edges, or across a drill's point.
    pub angle: Option<f64>,
    /// Between the main edge and the direction of a cut along Z.
    pub approach: Option<f64>,
    /// The length of the insert's edges.
    pub edge: Option<f64>,
    /// Of a blade or a holder, or from a boring bar's tip to its far side.
    pub width: Option<f64>,
    /// Of a drill or a tap, or of the bar that carries an internal tool.
    pub diameter: Option<f64>,
    /// How far a blade, a drill or a boring bar stands out of its holder.
    pub reach: Option<f64>,
    pub max_depth: Option<f64>,
    /// Of a tap, or of a threading insert that cuts only one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub pitch: Option<f64>,
}

impl ToolShape {
    /// Says what makes the shape impossible.
    pub fn check(&self) -> Result<(), String> {
        use ToolKind::*;
        let (kind, insert) = (self.kind, matches!(self.kind, Turning | Boring));
        let blade = matches!(kind, Grooving | FaceGrooving);
        // Each size: whether this kind has it, whether it must be given, and its greatest value.
        let sizes = [
            ("angle", self.angle, !blade && kind != Tap, false, if kind == Drill { 180.0 } else { 120.0 }),
            ("approach", self.approach, insert, false, 150.0),
            ("edge", self.edge, insert, false, 100.0),
            ("width", self.width, insert || blade, blade, 500.0),
            (
                "diameter",
                self.diameter,
                !matches!(kind, Turning | FaceGrooving),
                matches!(kind, Boring | Drill | Tap),
                500.0,
            ),
            ("reach", self.reach, kind != Turning, false, 2000.0),
            ("max_depth", self.max_depth, insert || kind == Grooving, false, 100.0),
            ("pitch", self.pitch, matches!(kind, Tap | Threading), kind == Tap, 50.0),
        ];
        for (key, value, applies, needed, most) in sizes {
            match value {
                None if needed => return Err(format!("this kind of tool needs `{key}`")),
                Some(_) if !applies => return Err(format!("this kind of tool has no `{key}`")),
                Some(value) if !(0.01..=most).contains(&value) => {
                    return Err(format!("`{key}` must be from 0.01 to {most}"));
                }
                _ => {}
            }
        }
        match (self.angle, self.approach, self.width, self.diameter) {
            (Some(angle), Some(approach), ..) if angle + approach > 180.0 => {
                Err("`angle` and `approach` add up to more than 180, so the back edge would stand proud of the nose"
                    .into())
            }
            (.., Some(width), Some(diameter)) if kind == Boring && width <= diameter => {
                Err("`width` must exceed the bar's `diameter`".into())
            }
            _ => Ok(()),
        }
    }
}

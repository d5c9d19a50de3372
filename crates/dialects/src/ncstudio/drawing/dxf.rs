//! Cuts along the figures of a DXF file.

use std::collections::BTreeSet;

use drawing::{Content, Drawn, Scale, quote};

use super::engraver::Engraver;

pub fn draw(text: &str, engraver: &mut Engraver) -> Drawn {
    let scale = Scale { unit: engraver.settings.dxf_unit, tolerance: engraver.settings.tolerance };
    let (mut passed_over, mut line) = (BTreeSet::new(), engraver.line);
    let read = drawing::read(text, scale, &mut line, |entity| {
        engraver.line = entity.line;
        match entity.content {
            Content::Figure(spans) => spans.iter().try_for_each(|span| match span.bend {
                Some(bend) => engraver.arc(span.from.extend(0.0), bend.centre, bend.sweep),
                None => engraver.polyline(&[span.from, span.to], 0.0),
            })?,
            Content::Note(_) => drop(passed_over.insert(entity.kind)),
            Content::Unknown => return Err(format!("{} is not an entity that can be cut", quote(entity.kind))),
        }
        Ok(())
    });
    engraver.line = line;
    read?;
    if !passed_over.is_empty() {
        engraver.announce(&format!("Not cut: {}", Vec::from_iter(passed_over).join(", ")));
    }
    Ok(())
}

//! PLT and DXF drawings, which are turned into a program before anything moves.
//!
//! Each move stands on the line of the file that drew it, so alarms and the panel point at the drawing.

mod dxf;
mod engraver;
mod plt;

use std::path::Path;

use drawing::{Drawn, MOST_BYTES, number, quote};
use language::kit::Outcome;
use language::kit::program::Source;
use model::alarm::catalogue::milling::BAD_DRAWING;
use model::config::program::ProgramSettings;

use self::engraver::Engraver;

/// How much of a faulty line an alarm shows.
const QUOTED_BYTES: usize = 200;

/// The program that cuts `source`, if its name is a drawing's.
pub fn import(source: &Source, settings: &ProgramSettings) -> Outcome<Option<Source>> {
    let extension = Path::new(source.name()).extension().unwrap_or_default().to_ascii_lowercase();
    let draw = match extension.to_str() {
        Some("plt" | "hpgl" | "hpg") => plt::draw,
        Some("dxf") => dxf::draw,
        _ => return Ok(None),
    };
    let mut engraver = Engraver::new(settings);
    let drawn = match source.text() {
        text if text.len() > MOST_BYTES => Err(format!("the file is larger than {} MB", MOST_BYTES >> 20)),
        text => draw(text, &mut engraver),
    };
    let text = drawn.and_then(|()| engraver.finish()).map_err(|why| {
        let mut place = source.place_of_line(engraver.line);
        place.text.truncate(place.text.floor_char_boundary(QUOTED_BYTES));
        BAD_DRAWING.raise(why).at(place)
    })?;
    let program = Source::new(source.name(), text);
    Ok(Some(match source.folder() {
        Some(folder) => program.beside(folder),
        None => program,
    }))
}

//! `headstock make`: writes the program for a part file, or the part file for a drawing.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use cam::{Materials, Reading, Shop, Speed, Step};
use model::alarm::Alarm;
use model::alarm::catalogue::making::{BAD_CONTOUR, BAD_MATERIAL, BAD_PART, BAD_PART_THREAD};
use model::alarm::catalogue::store::UNREADABLE_FILE;
use model::text;
use part::{Part, figure};
use serde_json::json;
use store::read_tool_file;

use super::options::spare;
use super::{Failure, MachineOptions, cannot_write};

const LARGEST_DRAWING: u64 = 64 << 20;

#[derive(clap::Args)]
pub struct Options {
    /// The part file, or with --draft a DXF drawing
    part: PathBuf,
    #[command(flatten)]
    machine: MachineOptions,
    /// A tool table of [[tool]] rows, with their shapes
    #[arg(long, value_name = "FILE", required_unless_present = "draft")]
    tools: Option<PathBuf>,
    /// Speeds and feeds of your own [default: materials.toml beside the part, if there is one]
    #[arg(long, value_name = "FILE")]
    materials: Option<PathBuf>,
    /// Write the program here, and print its steps [default: print the program]
    #[arg(long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Write the part file for a drawing here
    #[arg(long, value_name = "FILE", conflicts_with = "output")]
    draft: Option<PathBuf>,
    /// Which view of the drawing to take, where it has several
    #[arg(long, value_name = "N", requires = "draft")]
    view: Option<usize>,
    /// Take the drawing's other end for the face
    #[arg(long, requires = "draft")]
    flip: bool,
    /// Print each step, and then the result, as JSON
    #[arg(long)]
    json: bool,
}

fn read(path: &Path, limit: u64) -> Result<String, Failure> {
    text::read(path, limit)
        .map_err(|error| Failure::Call(UNREADABLE_FILE.raise(format!("{}: {error}", path.display()))))
}

pub fn run(options: &Options) -> Result<(), Failure> {
    let beside = Some(options.part.with_file_name(Materials::FILE)).filter(|path| path.exists());
    let own = options.materials.clone().or(beside);
    let output = options.output.as_deref().or(options.draft.as_deref());
    spare([options.part.clone()].into_iter().chain(options.tools.clone()).chain(own.clone()), output)?;
    options.machine.spare_inputs(output)?;
    if let Some(path) = &options.draft {
        return draft(options, path);
    } else if options.part.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("dxf")) {
        return Err(Failure::Call(BAD_PART.raise("a drawing first becomes a part file, by --draft FILE")));
    }
    let (name, text) = (options.part.display().to_string(), read(&options.part, Part::LARGEST_BYTES)?);
    let part = Part::read(&name, &text).map_err(Failure::Call)?;
    let rows = own.as_deref().map(|path| read(path, Part::LARGEST_BYTES)).transpose()?;
    let materials =
        Materials::with(&own.unwrap_or_default().display().to_string(), rows.as_deref()).map_err(Failure::Call)?;
    let (machine, tables) = (
        options.machine.machine()?,
        read_tool_file(&options.tools.clone().unwrap_or_default()).map_err(Failure::Call)?,
    );

    let title = options.part.file_stem().unwrap_or_default().to_string_lossy();
    let shop = Shop { machine: &machine, tables: &tables, materials: &materials };
    let made = cam::make(&part, &title, shop, dialects::dialect(&machine.program)).map_err(|problem| {
        let alarm = problem.located(&name, &text);
        let is_unreadable =
            [&BAD_PART, &BAD_CONTOUR, &BAD_PART_THREAD, &BAD_MATERIAL].iter().any(|kind| alarm.is(kind));
        if is_unreadable { Failure::Call(alarm) } else { Failure::Alarm(alarm) }
    })?;
    if let Some(path) = &options.output {
        std::fs::write(path, &made.program).map_err(|error| cannot_write(path, error))?;
    }
    let mut out = io::stdout().lock();
    if options.json {
        made.plan.steps.iter().try_for_each(|step| writeln!(out, "{}", step_json(step)))?;
        return Ok(writeln!(
            out,
            "{}",
            json!({ "result": "made", "notes": made.plan.notes, "program": made.program })
        )?);
    }
    made.plan.notes.iter().for_each(|note| eprintln!("Note: {note}"));
    match options.output {
        Some(_) => made.plan.steps.iter().try_for_each(|step| writeln!(out, "{}", step_line(step)))?,
        None => out.write_all(made.program.as_bytes())?,
    }
    Ok(())
}

fn draft(options: &Options, path: &Path) -> Result<(), Failure> {
    let (text, unit) = (read(&options.part, LARGEST_DRAWING)?, options.machine.machine()?.program.drawing.dxf_unit);
    let reading = Reading { view: options.view, flip: options.flip, unit };
    // Only a fault of the file itself has a line.
    let failure = |alarm: Alarm| if alarm.place.is_some() { Failure::Call(alarm) } else { Failure::Alarm(alarm) };
    let draft = cam::draft(&options.part.display().to_string(), &text, reading).map_err(failure)?;
    write_keeping_the_old(path, &draft.part.text()).map_err(|error| cannot_write(path, error))?;
    if options.json {
        return Ok(writeln!(io::stdout(), "{}", json!({ "result": "drafted", "notes": draft.notes }))?);
    }
    draft.notes.iter().for_each(|note| eprintln!("Note: {note}"));
    Ok(())
}

/// A part file is added to by hand, so one that is in the way is kept under the first free number.
fn write_keeping_the_old(path: &Path, text: &str) -> io::Result<()> {
    if path.is_file() && std::fs::read(path)? != text.as_bytes() {
        let mut names = (1..u32::MAX).map(|number| path.with_added_extension(number.to_string()));
        let kept = names.find(|name| !name.exists()).ok_or(io::ErrorKind::AlreadyExists)?;
        std::fs::copy(path, &kept)?;
        eprintln!("Note: the earlier {} is kept as {}.", path.display(), kept.display());
    }
    std::fs::write(path, text)
}

fn step_json(step: &Step) -> serde_json::Value {
    let (speed, rpm) = match step.speed {
        Speed::Surface(speed) => (Some(speed), None),
        Speed::Rpm(rpm) => (None, Some(rpm)),
    };
    json!({ "step": step.name, "tool": step.tool, "speed": speed, "rpm": rpm, "feed": step.feed, "depth": step.depth })
}

fn step_line(step: &Step) -> String {
    let speed = match step.speed {
        Speed::Surface(speed) => format!("{speed} m/min"),
        Speed::Rpm(rpm) => format!("{rpm} rpm"),
    };
    let depth = step.depth.map_or(String::new(), |depth| format!(", depth {}", figure(depth)));
    format!("{:<14} T{:<2} {:<30} {speed}, feed {}{depth}", step.name, step.tool, step.about, figure(step.feed))
}

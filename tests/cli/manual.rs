//! The pages of docs/ that are made from the code. `UPDATE_DOCS=1 cargo test --test cli manual` rewrites them.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use clap::Subcommand;
use model::alarm::catalogue;
use model::config::{About, Machine, Parameter, Setting};
use protocol::Request;

const MARK: &str =
    "<!-- From here on the page is made from the code, by `UPDATE_DOCS=1 cargo test --test cli manual`. -->\n";

fn docs() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("docs")
}

fn keep_true(page: &str, made: &str) {
    let text = std::fs::read_to_string(docs().join(page)).unwrap();
    let wanted = format!("{}{MARK}{made}", text.split_once(MARK).expect("the page has its mark").0);
    if std::env::var_os("UPDATE_DOCS").is_some() {
        std::fs::write(docs().join(page), wanted).unwrap();
    } else {
        assert!(text == wanted, "docs/{page} is out of date: run `UPDATE_DOCS=1 cargo test --test cli manual`");
    }
}

fn row(cells: &[&str]) -> String {
    cells.iter().map(|cell| format!("| {} ", cell.replace('|', "\\|"))).collect::<String>() + "|\n"
}

fn heading(cells: &[&str]) -> String {
    format!("\n{}{}|\n", row(cells), "|---".repeat(cells.len()))
}

#[test]
fn every_alarm_is_listed() {
    let rows = catalogue::all().into_iter().map(|kind| row(&[&kind.number.to_string(), kind.cause, kind.remedy]));
    keep_true("alarms.md", &(heading(&["number", "cause", "remedy"]) + &rows.collect::<String>()));
}

fn parameter_row(name: &str, parameter: &Parameter) -> String {
    let about = parameter.about;
    let range = about.range.map(|(low, high)| format!("{low} to {high}"));
    let choices = parameter.choices.iter().map(|choice| format!("`{choice}`")).collect::<Vec<_>>().join(", ");
    let values = format!("{} {}", range.unwrap_or(choices), about.unit);
    let default = parameter.default.as_ref().map_or(String::new(), |value| format!("`{value}`"));
    row(&[&format!("`{name}`"), values.trim(), &default, about.manual.unwrap_or(""), about.help])
}

#[test]
fn every_parameter_is_listed() {
    let mut parameters = Vec::new();
    Machine::describe("", About::default(), None, &mut parameters);
    let mut tables: BTreeMap<&str, String> = BTreeMap::new();
    for parameter in &parameters {
        let (table, name) = parameter.key.rsplit_once('.').unwrap_or(("", &parameter.key));
        *tables.entry(table).or_default() += &parameter_row(name, parameter);
    }
    let section = |(table, rows): (&&str, &String)| {
        let title = if table.is_empty() { "The top of the file".to_owned() } else { format!("`{table}`") };
        format!("\n## {title}\n{}{rows}", heading(&["key", "values", "default", "SZGH", "meaning"]))
    };
    keep_true("parameters.md", &tables.iter().map(section).collect::<String>());
}

#[test]
fn every_request_is_listed() {
    let field = |field: &clap::Arg| {
        let values: Vec<String> =
            field.get_possible_values().iter().map(|it| it.get_name().replace('-', "_")).collect();
        let values = if values.is_empty() || values.iter().any(|it| it == "true") {
            String::new()
        } else {
            format!(" ({})", values.join(", "))
        };
        format!("`{}`{}{values}", field.get_id(), if field.is_required_set() { "" } else { "?" })
    };
    let requests = Request::augment_subcommands(clap::Command::new("ctl"));
    let rows = requests.get_subcommands().map(|request| {
        let fields: Vec<String> = request.get_arguments().map(field).collect();
        let name = format!("`{}`", request.get_name().replace('-', "_"));
        row(&[&name, &fields.join(", "), &request.get_about().unwrap().to_string()])
    });
    keep_true("socket.md", &(heading(&["request", "fields (? is optional)", "job"]) + &rows.collect::<String>()));
}

#[test]
fn every_link_between_pages_leads_somewhere() {
    let folders = [docs().join(".."), docs(), docs().join("dialects")];
    let files =
        folders.iter().flat_map(|folder| folder.read_dir().into_iter().flatten()).map(|entry| entry.unwrap().path());
    for page in files.filter(|file| file.extension().is_some_and(|extension| extension == "md")) {
        let text = std::fs::read_to_string(&page).unwrap();
        let targets = text.split("](").skip(1).filter_map(|rest| rest.split([')', '#']).next());
        for target in targets.filter(|target| target.contains('.') && !target.starts_with("http")) {
            assert!(page.with_file_name(target).exists(), "{} links to {target}", page.display());
        }
    }
}

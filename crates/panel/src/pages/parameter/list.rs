//! Every parameter: by group, by search, or only those that differ from their default.

use serde_json::Value;

use crate::prelude::*;

#[derive(Default)]
pub struct List {
    /// `None` is all of them.
    group: Option<String>,
    wanted: String,
    only_changed: bool,
    chosen: String,
}

/// Each axis and spindle is a group of its own.
fn group_of(key: &str) -> &str {
    let depth = usize::from(key.starts_with("axes.") || key.starts_with("spindles."));
    key.match_indices(['.', '[']).nth(depth).map_or("machine", |(end, _)| &key[..end])
}

/// As it is written in the machine file.
fn written(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::String(text) => text.clone(),
        Value::Array(items) => {
            let item = |item: &Value| if item.is_string() { item.to_string() } else { written(item) };
            format!("[{}]", items.iter().map(item).collect::<Vec<_>>().join(", "))
        }
        other => other.to_string(),
    }
}

fn is_changed(row: &ParameterRow) -> bool {
    row.value != row.default
}

/// Every word must occur. `22` and `N22` both find the manual's N0022.
fn matches(row: &ParameterRow, wanted: &str) -> bool {
    let number = |word: &str| word.trim_start_matches(['n', 'N']).parse::<u32>().ok();
    let manual = row.manual.as_deref().unwrap_or("");
    wanted.split_whitespace().all(|word| match number(word) {
        Some(wanted) if manual.split([' ', ',', '-', '/']).any(|name| number(name) == Some(wanted)) => true,
        Some(_) => row.key.contains(word),
        None => [&row.key, &row.help, manual].iter().any(|text| text.to_lowercase().contains(&word.to_lowercase())),
    })
}

fn facts(row: &ParameterRow) -> String {
    let facts = [
        row.range.map(|(low, high)| tr!("Range {low} to {high}", "范围 {low} 至 {high}")),
        (!row.unit.is_empty()).then(|| tr!("Unit {}", "单位 {}", row.unit)),
        (!row.default.is_null()).then(|| tr!("Default {}", "默认值 {}", written(&row.default))),
        Some(if row.needs_restart { tr!("Needs a restart", "需重启") } else { tr!("Acts at once", "立即生效") }),
    ];
    facts.into_iter().flatten().collect::<Vec<_>>().join("  ·  ")
}

pub fn value_text(row: &ParameterRow) -> Text {
    let colour = match (row.pending, is_changed(row)) {
        (true, _) => AMBER,
        (_, true) => BLUE,
        _ => INK,
    };
    Text::new(written(&row.value)).right().colour(colour)
}

pub fn edit(desk: &mut Desk, row: &ParameterRow) {
    let (key, now) = (row.key.clone(), written(&row.value));
    let set = move |value: String| Request::SetParameter { key, value };
    let about = format!("{}\n{}", row.help, facts(row));
    let choices = if row.value.is_boolean() { vec!["true".into(), "false".into()] } else { row.choices.clone() };
    if !choices.is_empty() && !row.value.is_array() {
        let question = Choice::new(format!("{} = {now}", row.key), about);
        return desk.open(
            choices
                .into_iter()
                .fold(question, |question, choice| question.sending(choice.clone(), set.clone()(choice))),
        );
    }
    let entry = match row.value.is_number() || row.value.is_null() && row.range.is_some() {
        true => Entry::number(format!("{} = {now}", row.key)).sets({
            let set = set.clone();
            move |value| set(value.to_string())
        }),
        false => Entry::text(&row.key, now).on_text(tr!("Set", "设定"), {
            let set = set.clone();
            move |screen, text| screen.desk.send(set(text))
        }),
    };
    let can_revert = is_changed(row) && !row.default.is_null();
    desk.open(
        if can_revert { entry.or(tr!("Default", "默认值"), set(written(&row.default))) } else { entry }.about(about),
    );
}

impl List {
    pub fn show(&mut self, ui: &mut Ui, mut rect: Rect, desk: &mut Desk, all: &[ParameterRow]) {
        self.show_filters(ui, rect.cut_top(KEY_HEIGHT), desk, all);
        let in_group = |row: &ParameterRow| self.group.as_ref().is_none_or(|group| group == group_of(&row.key));
        let shown = |row: &&ParameterRow| {
            in_group(row) && matches(row, &self.wanted) && (!self.only_changed || is_changed(row))
        };
        let rows: Vec<&ParameterRow> = all.iter().filter(shown).collect();
        let chosen = rows.iter().find(|row| row.key == self.chosen).or(rows.first()).copied();
        let mut help = card(ui, rect.cut_bottom(74.0)).expand2(vec2(0.0, 3.0));
        let columns = [
            Column::words(tr!("Parameter", "参数名"), 5.0),
            Column::words(tr!("Manual", "手册编号"), 1.2),
            Column::figures(tr!("Value (blue: changed)", "数值（蓝色：已修改）"), 3.0),
            Column::words(tr!("Unit", "单位"), 1.5),
        ];
        let name = format!("parameters {:?} {} {}", self.group, self.wanted, self.only_changed);
        table(ui, rect, &name, &columns, rows.len(), |row, index| {
            let parameter = rows[index];
            let response = row
                .choose(&tr!("About {}", "关于 {}", parameter.key), chosen.is_some_and(|it| it.key == parameter.key));
            row.text(Text::new(&parameter.key).fit());
            row.text(Text::new(parameter.manual.as_deref().unwrap_or("")).size(12.0).colour(DIM));
            let change = row.field(&tr!("Change {}", "修改 {}", parameter.key), value_text(parameter));
            row.text(Text::new(&parameter.unit).size(12.0).colour(DIM).fit());
            if change {
                edit(desk, parameter);
            }
            if change || response.clicked() || response.gained_focus() {
                self.chosen.clone_from(&parameter.key);
            }
        });
        match chosen {
            Some(row) => {
                Text::new(facts(row)).size(13.0).colour(DIM).fit().at(ui, help.cut_bottom(18.0));
                Text::new(&row.help).wrap().at(ui, help);
            }
            None => Text::new(tr!("No parameter matches.", "没有匹配的参数。")).colour(DIM).at(ui, help),
        }
    }

    fn show_filters(&mut self, ui: &Ui, mut rect: Rect, desk: &mut Desk, all: &[ParameterRow]) {
        let every = tr!("All groups", "全部分组");
        if Key::new(self.group.as_ref().unwrap_or(&every)).lit(self.group.is_some()).at(ui, rect.cut_left(130.0)) {
            let choose = |group: Option<String>| {
                |screen: &mut Screen| *screen.memory.of::<List>() = List { group, ..List::default() }
            };
            let groups: std::collections::BTreeSet<&str> = all.iter().map(|row| group_of(&row.key)).collect();
            let question = Choice::new(tr!("Group", "分组"), "").option(every, choose(None));
            desk.open(
                groups.into_iter().fold(question, |question, group| question.option(group, choose(Some(group.into())))),
            );
        }
        self.only_changed ^= Key::new(tr!("Changed", "仅已修改")).lit(self.only_changed).at(ui, rect.cut_right(96.0));
        let hint = tr!("Search by word, or by number: N0022", "按关键词或编号搜索：N0022");
        let text = if self.wanted.is_empty() { Text::new(&hint).colour(FAINT) } else { Text::new(&self.wanted) };
        if field(ui, rect, &tr!("Search the parameters", "搜索参数"), text) {
            let search = |screen: &mut Screen, wanted| *screen.memory.of::<List>() = List { wanted, ..List::default() };
            let entry = Entry::text(hint, &self.wanted).on_text(tr!("Search", "搜索"), search);
            desk.open(entry.on_text(tr!("Show all", "显示全部"), move |screen, _| search(screen, String::new())));
        }
    }
}

//! Reading a file from, or writing one to, any folder or USB stick.

use std::cell::OnceCell;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::{fs, io};

use egui::{Rect, Ui, vec2};

use super::card::{cancel_key, frame};
use super::choice::Choice;
use super::entry::Entry;
use crate::desk::{Desk, Dialog, Screen};
use crate::disk::replace_file;
use crate::theme::colour::{BLUE, DIM};
use crate::units;
use crate::widgets::*;

/// Larger files do not fit a request.
const LARGEST_FILE: u64 = 40 << 20;
/// A backup goes to the controller in pieces.
const LARGEST_BACKUP: u64 = 3 << 30;
const MOST_ENTRIES: usize = 20_000;

type Loaded = Rc<dyn Fn(&mut Screen, String, Vec<u8>)>;

#[derive(Clone)]
enum Purpose {
    Load(Loaded),
    Store { name: String, bytes: Rc<Vec<u8>> },
}

struct Item {
    path: PathBuf,
    /// `None` for a folder.
    bytes: Option<u64>,
}

#[derive(Clone)]
pub struct Files {
    title: String,
    purpose: Purpose,
    /// `None` until the folder of last time has been looked up.
    folder: Option<PathBuf>,
    items: Rc<OnceCell<io::Result<Vec<Item>>>>,
}

fn name_of(path: &Path) -> String {
    path.file_name().unwrap_or_default().display().to_string()
}

fn home() -> PathBuf {
    std::env::home_dir().unwrap_or_else(|| "/".into())
}

fn list(folder: &Path) -> io::Result<Vec<Item>> {
    let item = |entry: fs::DirEntry| {
        let about = fs::metadata(entry.path()).ok().filter(|about| about.is_dir() || about.is_file())?;
        let item = Item { path: entry.path(), bytes: about.is_file().then_some(about.len()) };
        (!name_of(&item.path).starts_with('.')).then_some(item)
    };
    let mut items: Vec<Item> = fs::read_dir(folder)?.flatten().filter_map(item).take(MOST_ENTRIES).collect();
    items.sort_by_cached_key(|item| (item.bytes.is_some(), name_of(&item.path).to_lowercase()));
    Ok(items)
}

/// Where removable media are mounted.
fn sticks(mounts: &str) -> Vec<PathBuf> {
    let points = mounts.lines().filter_map(|line| line.split(' ').nth(1));
    let removable = |point: &PathBuf| ["/media", "/run/media", "/mnt"].iter().any(|root| point.starts_with(root));
    points.map(|point| PathBuf::from(point.replace("\\040", " "))).filter(removable).collect()
}

impl Files {
    /// `then` gets the file's name and contents.
    pub fn load(title: String, then: impl Fn(&mut Screen, String, Vec<u8>) + 'static) -> Files {
        Files { title, purpose: Purpose::Load(Rc::new(then)), folder: None, items: Rc::default() }
    }

    pub fn store(name: String, bytes: Vec<u8>) -> Files {
        let title = tr!("Write {name} to a folder", "将 {name} 写入文件夹");
        Files { title, purpose: Purpose::Store { name, bytes: Rc::new(bytes) }, folder: None, items: Rc::default() }
    }

    fn enter(&mut self, desk: &mut Desk, folder: PathBuf) {
        (self.folder, self.items) = (Some(folder.clone()), Rc::default());
        let items = self.items.clone();
        desk.in_background(move || list(&folder), move |_, listed| drop(items.set(listed)));
    }

    /// Takes over from another dialog, in `folder`.
    fn reopen(mut self, desk: &mut Desk, folder: PathBuf) {
        self.enter(desk, folder);
        desk.open(self);
    }

    fn show_places(&mut self, ui: &Ui, mut row: Rect, desk: &mut Desk, folder: &Path) {
        if Key::new(tr!("Up", "上一级")).at(ui, row.cut_left(60.0)) {
            self.enter(desk, folder.parent().unwrap_or(folder).into());
        }
        let [own, stick] = row.cut_right(140.0).split();
        if field(ui, row, &tr!("Folder", "文件夹"), Text::new(folder.display().to_string()).fit()) {
            let (files, entry) = (self.clone(), Entry::text(tr!("Folder", "文件夹"), folder.display().to_string()));
            desk.open(entry.on_text(tr!("Go", "前往"), |screen, path| files.reopen(&mut screen.desk, path.into())));
        }
        if Key::new(tr!("My files", "主目录")).at(ui, own) {
            self.enter(desk, home());
        }
        if Key::new(tr!("USB", "U 盘")).at(ui, stick) {
            let sticks = sticks(&fs::read_to_string("/proc/mounts").unwrap_or_default());
            let next = sticks.iter().position(|stick| folder.starts_with(stick)).map_or(0, |index| index + 1);
            match sticks.get(next).or(sticks.first()) {
                Some(stick) => self.enter(desk, stick.clone()),
                None => desk.refuse(tr!("No USB stick is mounted.", "未检测到已挂载的 U 盘。")),
            }
        }
    }

    /// Returns what was touched, and whether it is a folder.
    fn show_items(&self, ui: &mut Ui, rect: Rect, folder: &Path) -> Option<(PathBuf, bool)> {
        let items = match self.items.get()? {
            Ok(items) => items,
            Err(error) => {
                empty(
                    ui,
                    rect,
                    crate::language::plain(&tr!("This folder cannot be read: {error}", "无法读取此文件夹：{error}")),
                );
                return None;
            }
        };
        let columns = [Column::words(tr!("Name", "名称"), 4.0), Column::figures(tr!("Size", "大小"), 1.0)];
        let mut touched = None;
        table(ui, rect, &folder.display().to_string(), &columns, items.len(), |row, index| {
            let (item, name) = (&items[index], name_of(&items[index].path));
            if row.choose(&tr!("Open {name}", "打开 {name}"), false).clicked() {
                touched = Some((item.path.clone(), item.bytes.is_none()));
            }
            row.text(if item.bytes.is_none() { Text::new(format!("{name}/")).colour(BLUE) } else { Text::new(name) });
            row.text(Text::figure(item.bytes.map(units::bytes).unwrap_or_default()).colour(DIM));
        });
        touched
    }
}

impl Dialog for Files {
    fn show(&mut self, ui: &mut Ui, page: Rect, desk: &mut Desk) -> bool {
        let Some(folder) = self.folder.clone() else {
            let last = desk.settings.last_folder.clone();
            self.enter(desk, last.unwrap_or_else(home));
            return true;
        };
        let mut room = frame(ui, page, &self.title, "", vec2(600.0, 480.0));
        self.show_places(ui, room.cut_top(KEY_HEIGHT), desk, &folder);
        let [cancel, write] = room.cut_bottom(40.0).split();
        match (self.show_items(ui, room, &folder), self.purpose.clone()) {
            (Some((path, true)), _) => self.enter(desk, path),
            (Some((path, false)), Purpose::Load(then)) => load(desk, path, then),
            (_, Purpose::Store { name, bytes }) if Key::new(tr!("Write here", "写入此处")).lit(true).at(ui, write) =>
            {
                store(desk, folder.join(name), bytes.to_vec(), false);
            }
            _ => return !cancel_key().at(ui, cancel),
        }
        let stays = self.folder.as_ref() != Some(&folder);
        if !stays {
            desk.settings.last_folder = Some(folder);
        }
        stays
    }
}

fn load(desk: &mut Desk, path: PathBuf, then: Loaded) {
    let name = name_of(&path);
    let limit = if path.extension().is_some_and(|it| it == "tar") { LARGEST_BACKUP } else { LARGEST_FILE };
    desk.in_background(
        move || model::text::read_bytes(&path, limit),
        move |screen, read| match read {
            Ok(bytes) => then(screen, name, bytes),
            Err(error) => screen.desk.refuse(tr!("{name} cannot be read: {error}", "无法读取 {name}：{error}")),
        },
    );
}

fn store(desk: &mut Desk, path: PathBuf, bytes: Vec<u8>, replace: bool) {
    let shown = path.display().to_string();
    let write = move || {
        let written = (replace || !path.exists()).then(|| replace_file(&path, &bytes));
        (written, path, bytes)
    };
    desk.in_background(write, move |screen, (written, path, bytes)| match written {
        Some(Ok(())) => screen.desk.tell(tr!("Written: {shown}", "已写入：{shown}")),
        Some(Err(error)) => screen.desk.refuse(tr!("{shown} cannot be written: {error}", "无法写入 {shown}：{error}")),
        None => {
            let question = Choice::new(tr!("That file exists", "文件已存在"), shown);
            screen
                .desk
                .open(question.option(tr!("Replace it", "覆盖"), |screen| store(&mut screen.desk, path, bytes, true)));
        }
    });
}

#[cfg(test)]
mod tests {
    #[test]
    fn sticks_are_found_among_the_mounts() {
        let mounts = "/dev/sda1 / ext4 rw 0 0\n/dev/sdb1 /media/op/MY\\040STICK vfat rw 0 0\nx /mediaeval x rw 0 0\n";
        assert_eq!(super::sticks(mounts), [std::path::Path::new("/media/op/MY STICK")]);
    }
}

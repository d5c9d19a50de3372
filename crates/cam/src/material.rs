//! Speeds and feeds, by material.

use std::collections::BTreeMap;

use model::alarm::catalogue::making::BAD_MATERIAL;
use model::alarm::{Alarm, Place};
use model::config::parse_toml;
use part::{Entry, Problem};
use serde::Deserialize;

/// Speeds in m/min, feeds in mm a turn, and the depth of a roughing cut in mm.
#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Material {
    pub rough: f64,
    pub finish: f64,
    pub groove: f64,
    pub thread: f64,
    pub drill: f64,
    pub tap: f64,
    pub feed: f64,
    pub groove_feed: f64,
    pub depth: f64,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Materials {
    version: u32,
    #[serde(default)]
    material: BTreeMap<String, Material>,
}

impl Materials {
    /// The name of the user's own table, beside the part files.
    pub const FILE: &str = "materials.toml";
    pub const BUILT_IN: &str = include_str!("materials.toml");

    /// The built-in table, with the rows of the user's `text` in the place of its own.
    pub fn with(file: &str, text: Option<&str>) -> Result<Materials, Alarm> {
        let mut all = Materials::read(Materials::FILE, Materials::BUILT_IN)?;
        if let Some(text) = text {
            all.material.extend(Materials::read(file, text)?.material);
        }
        Ok(all)
    }

    fn read(file: &str, text: &str) -> Result<Materials, Alarm> {
        let ours = |alarm: Alarm| BAD_MATERIAL.raise(&alarm.detail).at(alarm.place.clone().unwrap_or_default());
        let table: Materials = parse_toml(file, text).map_err(ours)?;
        let refuse = |word: &str, why: &str| {
            let start = text.find(&format!("{word} =")).or(text.find(word)).unwrap_or(0);
            Err(BAD_MATERIAL.raise(why).at(Place::of_span(file, text, start..start + word.len())))
        };
        if table.version != 1 {
            return refuse("version", "this release reads version 1");
        }
        match table.material.iter().find(|(_, row)| !row.is_sane()) {
            Some((name, _)) => {
                refuse(name, "speeds are from 1 to 5000, feeds from 0.005 to 5, and depths from 0.05 to 50")
            }
            None => Ok(table),
        }
    }

    pub fn names(&self) -> Vec<String> {
        self.material.keys().cloned().collect()
    }

    pub(crate) fn named(&self, name: &str) -> Result<Material, Problem> {
        let row = self.material.get(name).or(self.material.get(&name.trim().to_lowercase()));
        let unknown = || format!("the table has {}", self.names().join(", "));
        row.copied().ok_or_else(|| Problem::new(&BAD_MATERIAL, Entry::Key("material"), unknown()))
    }
}

impl Material {
    fn is_sane(&self) -> bool {
        let speeds = [self.rough, self.finish, self.groove, self.thread, self.drill, self.tap];
        speeds.iter().all(|speed| (1.0..=5000.0).contains(speed))
            && [self.feed, self.groove_feed].iter().all(|feed| (0.005..=5.0).contains(feed))
            && (0.05..=50.0).contains(&self.depth)
    }

    /// A nose of radius r leaves scallops with Ra = f² / 32 r.
    pub fn finishing_feed(&self, nose: f64, roughness: f64) -> f64 {
        let feed = (32.0 * nose.max(0.1) * roughness / 1000.0).sqrt().min(self.feed);
        ((feed * 200.0).floor() / 200.0).max(0.005)
    }
}

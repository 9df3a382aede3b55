//! What the studio remembers from one run to the next, and where.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use crate::formats::{JsonError, JsonFile, WriteError, home};
use crate::scene::Limits;

const MOST_RECENT: usize = 10;
const MOST_RECENT_VARIATIONS: usize = 20;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Unit {
    #[default]
    Frames,
    Seconds,
    Beats,
}

/// What keys, clips and markers are drawn to when they are dragged.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct SnapTimes {
    pub on: bool,
    pub beats: bool,
    pub onsets: bool,
    pub markers: bool,
    /// With the ends of clips, and the playhead.
    pub keys: bool,
}

impl Default for SnapTimes {
    fn default() -> Self {
        Self { on: true, beats: true, onsets: true, markers: true, keys: true }
    }
}

/// How frames are rendered ahead for playing.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Caching {
    pub on: bool,
    /// The most samples for each pixel. With none, those of the export.
    pub quality: Option<u32>,
    pub megabytes: u32,
}

impl Default for Caching {
    fn default() -> Self {
        Self { on: true, quality: Some(20), megabytes: 1024 }
    }
}

/// A field that is missing has its default, so the files of older versions open.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Settings {
    /// Takes the place of the system's display scale.
    pub scale: Option<f64>,
    pub auto_key: bool,
    pub snap: bool,
    pub snap_times: SnapTimes,
    pub grid: bool,
    pub ruler: Unit,
    pub caching: Caching,
    /// The newest first.
    pub recent: Vec<PathBuf>,
    /// The names of variations.
    pub favourite_variations: BTreeSet<String>,
    /// The newest first.
    pub recent_variations: Vec<String>,
    /// Where the panels are, in Dear ImGui's own form.
    pub layout: String,
    /// Whether the file is a newer version's, and so is not to be written over.
    #[serde(skip)]
    is_borrowed: bool,
}

impl JsonFile for Settings {
    const FORMAT: u32 = 1;
}

impl Settings {
    pub const SCALE: Limits = Limits(0.5, 4.0);

    fn path() -> Option<PathBuf> {
        Some(home()?.join("settings.json"))
    }

    /// With what is wrong with the file, if anything is. A damaged one is put aside, so that saving spares it.
    pub fn load() -> (Self, Option<String>) {
        let Some(path) = Self::path() else { return Default::default() };
        match Self::read_from(&path).map(Option::unwrap_or_default) {
            Ok(own) => (Self { scale: own.scale.map(|scale| Self::SCALE.clamp(scale)), ..own }, None),
            Err(error) => {
                let (is_borrowed, aside) =
                    (matches!(error, JsonError::Newer(_)), path.with_extension("json.bak"));
                let moved = !is_borrowed && std::fs::rename(&path, &aside).is_ok();
                let kept = if moved {
                    format!(", and the file is kept as {}", aside.display())
                } else {
                    String::new()
                };
                let complaint = format!("{}: {error}; the usual settings are used{kept}", path.display());
                (Self { is_borrowed, ..Self::default() }, Some(complaint))
            }
        }
    }

    pub fn save(&self) -> Result<(), WriteError> {
        Self::path().filter(|_| !self.is_borrowed).iter().try_for_each(|path| self.write_to(path))
    }

    pub fn remember_variation(&mut self, name: &str) {
        self.recent_variations.retain(|known| known != name);
        self.recent_variations.insert(0, name.to_owned());
        self.recent_variations.truncate(MOST_RECENT_VARIATIONS);
    }

    /// JSON cannot hold a name that is not Unicode, so such a file is left out.
    pub fn remember(&mut self, file: &Path) {
        if let Some(file) = std::path::absolute(file).ok().filter(|file| file.to_str().is_some()) {
            self.recent.retain(|known| *known != file);
            self.recent.insert(0, file);
            self.recent.truncate(MOST_RECENT);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_settings_of_release_2_are_read_whole() {
        let path = Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/2/home/settings.json"));
        let saved: serde_json::Value = std::fs::read_to_string(path).unwrap().parse().unwrap();
        let read = serde_json::to_value(Settings::read_from(path).unwrap().unwrap()).unwrap();
        for (name, value) in saved.as_object().unwrap().iter().filter(|(name, _)| *name != "format") {
            assert_eq!(read[name], *value, "{name}");
        }
    }
}

//! What the studio remembers from one run to the next, and where.

use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use crate::formats::{WriteError, folder_of, home, write_atomically};
use crate::scene::Limits;

const MOST_RECENT: usize = 10;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Unit {
    #[default]
    Frames,
    Seconds,
    Beats,
}

/// A field that is missing has its default, so files of every version open.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Settings {
    /// Takes the place of the system's display scale.
    pub scale: Option<f64>,
    pub auto_key: bool,
    pub snap: bool,
    pub ruler: Unit,
    /// The newest first.
    pub recent: Vec<PathBuf>,
    /// Where the panels are, in Dear ImGui's own form.
    pub layout: String,
}

impl Settings {
    pub const SCALE: Limits = Limits(0.5, 4.0);

    fn path() -> Option<PathBuf> {
        Some(home()?.join("settings.json"))
    }

    /// A file that cannot be read is put aside, so that saving does not write over it.
    pub fn load() -> Result<Self, String> {
        let Some(path) = Self::path() else { return Ok(Self::default()) };
        let read = match std::fs::read(&path) {
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(Self::default()),
            Err(error) => Err(error.to_string()),
            Ok(bytes) => serde_json::from_slice::<Self>(&bytes).map_err(|error| error.to_string()),
        };
        let settings = read.map_err(|cause| {
            let aside = path.with_extension("json.bak");
            let kept = std::fs::rename(&path, &aside)
                .map(|()| format!(", and the file is kept as {}", aside.display()));
            format!("{}: {cause}; the usual settings are used{}", path.display(), kept.unwrap_or_default())
        })?;
        Ok(Self { scale: settings.scale.map(|scale| Self::SCALE.clamp(scale)), ..settings })
    }

    pub fn save(&self) -> Result<(), WriteError> {
        let Some(path) = Self::path() else { return Ok(()) };
        std::fs::create_dir_all(folder_of(&path)).map_err(WriteError::of(&path))?;
        write_atomically(&path, |out| out.write_all(&serde_json::to_vec_pretty(self)?))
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

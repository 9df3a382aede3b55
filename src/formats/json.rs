//! The small JSON files that the program keeps for itself. Each says which format it has.

use std::io::{ErrorKind, Write};
use std::path::Path;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::atomic::{WriteError, folder_of, write_atomically};

#[derive(Debug, thiserror::Error)]
pub(crate) enum JsonError {
    #[error("a newer flamereel wrote it; this one reads format {0}")]
    Newer(u32),
    #[error("it is damaged: {0}")]
    Damaged(#[from] serde_json::Error),
    #[error(transparent)]
    Unreadable(#[from] std::io::Error),
}

#[derive(Serialize, Deserialize)]
struct Stamped<T> {
    format: u32,
    #[serde(flatten)]
    contents: T,
}

pub(crate) trait JsonFile: Serialize + DeserializeOwned {
    /// Goes up when an older version would misread the file.
    const FORMAT: u32;

    /// `None` if there is no such file.
    fn read_from(path: &Path) -> Result<Option<Self>, JsonError> {
        let bytes = match std::fs::read(path) {
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(None),
            bytes => bytes?,
        };
        let text = encoding_rs::UTF_8.decode(&bytes).0;
        if serde_json::from_str::<Stamped<()>>(&text)?.format > Self::FORMAT {
            return Err(JsonError::Newer(Self::FORMAT));
        }
        Ok(Some(serde_json::from_str(&text)?))
    }

    /// Makes the folder if need be.
    fn write_to(&self, path: &Path) -> Result<(), WriteError> {
        std::fs::create_dir_all(folder_of(path)).map_err(WriteError::of(path))?;
        let stamped = Stamped { format: Self::FORMAT, contents: self };
        write_atomically(path, |out| out.write_all(&serde_json::to_vec_pretty(&stamped)?))
    }
}

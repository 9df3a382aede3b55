//! The places that the file dialog offers to go to.

use std::path::PathBuf;

use sysinfo::{DiskRefreshKind, Disks};

use crate::studio::widgets::Icon;

/// Each with its icon and its name. The system may have no such folder.
pub(super) fn folders() -> [(Icon, &'static str, Option<PathBuf>); 3] {
    let user = directories::UserDirs::new();
    [
        (Icon::House, "Home", user.as_ref().map(|user| user.home_dir().to_owned())),
        (Icon::File, "Documents", user.as_ref().and_then(|user| Some(user.document_dir()?.to_owned()))),
        (Icon::Download, "Downloads", user.as_ref().and_then(|user| Some(user.download_dir()?.to_owned()))),
    ]
}

/// Where the disks are mounted, and on Windows every letter, since those of network shares are not among the disks.
pub(super) fn drives() -> Vec<PathBuf> {
    let disks = Disks::new_with_refreshed_list_specifics(DiskRefreshKind::nothing());
    let roots: Vec<PathBuf> = if cfg!(windows) {
        ('A'..='Z').map(|letter| format!("{letter}:\\").into()).collect()
    } else {
        vec!["/".into()]
    };
    let mut drives: Vec<PathBuf> = disks
        .iter()
        .flatten()
        .map(|disk| disk.mount_point().to_owned())
        .chain(roots)
        .filter(|path| path.is_dir())
        .collect();
    drives.sort();
    drives.dedup();
    drives
}

//! The places that the file dialog offers to go to.

use std::path::PathBuf;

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

/// None is opened, since a network drive that is out of reach takes many seconds to say so.
#[cfg(windows)]
pub(super) fn drives() -> Vec<PathBuf> {
    // SAFETY: it takes no arguments.
    lettered_drives(unsafe { windows_sys::Win32::Storage::FileSystem::GetLogicalDrives() })
}

/// The root and the mounted volumes. None is opened, since a share that is out of reach takes many seconds to say so.
#[cfg(not(windows))]
pub(super) fn drives() -> Vec<PathBuf> {
    let mut drives = if cfg!(target_os = "macos") {
        let volumes = std::fs::read_dir("/Volumes").into_iter().flatten().flatten();
        volumes
            .filter(|volume| !volume.file_name().to_string_lossy().starts_with('.'))
            .map(|volume| volume.path())
            .collect()
    } else {
        mounted_volumes(&String::from_utf8_lossy(&std::fs::read("/proc/self/mounts").unwrap_or_default()))
    };
    drives.push("/".into());
    drives.sort();
    drives.dedup();
    drives
}

/// The lowest bit stands for A.
#[cfg(any(windows, test))]
fn lettered_drives(bits: u32) -> Vec<PathBuf> {
    let present = ('A'..='Z').enumerate().filter(|(bit, _)| bits >> bit & 1 == 1);
    present.map(|(_, letter)| format!("{letter}:\\").into()).collect()
}

/// The disks and network shares in a table of mounts, without those that the system keeps for itself.
#[cfg(any(not(windows), test))]
fn mounted_volumes(table: &str) -> Vec<PathBuf> {
    const SHARES: [&str; 8] =
        ["nfs", "nfs4", "cifs", "smb3", "9p", "virtiofs", "fuse.sshfs", "fuse.gvfsd-fuse"];
    const MEDIA: [&str; 3] = ["/media", "/mnt", "/run/media"];
    const SYSTEM: [&str; 8] = ["/boot", "/dev", "/efi", "/etc", "/nix", "/snap", "/usr", "/var"];
    let volume = |line: &str| {
        let mut fields = line.split(' ');
        let (device, place, kind) = (fields.next()?, fields.next()?, fields.next()?);
        let place = PathBuf::from(place.replace(r"\040", " ").replace(r"\011", "\t").replace(r"\134", r"\"));
        let is_under = |folders: &[&str]| folders.iter().any(|folder| place.starts_with(folder));
        let is_disk = device.starts_with("/dev/") && !is_under(&SYSTEM);
        (is_disk || SHARES.contains(&kind) || is_under(&MEDIA)).then_some(place)
    };
    table.lines().filter_map(volume).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_drives_of_windows_are_listed_by_their_roots() {
        assert_eq!(lettered_drives(0b1100 | 1 << 25), [r"C:\", r"D:\", r"Z:\"].map(PathBuf::from));
    }

    #[test]
    fn disks_sticks_and_shares_are_listed_but_not_the_systems_own_mounts() {
        let table = r"proc /proc proc rw 0 0
/dev/sda1 /boot/efi vfat rw 0 0
/dev/sda3 /home ext4 rw 0 0
/dev/loop3 /snap/core/1 squashfs ro 0 0
tmpfs /run tmpfs rw 0 0
/dev/sdb1 /run/media/me/MY\040STICK exfat rw 0 0
nas:/art /srv/art nfs4 rw 0 0
cloud: /mnt/cloud fuse.rclone rw 0 0";
        let expected = ["/home", "/run/media/me/MY STICK", "/srv/art", "/mnt/cloud"];
        assert_eq!(mounted_volumes(table), expected.map(PathBuf::from));
    }
}

//! What is typed or pasted into the file dialog, as a path.

use std::path::{Path, PathBuf};

/// A relative one is taken from `folder`.
pub(super) fn resolve(typed: &str, folder: &Path) -> PathBuf {
    folder.join(spelt_out(typed, std::env::home_dir().as_deref(), cfg!(windows)))
}

fn spelt_out(typed: &str, home: Option<&Path>, is_windows: bool) -> PathBuf {
    let typed = typed.trim();
    // Explorer's "Copy as path" adds quotation marks.
    let typed = typed.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).unwrap_or(typed);
    let is_separator = |c: char| c == '/' || is_windows && c == '\\';
    let in_home = typed.strip_prefix('~').filter(|rest| rest.is_empty() || rest.starts_with(is_separator));
    if let Some((home, rest)) = home.zip(in_home) {
        return home.join(rest.trim_start_matches(is_separator));
    }
    match typed.as_bytes() {
        // To Windows, `D:` alone is whichever folder of that drive the program was last in.
        [letter, b':', ..] if is_windows && letter.is_ascii_alphabetic() => {
            format!("{}\\{}", &typed[..2], typed[2..].trim_start_matches(is_separator)).into()
        }
        _ => typed.into(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn drives_shares_quotation_marks_and_the_home_folder_are_understood() {
        let home = Path::new("/home/me");
        for (typed, is_windows, path) in [
            ("D:", true, r"D:\"),
            ("d:loops", true, r"d:\loops"),
            (r#" "D:\my loops\a.yaml" "#, true, r"D:\my loops\a.yaml"),
            (r"\\server\share\a.yaml", true, r"\\server\share\a.yaml"),
            (r"~\a.yaml", true, "/home/me/a.yaml"),
            ("~", false, "/home/me"),
            ("~/a.yaml", false, "/home/me/a.yaml"),
            ("~a.yaml", false, "~a.yaml"),
            ("D:", false, "D:"),
        ] {
            assert_eq!(spelt_out(typed, Some(home), is_windows), Path::new(path), "{typed}");
        }
    }
}

//! The options for sbatch that the user has given, and those among them that the farm has to know of.

use std::ffi::OsString;

#[derive(Default)]
pub(crate) struct SbatchOptions {
    /// The clusters that the jobs may go to, with commas between them.
    pub(super) clusters: Option<String>,
    /// The most tasks that run at once.
    pub throttle: Option<u32>,
    pub(super) others: Vec<OsString>,
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum OptionError {
    #[error("sbatch's {0} needs a value")]
    NoValue(&'static str),
    #[error(
        "the tasks of the array follow from the frames, so sbatch's --array may give only a limit, such as %8"
    )]
    OwnArray,
}

impl SbatchOptions {
    pub fn parse(words: Vec<OsString>) -> Result<Self, OptionError> {
        let (mut options, mut words) = (Self::default(), words.into_iter());
        while let Some(word) = words.next() {
            if let Some(names) = value(&word, &["--clusters", "--cluster", "-M"], &mut words)? {
                options.clusters = Some(names);
            } else if let Some(array) = value(&word, &["--array", "-a"], &mut words)? {
                let limit = array.strip_prefix('%').and_then(|limit| limit.parse().ok());
                options.throttle = Some(limit.filter(|&limit| limit > 0).ok_or(OptionError::OwnArray)?);
            } else {
                options.others.push(word);
            }
        }
        Ok(options)
    }
}

/// The value of an option, if `word` is that option. It may be the next word.
fn value(
    word: &OsString,
    names: &[&'static str],
    rest: &mut impl Iterator<Item = OsString>,
) -> Result<Option<String>, OptionError> {
    for name in names {
        match word.to_string_lossy().strip_prefix(name) {
            Some("") => {
                return Ok(Some(
                    rest.next().ok_or(OptionError::NoValue(name))?.to_string_lossy().into_owned(),
                ));
            }
            Some(joined) if !name.starts_with("--") => return Ok(Some(joined.to_owned())),
            Some(joined) if joined.starts_with('=') => return Ok(Some(joined[1..].to_owned())),
            _ => {}
        }
    }
    Ok(None)
}

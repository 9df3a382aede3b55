//! `--preset`, of `render`, `farm` and `encode`.

use std::path::{Path, PathBuf};

use super::Failure;
use crate::formats::{excerpt, suggest};
use crate::output::{Choices, Preset};

/// The output, and the choices: those that were given, over those of the preset with this name, if one is named.
/// `source` is the file or folder that has the presets.
pub(super) fn resolve(
    name: Option<&str>,
    presets: &[Preset],
    source: &Path,
    output: Option<&Path>,
    given: Choices,
) -> Result<(PathBuf, Choices), Failure> {
    let Some(name) = name else { return Ok((output.map(Path::to_owned).unwrap_or_default(), given)) };
    let names = || presets.iter().map(|preset| preset.name.as_str());
    let Some(preset) = presets.iter().find(|preset| preset.name.as_str() == name) else {
        let known = match presets {
            [] => "; it has none".to_owned(),
            _ => format!("{}; it has {}", suggest(name, names()), Vec::from_iter(names()).join(", ")),
        };
        return Err(Failure::Failed(format!(
            "{} has no export preset `{}`{known}",
            source.display(),
            excerpt(name)
        )));
    };
    let stem = Path::new(source.file_stem().unwrap_or("flamereel".as_ref()));
    let output = output.map_or_else(|| preset.file(stem), Path::to_owned);
    let choices = given.or(preset.choices_for(&output));
    Ok((output, choices))
}

//! `flamereel variations`

use super::{Failure, print, warn};
use crate::formats::Library;
use crate::formula::{Stage, Variation};

/// List the variations, built-in and your own, as a Markdown table
#[derive(clap::Args)]
pub(super) struct Args {}

impl Args {
    pub fn run(self) -> Result<(), Failure> {
        let library = Library::load();
        warn(library.problems, false)?;
        let built_in =
            Variation::all().iter().filter(|each| !library.files.iter().any(|file| file.hides(each)));
        let mut all: Vec<_> = built_in.chain(library.files.iter().flat_map(|file| file.own())).collect();
        all.sort_by_key(|variation| variation.name.to_lowercase());
        let head = ["| Variation | What it does | Parameters and their defaults |", "|---|---|---|"]
            .map(str::to_owned);
        print(
            &head
                .into_iter()
                .chain(all.into_iter().map(|variation| row(variation)))
                .collect::<Vec<_>>()
                .join("\n"),
        )
    }
}

fn row(variation: &Variation) -> String {
    let stage = match variation.stage {
        Stage::Pre => "Pre. ",
        Stage::Main => "",
        Stage::Post => "Post. ",
        Stage::Last => "Last. ",
    };
    let params: Vec<String> =
        variation.params.iter().map(|param| format!("{} {}", param.name, param.default)).collect();
    format!(
        "| `{}` | {stage}{} | {} |",
        variation.name,
        variation.description.replace('|', "\\|"),
        params.join(", ")
    )
}

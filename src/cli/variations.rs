//! `flamereel variations`

use super::{Failure, print, warn};
use crate::formats::Library;
use crate::formula::{SlotKind, Stage, Variation};
use crate::sort::StableSort;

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
        all.stable_sort_by_key(|variation| variation.name.to_lowercase());
        let head =
            ["| Variation | What it does | Parameters and their defaults | Family |", "|---|---|---|---|"]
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
    let stage = match (variation.stage, &variation.later_stages[..]) {
        (Stage::Pre, []) => "Pre. ",
        (Stage::Main, _) => "",
        (Stage::Post, []) => "Post. ",
        (Stage::Last, _) => "Last. ",
        (_, [Stage::Post]) => "Pre and post. ",
        _ => "At several stages. ",
    };
    let resources = variation.slots.iter().map(|slot| match &slot.kind {
        SlotKind::Equation(_, usual) => format!("{} `{}`", slot.name, usual.text),
        SlotKind::Image => format!("{} (an image)", slot.name),
        SlotKind::Flame => format!("{} (a flame)", slot.name),
    });
    let numbers = variation.params.iter().map(|param| format!("{} {}", param.name, param.default));
    let params = Vec::from_iter(resources.chain(numbers));
    format!(
        "| `{}` | {stage}{} | {} | {} |",
        variation.name,
        variation.description.replace('|', "\\|"),
        params.join(", "),
        variation.family().map_or("Your own", |family| family.title)
    )
}

//! `flamereel palettes`

use rand::SeedableRng;
use rand_pcg::Pcg64Mcg;

use super::breed::Seed;
use super::{Failure, print};
use crate::formats::project;
use crate::scene::Gradient;

/// List the named palettes, or make a new one
#[derive(clap::Args)]
#[command(mut_arg("seed", |seed| seed.requires("generate")))]
pub(super) struct Args {
    /// Print a new palette, to paste into a key
    #[arg(long)]
    generate: bool,
    #[command(flatten)]
    seed: Seed,
}

impl Args {
    pub fn run(self) -> Result<(), Failure> {
        if self.generate {
            let gradient = Gradient::generate(&mut Pcg64Mcg::seed_from_u64(self.seed.get()));
            return print(project::write_palette(&gradient).trim_end());
        }
        print(&Gradient::names().collect::<Vec<_>>().join("\n"))
    }
}

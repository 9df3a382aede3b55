//! `flamereel random`, `mutate` and `cross`

use std::hash::{BuildHasher, RandomState};
use std::path::PathBuf;

use super::input::Input;
use super::output::Output;
use super::{Failure, say};
use crate::breed::Breeder;
use crate::timeline::Project;

#[derive(clap::Args)]
pub(super) struct Seed {
    /// The same seed gives the same result [default: a new one, which is printed]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
}

impl Seed {
    pub fn get(&self) -> u64 {
        self.seed.unwrap_or_else(|| {
            let seed = RandomState::new().hash_one(0) % 1_000_000;
            say(&format!("seed {seed}"));
            seed
        })
    }
}

/// Make a random flame
#[derive(clap::Args)]
pub(super) struct Random {
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    seed: Seed,
}

/// Make a variant of a flame
#[derive(clap::Args)]
pub(super) struct Mutate {
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    seed: Seed,
    #[command(flatten)]
    input: Input,
}

/// Make a child of two flames
#[derive(clap::Args)]
pub(super) struct Cross {
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    seed: Seed,
    #[command(flatten)]
    input: Input,
    /// The other parent
    #[arg(value_name = "FILE")]
    other: PathBuf,
    /// Use this flame of the other parent's file, counting from 0
    #[arg(long, value_name = "N")]
    other_flame: Option<usize>,
}

/// A flame, or an animation's first frame.
fn parent(input: &Input) -> Result<Project, Failure> {
    let project = input.open()?;
    input.still(&project, project.timeline.start.into())
}

impl Random {
    pub fn run(self) -> Result<(), Failure> {
        self.output.save(&Breeder::new(self.seed.get())?.random()?, &[], false)
    }
}

impl Mutate {
    pub fn run(self) -> Result<(), Failure> {
        let parent = parent(&self.input)?;
        self.output.save(
            &Breeder::new(self.seed.get())?.mutate(&parent)?,
            &[&self.input.file],
            self.input.strict,
        )
    }
}

impl Cross {
    pub fn run(self) -> Result<(), Failure> {
        let other = Input { file: self.other, flame: self.other_flame, strict: self.input.strict };
        let parents = [parent(&self.input)?, parent(&other)?];
        self.output.save(
            &Breeder::new(self.seed.get())?.cross(&parents)?,
            &[&self.input.file, &other.file],
            self.input.strict,
        )
    }
}

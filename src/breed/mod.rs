//! Makes new flames: at random, by mutation, or by crossing two. Each is framed, exposed and judged.

mod cross;
mod genes;
mod invent;
mod judge;
mod mutate;
#[cfg(test)]
mod tests;
#[cfg(feature = "training")]
mod training;

use rand::SeedableRng;
use rand_pcg::Pcg64Mcg;

#[cfg(test)]
pub(crate) use self::genes::term_of;
#[cfg(feature = "training")]
pub(crate) use self::training::TrainingFlame;
use crate::render::RenderError;
use crate::review::{Thumbnail, Thumbnailer};
use crate::scene::{Canvas, Credit, Genome};
use crate::timeline::{Project, Timeline};

/// The best of this many valid candidates is kept.
const FINALISTS: usize = 3;
/// After this many attempts one valid candidate will do, and if there is none they stray further.
const PATIENCE: usize = 60;
const MOST_ATTEMPTS: usize = 600;
/// A child must differ from each parent by this many levels.
const LEAST_CHANGE: f32 = 5.0;

type Random = Pcg64Mcg;

#[derive(Debug, thiserror::Error)]
pub(crate) enum BreedError {
    #[error(transparent)]
    Render(#[from] RenderError),
    #[error(
        "all {MOST_ATTEMPTS} attempts came out blank, washed out, shapeless or unchanged; try another seed or parent"
    )]
    NoCandidate,
    #[error("the parents' own variations clash: {0}")]
    Clash(String),
    #[error("only flames breed, and a parent is a formula fractal")]
    Fractal,
}

pub(crate) struct Breeder {
    seed: u64,
    random: Random,
    thumbnailer: Thumbnailer,
}

impl Breeder {
    pub fn new(seed: u64) -> Result<Self, RenderError> {
        Ok(Self { seed, random: Random::seed_from_u64(seed), thumbnailer: Thumbnailer::new()? })
    }

    pub fn random(&mut self) -> Result<Project, BreedError> {
        // The style is chosen once, or the judge's taste would crowd the others out.
        let (canvas, style) = (Canvas::default(), invent::style(&mut self.random));
        let genome = self.select("random", canvas, &[], |random| invent::invent(style, random))?;
        Ok(Project::new(canvas, Timeline::still(genome)))
    }

    /// `parent` is a still.
    pub fn mutate(&mut self, parent: &Project) -> Result<Project, BreedError> {
        let genome = &parent.timeline.keys[0].genome;
        let child =
            self.select("mutant", parent.canvas, &[genome], |random| mutate::mutate(genome, random))?;
        Ok(parent.with_still(child))
    }

    /// The parents are stills. The child has the canvas of the first.
    pub fn cross(&mut self, parents: &[Project; 2]) -> Result<Project, BreedError> {
        let genomes = parents.each_ref().map(|parent| &parent.timeline.keys[0].genome);
        let child =
            self.select("cross", parents[0].canvas, &genomes, |random| cross::cross(genomes, random))?;
        let mut project = parents[0].with_still(child);
        project.catalog.merge(&parents[1].catalog).map_err(|error| BreedError::Clash(error.cause))?;
        Ok(project)
    }

    fn select(
        &mut self,
        kind: &str,
        canvas: Canvas,
        parents: &[&Genome],
        make: impl Fn(&mut Random) -> Genome,
    ) -> Result<Genome, BreedError> {
        if parents.iter().any(|parent| !parent.scene.is_flame()) {
            return Err(BreedError::Fractal);
        }
        let mut likenesses: Vec<Thumbnail> = Vec::new();
        for &parent in parents {
            likenesses.extend(judge::present(&mut parent.clone(), canvas, &mut self.thumbnailer)?);
        }
        let mut finalists: Vec<(f32, Genome)> = Vec::new();
        for attempt in 0..MOST_ATTEMPTS {
            let mut genome = make(&mut self.random);
            if attempt >= PATIENCE {
                if !finalists.is_empty() {
                    break;
                }
                genome = mutate::rescue(&genome, &mut self.random);
            }
            if let Some(thumbnail) = judge::present(&mut genome, canvas, &mut self.thumbnailer)?
                && likenesses.iter().all(|parent| thumbnail.change_from(parent) > LEAST_CHANGE)
                && let Ok(score) =
                    judge::score(&thumbnail, &self.thumbnailer.render_seeded(canvas, &genome, 1)?)
            {
                finalists.push((score, genome));
            }
            if finalists.len() == FINALISTS {
                break;
            }
        }
        let (_, best) =
            finalists.into_iter().max_by(|a, b| a.0.total_cmp(&b.0)).ok_or(BreedError::NoCandidate)?;
        Ok(Genome { credit: credit(format!("{kind} {}", self.seed), parents), ..best })
    }
}

/// A child is a new work, whose notes name those that it came from.
fn credit(name: String, parents: &[&Genome]) -> Credit {
    let named = parents
        .iter()
        .map(|parent| &parent.credit)
        .filter(|credit| !credit.name.is_empty() || !credit.author.is_empty());
    let source = |Credit { name, author, .. }: &Credit| match author.as_str() {
        "" => name.clone(),
        _ => format!("{} by {author}", if name.is_empty() { "a flame" } else { name }),
    };
    let sources: Vec<String> = named.map(source).collect();
    let notes =
        if sources.is_empty() { String::new() } else { format!("bred from {}", sources.join(" and ")) };
    Credit { name, notes, ..Credit::default() }
}

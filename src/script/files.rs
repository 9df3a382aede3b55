//! The functions that bring in projects, breed them, save them and render them.

use std::path::PathBuf;
use std::sync::{MutexGuard, PoisonError};

use rhai::{Dynamic, Engine, Map};

use super::{Context, Request, Signature, failure, functions, render_options, within};
use crate::breed::{BreedError, Breeder};
use crate::export::{ExportStage, Job, Target, Watch};
use crate::formats::Library;
use crate::formats::{Destination, Document, Example, Unsupported, back_up_input};
use crate::formula::scripting::Answer;
use crate::output::{Choices, FrameRange};
use crate::render::Stopped;
use crate::scene::Limits;
use crate::timeline::Project;

const SEED: Limits = Choices::SEED;

impl Context {
    fn warn(&self, warnings: impl IntoIterator<Item = String>) {
        warnings.into_iter().for_each(|warning| self.host.request(Request::Warn(warning)));
    }

    fn inputs(&self) -> MutexGuard<'_, Vec<PathBuf>> {
        self.inputs.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn read(&self, file: &str, flame: Option<usize>) -> Answer<Project> {
        let document = Document::open(&self.path(file), &Library::load()).map_err(failure)?;
        self.inputs().push(document.path().to_owned());
        let (project, unsupported) = document.project(flame).map_err(failure)?;
        self.warn(
            document.warnings.iter().cloned().chain(Unsupported::warnings(unsupported, document.path())),
        );
        Ok(project.clone())
    }

    fn start(&self, project: Project) -> Answer<()> {
        let mut state = self.state();
        state.frame = project.poster_frame();
        state.project = project;
        Ok(())
    }

    fn still(&self) -> Answer<Project> {
        let time = self.state().frame.into();
        Ok(self.project()?.composition().still(time))
    }

    /// The child becomes the key at the playhead.
    fn breed(
        &self,
        seed: &Dynamic,
        breed: impl FnOnce(&mut Breeder) -> Result<Project, BreedError>,
    ) -> Answer<()> {
        let mut breeder = Breeder::new(within(SEED, "seed", seed)? as u64).map_err(failure)?;
        let (mut child, mut state) = (breed(&mut breeder).map_err(failure)?, self.state());
        child.resize(state.project.canvas.size);
        state.project.catalog.merge(&child.catalog).map_err(failure)?;
        state.edit(|genome| *genome = child.timeline.keys[0].genome.clone());
        Ok(())
    }

    fn render(&self, file: &str, given: &Map) -> Answer<()> {
        let (project, target) = (self.project()?, Target::new(self.path(file)).map_err(failure)?);
        let (choices, options) = render_options::read(given, &project.presets, target.path())?;
        let state = self.state().clone();
        let (one_image, (first, last)) =
            (matches!(target, Target::Image(..)), project.timeline.frames().into_inner());
        let [first, last] = if one_image { [state.frame; 2] } else { [first, last] };
        let frames = choices.frames.unwrap_or(FrameRange { first, last, step: 1 });
        if one_image && frames.count() > 1 {
            return Err("one image takes one frame; put #### in its name for a sequence".into());
        }
        let mut job = Job::new(&project, &target, frames, choices, options).map_err(failure)?;
        self.warn(job.warnings.iter().chain(&job.caution).cloned());
        self.warn(job.back_up_inputs(&self.inputs()).map_err(failure)?);
        let renderer = state.backend.open(state.threads).map_err(failure)?;
        let reductions = job.prepare().and_then(|()| job.run(renderer, self)).map_err(failure)?;
        self.warn(reductions.map(|reductions| format!("to fit, {file} has {reductions}")));
        Ok(())
    }
}

impl Watch for Context {
    fn begin(&self, _: ExportStage, _: u64) {}

    fn advance(&self, _: f64) -> Result<(), Stopped> {
        self.host.go_on()
    }

    fn finished(&self, _: u64) {}
}

pub(super) fn register(engine: &mut Engine, context: &Context) -> Vec<Signature> {
    functions! { engine, context;
        fn example(name: &str) { context.start(Example::named(name).map_err(failure)?.project()) }
        fn open(file: &str) { context.start(context.read(file, None)?) }
        fn open(file: &str, flame: Dynamic) {
            context.start(context.read(file, Some(within(Limits(0.0, 1e9), "flame", &flame)? as usize))?)
        }
        fn save(file: &str) {
            let (project, destination) = (context.project()?, Destination::new(context.path(file)).map_err(failure)?);
            context.warn(destination.losses(&project).into_iter().chain(destination.beyond_flam3(&project)));
            context.warn(back_up_input(destination.path(), &context.inputs()).map_err(failure)?);
            // What it holds from now on is the script's own work.
            context.inputs().retain(|input| input != destination.path());
            destination.write(&project).map_err(failure)
        }
        fn render(file: &str) { context.render(file, &Map::new()) }
        fn render(file: &str, options: Map) { context.render(file, &options) }

        fn random(seed: Dynamic) { context.breed(&seed, Breeder::random) }
        fn mutate(seed: Dynamic) {
            let parent = context.still()?;
            context.breed(&seed, |breeder| breeder.mutate(&parent))
        }
        fn cross(file: &str, seed: Dynamic) {
            let parents = [context.still()?, context.read(file, Some(0))?];
            context.breed(&seed, |breeder| breeder.cross(&parents))
        }
    }
}

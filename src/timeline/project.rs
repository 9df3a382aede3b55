//! A project as plain data, which is what files hold: a scene of its own, clips over that, and effects over all.

use std::sync::Arc;

use super::clip::Source;
use super::clips::Clips;
use super::error::TimelineError;
use super::modulator::Wave;
use super::scene_timeline::Timeline;
use crate::formula::Catalog;
use crate::output::Preset;
use crate::scene::{Canvas, Coloring, Effect, Genome, Gradient, Limits, LinkedFile, Name, Resource, Scene};
use crate::sound::{Follower, Soundtrack};

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Project {
    pub canvas: Canvas,
    /// Frames a second.
    pub fps: f64,
    /// Beats a minute.
    pub tempo: Option<f64>,
    /// The frame that stands for the whole in a single picture, if not the first.
    pub poster: Option<u32>,
    pub audio: Option<Soundtrack>,
    pub catalog: Catalog,
    /// Its length, all that it drives, and its own scene. That is blank in most projects that have clips.
    pub timeline: Timeline,
    pub clips: Clips,
    pub effects: Vec<Effect>,
    /// Whether all of its scenes keep light above white.
    pub hdr: bool,
    pub markers: Vec<Marker>,
    /// Its named exports.
    pub presets: Vec<Preset>,
}

/// A time with a name.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Marker {
    pub name: Name,
    pub time: f64,
}

impl Project {
    pub const DEFAULT_FPS: f64 = 30.0;
    pub const FPS: Limits = Limits(0.01, 1000.0);
    pub const TEMPO: Limits = Limits(1.0, 1000.0);

    pub fn new(canvas: Canvas, timeline: Timeline) -> Self {
        Self {
            canvas,
            fps: Self::DEFAULT_FPS,
            tempo: None,
            poster: None,
            audio: None,
            catalog: Catalog::default(),
            timeline,
            clips: Clips::default(),
            effects: Vec::new(),
            hdr: false,
            markers: Vec::new(),
            presets: Vec::new(),
        }
    }

    /// It ends with the last clip.
    pub fn of_clips(canvas: Canvas, clips: Clips) -> Self {
        let mut project =
            Self { clips, ..Self::new(canvas, Timeline::still(Genome::of_scene(Scene::Blank))) };
        project.timeline.length = project.natural_length();
        project
    }

    pub fn poster_frame(&self) -> u32 {
        let (first, last) = self.timeline.frames().into_inner();
        self.poster.unwrap_or(first).clamp(first, last)
    }

    pub fn frames_per_beat(&self) -> Option<f64> {
        self.tempo.map(|tempo| 60.0 * self.fps / tempo)
    }

    /// Whether it is a single picture.
    pub fn is_still(&self) -> bool {
        self.clips.is_empty() && self.timeline.is_still()
    }

    /// The length that it has when none is given.
    pub fn natural_length(&self) -> u32 {
        match self.clips.end().map(|end| end.ceil() as u32) {
            Some(end) if self.timeline.is_blank() => end,
            Some(end) => end.max(self.timeline.natural_length()),
            None => {
                self.timeline.length_with_sound(self.audio.as_ref().and_then(|audio| audio.frames(self.fps)))
            }
        }
    }

    /// One genome on this project's canvas, with the effects that its own scene has.
    pub fn with_still(&self, genome: Genome) -> Self {
        let effects = if self.clips.is_empty() { self.effects.clone() } else { Vec::new() };
        let still = Self::new(self.canvas, Timeline::still(genome));
        Self { catalog: self.catalog.clone(), effects, hdr: self.hdr, ..still }
    }

    /// The genome of a still, with the same framing on this canvas, and this project's quality. Its variations are taken in.
    pub fn adopt(&mut self, still: &Self) -> Result<Genome, TimelineError> {
        self.catalog.merge(&still.catalog).map_err(TimelineError::Clash)?;
        let mut timeline = Timeline::still(still.timeline.keys[0].genome.clone());
        timeline.widen(f64::from(self.canvas.size.width) / f64::from(still.canvas.size.width), |_| true);
        let mut genome = timeline.keys.remove(0).genome;
        if let Some(model) =
            self.timelines().map(|timeline| &timeline.keys[0].genome).find(|own| own.scene.has_camera())
        {
            genome.match_quality(model);
        }
        Ok(genome)
    }

    /// Whether the denoiser would work on any of its keys. It leaves alone formula fractals, and colour by density.
    pub fn can_be_denoised(&self) -> bool {
        self.denoisable().next().is_some()
    }

    /// The genomes of all keys that the denoiser works on.
    pub fn denoisable(&self) -> impl Iterator<Item = &Genome> {
        let timelines = self.with_linked().into_iter().flat_map(Self::timelines);
        let genomes = timelines.flat_map(|timeline| &timeline.keys).map(|key| &key.genome);
        genomes.filter(|genome| genome.scene.is_flame() && genome.coloring == Coloring::Structure)
    }

    /// Gives every flame and fractal this palette.
    pub fn set_palette(&mut self, gradient: &Gradient) {
        let recolor = |timeline: &mut Timeline| {
            for genome in
                timeline.keys.iter_mut().map(|key| &mut key.genome).filter(|own| own.scene.has_camera())
            {
                genome.palette.gradient = gradient.clone();
                genome.coloring = Coloring::Structure;
                for index in 0..genome.flame().layers.len() {
                    genome.edit_layer(index, |layer| layer.gradient = None);
                }
            }
        };
        recolor(&mut self.timeline);
        self.clips.restyle(|clip| match &mut clip.source {
            Source::Own(timeline) => recolor(timeline),
            Source::Linked(link) => {
                link.palette = Some(gradient.clone());
                Arc::make_mut(&mut link.project).set_palette(gradient);
            }
        });
    }

    pub fn without_modulators(&self) -> Self {
        let clear = |timeline: &mut Timeline| {
            timeline.modulators.clear();
            timeline.formulas.clear();
        };
        let mut project = self.clone();
        clear(&mut project.timeline);
        project.clips.restyle(|clip| {
            clear(&mut clip.motion);
            match &mut clip.source {
                Source::Own(timeline) => clear(timeline),
                Source::Linked(link) => link.project = link.project.without_modulators().into(),
            }
        });
        project
    }

    /// Itself, and then each project that it links to, however deep.
    pub fn with_linked(&self) -> Vec<&Self> {
        let linked = self.clips.iter().filter_map(|clip| clip.source.project());
        [self].into_iter().chain(linked.flat_map(|project| project.with_linked())).collect()
    }

    /// Its own, and those that its clips have in place.
    pub fn timelines(&self) -> impl Iterator<Item = &Timeline> {
        let of_clips = self.clips.iter().flat_map(|clip| {
            [&*clip.motion].into_iter().chain(clip.source.project().is_none().then(|| clip.source.timeline()))
        });
        [&self.timeline].into_iter().chain(of_clips)
    }

    /// Every file that its pictures are made from, each once.
    pub fn linked_files(&self) -> Vec<&LinkedFile> {
        let mut files = Vec::new();
        for project in self.with_linked() {
            let effects = project.effects.iter().chain(project.clips.iter().flat_map(|clip| &clip.effects));
            files.extend(effects.filter_map(|effect| Some(&effect.lut.as_ref()?.file)));
            for clip in project.clips.iter() {
                if let Source::Linked(link) = &clip.source {
                    files.push(&link.file);
                }
            }
            for key in project.timelines().flat_map(|timeline| &timeline.keys) {
                if let Scene::Image(image) = &key.genome.scene {
                    files.push(&image.bitmap.file);
                }
                let background =
                    key.genome.background_picture.as_ref().and_then(|picture| picture.image.as_ref());
                files.extend(background.map(|(bitmap, _)| &bitmap.file));
                files.extend(key.genome.resources().filter_map(|resource| match resource {
                    Resource::Image(texture) if !texture.bitmap.is_embedded() => Some(&texture.bitmap.file),
                    _ => None,
                }));
            }
        }
        let mut seen = std::collections::HashSet::new();
        files.retain(|file| seen.insert(&file.path));
        files
    }

    /// All that its modulators listen for, each once, with the frames a second that it was made for.
    pub fn followers(&self) -> Vec<(Follower, f64)> {
        let mut all = Vec::new();
        for project in self.with_linked() {
            for timeline in project.timelines() {
                let waves = timeline.modulators.iter().filter(|modulator| modulator.wave == Wave::Sound);
                let formulas = timeline.formulas.iter().flat_map(|modulator| modulator.followers());
                for follower in waves.map(|modulator| modulator.follower).chain(formulas) {
                    if !all.contains(&(follower, project.fps)) {
                        all.push((follower, project.fps));
                    }
                }
            }
        }
        all
    }
}

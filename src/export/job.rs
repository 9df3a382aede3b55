//! One export, from the checks before the first frame to the last file.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::path::Path;
use std::sync::OnceLock;

use super::encoder::{Encoder, MovieSpec};
use super::error::ExportError;
use super::farm;
use super::footage::Footage;
use super::manifest::{Comparison, Look, Manifest};
use super::sequence::Sequence;
use super::size_limit::Reductions;
use super::sound::Cue;
use super::target::Target;
use super::watch::{ExportStage, Watch};
use crate::formats::{WriteError, back_up_input, make_way, sweep_drafts};
use crate::output::{Choices, Codec, Container, Depth, Encoding, FrameRange, ImageKind, WrongCodec};
use crate::render::{FramePlan, RenderError, Renderer, Settings, Strips, projection_warnings};
use crate::scene::{Fit, Named, ProjectionKind, Size};
use crate::timeline::{Composition, FrameRate, Project};

/// How a job is run, which changes none of its pictures.
#[derive(Clone, Copy)]
pub(crate) struct Options {
    /// In bytes, for a frame's buffers.
    pub memory: u64,
    /// Whether frames that are there already are rendered again, and those of another render removed.
    pub overwrite: bool,
}

pub(crate) struct Job<'a> {
    /// With the projection and the rate that were chosen.
    pub(super) project: Cow<'a, Project>,
    pub(super) composition: Composition,
    pub(super) target: &'a Target,
    /// Those that were asked for, and those that are rendered: a GIF may have to leave some out.
    pub(super) asked: FrameRange,
    pub(super) frames: FrameRange,
    /// These three are as far as the format can give them.
    pub(super) settings: Settings,
    pub(super) depth: Depth,
    pub(super) encoding: Encoding,
    pub(super) options: Options,
    /// For a movie.
    pub(super) encoder: Option<Encoder>,
    /// The frames that an earlier run has left.
    done: BTreeSet<u32>,
    manifest: OnceLock<Manifest>,
    /// What the format cannot give.
    pub warnings: Vec<String>,
    /// A warning of something that was asked for, and so is no reason for `--strict` to fail.
    pub caution: Option<String>,
}

/// What an earlier run has left that this one cannot use.
pub(super) struct Stale {
    frames: BTreeSet<u32>,
    /// Whether the manifest has to be written.
    manifest: bool,
}

impl<'a> Job<'a> {
    /// Writes nothing yet. It fails if the frames could not be encoded once they are rendered.
    pub fn new(
        project: &'a Project,
        target: &'a Target,
        asked: FrameRange,
        choices: Choices,
        options: Options,
    ) -> Result<Self, ExportError> {
        let Choices { quality, denoise, encoding, .. } = choices;
        let settings = Settings {
            size: Some(choices.size_for(project.canvas)),
            fit: choices.fit.unwrap_or_default(),
            quality,
            denoise,
            seed: choices.seed.unwrap_or_default(),
            transparent: choices.transparent || encoding.codec == Some(Codec::HapAlpha),
            linear: target.is_linear(),
            ..Settings::default()
        };
        let mut project = Cow::Borrowed(project);
        if let Some(kind) = choices.projection {
            project.to_mut().canvas.projection.kind = kind;
        }
        let fps = choices.fps.unwrap_or(project.fps);
        let drifts = project.audio.is_some() && FrameRate::of(fps) != FrameRate::of(project.fps);
        let caution = drifts.then(|| {
            "another fps plays the keys at another speed but not the sound, so they leave its beat".to_owned()
        });
        if fps != project.fps {
            project.to_mut().play_at(fps)?;
        }
        let (mut warnings, mut depth) =
            (projection_warnings(&project, settings), choices.depth.unwrap_or_default());
        if !target.has_depths() && std::mem::take(&mut depth) != Depth::Eight {
            warnings
                .push("only PNG and Y4M have a choice of depths, so this format's own is used".to_owned());
        }
        if denoise == Some(true) && !project.can_be_denoised() {
            warnings.push(
                "nothing is denoised: the denoiser is for flames that are coloured by their palette"
                    .to_owned(),
            );
        }
        let mut job = Self {
            composition: project.composition(),
            project,
            target,
            asked,
            frames: asked,
            settings,
            depth,
            encoding,
            options,
            encoder: None,
            done: BTreeSet::new(),
            manifest: OnceLock::new(),
            warnings,
            caution,
        };
        match target.container() {
            Some(container) => job.find_encoder(container)?,
            None => job.check_images()?,
        }
        Ok(job)
    }

    /// The frames are then rendered as the encoder needs them.
    fn find_encoder(&mut self, container: Container) -> Result<(), ExportError> {
        let spec = MovieSpec {
            frames: self.asked,
            rate: self.rate(),
            size: self.size(),
            fit: Fit::default(),
            depth: self.depth,
            transparent: self.settings.transparent,
            sounds: self.project.audio.is_some(),
        };
        let encoder = Encoder::new(container, self.encoding, spec, self.options.memory)?;
        self.warnings.extend_from_slice(&encoder.warnings);
        self.frames = encoder.frames();
        self.depth = encoder.spec.depth;
        self.settings.transparent = encoder.spec.transparent;
        self.encoder = Some(encoder);
        Ok(())
    }

    /// Warns of what image files cannot give.
    fn check_images(&mut self) -> Result<(), WrongCodec> {
        let Self { settings, encoding, .. } = self;
        if let Some(codec) = encoding.codec {
            return Err(WrongCodec { codec });
        }
        let is_jpeg = self.target.image_kind() == Some(ImageKind::Jpeg);
        let losses = [
            (
                is_jpeg && settings.transparent,
                "a JPEG has no alpha channel, so the picture is opaque; a PNG has one",
            ),
            (
                !is_jpeg && encoding.quality.is_some(),
                "this format loses nothing, so it takes no file quality",
            ),
            (encoding.max_size.is_some(), "the size limit is left out: it is for animated images and video"),
        ];
        self.warnings
            .extend(losses.into_iter().filter(|(applies, _)| *applies).map(|(_, loss)| loss.to_owned()));
        settings.transparent &= !is_jpeg;
        Ok(())
    }

    /// In samples for each pixel, unless it is the project's own.
    pub fn quality(&self) -> Option<f64> {
        self.settings.quality
    }

    /// Before [`Self::prepare`]. It forgets what it found of an earlier run, which went by the old quality.
    pub fn set_quality(&mut self, quality: f64) {
        self.settings.quality = Some(quality);
        self.manifest = OnceLock::new();
        self.done.clear();
    }

    pub(super) fn jpeg_quality(&self) -> Option<u8> {
        let quality = self.encoding.quality.unwrap_or(ImageKind::USUAL_JPEG_QUALITY);
        (self.target.image_kind() == Some(ImageKind::Jpeg)).then_some(quality.round() as u8)
    }

    /// Of the frames that were asked for. Skipping frames leaves the speed of the motion as it was.
    pub(super) fn rate(&self) -> FrameRate {
        FrameRate::of(self.project.fps).every(self.asked.step)
    }

    pub fn size(&self) -> Size {
        self.settings.size.unwrap_or(self.project.canvas.size)
    }

    /// The frames that are still to be rendered.
    pub fn missing(&self) -> impl Iterator<Item = u32> + Clone {
        self.frames.iter().filter(|frame| !self.done.contains(frame))
    }

    /// How many frames are there already, and how many are not.
    pub fn tally(&self) -> [u64; 2] {
        [self.done.len() as u64, self.frames.count() - self.done.len() as u64]
    }

    /// In how many strips the first frame is rendered.
    pub fn strips(&self, renderer: &dyn Renderer) -> Result<u32, RenderError> {
        Ok(self.plan(renderer, self.frames.first)?.count)
    }

    pub(super) fn plan(&self, renderer: &dyn Renderer, frame: u32) -> Result<Strips<'_>, RenderError> {
        Strips::plan(renderer, FramePlan::new(&self.composition, frame, self.settings)?, self.options.memory)
    }

    /// Once the folder is there.
    fn manifest(&self, sequence: &Sequence) -> &Manifest {
        let (Settings { fit, quality, denoise, seed, transparent, .. }, size) = (self.settings, self.size());
        self.manifest.get_or_init(|| {
            Manifest::new(
                &self.project,
                Look {
                    size: [size.width, size.height],
                    fit: (fit != Fit::default()).then(|| fit.name().to_owned()),
                    quality,
                    denoise,
                    seed,
                    transparent,
                    depth: self.depth.bits(),
                    jpeg_quality: self.jpeg_quality(),
                    sound: Look::sound_of(&self.project),
                    links: self.project.linked_files().iter().map(|file| file.checksum).collect(),
                },
                sequence,
            )
        })
    }

    /// Compares the render that the sequence's manifest is of with this one.
    fn compare(&self, sequence: &Sequence) -> Comparison {
        match Manifest::read(sequence) {
            Ok(Some(old)) => self.manifest(sequence).compare(&old, &self.project, sequence),
            Ok(None) => Comparison::OtherFrames("they have no manifest".to_owned()),
            Err(error) => Comparison::OtherFrames(error.to_string()),
        }
    }

    pub(super) fn has_own_manifest(&self, sequence: &Sequence) -> bool {
        self.compare(sequence).has_same_frames()
    }

    /// Finds what an earlier run has left, and changes nothing on disk.
    pub(super) fn survey(&mut self, sequence: &Sequence) -> Result<Stale, ExportError> {
        // The frames are listed first. Another task that is starting writes the manifest before any frame.
        let present = sequence.present(|_| true)?;
        let comparison = self.compare(sequence);
        let manifest = !matches!(comparison, Comparison::Same);
        let own = present.iter().copied().filter(|&frame| self.frames.contains(frame)).collect();
        let frames = match (comparison, self.options.overwrite) {
            (Comparison::OtherFrames(difference), false) if !present.is_empty() => {
                return Err(ExportError::OtherRender { folder: sequence.folder().to_owned(), difference });
            }
            (Comparison::OtherFrames(_), true) => present,
            (_, true) => own,
            (_, false) => {
                self.done = own;
                BTreeSet::new()
            }
        };
        Ok(Stale { frames, manifest })
    }

    /// Gets the output ready, and fails now if it could not be written later.
    pub fn prepare(&mut self) -> Result<(), ExportError> {
        let path = self.target.path();
        if !matches!(self.target, Target::Sequence(_)) && !self.target.is_piped() {
            make_way(path)?;
        }
        let Some(sequence) = self.target.sequence() else { return Ok(()) };
        std::fs::create_dir_all(sequence.folder()).map_err(WriteError::of(&sequence.pattern))?;
        let stale = self.survey(&sequence)?;
        for file in stale.frames.into_iter().map(|frame| sequence.file(frame)) {
            std::fs::remove_file(&file).map_err(WriteError::of(&file))?;
        }
        // Other tasks may be writing the manifest now, unless this one has all of the frames to itself.
        if self.asked.count() >= self.project.timeline.frames().count() as u64 {
            sweep_drafts(sequence.folder(), [Manifest::path(&sequence)].into_iter());
        }
        if stale.manifest {
            self.manifest(&sequence).write(&sequence)?;
        }
        Ok(())
    }

    /// Backs up any of `inputs`, or of the linked files, that it would write over. Gives what to tell the user.
    pub fn back_up_inputs(&self, inputs: &[impl AsRef<Path>]) -> Result<Vec<String>, WriteError> {
        let linked = self.project.linked_files().into_iter().map(|file| file.path.as_path());
        let inputs = &Vec::from_iter(inputs.iter().map(AsRef::as_ref).chain(linked));
        let outputs = match self.target {
            target if target.is_piped() => Vec::new(),
            Target::Sequence(_) if !self.options.overwrite => Vec::new(),
            Target::Sequence(sequence) => {
                inputs.iter().filter_map(|input| sequence.namesake(input)).collect()
            }
            target => vec![target.path().to_owned()],
        };
        outputs.iter().filter_map(|output| back_up_input(output, inputs).transpose()).collect()
    }

    /// The quality that the frames of an earlier run were given, if it differs from this one in nothing else.
    pub fn earlier_quality(&self) -> Option<f64> {
        let sequence = self.target.sequence().filter(|_| !self.options.overwrite)?;
        sequence.present(|_| true).ok().filter(|frames| !frames.is_empty())?;
        let mut old = Manifest::read(&sequence).ok()??;
        let quality = std::mem::replace(&mut old.look.quality, self.settings.quality);
        quality.filter(|_| self.manifest(&sequence).compare(&old, &self.project, &sequence).has_same_frames())
    }

    /// Its frames, once they are in this sequence.
    pub(super) fn footage(&self, sequence: Sequence) -> Footage {
        let (transparent, sound) = (self.settings.transparent, Cue::of(&self.project, self.asked.first));
        let is_spherical = self.project.canvas.projection.kind == ProjectionKind::Equirectangular;
        Footage {
            is_spherical,
            ..Footage::new(sequence, self.asked, self.rate(), self.size(), transparent, sound)
        }
    }

    /// After [`Self::prepare`]. Gives what it gave up to stay within a size limit.
    pub fn run(
        &self,
        renderer: Box<dyn Renderer>,
        watch: &dyn Watch,
    ) -> Result<Option<Reductions>, ExportError> {
        watch.begin(ExportStage::Rendering, self.tally()[1]);
        self.render(renderer, watch)?;
        let (Target::Movie(movie), Some(encoder), Some(sequence)) =
            (self.target, &self.encoder, self.target.sequence())
        else {
            return Ok(None);
        };
        let footage = self.footage(sequence);
        let reductions = encoder.encode(movie, &footage, watch)?;
        // A farm's frames have cost much, and it goes by them when it is run again.
        if !farm::has_used(&footage.sequence) {
            footage.remove();
        }
        Ok(reductions)
    }
}

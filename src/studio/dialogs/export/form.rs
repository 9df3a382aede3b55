//! The export dialog's fields.

use std::path::{Path, PathBuf};

use imgui::Ui;

use crate::export::Target;
use crate::formats::UnknownEnding;
use crate::output::{
    Choices, Codec, Container, Depth, Encoding, FileFormat, FileSize, FrameRange, ImageKind, Preset,
};
use crate::scene::{Fit, Genome, Limits, ProjectionKind, Size};
use crate::studio::desk::Desk;
use crate::studio::theme;
use crate::studio::widgets::{Button, Icon, Number, TimeUnits, checkbox, label, note, pick, text_field, tip};
use crate::studio::work::Order;
use crate::timeline::Project;

/// A format with no codec here has its usual one.
const KINDS: &[(&str, (FileFormat, Option<Codec>))] = &[
    ("GIF loop", (FileFormat::Movie(Container::Gif), None)),
    ("WebP loop", (FileFormat::Movie(Container::Webp), None)),
    ("APNG loop", (FileFormat::Movie(Container::Apng), None)),
    ("AVIF loop", (FileFormat::Movie(Container::Avif), None)),
    ("MP4 video (H.264)", (FileFormat::Movie(Container::Mp4), None)),
    ("MP4 video (10-bit HEVC)", (FileFormat::Movie(Container::Mp4), Some(Codec::Hevc))),
    ("WebM video (VP9)", (FileFormat::Movie(Container::Webm), None)),
    ("MOV video (ProRes 4444)", (FileFormat::Movie(Container::Mov), None)),
    ("MOV video (ProRes 422)", (FileFormat::Movie(Container::Mov), Some(Codec::ProRes422))),
    ("MOV video (HAP)", (FileFormat::Movie(Container::Mov), Some(Codec::Hap))),
    ("MOV video (HAP Alpha)", (FileFormat::Movie(Container::Mov), Some(Codec::HapAlpha))),
    ("MOV video (HAP Q)", (FileFormat::Movie(Container::Mov), Some(Codec::HapQ))),
    ("MOV video (H.264)", (FileFormat::Movie(Container::Mov), Some(Codec::H264))),
    ("MOV video (10-bit HEVC)", (FileFormat::Movie(Container::Mov), Some(Codec::Hevc))),
    ("Y4M video (not compressed)", (FileFormat::Movie(Container::Y4m), None)),
    ("PNG sequence", (FileFormat::Sequence(ImageKind::Png), None)),
    ("JPEG sequence", (FileFormat::Sequence(ImageKind::Jpeg), None)),
    ("EXR sequence", (FileFormat::Sequence(ImageKind::Exr), None)),
    ("BMP sequence", (FileFormat::Sequence(ImageKind::Bmp), None)),
    ("PNG of this frame", (FileFormat::Image(ImageKind::Png), None)),
    ("JPEG of this frame", (FileFormat::Image(ImageKind::Jpeg), None)),
    ("EXR of this frame", (FileFormat::Image(ImageKind::Exr), None)),
    ("BMP of this frame", (FileFormat::Image(ImageKind::Bmp), None)),
];

const MEGABYTE: f64 = 1e6;
const USUAL_LIMIT: FileSize = FileSize(8_000_000);

#[derive(Default)]
pub(super) struct Form {
    pub path: String,
    /// It keeps choices that the present format does not have, for when another is picked.
    pub choices: Choices,
}

impl Form {
    /// `stem` is the project's path without its ending.
    pub fn new(project: &Project, stem: &Path) -> Self {
        let format = match project.audio {
            _ if project.is_still() => FileFormat::Image(ImageKind::Png),
            Some(_) => FileFormat::Movie(Container::Mp4),
            None => FileFormat::Movie(Container::Gif),
        };
        Self { path: format!("{}{}", stem.display(), format.ending()), choices: Choices::default() }
    }

    pub fn of_preset(preset: &Preset, stem: &Path) -> Self {
        Self { path: preset.file(stem).to_string_lossy().into_owned(), choices: preset.choices }
    }

    pub fn path(&self) -> PathBuf {
        PathBuf::from(self.path.trim())
    }

    pub fn format(&self) -> Option<FileFormat> {
        FileFormat::of(&self.path())
    }

    /// Unless it is the format's usual one.
    fn codec(&self) -> Option<Codec> {
        let codecs = self.format()?.container()?.codecs();
        self.choices.encoding.codec.filter(|codec| codecs.iter().skip(1).any(|own| own == codec))
    }

    /// Those that the format has.
    pub fn applicable(&self) -> Choices {
        let Ok(target) = Target::new(self.path()) else { return self.choices };
        let (Choices { frames, transparent, depth, encoding, .. }, codec) = (self.choices, self.codec());
        let encoding = Encoding {
            codec,
            quality: encoding.quality.filter(|_| target.usual_quality(codec).is_some()),
            max_size: encoding.max_size.filter(|_| takes_limit(&target)),
        };
        Choices {
            frames: frames.filter(|frames| frames.count() == 1 || !matches!(target, Target::Image(..))),
            transparent: transparent && target.holds_alpha(codec),
            depth: depth.filter(|_| target.has_depths()),
            encoding,
            ..self.choices
        }
    }

    pub fn order(&self, desk: &Desk) -> Result<Order, UnknownEnding> {
        let (project, target, choices) =
            (desk.editor.whole(), Target::new(desk.file.folder.join(self.path()))?, self.applicable());
        let (start, end) = project.timeline.frames().into_inner();
        let [first, last] =
            if matches!(target, Target::Image(..)) { [desk.editor.whole_frame(); 2] } else { [start, end] };
        // The project may have become shorter since the range was chosen.
        let within = |own: FrameRange| FrameRange {
            first: own.first.min(end + 1),
            last: own.last.min(end + 1),
            ..own
        };
        Ok(Order {
            project: project.clone(),
            source: desk.file.source.clone(),
            target,
            frames: choices.frames.map_or(FrameRange { first, last, step: 1 }, within),
            choices,
            overwrite: false,
            backend: desk.backend,
            threads: desk.threads,
        })
    }

    /// Says whether the user wants to browse for the file.
    pub fn show(&mut self, ui: &Ui, desk: &Desk) -> bool {
        let browse = self.destination(ui, desk);
        let (project, target) = (desk.editor.whole(), Target::new(self.path()).ok());
        self.size(ui, project);
        if !matches!(target, Some(Target::Image(..))) {
            self.frames(ui, desk);
        }
        self.quality(ui, project);
        if let Some(target) = target {
            self.encoding(ui, &target);
        }
        browse
    }

    fn destination(&mut self, ui: &Ui, desk: &Desk) -> bool {
        label(ui, "Format", 0.0);
        let kinds = KINDS.iter().map(|&(name, kind)| (name, Some(kind)));
        if let Some(Some((format, codec))) =
            pick(ui, "Format", &self.format().map(|own| (own, self.codec())), kinds)
        {
            let path = self.path.trim();
            let stem =
                path.rsplit_once('.').filter(|_| self.format().is_some()).map_or(path, |(stem, _)| stem);
            let stem = if stem.ends_with('#') {
                stem.trim_end_matches('#').trim_end_matches(['/', '\\'])
            } else {
                stem
            };
            self.path = format!("{stem}{}", format.ending());
            // Each format has its own scale of quality.
            self.choices.encoding = Encoding { codec, quality: None, ..self.choices.encoding };
        }
        label(ui, "File", 35.0);
        self.path = text_field(ui, "Export file", &self.path, &desk.file.name).unwrap_or(self.path.clone());
        tip(ui, "The end of the name chooses the format. #### in it stands for the frame's number.");
        Button::only_icon(Icon::FolderOpen, "Choose the file").beside(ui)
    }

    fn size(&mut self, ui: &Ui, project: &Project) {
        label(ui, "Projection", 0.0);
        let kinds = [
            ("Flat", ProjectionKind::Flat),
            ("Fisheye, for a dome", ProjectionKind::Fisheye),
            ("Equirectangular, for 360° video", ProjectionKind::Equirectangular),
        ];
        let usual = project.canvas.projection.kind;
        if let Some(kind) = pick(ui, "Export projection", &self.choices.projection.unwrap_or(usual), kinds) {
            self.choices.projection = Some(kind).filter(|&kind| kind != usual);
            self.choices.size = self.choices.size.map(|size| kind.usual_size(size));
            self.choices.fit = None;
        }
        tip(ui, "Wraps the picture round the viewer. Canvas has the tilt and the field of view.");
        let own = Choices { size: None, ..self.choices }.size_for(project.canvas);
        let size = self.choices.size.unwrap_or(own);
        match pair(ui, "Size", Number::whole(Size::SIDE, Limits(1.0, 1600.0)), [size.width, size.height]) {
            Some([width, _]) if width != size.width => {
                let shape = if is_shaped_like(size, own) { own } else { size };
                self.choices.size = Some(shape.scaled(f64::from(width) / f64::from(shape.width)))
            }
            Some([width, height]) => self.choices.size = Some(Size { width, height }),
            None => {}
        }
        tip(ui, "In pixels. The height follows the width. Change the height for another shape.");
        if !is_shaped_like(size, own) && self.choices.projection.unwrap_or(usual) == ProjectionKind::Flat {
            label(ui, "Fit", 0.0);
            let fits = [
                ("The same width", Fit::Width),
                ("The same height", Fit::Height),
                ("All of the picture, and more", Fit::Inside),
                ("Fill the frame, and cut off the rest", Fit::Fill),
            ];
            self.choices.fit =
                pick(ui, "Export fit", &self.choices.fit.unwrap_or_default(), fits).or(self.choices.fit);
            tip(ui, "What a frame of another shape shows.");
        }
    }

    fn frames(&mut self, ui: &Ui, desk: &Desk) {
        let (project, frames) = (desk.editor.whole(), &mut self.choices.frames);
        let [first, last] = project.timeline.frames().into_inner().into();
        label(ui, "Frames", 0.0);
        let kinds = [(format!("All {}", last - first + 1), false), ("A range".to_owned(), true)];
        if let Some(some) = pick(ui, "Frames", &frames.is_some(), kinds) {
            let [first, last] = desk.transport.frames(&project.timeline);
            *frames = some.then_some(FrameRange { first, last, step: 1 });
        }
        let number = Number::whole(Limits(first.into(), f64::from(last) + 1.0), Limits(0.0, 200.0))
            .of_time(TimeUnits::in_frames(project));
        if let Some(range) = frames
            && let Some([first, last]) = pair(ui, "From and to", number, [range.first, range.last])
        {
            *range = FrameRange { first: first.min(last), last, ..*range };
        }
        if let Some(fps) = self.choices.fps {
            note(ui, theme::DIM, &format!("The preset plays them at {} frames a second.", fps as f32));
        }
    }

    fn quality(&mut self, ui: &Ui, project: &Project) {
        let choices = &mut self.choices;
        label(ui, "Quality", 0.0);
        let scenes =
            || [&project.timeline].into_iter().chain(project.clips.iter().map(|clip| clip.source.timeline()));
        let genomes = || scenes().flat_map(|scene| &scene.keys).map(|key| &key.genome);
        let has_camera = genomes().any(|genome| genome.scene.has_camera());
        let by_key = || {
            genomes().filter(|genome| genome.scene.has_camera() == has_camera).map(|genome| genome.quality)
        };
        let (least, most) = (by_key().fold(f64::MAX, f64::min), by_key().fold(0.0, f64::max));
        let number = Number::whole(Genome::QUALITY, Limits(1.0, 400.0));
        choices.quality =
            number.show(ui, "Export quality", choices.quality.unwrap_or(most)).or(choices.quality);
        tip(ui, "Samples for each pixel. More is smoother and slower.");
        if choices.quality.is_none() && least < most {
            note(
                ui,
                theme::DIM,
                &format!("The keys have from {least} to {most}. A number typed here holds for all."),
            );
        }
        if project.can_be_denoised() {
            let own = match project.denoisable().filter(|genome| genome.denoise > 0.0).count() {
                0 => "off",
                count if count == project.denoisable().count() => "on",
                _ => "on in places",
            };
            label(ui, "Denoise", 0.0);
            let kinds = [
                (format!("As the project: {own}"), None),
                ("On".to_owned(), Some(true)),
                ("Off".to_owned(), Some(false)),
            ];
            choices.denoise = pick(ui, "Export denoise", &choices.denoise, kinds).unwrap_or(choices.denoise);
            tip(ui, "Takes the grain out, so that a lower quality will do.");
        }
    }

    fn encoding(&mut self, ui: &Ui, target: &Target) {
        let codec = self.codec();
        let Choices { encoding, depth, transparent, .. } = &mut self.choices;
        if let Some(usual) = target.usual_quality(codec) {
            label(ui, "File quality", 0.0);
            let number = Number::whole(Encoding::QUALITY, Encoding::QUALITY).resetting_to(Some(usual));
            encoding.quality =
                number.show(ui, "File quality", encoding.quality.unwrap_or(usual)).or(encoding.quality);
            tip(ui, "From 1 for the smallest file to 100 for the best picture. Below 100, a GIF is lossy.");
        }
        if takes_limit(target) {
            label(ui, "Size limit", 0.0);
            let mut is_limited = encoding.max_size.is_some();
            let help = "Makes the file fit, by giving up what is least missed: grain first, and then pixels and frames.";
            checkbox(ui, "At most", &mut is_limited, help);
            ui.same_line();
            let (limit, _disabled) =
                (encoding.max_size.unwrap_or(USUAL_LIMIT), ui.begin_disabled(!is_limited));
            ui.set_next_item_width(90.0);
            let typed = Number::new(Limits(0.001, 1e6), Limits(1.0, 25.0)).show(
                ui,
                "Size limit",
                limit.0 as f64 / MEGABYTE,
            );
            let limit = typed.map_or(limit, |megabytes| FileSize((megabytes * 1000.0).round() as u64 * 1000));
            encoding.max_size = is_limited.then_some(limit);
            ui.same_line();
            ui.text("MB");
        }
        if target.has_depths() {
            label(ui, "Depth", 0.0);
            let deep = if target.container().is_some() { "10 bits a channel" } else { "16 bits a channel" };
            let depths = [("8 bits a channel", Depth::Eight), (deep, Depth::Sixteen)];
            *depth = pick(ui, "Depth", &depth.unwrap_or_default(), depths).or(*depth);
        }
        let (is_possible, is_implied) = (target.holds_alpha(codec), codec == Some(Codec::HapAlpha));
        let (mut ticked, _disabled) =
            (*transparent && is_possible || is_implied, ui.begin_disabled(!is_possible || is_implied));
        label(ui, "", 0.0);
        if checkbox(ui, "Transparent", &mut ticked, "Leaves out the background, and writes an alpha channel.")
        {
            *transparent = ticked;
        }
    }
}

fn takes_limit(target: &Target) -> bool {
    target.container().is_some_and(|container| container != Container::Y4m)
}

/// To within a pixel.
fn is_shaped_like(size: Size, other: Size) -> bool {
    other.scaled(f64::from(size.width) / f64::from(other.width)).height.abs_diff(size.height) <= 1
}

/// Two numbers in one row. Gives them if one was changed.
fn pair(ui: &Ui, name: &str, number: Number, mut values: [u32; 2]) -> Option<[u32; 2]> {
    label(ui, name, 0.0);
    let (half, before) = ((ui.calc_item_width() - 6.0) / 2.0, values);
    for (index, value) in values.iter_mut().enumerate() {
        if index > 0 {
            ui.same_line();
        }
        ui.set_next_item_width(half);
        *value = number.show_integer(ui, &format!("{name} {index}"), *value).unwrap_or(*value);
    }
    (values != before).then_some(values)
}

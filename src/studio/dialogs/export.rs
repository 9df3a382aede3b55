//! The export dialog. The job that it starts is the one that `render` runs.

use std::path::{Path, PathBuf};

use imgui::{ProgressBar, Ui};

use super::question::floating;

use crate::export::{Depth, ExportError, FrameRange, Options, Target, usual_budget};
use crate::render::Settings;
use crate::scene::{Genome, Limits, Size};
use crate::studio::desk::Desk;
use crate::studio::notices::Notices;
use crate::studio::theme;
use crate::studio::widgets::{Button, Icon, Number, TimeUnits, checkbox, label, note, pick, text_field, tip};
use crate::studio::work::{Order, Progress, Report, Task};
use crate::timeline::Timeline;

/// Each kind of export, and what its name ends in.
const KINDS: &[(&str, &str)] = &[
    ("GIF loop", ".gif"),
    ("MP4 video (H.264)", ".mp4"),
    ("MOV video (ProRes 4444)", ".mov"),
    ("WebM video (VP9)", ".webm"),
    ("PNG sequence", "/####.png"),
    ("EXR sequence", "/####.exr"),
    ("BMP sequence", "/####.bmp"),
    ("PNG of this frame", ".png"),
    ("EXR of this frame", ".exr"),
    ("BMP of this frame", ".bmp"),
];

pub(crate) struct Export {
    shown: bool,
    /// The file and canvas that the form was filled in for, and whether it was a still.
    subject: Option<(PathBuf, Size, bool)>,
    path: String,
    /// With none, the whole animation.
    frames: Option<[u32; 2]>,
    settings: Settings,
    depth: Depth,
    /// A name whose frames have been found to be of another render, so that exporting would replace them.
    taken: Option<String>,
    running: Option<(Task<Report>, Progress)>,
    outcome: String,
}

impl Export {
    pub fn new() -> Self {
        let (path, outcome, settings, depth) = Default::default();
        Self {
            shown: false,
            subject: None,
            path,
            frames: None,
            settings,
            depth,
            taken: None,
            running: None,
            outcome,
        }
    }

    pub fn open(&mut self, desk: &mut Desk) {
        desk.editor.leave();
        let (project, stem) = (desk.editor.whole(), desk.file.folder.join(&desk.file.name));
        let subject = Some((stem.clone(), project.canvas.size, project.is_still()));
        if self.running.is_none() && self.subject != subject {
            let ending = if project.is_still() {
                ".png"
            } else if project.audio.is_some() {
                ".mp4"
            } else {
                ".gif"
            };
            let path = format!("{}{ending}", stem.display());
            *self = Self { subject, path, ..Self::new() };
        }
        self.shown = true;
    }

    /// Says whether it was shown. An export goes on.
    pub fn hide(&mut self) -> bool {
        std::mem::take(&mut self.shown)
    }

    pub fn path(&self) -> PathBuf {
        PathBuf::from(self.path.trim())
    }

    pub fn set_path(&mut self, path: &Path) {
        self.path = path.to_string_lossy().into_owned();
    }

    pub fn progress(&self) -> Option<Progress> {
        self.running.as_ref().map(|(_, progress)| *progress)
    }

    pub fn receive(&mut self, notices: &mut Notices) {
        for report in self.running.as_ref().map(|(task, _)| task.messages()).unwrap_or_default() {
            match report {
                Report::Warnings(warnings) => notices.warn(warnings),
                Report::Progress(now) => {
                    if let Some((_, progress)) = &mut self.running {
                        *progress = now;
                    }
                }
                Report::Done(outcome) => {
                    self.outcome = match outcome {
                        Err(error) if error.is_stop() => {
                            "The export was cancelled. With the same settings, it resumes.".to_owned()
                        }
                        Err(error @ ExportError::OtherRender { .. }) => {
                            self.taken = Some(self.path.clone());
                            format!("{error}. Choose another name, or replace them.")
                        }
                        outcome => {
                            notices.unless_failed(outcome).unwrap_or_else(|| "The export failed.".to_owned())
                        }
                    };
                    notices.say(&self.outcome);
                    self.running = None;
                }
            }
        }
    }

    pub fn close(self) {
        if let Some((task, _)) = self.running {
            task.join();
        }
    }

    /// Says whether the user wants to browse for the file.
    pub fn show(&mut self, ui: &Ui, desk: &mut Desk) -> bool {
        if !self.shown {
            return false;
        }
        let mut shown = true;
        let browse = floating(ui, "Export###export dialog", 452.0, &mut shown, || {
            let disabled = ui.begin_disabled(self.running.is_some());
            let browse = self.destination(ui, desk);
            self.options(ui, desk);
            disabled.end();
            if desk.editor.has_trial() {
                note(ui, theme::TRIAL, "What you are trying out is not exported until you keep it.");
            }
            ui.separator();
            self.controls(ui, desk);
            browse
        });
        self.shown = shown;
        browse.unwrap_or(false)
    }

    fn destination(&mut self, ui: &Ui, desk: &Desk) -> bool {
        let lower = self.path.to_ascii_lowercase();
        let ending = KINDS.iter().map(|(_, ending)| *ending).find(|ending| lower.ends_with(ending));
        label(ui, "Format", 0.0);
        if let Some(new) = pick(ui, "Format", &ending.unwrap_or_default(), KINDS.iter().copied()) {
            self.path = format!("{}{new}", &self.path[..self.path.len() - ending.map_or(0, str::len)]);
        }
        label(ui, "File", 35.0);
        self.path = text_field(ui, "Export file", &self.path, &desk.file.name).unwrap_or(self.path.clone());
        tip(ui, "The end of the name chooses the format. #### in it stands for the frame's number.");
        Button::only_icon(Icon::FolderOpen, "Choose the file").beside(ui)
    }

    fn options(&mut self, ui: &Ui, desk: &Desk) {
        let (project, target) = (desk.editor.whole(), Target::new(self.path()));
        let pair = |name: &str, number: Number, mut values: [u32; 2]| {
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
        };
        let (own, size) = (project.canvas.size, self.settings.size.unwrap_or(project.canvas.size));
        match pair("Size", Number::whole(Size::SIDE, Limits(1.0, 1600.0)), [size.width, size.height]) {
            Some([width, _]) if width != size.width => {
                self.settings.size = Some(own.scaled(f64::from(width) / f64::from(own.width)))
            }
            Some([width, height]) => self.settings.size = Some(Size { width, height }),
            None => {}
        }
        tip(ui, "In pixels. The picture keeps its width of the plane, and the height follows the width.");

        if !matches!(target, Ok(Target::Image(..))) {
            let [first, last] = project.timeline.frames().into_inner().into();
            label(ui, "Frames", 0.0);
            let choices = [(format!("All {}", last - first + 1), false), ("A range".to_owned(), true)];
            if let Some(some) = pick(ui, "Frames", &self.frames.is_some(), choices) {
                self.frames = some.then(|| desk.transport.frames(&project.timeline));
            }
            let number = Number::whole(Limits(first.into(), f64::from(last) + 1.0), Limits(0.0, 200.0))
                .of_time(TimeUnits::in_frames(project));
            if let Some([first, last]) = self.frames.and_then(|frames| pair("From and to", number, frames)) {
                self.frames = Some([first.min(last), last]);
            }
        }
        label(ui, "Quality", 0.0);
        let scenes =
            || [&project.timeline].into_iter().chain(project.clips.iter().map(|clip| clip.source.timeline()));
        let genomes = || scenes().flat_map(|scene| &scene.keys).map(|key| &key.genome);
        let has_camera = genomes().any(|genome| genome.scene.has_camera());
        let by_key = || {
            genomes().filter(|genome| genome.scene.has_camera() == has_camera).map(|genome| genome.quality)
        };
        let (least, most) = (by_key().fold(f64::MAX, f64::min), by_key().fold(0.0, f64::max));
        let quality = self.settings.quality.unwrap_or(most);
        let number = Number::whole(Genome::QUALITY, Limits(1.0, 400.0));
        self.settings.quality = number.show(ui, "Export quality", quality).or(self.settings.quality);
        tip(ui, "Samples for each pixel. More is smoother and slower.");
        if self.settings.quality.is_none() && least < most {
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
            let choices = [
                (format!("As the project: {own}"), None),
                ("On".to_owned(), Some(true)),
                ("Off".to_owned(), Some(false)),
            ];
            self.settings.denoise =
                pick(ui, "Export denoise", &self.settings.denoise, choices).unwrap_or(self.settings.denoise);
            tip(ui, "Takes the grain out, so that a lower quality will do.");
        }
        if target.as_ref().is_ok_and(Target::has_depths) {
            label(ui, "Depth", 0.0);
            let depths = [("8 bits a channel", Depth::Eight), ("16 bits a channel", Depth::Sixteen)];
            self.depth = pick(ui, "Depth", &self.depth, depths).unwrap_or(self.depth);
        }
        let _disabled = ui.begin_disabled(!target.as_ref().is_ok_and(Target::holds_alpha));
        label(ui, "", 0.0);
        checkbox(
            ui,
            "Transparent",
            &mut self.settings.transparent,
            "Leaves out the background, and writes an alpha channel.",
        );
    }

    fn controls(&mut self, ui: &Ui, desk: &mut Desk) {
        if let Some((task, progress)) = &self.running {
            ProgressBar::new(progress.share as f32).size([-1.0, 6.0]).overlay_text("").build(ui);
            if Button::new("Cancel the export").show(ui) {
                task.stop();
            }
            ui.same_line();
            return ui.text(progress.to_string());
        }
        let target = Target::new(desk.file.folder.join(self.path()));
        let overwrite = self.taken.as_ref() == Some(&self.path);
        let exists = target.as_ref().is_ok_and(|target| target.path().exists());
        let name = if overwrite {
            "Replace the frames"
        } else if exists {
            "Export and replace"
        } else {
            "Start the export"
        };
        let start = Button::new(name).primary().enabled(target.is_ok()).show(ui);
        ui.same_line();
        match &target {
            Err(cause) => note(ui, theme::WARNING, &cause.to_string()),
            Ok(_) if exists && self.outcome.is_empty() => {
                note(ui, theme::WARNING, "That file exists already.")
            }
            Ok(_) => note(ui, if overwrite { theme::WARNING } else { theme::DIM }, &self.outcome),
        }
        if let (true, Ok(target)) = (start, target) {
            let settings =
                Settings { transparent: self.settings.transparent && target.holds_alpha(), ..self.settings };
            let depth = if target.has_depths() { self.depth } else { Depth::default() };
            let order = Order {
                project: desk.editor.whole().clone(),
                source: desk.file.source.clone(),
                frames: self.range(&target, &desk.editor.whole().timeline, desk.editor.whole_frame()),
                options: Options { settings, depth, memory: usual_budget(), overwrite },
                backend: desk.backend,
                threads: desk.threads,
                target,
            };
            self.running = Some((order.start(&desk.wake), Progress::default()));
            self.taken = None;
            desk.transport.pause();
            desk.notices.say("");
        }
    }

    fn range(&self, target: &Target, timeline: &Timeline, playhead: u32) -> FrameRange {
        let [first, last] = match target {
            Target::Image(..) => [playhead; 2],
            _ => self.frames.unwrap_or(timeline.frames().into_inner().into()),
        };
        FrameRange { first, last, step: 1 }
    }
}

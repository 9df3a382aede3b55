//! The studio as a whole: one pass over its panels and dialogs for each drawing of the window.

mod answers;
mod dropping;
mod perform;

use std::sync::Arc;
use std::time::{Duration, Instant};

use imgui::Ui;

use self::dropping::Dropped;
use super::action::Action;
use super::alone::Alone;
use super::autosave::{Autosave, Recovery};
use super::desk::{Desk, Leave};
use super::dialogs::{self, Browser, CanvasDialog, Export, Prompts};
use super::layout::{self, Panel};
use super::panels::Gallery;
use super::panels::{
    self, Console, Formulas, FractalPanel, Inspector, Measurer, Palette, Timeline, Viewport,
};
use super::pictures::{Picture, Pictures};
use super::scroll::Scroll;
use super::settings::Settings;
use super::takes::Takes;

use super::work::{Checker, Preview, Waker};
use super::{Options, probe, widgets};
use crate::formats::Example;
use crate::live::devices::Speaker;
use crate::render::{CardWarnings, InteractiveGpu};
use crate::scene::Scene;

/// Turns of the wheel that follow each other within this many seconds are one gesture.
const WHEEL_PAUSE: f64 = 0.5;
const ANIMATION_FRAME: Duration = Duration::from_millis(30);

pub(super) struct Studio {
    desk: Desk,
    viewport: Viewport,
    timeline: Timeline,
    inspector: Inspector,
    palette: Palette,
    formulas: Formulas,
    fractal: FractalPanel,
    console: Console,
    measurer: Measurer,
    examples: Gallery,
    browser: Option<Browser>,
    /// Whether Save is waiting to be told what to do about a file that has changed outside.
    save_conflict: bool,
    export: Export,
    alone: Option<Alone>,
    speaker: Speaker,
    help_open: bool,
    canvas: CanvasDialog,
    prompts: Prompts,
    effects: panels::Effects,
    /// The textures of the takes.
    sheets: Vec<Picture>,
    autosave: Autosave,
    recoveries: Vec<Recovery>,
    dropped: Dropped,
    /// The settings as they are on disk.
    saved_settings: Settings,
    /// From the command line, until the user chooses another.
    forced_scale: Option<f64>,
    reset_layout: bool,
    last_wheel: f64,
    /// Whether something has changed that the panels have not shown yet.
    stirred: bool,
    done: bool,
}

impl Studio {
    pub fn new(options: Options, card: InteractiveGpu, wake: &Waker) -> Self {
        let mut desk = Desk::new(&options, wake);
        match &options.file {
            Some(file) => desk.open(file),
            None => {
                desk.play_example(&Example::ALL[0]);
                desk.notices.say("Pick an example or open your own flame, drag its triangles, then Export. F1 lists the shortcuts.");
            }
        }
        Self {
            viewport: Viewport::new(Preview::new(options.backend, card, wake)),
            timeline: Timeline::default(),
            inspector: Inspector::default(),
            palette: Palette::default(),
            formulas: Formulas::default(),
            fractal: FractalPanel::default(),
            console: Console::default(),
            measurer: Measurer::default(),
            examples: Gallery::default(),
            browser: None,
            save_conflict: false,
            export: Export::default(),
            alone: None,
            speaker: Speaker::default(),
            help_open: false,
            canvas: CanvasDialog::default(),
            prompts: Prompts::default(),
            effects: panels::Effects::default(),
            sheets: Vec::new(),
            autosave: Autosave::new(wake),
            recoveries: Recovery::all(),
            dropped: Dropped::default(),
            saved_settings: desk.settings.clone(),
            forced_scale: options.scale,
            reset_layout: !desk.settings.layout.contains("DockSpace"),
            last_wheel: f64::NEG_INFINITY,
            stirred: false,
            done: false,
            desk,
        }
    }

    /// Gives the time at which the next frame is due, if it is playing. `pinch` is as for [`Scroll::new`].
    pub fn show(&mut self, ui: &Ui, pictures: &mut Pictures, pinch: f64) -> Option<Instant> {
        let (desk, io) = (&mut self.desk, ui.io());
        desk.scroll = Scroll::new([io.mouse_wheel_h, io.mouse_wheel].into(), io.key_shift, pinch);
        let next_frame = desk.transport.advance(&mut desk.editor, Instant::now());
        desk.editor.set_auto_key(desk.settings.auto_key);
        desk.thumbnails.receive(pictures);
        desk.tray.receive();
        desk.receive_script();
        desk.receive_motion();
        self.measurer.receive();
        self.viewport.receive(desk, pictures);
        Takes::receive(desk.takes.as_mut(), &mut self.sheets, pictures);
        self.export.receive(desk);
        desk.notices.warn(CardWarnings::shared().take());
        self.autosave
            .failures()
            .into_iter()
            .for_each(|error| desk.notices.fail(format!("Autosave failed: {error}")));
        let interrupted = self.take_shortcuts(ui);

        let (status, project) = (self.desk.notices.status.clone(), self.desk.editor.whole().clone());
        self.show_panels(ui);
        // Only now, since a field in a menu hands over its text as it is shown.
        if interrupted {
            widgets::close_menus(ui);
        }
        self.show_dialogs(ui);
        while !self.desk.actions.is_empty() {
            let action = self.desk.actions.remove(0);
            self.perform(ui, action);
            self.stirred = true;
        }
        let drop_due = self.place_dropped(ui);
        // An edit outdates whatever was said before it.
        if !Arc::ptr_eq(&project, self.desk.editor.whole()) && self.desk.notices.status == status {
            self.desk.notices.say("");
        }
        self.tidy(ui);
        self.alone.take_if(|alone| !alone.follow(&mut self.desk));
        self.sound();
        let is_animated = self.viewport.is_animated()
            || self.desk.takes.as_ref().is_some_and(|takes| !takes.found.is_empty());
        next_frame.or(is_animated.then(|| Instant::now() + ANIMATION_FRAME)).or(drop_due)
    }

    /// Comes before the panels, since the key that closes a dialog or leaves a field is not a shortcut as well.
    /// Says whether one has interrupted a field or a menu.
    fn take_shortcuts(&mut self, ui: &Ui) -> bool {
        let is_occupied = ui.io().want_text_input
            || ui.is_any_item_active()
            || widgets::any_popup_open(ui)
            || self.desk.prompt.is_some();
        let mut actions: Vec<Action> = Action::pressed(ui).collect();
        actions.retain(|action| !is_occupied || action.is_for_files());
        if ui.is_key_pressed(imgui::Key::Escape) {
            widgets::close_menus(ui);
        }
        if widgets::is_asking(ui) {
            if actions.contains(&Action::Quit) {
                self.ask_to_quit();
            }
            return false;
        }
        let interrupts = is_occupied && !actions.is_empty();
        if interrupts {
            widgets::leave_field(ui);
        }
        self.desk.actions.extend(actions);
        interrupts
    }

    fn sound(&mut self) {
        let Desk { editor, transport, notices, .. } = &mut self.desk;
        let (project, position) =
            (editor.project(), transport.position(Instant::now(), editor.project().fps));
        let cue = project
            .audio
            .as_ref()
            .zip(position)
            .map(|(audio, frame)| (audio, audio.second(frame, project.fps), 1.0));
        notices.warn(self.speaker.follow(cue).err().map(|error| error.to_string()));
    }

    fn show_panels(&mut self, ui: &Ui) {
        let Self {
            desk,
            viewport,
            timeline,
            inspector,
            palette,
            formulas,
            fractal,
            console,
            measurer,
            examples,
            effects,
            ..
        } = self;
        timeline.forget_place();
        panels::menu(ui, desk, &mut self.forced_scale);
        layout::bottom_bar(ui, || panels::status(ui, desk, viewport, self.export.progress()));
        layout::dock_space(ui, std::mem::take(&mut self.reset_layout));
        // A panel can come forward only once it has been docked.
        let forward = desk.bring_forward.take_if(|_| ui.frame_count() > 2);
        self.stirred |= forward.is_some() || desk.bring_forward.is_some();
        let panel =
            |panel: Panel, contents: &mut dyn FnMut()| panel.show(ui, forward == Some(panel), contents);
        panel(Panel::GALLERY, &mut || examples.show(ui, desk));
        panel(Panel::BREEDER, &mut || panels::breeder(ui, desk));
        let scene = desk.editor.genome().scene.clone();
        match &scene {
            _ if desk.chosen_clip().is_some() => {
                panel(Panel::XFORMS.titled("Clip"), &mut || panels::clip(ui, desk))
            }
            Scene::Flame(_) => panel(Panel::XFORMS, &mut || inspector.xforms(ui, desk)),
            Scene::Fractal(own) => {
                panel(Panel::XFORMS.titled("Fractal"), &mut || fractal.show(ui, desk, own))
            }
            Scene::Image(_) | Scene::Color(_) | Scene::Blank => {
                panel(Panel::XFORMS.titled("Clip"), &mut || panels::clip(ui, desk))
            }
        }
        panel(if scene.is_flame() { Panel::FLAME } else { Panel::FLAME.titled("Scene") }, &mut || {
            panels::flame(ui, desk)
        });
        panel(Panel::PALETTE, &mut || match scene.has_camera() {
            true => palette.show(ui, desk),
            false => panels::way_in(ui, desk, "Each clip has its own palette.", Panel::PALETTE),
        });
        panel(Panel::MOTION, &mut || panels::motion(ui, desk));
        panel(Panel::EFFECTS, &mut || effects.show(ui, desk));
        panel(Panel::TIMELINE, &mut || timeline.show(ui, desk));
        panel(Panel::FORMULAS, &mut || formulas.show(ui, desk));
        panel(Panel::CONSOLE, &mut || console.show(ui, desk));
        panel(Panel::DIMENSION, &mut || measurer.show(ui, desk));
        panel(Panel::VIEWPORT, &mut || viewport.show(ui, desk));
    }

    fn show_dialogs(&mut self, ui: &Ui) {
        if self.export.show(ui, &mut self.desk) {
            self.browser = Some(Browser::for_export(&self.export.path()));
        }
        self.canvas.show(ui, &mut self.desk);
        dialogs::takes(ui, &mut self.desk);
        if let Some(purpose) = self.prompts.show(ui, &mut self.desk) {
            self.browser = Some(Browser::new(purpose, &self.desk.file.folder, ""));
        }
        dialogs::help(ui, &mut self.help_open);
        dialogs::problems(ui, &mut self.desk.notices, self.viewport.place());
        if !self.recoveries.is_empty() {
            self.offer_recovery(ui);
        } else if self.browser.is_some() {
            self.choose_file(ui);
        } else if let Some(file) = self.dropped.undecided.clone() {
            self.ask_about_dropped(ui, file);
        } else if self.save_conflict {
            self.ask_about_conflict(ui);
        } else if let Some(old_fps) =
            self.desk.old_fps.filter(|_| !ui.is_any_item_active() || widgets::is_asking(ui))
        {
            self.offer_to_keep_times(ui, old_fps);
        } else if let Some(leave) = self.desk.leaving.clone() {
            self.ask_before(ui, leave);
        }
    }

    /// Ends a gesture that is over, and tells the background work of what has changed.
    fn tidy(&mut self, ui: &Ui) {
        let Self { desk, .. } = self;
        if !desk.scroll.is_still() {
            self.last_wheel = ui.time();
        } else if ui.is_any_mouse_down() {
            self.last_wheel = f64::NEG_INFINITY;
        }
        if desk.editor.take_pinned() {
            desk.transport.pause();
        }
        if let Some(refusal) = widgets::take_refusal(ui) {
            desk.notices.fail(refusal);
            self.stirred = true;
        }
        if desk.editor.take_dropped() {
            desk.notices
                .say(Action::Undo.explained("What you were trying out is dropped. Undo brings it back"));
            self.stirred = true;
        }
        desk.thumbnails.order();
        if !ui.is_any_item_active() && !ui.is_any_mouse_down() && ui.time() - self.last_wheel > WHEEL_PAUSE {
            desk.editor.end_gesture();
            if desk.settings != self.saved_settings {
                self.saved_settings = desk.settings.clone();
                desk.notices.unless_failed(desk.settings.save());
            }
        }
        self.stirred |= desk.tidy_selection();
        let is_searching = desk.is_searching() || desk.takes.as_ref().is_some_and(Takes::is_searching);
        if !desk.editor.in_gesture() {
            // A search needs the machine more, and is about to change the project.
            if is_searching {
                desk.checker = Checker::default();
            } else {
                desk.checker.follow(desk.editor.project(), &desk.wake);
            }
            self.keep_unsaved_work();
        }
        self.viewport.order_cache(ui, &mut self.desk, !is_searching && !self.export.is_busy());
    }

    fn keep_unsaved_work(&mut self) {
        let Desk { editor, file, .. } = &self.desk;
        let unsaved = self.desk.has_work_to_lose();
        self.autosave.keep(unsaved.then(|| (editor.whole_with_trial().clone(), file.path.clone())));
    }

    pub fn ask_to_quit(&mut self) {
        self.desk.leaving = Some(Leave::Quit);
        self.browser = None;
        self.save_conflict = false;
        self.desk.old_fps = None;
        self.recoveries.clear();
    }

    pub fn is_done(&self) -> bool {
        self.done
    }

    pub fn take_stirred(&mut self) -> bool {
        std::mem::take(&mut self.stirred)
    }

    pub fn title(&self) -> String {
        format!("{}{} - flamereel", self.desk.file.name, if self.desk.is_unsaved() { "*" } else { "" })
    }

    pub fn scale(&self) -> Option<f64> {
        self.forced_scale.or(self.desk.settings.scale)
    }

    pub fn layout(&self) -> &str {
        &self.desk.settings.layout
    }

    pub fn set_layout(&mut self, layout: String) {
        self.desk.settings.layout = layout;
    }

    /// Waits for the threads that write files or use OpenGL.
    pub fn close(mut self) {
        if self.done {
            self.autosave.keep(None);
        } else {
            // The user has not been asked, and may have been in the middle of a gesture.
            self.keep_unsaved_work();
        }
        // There is no window left to report in.
        let _ = self.desk.settings.save();
        self.autosave.close();
        self.export.close();
        self.viewport.preview.close();
        self.desk.cache.close();
    }

    pub fn state(&self) -> probe::State {
        let Desk { editor, transport, notices, thumbnails, checker, tray, scripts, .. } = &self.desk;
        probe::State {
            title: self.title(),
            frame: editor.frame(),
            playing: transport.is_playing(),
            trial: editor.has_trial(),
            unsaved: self.desk.is_unsaved(),
            undo: editor.step_labels()[0].map(str::to_owned),
            keys: self
                .desk
                .lanes()
                .iter()
                .flat_map(|lane| editor.project().keys_of(lane))
                .map(|(time, _)| time)
                .collect(),
            clips: editor.whole().clips.iter().map(probe::describe).collect(),
            entered: editor.entered().map(ToString::to_string),
            cached: self.desk.cache.runs(editor.entered().is_some()),
            caching: self.desk.cache.is_busy(),
            shows_cached: self.viewport.shows_cached(),
            takes: self.desk.takes.as_ref().map(|takes| takes.found.len()),
            converged: self.viewport.preview.refined == 1.0,
            autosaved: self.autosave.pending == 0 && !editor.in_gesture(),
            busy: thumbnails.busy
                || checker.is_running()
                || scripts.is_running()
                || self.desk.is_searching()
                || tray.awaited() > 0
                || self.export.is_busy(),
            console: scripts.lines.iter().rev().take(5).map(|(_, line)| line.clone()).collect(),
            status: notices.status.clone(),
            problems: notices.problems.iter().map(|problem| problem.text.clone()).collect(),
        }
    }
}

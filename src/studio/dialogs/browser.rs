//! Chooses a file. It is drawn in the window, so that it needs no desktop services and playback goes on.

use std::path::{Component, Path, PathBuf};

use emath::vec2;
use imgui::{Key, ListClipper, MouseButton, StyleColor, Ui};

use super::question::modal;
use super::{places, typed_path};
use crate::formats::linking::IMAGE_ENDINGS;
use crate::formats::{Destination, PaletteFile, audio, folder_of, has_ending};
use crate::formula::SlotKind;
use crate::output::Container;
use crate::scene::Named;
use crate::scene::{Name, XformId};
use crate::studio::document::{Landing, ResourceSlot};
use crate::studio::theme;
use crate::studio::widgets::{Button, Icon, Pen, blank_button, item, last, mark, pick};

#[derive(Clone, PartialEq)]
pub(crate) enum Purpose {
    Open,
    Clip(Landing),
    /// For a clip, or for the whole.
    Lut(Option<Name>),
    Resource(XformId, ResourceSlot),
    Background,
    Browse,
    Palettes,
    Sound,
    Save,
    Export,
    Orbit,
}

impl Purpose {
    fn reads(&self) -> bool {
        !matches!(self, Self::Save | Self::Export | Self::Orbit)
    }

    /// The kinds of file that it can list, each with the endings of their names. The first is listed at first.
    fn kinds(&self) -> Vec<(&'static str, Vec<&'static str>)> {
        let [projects, xml] = [&["yaml", "yml"][..], &["flame", "flam3", "xml"]];
        let flames = &[xml, &["png"]].concat()[..];
        let scenes = [
            ("Projects and flames", [projects, flames].concat()),
            ("Projects", projects.into()),
            ("Flames", flames.into()),
        ];
        let images = ("Images", IMAGE_ENDINGS.into());
        let kinds = match self {
            Self::Open | Self::Browse => scenes.into(),
            Self::Resource(_, place) if matches!(place.slot().kind, SlotKind::Flame) => scenes.into(),
            Self::Resource(..) | Self::Background => vec![images],
            Self::Save => vec![("Projects and flames", [projects, xml].concat())],
            Self::Clip(_) => [("Flames and images", [projects, flames, IMAGE_ENDINGS].concat())]
                .into_iter()
                .chain(scenes)
                .chain([images])
                .collect(),
            Self::Palettes => vec![("Palettes", PaletteFile::ENDINGS.into()), images],
            Self::Sound => vec![("Sounds", audio::ENDINGS.into())],
            Self::Lut(_) => vec![("Look-up tables", vec!["cube"])],
            Self::Orbit => vec![("Tables", vec!["csv"])],
            Self::Export => {
                vec![("Images and videos", [IMAGE_ENDINGS, &Vec::from_iter(Container::names())].concat())]
            }
        };
        kinds.into_iter().chain([("All files", Vec::new())]).collect()
    }
}

struct Entry {
    path: PathBuf,
    name: String,
    is_folder: bool,
}

pub(crate) struct Browser {
    pub purpose: Purpose,
    folder: PathBuf,
    entries: Vec<Entry>,
    name: String,
    /// When a file is to be read, only names with what has been typed are listed.
    filter: String,
    /// The endings of the kind of file that is listed. With none, all are.
    endings: Vec<&'static str>,
    /// The name of a new folder, while it is typed.
    new_folder: Option<String>,
    drives: Vec<PathBuf>,
    /// Whether the name field should take the keyboard.
    refocus: bool,
    complaint: String,
    /// A file that the user has been warned of writing over.
    warned: Option<PathBuf>,
}

impl Browser {
    pub fn new(purpose: Purpose, folder: &Path, name: &str) -> Self {
        let (entries, complaint, filter) = Default::default();
        let mut browser = Self {
            endings: purpose.kinds().remove(0).1,
            new_folder: None,
            drives: Vec::new(),
            purpose,
            folder: folder.to_owned(),
            entries,
            name: name.to_owned(),
            filter,
            refocus: true,
            complaint,
            warned: None,
        };
        if let Some(folder) = folder.ancestors().find(|folder| folder.is_dir()) {
            browser.enter(folder);
        }
        browser
    }

    pub fn for_export(path: &Path) -> Self {
        Self::new(Purpose::Export, folder_of(path), &path.file_name().unwrap_or_default().to_string_lossy())
    }

    fn enter(&mut self, folder: &Path) {
        let listing = match folder.read_dir() {
            Ok(listing) => listing
                .flatten()
                .map(|entry| (entry.path(), entry.file_name().to_string_lossy().into_owned())),
            Err(error) => return self.complaint = format!("Cannot read {}: {error}", folder.display()),
        };
        let shown = listing.filter(|(_, name)| !name.starts_with('.'));
        self.entries = shown.map(|(path, name)| Entry { is_folder: path.is_dir(), path, name }).collect();
        self.entries.sort_by_cached_key(|entry| (!entry.is_folder, entry.name.to_lowercase()));
        self.filter.clear();
        // The parent of `a/..` would be `a`, and `.` would have none.
        let has_dots = folder.components().any(|part| part == Component::ParentDir);
        let whole = if has_dots { dunce::canonicalize(folder) } else { std::path::absolute(folder) };
        self.folder = whole.unwrap_or_else(|_| folder.to_owned());
        self.complaint = String::new();
        self.refocus = true;
    }

    /// Gives the file once one is chosen, or `Some(None)` if the user gives up.
    pub fn show(&mut self, ui: &Ui) -> Option<Option<PathBuf>> {
        let (title, verb, hint) = match self.purpose {
            Purpose::Open => ("Open a project or flame", "Open", "Name or path"),
            Purpose::Clip(Landing::Layer) => ("Add a layer", "Add", "A flame, a project or an image"),
            Purpose::Clip(_) => ("Add a clip", "Add", "A flame, a project or an image"),
            Purpose::Lut(_) => ("Add a look-up table", "Add", "A .cube file"),
            Purpose::Resource(..) => ("Choose a file for the variation", "Use", "Name or path"),
            Purpose::Background => ("Choose a background image", "Use", "Name or path"),
            Purpose::Browse => ("Browse the flames in a file", "Browse", "Name or path"),
            Purpose::Palettes => {
                ("Load palettes", "Load", "A .ugr, .gradient, .map, .ggr or .gpl file, or an image")
            }
            Purpose::Sound => ("Load a sound", "Load", "A WAV, FLAC, MP3 or Ogg file"),
            Purpose::Save => ("Save as", "Save", "name.yaml, or name.flame for flame XML"),
            Purpose::Orbit => ("Save the orbit as", "Save", "name.csv"),
            Purpose::Export => ("Export to", "Choose", "Name or path"),
        };
        let [width, height] = ui.io().display_size;
        let size = vec2((width - 80.0).min(620.0), (height - 220.0).clamp(80.0, 340.0));
        modal(ui, title, || {
            self.places(ui, size.x);
            let mut confirmed = self.list(ui, size.into());
            if self.new_folder.is_some() {
                self.make_folder(ui, size.x);
                return None;
            }
            if std::mem::take(&mut self.refocus) {
                ui.set_keyboard_focus_here();
            }
            ui.set_next_item_width(size.x);
            confirmed |= ui
                .input_text("##name", &mut self.name)
                .hint(hint)
                .auto_select_all(true)
                .enter_returns_true(true)
                .build();
            mark(ui, "File name");
            if ui.is_item_edited() && self.purpose.reads() {
                self.filter = self.name.to_lowercase();
            }
            ui.dummy([size.x, ui.text_line_height()]);
            Pen(ui).text_in(last(ui), theme::WARNING, &self.complaint);
            let replaces = self.warned.as_ref().is_some_and(|warned| *warned == self.named());
            confirmed |= Button::new(if replaces { "Replace" } else { verb }).primary().show(ui);
            ui.same_line();
            if Button::new("Cancel").show(ui) || ui.is_key_pressed_no_repeat(Key::Escape) {
                return Some(None);
            }
            ui.same_line_with_pos(ui.window_content_region_min()[0] + size.x - 180.0);
            ui.set_next_item_width(180.0);
            if let Some(endings) = pick(ui, "Kind of file", &self.endings, self.purpose.kinds()) {
                self.endings = endings;
            }
            confirmed.then(|| self.confirm()).flatten().map(Some)
        })
    }

    fn places(&mut self, ui: &Ui, width: f32) {
        let right = ui.cursor_screen_pos()[0] + width;
        let goes_up = Button::only_icon(Icon::ArrowUp, "The folder above").show(ui);
        // Above a root there are the drives.
        let goes_above_root = goes_up && self.folder.parent().is_none();
        if goes_up && let Some(above) = self.folder.parent().map(Path::to_owned) {
            self.enter(&above);
        }
        ui.same_line();
        for (icon, name, folder) in places::folders() {
            if Button::only_icon(icon, name).enabled(folder.is_some()).show(ui) {
                self.enter(&folder.unwrap_or_default());
            }
            ui.same_line();
        }
        if Button::only_icon(Icon::HardDrive, "Drives").show(ui) || goes_above_root {
            self.drives = places::drives();
            ui.open_popup("drives");
        }
        ui.popup("drives", || {
            for drive in self
                .drives
                .clone()
                .iter()
                .filter(|drive| item(ui, &drive.to_string_lossy().replace("##", "# #")))
            {
                self.enter(drive);
            }
        });
        ui.same_line();
        if Button::only_icon(Icon::FolderPlus, "New folder").show(ui) {
            self.new_folder = Some(String::new());
            self.refocus = true;
        }
        ui.same_line();
        ui.dummy([right - ui.cursor_screen_pos()[0], ui.frame_height()]);
        Pen(ui).text_in(last(ui), theme::DIM, &self.folder.to_string_lossy());
    }

    /// In place of the file's name, asks for that of a folder, and goes into it.
    fn make_folder(&mut self, ui: &Ui, width: f32) {
        let Some(name) = &mut self.new_folder else { return };
        if std::mem::take(&mut self.refocus) {
            ui.set_keyboard_focus_here();
        }
        ui.set_next_item_width(width);
        let entered =
            ui.input_text("##folder", name).hint("The new folder's name").enter_returns_true(true).build();
        let folder = self.folder.join(name.trim());
        ui.dummy([width, ui.text_line_height()]);
        Pen(ui).text_in(last(ui), theme::WARNING, &self.complaint);
        if Button::new("Make the folder").primary().show(ui) || entered {
            self.refocus = true;
            match std::fs::create_dir_all(&folder) {
                Ok(()) => {
                    self.new_folder = None;
                    self.enter(&folder);
                }
                Err(error) => self.complaint = format!("Cannot make {}: {error}", folder.display()),
            }
        }
        if Button::new("Back").beside(ui) || ui.is_key_pressed_no_repeat(Key::Escape) {
            self.new_folder = None;
            self.refocus = true;
        }
    }

    /// Says whether a file was double-clicked.
    fn list(&mut self, ui: &Ui, size: [f32; 2]) -> bool {
        let (mut clicked, _well) =
            (None, ui.push_style_color(StyleColor::ChildBg, theme::WELL.to_rgba_f32s()));
        let is_listed = |Entry { path, name, is_folder }: &Entry| {
            (*is_folder || self.endings.is_empty() || has_ending(path, &self.endings))
                && name.to_lowercase().contains(&self.filter)
        };
        let listed: Vec<usize> =
            (0..self.entries.len()).filter(|&index| is_listed(&self.entries[index])).collect();
        ui.child_window(format!("list of {}", self.folder.display())).size(size).build(|| {
            for index in
                ListClipper::new(listed.len() as i32).begin(ui).iter().map(|line| listed[line as usize])
            {
                let Entry { name, is_folder, .. } = &self.entries[index];
                let pressed = blank_button(ui, &index.to_string(), vec2(ui.content_region_avail()[0], 18.0));
                mark(ui, format_args!("File {name}"));
                let doubled = ui.is_item_hovered() && ui.is_mouse_double_clicked(MouseButton::Left);
                let icon = char::from(if *is_folder { Icon::Folder } else { Icon::File });
                let color = if *name == self.name { theme::KEY } else { theme::TEXT };
                Pen(ui).text_in(last(ui).shrink2(vec2(6.0, 0.0)), color, &format!("{icon}  {name}"));
                if doubled || pressed && !is_folder {
                    clicked = Some((index, doubled));
                }
            }
        });
        let Some((index, doubled)) = clicked else { return false };
        let Entry { path, name, is_folder } = &self.entries[index];
        if *is_folder {
            self.enter(&path.clone());
            return false;
        }
        self.name.clone_from(name);
        doubled
    }

    /// The file that the name field stands for.
    fn named(&self) -> PathBuf {
        let listed =
            self.entries.iter().find(|entry| entry.name == self.name).map(|entry| entry.path.clone());
        let path = listed.unwrap_or_else(|| typed_path::resolve(&self.name, &self.folder));
        let lacks_extension =
            self.purpose == Purpose::Save && !path.is_dir() && Destination::new(path.clone()).is_err();
        if lacks_extension { path.with_added_extension("yaml") } else { path }
    }

    fn confirm(&mut self) -> Option<PathBuf> {
        let path = self.named();
        self.refocus = true;
        if path.is_dir() {
            self.name.clear();
            self.enter(&path);
            return None;
        }
        self.complaint = match &self.purpose {
            purpose if purpose.reads() && !path.exists() => format!("There is no file {}", self.name),
            Purpose::Save | Purpose::Orbit if !folder_of(&path).is_dir() => {
                format!("There is no folder {}", folder_of(&path).display())
            }
            Purpose::Save | Purpose::Orbit
                if path.exists() && self.warned.replace(path.clone()).as_ref() != Some(&path) =>
            {
                "That file exists already. Replace it?".to_owned()
            }
            _ => return Some(path),
        };
        None
    }
}

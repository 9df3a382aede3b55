//! Where the panels dock. The bindings of Dear ImGui leave this out, so it calls the library itself.

use std::ffi::CString;
use std::ptr::{null, null_mut};

use imgui::{StyleColor, StyleVar, Ui, WindowFlags, sys};

use super::probe;

/// The name that the layout knows a panel by, and its title.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Panel(&'static str, &'static str);

impl Panel {
    pub const VIEWPORT: Self = Self::new("Viewport");
    pub const TIMELINE: Self = Self::new("Timeline");
    pub const FORMULAS: Self = Self::new("Formulas");
    pub const CONSOLE: Self = Self::new("Console");
    pub const DIMENSION: Self = Self::new("Dimension");
    pub const GALLERY: Self = Self::new("Gallery");
    pub const BREEDER: Self = Self::new("Breeder");
    pub const XFORMS: Self = Self::new("Xforms");
    pub const FLAME: Self = Self::new("Flame");
    pub const PALETTE: Self = Self::new("Palette");
    pub const MOTION: Self = Self::new("Motion");

    pub const EFFECTS: Self = Self::new("Effects");

    const fn new(name: &'static str) -> Self {
        Self(name, name)
    }

    pub fn titled(self, title: &'static str) -> Self {
        Self(self.0, title)
    }

    fn label(self) -> String {
        format!("{}###{}", self.1, self.0)
    }

    /// The place of its tab, if it is docked in the window and not floating over it.
    fn tab(self, _: &Ui) -> Option<emath::Rect> {
        let name = CString::new(self.label()).ok()?;
        // SAFETY: a frame is open, and the library gives null or what lives for as long as the frame does.
        unsafe {
            let window = sys::igFindWindowByName(name.as_ptr())
                .as_ref()
                .filter(|window| !window.DockNode.is_null())?;
            let sys::ImRect { Min: min, Max: max } = window.DockTabItemRect;
            sys::ImGuiDockNode_IsDockSpace(sys::igDockNodeGetRootNode(window.DockNode))
                .then(|| emath::Rect::from_x_y_ranges(min.x..=max.x, min.y..=max.y))
        }
    }

    /// In a layout that was saved without it, it docks where `other` is.
    fn join(self, _: &Ui, other: Self) {
        let Ok(name) = CString::new(other.label()) else { return };
        // SAFETY: a frame is open, and the library gives null or what lives for as long as the frame does.
        unsafe {
            if let Some(window) = sys::igFindWindowByName(name.as_ptr()).as_ref() {
                sys::igSetNextWindowDockID(window.DockId, sys::ImGuiCond_FirstUseEver as i32);
            }
        }
    }

    /// Draws `contents` in it if it is in view. `forward` brings it into view.
    pub fn show(self, ui: &Ui, forward: bool, contents: impl FnOnce()) {
        let fixed = match self {
            Self::VIEWPORT | Self::TIMELINE => WindowFlags::NO_SCROLLBAR | WindowFlags::NO_SCROLL_WITH_MOUSE,
            _ => WindowFlags::empty(),
        };
        if self == Self::EFFECTS {
            self.join(ui, Self::MOTION);
        }
        let tab = self.tab(ui);
        if let Some(tab) = tab {
            probe::mark(self.1, tab);
        }
        let style = (ui.push_style_var(StyleVar::WindowPadding([8.0, 6.0])), tab.map(|_| no_background(ui)));
        let window = ui.window(self.label()).flags(fixed | WindowFlags::NO_FOCUS_ON_APPEARING);
        let open = window.collapsible(false).focused(forward).begin();
        drop(style);
        if open.is_some() {
            contents();
        }
    }
}

/// The window is cleared to the panels' colour. A software OpenGL would take long to paint it again.
fn no_background(ui: &Ui) -> imgui::ColorStackToken<'_> {
    ui.push_style_color(StyleColor::WindowBg, [0.0; 4])
}

/// Fills the window between its bars with the space that panels dock in. It is laid out anew if `reset`.
pub(super) fn dock_space(ui: &Ui, reset: bool) {
    let flags = sys::ImGuiDockNodeFlags_NoWindowMenuButton | sys::ImGuiDockNodeFlags_NoCloseButton;
    let ([width, height], _clear) = (ui.io().display_size, no_background(ui));
    let _narrow_tabs = [StyleVar::FramePadding([5.0, 3.0]), StyleVar::ItemInnerSpacing([2.0, 4.0])]
        .map(|var| ui.push_style_var(var));
    // SAFETY: `ui` shows that a frame is open. The ids come from the library, the names outlive their calls,
    // and null is allowed wherever it is passed.
    unsafe {
        let root = sys::igDockSpaceOverViewport(sys::igGetMainViewport(), flags, null());
        if !reset {
            return;
        }
        sys::igDockBuilderRemoveNodeChildNodes(root);
        let mut rest = root;
        let mut split = |side, share| sys::igDockBuilderSplitNode(rest, side, share, null_mut(), &mut rest);
        let inspector = (0.2 * width).clamp(312.0, 440.0);
        let right = split(sys::ImGuiDir_Right, (inspector / width).min(0.45));
        let bottom = split(sys::ImGuiDir_Down, ((0.32 * height).clamp(200.0, 440.0) / height).min(0.45));
        let left = split(
            sys::ImGuiDir_Left,
            ((0.19 * width).clamp(228.0, 460.0) / (width - inspector)).clamp(0.05, 0.4),
        );
        let docks: [(u32, &[Panel]); 4] = [
            (right, &[Panel::XFORMS, Panel::FLAME, Panel::PALETTE, Panel::MOTION, Panel::EFFECTS]),
            (bottom, &[Panel::TIMELINE, Panel::FORMULAS, Panel::CONSOLE, Panel::DIMENSION]),
            (left, &[Panel::GALLERY, Panel::BREEDER]),
            (rest, &[Panel::VIEWPORT]),
        ];
        for (node, panels) in docks {
            for name in panels.iter().filter_map(|panel| CString::new(panel.label()).ok()) {
                sys::igDockBuilderDockWindow(name.as_ptr(), node);
            }
        }
        sys::igDockBuilderFinish(root);
    }
}

/// A bar along the bottom of the window, which the dock space leaves free.
pub(super) fn bottom_bar(ui: &Ui, contents: impl FnOnce()) {
    let flags = sys::ImGuiWindowFlags_NoScrollbar
        | sys::ImGuiWindowFlags_NoSavedSettings
        | sys::ImGuiWindowFlags_MenuBar;
    // SAFETY: a frame is open, and the window that is begun is ended whether or not it shows.
    unsafe {
        let viewport = sys::igGetMainViewport();
        if sys::igBeginViewportSideBar(
            c"##bar".as_ptr(),
            viewport,
            sys::ImGuiDir_Down,
            ui.frame_height(),
            flags as i32,
        ) {
            ui.menu_bar(contents);
        }
        sys::igEnd();
    }
}

//! What menus, buttons and shortcuts can ask for, with the names and keys that they all show.

use imgui::{Key, Ui};

use super::widgets::command_held;

/// What is held down with a key.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Held {
    Plain,
    Shift,
    Ctrl,
    CtrlShift,
}

macro_rules! actions {
    ($($group:literal { $($action:ident $name:literal $($held:ident $key:ident),*;)+ })+) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(super) enum Action {
            $($($action,)+)+
        }

        impl Action {
            pub const GROUPS: &[(&str, &[Self])] = &[$(($group, &[$(Self::$action),+])),+];

            pub fn name(self) -> &'static str {
                match self {
                    $($(Self::$action => $name,)+)+
                }
            }

            fn keys(self) -> &'static [(Held, Key)] {
                match self {
                    $($(Self::$action => &[$((Held::$held, Key::$key)),*],)+)+
                }
            }
        }
    };
}

actions! {
    "Files" {
        New "New" Ctrl N;
        Open "Open…" Ctrl O;
        Browse "Browse flames…" CtrlShift O;
        LoadPalettes "Load palettes…";
        LoadSound "Load a sound…";
        Save "Save" Ctrl S;
        SaveAs "Save as…" CtrlShift S;
        Export "Export…" Ctrl E;
        SaveOrbit "Save the orbit…";
        Quit "Quit" Ctrl Q;
    }
    "Editing" {
        Undo "Undo" Ctrl Z;
        Redo "Redo" CtrlShift Z, Ctrl Y;
        Cut "Cut keys" Ctrl X;
        Copy "Copy" Ctrl C;
        CopyFlame "Copy flame as XML" CtrlShift C;
        Paste "Paste" Ctrl V;
        Delete "Delete keys" Plain Delete, Plain Backspace;
        SelectAll "Select all keys" Ctrl A;
        SetKey "Set a key" Plain K;
        AutoKey "Auto-key" Shift K;
        DropTrial "Drop the trial";
        Escape "Close a dialog, or drop the trial" Plain Escape;
        MakeLoop "Make it loop";
    }
    "Playing" {
        Play "Play or pause" Plain Space;
        PlayAlone "Play in a window of its own" Plain F5;
        PlayFullScreen "Play full screen" Plain F11;
        Back "Previous frame" Plain LeftArrow;
        Forward "Next frame" Plain RightArrow;
        FarBack "Back ten frames" Shift LeftArrow;
        FarForward "Forward ten frames" Shift RightArrow;
        PreviousKey "Previous key" Plain UpArrow;
        NextKey "Next key" Plain DownArrow;
        Start "Go to the start" Plain Home;
        End "Go to the end" Plain End;
        RangeStart "Start the loop range here" Plain I;
        RangeEnd "End the loop range here" Plain O;
        WholeRange "Clear the loop range" Shift I;
    }
    "Viewing" {
        FitView "Fit the frame" Plain F;
        FitTimeline "Fit the timeline" Shift F;
        SwitchTool "Camera tool, or back" Plain C;
        Snap "Snap" Plain S;
        ResetLayout "Reset the layout";
        Help "Shortcuts and mouse" Plain F1;
    }
}

impl Action {
    /// Its first shortcut as it is written, or nothing.
    pub fn shortcut(self) -> String {
        let command = if cfg!(target_os = "macos") { "Cmd+" } else { "Ctrl+" };
        let written = |(held, key): &(Held, Key)| {
            let control = if matches!(held, Held::Ctrl | Held::CtrlShift) { command } else { "" };
            let shift = if matches!(held, Held::Shift | Held::CtrlShift) { "Shift+" } else { "" };
            format!("{control}{shift}{}", format!("{key:?}").trim_end_matches("Arrow"))
        };
        self.keys().first().map(written).unwrap_or_default()
    }

    /// `help`, followed by the shortcut.
    pub fn explained(self, help: &str) -> String {
        if self.keys().is_empty() { help.to_owned() } else { format!("{help} ({})", self.shortcut()) }
    }

    /// The shortcuts of these work even while a field or a menu has the keyboard.
    pub fn is_for_files(self) -> bool {
        Self::GROUPS[0].1.contains(&self)
    }

    /// Those whose keys have just been pressed.
    pub fn pressed(ui: &Ui) -> impl Iterator<Item = Self> {
        let held = match (command_held(ui), ui.io().key_shift) {
            (false, false) => Held::Plain,
            (false, true) => Held::Shift,
            (true, false) => Held::Ctrl,
            (true, true) => Held::CtrlShift,
        };
        let all = Self::GROUPS.iter().flat_map(|(_, actions)| actions.iter().copied());
        all.filter(move |action| {
            let repeats = matches!(
                action,
                Self::Back | Self::Forward | Self::FarBack | Self::FarForward | Self::Undo | Self::Redo
            );
            let struck =
                |key| if repeats { ui.is_key_pressed(key) } else { ui.is_key_pressed_no_repeat(key) };
            !ui.io().key_alt && action.keys().iter().any(|&(wanted, key)| wanted == held && struck(key))
        })
    }
}

//! What menus, buttons and shortcuts can ask for, with the names and keys that they all show.

use imgui::{Key, Ui};

use super::desk::Desk;
use super::widgets::command_held;
use crate::timeline::Clip;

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
        Canvas "Canvas…" Ctrl K;
        Save "Save" Ctrl S;
        SaveAs "Save as…" CtrlShift S;
        Export "Export…" Ctrl E;
        SaveOrbit "Save the orbit…";
        Quit "Quit" Ctrl Q;
    }
    "Editing" {
        Undo "Undo" Ctrl Z;
        Redo "Redo" CtrlShift Z, Ctrl Y;
        Cut "Cut" Ctrl X;
        Copy "Copy" Ctrl C;
        CopyFlame "Copy flame as XML" CtrlShift C;
        CopyXform "Copy the xform";
        Paste "Paste" Ctrl V;
        PasteXform "Paste xforms";
        Delete "Delete" Plain Delete, Plain Backspace;
        SelectAll "Select all" Ctrl A;
        Escape "Close, stop or go back" Plain Escape;
        Commands "Find a command…" Ctrl P, Plain F3;
    }
    "Animating" {
        SetKey "Set a key" Plain K;
        AutoKey "Auto-key" Shift K;
        DropTrial "Drop the trial";
        Simplify "Simplify keys";
        ReverseKeys "Flip the keys in time";
        MakeLoop "Make it loop";
        Takes "Other takes…";
        AddEffect "Add an effect…";
        FadeIn "Fade in from black";
        FadeOut "Fade out to black";
        AddMarker "Add a marker" Plain M;
        FindTempo "Find the tempo";
        Tap "Tap the beat" Plain T;
    }
    "Clips" {
        AddClip "Add a clip from a file…" Ctrl I;
        AddLayer "Add a layer from a file…";
        AddColor "Add a colour clip";
        CutOnBeats "Cut on every N beats…";
        Split "Split at the playhead" Ctrl B;
        Duplicate "Duplicate" Ctrl D;
        Rename "Rename…" Plain F2;
        Mute "Mute" Plain H;
        Solo "Solo" Shift H;
        RippleDelete "Delete and close the gap" Shift Delete, Shift Backspace;
        Ripple "Ripple" Plain R;
        Dissolve "Dissolve into the clip" Ctrl T;
                FadeClipOut "Fade the clip out";
        FindMorph "Find a morph into the clip…";
        EnterClip "Edit the clip's scene" Plain Enter;
        LeaveClip "Back to the piece";
    }
    "Playing" {
        Play "Play or pause" Plain Space;
        PlayAlone "Play in a window of its own" Plain F5;
        PlayFullScreen "Play full screen" Plain F11;
        Back "Previous frame" Plain LeftArrow;
        Forward "Next frame" Plain RightArrow;
        FarBack "Back ten frames" Shift LeftArrow;
        FarForward "Forward ten frames" Shift RightArrow;
        PreviousKey "Previous key or cut" Plain UpArrow;
        NextKey "Next key or cut" Plain DownArrow;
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
        Snap "Snap triangles" Plain S;
        SnapTimes "Snap times" Plain N;
        Grid "Grid" Plain G;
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

    pub fn is_possible(self, desk: &Desk) -> bool {
        let (editor, has_clip, has_keys) =
            (&desk.editor, desk.chosen_clip().is_some(), !desk.selection.is_empty());
        match self {
            Self::Undo => editor.step_labels()[0].is_some(),
            Self::Redo => editor.step_labels()[1].is_some(),
            Self::Cut | Self::Delete => has_keys || has_clip,
            Self::ReverseKeys => has_keys,
            Self::CopyXform | Self::PasteXform => editor.genome().scene.is_flame(),
            Self::MakeLoop if desk.clips.len() > 1 => true,
            Self::MakeLoop | Self::Takes => {
                desk.chosen_clip().is_some_and(Clip::has_camera) || editor.genome().scene.has_camera()
            }
            Self::DropTrial => editor.has_trial(),
            Self::WholeRange => desk.transport.range.is_some(),
            Self::SaveOrbit => desk.orbit.is_some(),
            Self::FindTempo => editor.whole().audio.is_some(),
            Self::AddMarker => editor.entered().is_none(),
            Self::LeaveClip => editor.entered().is_some(),
            Self::Split => !editor.project().clips.is_empty(),
            Self::Duplicate
            | Self::Rename
            | Self::Mute
            | Self::Solo
            | Self::RippleDelete
            | Self::Dissolve
            | Self::FadeClipOut => has_clip,
            Self::FindMorph => desk.chosen_clip().is_some_and(Clip::has_camera),
            Self::EnterClip => {
                desk.chosen_clip().is_some_and(|clip| clip.source.timeline().is_blank() || clip.has_camera())
            }
            _ => true,
        }
    }

    /// For one that switches something on and off.
    pub fn is_on(self, desk: &Desk) -> bool {
        match self {
            Self::AutoKey => desk.settings.auto_key,
            Self::Snap => desk.settings.snap,
            Self::SnapTimes => desk.settings.snap_times.on,
            Self::Grid => desk.settings.grid,
            Self::Ripple => desk.ripple,
            Self::Mute => desk.chosen_clip().is_some_and(|clip| clip.muted),
            Self::Solo => {
                desk.chosen_clip().is_some_and(|clip| desk.isolation.solo_clips.contains(&clip.name))
            }
            _ => false,
        }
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

//! Shows the project alone, in a `flamereel play` of its own that follows the edits.

use std::io::{self, Read};
use std::process::{Child, Command, Stdio};
use std::sync::Arc;

use tempfile::TempDir;

use super::desk::Desk;
use super::work::Task;
use crate::formats::Destination;
use crate::scene::Named;
use crate::timeline::Project;

/// Dropping it closes the window.
pub(super) struct Alone {
    child: Child,
    /// What it has printed, once it has ended.
    ending: Task<String>,
    copy: Destination,
    copied: Arc<Project>,
    _folder: TempDir,
}

impl Alone {
    pub fn start(desk: &Desk, fullscreen: bool) -> Result<Self, Box<dyn std::error::Error>> {
        let (folder, copied) = (tempfile::tempdir()?, desk.editor.whole_with_trial().clone());
        let copy = Destination::Project(folder.path().join(&desk.file.name).with_added_extension("yaml"));
        copy.write(&copied)?;
        let mut command = Command::new(std::env::current_exe()?);
        command.args([
            "play",
            "--backend",
            desk.backend.name(),
            "--start",
            &desk.editor.whole_frame().to_string(),
        ]);
        command.args(desk.threads.map(|threads| format!("--threads={threads}")));
        #[cfg(windows)]
        std::os::windows::process::CommandExt::creation_flags(
            &mut command,
            windows_sys::Win32::System::Threading::CREATE_NO_WINDOW,
        );
        let mut child = command
            .args(fullscreen.then_some("--fullscreen"))
            .arg(copy.path())
            .stdin(Stdio::null())
            .stderr(Stdio::piped())
            .spawn()?;
        let mut messages = child.stderr.take().ok_or_else(|| io::Error::other("it has no output"))?;
        let ending = Task::spawn(&desk.wake, move |link| {
            let mut bytes = Vec::new();
            let _ = messages.read_to_end(&mut bytes);
            link.send(String::from_utf8_lossy(&bytes).into_owned());
        });
        Ok(Self { child, ending, copy, copied, _folder: folder })
    }

    /// Passes on any finished edit. Gives whether the window is still open.
    pub fn follow(&mut self, desk: &mut Desk) -> bool {
        let project = desk.editor.whole_with_trial();
        if !desk.editor.in_gesture() && !Arc::ptr_eq(project, &self.copied) {
            self.copied = project.clone();
            desk.notices.unless_failed(self.copy.write(&self.copied));
        }
        let Some(printed) = self.ending.messages().pop() else { return true };
        printed
            .lines()
            .filter_map(|line| line.strip_prefix("error: "))
            .for_each(|error| desk.notices.fail(error.to_owned()));
        false
    }
}

impl Drop for Alone {
    fn drop(&mut self) {
        let _ = self.child.kill().and_then(|()| self.child.wait());
    }
}

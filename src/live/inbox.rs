//! Where other threads leave commands and remarks for the show. It is bounded, however fast they come.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::command::Command;

/// Past these, the oldest commands are dropped, and the newest remarks.
const MOST_COMMANDS: usize = 512;
/// Each of these is tried on every parameter.
const MOST_PATTERNS: usize = 16;
const MOST_REMARKS: usize = 200;
/// Complaints in one frame.
const MOST_COMPLAINTS: usize = 4;
/// A complaint is not repeated while it is among so many of the last.
const REMEMBERED: usize = 64;

#[derive(Clone, Default)]
pub(super) struct Inbox(Arc<Mutex<Contents>>);

#[derive(Default)]
struct Contents {
    commands: VecDeque<Command>,
    remarks: Vec<String>,
    complaints: VecDeque<String>,
    complained: bool,
}

impl Inbox {
    fn contents(&self) -> MutexGuard<'_, Contents> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn post(&self, command: Command) {
        let commands = &mut self.contents().commands;
        commands.retain(|earlier| !command.outdates(earlier));
        commands.drain(..commands.len().saturating_sub(MOST_COMMANDS));
        commands.push_back(command);
        let mut patterns =
            (0..commands.len()).rev().filter(|&at| matches!(commands[at], Command::Matching(..)));
        if let Some(oldest) = patterns.nth(MOST_PATTERNS) {
            commands.remove(oldest);
        }
    }

    /// A line for the performer.
    pub fn say(&self, remark: impl ToString) {
        let remarks = &mut self.contents().remarks;
        remarks.extend((remarks.len() < MOST_REMARKS).then(|| remark.to_string()));
    }

    pub fn warn(&self, cause: impl std::fmt::Display) {
        self.say(format_args!("warning: {cause}"));
    }

    /// A warning of something that may happen thousands of times a second.
    pub fn complain(&self, cause: impl ToString) {
        let (cause, contents) = (cause.to_string(), &mut *self.contents());
        contents.complained = true;
        if contents.remarks.len() < MOST_COMPLAINTS && !contents.complaints.contains(&cause) {
            contents.remarks.push(format!("warning: {cause}"));
            contents.complaints.truncate(REMEMBERED);
            contents.complaints.push_front(cause);
        }
    }

    /// Whether nothing has been complained of in this frame.
    pub fn is_quiet(&self) -> bool {
        !self.contents().complained
    }

    pub fn commands(&self) -> VecDeque<Command> {
        std::mem::take(&mut self.contents().commands)
    }

    pub fn remarks(&self) -> Vec<String> {
        let mut contents = self.contents();
        contents.complained = false;
        std::mem::take(&mut contents.remarks)
    }
}

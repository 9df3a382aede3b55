//! A batch script, with the options that it is submitted with. Every name in it is quoted.

use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};

use crate::export::error::ExportError;
use crate::output::FrameRange;

/// Ends a script where it is printed.
const END: &str = "END_OF_SCRIPT";

pub(super) struct Script {
    pub options: Vec<OsString>,
    pub text: Vec<u8>,
    program: PathBuf,
}

/// Words as a POSIX shell reads them back.
fn quoted<'a>(words: impl IntoIterator<Item = &'a OsStr>) -> Vec<u8> {
    // Only a NUL cannot be quoted, and no argument or path has one.
    shlex::bytes::try_join(words.into_iter().map(OsStr::as_encoded_bytes)).unwrap_or_default()
}

impl Script {
    /// It runs in `folder`, and logs to a file there that is named after `log` and the job.
    pub fn new(folder: &Path, log: &str, options: Vec<OsString>) -> Result<Self, ExportError> {
        let program = std::env::current_exe()
            .map_err(|error| ExportError::Slurm(format!("cannot find this program: {error}")))?;
        let chdir = [OsStr::new("--chdir="), folder.as_os_str()].join(OsStr::new(""));
        // Slurm reads the whole path of a log as a pattern. Where that would garble it the script logs by
        // itself, and goes without Slurm's own remarks, such as that its time ran out.
        let (output, text) = match folder.to_string_lossy().contains(['%', '\\']) {
            true => ("/dev/null".to_owned(), format!("#!/bin/sh\nexec >\"{log}_$SLURM_JOB_ID.log\" 2>&1\n")),
            false => (format!("{log}_%j.log"), "#!/bin/sh\n".to_owned()),
        };
        let own = ["--parsable".into(), chdir, format!("--output={output}").into()];
        Ok(Self { options: own.into_iter().chain(options).collect(), text: text.into_bytes(), program })
    }

    /// Runs this program with these arguments.
    pub fn run(&mut self, words: Vec<OsString>) {
        self.exec(&words, "");
    }

    /// The same, with the frames that go with the task's place in its array.
    pub fn run_for_each(&mut self, words: Vec<OsString>, tasks: &[FrameRange]) {
        let cases: String = tasks
            .iter()
            .enumerate()
            .map(|(index, frames)| format!("    {index}) frames={frames} ;;\n"))
            .collect();
        self.text.extend(format!("case \"$SLURM_ARRAY_TASK_ID\" in\n{cases}esac\n").bytes());
        self.exec(&words, " --frames \"$frames\"");
    }

    fn exec(&mut self, words: &[OsString], rest: &str) {
        let command =
            quoted([self.program.as_os_str()].into_iter().chain(words.iter().map(OsString::as_os_str)));
        self.text.extend([b"exec ", &command[..], rest.as_bytes(), b"\n"].concat());
    }

    /// As the command that submits it.
    pub fn printed(&self) -> Vec<u8> {
        // A name may hold line ends, and with them any one mark.
        let mut end = END.to_owned();
        while self.text.windows(end.len()).any(|part| part == end.as_bytes()) {
            end.push('_');
        }
        let command =
            quoted([OsStr::new("sbatch")].into_iter().chain(self.options.iter().map(OsString::as_os_str)));
        [&command, format!(" <<'{end}'\n").as_bytes(), &self.text, format!("{end}\n").as_bytes()].concat()
    }
}

//! What `flamereel [FILE]` and `flamereel play` say in a build without the `studio` feature.

use super::Failure;

fn left_out(part: &str) -> Failure {
    Failure::Failed(format!(
        "this flamereel was built for rendering only, without {part}; `flamereel --help` lists what it can do"
    ))
}

pub(super) mod studio {
    use std::path::PathBuf;

    use super::{Failure, left_out};

    #[derive(clap::Args)]
    pub struct Args {
        #[arg(hide = true)]
        file: Option<PathBuf>,
    }

    impl Args {
        pub(in crate::cli) fn run(self) -> Result<(), Failure> {
            crate::cli::refuse_mistyped_command(self.file.as_deref())?;
            Err(left_out("the studio"))
        }
    }
}

pub(super) mod play {
    use std::ffi::OsString;

    use super::{Failure, left_out};

    /// Left out of this build
    #[derive(clap::Args)]
    pub struct Args {
        #[arg(hide = true, trailing_var_arg = true, allow_hyphen_values = true)]
        words: Vec<OsString>,
    }

    impl Args {
        pub(in crate::cli) fn run(self) -> Result<(), Failure> {
            Err(left_out("live play"))
        }
    }
}

//! `flamereel devices`

use super::{Failure, print, warn};

/// List the monitors, microphones and MIDI ports that `play` can use
#[derive(clap::Args)]
pub(super) struct Args {}

impl Args {
    pub fn run(self) -> Result<(), Failure> {
        #[cfg(feature = "studio")]
        list_live_devices()?;
        Ok(())
    }
}

#[cfg(feature = "studio")]
fn list_live_devices() -> Result<(), Failure> {
    use crate::live;

    let monitors = match live::monitors() {
        Ok(all) => all.iter().map(|monitor| Ok(format!("monitor {monitor}"))).collect(),
        Err(error) => vec![Err(error)],
    };
    for line in monitors.into_iter().chain(live::devices::list()) {
        match line {
            Ok(line) => print(&line)?,
            Err(cause) => warn(cause.to_string().lines().next().map(str::to_owned), false)?,
        }
    }
    Ok(())
}

//! `flamereel devices`

use indicatif::HumanBytes;

use super::{Failure, print, warn};
use crate::render::GraphicsCard;

/// List the graphics cards, and the monitors, microphones and MIDI ports that `play` can use
#[derive(clap::Args)]
pub(super) struct Args {}

impl Args {
    pub fn run(self) -> Result<(), Failure> {
        match graphics_cards() {
            Ok(lines) => lines.iter().try_for_each(|line| print(line))?,
            Err(cause) => warn([format!("no graphics card can render: {cause}")], false)?,
        }
        #[cfg(feature = "studio")]
        list_live_devices()?;
        Ok(())
    }
}

/// A line for each, with what `--backend auto` makes of it.
pub(super) fn graphics_cards() -> Result<Vec<String>, &'static str> {
    let mut used = None;
    let line = |(card, number): (&GraphicsCard, usize)| {
        let verdict = if let Some(fault) = card.fault() {
            format!("passed over, since {fault}")
        } else if card.is_software {
            "passed over, since it is software and the CPU back end is faster; `--backend gl` can use it"
                .to_owned()
        } else if let Err(error) = card.self_test() {
            format!("passed over, since in its self-test {error}")
        } else if let Some(used) = used {
            format!("passed over, since card {used} comes first; `--gpu {number}` chooses this one")
        } else {
            used = Some(number);
            "used".to_owned()
        };
        let version = card.version.as_ref().map(|version| format!(", OpenGL {version}")).unwrap_or_default();
        let memory = card.memory.map(|bytes| format!(", {}", HumanBytes(bytes))).unwrap_or_default();
        format!("graphics card {number}: {}{version}{memory}: {verdict}", card.name)
    };
    Ok(GraphicsCard::all()?.iter().zip(1..).map(line).collect())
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

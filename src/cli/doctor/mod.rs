//! `flamereel doctor`

mod checks;
mod system;

use super::{Failure, counted, devices, print};
use crate::render::{Backend, GraphicsCard};

/// Check a few small renders on each back end, and print what a bug report needs
#[derive(clap::Args)]
pub(super) struct Args {}

impl Args {
    /// Each line is printed as soon as it is known, so a driver that ends the program leaves all that came before.
    pub fn run(self) -> Result<(), Failure> {
        system::facts().iter().try_for_each(|(name, fact)| print(&format!("{name}: {fact}")))?;
        let cards = devices::graphics_cards()
            .unwrap_or_else(|cause| vec![format!("graphics card: none, since {cause}")]);
        cards.iter().try_for_each(|line| print(line))?;

        let cards = GraphicsCard::all().unwrap_or_default().iter().filter(|card| card.fault().is_none());
        let mut failures = 0;
        for card in [None].into_iter().chain(cards.map(Some)) {
            print(&format!("\nchecks on {}", card.map_or("the CPU", |card| &card.name)))?;
            let mut renderer = card.map_or_else(|| Backend::Cpu.open(None), GraphicsCard::open_alone);
            for check in &checks::ALL {
                let outcome = match &mut renderer {
                    Ok(renderer) => check.run(&mut **renderer),
                    Err(error) => Err(error.to_string()),
                };
                failures += u64::from(outcome.is_err());
                let (verdict, finding) =
                    outcome.map_or_else(|cause| ("FAILED", cause), |finding| ("ok", finding));
                print(&format!("  {verdict}: {}: {finding}", check.name))?;
            }
        }
        match failures {
            0 => print("\nall checks passed"),
            _ => Err(Failure::Failed(format!(
                "{} failed; put all of the above in a bug report",
                counted(failures, "check")
            ))),
        }
    }
}

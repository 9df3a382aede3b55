//! The arguments that say what does the rendering.

use super::{Failure, choice};
use crate::render::{Backend, GraphicsCard};

#[derive(clap::Args)]
pub(super) struct Device {
    /// What renders: auto takes a graphics card that passes a self-test, or else the CPU
    #[arg(long, default_value = "auto", value_parser = choice::<Backend>())]
    pub backend: Backend,
    /// The graphics card to use, by its number or a part of its name. `flamereel devices` lists them [default: the strongest]
    #[arg(long, value_name = "NAME")]
    pub gpu: Option<String>,
    /// Threads of the CPU back end [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::builder::RangedU64ValueParser::<usize>::new().range(1..=1024))]
    pub threads: Option<usize>,
}

impl Device {
    pub fn check(&self) -> Result<(), Failure> {
        match (self.backend, &self.gpu) {
            (Backend::Cpu, Some(_)) => {
                Err(Failure::Usage("--gpu chooses a card, and `--backend cpu` uses none".to_owned()))
            }
            _ => Ok(()),
        }
    }

    /// Must come before any renderer is opened.
    pub fn choose_card(&self) -> Result<(), Failure> {
        self.check()?;
        let usual = || {
            std::env::var("FLAMEREEL_GPU")
                .ok()
                .filter(|name| !name.is_empty() && self.backend != Backend::Cpu)
        };
        Ok(GraphicsCard::choose(self.gpu.clone().or_else(usual).as_deref())?)
    }

    /// The same, and the card is to draw the window too. It must come before any thread is started.
    #[cfg(feature = "studio")]
    pub fn choose_card_for_window(&self) -> Result<(), Failure> {
        self.choose_card()?;
        let is_users_choice =
            ["DRI_PRIME", "__NV_PRIME_RENDER_OFFLOAD"].iter().any(|name| std::env::var_os(name).is_some());
        if self.backend != Backend::Cpu && !is_users_choice {
            for (name, value) in GraphicsCard::window_variables() {
                // SAFETY: the thread that listed the cards has ended, and any that a driver keeps have no work.
                unsafe { std::env::set_var(name, value) };
            }
        }
        Ok(())
    }
}

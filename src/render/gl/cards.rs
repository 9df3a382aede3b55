//! The machine's graphics cards, the strongest first, and the one that the user has chosen.

use std::cmp::Reverse;
use std::sync::{LazyLock, PoisonError, RwLock};

use super::context::{self, Devices, Source};
use super::driver::Driver;
use super::gpu::{Gpu, is_software};
use crate::render::error::RenderError;
use crate::sort::StableSort;

#[derive(Clone)]
pub(crate) struct GraphicsCard {
    pub name: String,
    /// Its OpenGL version, with the driver's own.
    pub version: Option<String>,
    /// The bytes that it has to itself, where the driver tells.
    pub memory: Option<u64>,
    pub is_software: bool,
    /// Or why it cannot be used.
    source: Result<Source, String>,
}

/// Or why there is none.
type Survey = Result<Vec<GraphicsCard>, String>;

/// It holds for the whole program, since a window's card can only be chosen so.
static CHOSEN: RwLock<Option<&'static GraphicsCard>> = RwLock::new(None);

impl GraphicsCard {
    /// With software rasterisers, and with those that cannot be used.
    pub fn all() -> Result<&'static [Self], &'static str> {
        Self::listed(Devices::Any)
    }

    /// The hardware has a survey of its own, since most commands need no more and a software rasteriser is slow to load.
    fn listed(devices: Devices) -> Result<&'static [Self], &'static str> {
        static HARDWARE: LazyLock<Survey> = LazyLock::new(|| survey_apart(Devices::Hardware));
        static ANY: LazyLock<Survey> = LazyLock::new(|| survey_apart(Devices::Any));
        let survey: &Survey = if devices == Devices::Any { &ANY } else { &HARDWARE };
        survey.as_deref().map_err(String::as_str)
    }

    /// Those to try, in order: the chosen one, or else all that can be used.
    pub(in crate::render) fn candidates(devices: Devices) -> Result<Vec<&'static Self>, RenderError> {
        if let Some(chosen) = Self::chosen() {
            return Ok(vec![chosen]);
        }
        let cards = Self::listed(devices).map_err(|cause| RenderError::NoGl(cause.to_owned()))?;
        let will_do = |card: &&Self| card.fault().is_none() && (devices == Devices::Any || !card.is_software);
        let usable = Vec::from_iter(cards.iter().filter(will_do));
        let cause = cards.iter().find_map(|card| Some(format!("{}: {}", card.name, card.fault()?)));
        match usable.is_empty() {
            true => Err(RenderError::NoGl(cause.unwrap_or("there is no graphics card".to_owned()))),
            false => Ok(usable),
        }
    }

    /// By its number from 1, or by a part of its name. `None` leaves the choice to the back end.
    pub fn choose(name: Option<&str>) -> Result<(), RenderError> {
        let card = name.map(|name| find(Self::all().unwrap_or_default(), name)).transpose();
        *CHOSEN.write().unwrap_or_else(PoisonError::into_inner) = card.map_err(RenderError::NoCard)?;
        Ok(())
    }

    pub fn chosen() -> Option<&'static Self> {
        *CHOSEN.read().unwrap_or_else(PoisonError::into_inner)
    }

    /// Why it cannot be used.
    pub fn fault(&self) -> Option<&str> {
        self.source.as_ref().err().map(String::as_str)
    }

    /// The variables of the environment that put a window on the chosen card, or on the strongest of several.
    pub fn window_variables() -> Vec<(&'static str, String)> {
        // Counting the cards is quick, and opening them is not.
        if context::sources(Devices::Hardware).map_or(0, |sources| sources.len()) < 2 {
            return Vec::new();
        }
        let card = Self::candidates(Devices::Hardware).ok().and_then(|cards| cards.first().copied());
        card.and_then(|card| card.source.as_ref().ok()).map(Source::window_variables).unwrap_or_default()
    }

    /// The one that a context of this name is on.
    pub(super) fn named(name: &str, devices: Devices) -> Option<&'static Self> {
        Self::candidates(devices).ok()?.into_iter().find(|card| card.name == name)
    }

    /// A context of its own, for this thread.
    pub(super) fn open(&self) -> Result<Gpu, RenderError> {
        let opened = self.source.as_ref().map_err(|cause| cause.as_str().into()).and_then(Source::open);
        let gpu = opened.and_then(|(context, display)| Gpu::new(context, &display));
        gpu.map_err(|cause| RenderError::NoGl(format!("{}: {cause}", self.name)))
    }

    fn unusable(name: String, cause: impl ToString) -> Self {
        Self { name, version: None, memory: None, is_software: false, source: Err(cause.to_string()) }
    }

    fn of(source: Source) -> Self {
        let (context, display) = match source.open() {
            Ok(opened) => opened,
            Err(cause) => {
                return Self::unusable(source.name(), format!("its driver does not start ({cause})"));
            }
        };
        let driver = Driver::new(&context, &display).map_err(|cause| cause.to_string());
        Self {
            name: context.get_opengl_renderer_string().to_owned(),
            version: Some(context.get_opengl_version_string().to_owned()),
            memory: driver
                .as_ref()
                .ok()
                .and_then(|driver| driver.own_memory)
                .filter(|_| !is_software(&context)),
            is_software: is_software(&context),
            source: driver.map(|_| source),
        }
    }
}

/// On a thread of its own, since the one that asks may have a window's context.
fn survey_apart(devices: Devices) -> Survey {
    let surveyed = std::thread::scope(|scope| scope.spawn(|| survey(devices)).join());
    surveyed.unwrap_or_else(|_| Err("the graphics driver failed".to_owned()))
}

fn survey(devices: Devices) -> Survey {
    let sources = context::sources(devices);
    let mut cards = Vec::from_iter(sources.iter().flatten().cloned().map(GraphicsCard::of));
    let usable = || cards.iter().filter(|card| card.fault().is_none());
    if usable().all(|card| card.is_software) {
        let missing = if usable().count() == 0 { devices } else { Devices::Hardware };
        let other = context::fallback_source(missing).map(GraphicsCard::of);
        cards.extend(other.filter(|other| cards.iter().all(|card| card.name != other.name)));
    }
    for (name, cause) in context::unreachable_cards() {
        if cards.iter().all(|card| !card.name.contains(&name)) {
            cards.push(GraphicsCard::unusable(name, cause));
        }
    }
    rank(&mut cards);
    if cards.is_empty() { sources.and(Err("there is no graphics card".to_owned())) } else { Ok(cards) }
}

/// Of a laptop's two, the one with memory of its own is the stronger.
fn rank(cards: &mut [GraphicsCard]) {
    cards.stable_sort_by_key(|card| (card.is_software, card.fault().is_some(), Reverse(card.memory)));
}

/// A number that no card has may be a part of a name, as in 3060.
fn find<'a>(cards: &'a [GraphicsCard], name: &str) -> Result<&'a GraphicsCard, String> {
    let numbered = name.parse().ok().and_then(|number: usize| cards.get(number.checked_sub(1)?));
    let is_named = |card: &&GraphicsCard| card.name.to_lowercase().contains(&name.to_lowercase());
    let card = numbered.or_else(|| cards.iter().filter(|_| name.len() > 1).find(is_named));
    let card = card.ok_or(format!("no graphics card is called `{name}`"))?;
    card.fault().map_or(Ok(card), |fault| Err(format!("{} cannot be used: {fault}", card.name)))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// As a laptop's system might list them.
    fn laptop() -> Vec<GraphicsCard> {
        let any = &GraphicsCard::all().unwrap()[0];
        let card = |name: &str, memory: Option<u64>, is_software| GraphicsCard {
            name: name.to_owned(),
            memory: memory.map(|mebibytes| mebibytes << 20),
            is_software,
            ..any.clone()
        };
        let mut cards = vec![
            card("llvmpipe (LLVM 15.0.6, 256 bits)", None, true),
            GraphicsCard::unusable("GeForce 210".to_owned(), "it has OpenGL 3.3"),
            card("Mesa Intel(R) UHD Graphics", None, false),
            card("AMD Radeon Graphics", Some(512), false),
            card("NVIDIA GeForce RTX 3060", Some(6144), false),
        ];
        rank(&mut cards);
        cards
    }

    #[test]
    fn the_card_with_most_memory_comes_first_and_software_last() {
        let cards = laptop();
        let makers = Vec::from_iter(cards.iter().filter_map(|card| card.name.split(' ').next()));
        assert_eq!(makers, ["NVIDIA", "AMD", "Mesa", "GeForce", "llvmpipe"]);
    }

    #[test]
    fn a_card_is_chosen_by_number_or_name_unless_it_cannot_be_used() {
        let cards = laptop();
        let found = |name| find(&cards, name).map(|card| &card.name[..3]);
        assert_eq!(["2", "intel", "3060", "geforce"].map(found), ["AMD", "Mes", "NVI", "NVI"].map(Ok));
        assert_eq!(found("4"), Err("GeForce 210 cannot be used: it has OpenGL 3.3".to_owned()));
        for name in ["0", "6", "", "voodoo"] {
            assert_eq!(found(name), Err(format!("no graphics card is called `{name}`")));
        }
    }
}

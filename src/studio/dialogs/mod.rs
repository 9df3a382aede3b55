//! The windows that come and go.

mod browser;
mod export;
mod help;
mod problems;
mod question;

pub(super) use browser::{Browser, Purpose};
pub(super) use export::Export;
pub(super) use help::help;
pub(super) use problems::problems;
pub(super) use question::{Answer, ask};

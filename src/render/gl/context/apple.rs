//! Apple's systems have no OpenGL that can compute.

use super::{Devices, Opened};

#[derive(Clone)]
pub(in crate::render::gl) enum Source {}

pub(in crate::render::gl) fn sources(_: Devices) -> Result<Vec<Source>, String> {
    Err("this system's OpenGL ends at 4.1".into())
}

pub(in crate::render::gl) fn fallback_source(_: Devices) -> Option<Source> {
    None
}

pub(in crate::render::gl) fn unreachable_cards() -> Vec<(String, &'static str)> {
    Vec::new()
}

impl Source {
    pub fn name(&self) -> String {
        match *self {}
    }

    pub fn open(&self) -> Opened {
        match *self {}
    }

    pub fn window_variables(&self) -> Vec<(&'static str, String)> {
        match *self {}
    }
}

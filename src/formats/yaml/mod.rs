//! YAML as a plain tree, with errors that know their line.

mod emit;
mod node;
mod parse;
mod value;

pub(super) use emit::emit;
pub(super) use node::{Fault, Fields, Node, Read};
pub(super) use parse::{check_size, parse};

pub(super) use value::{Map, Value};

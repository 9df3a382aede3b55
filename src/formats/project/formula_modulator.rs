//! A modulator that is a formula, in a project.

use std::sync::Arc;

use super::paths::Paths;
use super::time::Units;
use crate::formats::yaml::{Map, Node, Read};
use crate::scene::Limits;
use crate::sound::Follower;
use crate::timeline::FormulaModulator;

pub(super) fn read(node: &Node, units: Units, paths: &Paths) -> Read<FormulaModulator> {
    let mut fields = node.fields()?;
    let [path, text, amount, attack, release] =
        ["path", "formula", "amount", "attack", "release"].map(|name| fields.take(name));
    fields.finish()?;
    let (path, text) = path.zip(text).ok_or_else(|| node.fault("this modulator has no `path`"))?;
    let formula = FormulaModulator::parse(&text.text()?)
        .map_err(|error| text.fault(format!("in this formula's {error}")))?;
    let modulator = FormulaModulator {
        param: paths.read(&path.text()?, &path)?,
        references: formula.paths.iter().map(|path| paths.read(path, &text)).collect::<Read<_>>()?,
        formula: Arc::new(formula),
        amount: amount.map_or(Ok(1.0), |node| node.number(Limits(-1e9, 1e9)))?,
        follower: read_smoothing([attack, release], units)?,
    };
    if modulator.needs_tempo() && units.tempo.is_none() {
        return Err(text.invalid("counts beats, so the project needs a `tempo`"));
    }
    Ok(modulator)
}

pub(super) fn write(modulator: &FormulaModulator, units: Units) -> Map {
    let mut map = Map::default();
    map.push("path", modulator.param.to_string().as_str());
    map.push("formula", modulator.formula.text.as_str());
    map.put("amount", modulator.amount, 1.0);
    write_smoothing(modulator.follower, units, &mut map);
    map
}

pub(super) fn read_smoothing([attack, release]: [Option<Node>; 2], units: Units) -> Read<Follower> {
    let usual = Follower::default();
    let frames =
        |node: Option<Node>, usual| node.map_or(Ok(usual), |node| units.read(&node, Follower::FRAMES));
    Ok(Follower { attack: frames(attack, usual.attack)?, release: frames(release, usual.release)?, ..usual })
}

pub(super) fn write_smoothing(follower: Follower, units: Units, map: &mut Map) {
    let usual = Follower::default();
    map.put("attack", units.write(follower.attack), units.write(usual.attack));
    map.put("release", units.write(follower.release), units.write(usual.release));
}

//! Tracks and modulators in a project.

use super::formula_modulator;
use super::paths::Paths;
use super::reading::Reading;
use super::time::Units;
use crate::formats::problem::Impact;
use crate::formats::yaml::{Map, Node, Read, Value};
use crate::scene::{Limits, Named, Param, Scale, XformParam};
use crate::sound::Follower;
use crate::timeline::FormulaModulator;
use crate::timeline::{Ease, Handle, Modulator, Rate, Timeline, Track, TrackKey, Wave};

const HANDLES: [&str; 2] = ["in", "out"];

/// The tracks and modulators of a project or of a clip.
pub(super) struct Motion<'a> {
    tracks: Vec<Track>,
    modulators: Vec<(Modulator, Node<'a>)>,
    formulas: Vec<FormulaModulator>,
}

impl<'a> Motion<'a> {
    pub fn read(
        tracks: Option<Node>,
        modulators: Option<Node<'a>>,
        units: Units,
        paths: &Paths,
    ) -> Read<Self> {
        let tracks = tracks.map(|node| read_tracks(&node, units, paths)).transpose()?.unwrap_or_default();
        let mut motion = Self { tracks, modulators: Vec::new(), formulas: Vec::new() };
        for (node, place) in
            modulators.map(|node| node.items()).transpose()?.unwrap_or_default().into_iter().zip(0..)
        {
            if node.map()?.get("formula").is_some() {
                motion.formulas.push(formula_modulator::read(&node, units, paths)?);
            } else {
                motion.modulators.push((read_modulator(&node, place, units, paths)?, node));
            }
        }
        Ok(motion)
    }

    /// The tracks and waves whose parameters pass, and the formulas if the time remap would.
    pub fn add_to(&self, timeline: &mut Timeline, passes: impl Fn(&Param) -> bool) {
        timeline.tracks = self.tracks.iter().filter(|track| passes(&track.param)).cloned().collect();
        timeline.modulators =
            self.modulators.iter().map(|(own, _)| own).filter(|own| passes(&own.param)).cloned().collect();
        if passes(&Param::Time) {
            timeline.formulas = self.formulas.clone();
        }
    }

    pub fn warn_of_cycles(&self, timeline: &Timeline, reading: &Reading) {
        for (modulator, node) in
            self.modulators.iter().filter(|(own, _)| !matches!(own.wave, Wave::Drift | Wave::Sound))
        {
            let (asked, given) = (modulator.cycles_asked(timeline.length), modulator.cycles(timeline));
            if (asked - given).abs() > 1e-6 && timeline.modulators.contains(modulator) {
                let how =
                    format!("this modulator makes {given} cycles, not {asked:.3}, so that the loop closes");
                reading.adjust(&modulator.param, Impact::Motion, node.fault(how));
            }
        }
    }
}

/// Those of several timelines, as one list.
pub(super) fn write(timelines: &[&Timeline], units: Units, map: &mut Map) {
    let tracks = timelines.iter().flat_map(|timeline| write_tracks(&timeline.tracks, units).0);
    map.put("tracks", Map(tracks.collect()), Map::default());
    let waves = timelines.iter().flat_map(|timeline| &timeline.modulators).zip(0..);
    let waves = waves.map(|(modulator, place)| write_modulator(modulator, place, units));
    let formulas = timelines
        .iter()
        .flat_map(|timeline| &timeline.formulas)
        .map(|own| formula_modulator::write(own, units));
    map.put("modulators", waves.chain(formulas).collect(), Value::List(Vec::new()));
}

fn read_tracks(node: &Node, units: Units, paths: &Paths) -> Read<Vec<Track>> {
    let track = |entry: Node| {
        let param = paths.read(entry.name(), &entry)?;
        let mut keys: Vec<TrackKey> = Vec::new();
        for item in entry.items()? {
            let key = read_key(&item, &param, units)?;
            if let Some(last) = keys.last().filter(|last| last.time >= key.time) {
                return Err(
                    item.fault(format!("this key must be later than the one before, at {}", last.time))
                );
            }
            keys.push(key);
        }
        if keys.is_empty() { Err(entry.invalid("has no keys")) } else { Ok(Track { param, keys }) }
    };
    node.entries()?.into_iter().map(track).collect()
}

/// `[time, value]`, `[time, value, ease]`, or a map that may also have handles.
fn read_key(node: &Node, param: &Param, units: Units) -> Read<TrackKey> {
    // The values of a time remap are times.
    let read_value = |node: Node| match param.innermost() {
        Param::Time => units.read(&node, param.nature().0),
        _ => node.number(param.nature().0),
    };
    let wrong = || node.expected("a list of keys such as [30, 1.5] or [30, 1.5, smooth]");
    let [time, value, ease, arriving, leaving] = match node.items() {
        Ok(items) if items.len() <= 3 => std::array::from_fn(|index| items.get(index).cloned()),
        _ => {
            let mut fields = node.fields().map_err(|_| wrong())?;
            let taken = ["time", "value", "ease", HANDLES[0], HANDLES[1]].map(|name| fields.take(name));
            fields.finish()?;
            taken
        }
    };
    let handle = |node: Option<Node>, limits: Limits| {
        let read = |node: Node| match &node.items()?[..] {
            [frames, value] => {
                Ok(Handle { frames: units.read(frames, limits)?, value: value.number(Limits::ANY)? })
            }
            _ => Err(node.expected("an offset from the key, as [frames, value]")),
        };
        node.map(read).transpose()
    };
    let handles = [handle(arriving, Limits(-Timeline::TIME.1, 0.0))?, handle(leaving, Timeline::TIME)?];
    let usual = if handles[1].is_some() { Ease::Bezier } else { Ease::default() };
    Ok(TrackKey {
        time: units.read_time(&time.ok_or_else(wrong)?)?,
        value: read_value(value.ok_or_else(wrong)?)?,
        ease: ease.map_or(Ok(usual), |node| node.choice())?,
        handles,
    })
}

fn write_tracks(tracks: &[Track], units: Units) -> Map {
    let key = |key: &TrackKey| {
        let mut map = Map::default();
        map.push("time", units.write_time(key.time));
        map.push("value", key.value);
        if key.handles == [None; 2] {
            map.put("ease", key.ease.name(), Ease::default().name());
            return map.0.into_iter().map(|(_, value)| value).collect();
        }
        map.push("ease", key.ease.name());
        for (name, handle) in
            HANDLES.into_iter().zip(key.handles).filter_map(|(name, handle)| Some((name, handle?)))
        {
            map.push(name, Value::from_iter([units.write(handle.frames), handle.value.into()]));
        }
        Value::Map(map)
    };
    Map(tracks.iter().map(|track| (track.param.to_string(), track.keys.iter().map(key).collect())).collect())
}

/// `place` is where it stands in the list, which is the seed of a drift that gives none.
fn read_modulator(node: &Node, place: u32, units: Units, paths: &Paths) -> Read<Modulator> {
    let mut fields = node.fields()?;
    let names = ["path", "wave", "amount", "cycles", "period", "phase", "seed"];
    let [path, wave, amount, cycles, period, phase, seed] = names.map(|name| fields.take(name));
    let of_sound = ["follow", "attack", "release"].map(|name| fields.take(name));
    fields.finish()?;
    let needed = |field: Option<_>, name: &str| {
        field.ok_or_else(|| node.fault(format!("this modulator has no `{name}`")))
    };
    let (path, wave): (Node, Wave) = (needed(path, "path")?, needed(wave, "wave")?.choice()?);

    let of_waves = [&cycles, &period, &phase, &seed];
    let stray = if wave == Wave::Sound {
        of_waves.into_iter().flatten().next()
    } else {
        of_sound.iter().flatten().next()
    };
    if let Some(stray) = stray {
        return Err(stray.invalid(format!("means nothing with `wave: {}`", wave.name())));
    }
    let [feature, attack, release] = of_sound;
    let follower = formula_modulator::read_smoothing([attack, release], units)?;
    let follower =
        Follower { feature: feature.map_or(Ok(follower.feature), |node| node.choice())?, ..follower };

    let text = path.text()?;
    let affine = (paths.find)(&format!("{text}.a"))
        .filter(|param| matches!(param.innermost(), Param::Xform(_, XformParam::Coefficient(..))));
    let whole_affine = affine.is_some() && wave == Wave::Drift;
    let param = match (affine, wave) {
        (Some(first), Wave::Drift) => first,
        (Some(_), Wave::Spin) => paths.read(&format!("{text}.rotate"), &path)?,
        _ => paths.read(&text, &path)?,
    };
    if wave == Wave::Spin && param.nature().1 != Scale::Angle {
        return Err(path.fault(format!("only an angle can spin, and `{param}` is not one")));
    }
    let amount = if wave == Wave::Spin && amount.is_none() {
        1.0
    } else {
        needed(amount, "amount")?.number(Limits(-1e9, 1e9))?
    };
    let rate = match (cycles, period) {
        (Some(_), Some(period)) => return Err(period.fault("give `cycles` or `period`, not both")),
        (None, Some(period)) => Rate::Period(units.read(&period, Limits(0.01, Timeline::TIME.1))?),
        (cycles, None) => Rate::Cycles(cycles.map_or(Ok(1.0), |node| node.number(Limits(-1e9, 1e9)))?),
    };
    let phase = phase.map_or(Ok(0.0), |node| node.number(Limits(-1e6, 1e6)))?;
    let seed = seed
        .map_or(Ok(usual_seed(wave, place).into()), |node| node.whole(Limits(0.0, u32::MAX.into())))?
        as u32;
    Ok(Modulator { param, whole_affine, wave, amount, rate, phase, seed, follower })
}

fn usual_seed(wave: Wave, place: u32) -> u32 {
    if wave == Wave::Drift { place } else { 0 }
}

fn write_modulator(modulator: &Modulator, place: u32, units: Units) -> Map {
    let (mut map, path) = (Map::default(), modulator.param.to_string());
    map.push(
        "path",
        path.rsplit_once('.').filter(|_| modulator.whole_affine).map_or(&path[..], |(affine, _)| affine),
    );
    map.push("wave", modulator.wave.name());
    map.push("amount", modulator.amount);
    if modulator.wave == Wave::Sound {
        map.push("follow", modulator.follower.feature.name());
        formula_modulator::write_smoothing(modulator.follower, units, &mut map);
        return map;
    }
    match modulator.rate {
        Rate::Cycles(cycles) => map.put("cycles", cycles, 1.0),
        Rate::Period(frames) => map.push("period", units.write(frames)),
    }
    map.put("phase", modulator.phase, 0.0);
    map.put("seed", modulator.seed, usual_seed(modulator.wave, place));
    map
}

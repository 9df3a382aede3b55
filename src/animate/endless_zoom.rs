//! A zoom that repeats exactly.
//!
//! An xform that only shrinks and turns the plane draws a copy of the whole flame. A new final xform enlarges that copy
//! until it is where the flame was, while the other xforms fade from sight. The copy has only that xform's share of the
//! samples, and has been drawn toward its colour, so the tone, the quality and the colour are keyed to undo both.

use super::motion::{Motion, MotionKind, part, setting};
use super::motions::{as_affine, renumbered};
use crate::scene::{Affine, Genome, Limits, Param, Side, Symmetry, Term, Xform, XformId};
use crate::timeline::{Ease, Track, TrackKey};

/// A smaller share of the samples would make the last frames slow to render.
const LEAST_SHARE: f64 = 0.3;
const SCALE: Limits = Limits(0.3, 0.995);
const MOST_COLOR_SPEED: f64 = 0.6;
const KEYS: u32 = 8;
/// In frames. A track is at rest at a seam that it jumps across, so the zoom sets out from a key this soon after.
const INSTANT: f64 = 0.001;

pub(super) fn endless_zooms(genome: &Genome, frames: u32) -> Vec<Motion> {
    let is_plain = genome.layer_count() == 1
        && genome.flame().symmetry == Symmetry::NONE
        && genome.xforms().iter().all(|xform| xform.xaos.is_empty() && xform.opacity == 1.0);
    genome
        .xforms()
        .iter()
        .filter(|_| is_plain)
        .filter_map(|xform| endless_zoom(genome, xform, frames))
        .collect()
}

fn endless_zoom(genome: &Genome, xform: &Xform, frames: u32) -> Option<Motion> {
    let share = xform.weight / genome.xforms().iter().map(|xform| xform.weight).sum::<f64>();
    let map @ Affine([a, b, x, d, e, y]) = as_affine(xform)?;
    let (parts, speed) = (map.parts(), xform.color_speed);
    let is_similarity = (parts.aspect - 1.0).abs() < 1e-3 && parts.skew.abs() < 0.05;
    if !is_similarity
        || SCALE.check(parts.scale).is_err()
        || share < LEAST_SHARE
        || !(0.0..=MOST_COLOR_SPEED).contains(&speed)
    {
        return None;
    }
    let fixed_point = Affine([1.0 - a, -b, 0.0, -d, 1.0 - e, 0.0]).inverse().apply([x, y]);
    let [affine, post] =
        [-1.0, 1.0].map(|way| Affine::similarity(1.0, 0.0, fixed_point.map(|part| way * part)));
    let id = XformId::of_final(1);
    let lens = Xform { affine, post, color: xform.color, ..Xform::new_final(id.clone()) };

    let length = f64::from(frames);
    let track = |param: Param, value: &dyn Fn(f64) -> f64| {
        let inner = (1..KEYS).map(|key| length * f64::from(key) / f64::from(KEYS));
        let times = [0.0, INSTANT].into_iter().chain(inner).chain([length - INSTANT]);
        let mut keys: Vec<_> =
            times.map(|time| TrackKey::new(time, value(time / length), Ease::Linear)).collect();
        keys[KEYS as usize + 1].ease = Ease::Hold;
        Track { param, keys }
    };
    let (tone, quality) = (genome.tone, genome.quality);
    let mut tracks = vec![
        track(part(&id, Side::Post, "scale"), &|done| parts.scale.powf(-done)),
        track(part(&id, Side::Post, "rotate"), &|done| 0.0 - parts.rotate * done),
        track(setting(&id, "color_speed"), &|done| 1.0 - (1.0 - speed).powf(-done)),
        track(Param::of_genome("tone.brightness"), &|done| tone.brightness / share.powf(done)),
        track(Param::of_genome("tone.contrast"), &|done| tone.contrast * share.powf(done)),
        track(Param::of_genome("quality"), &|done| Genome::QUALITY.clamp(quality / share.powf(done))),
    ];
    for other in genome.xforms().iter().filter(|other| other.id != xform.id) {
        let opacity = |done: f64| {
            let mut faded = other.clone();
            faded.set_flam3_opacity(1.0 - done);
            faded.opacity
        };
        tracks.push(track(setting(&other.id, "opacity"), &opacity));
    }
    let finals =
        [vec![lens.with_terms([Term::built_in("linear", 1.0, &[])])], renumbered(genome.finals(), 2)?]
            .concat();
    let motion = Motion::new(MotionKind::Zoom, format!("zooms for ever into {}", xform.id), Vec::new());
    Some(Motion { tracks, finals: Some(finals), ..motion })
}

//! Edits of a whole project: starting one, and bringing flames into it as keys.

use crate::scene::{Affine, Canvas, Genome, Gradient, Xform, XformId};
use crate::timeline::TimelineError;
use crate::timeline::editing;
use crate::timeline::{Looping, Project, Timeline};

/// What a new project starts as: a gasket, whose triangles plainly show what they do.
pub(crate) fn starter() -> Project {
    let xform = |number: u8| {
        let (sin, cos) = (f64::from(number) * std::f64::consts::TAU / 3.0).sin_cos();
        let affine = Affine::similarity(0.5, 0.0, [0.6 * sin, -0.6 * cos]);
        Xform {
            affine,
            color: f64::from(number) / 2.0,
            ..Xform::linear(XformId::numbered("x", usize::from(number) + 1))
        }
    };
    let mut genome = Genome::of_xforms((0..3).map(xform).collect());
    genome.palette.gradient = Gradient::names().next().and_then(Gradient::named).unwrap_or_default();
    genome.camera.scale = 300.0;
    genome.camera.y = -0.3;
    genome.turn_on_denoising();
    Project::new(Canvas::default(), Timeline::still(genome))
}

/// Makes a single frame into a loop, so that there is time for something to move in.
pub(super) fn give_time(timeline: &mut Timeline) {
    if timeline.frames().count() == 1 && timeline.keys.len() == 1 {
        timeline.keys[0].time = 0.0;
        timeline.length = Timeline::USUAL_LENGTH;
        timeline.looping = Looping::Loop;
    }
}

/// Makes the flame of `still` the key at `time`.
pub(super) fn put(project: &mut Project, still: &Project, time: f64) -> Result<(), TimelineError> {
    let genome = adopt(project, still, time)?;
    editing::edit_genome(&mut project.timeline, time, true, |key| *key = genome.clone());
    Ok(())
}

/// The genome of `still`, with the same framing on this canvas, and the turning and quality of the key before `time`.
fn adopt(project: &mut Project, still: &Project, time: f64) -> Result<Genome, TimelineError> {
    let mut genome = project.adopt(still)?;
    let keys = &project.timeline.keys;
    let before = &keys[keys.partition_point(|key| key.time <= time).saturating_sub(1)].genome;
    genome.match_quality(before);
    genome.camera.rotate -= 360.0 * ((genome.camera.rotate - before.camera.rotate) / 360.0).round();
    // Xforms pair by id. One that only happens to share an id gets another, and so pairs by likeness.
    for position in 0..genome.xforms().len() {
        let xform = &genome.xforms()[position];
        let related =
            |namesake: &&Xform| xform.terms.iter().any(|term| namesake.term(&term.variation).is_some());
        let namesake = before.xform(&xform.id);
        let spin = namesake.filter(related).map_or((xform.animate && before.spins()).into(), |kin| kin.spin);
        if namesake.is_some_and(|namesake| !related(&namesake)) {
            let fresh = fresh_ids(keys.iter().map(|key| &key.genome).chain([&genome])).next();
            genome.xforms_mut()[position].id = fresh.expect("numbers do not run out");
        }
        genome.xforms_mut()[position].spin = spin;
    }
    Ok(genome)
}

/// The ids that none of the genomes has.
pub(super) fn fresh_ids<'a>(
    genomes: impl Iterator<Item = &'a Genome> + Clone,
) -> impl Iterator<Item = XformId> {
    let ids = (1..).map(|number| XformId::numbered("x", number));
    ids.filter(move |id| genomes.clone().all(|genome| genome.position(id).is_none()))
}

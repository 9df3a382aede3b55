//! Edits of a whole project: starting one, and bringing flames into it as keys.

use crate::scene::{Affine, Canvas, Genome, Gradient, Term, Xform, XformId};
use crate::timeline::TimelineError;
use crate::timeline::editing;
use crate::timeline::{Ease, Key, Looping, Project, Timeline};

/// What a new project starts as: a gasket, whose triangles plainly show what they do.
pub(crate) fn starter() -> Project {
    let xform = |number: u8| {
        let (sin, cos) = (f64::from(number) * std::f64::consts::TAU / 3.0).sin_cos();
        let affine = Affine::similarity(0.5, 0.0, [0.6 * sin, -0.6 * cos]);
        Xform {
            affine,
            color: f64::from(number) / 2.0,
            ..new_xform(XformId::numbered("x", usize::from(number) + 1))
        }
    };
    let mut genome = Genome::of_xforms((0..3).map(xform).collect());
    genome.palette.gradient = Gradient::names().next().and_then(Gradient::named).unwrap_or_default();
    genome.camera.scale = 300.0;
    genome.camera.y = -0.3;
    Project::new(Canvas::default(), Timeline::still(genome))
}

/// An xform that leaves points where they are.
pub(crate) fn new_xform(id: XformId) -> Xform {
    let blank = if id.is_final() { Xform::new_final(id) } else { Xform::new(id) };
    blank.with_terms([Term::built_in("linear", 1.0, &[])])
}

/// Makes a single frame into a loop, so that there is time for something to move in.
pub(crate) fn give_time(timeline: &mut Timeline) {
    if timeline.frames().count() == 1 && timeline.keys.len() == 1 {
        timeline.keys[0].time = 0.0;
        timeline.length = Timeline::USUAL_LENGTH;
        timeline.looping = Looping::Loop;
    }
}

/// Makes the flame of `still` the key at `time`.
pub(crate) fn put(project: &mut Project, still: &Project, time: f64) -> Result<(), TimelineError> {
    let genome = adopt(project, still, time)?;
    editing::edit_genome(&mut project.timeline, time, true, |key| *key = genome.clone());
    Ok(())
}

/// Adds a key after the last, and as many frames as each key has on average. Gives its time.
pub(crate) fn append(project: &mut Project, still: &Project) -> Result<f64, TimelineError> {
    if project.timeline.is_still() {
        give_time(&mut project.timeline);
        project.timeline.looping = Looping::Loop;
        project.timeline.keys[0]
            .genome
            .xforms_mut()
            .iter_mut()
            .for_each(|xform| xform.spin = xform.animate.into());
    }
    let last = project.timeline.keys.len() - 1;
    let end = project.timeline.end_of_morph(last);
    let genome = adopt(project, still, end)?;
    let timeline = &mut project.timeline;
    let ends_on_key = timeline.keys[last].time == end;
    let gap = (timeline.length / (last + usize::from(!ends_on_key)).max(1) as u32).max(1);
    let mut key = Key { time: end, genome, morph: timeline.keys[last].morph.clone() };
    key.morph.pairs.clear();
    if last == 0 {
        timeline.keys[0].morph.ease = Ease::Smooth;
        key.morph.ease = Ease::Smooth;
    }
    match (ends_on_key, timeline.looping) {
        // The closing key stays last.
        (true, Looping::Loop) => timeline.keys[last].time += f64::from(gap),
        (true, _) => key.time += f64::from(gap),
        (false, _) => {}
    }
    let time = key.time;
    timeline.keys.insert(timeline.keys.partition_point(|key| key.time < time), key);
    timeline.length =
        if timeline.looping == Looping::Loop { timeline.length + gap } else { time.ceil() as u32 };
    Ok(time)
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
            genome.xforms_mut()[position].id = fresh_id(keys.iter().map(|key| &key.genome).chain([&genome]));
        }
        genome.xforms_mut()[position].spin = spin;
    }
    Ok(genome)
}

/// An id that none of the genomes has.
pub(crate) fn fresh_id<'a>(genomes: impl Iterator<Item = &'a Genome> + Clone) -> XformId {
    let mut ids = (1..).map(|number| XformId::numbered("x", number));
    ids.find(|id| genomes.clone().all(|genome| genome.position(id).is_none()))
        .expect("numbers do not run out")
}

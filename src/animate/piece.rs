//! Puts the loops of several flames, and the morphs between them, in one project.

use std::collections::HashMap;
use std::fmt;

use super::Take;
use super::loop_search::Shortfall;
use super::morph_search::{NoMorph, Passage};
use super::order::best_ring;
use super::retime::from_rest_to_rest;
use super::search::{Search, Workers};
use crate::render::{Progress, RenderError};
use crate::scene::{Credit, Genome, Name, Scene};
use crate::timeline::{
    Clip, Clips, Ease, Looping, Pace, Project, Source, Timeline, TimelineError, Transition, TransitionKind,
};

#[derive(Clone, Copy)]
pub(crate) struct Brief {
    pub pace: Pace,
    pub take: Take,
    /// Whether the flames after the first may come in any order.
    pub reorder: bool,
    pub threads: Option<usize>,
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum AnimateError {
    #[error(transparent)]
    Render(#[from] RenderError),
    #[error(transparent)]
    Timeline(#[from] TimelineError),
    #[error("a project has room for {most} flames with their morphs, and these are {0}", most = Clips::MOST / 2)]
    TooMany(usize),
}

/// What became of a flame, or of the way from one to the next. They are given by their indices.
pub(crate) struct Report {
    pub flames: Vec<usize>,
    pub outcome: Outcome,
}

#[derive(Clone)]
pub(crate) enum Outcome {
    Loops(String),
    FallsShort(Shortfall),
    /// An image or a colour.
    Stays(&'static str),
    Morphs,
    Dissolves(NoMorph),
    /// The two are the same picture.
    Returns,
}

impl Outcome {
    pub fn is_warning(&self) -> bool {
        matches!(self, Self::FallsShort(_) | Self::Stays(_) | Self::Dissolves(_))
    }
}

impl fmt::Display for Outcome {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Loops(description) => write!(out, "the loop {description}"),
            Self::FallsShort(shortfall) => shortfall.fmt(out),
            Self::Stays(noun) => write!(out, "it is {noun}, and stands still"),
            Self::Morphs => out.write_str("a morph"),
            Self::Dissolves(reason) => write!(out, "a dissolve, since {reason}"),
            Self::Returns => out.write_str("they are the same picture, so it moves and comes back"),
        }
    }
}

/// `flames` are stills, and not empty. The first gives the canvas, the quality and the effects.
pub(crate) fn animate(
    flames: &[Project],
    brief: Brief,
    progress: Progress,
    report: &dyn Fn(Report),
) -> Result<Project, AnimateError> {
    let (Pace { hold, morph }, count) = (brief.pace, flames.len());
    if count > Clips::MOST / 2 {
        return Err(AnimateError::TooMany(count));
    }
    let length = brief.pace.length(count)?;
    let mut project = Project { poster: None, audio: None, markers: Vec::new(), ..flames[0].clone() };
    let mut genomes = flames.iter().map(|flame| project.adopt(flame)).collect::<Result<Vec<_>, _>>()?;
    genomes.iter_mut().for_each(Genome::turn_on_denoising);

    let morphs = if count > 2 { count } else { count - 1 };
    let jobs = usize::from(hold > 0 || count == 1) * count + morphs + usize::from(brief.reorder);
    let progress = |share: f64| progress(share / jobs as f64);
    let mut maker = Maker {
        search: Search::new(project.canvas, brief.take, Workers::Threads(brief.threads), &progress)?,
        genomes: &genomes,
        joins: HashMap::new(),
        report,
    };
    if count == 1 {
        project.timeline = maker.looped(0, length)?;
        return Ok(project);
    }
    let order = if brief.reorder { maker.order(morph)? } else { (0..count).collect() };
    let mut clips = Vec::new();
    for (place, &from) in order.iter().enumerate() {
        let (to, start) = (order[(place + 1) % count], f64::from(hold + morph) * place as f64);
        if hold > 0 {
            clips.push(loop_clip(Name::numbered("flame", from + 1), maker.looped(from, hold)?, start));
        }
        // Two flames have one morph, which plays there and back and is reported once.
        let passage = if place < morphs {
            maker.reported_passage([from, to], morph)?
        } else {
            maker.join([from, to], morph)?.passage
        };
        clips.push(passage_clip(
            Name::numbered("morph", place + 1),
            passage,
            &genomes[to],
            start + f64::from(hold),
            morph,
        ));
    }
    let clips = Clips::new(clips).map_err(TimelineError::from)?;
    let timeline =
        Timeline { length, looping: Looping::Loop, ..Timeline::still(Genome::of_scene(Scene::Blank)) };
    Ok(Project { clips, timeline, ..project })
}

/// Adds the loop of a still at the end of a project, with a morph to it, and in a loop one back to the start. The frames
/// that are there stay as they are, but for a morph that closed the loop, and a still that starts to move. The reports
/// count the last flame as 0, the new one as 1 and the first as 2. Gives the project, and the time at which the morph to the
/// new flame starts.
pub(crate) fn extend(
    project: &Project,
    still: &Project,
    brief: Brief,
    progress: Progress,
    report: &dyn Fn(Report),
) -> Result<(Project, f64), AnimateError> {
    let (Pace { hold, morph }, mut project) = (brief.pace, project.clone());
    let was_still = project.is_still() && !project.is_piece();
    let loops = was_still || project.timeline.looping != Looping::Once;
    let name_of =
        |project: &Project| Name::free(&project.timeline.keys[0].genome.credit.name, "flame", |_| false);
    project.make_piece(name_of(&project).as_str())?;
    let mut clips = project.clips.to_vec();
    let is_closing = |clip: &Clip| {
        clip.name.as_str().starts_with("morph") && clip.end() == f64::from(project.timeline.length)
    };
    if loops && clips.len() > 1 {
        clips.retain(|clip| !is_closing(clip));
    }
    let row =
        clips.iter().map(|clip| clip.row).find(|&row| row >= Clip::USUAL_ROW).unwrap_or(Clip::USUAL_ROW);
    let last = clips.iter().filter(|clip| clip.row == row).max_by(|a, b| a.start.total_cmp(&b.start));
    let (mut from, is_moving) = last.map_or((0.0, false), |last| (last.end(), last.is_moving_at_ends()));
    let shown = |clip: Option<&Clip>, time: fn(&Clip) -> f64| {
        clip.map_or_else(|| Genome::of_scene(Scene::Blank), |clip| project.genome_of(clip, time(clip)))
    };
    let first = clips.iter().filter(|clip| clip.row == row).min_by(|a, b| a.start.total_cmp(&b.start));
    let ends = [shown(last, Clip::end), shown(first, |clip| clip.start)];
    let is_round_trip = ends[0] == ends[1];
    let [last, first] = ends;
    let genomes = [last, project.adopt(still)?, first];

    let jobs = 2 + usize::from(was_still) + usize::from(loops && !is_round_trip);
    let progress = |share: f64| progress(share / jobs as f64);
    let search = Search::new(project.canvas, brief.take, Workers::Threads(brief.threads), &progress)?;
    let mut maker = Maker { search, genomes: &genomes, joins: HashMap::new(), report };
    if was_still {
        clips = vec![loop_clip(clips[0].name.clone(), maker.looped(0, hold)?, 0.0)];
        from = hold.into();
    }
    let mut add = |clip: Clip| {
        let name =
            Name::free(clip.name.as_str(), "", |name| clips.iter().any(|clip| clip.name.as_str() == name));
        clips.push(Clip { name, row, ..clip });
    };
    let mut way_in =
        passage_clip(Name::fixed("morph"), maker.reported_passage([0, 1], morph)?, &genomes[1], from, morph);
    if is_moving && way_in.enter == Transition::CUT {
        way_in.enter = Passage::handover(morph.into());
    }
    add(way_in);
    add(loop_clip(name_of(still), maker.looped(1, hold)?, from + f64::from(morph)));
    if loops {
        let way_back = if is_round_trip {
            maker.join([1, 0], morph)?.passage
        } else {
            maker.reported_passage([1, 2], morph)?
        };
        add(passage_clip(Name::fixed("morph"), way_back, &genomes[2], from + f64::from(morph + hold), morph));
    }
    project.arrange(|list| *list = clips)?;
    if loops {
        project.timeline.length = project.natural_length();
        project.timeline.looping = Looping::Loop;
        project.timeline.make_room();
    }
    Ok((project, from))
}

/// The way from one flame to another.
#[derive(Clone)]
struct Join {
    /// `None` is a dissolve.
    passage: Option<Passage>,
    outcome: Outcome,
}

struct Maker<'a> {
    search: Search<'a>,
    genomes: &'a [Genome],
    /// What the search has found for pairs of them.
    joins: HashMap<[usize; 2], Join>,
    report: &'a dyn Fn(Report),
}

impl Maker<'_> {
    fn looped(&mut self, index: usize, frames: u32) -> Result<Timeline, RenderError> {
        let (genome, report) =
            (&self.genomes[index], |outcome| (self.report)(Report { flames: vec![index], outcome }));
        if !genome.scene.has_camera() {
            report(Outcome::Stays(genome.scene.noun()));
            return Ok(Timeline {
                length: frames,
                looping: Looping::Loop,
                ..Timeline::still(genome.clone())
            });
        }
        let found = self.search.find_loop(genome, frames)?;
        report(found.shortfall.map_or(Outcome::Loops(found.description), Outcome::FallsShort));
        Ok(found.timeline)
    }

    fn order(&mut self, frames: u32) -> Result<Vec<usize>, RenderError> {
        best_ring(self.search.morph_costs(self.genomes)?, |flames| {
            Ok(self.returns(flames) || self.join(flames, frames)?.passage.is_some())
        })
    }

    fn returns(&self, flames: [usize; 2]) -> bool {
        let [from, to] = flames.map(|index| &self.genomes[index]);
        from.scene.has_camera() && is_same_picture(from, to)
    }

    /// No pair is searched twice, in either direction.
    fn join(&mut self, [from, to]: [usize; 2], frames: u32) -> Result<Join, RenderError> {
        if let Some(known) = self.joins.get(&[from, to]) {
            return Ok(known.clone());
        }
        let (passage, outcome) = if self.returns([from, to]) {
            let timeline = self.search.find_loop(&self.genomes[from], frames)?.timeline;
            (Some(Passage { timeline, remap: from_rest_to_rest(frames) }), Outcome::Returns)
        } else {
            match self.search.find_morph([&self.genomes[from], &self.genomes[to]], frames)? {
                Ok(passage) => (Some(passage), Outcome::Morphs),
                Err(reason) => (None, Outcome::Dissolves(reason)),
            }
        };
        let back = Join { passage: passage.as_ref().map(Passage::reversed), outcome: outcome.clone() };
        let join = Join { passage, outcome };
        self.joins.extend([([to, from], back), ([from, to], join.clone())]);
        Ok(join)
    }

    fn reported_passage(&mut self, flames: [usize; 2], frames: u32) -> Result<Option<Passage>, RenderError> {
        let Join { passage, outcome } = self.join(flames, frames)?;
        (self.report)(Report { flames: flames.to_vec(), outcome });
        Ok(passage)
    }
}

fn is_same_picture(one: &Genome, other: &Genome) -> bool {
    let [one, other] =
        [one, other].map(|genome| Timeline::still(Genome { credit: Credit::default(), ..genome.clone() }));
    one == other
}

/// It comes to rest on the artist's picture, which is where a morph sets out from.
fn loop_clip(name: Name, timeline: Timeline, start: f64) -> Clip {
    let frames = timeline.length;
    let mut clip = Clip::new(name, Source::Own(timeline.into()), start, frames.into());
    clip.motion.tracks.push(from_rest_to_rest(frames));
    clip
}

fn passage_clip(name: Name, passage: Option<Passage>, to: &Genome, start: f64, frames: u32) -> Clip {
    let length = f64::from(frames);
    match passage {
        Some(passage) => passage.clip(name, start),
        None => {
            let still = Timeline { length: frames, ..Timeline::still(to.clone()) };
            let enter = Transition { kind: TransitionKind::Dissolve, length, ease: Ease::Smooth };
            Clip { enter, ..Clip::new(name, Source::Own(still.into()), start, length) }
        }
    }
}

impl Passage {
    /// A passage sets out from rest and comes to rest. This takes up the motion of a clip beside it that does not.
    /// The two show all but the same picture, though their xforms may be in another order, so a dissolve is not seen.
    pub fn handover(frames: f64) -> Transition {
        Transition { kind: TransitionKind::Dissolve, length: (frames / 6.0).round(), ease: Ease::Smooth }
    }

    pub fn clip(self, name: Name, start: f64) -> Clip {
        let length = self.timeline.length.into();
        let mut clip = Clip::new(name, Source::Own(self.timeline.into()), start, length);
        clip.motion.tracks.push(self.remap);
        clip
    }
}

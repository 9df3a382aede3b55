//! Changes to a piece's clips.

use super::clip_source::ClipSource;
use super::{EditError, Made};
use crate::animate::Passage;
use crate::scene::{Blend, Fit, Genome, Mask, Name, Param, Placement, Scene, Size};
use crate::sort::StableSort;
use crate::timeline::{Clip, Edge, Looping, Project, Source, Timeline, TimelineError, Transition};

#[derive(Clone)]
pub(crate) enum ClipEdit {
    /// One after another. A project of one scene becomes a piece, and that scene its first clip, with this name.
    Add {
        sources: Vec<ClipSource>,
        landing: Landing,
        first_name: String,
    },
    /// The held one of them to a start and a row.
    Move {
        names: Vec<Name>,
        held: Name,
        start: f64,
        row: u32,
        ripple: bool,
    },
    Trim {
        name: Name,
        edge: Edge,
        time: f64,
        ripple: bool,
    },
    /// The cut at the start of a clip.
    Roll(Name, f64),
    /// Those of them that the time is within.
    Split(Vec<Name>, f64),
    Duplicate(Vec<Name>),
    /// The clips of another project, at a time.
    Paste(Box<Project>, f64),
    /// With `true`, those that follow close up.
    Remove(Vec<Name>, bool),
    Rename(Name, String),
    FadeOut(Vec<Name>),
    Set(Vec<Name>, ClipSetting),
    /// Lays out new clips after the others, or with none these clips anew. `first_name` is as for `Add`, and without one
    /// the project's own scene is left out.
    CutOnBeats {
        sources: Vec<ClipSource>,
        names: Vec<Name>,
        every: f64,
        until: Option<f64>,
        first_name: Option<String>,
    },
    /// In place of the scenes of clips.
    Loops(Vec<(Name, Timeline)>),
    /// In place of a clip that is a passage, or else as a new clip in place of a clip's transition.
    Passage(Name, Passage),
}

/// Where a new clip goes.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Landing {
    At {
        row: u32,
        time: f64,
    },
    /// After the last on the usual row.
    End,
    /// Over all the others, from start to end.
    Layer,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum ClipSetting {
    Muted(bool),
    Enter(Transition),
    Blend(Blend),
    Mask(Option<Mask>),
    Background(Option<bool>),
    Hdr(bool),
    Speed(f64),
    Offset(f64),
    Fit(Fit),
    /// Plays it from its end to its start.
    Reverse,
    /// In degrees, clockwise.
    Turn(f64),
    ResetPlacement,
}

impl ClipEdit {
    pub(super) fn label(&self) -> &'static str {
        match self {
            Self::Add { landing: Landing::Layer, .. } => "Add a layer",
            Self::Add { .. } => "Add a clip",
            Self::Move { .. } => "Move clips",
            Self::Trim { .. } => "Trim a clip",
            Self::Roll(..) => "Move a cut",
            Self::Split(..) => "Split clips",
            Self::Duplicate(_) => "Duplicate clips",
            Self::Paste(..) => "Paste clips",
            Self::Remove(..) => "Delete clips",
            Self::Rename(..) => "Rename a clip",
            Self::FadeOut(_) => "Fade clips out",
            Self::Set(_, ClipSetting::Enter(_)) => "Change a transition",
            Self::Set(_, ClipSetting::Muted(true)) => "Mute clips",
            Self::Set(..) => "Change a clip",
            Self::CutOnBeats { .. } => "Cut on the beat",
            Self::Loops(_) => "Make it loop",
            Self::Passage(..) => "Use a morph",
        }
    }

    pub(super) fn is_drag(&self) -> bool {
        matches!(self, Self::Move { .. } | Self::Trim { .. } | Self::Roll(..))
    }

    pub(super) fn apply(self, project: &mut Project) -> Result<Made, EditError> {
        match self {
            Self::Add { sources, landing, first_name } => {
                return add(project, sources, landing, &first_name);
            }
            Self::Move { names, held, start, row, ripple } => {
                let held = project.clips.named(held.as_str()).ok_or(TimelineError::NoClip(held.clone()))?;
                project.move_clips(&names, start - held.start, row as i32 - held.row as i32, ripple)?;
            }
            Self::Trim { name, edge, time, ripple } => project.trim_clip(&name, edge, time, ripple)?,
            Self::Roll(name, time) => project.roll_cut(&name, time)?,
            Self::Split(names, time) => {
                let parts = names.iter().filter_map(|name| project.split_clip(name, time).transpose());
                let parts: Vec<Name> = parts.collect::<Result<_, _>>()?;
                return if parts.is_empty() {
                    Err(EditError::NothingToSplit)
                } else {
                    Ok(Made::Clips(parts))
                };
            }
            Self::Duplicate(names) => return Ok(Made::Clips(project.duplicate_clips(&names)?)),
            Self::Paste(mut other, time) => {
                project.catalog.merge(&other.catalog).map_err(TimelineError::Clash)?;
                other.resize(Size { width: project.canvas.size.width, ..other.canvas.size });
                let old_fps = std::mem::replace(&mut other.fps, project.fps);
                if old_fps != other.fps {
                    other.keep_times(old_fps)?;
                }
                project.make_piece("first")?;
                return Ok(Made::Clips(project.paste_clips(other.clips.to_vec(), time)?));
            }
            Self::Remove(names, ripple) => project.remove_clips(&names, ripple)?,
            Self::FadeOut(names) => names.iter().for_each(|name| project.fade_clip_out(name)),
            Self::Rename(old, text) => {
                let new = Name::free(&text, old.as_str(), |_| false);
                project.rename_clip(&old, &new)?;
                return Ok(Made::Clips(vec![new]));
            }
            Self::Set(names, setting) => project.arrange(|list| {
                list.iter_mut().filter(|clip| names.contains(&clip.name)).for_each(|clip| setting.apply(clip))
            })?,
            Self::CutOnBeats { sources, names, every, until, first_name } => {
                let mut clips =
                    Vec::from_iter(project.clips.iter().filter(|clip| names.contains(&clip.name)).cloned());
                clips.stable_sort_by(|a, b| a.start.total_cmp(&b.start));
                for source in sources {
                    clips.push(source.clip(project, false)?);
                }
                if !project.is_piece() {
                    project.make_piece(first_name.as_deref().unwrap_or_default())?;
                    project.arrange(|list| list.retain(|_| first_name.is_some()))?;
                    project.timeline.looping =
                        if project.audio.is_some() { Looping::Once } else { Looping::Loop };
                }
                let (row, start) = match clips.first().filter(|_| !names.is_empty()) {
                    Some(first) => (first.row, first.start),
                    None => (Clip::USUAL_ROW, project.row_end(Clip::USUAL_ROW)),
                };
                project.remove_clips(&names, false)?;
                let laid = project.cut_on_beats(&clips, row, (start, until), every)?;
                project.timeline.length = project.natural_length();
                return Ok(Made::Clips(laid));
            }
            Self::Loops(loops) => {
                for (name, timeline) in loops {
                    project.embed(&name)?;
                    project.clips.restyle_one(&name, |clip| clip.set_scene(timeline));
                }
            }
            Self::Passage(name, passage) => return use_passage(project, &name, passage),
        }
        Ok(Made::Nothing)
    }
}

impl ClipSetting {
    fn apply(self, clip: &mut Clip) {
        match self {
            Self::Muted(muted) => clip.muted = muted,
            Self::Enter(enter) => clip.enter = if enter.length > 0.0 { enter } else { Transition::CUT },
            Self::Blend(blend) => clip.blend = blend,
            Self::Mask(mask) => clip.mask = mask,
            Self::Background(background) => clip.background = background,
            Self::Hdr(hdr) => clip.hdr = hdr,
            Self::Speed(speed) => clip.speed = speed,
            Self::Offset(offset) => clip.offset = offset,
            Self::Fit(fit) => {
                if let Source::Own(scene) = &mut clip.source
                    && let Genome { scene: Scene::Image(image), .. } = &mut scene.keys[0].genome
                {
                    image.fit = fit;
                }
            }
            Self::Reverse => {
                clip.offset = clip.own_time(clip.end());
                clip.speed = -clip.speed;
            }
            Self::Turn(degrees) => clip.placement.rotate += degrees,
            Self::ResetPlacement => {
                clip.placement = Placement::USUAL;
                clip.motion.retain_driven(|param| !matches!(param, Param::Placement(_)));
            }
        }
    }
}

fn add(
    project: &mut Project,
    sources: Vec<ClipSource>,
    mut landing: Landing,
    first_name: &str,
) -> Result<Made, EditError> {
    let (mut names, was_still) = (Vec::new(), project.is_still());
    project.make_piece(first_name)?;
    // A still that was stretched over a sound makes way for what follows it.
    if let (true, [only], false) = (was_still, &project.clips[..], landing == Landing::Layer) {
        let (name, end) = (only.name.clone(), project.usual_length().into());
        project.trim_clip(&name, Edge::End, end, false)?;
    }
    for source in sources {
        let mut clip = source.clip(project, landing == Landing::Layer)?;
        match landing {
            Landing::At { row, time } => {
                clip.row = row;
                clip.start = time;
            }
            Landing::End => clip.start = project.row_end(clip.row),
            Landing::Layer => {
                let above = project.clips.iter().map(|clip| clip.row + 1).max().unwrap_or(Clip::USUAL_ROW);
                clip.row = above.min(Clip::ROW.1 as u32);
                clip.length = project.clips.end().unwrap_or(clip.length);
                if project.timeline.looping == Looping::Loop {
                    clip.fit_whole_laps(project.fps);
                }
            }
        }
        let name = project.insert_clip(clip)?;
        if let (Landing::At { time, .. }, Some(placed)) = (&mut landing, project.clips.named(name.as_str())) {
            *time = placed.end();
        }
        names.push(name);
    }
    Ok(Made::Clips(names))
}

fn use_passage(project: &mut Project, name: &Name, passage: Passage) -> Result<Made, EditError> {
    let index = project.clips.index_of(name.as_str()).ok_or(EditError::Outdated)?;
    let (old, frames) = (project.clips[index].clone(), f64::from(passage.timeline.length));
    let Clip { source, motion, .. } = passage.clip(name.clone(), 0.0);
    if old.is_passage() {
        let mut new = Clip { source, offset: 0.0, speed: frames / old.length, ..old };
        new.motion.take_driven((*motion).clone());
        project.arrange(|list| list[index] = new)?;
        return Ok(Made::Nothing);
    }
    let before =
        project.clips.adjoining(index).filter(|_| old.length >= frames + 1.0).ok_or(EditError::Outdated)?;
    let handover =
        |clip: &Clip| if clip.is_moving_at_ends() { Passage::handover(frames) } else { Transition::CUT };
    let (mut after, own) = (old.clone(), project.free_clip_name("morph"));
    after.cut(Edge::Start, old.start + frames);
    after.enter = handover(&after);
    let enter = handover(&project.clips[before]);
    let new =
        Clip { name: own.clone(), source, motion, length: frames, speed: 1.0, offset: 0.0, enter, ..old };
    project.arrange(|list| {
        list[index] = after;
        list.push(new);
    })?;
    Ok(Made::Clips(vec![own]))
}

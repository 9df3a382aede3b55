//! A set as it was played: a project with a clip for each segment of a scene or of a morph.
//!
//! Each scene and each morph is saved as a project of its own, which the clips link to. So a scene keeps its canvas, rate
//! and variations, a morph keeps its pace when it was hurried or frozen, and later edits to the set change nothing.

use std::collections::HashSet;
use std::error::Error;
use std::path::PathBuf;
use std::sync::Arc;

use super::clip::Segment;
use crate::formats::{Destination, WriteError, folder_of};
use crate::live::show::Shot;
use crate::scene::{Canvas, LinkedFile, Name, Size};
use crate::sound::Soundtrack;
use crate::timeline::{Clip, Clips, Link, Project, Source, Track, TransitionKind};

#[derive(Debug, thiserror::Error)]
#[error("the recording has stopped, since a project may have only {} clips", Clips::MOST)]
pub(in crate::live) struct Full;

pub(in crate::live) struct Take {
    file: PathBuf,
    canvas: Canvas,
    fps: f64,
    music: Option<Soundtrack>,
    /// That of the picture that was shown last.
    size: Size,
    /// Those that are finished, with the tracks of what was held in them.
    clips: Vec<Clip>,
    tracks: Vec<Track>,
    names: HashSet<String>,
    /// With those of the files that they link to, and the current segment.
    clip_count: usize,
    current: Option<Segment>,
    /// The frame after the last.
    end: f64,
    folder: PathBuf,
    /// Each project as it was played, and as it is saved. The first so many are on disk.
    links: Vec<(Arc<Project>, Link)>,
    saved: usize,
}

impl Take {
    /// It has the canvas and the rate of the first scene.
    pub fn new(file: PathBuf, first: &Project, music: Option<Soundtrack>) -> Self {
        let parent = dunce::canonicalize(folder_of(&file)).unwrap_or_else(|_| folder_of(&file).to_owned());
        let stem = format!("{}-scenes", file.file_stem().unwrap_or_default().to_string_lossy());
        let names = [stem.clone()].into_iter().chain((2..).map(|number| format!("{stem}-{number}")));
        let folder = names.map(|name| parent.join(name)).find(|folder| !folder.exists()).unwrap_or(parent);
        Self {
            file,
            canvas: first.canvas,
            fps: first.fps,
            music,
            size: first.canvas.size,
            clips: Vec::new(),
            tracks: Vec::new(),
            names: HashSet::new(),
            clip_count: 0,
            current: None,
            end: 0.0,
            folder,
            links: Vec::new(),
            saved: 0,
        }
    }

    /// What is on at a second of the show. `None` is black.
    pub fn note(&mut self, second: f64, size: Size, shot: Option<Shot>) -> Result<(), Full> {
        if self.clip_count > Clips::MOST {
            return Err(Full);
        }
        let time = second * self.fps;
        let start = if self.end == 0.0 { 0.0 } else { time.round() };
        let ended = self.current.take_if(|own| shot.as_ref().is_none_or(|shot| !own.goes_on_with(shot)));
        if let Some((clip, tracks)) = ended.and_then(|segment| segment.clip(start)) {
            self.clips.push(clip);
            self.tracks.extend(tracks);
        }
        self.size = size;
        self.end = time.round() + 1.0;
        let Some(shot) = shot else { return Ok(()) };
        if self.current.is_none() {
            self.clip_count += 1 + shot.project.clips.total();
            if self.clip_count > Clips::MOST {
                return Err(Full);
            }
            let name = Name::free(&shot.name, "scene", |name| self.names.contains(name));
            self.names.insert(name.to_string());
            let link = self.link(&shot.name, &shot.project, shot.is_morph);
            self.current = Some(Segment::new(name, link, &shot, start, self.fps));
        }
        if let Some(segment) = &mut self.current {
            segment.note(time, &shot);
        }
        Ok(())
    }

    /// To the file that a scene or a morph is saved as.
    fn link(&mut self, name: &str, played: &Arc<Project>, is_morph: bool) -> Link {
        if let Some((_, link)) = self.links.iter().find(|(own, _)| Arc::ptr_eq(own, played)) {
            return link.clone();
        }
        let project = if is_morph { Arc::new(self.savable(played)) } else { played.clone() };
        let name = format!("{:03}-{}.yaml", self.links.len() + 1, Name::free(name, "scene", |_| false));
        let file = LinkedFile { path: self.folder.join(name), checksum: 0 };
        let link = Link { file, flame: None, palette: None, project };
        self.links.push((played.clone(), link.clone()));
        link
    }

    /// A morph whose clips link to the saved scenes. While it is played, they have only their names for paths.
    fn savable(&mut self, morph: &Project) -> Project {
        let (mut project, mut before) = (morph.clone(), None::<Clip>);
        project.clips.restyle(|clip| {
            if let Source::Linked(link) = &mut clip.source {
                *link = self.link(&link.file.path.to_string_lossy(), &link.project, false);
            }
            if before.replace(clip.clone()).is_some_and(|before| !before.morphs_into(clip)) {
                clip.enter.kind = TransitionKind::Dissolve;
            }
        });
        project
    }

    pub fn save(&mut self) -> Result<(), Box<dyn Error>> {
        let (mut clips, mut tracks) = (self.clips.clone(), self.tracks.clone());
        if let Some((clip, own)) = self.current.as_ref().and_then(|segment| segment.clip(self.end)) {
            clips.push(clip);
            tracks.extend(own);
        }
        if clips.is_empty() {
            return Err("there is nothing to record, since the show has been black throughout".into());
        }
        std::fs::create_dir_all(&self.folder).map_err(WriteError::of(&self.folder))?;
        for (_, Link { file, project, .. }) in &self.links[self.saved..] {
            Destination::Project(file.path.clone()).write(project)?;
            self.saved += 1;
        }
        let canvas = Canvas { size: self.shape(), ..self.canvas };
        let mut project = Project {
            fps: self.fps,
            audio: self.music.clone(),
            ..Project::of_clips(canvas, Clips::new(clips)?)
        };
        project.timeline.length = self.end as u32;
        project.timeline.tracks = tracks;
        Ok(Destination::Project(self.file.clone()).write(&project)?)
    }

    /// As wide as the first scene, in the shape that was shown.
    fn shape(&self) -> Size {
        let (own, shown) = (self.canvas.size, self.size);
        let scale = f64::from(own.width) / f64::from(shown.width);
        let is_same = (scale * f64::from(shown.height) - f64::from(own.height)).abs() <= scale.max(1.0);
        if is_same { own } else { shown.scaled(scale) }
    }

    /// To follow the name of its file.
    pub fn summary(&self) -> String {
        let folder = self.folder.file_name().unwrap_or_default().display();
        let music = self.music.as_ref().and_then(|music| music.frames(self.fps));
        let silence = match music.filter(|&frames| f64::from(frames) + 1.0 < self.end) {
            Some(frames) => format!("; its music ends at frame {frames}, and does not start over"),
            None => String::new(),
        };
        format!(": {} frames, with their scenes in {folder}{silence}", self.end)
    }
}

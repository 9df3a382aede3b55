//! Who the parents of an endless show are.

use std::sync::Arc;

use super::{scene, text};
use crate::live::population::Members;
use crate::live::scene::{Origin, Scene};

#[test]
fn votes_steer_who_the_parents_are() {
    let (mut members, scenes) =
        (Members::new(1), Vec::from_iter((0..10).map(|number| scene(&text(number), number, false))));
    scenes.iter().for_each(|scene| members.add(scene, Vec::new(), 0.0));
    members.vote(&scenes[3], true);
    members.vote(&scenes[7], false);
    let mut counts = [0; 10];
    for (origin, _) in (0..2000).flat_map(|_| members.choose().parents) {
        counts[scenes.iter().position(|scene| scene.origin == origin).unwrap()] += 1;
    }
    assert!(counts[3] > 3 * counts[0] && counts[0] > 100 && counts[7] == 0, "{counts:?}");
}

/// The first flame is liked so many times. Gives how much of each of the next 60 comes from it.
fn inheritance(scenes: &[Arc<Scene>], seed: u64, likes: usize, rests: bool) -> Vec<f64> {
    let (mut members, mut shares) = (Members::new(seed), vec![1.0, 0.0, 0.0]);
    scenes[..3].iter().for_each(|scene| members.add(scene, Vec::new(), 0.0));
    (0..likes).for_each(|_| members.vote(&scenes[0], true));
    for child in &scenes[3..] {
        let parents = Vec::from_iter(members.choose().parents.into_iter().map(|(origin, _)| origin));
        let share = |parent: &Origin| shares[scenes.iter().position(|own| own.origin == *parent).unwrap()];
        shares.push(parents.iter().map(share).sum::<f64>() / parents.len().max(1) as f64);
        if rests {
            members.add_child(child, parents);
        } else {
            members.add(child, parents, 0.0);
        }
    }
    shares.split_off(3)
}

#[test]
fn a_liked_flame_is_favoured_but_its_offspring_do_not_take_over() {
    let scenes = Vec::from_iter((0..63).map(|number| scene(&text(0), number, false)));
    // The mean over all shows, and the most in any ten flames on end.
    let measure = |likes: usize, rests: bool| {
        let shows = Vec::from_iter((0..50).map(|seed| inheritance(&scenes, seed, likes, rests)));
        let runs = shows.iter().flat_map(|show| show.windows(10)).map(|run| run.iter().sum::<f64>() / 10.0);
        let figures = [shows.concat().iter().sum::<f64>() / 3000.0, runs.fold(0.0, f64::max)];
        println!("{likes} likes, resting {rests}: {figures:.2?}");
        figures
    };
    let [unliked, _] = measure(0, true);
    for likes in [1, 3] {
        let ([mean, most], [unrested, _]) = (measure(likes, true), measure(likes, false));
        assert!(mean > 1.5 * unliked && mean < 0.35 && most < 0.6 && unrested > 0.4, "{likes}");
    }
}

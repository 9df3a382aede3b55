//! How a frame falls short of the artist's pictures that it lies between.

use super::look::Traits;

/// What a frame is held to. In a loop, both ends are the first frame.
#[derive(Clone, Copy)]
pub(crate) struct Standard {
    pub ends: [Traits; 2],
    /// From 0 at the first end to 1 at the second.
    pub progress: f32,
}

/// Each is 0 where there is no flaw, and is otherwise about the logarithm of the factor that the frame is out by.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Flaws {
    pub fog: f32,
    pub dark: f32,
    pub glare: f32,
    pub grain: f32,
    /// It fills far more of the frame than the ends do, or far less, or lies off to one side.
    pub framing: f32,
}

fn excess(value: f32, most: f32) -> f32 {
    (value / most).ln().max(0.0)
}

impl Standard {
    pub fn of_loop(first: Traits) -> Self {
        Self { ends: [first; 2], progress: 0.0 }
    }

    /// That of an even passage from the one to the other.
    pub fn light(&self) -> f32 {
        self.between(|end| end.light)
    }

    fn between(&self, get: fn(&Traits) -> f32) -> f32 {
        let [from, to] = self.ends.each_ref().map(get);
        from + self.progress * (to - from)
    }

    fn least(&self, get: fn(&Traits) -> f32) -> f32 {
        get(&self.ends[0]).min(get(&self.ends[1]))
    }

    fn most(&self, get: fn(&Traits) -> f32) -> f32 {
        get(&self.ends[0]).max(get(&self.ends[1]))
    }

    pub fn flaws(&self, frame: &Traits) -> Flaws {
        let lack = |get: fn(&Traits) -> f32| excess(self.least(get), get(frame));
        let speckle = |traits: &Traits| traits.grain / traits.contrast;
        let coverage = |traits: &Traits| traits.coverage;
        let astray = (frame.centre[0] - self.between(|own| own.centre[0]))
            .hypot(frame.centre[1] - self.between(|own| own.centre[1]));
        Flaws {
            fog: 0.5 * lack(|own| own.detail)
                + 0.25 * (lack(|own| own.texture) + lack(|own| own.detail / own.light)),
            dark: lack(|own| own.light),
            glare: excess(frame.light, self.most(|own| own.light))
                + 4.0 * (frame.burnt - 1.5 * self.most(|own| own.burnt) - 0.005).max(0.0),
            grain: excess(speckle(frame), 1.3 * self.most(speckle) + 0.05),
            framing: excess(0.75 * self.least(coverage), frame.coverage)
                + excess(frame.coverage, 1.2 * self.most(coverage) + 0.1)
                + 4.0 * (astray - 0.09).max(0.0),
        }
    }

    /// One number for all that is wrong, to choose between frames by. Under 0.15 is hardly seen, and over 0.5 spoils it.
    pub fn cost(&self, frame: &Traits) -> f32 {
        let Flaws { fog, dark, glare, grain, framing } = self.flaws(frame);
        // Near a rich end, the plain one is too low a bar.
        let plainness =
            excess(self.between(|own| own.detail), frame.detail.max(self.least(|own| own.detail)));
        // A flame that has shrunk can keep its light by burning out, in too few pixels to count as glare.
        let burnt_light = |traits: &Traits| (traits.burnt / traits.light).min(1.0);
        let burnout = (burnt_light(frame) - 1.2 * self.most(burnt_light) - 0.08).max(0.0);
        1.2 * fog + dark + glare + 0.4 * grain + 0.5 * framing + 0.25 * plainness + burnout
    }
}

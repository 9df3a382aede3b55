//! A clip's `enter`.

use super::time::Units;
use super::{color, key};
use crate::formats::yaml::{Map, Node, Read, Value};
use crate::scene::{Limits, Named, Rgb};
use crate::timeline::{Timeline, Transition, TransitionKind};

const CUT: &str = "cut";
const BLACK: Rgb = Rgb::new(0.0, 0.0, 0.0);

pub(super) fn read(node: &Node, units: Units) -> Read<Transition> {
    if *node.value == CUT.into() {
        return Ok(Transition::CUT);
    }
    let wrong = || {
        node.expected(
            "`cut`, or one of `dissolve`, `morph`, `dip` and `wipe` with its length, as in {dissolve: 1 s}",
        )
    };
    let mut fields = node.fields().map_err(|_| wrong())?;
    let (kind, length) = match ["dissolve", "morph", "dip", "wipe"].map(|name| fields.take(name)) {
        [Some(length), None, None, None] => (TransitionKind::Dissolve, length),
        [None, Some(length), None, None] => (TransitionKind::Morph, length),
        [None, None, Some(length), None] => {
            (TransitionKind::Dip(fields.take("color").map_or(Ok(BLACK), |node| color::read(&node))?), length)
        }
        [None, None, None, Some(length)] => {
            let (mut softness, mut inverse) = (Transition::USUAL_SOFTNESS, false);
            fields.read("softness", &mut softness, |node| node.number(Limits::UNIT))?;
            fields.read("inverse", &mut inverse, Node::truth)?;
            (TransitionKind::Wipe { softness, inverse }, length)
        }
        _ => {
            fields.take("ease");
            return fields
                .finish()
                .and(Err(node.invalid("needs one of `dissolve`, `morph`, `dip` and `wipe`")));
        }
    };
    let mut transition = Transition { kind, length: units.read(&length, Timeline::TIME)?, ..Transition::CUT };
    fields.read("ease", &mut transition.ease, key::read_ease)?;
    fields.finish().map(|()| transition)
}

pub(super) fn write(transition: Transition, units: Units) -> Value {
    let (mut map, length) = (Map::default(), units.write(transition.length));
    match transition.kind {
        TransitionKind::Dissolve => map.push("dissolve", length),
        TransitionKind::Morph => map.push("morph", length),
        TransitionKind::Dip(own) => {
            map.push("dip", length);
            map.put("color", color::write(own), color::write(BLACK));
        }
        TransitionKind::Wipe { softness, inverse } => {
            map.push("wipe", length);
            map.put("softness", softness, Transition::USUAL_SOFTNESS);
            map.put("inverse", inverse, false);
        }
    }
    map.put("ease", transition.ease.name(), Transition::CUT.ease.name());
    map.into()
}

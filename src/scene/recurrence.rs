//! The formulas of a fractal: where an orbit starts, its step, and what is held against the bailout.

use std::cell::RefCell;
use std::sync::Arc;

use super::field::{Named, named};
use crate::formula::{Expression, FormulaError, Graph, NodeId, Op, Pair, PixelScript, Position, Variables};

named! {
    Kind {
        /// c is the point of the picture.
        Mandelbrot = "mandelbrot",
        /// c is the constant, and z starts at the point.
        Julia = "julia",
        /// The formula's root is sought by Newton's method.
        Newton = "newton",
        /// The formula is applied until z settles.
        FixedPoint = "fixed-point",
        /// The orbits themselves are drawn.
        Orbit = "orbit",
        /// A script gives each pixel.
        Script = "script",
    }
}

named! {
    /// One of a recurrence's texts.
    Part {
        Step = "formula",
        Start = "start",
        Escape = "escape",
    }
}

const SCRIPT: &str = "\
fn pixel(p) {
    let z = p;
    for n in 1..iterations() {
        z = z * z + p;
        if z.norm() > 4.0 { return n; }
    }
}
";

impl Kind {
    pub fn converges(self) -> bool {
        matches!(self, Self::Newton | Self::FixedPoint)
    }

    fn meant(self, texts: &[String; 3], part: Part) -> &str {
        let own = &texts[part as usize];
        if part != Part::Step && own.trim().is_empty() { self.usual(part) } else { own }
    }

    /// A formula to begin with, and what an empty start or escape stands for.
    pub fn usual(self, part: Part) -> &'static str {
        match part {
            Part::Step if self == Self::Script => SCRIPT,
            Part::Step => "z^2 + c",
            Part::Start if self == Self::Mandelbrot => "0",
            Part::Start => "p",
            Part::Escape => "z",
        }
    }
}

#[derive(Debug)]
enum Body {
    /// By [`Part`].
    Formulas(Box<[Expression; 3]>),
    Script(PixelScript),
}

/// It is known to compile.
#[derive(Debug)]
pub(crate) struct Recurrence {
    pub kind: Kind,
    /// By [`Part`]. An empty start or escape is the usual one.
    pub texts: [String; 3],
    /// The names of its parameters.
    pub params: Vec<String>,
    /// Whether it is z² + c from the usual start, which can be zoomed into without end.
    pub is_quadratic: bool,
    /// Whether the constant makes any difference.
    pub has_constant: bool,
    body: Body,
}

impl PartialEq for Recurrence {
    fn eq(&self, other: &Self) -> bool {
        (self.kind, &self.texts) == (other.kind, &other.texts)
    }
}

impl Recurrence {
    /// The names of a fractal's other fields, among which a parameter's name stands in files and paths.
    pub const RESERVED: &str = "name type formula start escape constant iterations bailout tolerance warm_up repeat \
        curve coloring relative fill wrap precision";

    /// The last few are remembered, since every key of a project has its formulas anew.
    pub fn new(kind: Kind, texts: [String; 3]) -> Result<Arc<Self>, (Part, FormulaError)> {
        const REMEMBERED: usize = 8;
        thread_local! {
            static RECENT: RefCell<Vec<Arc<Recurrence>>> = RefCell::default();
        }
        RECENT.with_borrow_mut(|recent| {
            let known = recent.iter().position(|known| (known.kind, &known.texts) == (kind, &texts));
            let own = known
                .map_or_else(|| Self::compile(kind, texts).map(Arc::new), |index| Ok(recent.remove(index)))?;
            recent.truncate(REMEMBERED - 1);
            recent.insert(0, own.clone());
            Ok(own)
        })
    }

    fn compile(kind: Kind, texts: [String; 3]) -> Result<Self, (Part, FormulaError)> {
        let mut params = Vec::new();
        let body = if kind == Kind::Script {
            let script = PixelScript::parse(&texts[0], &mut params).map_err(|error| (Part::Step, error))?;
            Body::Script(script)
        } else {
            let mut parse = |part: Part| {
                Expression::parse(kind.meant(&texts, part), &mut params).map_err(|error| (part, error))
            };
            Body::Formulas(Box::new([parse(Part::Step)?, parse(Part::Start)?, parse(Part::Escape)?]))
        };
        if let Some(name) = params.iter().find(|name| Self::RESERVED.split(' ').any(|word| word == *name)) {
            return Err((Part::Step, Position::START.error(format!("a parameter cannot be named `{name}`"))));
        }
        let mut recurrence = Self { kind, texts, params, is_quadratic: false, has_constant: false, body };
        [recurrence.is_quadratic, recurrence.has_constant] = recurrence.check()?;
        Ok(recurrence)
    }

    /// Finds the mistakes that parsing cannot, and gives whether it is quadratic and has a constant.
    fn check(&self) -> Result<[bool; 2], (Part, FormulaError)> {
        let mut graph = Graph::default();
        let [z, w, c, p] = [(); 4].map(|()| [graph.input(), graph.input()]);
        let params: Vec<NodeId> = self.params.iter().map(|_| graph.uniform()).collect();
        let with = Variables { z, w, c, p, n: graph.input(), params: &params };
        let mut is_quadratic = matches!(self.kind, Kind::Mandelbrot | Kind::Julia);
        let mut names_c = self.kind == Kind::Script;
        for part in [Part::Step, Part::Start, Part::Escape] {
            let own = self.try_lower(part, &mut graph, with).map_err(|error| (part, error))?;
            names_c |= c.iter().any(|&half| graph.needs(own.as_flattened(), half));
            // Equal formulas are the same nodes, however they are spelt.
            let usual = Expression::parse(self.kind.usual(part), &mut Vec::new());
            is_quadratic &= usual.and_then(|usual| usual.lower(&mut graph, with)) == Ok((own[0], None));
        }
        Ok([is_quadratic, names_c && self.kind != Kind::Mandelbrot])
    }

    /// Whether the two differ only in how they are written down.
    pub fn is_like(&self, other: &Self) -> bool {
        fn letters(own: &Recurrence, part: Part) -> impl Iterator<Item = char> {
            own.kind.meant(&own.texts, part).chars().filter(|letter| !letter.is_whitespace())
        }
        let same_letters =
            || Part::NAMES.iter().all(|&(_, part)| letters(self, part).eq(letters(other, part)));
        (self.kind, &self.params) == (other.kind, &other.params)
            && (self.texts == other.texts || self.is_quadratic && other.is_quadratic || same_letters())
    }

    pub fn script(&self) -> Option<&PixelScript> {
        if let Body::Script(script) = &self.body { Some(script) } else { None }
    }

    /// The new z and w. Of the escape, only the first counts.
    pub fn lower(&self, part: Part, graph: &mut Graph, with: Variables) -> [Pair; 2] {
        self.try_lower(part, graph, with).expect("it was checked")
    }

    fn try_lower(&self, part: Part, graph: &mut Graph, with: Variables) -> Result<[Pair; 2], FormulaError> {
        let Body::Formulas(formulas) = &self.body else { return Ok([with.z, with.w]) };
        let formula = &formulas[part as usize];
        let (mut z, w) = formula.lower(graph, with)?;
        if (self.kind, part) == (Kind::Newton, Part::Step) {
            z = newton_step(graph, z, with.z)
                .ok_or_else(|| formula.error("Newton's method cannot see through a loop"))?;
        }
        Ok([z, w.unwrap_or(with.w)])
    }
}

/// By the whole Jacobian, so that it holds for a function with `conj` or `abs` in it too.
fn newton_step(graph: &mut Graph, [u, v]: Pair, [x, y]: Pair) -> Option<Pair> {
    let ([ux, vx], [uy, vy]) = (graph.slopes([u, v], x)?, graph.slopes([u, v], y)?);
    let [determinant, across, up] = [[ux, vy, uy, vx], [u, vy, uy, v], [ux, v, u, vx]].map(|[a, b, c, d]| {
        let (first, second) = (graph.binary(Op::Mul, a, b), graph.binary(Op::Mul, c, d));
        graph.binary(Op::Sub, first, second)
    });
    Some([(x, across), (y, up)].map(|(from, change)| {
        let change = graph.binary(Op::Div, change, determinant);
        graph.binary(Op::Sub, from, change)
    }))
}

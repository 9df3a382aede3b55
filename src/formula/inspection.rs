//! Finds things out about a variation by lowering it alone: its mistakes, and what it needs.

use std::sync::Arc;

use super::channels::{Flow, Layout};
use super::flow::{Allowance, Use, XformContext};
use super::graph::{Graph, NodeId};
use super::module::Module;
use super::resource::{Equation, SlotKind, Supply};
use super::syntax::{FormulaError, Position};
use super::table::MOST_WORK;
use super::variation::{Dialect, Variation};

/// The memory that a variation or a flame takes beside its points.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Needs {
    /// The numbers that each walker keeps.
    pub state: usize,
    /// The most numbers that its tables can come to.
    pub tables: usize,
}

impl Needs {
    /// In one flame.
    pub const MOST: Self = Self { state: 1024, tables: 1 << 25 };
}

impl std::iter::Sum for Needs {
    fn sum<I: Iterator<Item = Self>>(all: I) -> Self {
        all.fold(Self::default(), |sum, own| Self {
            state: sum.state + own.state,
            tables: sum.tables + own.tables,
        })
    }
}

/// What the variations of one text may still take to check.
#[derive(Default)]
pub(super) struct Budget {
    lowering: Allowance,
    table_work: usize,
}

/// As a ramp of greys.
fn any_palette(graph: &mut Graph) -> Vec<NodeId> {
    (0..3 * 256).map(|at| graph.constant(f64::from(at / 3) / 255.0)).collect()
}

impl XformContext<'_> {
    /// For a variation that is in no xform.
    pub(super) fn alone(source: Flow, affine: [NodeId; 6], pass_z: NodeId, dialect: Dialect) -> Self {
        XformContext { affine, post: &[], pass_z, dialect, source, palette: &any_palette }
    }
}

impl Variation {
    /// The graph's uniforms are the parameters, and then others. The weight differs from point to point, as a
    /// field can make it.
    fn lowered(
        &self,
        param: fn(&mut Graph) -> NodeId,
        equation: Option<(usize, &Equation)>,
        allowance: &mut Allowance,
    ) -> Result<Graph, FormulaError> {
        let mut graph = Graph::default();
        let (flow, weight) = (Flow::of_inputs(&mut graph, Layout::FULL), graph.input());
        let params =
            self.params.iter().map(|own| if own.choice { graph.uniform() } else { param(&mut graph) });
        let mut used = Use::new(self, [weight].into_iter().chain(params).collect());
        if let Some((index, equation)) = equation {
            used.resources[index] = Supply::Equation(equation);
        }
        let setting =
            XformContext::alone(flow, [(); 6].map(|()| graph.uniform()), graph.uniform(), Dialect::Flam3);
        flow.try_through(&mut graph, &[used], setting, Some(allowance))?;
        Ok(graph)
    }

    /// Finds the mistakes that parsing cannot. They depend on no stage or dialect.
    pub(super) fn check(&self, budget: &mut Budget) -> Result<(), FormulaError> {
        let graph = self.lowered(Graph::uniform, None, &mut budget.lowering)?;
        let (needs, most) = (graph.needs_of_memory(), Needs::MOST);
        if needs.state > most.state {
            return Err(self.body.at.error(format!("a walker may keep {} numbers", most.state)));
        } else if needs.tables > most.tables {
            return Err(self
                .body
                .at
                .error(format!("a flame's tables may have {} numbers in all", most.tables)));
        }
        let uniforms = Vec::from_iter(
            self.params.iter().map(|param| param.default).chain(std::iter::repeat(1.0)).take(graph.uniforms),
        );
        for table in &graph.tables {
            budget.table_work += table.contents(&uniforms).work;
            if budget.table_work >= MOST_WORK {
                return Err(self.body.at.error("these tables take too long to build"));
            }
        }
        Ok(())
    }

    /// Without those of its sub-flames.
    pub fn needs(&self) -> Needs {
        let lowered = || self.lowered(Graph::uniform, None, &mut Allowance::default());
        *self.needs.get_or_init(|| lowered().map(|graph| graph.needs_of_memory()).unwrap_or_default())
    }

    /// Whether a field can change the parameter from point to point. It cannot change a mode, or build a table anew.
    pub fn takes_field(&self, index: usize) -> bool {
        !self.params[index].choice && self.lowered(Graph::input, None, &mut Allowance::default()).is_ok()
    }

    /// Reads a text for the equation among its resources with this index.
    pub fn equation(&self, index: usize, text: &str) -> Result<Arc<Equation>, FormulaError> {
        let SlotKind::Equation(arguments, _) = &self.slots[index].kind else {
            return Err(Position::START.error("this is no equation"));
        };
        let equation = Module::parse_equation(text, arguments, &self.params)?;
        // All of a variation's equations are lowered together, and must fit whatever the others are.
        let allowance = &mut Allowance::share(self.slots.len() + 1);
        let graph = self.lowered(Graph::uniform, Some((index, &equation)), allowance)?;
        if graph.needs_of_memory() != self.needs() {
            return Err(Position::START.error("an equation cannot have a table"));
        }
        Ok(Arc::new(equation))
    }

    /// Whether it takes x and y elsewhere in this dialect than in flam3's, for these parameters.
    pub fn differs_from_flam3(&self, params: &[f64], dialect: Dialect) -> bool {
        let mut graph = Graph::default();
        let flow = Flow::of_inputs(&mut graph, Layout::FLAT);
        let (weight, affine) = (graph.uniform(), [(); 6].map(|()| graph.uniform()));
        let numbers = [weight].into_iter().chain(params.iter().map(|&value| graph.constant(value)));
        let uses = [Use::new(self, numbers.collect())];
        let [own, in_flam3] = [dialect, Dialect::Flam3].map(|dialect| {
            flow.through(&mut graph, &uses, XformContext::alone(flow, affine, flow.point[2], dialect)).point
        });
        own[..2] != in_flam3[..2]
    }
}

impl Graph {
    fn needs_of_memory(&self) -> Needs {
        Needs { state: self.kept().len(), tables: self.tables.iter().map(|table| table.capacity()).sum() }
    }
}

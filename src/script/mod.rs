//! Scripts in Rhai, for the console and for `flamereel script`. `help.rs` lists the functions.
//!
//! A script works on a [`ScriptState`] of its own, so whoever runs it can take all of its edits or none.

mod editing;
mod figures;
mod files;
mod help;
mod measuring;
mod render_options;
#[cfg(test)]
mod tests;

use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use rhai::{AST, Dynamic, Engine, Scope};

pub(crate) use self::figures::Figure;
use self::help::Signature;
use crate::formats::{files_in, home};
use crate::formula::scripting::{self, Answer};
use crate::formula::{FormulaError, Position};
use crate::render::{Backend, Stopped};
use crate::scene::{Exact, Genome, Limits};
use crate::timeline::{Composition, Project, repair};

/// What a script works on.
#[derive(Clone)]
pub(crate) struct ScriptState {
    pub project: Project,
    /// The playhead.
    pub frame: u32,
    pub figures: Vec<Figure>,
    pub backend: Backend,
    pub threads: Option<usize>,
    /// Where the names of files start from.
    pub folder: PathBuf,
}

/// What a script asks of whoever runs it.
pub(crate) enum Request {
    Print(String),
    Warn(String),
    Clear,
    Reload,
}

pub(crate) trait Host: Send + Sync {
    fn request(&self, request: Request);

    fn go_on(&self) -> Result<(), Stopped>;
}

/// The variables and functions that one line of a console leaves for the next.
#[derive(Clone, Default)]
pub(crate) struct Memory {
    scope: Scope<'static>,
    functions: AST,
}

impl Memory {
    /// All that a line may call or read.
    pub fn names(&self) -> impl Iterator<Item = String> {
        let own = self.functions.iter_functions().map(|function| function.name);
        let functions = help::signatures().map(|signature| signature.name).chain(own);
        functions
            .map(|name| format!("{name}("))
            .chain(self.scope.iter_raw().map(|(name, ..)| name.to_owned()))
    }
}

/// The scripts in the user's folder.
pub(crate) fn library() -> Vec<PathBuf> {
    files_in(folder(), "rhai")
}

pub(crate) fn folder() -> Option<PathBuf> {
    Some(home()?.join("scripts"))
}

/// What the functions of one run share.
#[derive(Clone)]
struct Context {
    state: Arc<Mutex<ScriptState>>,
    host: Arc<dyn Host>,
    source: Arc<str>,
    /// The files that it has read.
    inputs: Arc<Mutex<Vec<PathBuf>>>,
    /// That of the last `get`, which serves the next if nothing has changed.
    composition: Arc<Mutex<Option<Arc<Composition>>>>,
}

impl Context {
    fn new(source: &str, state: ScriptState, host: Arc<dyn Host>) -> Self {
        Self {
            state: Arc::new(Mutex::new(state)),
            host,
            source: source.into(),
            inputs: Arc::default(),
            composition: Arc::default(),
        }
    }

    fn state(&self) -> MutexGuard<'_, ScriptState> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The project, if it is fit to be rendered or saved.
    fn project(&self) -> Answer<Project> {
        let mut project = self.state().project.clone();
        repair(&mut project).map_err(failure)?;
        Ok(project)
    }

    /// As it is seen at the playhead.
    fn seen(&self) -> Answer<Genome> {
        let time = self.state().frame.into();
        Ok(self.project()?.composition().still(time).timeline.keys.swap_remove(0).genome)
    }

    fn composition(&self, project: &Project) -> Arc<Composition> {
        let mut kept = self.composition.lock().unwrap_or_else(PoisonError::into_inner);
        kept.take_if(|kept| **kept.project() != *project);
        kept.get_or_insert_with(|| project.composition().into()).clone()
    }

    fn path(&self, name: &str) -> PathBuf {
        self.state().folder.join(name)
    }
}

/// Registers functions whose bodies have the [`Context`], and give an [`Answer`]. Gives their [`Signature`]s.
macro_rules! functions {
    ($engine:ident, $context:ident; $(fn $name:ident($($argument:ident: $type:ty),*) $body:block)+) => {vec![$({
        let $context = $context.clone();
        $engine.register_fn(stringify!($name), move |$($argument: $type),*| -> Answer<_> {
            let _ = &$context;
            $body
        });
        Signature { name: stringify!($name), arguments: &[$(stringify!($argument)),*] }
    }),+]};
}
use functions;

fn failure(error: impl ToString) -> Box<rhai::EvalAltResult> {
    error.to_string().into()
}

fn within(limits: Limits, what: &str, value: &Dynamic) -> Answer<f64> {
    limits.check(scripting::number(value)?).map_err(|complaint| format!("the {what} {complaint}").into())
}

/// Each part is a number, or in a deep zoom a string of digits.
fn point(x: &Dynamic, y: &Dynamic) -> Answer<[Exact; 2]> {
    let part = |value: &Dynamic| match value.as_immutable_string_ref() {
        Ok(text) => Exact::parse(&text).map_err(|complaint| format!("a coordinate {complaint}").into()),
        Err(_) => within(Limits::ANY, "coordinate", value).map(Exact::of),
    };
    Ok([part(x)?, part(y)?])
}

fn engine(context: &Context) -> Engine {
    let mut engine = scripting::engine();
    let [printer, debugger, watcher] = [(); 3].map(|()| context.host.clone());
    engine.on_print(move |line| printer.request(Request::Print(line.to_owned())));
    engine.on_debug(move |line, _, _| debugger.request(Request::Print(line.to_owned())));
    engine.on_progress(move |_| watcher.go_on().err().map(|_| Dynamic::UNIT));
    register(&mut engine, context);
    engine
}

/// Gives all that it has registered, which a test holds the help to.
fn register(engine: &mut Engine, context: &Context) -> Vec<Signature> {
    let mut all = functions! { engine, context;
        fn help() {
            help::lines().into_iter().for_each(|line| context.host.request(Request::Print(line)));
            Ok(())
        }
        fn clear() { context.host.request(Request::Clear); Ok(()) }
        fn reload_scripts() { context.host.request(Request::Reload); Ok(()) }
    };
    for register in [editing::register, figures::register, files::register, measuring::register] {
        all.extend(register(engine, context));
    }
    all
}

/// The state as a script leaves it, and the value of its last line as text, if it has one.
pub(crate) type Ran = Result<(ScriptState, Option<String>), FormulaError>;

pub(crate) fn run(source: &str, state: ScriptState, memory: &mut Memory, host: Arc<dyn Host>) -> Ran {
    let context = Context::new(source, state, host);
    let engine = engine(&context);
    let tree = memory.functions.merge(&engine.compile(source)?);
    memory.functions = tree.clone_functions_only();
    let value: Dynamic = engine.eval_ast_with_scope(&mut memory.scope, &tree)?;
    let shown = (!value.is_unit()).then(|| {
        let mut scope = Scope::new();
        engine.eval_with_scope::<String>(scope.push_dynamic("value", value), "to_string(value)")
    });
    let state = context.state().clone();
    Ok((state, shown.transpose().map_err(|error| Position::START.error(error.to_string()))?))
}

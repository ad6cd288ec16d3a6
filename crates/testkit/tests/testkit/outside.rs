//! What the built-in plugins do, written on the public API alone.

use std::collections::VecDeque;

use boxshave::prelude::*;
use boxshave::{SolveError, VarName, shrinkage};
use boxshave_testkit::Soundness;

fn joint_scope(parts: &[Box<dyn Contractor>]) -> Scope {
    let mut scope: Scope = parts.iter().flat_map(|part| part.scope()).copied().collect();
    scope.sort();
    scope.dedup();
    scope
}

/// Keeps the values that `needed` of the parts keep.
#[derive(Clone)]
struct Vote {
    needed: usize,
    scope: Scope,
    parts: Vec<Box<dyn Contractor>>,
}

impl Vote {
    fn new(needed: usize, parts: Vec<Box<dyn Contractor>>) -> Self {
        Self { needed, scope: joint_scope(&parts), parts }
    }
}

impl Contractor for Vote {
    fn scope(&self) -> &[Var] {
        &self.scope
    }

    fn contract(&mut self, domains: &mut Domains) -> Result<(), Infeasible> {
        let tried = self
            .parts
            .iter_mut()
            .map(|part| domains.probe(|it| part.contract(it).map(|()| it.as_slice().to_vec())));
        let boxes: Vec<Vec<Interval>> = tried.flatten().collect();
        for &var in self.scope.iter().filter(|_| self.needed > 0) {
            let ends = boxes.iter().flat_map(|bounds| [bounds[var].lo(), bounds[var].hi()]);
            let votes =
                |end: f64| boxes.iter().filter(|it| (it[var].lo()..=it[var].hi()).contains(&end)).count();
            let kept = ends.filter(|&end| votes(end) >= self.needed);
            let (lo, hi) =
                kept.fold((f64::INFINITY, f64::NEG_INFINITY), |(lo, hi), end| (lo.min(end), hi.max(end)));
            domains.narrow(var, Interval::new(lo, hi))?;
        }
        Ok(())
    }
}

register_contractor! {
    /// As `union`.
    name: my_union,
    combining(1..=usize::MAX): |_, inner, context| Ok(Vote::new(1, context.build_alternatives(inner, 1)?)),
}

register_contractor! {
    /// As `qinter` with one outlier.
    name: my_qinter,
    around: |_, inner, context| {
        let needed = context.constraints().len().saturating_sub(1);
        Ok(Vote::new(needed, context.build_for_each_constraint(inner, needed)?))
    },
}

register_contractor! {
    /// A union that does not say so.
    name: faulty_union,
    combining(1..=usize::MAX): |_, inner, context| {
        Ok(Vote::new(1, inner.iter().map(|it| context.build(it)).collect::<Result<_, _>>()?))
    },
}

#[derive(Clone)]
struct Agenda(Vec<Box<dyn Contractor>>, Scope);

impl Contractor for Agenda {
    fn scope(&self) -> &[Var] {
        &self.1
    }

    fn contract(&mut self, domains: &mut Domains) -> Result<(), Infeasible> {
        let mut queue: VecDeque<usize> = (0..self.0.len()).collect();
        while let Some(next) = queue.pop_front().filter(|_| !domains.should_stop()) {
            let start = domains.mark();
            self.0[next].contract(domains)?;
            for (var, before) in domains.changes_since(start) {
                for (reader, part) in self.0.iter().enumerate() {
                    if shrinkage(before, domains[var]) > 0.001
                        && part.scope().contains(&var)
                        && !queue.contains(&reader)
                    {
                        queue.push_back(reader);
                    }
                }
            }
        }
        Ok(())
    }
}

register_contractor! {
    /// As `ac3`.
    name: my_ac3,
    around: |_, inner, context| {
        let parts = context.build_each(inner)?;
        let scope = joint_scope(&parts);
        Ok(Agenda(parts, scope))
    },
}

fn boxes(model: &Model, strategy: Strategy) -> Result<Vec<Solution>, SolveError> {
    Ok(Solver::new(model).strategy(strategy).eps(0.01).threads(1).solve()?.boxes().to_vec())
}

fn two_ranges() -> (Model, [Strategy; 2]) {
    let mut model = Model::new();
    let x = model.var("x", 0..=10);
    model.add(x.within(1..=2));
    model.add(x.within(5..=6));
    (model, [0, 1].map(|index| choose(move |at| (at.index == index).then(hc4))))
}

#[test]
fn a_union_from_outside_gives_the_answers_of_the_built_in() {
    let (model, alternatives) = two_ranges();
    let found = boxes(&model, my_union(alternatives.clone())).unwrap();
    let bounds: Vec<_> = found.iter().map(|it| (it.kind(), it.bounds()[0])).collect();
    assert_eq!(bounds, [(Kind::Inner, Interval::new(1.0, 2.0)), (Kind::Inner, Interval::new(5.0, 6.0))]);
    assert_eq!(found, boxes(&model, union(alternatives)).unwrap());
}

#[test]
fn a_union_that_does_not_say_so_is_an_error() {
    let (model, alternatives) = two_ranges();
    let error = boxes(&model, faulty_union(alternatives.clone())).unwrap_err().to_string();
    assert!(error.starts_with("`faulty_union` ignored") && error.contains("build_alternatives"), "{error}");

    let mut lazy = Solver::new(&model).strategy(faulty_union(alternatives)).solutions().unwrap();
    let last = lazy.by_ref().last().unwrap();
    assert_eq!((last.kind(), last.bounds()[0]), (Kind::Pending, Interval::new(0.0, 10.0)));
    assert!(matches!(lazy.error(), Some(SolveError::Plugin(_))));
}

fn readings() -> Model {
    let mut model = Model::new();
    let x = model.var("x", 0..=100);
    [0..=4, 2..=6, 50..=60].into_iter().for_each(|reading| model.add(x.within(reading)));
    model
}

#[test]
fn a_qinter_from_outside_gives_the_answers_of_the_built_in() {
    let found = boxes(&readings(), my_qinter(hc4())).unwrap();
    assert_eq!((found.len(), found[0].bounds()[0]), (1, Interval::new(2.0, 4.0)));
    assert_eq!(found, boxes(&readings(), qinter([hc4()])).unwrap());
}

#[test]
fn a_strategy_that_cancels_a_qinter_gets_a_note() {
    let is_noted = |strategy: Strategy| {
        let notes = Propagator::new(&readings(), &strategy).unwrap().notes().join("");
        notes.starts_with("warning: ")
    };
    assert!(is_noted(qinter([hc4()]).then(hc4())) && is_noted(my_qinter(hc4()).then(newton())));
    assert!(!is_noted(qinter([hc4().then(vsbc())])) && !is_noted(qinter([hc4()]).fixpoint(0.1)));
}

#[test]
fn an_ac3_from_outside_reaches_the_same_fixpoint() {
    let mut model = Model::new();
    let chain = model.vector("x", 6, 0..=100);
    chain.windows(2).for_each(|pair| model.add(pair[1].at_least(pair[0] + 15)));
    let propagated =
        |strategy| Propagator::new(&model, &strategy).unwrap().propagate().unwrap().as_slice().to_vec();
    assert_eq!(propagated(my_ac3(hc4()))[0], Interval::new(0.0, 25.0));
    assert_eq!(propagated(my_ac3(hc4())), propagated(ac3([hc4()])));
    Soundness::of(my_ac3(hc4())).check().unwrap();
}

register_contractor! {
    /// Ties Cartesian coordinates to polar ones.
    name: polar(x: VarName, y: VarName, r: VarName, t: VarName),
    options: Polar {
        /// The angles allowed.
        sector: Interval = Interval::ENTIRE,
        /// What to say in a note.
        label: String = String::new(),
    },
    whole_model: |options, context| {
        let [x, y, r, t] = [&options.x, &options.y, &options.r, &options.t].map(|name| name.find(context.model()));
        let (x, y, r, t, sector) = (x?, y?, r?, t?, options.sector);
        context.note(&options.label);
        context.build(&relation_fn("polar", [x, y, r, t], move |domains| {
            domains.narrow(t, sector)?;
            domains.narrow(x, domains[r] * domains[t].cos())?;
            domains.narrow(y, domains[r] * domains[t].sin())
        }, |_| false))
    },
}

#[test]
fn options_may_be_variables_intervals_and_strings() {
    let mut model = Model::new();
    let [x, y, t] = ["p(1)", "p(2)", "angle"].map(|name| model.var(name, ..));
    let r = model.var("r", 1..=2);
    let text = r#"polar(p(1), p(2), r, angle, sector=[0, 0], label="due ""east"", (0°)")"#;
    let strategy: Strategy = text.parse().unwrap();
    assert_eq!(strategy.to_string().parse(), Ok(strategy.clone()));

    let typed = Polar::new(x, y, r, t).sector(Interval::ZERO).into();
    for strategy in [&strategy, &typed] {
        let mut propagator = Propagator::new(&model, strategy).unwrap();
        let domains = propagator.propagate().unwrap();
        assert_eq!([domains[x], domains[y]], [Interval::new(1.0, 2.0), Interval::ZERO]);
    }
    assert_eq!(Propagator::new(&model, &strategy).unwrap().notes(), [r#"due "east", (0°)"#]);

    let absent = Propagator::new(&model, &"polar(r, r, r, phi)".parse().unwrap()).err().unwrap();
    assert_eq!(absent.to_string(), "polar: the model has no variable `phi`");
    assert!("polar(r, r)".parse::<Strategy>().is_err());
}

register_contractor! {
    /// Builds its inner strategy at the first call.
    name: lazy,
    options: Lazy {},
    around: |_, inner, context| {
        let model = std::sync::Arc::new(context.model().clone());
        Ok(context.build_on_demand(&model, inner, 1))
    },
}

register_contractor! {
    /// Cannot be built for more than one constraint.
    name: fussy,
    whole_model: |_, context| match context.constraints().len() {
        1 => context.build(&hc4()),
        _ => Err(boxshave::BuildError::new("too many constraints")),
    },
}

#[test]
fn a_strategy_that_is_built_on_demand_keeps_its_focus_and_its_errors() {
    let mut model = Model::new();
    let x = model.var("x", 0..=10);
    [1, 1, 5].into_iter().for_each(|reading| model.add(x.equals(reading)));
    let solve = |strategy: Strategy| Solver::new(&model).strategy(strategy).solve();
    let error = |strategy: Strategy| solve(strategy).unwrap_err().to_string();

    assert_eq!(solve("qinter(lazy(hc4))".parse().unwrap()).unwrap().hull(), Some(vec![1.into()]));
    assert!(error("lazy(qinter(hc4))".parse().unwrap()).contains("changes what a solution is"));
    let relation = relation_fn("small", [x], move |it: &mut Domains| it.narrow(x, 0.into()), |_| false);
    assert!(error(lazy(relation)).contains("changes what a solution is"));
    assert!(error(lazy(fussy())).contains("too many constraints"));
}

register_function! {
    /// It has the name of a bundled function.
    fn lambertw(x) -> value {
        formula: x + 100.0,
    }
}

#[test]
fn a_function_of_ones_own_takes_the_place_of_a_bundled_one() {
    assert_eq!(boxshave::expr::Function::find("lambertw", 1), Ok(lambertw::FUNCTION));
}

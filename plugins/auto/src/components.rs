//! Solves the independent parts of a model apart.
//!
//! A search of the whole would solve each part again for every solution of those before it. So each part gets
//! a small search of its own, once, which leaves boxes that cover its solutions. Any later box narrows to those.

use boxshave_engine::{Contractor, Domains, Infeasible, Model, Propagator, Scope};
use boxshave_expr::{Constraint, Evaluator, Expr, Node, Var};
use boxshave_interval::Interval;
use petgraph::unionfind::UnionFind;

/// A part's search stops after so many operations, since it runs on one thread and no checkpoint holds it.
const MOST_WORK: u64 = 100_000_000;
/// The clock is read between two boxes, so one box may take only some hundredths of a second.
const MOST_WORK_ON_A_BOX: u64 = 2_000_000;
/// A larger part would get nowhere with that.
const MOST_VARIABLES: usize = 64;
/// Or at so many boxes, since every later call goes through them all.
const MOST_BOXES: usize = 500;
/// A domain this narrow, relative to its bounds or its scale, is not split.
const NARROW: f64 = 1e-8;
/// Roots often lie on round numbers, and a root on a split plane is searched for twice.
const OFF_CENTRE: f64 = 0.4637;

type Bounds = Box<[Interval]>;

#[derive(Clone, Default)]
struct Component {
    variables: Vec<Var>,
    scales: Vec<f64>,
    constraints: Vec<Constraint>,
    /// The box that was searched, and boxes that hold every solution in it.
    cover: Option<(Bounds, Vec<Bounds>)>,
}

#[derive(Clone)]
pub(crate) struct Components {
    parts: Vec<Component>,
    scope: Scope,
}

impl Components {
    /// Its scope is empty unless two parts or more are real and have isolated solutions.
    pub(crate) fn new(model: &Model, constraints: &[Constraint]) -> Self {
        let mut sets = UnionFind::<usize>::new(model.vars().len());
        for pair in constraints.iter().flat_map(|constraint| constraint.variables().windows(2)) {
            sets.union(pair[0].index(), pair[1].index());
        }
        let labels = sets.into_labeling();
        let mut parts = vec![
            Component::default();
            if labels.windows(2).all(|it| it[0] == it[1]) { 0 } else { labels.len() }
        ];
        for var in model.vars().take(parts.len()) {
            parts[labels[var.index()]].variables.push(var);
            parts[labels[var.index()]].scales.push(model.scale(var).min(1.0));
        }
        for constraint in constraints {
            if let Some(part) =
                constraint.variables().first().and_then(|var| parts.get_mut(labels[var.index()]))
            {
                part.constraints.push(constraint.clone());
            }
        }
        parts.retain(|part| {
            let equations = part.constraints.iter().filter(|constraint| constraint.is_equation()).count();
            let unknowns = part.variables.iter().filter(|&&var| !model.domain(var).is_point()).count();
            (1..=equations.min(MOST_VARIABLES)).contains(&unknowns)
                && !part.variables.iter().any(|&var| model.is_integer(var))
        });
        parts.truncate(if parts.len() > 1 { parts.len() } else { 0 });
        Self { scope: parts.iter().flat_map(|part| &part.variables).copied().collect(), parts }
    }

    pub(crate) fn len(&self) -> usize {
        self.parts.len()
    }
}

impl Contractor for Components {
    fn scope(&self) -> &[Var] {
        &self.scope
    }

    fn contract(&mut self, domains: &mut Domains) -> Result<(), Infeasible> {
        let are_several_open = self.parts.iter().filter(|part| part.needs_search(domains)).nth(1).is_some();
        for part in &mut self.parts {
            if are_several_open && part.needs_search(domains) && !domains.should_stop() {
                part.cover = Some(part.search(domains));
            }
            part.narrow(domains)?;
        }
        Ok(())
    }
}

impl Component {
    fn domains<'a>(&'a self, domains: &'a Domains) -> impl Iterator<Item = Interval> + Clone {
        self.variables.iter().map(|&var| domains[var])
    }

    fn boxes_covering(&self, domains: &Domains) -> Option<&[Bounds]> {
        let (searched, boxes) = self.cover.as_ref()?;
        self.domains(domains).zip(searched).all(|(x, &searched)| x.is_subset(searched)).then_some(boxes)
    }

    fn is_wide(&self, position: usize, x: Interval) -> bool {
        x.hi() - x.lo() > NARROW * x.mig().max(self.scales[position])
    }

    fn needs_search(&self, domains: &Domains) -> bool {
        self.boxes_covering(domains).is_none()
            && self.domains(domains).all(|x| x.mag() < 1e100)
            && self.domains(domains).enumerate().any(|(position, x)| self.is_wide(position, x))
    }

    fn narrow(&self, domains: &mut Domains) -> Result<(), Infeasible> {
        let Some(boxes) = self.boxes_covering(domains) else { return Ok(()) };
        let mut hull: smallvec::SmallVec<[Interval; 8]> =
            self.variables.iter().map(|_| Interval::EMPTY).collect();
        for bounds in
            boxes.iter().filter(|bounds| self.domains(domains).zip(*bounds).all(|(x, &y)| x.overlaps(y)))
        {
            hull.iter_mut().zip(bounds).for_each(|(hull, &x)| *hull = hull.hull(x));
        }
        domains.record_work(0, boxes.len() + hull.len());
        self.variables.iter().zip(hull).try_for_each(|(&var, to)| domains.narrow(var, to))
    }

    /// The part as a model of its own, on the present box.
    fn model(&self, domains: &Domains) -> Model {
        let mut model = Model::new();
        let own: Vec<Var> =
            self.domains(domains).enumerate().map(|(i, x)| model.var(format!("x{i}"), x)).collect();
        let rename = |node: Node<Expr>| match node {
            // A variable of another part can only be one that cancels.
            Node::Var(var) => {
                self.variables.binary_search(&var).map_or(Interval::ZERO.into(), |at| own[at].into())
            }
            node => node.into(),
        };
        let renamed = Expr::fold(self.constraints.iter().map(Constraint::expr), rename);
        self.constraints
            .iter()
            .zip(renamed)
            .for_each(|(constraint, expr)| model.add(constraint.with_expr(expr)));
        model
    }

    fn search(&self, domains: &mut Domains) -> (Bounds, Vec<Bounds>) {
        let (model, searched): (_, Bounds) = (self.model(domains), self.domains(domains).collect());
        let Ok(mut propagator) = Propagator::new(&model, &crate::auto()) else {
            return (searched.clone(), vec![searched]);
        };
        let mut evaluators: Vec<Evaluator> = model.constraints().iter().map(Constraint::evaluator).collect();
        let (mut open, mut boxes) = (vec![(searched.clone(), None)], Vec::new());
        while propagator.domains().work() < MOST_WORK && boxes.len() + open.len() < MOST_BOXES {
            let Some((mut bounds, split)) = open.pop_if(|_| !domains.should_stop()) else { break };
            let work = propagator.domains().work();
            propagator.clear_counts();
            propagator.load(&bounds, split);
            let narrowed = propagator.propagate_within(MOST_WORK_ON_A_BOX);
            let is_feasible = narrowed.map(|it| bounds.copy_from_slice(it.as_slice())).is_ok();
            domains.record_work(
                propagator.domains().evaluations(),
                (propagator.domains().work() - work) as usize,
            );
            if !is_feasible {
                continue;
            }
            let mut scores = vec![0.0; bounds.len()];
            for (evaluator, constraint) in evaluators.iter_mut().zip(model.constraints()) {
                evaluator.add_relative_smear(&bounds, constraint.inner_range(), &mut scores);
            }
            let wide = (0..bounds.len()).filter(|&position| self.is_wide(position, bounds[position]));
            let Some(position) = wide.max_by(|&a, &b| scores[a].total_cmp(&scores[b])) else {
                boxes.push(bounds);
                continue;
            };
            let x = bounds[position];
            let cut = (x.lo() + OFF_CENTRE * (x.hi() - x.lo())).min(x.hi());
            for half in [Interval::new(cut, x.hi()), Interval::new(x.lo(), cut)] {
                bounds[position] = half;
                open.push((
                    bounds.clone(),
                    (!propagator.was_interrupted()).then(|| Var::from_index(position)),
                ));
            }
        }
        boxes.extend(open.into_iter().map(|(bounds, _)| bounds));
        (searched, boxes)
    }
}

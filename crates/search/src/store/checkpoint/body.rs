//! The body of a checkpoint. `docs/checkpoints.md` lists its fields.
//!
//! Files of every version stay readable for good, so no field and no tag here may change. A file gets
//! the lowest version that can hold it, which older programs can then read too.

use std::sync::Arc;
use std::time::Duration;

use boxshave_engine::Model;
use boxshave_expr::Var;
use boxshave_interval::Interval;

use super::bytes::{Decoded, Reader, Writer};
use super::unit::{MOST_UNITS, Portion, Unit};
use super::{Checkpoint, Problem, model};
use crate::Status;
use crate::boxes::Bounds;
use crate::store::Node;
use crate::store::findings::{Findings, Root};
use crate::store::precision::{Mode, Precision};
use crate::store::state::{Advance, Allowance, Fallback, Outlook, Shell, State};

/// Leaves a counter room to go on counting.
const LARGEST_COUNT: u64 = 1 << 62;

pub(super) fn encode(checkpoint: &Checkpoint) -> (u32, Vec<u8>) {
    let mut out = Writer::default();
    write_problem(&mut out, &checkpoint.problem);
    out.list(&checkpoint.unit.0, |out, part| {
        out.number(part.split);
        out.size(part.count);
        out.size(part.index);
    });
    out.tag(match checkpoint.status {
        Status::Complete => b'C',
        Status::Timeout => b'T',
        Status::Limit => b'L',
        Status::Interrupted => b'I',
    });
    write_state(&mut out, &checkpoint.state);
    let ratios = &checkpoint.state.precision.ratios;
    let least = if checkpoint.state.advance.is_some() { 4 } else { 1 + u32::from(!ratios.is_empty()) };
    let version = model::oldest_version(&checkpoint.problem.model).max(least);
    if version >= 2 {
        out.list(ratios, |out, &ratio| out.float(ratio));
    }
    if version >= 4 {
        out.option(checkpoint.state.advance.as_ref(), write_advance);
    }
    (version, out.0)
}

pub(super) fn decode(version: u32, bytes: &[u8]) -> Decoded<Checkpoint> {
    let input = &mut Reader(bytes);
    let problem = read_problem(input)?;
    let unit = Unit(input.part("unit", |input| input.list(read_part))?);
    let status = match input.tag()? {
        b'C' => Status::Complete,
        b'T' => Status::Timeout,
        b'L' => Status::Limit,
        b'I' => Status::Interrupted,
        other => return Err(format!("no status has the tag {other}")),
    };
    let mut state = read_state(input, &problem.model)?;
    if version >= 2 {
        state.precision.ratios = input.part("precision", |input| read_ratios(input, &problem.model))?;
    }
    if version >= 4 {
        state.advance =
            input.part("far field", |input| input.option(|input| read_advance(input, &problem.model)))?;
    }
    input.finish()?;
    if (status == Status::Complete) != state.pending.is_empty() {
        return Err(format!("its status is {status}, with {} boxes pending", state.pending.len()));
    }
    Ok(Checkpoint::new(Arc::new(problem), unit, state, status))
}

fn write_problem(out: &mut Writer, problem: &Problem) {
    out.number(problem.run);
    out.bytes(&problem.model_bytes);
    out.text(&problem.strategy);
    out.text(&problem.branching);
    out.text(&problem.order);
    out.flag(problem.wants_proofs);
    out.flag(problem.has_isolated_roots);
}

fn read_problem(input: &mut Reader<'_>) -> Decoded<Problem> {
    let (run, model_bytes) = (input.number()?, input.part("model", Reader::bytes)?);
    let model = input.part("model", |_| model::decode(model_bytes))?;
    input.part("settings", |input| {
        Ok(Problem {
            run,
            model,
            model_bytes: model_bytes.to_vec(),
            strategy: input.text()?.to_owned(),
            branching: input.text()?.to_owned(),
            order: input.text()?.to_owned(),
            wants_proofs: input.flag()?,
            has_isolated_roots: input.flag()?,
        })
    })
}

fn read_part(input: &mut Reader<'_>) -> Decoded<Portion> {
    let (split, count) = (input.number()?, input.below(MOST_UNITS + 1, "count")?);
    Ok(Portion { split, count, index: input.below(count, "index")? })
}

fn write_box(out: &mut Writer, bounds: &[Interval]) {
    bounds.iter().for_each(|&x| out.interval(x));
}

fn read_box(input: &mut Reader<'_>, model: &Model) -> Decoded<Bounds> {
    let bounds: Bounds = model.vars().map(|_| input.interval()).collect::<Decoded<_>>()?;
    if bounds.iter().any(|x| x.is_empty()) { Err("a box is empty".to_owned()) } else { Ok(bounds) }
}

fn write_state(out: &mut Writer, state: &State) {
    let write_boxes =
        |out: &mut Writer, boxes: &[Bounds]| out.list(boxes, |out, bounds| write_box(out, bounds));
    out.float(state.precision.eps);
    out.tag(match state.precision.mode {
        Mode::Fixed => b'F',
        Mode::Trial => b'T',
        Mode::Level => b'L',
    });
    out.list(state.findings.roots(), |out, root| {
        write_box(out, &root.bounds);
        write_box(out, &root.region);
        out.flag(root.is_proved);
    });
    write_boxes(out, &state.findings.inner);
    write_boxes(out, &state.findings.unknown);
    out.option(state.fallback.as_ref(), |out, fallback| {
        out.float(fallback.eps);
        write_boxes(out, &fallback.unknown);
        out.size(fallback.inner_count);
    });
    out.list(&state.pending, |out, node| {
        write_box(out, &node.bounds);
        out.option(node.split, |out, var| out.size(var.index()));
        out.float(node.share);
    });
    let microseconds = state.elapsed.as_micros().try_into().unwrap_or(u64::MAX);
    for count in [state.nodes, state.evaluations, microseconds] {
        out.number(count.min(LARGEST_COUNT));
    }
}

fn read_state(input: &mut Reader<'_>, model: &Model) -> Decoded<State> {
    let precision = input.part("precision", read_precision)?;
    let findings = input.part("results", |input| read_findings(input, model))?;
    let read_fallback = |input: &mut Reader<'_>| {
        Ok(Fallback {
            eps: read_eps(input)?,
            unknown: input.list(|input| read_box(input, model))?,
            inner_count: input.below(findings.inner.len() + 1, "count")?,
        })
    };
    let fallback = input.part("previous level", |input| input.option(read_fallback))?;
    let pending = input.part("pending boxes", |input| input.list(|input| read_node(input, model)))?;
    let mut count = || input.part("counters", Reader::number).map(|count| count.min(LARGEST_COUNT));
    let (nodes, evaluations, elapsed) = (count()?, count()?, Duration::from_micros(count()?));
    Ok(State { pending, findings, precision, fallback, advance: None, nodes, evaluations, elapsed })
}

fn write_advance(out: &mut Writer, Advance { domain, radius, outlook }: &Advance) {
    write_box(out, domain);
    out.float(*radius);
    out.flag(outlook.is_known_to_end);
    out.flag(outlook.needs_algebra);
    out.option(outlook.allowance.as_ref(), |out, allowance| {
        out.number(allowance.last_node);
        out.number(allowance.survey_work);
    });
    out.option(outlook.shell.as_ref(), |out, shell| {
        out.list(&shell.slabs, |out, slab| write_box(out, slab));
        out.size(shell.roots_before);
    });
}

fn read_advance(input: &mut Reader<'_>, model: &Model) -> Decoded<Advance> {
    let (domain, radius) = (read_box(input, model)?, input.float()?);
    if !(1.0..f64::INFINITY).contains(&radius) {
        return Err(format!("a radius is {radius:?}"));
    }
    let outlook = Outlook {
        is_known_to_end: input.flag()?,
        needs_algebra: input.flag()?,
        allowance: input
            .option(|input| Ok(Allowance { last_node: input.number()?, survey_work: input.number()? }))?,
        shell: input.option(|input| {
            let slabs = input.list(|input| read_box(input, model))?;
            Ok(Shell { slabs, roots_before: input.below(u32::MAX as usize, "count")? })
        })?,
    };
    Ok(Advance { domain, radius, outlook })
}

fn read_eps(input: &mut Reader<'_>) -> Decoded<f64> {
    let eps = input.float()?;
    if eps >= 0.0 { Ok(eps) } else { Err(format!("eps is {eps:?}")) }
}

fn read_precision(input: &mut Reader<'_>) -> Decoded<Precision> {
    let eps = read_eps(input)?;
    let mode = match input.tag()? {
        b'F' => Mode::Fixed,
        b'T' => Mode::Trial,
        b'L' => Mode::Level,
        other => return Err(format!("no mode has the tag {other}")),
    };
    Ok(Precision { eps, mode, ratios: Vec::new() })
}

fn read_ratios(input: &mut Reader<'_>, model: &Model) -> Decoded<Vec<f64>> {
    let ratios = input.list(|input| match input.float()? {
        ratio if ratio > 0.0 && ratio <= 1.0 => Ok(ratio),
        ratio => Err(format!("a ratio is {ratio:?}")),
    })?;
    let fits = [0, model.vars().len()].contains(&ratios.len());
    if fits { Ok(ratios) } else { Err("there is not one ratio for each variable".to_owned()) }
}

fn read_findings(input: &mut Reader<'_>, model: &Model) -> Decoded<Findings> {
    let mut findings = Findings::default();
    for _ in 0..input.length()? {
        let (bounds, region) = (read_box(input, model)?, read_box(input, model)?.into());
        findings.add_root(Root { bounds, region, is_proved: input.flag()? });
    }
    findings.inner = input.list(|input| read_box(input, model))?;
    findings.unknown = input.list(|input| read_box(input, model))?;
    Ok(findings)
}

fn read_node(input: &mut Reader<'_>, model: &Model) -> Decoded<Node> {
    // The first box is empty if the domain of an integer holds none.
    let read_bound = |var| match input.interval()? {
        x if x.is_empty() && !model.domain(var).is_empty() => Err("a box is empty".to_owned()),
        x => Ok(x),
    };
    let bounds = model.vars().map(read_bound).collect::<Decoded<_>>()?;
    let split = input.option(|input| input.below(model.vars().len(), "variable"))?.map(Var::from_index);
    match input.float()? {
        share @ 0.0..=1.0 => Ok(Node { bounds, split, share }),
        share => Err(format!("a share is {share:?}")),
    }
}

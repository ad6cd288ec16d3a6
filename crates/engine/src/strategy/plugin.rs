//! A registered contractor, and how each kind is built.

use std::ops::RangeInclusive;

use super::{OptionInfo, Options};
use crate::{BuildError, Context, Contractor, Strategy, Target};

/// The position of the value at fault, with the arguments before the options, and what is wrong with it.
type OptionFault = (usize, String);
type Make = fn(Vec<Strategy>, &[&str], &[(&str, &str)]) -> Result<Strategy, OptionFault>;

/// An entry of the registry, made by [`register_contractor!`](crate::register_contractor).
#[derive(Clone, Copy, Debug)]
pub struct Plugin {
    name: &'static str,
    doc: &'static str,
    arity: (usize, usize),
    parameters: &'static [&'static str],
    options: fn() -> Vec<OptionInfo>,
    pub(super) origin: &'static str,
    pub(super) make: Make,
}

impl Plugin {
    #[doc(hidden)]
    pub const fn __new<O: Options>(doc: &'static str, origin: &'static str) -> Self {
        let arity = (*O::ARITY.start(), *O::ARITY.end());
        Self {
            name: O::NAME,
            doc,
            origin,
            arity,
            parameters: O::PARAMETERS,
            options: O::describe,
            make: make::<O>,
        }
    }

    /// Its name in strategy text.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// The first paragraph of its doc comment, on one line.
    pub fn summary(&self) -> String {
        let lines = self.doc.lines().map(str::trim).take_while(|line| !line.is_empty());
        lines.collect::<Vec<_>>().join(" ")
    }

    /// How many inner strategies it takes.
    pub fn arity(&self) -> RangeInclusive<usize> {
        self.arity.0..=self.arity.1
    }

    /// The names of the values that must be given in order, as in `polar(x, y, r, t)`.
    pub fn parameters(&self) -> &'static [&'static str] {
        self.parameters
    }

    /// Its options.
    pub fn options(&self) -> Vec<OptionInfo> {
        (self.options)()
    }
}

fn make<O: Options>(
    inner: Vec<Strategy>,
    arguments: &[&str],
    given: &[(&str, &str)],
) -> Result<Strategy, OptionFault> {
    let mut options = O::from_arguments(arguments)?;
    for (position, (name, text)) in (arguments.len()..).zip(given) {
        options.set(name, text).and_then(|()| options.check()).map_err(|message| (position, message))?;
    }
    Ok(Strategy::__from_options(options, inner))
}

pub(super) fn check_arity(arity: &RangeInclusive<usize>, given: usize) -> Result<(), String> {
    let expected = match (*arity.start(), *arity.end()) {
        _ if arity.contains(&given) => return Ok(()),
        (0, 0) => "no inner strategy".to_owned(),
        (1, 1) => "one inner strategy".to_owned(),
        (1, usize::MAX) => "at least one inner strategy".to_owned(),
        (least, usize::MAX) => format!("at least {least} inner strategies"),
        (least, most) if least == most => format!("{least} inner strategies"),
        (least, most) => format!("{least} to {most} inner strategies"),
    };
    Err(format!("it takes {expected}, not {given}"))
}

/// What a strategy builds: one contractor, or several for AC3 to schedule.
#[doc(hidden)]
pub enum Built {
    One(Box<dyn Contractor>),
    Many(Vec<Box<dyn Contractor>>),
}

impl Built {
    pub fn per_constraint<O: Options, C: Into<Box<dyn Contractor>>>(
        options: &O,
        context: &mut Context<'_>,
        make: impl Fn(&O, &Target<'_>) -> Result<C, BuildError>,
    ) -> Result<Self, BuildError> {
        let parts = context.targets().map(|(index, target)| {
            context.part(O::NAME, Some(index), |_| make(options, &target).map(Into::into))
        });
        parts.collect::<Result<_, _>>().map(Self::Many)
    }

    pub fn whole_model<O: Options, C: Into<Box<dyn Contractor>>>(
        options: &O,
        context: &mut Context<'_>,
        make: impl FnOnce(&O, &mut Context<'_>) -> Result<C, BuildError>,
    ) -> Result<Self, BuildError> {
        context.part(O::NAME, None, |context| make(options, context).map(Into::into)).map(Self::One)
    }

    pub fn combinator<O: Options, I: ?Sized, C: Into<Box<dyn Contractor>>>(
        options: &O,
        inner: &I,
        context: &mut Context<'_>,
        make: impl FnOnce(&O, &I, &mut Context<'_>) -> Result<C, BuildError>,
    ) -> Result<Self, BuildError> {
        Self::whole_model(options, context, |options, context| make(options, inner, context))
    }

    pub(crate) fn into_vec(self) -> Vec<Box<dyn Contractor>> {
        match self {
            Self::One(contractor) => vec![contractor],
            Self::Many(contractors) => contractors,
        }
    }
}

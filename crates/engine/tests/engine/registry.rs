//! Registration by macro and by hand.

use std::ops::RangeInclusive;

use boxshave_engine::__private::{Built, Options};
use boxshave_engine::{
    BuildError, Context, OptionInfo, Plugin, Propagator, Strategy, plugins, register, register_contractor,
};
use boxshave_hc4::{Hc4, hc4};

use crate::{iv, model, propagated};

register_contractor! {
    /// Runs a strategy, and says so
    /// in a note.
    ///
    /// This paragraph is no part of the summary.
    name: noted,
    options: Noted {
        /// The number in the note.
        number: u32 = 3 => 1..=9,
        /// Whether to refuse the model.
        refuse: bool = false,
    },
    around: |options, inner, context| {
        context.note(format!("number {}", options.number));
        if options.refuse { Err(BuildError::new("as asked")) } else { context.build(inner) }
    },
}

#[test]
fn a_plugin_is_listed_in_order_with_its_summary_and_options() {
    let all = plugins().unwrap();
    assert!(all.is_sorted_by_key(Plugin::name));
    let plugin = all.iter().find(|plugin| plugin.name() == "noted").unwrap();
    assert_eq!((&*plugin.summary(), plugin.arity()), ("Runs a strategy, and says so in a note.", 1..=1));
    let options: Vec<_> =
        plugin.options().iter().map(|o| format!("{}={}: {}", o.name, o.default, o.summary)).collect();
    assert_eq!(options, ["number=3: The number in the note.", "refuse=false: Whether to refuse the model."]);
}

#[test]
fn options_reach_the_plugin_typed_or_as_text() {
    let (model, _) = model::<1>();
    let build = |strategy: Strategy| Propagator::new(&model, &strategy).map(|built| built.notes().join(""));
    assert_eq!(build(noted(hc4())).unwrap(), "number 3");
    assert_eq!(build(Noted::default().number(5).of(hc4())).unwrap(), "number 5");
    assert_eq!(build("noted(hc4, number=7)".parse().unwrap()).unwrap(), "number 7");
    assert_eq!(build("noted(hc4, refuse=true)".parse().unwrap()).unwrap_err().to_string(), "noted: as asked");
}

/// Stands for a plugin on a platform where `inventory` finds none: the macro would submit it.
#[derive(Default)]
struct Unlisted;

impl Options for Unlisted {
    const NAME: &'static str = "unlisted";
    const ARITY: RangeInclusive<usize> = 0..=0;
    const PARAMETERS: &[&str] = &[];

    fn from_arguments(_: &[&str]) -> Result<Self, (usize, String)> {
        Ok(Self)
    }

    fn arguments(&self) -> Vec<String> {
        Vec::new()
    }

    fn describe() -> Vec<OptionInfo> {
        Vec::new()
    }

    fn given(&self) -> Vec<(&'static str, String)> {
        Vec::new()
    }

    fn set(&mut self, _: &str, _: &str) -> Result<(), String> {
        Ok(())
    }

    fn check(&self) -> Result<(), String> {
        Ok(())
    }

    fn build(&self, _: &[Strategy], context: &mut Context<'_>) -> Result<Built, BuildError> {
        context.build(&hc4()).map(Built::One)
    }
}

#[test]
fn a_plugin_can_be_registered_by_hand_and_twice() {
    assert!("unlisted".parse::<Strategy>().is_err());
    let unlisted = Plugin::__new::<Unlisted>("", "here");
    [unlisted, unlisted, Hc4::PLUGIN].into_iter().for_each(register);
    let (mut model, [x]) = model();
    model.add(x.at_most(1));
    assert_eq!(propagated(&model, "seq(unlisted, hc4)".parse::<Strategy>().unwrap()), Ok(vec![iv(0, 1)]));
}

//! Warnings on names that are given beside a model, and that nothing uses.

use super::mistakes::SHOWN;
use super::undeclared::skeleton;
use super::{Doubt, Mention, Parser};
use crate::fault::Fault;

/// So many undeclared names are offered in a hint.
const OFFERED: usize = 4;

impl Parser<'_> {
    pub(super) fn doubt_unused(&mut self) {
        if !self.additions.warns_of_unused {
            return;
        }
        let mut unused = std::mem::take(&mut self.declared);
        unused.retain(|it| !self.names.usage[it.slot].is_read);
        unused.sort_by_key(|it| it.slot);
        unused.dedup_by_key(|it| it.slot);
        for (position, Mention { name, text, span, .. }) in unused.into_iter().enumerate() {
            let fault = Fault::new(format!("no constraint uses `{name}`"));
            // Each hint takes a search through all names.
            let fault = if position < SHOWN { fault.hint(self.in_place_of(name)) } else { fault };
            self.texts[text].2.add(Doubt::Unused, span, || fault);
        }
    }

    /// A hint on what the constraints may have in place of a name.
    fn in_place_of(&self, name: &str) -> String {
        let undeclared = || self.undeclared.iter().map(|it| it.name);
        let alike = undeclared().find(|other| skeleton(other).eq_ignore_ascii_case(&skeleton(name)));
        if let Some(other) = alike.or_else(|| self.similar_name(name)) {
            return format!("did you mean `{other}`?");
        }
        if !(1..=OFFERED).contains(&self.undeclared.len()) {
            return "check its spelling, or remove it".to_owned();
        }
        let names: Vec<String> = undeclared().map(|other| format!("`{other}`")).collect();
        format!("check its spelling, or remove it; the equations leave {} undeclared", names.join(", "))
    }
}

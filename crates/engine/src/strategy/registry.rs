//! The plugins that strategy text can name.

use std::sync::{Mutex, PoisonError};

use crate::{Ac3, Fixpoint, Plugin, Qinter, Seq, Switch, Union};

inventory::collect!(Plugin);

static REGISTERED: Mutex<Vec<Plugin>> = Mutex::new(Vec::new());

/// Two plugins have one name.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("two contractors are named `{name}`: one in `{first}` and one in `{second}`")]
pub struct RegistryError {
    name: &'static str,
    first: &'static str,
    second: &'static str,
}

/// Registers a plugin by hand, for platforms where `inventory` finds none.
/// It does no harm if the plugin is registered already.
pub fn register(plugin: Plugin) {
    REGISTERED.lock().unwrap_or_else(PoisonError::into_inner).push(plugin);
}

/// Every plugin and combinator, sorted by name. A program's own plugin takes the place of one of boxshave's with the
/// same name, so that a new release cannot break it.
///
/// # Errors
/// If two have one name.
pub fn plugins() -> Result<Vec<Plugin>, RegistryError> {
    let mut all =
        vec![Ac3::PLUGIN, Fixpoint::PLUGIN, Qinter::PLUGIN, Seq::PLUGIN, Switch::PLUGIN, Union::PLUGIN];
    all.extend(inventory::iter::<Plugin>.into_iter().copied());
    all.extend(REGISTERED.lock().unwrap_or_else(PoisonError::into_inner).iter().copied());
    all.sort_by_key(|plugin| (plugin.name(), plugin.origin));
    all.dedup_by_key(|plugin| (plugin.name(), plugin.origin));
    let is_bundled = |plugin: &Plugin| plugin.origin.starts_with("boxshave_");
    let own: Vec<&str> =
        all.iter().filter(|plugin| !is_bundled(plugin)).map(|plugin| plugin.name()).collect();
    all.retain(|plugin| !(is_bundled(plugin) && own.contains(&plugin.name())));
    match all.windows(2).find(|pair| pair[0].name() == pair[1].name()) {
        Some(pair) => {
            Err(RegistryError { name: pair[0].name(), first: pair[0].origin, second: pair[1].origin })
        }
        None => Ok(all),
    }
}

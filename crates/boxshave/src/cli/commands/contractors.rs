//! `contractors`: lists the registry.

use std::io::{self, Write};

use crate::Plugin;
use crate::cli::destination::to_stdout;
use crate::cli::failure::Failure;
use crate::cli::terminal::Palette;

pub fn run() -> Result<(), Failure> {
    let plugins = crate::plugins()?;
    let (combinators, contractors): (Vec<_>, Vec<_>) = plugins.iter().partition(|it| *it.arity().end() > 0);
    let palette = Palette::of_stdout();
    to_stdout(|out| {
        for (title, plugins) in [("Contractors:", contractors), ("Combinators of strategies S:", combinators)]
        {
            writeln!(out, "{title}\n")?;
            plugins.into_iter().try_for_each(|plugin| describe(out, plugin, palette))?;
        }
        writeln!(out, "Options are shown with their defaults. Write them last, as in")?;
        writeln!(out, "  --strategy 'fixpoint(seq(hc4, vsbc(arith=f32)), ratio=0.01)'")
    })
}

fn describe(out: &mut impl Write, plugin: &Plugin, palette: Palette) -> io::Result<()> {
    writeln!(out, "  {}\n      {}", palette.heading(&signature(plugin)), plugin.summary())?;
    let options = plugin.options();
    let settings: Vec<String> = options.iter().map(|it| format!("{}={}", it.name, it.default)).collect();
    let width = settings.iter().map(|setting| setting.chars().count()).max().unwrap_or(0);
    for (setting, option) in settings.iter().zip(&options) {
        let summary = option.summary.split_whitespace().collect::<Vec<_>>().join(" ");
        writeln!(out, "        {setting:width$}  {summary}")?;
    }
    writeln!(out)
}

/// The name with its inner strategies, as in `seq(S, ...)`.
fn signature(plugin: &Plugin) -> String {
    let (fewest, most) = plugin.arity().into_inner();
    if !plugin.parameters().is_empty() {
        return format!("{}({})", plugin.name(), plugin.parameters().join(", "));
    }
    if most == 0 {
        return plugin.name().to_owned();
    }
    let mut inner = vec!["S"; fewest.max(1)];
    inner.extend((most > inner.len()).then_some("..."));
    format!("{}({})", plugin.name(), inner.join(", "))
}

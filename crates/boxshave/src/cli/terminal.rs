//! Colours, and messages on standard error.

use std::fmt::Display;
use std::io::{self, Write};

use anstream::{AutoStream, ColorChoice};
use clap::builder::styling::{AnsiColor, Style};

/// Prints a line on standard error. Unlike `eprintln!`, it does not panic if that is closed.
pub fn note(message: impl Display) {
    let _ = io::stderr().write_all(format!("{message}\n").as_bytes());
}

/// Colours text, if its stream is a terminal and `NO_COLOR` is not set.
#[derive(Clone, Copy)]
pub struct Palette {
    has_color: bool,
}

impl Palette {
    pub const PLAIN: Self = Self { has_color: false };

    pub fn of_stdout() -> Self {
        Self { has_color: AutoStream::choice(&io::stdout()) != ColorChoice::Never }
    }

    pub fn of_stderr() -> Self {
        Self { has_color: AutoStream::choice(&io::stderr()) != ColorChoice::Never }
    }

    pub fn has_color(self) -> bool {
        self.has_color
    }

    pub fn good(self, text: &str) -> String {
        self.paint(AnsiColor::Green.on_default().bold(), text)
    }

    pub fn doubtful(self, text: &str) -> String {
        self.paint(AnsiColor::Yellow.on_default().bold(), text)
    }

    pub fn bad(self, text: &str) -> String {
        self.paint(AnsiColor::Red.on_default().bold(), text)
    }

    pub fn heading(self, text: &str) -> String {
        self.paint(Style::new().bold(), text)
    }

    fn paint(self, style: Style, text: &str) -> String {
        if self.has_color { format!("{style}{text}{style:#}") } else { text.to_owned() }
    }
}

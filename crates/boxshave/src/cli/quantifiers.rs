//! `--exists` and `--forall`, whose order among each other matters.

use clap::{Arg, ArgAction, ArgMatches, Args, Command, Error, FromArgMatches};

use crate::formats::Reader;

type Bind = fn(Reader, String) -> Reader;

const FLAGS: [(&str, Bind, &str); 2] = [
    ("exists", Reader::exists, "Ask that the constraints hold for some value, as in 'p in [-1, 1]'"),
    ("forall", Reader::for_all, "Ask that they hold for every value; the two nest in the order given"),
];

/// Each with its place on the command line, in order.
pub struct Quantifiers(Vec<(usize, Bind, String)>);

impl Quantifiers {
    pub fn apply(&self, reader: Reader) -> Reader {
        self.0.iter().fold(reader, |reader, (_, bind, text)| bind(reader, text.clone()))
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

impl FromArgMatches for Quantifiers {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, Error> {
        let mut given = Vec::new();
        for (flag, bind, _) in FLAGS {
            let (places, texts) = (matches.indices_of(flag), matches.get_many::<String>(flag));
            let both = places.into_iter().flatten().zip(texts.into_iter().flatten());
            given.extend(both.map(|(place, text)| (place, bind, text.clone())));
        }
        given.sort_by_key(|&(place, ..)| place);
        Ok(Self(given))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), Error> {
        Self::from_arg_matches(matches).map(|new| *self = new)
    }
}

impl Args for Quantifiers {
    fn augment_args(command: Command) -> Command {
        let argument = |(flag, _, help)| {
            Arg::new(flag).long(flag).value_name("TEXT").action(ArgAction::Append).help(help)
        };
        command.args(FLAGS.map(argument))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

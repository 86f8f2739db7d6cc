//! Definitions as the flags of a command.

use std::marker::PhantomData;

use clap::{Arg, ArgAction, ArgMatches, Command};

use super::chosen::Chosen;
use super::definition::{Definition, Form};
use super::limits;
use crate::base::limits::Limits;

/// Which options a command has. Every command that reads a model also has the limits.
pub(crate) trait Table {
    /// Whether each limit can also be set in the environment: `--max-work` as `DIRECTRIX_MAX_WORK`.
    const HAS_VARIABLES: bool = false;

    fn definitions() -> Vec<Definition>;

    fn default_limits() -> Limits {
        Limits::default()
    }
}

/// To be flattened into a command's arguments.
pub(crate) struct Flags<T> {
    pub chosen: Chosen,
    table: PhantomData<T>,
}

fn flag(definition: Definition) -> Arg {
    let flag = Arg::new(definition.name).long(definition.name).help(definition.help.clone());
    let with_value = flag.clone().value_name(definition.value_name);
    let flag = match &definition.form {
        Form::Switch => return flag.action(ArgAction::SetTrue),
        Form::OneOf(spellings) => {
            let choices = clap::builder::PossibleValuesParser::new(spellings.iter().copied());
            return with_value.value_parser(choices).ignore_case(true);
        }
        Form::Number(_) => with_value.allow_negative_numbers(true),
        Form::List => with_value.action(ArgAction::Append),
        #[cfg(feature = "render")]
        Form::Station => with_value.allow_hyphen_values(true),
        Form::Text => with_value,
    };
    // A trial, so that clap refuses a wrong value in its usual words.
    flag.value_parser(move |text: &str| definition.set(&mut Chosen::default(), text).map(|()| text.to_owned()))
}

fn variable(flag: &str) -> &'static str {
    // Clap keeps the name for as long as the program runs.
    format!("DIRECTRIX_{}", flag.to_ascii_uppercase().replace('-', "_")).leak()
}

impl<T: Table> clap::Args for Flags<T> {
    fn augment_args(command: Command) -> Command {
        let limit_flag = |limit: Definition| {
            let variable = T::HAS_VARIABLES.then(|| variable(limit.name));
            flag(limit).help_heading("Limits").env(variable)
        };
        let limit_flags = limits::definitions(&T::default_limits()).into_iter().map(limit_flag);
        command.args(T::definitions().into_iter().map(flag)).args(limit_flags)
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl<T: Table> clap::FromArgMatches for Flags<T> {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let mut flags = Self { chosen: Chosen::default(), table: PhantomData };
        flags.chosen.options.limits = T::default_limits();
        flags.update_from_arg_matches(matches)?;
        Ok(flags)
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        for definition in T::definitions().into_iter().chain(limits::definitions(&T::default_limits())) {
            let texts: Vec<&str> = match definition.form {
                Form::Switch => matches.get_flag(definition.name).then_some("true").into_iter().collect(),
                _ => matches.get_many::<String>(definition.name).into_iter().flatten().map(String::as_str).collect(),
            };
            for text in texts {
                let result = definition.set(&mut self.chosen, text);
                result.map_err(|advice| clap::Error::raw(clap::error::ErrorKind::ValueValidation, advice))?;
            }
        }
        Ok(())
    }
}

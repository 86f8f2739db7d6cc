//! One option: its name, its help, how its value is written, and what it sets.

use std::ops::RangeInclusive;
use std::sync::Arc;

use super::choice::{Choice, Spelling};
use super::chosen::Chosen;
use super::values;

/// How a value is written.
#[derive(Clone)]
pub(crate) enum Form {
    /// A flag without a value; a parameter that is true or false.
    Switch,
    /// Within a range, if it has one.
    Number(Option<RangeInclusive<f64>>),
    /// Separated by commas, or the option repeated.
    List,
    OneOf(Vec<Spelling>),
    /// Text that may start with a minus.
    #[cfg(feature = "render")]
    Station,
    Text,
}

/// Reads a value into its place. The error says what to give instead.
type Setter = Arc<dyn Fn(&mut Chosen, &str) -> Result<(), String> + Send + Sync>;

#[derive(Clone)]
pub(crate) struct Definition {
    /// The parameter, and the flag without its dashes.
    pub name: &'static str,
    /// What stands for the value in a command's help.
    pub value_name: &'static str,
    pub help: String,
    pub form: Form,
    /// What the library's messages call it, such as `Options::tolerance`.
    pub in_library: Option<&'static str>,
    setter: Setter,
}

impl Definition {
    /// An option with one value, which `parse` reads. Its error says what to give instead.
    pub fn value<T: 'static>(
        name: &'static str,
        value_name: &'static str,
        parse: fn(&str) -> Result<T, String>,
        set: fn(&mut Chosen, T),
    ) -> Self {
        let setter: Setter = Arc::new(move |chosen, text| parse(text).map(|value| set(chosen, value)));
        Self { name, value_name, help: String::new(), form: Form::Text, in_library: None, setter }
    }

    /// As [`value`](Self::value), for a number, which may be negative.
    pub fn number(
        name: &'static str,
        value_name: &'static str,
        parse: fn(&str) -> Result<f64, String>,
        set: fn(&mut Chosen, f64),
    ) -> Self {
        Self { form: Form::Number(None), ..Self::value(name, value_name, parse, set) }
    }

    /// A distance along an alignment, or one of its stations.
    #[cfg(feature = "render")]
    pub fn station(name: &'static str, set: fn(&mut Chosen, crate::model::Station)) -> Self {
        Self { form: Form::Station, ..Self::value(name, "STATION", str::parse, set) }
    }

    pub fn switch(name: &'static str, set: fn(&mut Chosen, bool)) -> Self {
        Self { form: Form::Switch, ..Self::value(name, "", values::switch, set) }
    }

    /// One value of an enum, in any case.
    pub fn choice<T: Choice>(name: &'static str, value_name: &'static str, set: fn(&mut Chosen, T)) -> Self {
        let parse = |text: &str| {
            let found = T::ALL.iter().find(|value| value.spelling().name.eq_ignore_ascii_case(text));
            found.copied().ok_or_else(String::new)
        };
        let spellings = T::ALL.iter().map(|value| value.spelling()).collect();
        Self { form: Form::OneOf(spellings), ..Self::value(name, value_name, parse, set) }
    }

    /// Words with commas between them. `add` gets each in turn, without the spaces around it.
    pub fn list(name: &'static str, value_name: &'static str, add: fn(&mut Chosen, String)) -> Self {
        let setter: Setter = Arc::new(move |chosen, text| {
            text.split(',').for_each(|word| add(chosen, word.trim().to_owned()));
            Ok(())
        });
        Self { name, value_name, help: String::new(), form: Form::List, in_library: None, setter }
    }

    /// One line without a full stop, which ends in `[default: …]` if there is one.
    pub fn help(self, help: impl Into<String>) -> Self {
        Self { help: help.into(), ..self }
    }

    /// The library's messages name the option thus, in backticks. They are reworded to name the flag or parameter.
    pub fn in_library(self, name: &'static str) -> Self {
        Self { in_library: Some(name), ..self }
    }

    /// The range that a number's `parse` allows, for the service's description.
    pub fn within(self, range: RangeInclusive<f64>) -> Self {
        Self { form: Form::Number(Some(range)), ..self }
    }

    /// Gives a choice one more value, which is none of its enum's.
    pub fn or(mut self, name: &'static str, help: &'static str, set: fn(&mut Chosen)) -> Self {
        if let Form::OneOf(spellings) = &mut self.form {
            spellings.push(Spelling { name, help, in_library: name });
        }
        let others = self.setter;
        let setter: Setter = Arc::new(move |chosen, text| {
            if !text.eq_ignore_ascii_case(name) {
                return others(chosen, text);
            }
            set(chosen);
            Ok(())
        });
        Self { setter, ..self }
    }

    /// Reads a value into `chosen`. The error says what to give instead.
    pub fn set(&self, chosen: &mut Chosen, text: &str) -> Result<(), String> {
        (self.setter)(chosen, text).map_err(|advice| match &self.form {
            Form::OneOf(spellings) => {
                let names: Vec<&str> = spellings.iter().map(|spelling| spelling.name).collect();
                format!("give one of {}", names.join(", "))
            }
            _ => advice,
        })
    }
}

//! Query parameters: the command line's options, by the same definitions.

use super::problem::{Kind, Problem};
use super::product::Product;
use super::settings::Settings;
use crate::app::options::{self, Chosen, Definition, Form};

/// The routes that take a model.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Operation {
    Mesh,
    Render,
    Check,
}

impl Operation {
    pub const ALL: [Self; 3] = [Self::Mesh, Self::Render, Self::Check];

    pub fn path(self) -> &'static str {
        match self {
            Self::Mesh => "/v1/mesh",
            Self::Render => "/v1/render",
            Self::Check => "/v1/check",
        }
    }

    /// The options of the command of the same name, and what a request needs in place of files and an exit status.
    pub fn parameters(self) -> Vec<Definition> {
        let mut parameters = match self {
            Self::Mesh => options::of_mesh().into_iter().map(with_report_as_format).collect(),
            Self::Render => options::of_render(),
            Self::Check => options::of_check(),
        };
        parameters.push(Definition::switch("strict", |chosen, is_on| chosen.is_strict = is_on).help(match self {
            Self::Check => "Answer 422 if there is any error or warning",
            _ => "Answer 422 rather than give a partial result",
        }));
        parameters
    }
}

/// A response is one file, so a request asks for the report instead of a mesh.
fn with_report_as_format(parameter: Definition) -> Definition {
    if parameter.name != "format" {
        return parameter;
    }
    let help = "The quantities and diagnostics of each element";
    parameter.or("report", help, |chosen| chosen.is_report_only = true).help("What to write [default: glb]")
}

pub(super) struct Query {
    pub operation: Operation,
    pub chosen: Chosen,
}

fn bad_option(detail: impl Into<String>) -> Problem {
    Problem::new(Kind::BadOption, detail)
}

impl Query {
    pub fn parse(operation: Operation, text: &str, settings: &Settings) -> Result<Self, Problem> {
        let mut chosen = Chosen { backend: settings.backend, ..Chosen::default() };
        chosen.options.limits = settings.limits.clone();
        let parameters = operation.parameters();
        let mut given = Vec::new();
        for (name, value) in form_urlencoded::parse(text.as_bytes()) {
            let Some(parameter) = parameters.iter().find(|parameter| parameter.name == name) else {
                let known = parameters.iter().map(|parameter| parameter.name).collect::<Vec<_>>().join(", ");
                let path = operation.path();
                return Err(bad_option(format!("there is no parameter `{name:.40}`: {path} takes {known}")));
            };
            let wrong = |advice: &str| bad_option(format!("{name}={value:.40}: {advice}"));
            match parameter.form {
                Form::List if value.split(',').any(str::is_empty) => {
                    return Err(wrong("give one value or more, with commas between them"));
                }
                Form::List => {}
                _ if given.contains(&parameter.name) => return Err(bad_option(format!("`{name}` is given twice"))),
                _ => given.push(parameter.name),
            }
            parameter.set(&mut chosen, &value).map_err(|advice| wrong(&advice))?;
        }
        if chosen.report_format.is_some() && !chosen.is_report_only {
            return Err(bad_option("`report-format` needs format=report"));
        }
        if operation == Operation::Render {
            require_drawable(&chosen, settings.image_pixels)?;
        }
        Ok(Self { operation, chosen })
    }

    /// What /v1/mesh is asked for.
    pub fn product(&self) -> Product {
        if self.chosen.is_report_only {
            Product::Report(self.chosen.report_format.unwrap_or_default())
        } else {
            Product::Mesh(self.chosen.format.unwrap_or_default())
        }
    }
}

fn require_drawable(Chosen { view, .. }: &Chosen, most_pixels: u64) -> Result<(), Problem> {
    view.check()?;
    let pixels = u64::from(view.size.width) * u64::from(view.size.height);
    if pixels > most_pixels {
        let detail = format!("the image has {pixels} pixels, allowed are {most_pixels} (--max-pixels)");
        return Err(Problem::new(Kind::TooLarge, detail));
    }
    Ok(())
}

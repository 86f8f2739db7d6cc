//! Query parameters: the command line's options. One table both reads them and describes them.

use clap::ValueEnum;
use utoipa::openapi::schema::{ArrayBuilder, ObjectBuilder, Schema, Type};

use super::Settings;
use super::problem::{Kind, Problem};
use super::product::Product;
use crate::engine::{Backend, Options};
use crate::output::ReportFormat;
use crate::output::picture::{ColourBy, View, Viewpoint};
use crate::read::ifc::Directions;

/// The routes that take a model.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Operation {
    Mesh,
    Render,
    Check,
}

/// How a value is written.
enum Form {
    Switch,
    Number,
    Tolerance,
    /// Separated by commas, or the parameter repeated.
    List,
    OneOf(Vec<String>),
    Text,
}

pub(super) struct Parameter {
    pub name: &'static str,
    pub help: &'static str,
    form: Form,
    /// Takes the name and the value.
    set: fn(&mut Query, &str, &str) -> Result<(), String>,
}

pub(super) struct Query {
    pub operation: Operation,
    pub options: Options,
    /// Without one, a picture takes what its pixels need.
    pub tolerance: Option<f64>,
    pub backend: Backend,
    pub product: Product,
    report_format: Option<ReportFormat>,
    pub view: View,
    pub is_strict: bool,
}

fn switch(text: &str) -> Result<bool, String> {
    match text {
        "true" | "" => Ok(true),
        "false" => Ok(false),
        _ => Err("give true or false".to_owned()),
    }
}

fn extend(list: &mut Vec<String>, text: &str) -> Result<(), String> {
    if text.split(',').any(str::is_empty) {
        return Err("give types or GlobalIds, with commas between them".to_owned());
    }
    list.extend(text.split(',').map(str::to_owned));
    Ok(())
}

fn names<T: ValueEnum>() -> Vec<String> {
    T::value_variants().iter().filter_map(T::to_possible_value).map(|value| value.get_name().to_owned()).collect()
}

fn one_of<T: ValueEnum>(text: &str) -> Result<T, String> {
    T::from_str(text, false).map_err(|_| format!("give one of {}", names::<T>().join(", ")))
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

    pub fn parameters(self) -> Vec<Parameter> {
        let mut all = match self {
            Self::Mesh => mesh_parameters(),
            Self::Render => view_parameters(),
            Self::Check => Vec::new(),
        };
        all.extend([
            Parameter {
                name: "tolerance",
                help: match self {
                    Self::Mesh => "Metres that the exact surface may be from the mesh; 0.001 by default",
                    Self::Render => {
                        "Metres that the exact surface may be from the mesh; by default, to suit the pixels"
                    }
                    Self::Check => "Metres; smaller gaps and misses get no warning; 0.001 by default",
                },
                form: Form::Tolerance,
                set: |query, _, text| Options::parse_tolerance(text).map(|metres| query.tolerance = Some(metres)),
            },
            Parameter {
                name: "include",
                help: "Only these types (with their subtypes) or GlobalIds",
                form: Form::List,
                set: |query, _, text| extend(&mut query.options.include, text),
            },
            Parameter {
                name: "exclude",
                help: "Leave out these types (with their subtypes) or GlobalIds",
                form: Form::List,
                set: |query, _, text| extend(&mut query.options.exclude, text),
            },
            Parameter {
                name: "directions",
                help: "The axes in which a position's Axis and RefDirection are read",
                form: Form::OneOf(names::<Directions>()),
                set: |query, _, text| one_of(text).map(|directions| query.options.directions = directions),
            },
            Parameter {
                name: "strict",
                help: match self {
                    Self::Check => "Answer 422 if there is any error or warning",
                    _ => "Answer 422 rather than give a partial result",
                },
                form: Form::Switch,
                set: |query, _, text| switch(text).map(|is_on| query.is_strict = is_on),
            },
        ]);
        all
    }
}

fn mesh_parameters() -> Vec<Parameter> {
    vec![
        Parameter {
            name: "format",
            help: "What to write; glb by default. `report` gives the quantities and diagnostics of each element",
            form: Form::OneOf(Product::by_name().map(|(name, _)| name.to_owned()).collect()),
            set: |query, _, text| Product::named(text).map(|product| query.product = product),
        },
        Parameter {
            name: "report-format",
            help: "The form of the report; json by default",
            form: Form::OneOf(names::<ReportFormat>()),
            set: |query, _, text| one_of(text).map(|format| query.report_format = Some(format)),
        },
        Parameter {
            name: "center",
            help: "Move the model to the origin; the header directrix-offset tells by how much",
            form: Form::Switch,
            set: |query, _, text| switch(text).map(|is_on| query.options.center = is_on),
        },
        Parameter {
            name: "backend",
            help: "Where the kernels run; the server's choice by default",
            form: Form::OneOf(names::<Backend>()),
            set: |query, _, text| one_of(text).map(|backend| query.backend = backend),
        },
    ]
}

fn view_parameters() -> Vec<Parameter> {
    let form = |name| match name {
        "view" => Form::OneOf(names::<Viewpoint>()),
        "color-by" => Form::OneOf(names::<ColourBy>()),
        "wireframe" | "bare" => Form::Switch,
        "azimuth" | "elevation" | "from" | "to" | "station" => Form::Number,
        _ => Form::Text,
    };
    let parameter =
        |(name, help)| Parameter { name, help, form: form(name), set: |query, name, text| query.view.set(name, text) };
    View::PARAMETERS.into_iter().map(parameter).collect()
}

impl Parameter {
    pub fn schema(&self) -> Schema {
        let of = |kind| ObjectBuilder::new().schema_type(kind);
        let (least, most) = Options::TOLERANCES.into_inner();
        match &self.form {
            Form::Switch => of(Type::Boolean).into(),
            Form::Number => of(Type::Number).into(),
            Form::Tolerance => of(Type::Number).minimum(Some(least)).maximum(Some(most)).into(),
            Form::List => ArrayBuilder::new().items(of(Type::String).min_length(Some(1))).into(),
            Form::OneOf(names) => of(Type::String).enum_values(Some(names.clone())).into(),
            Form::Text => of(Type::String).into(),
        }
    }
}

impl Query {
    pub fn parse(operation: Operation, text: &str, settings: &Settings) -> Result<Self, Problem> {
        let mut query = Self {
            operation,
            options: Options { limits: settings.limits.clone(), ..Options::default() },
            tolerance: None,
            backend: settings.backend,
            product: Product::default(),
            report_format: None,
            view: View::default(),
            is_strict: false,
        };
        let (parameters, mut given) = (operation.parameters(), Vec::new());
        let bad = |detail| Problem::new(Kind::BadOption, detail);
        for (name, value) in form_urlencoded::parse(text.as_bytes()) {
            let Some(parameter) = parameters.iter().find(|parameter| parameter.name == name) else {
                let known = parameters.iter().map(|parameter| parameter.name).collect::<Vec<_>>().join(", ");
                return Err(bad(format!("there is no parameter `{name:.40}`: {} takes {known}", operation.path())));
            };
            if given.contains(&parameter.name) {
                return Err(bad(format!("`{name}` is given twice")));
            } else if !matches!(parameter.form, Form::List) {
                given.push(parameter.name);
            }
            (parameter.set)(&mut query, &name, &value).map_err(|cause| bad(format!("{name}={value:.40}: {cause}")))?;
        }
        query.options.tolerance = query.tolerance.unwrap_or(Options::DEFAULT_TOLERANCE);
        match (&mut query.product, query.report_format) {
            (Product::Report(format), Some(chosen)) => *format = chosen,
            (Product::Mesh(_), Some(_)) => return Err(bad("`report-format` needs format=report".to_owned())),
            (_, None) => {}
        }
        if operation == Operation::Render {
            query.view.check()?;
            let (pixels, most) =
                (u64::from(query.view.size.width) * u64::from(query.view.size.height), settings.image_pixels);
            if pixels > most {
                let detail = format!("the image has {pixels} pixels, allowed are {most} (--max-pixels)");
                return Err(Problem::new(Kind::TooLarge, detail));
            }
        }
        Ok(query)
    }
}

//! /openapi.json, made from the tables that the routes themselves use.

use std::collections::BTreeMap;

use utoipa::openapi::path::{OperationBuilder, ParameterBuilder, ParameterIn};
use utoipa::openapi::request_body::RequestBodyBuilder;
use utoipa::openapi::schema::{ArrayBuilder, KnownFormat, ObjectBuilder, Schema, SchemaFormat, SchemaType, Type};
use utoipa::openapi::security::{Http, HttpAuthScheme, SecurityRequirement, SecurityScheme};
use utoipa::openapi::{
    ComponentsBuilder, Content, HeaderBuilder, HttpMethod, InfoBuilder, OpenApiBuilder, PathItem, PathsBuilder, Ref,
    Required, ResponseBuilder,
};

use super::access::Access;
use super::job::{self, JSON};
use super::problem::{self, Kind, Problem};
use super::product::Product;
use super::query::Operation;
use super::settings::Settings;
use super::{metrics, observe, summary};
use crate::app::options::Form;

const BEARER: &str = "token";

fn of(kind: Type) -> ObjectBuilder {
    ObjectBuilder::new().schema_type(kind)
}

fn parameter_schema(form: &Form) -> Schema {
    match form {
        Form::Switch => of(Type::Boolean).into(),
        Form::Number(None) => of(Type::Number).into(),
        Form::Number(Some(range)) => of(Type::Number).minimum(Some(*range.start())).maximum(Some(*range.end())).into(),
        Form::List => ArrayBuilder::new().items(of(Type::String).min_length(Some(1))).into(),
        Form::OneOf(values) => of(Type::String).enum_values(Some(values.iter().map(|value| value.name))).into(),
        Form::Text => of(Type::String).into(),
        Form::Station => ObjectBuilder::new().schema_type(SchemaType::from_iter([Type::Number, Type::String])).into(),
    }
}

fn diagnostic() -> ObjectBuilder {
    let or_null = |kind| ObjectBuilder::new().schema_type(SchemaType::from_iter([kind, Type::Null]));
    let fields = [
        ("rule", of(Type::String), "The rule's name, such as PositionsIncreasing."),
        ("severity", of(Type::String).enum_values(Some(["error", "warning"])), "How much it matters."),
        ("entity", or_null(Type::Integer), "STEP id of the record at fault."),
        ("line", or_null(Type::Integer), "Line of that record, from 1."),
        ("globalId", or_null(Type::String), "GlobalId of the element that it affects."),
        ("name", or_null(Type::String), "Name of that element."),
        ("station", or_null(Type::Number), "Metres along the directrix."),
        ("message", of(Type::String), "What was found, and what was done about it."),
        ("record", or_null(Type::String), "The record's text, clipped when long."),
        ("help", of(Type::String), "What to change."),
    ];
    fields.into_iter().fold(of(Type::Object), |object, (name, schema, meaning)| {
        object.property(name, schema.description(Some(meaning))).required(name)
    })
}

fn content(media_type: &str) -> Content {
    Content::new(Some(match media_type {
        JSON => of(Type::Object),
        _ if media_type.contains("text") => of(Type::String),
        _ => of(Type::String).format(Some(SchemaFormat::KnownFormat(KnownFormat::Binary))),
    }))
}

fn with_header(response: ResponseBuilder, name: &str, meaning: &str) -> ResponseBuilder {
    response.header(name, HeaderBuilder::new().schema(Some(of(Type::String))).description(Some(meaning)).build())
}

fn response(meaning: &str) -> ResponseBuilder {
    let id = "Names the request in the server's log. One that the request brings is kept.";
    with_header(ResponseBuilder::new().description(meaning), observe::REQUEST_ID, id)
}

fn with_problems(operation: OperationBuilder, kinds: impl Iterator<Item = Kind>) -> OperationBuilder {
    let mut meanings = BTreeMap::<_, Vec<_>>::new();
    kinds.for_each(|kind| meanings.entry(kind.status()).or_default().push(kind.meaning()));
    meanings.into_iter().fold(operation, |operation, (status, meanings)| {
        let problem = Content::new(Some(Ref::from_schema_name("Problem")));
        let mut answer = response(&meanings.join(" ")).content(problem::MEDIA_TYPE, problem);
        if status == Kind::Busy.status() {
            answer = with_header(answer, "retry-after", "Seconds to wait before trying again.");
        }
        operation.response(status.as_str(), answer)
    })
}

fn result(operation: Operation) -> ResponseBuilder {
    let done = response("The result, which is partial if directrix-complete is false.");
    let done = summary::FACTS.iter().fold(done, |done, fact| with_header(done, fact.header, fact.meaning));
    match operation {
        Operation::Mesh => {
            let done =
                Product::all().map(Product::media_type).fold(done, |done, kind| done.content(kind, content(kind)));
            let done = with_header(done, summary::BACKEND, "`gpu` or `cpu`.");
            let done =
                with_header(done, summary::NOTICE, "A warning about the output, such as STL's loss of precision.");
            with_header(done, summary::OFFSET, "Metres to add to x,y,z (Z up) to get project coordinates.")
        }
        Operation::Render => {
            let stations = "The first and last distance in metres at which the alignment has elements: `0,1200`.";
            let stretch = "The distances in metres that the picture shows; a section's twice.";
            let done = done.content(job::PNG, content(job::PNG)).content(job::SVG, content(job::SVG));
            let done =
                with_header(done, summary::NOTICE, "Says so if the model has nothing at the place that is shown.");
            let done = with_header(done, summary::VIEW, "The view that was drawn, such as `sheet`.");
            with_header(with_header(done, summary::STRETCH, stretch), summary::STATIONS, stations)
        }
        Operation::Check => {
            let checked =
                of(Type::Object).property("diagnostics", problem::diagnostics_schema()).required("diagnostics");
            done.content(JSON, Content::new(Some(checked.property("file", of(Type::String)))))
        }
    }
}

fn post(operation: Operation) -> OperationBuilder {
    let (id, summary) = match operation {
        Operation::Mesh => ("mesh", "Mesh a model, or take its quantities"),
        Operation::Render => ("render", "Draw a model as a PNG, or a section of it as an SVG"),
        Operation::Check => ("check", "Report what is wrong with a model, without meshing it"),
    };
    let parameters = operation.parameters().into_iter().map(|parameter| {
        let builder = ParameterBuilder::new().name(parameter.name).parameter_in(ParameterIn::Query);
        let schema = parameter_schema(&parameter.form);
        builder.required(Required::False).description(Some(parameter.help)).schema(Some(schema))
    });
    let body = RequestBodyBuilder::new()
        .description(Some("An .ifc or .ifczip file, which may have `Content-Encoding: gzip`."))
        .required(Some(Required::True))
        .content("application/octet-stream", content("application/octet-stream"));
    let builder = OperationBuilder::new().operation_id(Some(id)).summary(Some(summary));
    let builder =
        builder.parameters(Some(parameters)).request_body(Some(body.build())).response("200", result(operation));
    with_problems(builder, Kind::ALL.iter().copied().filter(|kind| !matches!(kind, Kind::NotFound | Kind::WrongMethod)))
}

fn get(id: &str, summary: &str, media_type: &str, problems: &[Kind]) -> OperationBuilder {
    let builder = OperationBuilder::new().operation_id(Some(id)).summary(Some(summary));
    let builder = builder.response("200", response(summary).content(media_type, content(media_type)));
    with_problems(builder, problems.iter().copied().chain([Kind::ForeignSite]))
}

pub(super) fn json(settings: &Settings) -> String {
    let guarded = |operation: OperationBuilder| match *settings.access {
        Access::Token(_) => operation.security(SecurityRequirement::new(BEARER, Vec::<String>::new())),
        Access::Open { .. } => operation,
    };
    let mut paths = PathsBuilder::new();
    for operation in Operation::ALL {
        paths = paths.path(operation.path(), PathItem::new(HttpMethod::Post, guarded(post(operation))));
    }
    for (path, operation) in [
        ("/", get("page", "A page to try the service in a browser", "text/html", &[])),
        ("/healthz", get("health", "Whether the server has a worker that is not stuck", "text/plain", &[Kind::Busy])),
        ("/metrics", guarded(get("metrics", "Metrics for Prometheus", metrics::MEDIA_TYPE, &[Kind::Unauthorized]))),
        ("/openapi.json", get("openapi", "This description", JSON, &[])),
    ] {
        paths = paths.path(path, PathItem::new(HttpMethod::Get, operation));
    }
    let components = ComponentsBuilder::new()
        .schema_from::<Problem>()
        .schema_from::<Kind>()
        .schema("Diagnostic", diagnostic())
        .security_scheme(BEARER, SecurityScheme::Http(Http::new(HttpAuthScheme::Bearer)));
    let info = InfoBuilder::new().title("Directrix").version(env!("CARGO_PKG_VERSION"));
    let api = OpenApiBuilder::new().info(info.description(Some(env!("CARGO_PKG_DESCRIPTION")))).paths(paths);
    api.components(Some(components.build())).build().to_pretty_json().expect("a description is plain data")
}

//! Who may use the service.

use std::net::IpAddr;
use std::sync::Arc;

use axum::extract::{Request, State};
use axum::http::header::{AUTHORIZATION, HOST, ORIGIN};
use axum::http::uri::Authority;
use axum::http::{HeaderMap, HeaderValue, Version};
use axum::middleware::Next;
use axum::response::Response;
use subtle::ConstantTimeEq;

use super::problem::{Kind, Problem};

/// A bearer token. It has no `Debug`, so that it cannot reach a log.
pub(crate) struct Token(String);

impl Token {
    /// `None` if the text is empty, or could not be sent in a header.
    pub fn new(text: &str) -> Option<Self> {
        let text = text.trim();
        (!text.is_empty() && text.bytes().all(|byte| byte.is_ascii_graphic())).then(|| Self(text.to_owned()))
    }

    fn is_in(&self, headers: &HeaderMap) -> bool {
        let given = headers.get(AUTHORIZATION).and_then(|value| value.to_str().ok()?.split_once(' '));
        given.is_some_and(|(scheme, token)| {
            scheme.eq_ignore_ascii_case("bearer") && token.trim().as_bytes().ct_eq(self.0.as_bytes()).into()
        })
    }
}

pub(crate) enum Access {
    Token(Token),
    /// Whoever can connect, but not another site's page through a user's browser.
    Open {
        is_loopback: bool,
        /// Host names by which the service is reached, beside localhost.
        names: Vec<String>,
    },
}

fn authority(text: &str) -> Option<Authority> {
    text.parse().ok().filter(|_| !text.contains('@'))
}

/// Origin keeps out other sites' pages. Host keeps out those that point their own name at this address.
fn require_own_site(headers: &HeaderMap, is_loopback: bool, names: &[String]) -> Result<(), Problem> {
    let is_named = |site: &Authority| names.iter().any(|name| name.eq_ignore_ascii_case(site.host()));
    let is_own = |site: &Authority| match site.host().trim_matches(['[', ']']).parse::<IpAddr>() {
        Ok(address) => !is_loopback || address.to_canonical().is_loopback(),
        Err(_) => site.host().eq_ignore_ascii_case("localhost"),
    };
    let site_of_host = |value: &HeaderValue| authority(value.to_str().ok()?);
    let site_of_origin = |value: &HeaderValue| authority(value.to_str().ok()?.split_once("://")?.1);
    let foreign = |header: &str| {
        let detail = format!("the {header} header names another site: start the server with a token or --allow-host");
        Err(Problem::new(Kind::ForeignSite, detail))
    };
    let mut hosts = headers.get_all(HOST).iter().map(site_of_host);
    if !hosts.all(|host| host.is_some_and(|host| is_own(&host) || is_named(&host))) {
        return foreign("Host");
    }
    let host = headers.get(HOST).and_then(site_of_host);
    let mut origins = headers.get_all(ORIGIN).iter().map(site_of_origin);
    if !origins.all(|origin| origin.is_some_and(|origin| is_named(&origin) || Some(origin) == host)) {
        return foreign("Origin");
    }
    Ok(())
}

/// RFC 9112, 3.2. With two, a proxy and this server could each believe another.
pub(super) async fn require_one_host(request: Request, next: Next) -> Result<Response, Problem> {
    match request.headers().get_all(HOST).iter().count() {
        0 if request.version() >= Version::HTTP_11 => Err(Problem::new(Kind::BadHost, "the Host header is missing")),
        0 | 1 => Ok(next.run(request).await),
        _ => Err(Problem::new(Kind::BadHost, "the Host header is given more than once")),
    }
}

pub(super) async fn refuse_foreign_sites(
    State(access): State<Arc<Access>>,
    request: Request,
    next: Next,
) -> Result<Response, Problem> {
    if let Access::Open { is_loopback, names } = &*access {
        require_own_site(request.headers(), *is_loopback, names)?;
    }
    Ok(next.run(request).await)
}

pub(super) async fn require_token(
    State(access): State<Arc<Access>>,
    request: Request,
    next: Next,
) -> Result<Response, Problem> {
    match &*access {
        Access::Token(token) if !token.is_in(request.headers()) => {
            Err(Problem::new(Kind::Unauthorized, "send the server's token as `Authorization: Bearer TOKEN`"))
        }
        _ => Ok(next.run(request).await),
    }
}

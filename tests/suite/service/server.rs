//! A server process, an ordinary client for it, and a bare one that can stop halfway.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

use serde_json::Value;
use ureq::http::{HeaderMap, Request};

/// Only a hang reaches it.
const HANG: Duration = Duration::from_secs(300);

pub fn directrix() -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_directrix"));
    for (name, _) in std::env::vars().filter(|(name, _)| name.starts_with("DIRECTRIX_")) {
        command.env_remove(name);
    }
    command
}

pub fn wait_until(what: &str, mut is_so: impl FnMut() -> bool) {
    let started = Instant::now();
    while !is_so() {
        assert!(started.elapsed() < HANG, "it never happened that {what}");
        std::thread::sleep(Duration::from_millis(10));
    }
}

pub struct Reply {
    pub status: u16,
    pub headers: HeaderMap,
    pub body: Vec<u8>,
}

impl Reply {
    pub fn header(&self, name: &str) -> &str {
        self.headers.get(name).unwrap_or_else(|| panic!("no {name} in {:?}", self.headers)).to_str().unwrap()
    }

    pub fn text(&self) -> String {
        String::from_utf8_lossy(&self.body).into_owned()
    }

    pub fn json(&self) -> Value {
        serde_json::from_slice(&self.body).unwrap()
    }

    #[track_caller]
    pub fn ok(self) -> Self {
        assert_eq!(self.status, 200, "{}", self.text());
        self
    }

    /// The problem, which must have this status and code, and this text in its detail.
    #[track_caller]
    pub fn problem(&self, status: u16, code: &str, cause: &str) -> Value {
        assert_eq!(self.status, status, "{:.300}", self.text());
        assert_eq!(self.header("content-type"), "application/problem+json");
        let problem = self.json();
        assert_eq!((&problem["status"], &problem["code"]), (&status.into(), &code.into()), "{problem}");
        assert!(problem["detail"].as_str().unwrap().contains(cause), "{problem}");
        problem
    }
}

pub struct Server {
    process: Child,
    log: tempfile::NamedTempFile,
    pub address: String,
}

impl Server {
    /// On the CPU back end, unless the flags say otherwise.
    pub fn start(flags: &[&str]) -> Self {
        Self::with_variables(flags, &[])
    }

    pub fn with_variables(flags: &[&str], variables: &[(&str, &str)]) -> Self {
        let log = tempfile::NamedTempFile::new().unwrap();
        let mut command = directrix();
        command.args(["serve", "--listen", "127.0.0.1:0"]).args(flags);
        command.envs([("DIRECTRIX_BACKEND", "cpu"), ("DIRECTRIX_TIMEOUT", "600"), ("DIRECTRIX_CLIENT_TIMEOUT", "600")]);
        command.envs(variables.iter().copied()).stdout(Stdio::piped()).stderr(log.reopen().unwrap());
        let mut server = Self { process: command.spawn().unwrap(), log, address: String::new() };
        let mut line = String::new();
        BufReader::new(server.process.stdout.take().unwrap()).read_line(&mut line).unwrap();
        let address = line.trim().strip_prefix("Listening on http://");
        server.address = address.unwrap_or_else(|| panic!("the server did not start: {}", server.log())).to_owned();
        server
    }

    pub fn send(&self, method: &str, path: &str, headers: &[(&str, &str)], body: &[u8]) -> Reply {
        let settings = ureq::Agent::config_builder().http_status_as_error(false).proxy(None).timeout_global(Some(HANG));
        let request = Request::builder().method(method).uri(format!("http://{}{path}", self.address));
        let request = headers.iter().fold(request, |request, (name, value)| request.header(*name, *value));
        let agent = settings.build().new_agent();
        let response = match method {
            "GET" => agent.run(request.body(()).unwrap()),
            _ => agent.run(request.body(body).unwrap()),
        };
        let (head, mut body) = response.unwrap().into_parts();
        let body = body.with_config().limit(u64::MAX).read_to_vec().unwrap();
        Reply { status: head.status.as_u16(), headers: head.headers, body }
    }

    pub fn get(&self, path: &str) -> Reply {
        self.send("GET", path, &[], &[])
    }

    pub fn post(&self, path: &str, body: impl AsRef<[u8]>) -> Reply {
        self.send("POST", path, &[], body.as_ref())
    }

    pub fn connect(&self) -> Exchange {
        let stream = TcpStream::connect(&self.address).unwrap();
        stream.set_read_timeout(Some(HANG)).unwrap();
        Exchange(BufReader::new(stream))
    }

    /// Sends the head of a POST, with these further lines.
    pub fn open(&self, path: &str, lines: &str) -> Exchange {
        let mut exchange = self.connect();
        exchange.write(format!("POST {path} HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n{lines}\r\n\r\n"));
        exchange
    }

    /// Returns once the server has given the request a place and asks for its body.
    pub fn begin(&self, path: &str, body_bytes: usize) -> Exchange {
        let mut exchange = self.open(path, &format!("Expect: 100-continue\r\nContent-Length: {body_bytes}"));
        assert_eq!(exchange.head().status, 100);
        exchange
    }

    pub fn metric(&self, name: &str) -> f64 {
        let text = self.get("/metrics").ok().text();
        let value = text.lines().find_map(|line| line.strip_prefix(&format!("directrix_{name} ")));
        value.map_or(0.0, |value| value.parse().unwrap())
    }

    pub fn wait_for(&self, name: &str, value: f64) {
        wait_until(&format!("{name} is {value}"), || self.metric(name) == value);
    }

    pub fn log(&self) -> String {
        std::fs::read_to_string(self.log.path()).unwrap()
    }

    #[cfg(unix)]
    pub fn terminate(&self) {
        let kill = format!("kill -TERM {}", self.process.id());
        assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
    }

    pub fn exit(&mut self) -> ExitStatus {
        wait_until("the server exits", || self.process.try_wait().unwrap().is_some());
        self.process.wait().unwrap()
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        _ = self.process.kill();
        _ = self.process.wait();
    }
}

pub struct Exchange(BufReader<TcpStream>);

impl Exchange {
    pub fn write(&mut self, bytes: impl AsRef<[u8]>) {
        self.0.get_mut().write_all(bytes.as_ref()).unwrap();
    }

    /// Closes the sending side only.
    pub fn finish_sending(&self) {
        self.0.get_ref().shutdown(std::net::Shutdown::Write).unwrap();
    }

    /// Waits for the next bytes, and leaves them to be read.
    pub fn peek(&mut self) -> Vec<u8> {
        self.0.fill_buf().unwrap().to_vec()
    }

    pub fn head(&mut self) -> Reply {
        let mut lines = self.0.by_ref().lines().map(Result::unwrap).take_while(|line| !line.is_empty());
        let status = lines.next().expect("a response").split(' ').nth(1).unwrap().parse().unwrap();
        let header = |line: String| {
            let (name, value) = line.split_once(": ").unwrap();
            (name.parse::<ureq::http::HeaderName>().unwrap(), value.parse().unwrap())
        };
        Reply { status, headers: lines.map(header).collect(), body: Vec::new() }
    }

    /// All that comes until the server closes the connection.
    pub fn rest(mut self) -> Vec<u8> {
        let mut bytes = Vec::new();
        self.0.read_to_end(&mut bytes).unwrap();
        bytes
    }

    pub fn reply(mut self) -> Reply {
        let head = self.head();
        Reply { body: self.rest(), ..head }
    }
}

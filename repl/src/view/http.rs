//! As much of HTTP as one page on loopback needs: one request for each connection, with no body.

use std::borrow::Cow;
use std::io::{self, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::str::FromStr;
use std::sync::Arc;
use std::time::Duration;

/// Room for the cookies that other servers on this machine have left in the browser.
const MOST_REQUEST_BYTES: usize = 64 << 10;
/// A browser opens six connections to a host.
const MOST_CONNECTIONS: usize = 128;
/// Several times what a browser sends.
const MOST_HEADERS: usize = 64;
/// A connection that stays silent for this long gives up its thread.
const TIMEOUT: Duration = Duration::from_secs(10);
/// After a connection that could not be taken, so that the loop does not spin while that lasts.
const PAUSE: Duration = Duration::from_millis(10);

/// The page loads only its own files, and no other site may frame it or embed what it serves.
const HEADERS: &str = "Connection: close\r\n\
    Cache-Control: no-store\r\n\
    Content-Security-Policy: default-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'\r\n\
    Cross-Origin-Resource-Policy: same-origin\r\n\
    X-Content-Type-Options: nosniff\r\n";

pub struct Request<'a> {
    pub path: &'a str,
    query: &'a str,
    /// Whether it is a POST, which is admitted only from our own page and with the secret.
    pub is_post: bool,
}

impl Request<'_> {
    /// A value of the query. They are all numbers, so none is escaped.
    pub fn get<T: FromStr>(&self, name: &str) -> Option<T> {
        self.query.split('&').find_map(|pair| pair.strip_prefix(name)?.strip_prefix('='))?.parse().ok()
    }

    /// Values with commas between them. A name that is missing has none.
    pub fn list<T: FromStr>(&self, name: &str) -> Option<Vec<T>> {
        self.get::<String>(name).unwrap_or_default().split_terminator(',').map(|value| value.parse().ok()).collect()
    }

    pub fn numbers(&self, name: &str) -> Option<Vec<f64>> {
        /// In millimetres. No model reaches so far, and the squares of far more would overflow.
        const LARGEST: f64 = 1e12;
        self.list(name).filter(|numbers: &Vec<f64>| numbers.iter().all(|number| number.abs() <= LARGEST))
    }
}

pub struct Response {
    status: &'static str,
    kind: &'static str,
    body: Cow<'static, [u8]>,
}

impl Response {
    pub fn ok(kind: &'static str, body: impl Into<Cow<'static, [u8]>>) -> Self {
        Self { status: "200 OK", kind, body: body.into() }
    }

    pub fn refusal(status: &'static str, reason: impl Into<String>) -> Self {
        Self { status, kind: "text/plain; charset=utf-8", body: reason.into().into_bytes().into() }
    }
}

/// Without a `secret`, no POST is admitted.
pub fn serve(
    listener: &TcpListener,
    secret: Option<String>,
    answer: impl Fn(&Request) -> Response + Send + Sync + 'static,
) {
    let answer = Arc::new(move |head: &httparse::Request| {
        admit(head, secret.as_deref()).map_or_else(|refusal| refusal, |request| answer(&request))
    });
    for stream in listener.incoming() {
        match stream {
            Ok(stream) if Arc::strong_count(&answer) <= MOST_CONNECTIONS => {
                let answer = answer.clone();
                // A browser that has gone away needs no answer, and one that gets none asks again.
                _ = std::thread::Builder::new().spawn(move || converse(stream, &*answer));
            }
            _ => std::thread::sleep(PAUSE),
        }
    }
}

fn converse(mut stream: TcpStream, answer: &impl Fn(&httparse::Request) -> Response) -> io::Result<()> {
    stream.set_read_timeout(Some(TIMEOUT))?;
    stream.set_write_timeout(Some(TIMEOUT))?;
    stream.set_nodelay(true)?;
    let (mut bytes, mut filled) = (vec![0; MOST_REQUEST_BYTES], 0);
    let Response { status, kind, body } = loop {
        match stream.read(&mut bytes[filled..])? {
            0 => return Ok(()),
            count => filled += count,
        }
        let mut headers = [httparse::EMPTY_HEADER; MOST_HEADERS];
        let mut head = httparse::Request::new(&mut headers);
        match head.parse(&bytes[..filled]) {
            Ok(httparse::Status::Complete(_)) => break answer(&head),
            Ok(httparse::Status::Partial) if filled < bytes.len() => {}
            _ => break Response::refusal("400 Bad Request", "the view does not understand this request"),
        }
    };
    let head = format!("HTTP/1.1 {status}\r\nContent-Type: {kind}\r\nContent-Length: {}\r\n{HEADERS}\r\n", body.len());
    stream.write_all(head.as_bytes())?;
    stream.write_all(&body)
}

fn admit<'a>(head: &httparse::Request<'_, 'a>, secret: Option<&str>) -> Result<Request<'a>, Response> {
    let values = |name: &'static str| {
        head.headers.iter().filter(move |it| it.name.eq_ignore_ascii_case(name)).map(|it| it.value)
    };
    let only = |name: &'static str| values(name).next().filter(|_| values(name).count() == 1);
    let forbidden = |reason: &str| Err(Response::refusal("403 Forbidden", reason));
    let target = head.path.unwrap_or_default();
    let (path, query) = target.split_once('?').unwrap_or((target, ""));
    // Another site can make its own name lead here, but the browser then sends that name.
    let Some(host) = only("host").filter(|host| is_loopback(host)) else {
        return forbidden("the view answers only as localhost or 127.0.0.1");
    };
    if path != "/" && values("sec-fetch-site").any(|site| site != b"same-origin" && site != b"none") {
        return forbidden("the view answers only its own page");
    }
    match (head.method, secret) {
        (Some("GET"), _) => Ok(Request { path, query, is_post: false }),
        (Some("POST"), Some(_)) if only("origin").and_then(|origin| origin.strip_prefix(b"http://")) != Some(host) => {
            forbidden("only the view's own page may edit")
        }
        (Some("POST"), Some(secret)) if only("pushpull-key").is_some_and(|key| is_same(key, secret.as_bytes())) => {
            Ok(Request { path, query, is_post: true })
        }
        (Some("POST"), Some(_)) => forbidden("to edit, open the whole address that pushpull printed"),
        _ => Err(Response::refusal("501 Not Implemented", "the view answers only GET, and POST under `--edit`")),
    }
}

/// Takes as long wherever the two differ, so that the time tells nothing of the secret.
fn is_same(a: &[u8], b: &[u8]) -> bool {
    a.len() == b.len() && a.iter().zip(b).fold(0, |differs, (a, b)| std::hint::black_box(differs | (a ^ b))) == 0
}

/// Any port will do, since one that is forwarded over SSH may differ from ours.
fn is_loopback(host: &[u8]) -> bool {
    let host = String::from_utf8_lossy(host);
    let name = host.rsplit_once(':').filter(|(_, port)| port.parse::<u16>().is_ok()).map_or(&*host, |(name, _)| name);
    ["127.0.0.1", "localhost", "[::1]"].iter().any(|known| name.eq_ignore_ascii_case(known))
}

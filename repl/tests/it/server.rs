//! The view's server, and the requests that its page would make.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::{Child, Stdio};

use serde_json::Value;

use crate::folder::{Folder, TIMEOUT};

/// The JSON with which a scene or a draft begins.
pub fn header(packet: &[u8]) -> Value {
    serde_json::Deserializer::from_slice(&packet[4..]).into_iter().next().unwrap().unwrap()
}

pub struct Server {
    pub process: Child,
    pub address: String,
    /// The secret in the printed address, if it has one.
    pub key: String,
}

impl Server {
    pub fn new(folder: &Folder, arguments: &[&str], input: &str) -> Self {
        let mut process = folder.command(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        process.stdin.as_mut().unwrap().write_all(input.as_bytes()).unwrap();
        let mut lines = BufReader::new(process.stdout.take().unwrap()).lines().map_while(Result::ok);
        let address = lines.find_map(|line| Some(line.strip_prefix("viewing at http://")?.to_owned())).unwrap();
        let (address, fragment) = address.split_once('/').unwrap();
        std::thread::spawn(move || lines.count());
        Self { process, address: address.into(), key: fragment.trim_start_matches("#key=").into() }
    }

    /// The status and the body.
    pub fn ask(&self, request: &str) -> (u16, Vec<u8>) {
        let (mut stream, mut bytes) = (TcpStream::connect(&self.address).unwrap(), Vec::new());
        stream.set_read_timeout(Some(TIMEOUT)).unwrap();
        stream.write_all(format!("{request}\r\n\r\n").as_bytes()).unwrap();
        stream.read_to_end(&mut bytes).unwrap();
        let body = bytes.windows(4).position(|it| it == b"\r\n\r\n").unwrap() + 4;
        (str::from_utf8(&bytes[9..12]).unwrap().parse().unwrap(), bytes.split_off(body))
    }

    pub fn get(&self, path: &str) -> (u16, Vec<u8>) {
        self.ask(&format!("GET {path} HTTP/1.1\r\nHost: {}", self.address))
    }

    /// The first state in which a run of this many statements has ended.
    pub fn finished(&self, steps: usize) -> Value {
        self.until(|state| state["run"]["steps"].as_array().unwrap().len() == steps)
    }

    /// The first state that is wanted and has no run under way.
    pub fn until(&self, is_wanted: impl Fn(&Value) -> bool) -> Value {
        let mut seen = 0;
        loop {
            let state: Value = serde_json::from_slice(&self.get(&format!("/state?seen={seen}")).1).unwrap();
            if state["running"] == false && is_wanted(&state) {
                return state;
            }
            assert_ne!(state["revision"], seen, "nothing more came after {state}");
            seen = state["revision"].as_u64().unwrap();
        }
    }

    pub fn totals(&self, state: &Value, step: usize, t: f64) -> String {
        let (_, scene) = self.get(&format!("/scene?run={}&step={step}&t={t}", state["run"]["id"]));
        header(&scene)["scene"]["totals"].to_string()
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        _ = self.process.kill();
        _ = self.process.wait();
    }
}

//! The real socket, with the test in the controller's place so that it can be slow or go away.

use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, Instant};

use control::{Responder, Server};
use panel::connection::{Connection, Event, Socket};

use crate::rig::*;

const PATIENCE: Duration = Duration::from_secs(30);

fn expect(socket: &mut Socket, wanted: impl Fn(&Event) -> bool) {
    let start = Instant::now();
    while !socket.next_event().is_some_and(|event| wanted(&event)) {
        assert!(start.elapsed() < PATIENCE, "the event never came");
        std::thread::sleep(Duration::from_millis(2));
    }
}

fn connect(path: &Path) -> (Server, Socket) {
    let server = Server::listen(path, Arc::default()).unwrap();
    let mut socket = Socket::open(path.into(), || {});
    expect(&mut socket, |event| matches!(event, Event::Status(_)));
    (server, socket)
}

/// Passes over the panel's asking whether the controller lives.
fn next_request(server: &Server) -> (Request, Responder) {
    std::iter::repeat_with(|| server.requests.recv_timeout(PATIENCE).unwrap())
        .find(|(it, _)| *it != Request::Status)
        .unwrap()
}

#[test]
fn the_stop_keys_pass_unanswered_requests_and_cancel_a_waiting_start() {
    let folder = tempfile::tempdir().unwrap();
    let (server, mut socket) = connect(&folder.path().join("socket"));
    let mut unanswered = Vec::new();
    for (id, request) in (1..).zip([Request::ApplyParameters, Request::Backup, Request::Offsets]) {
        socket.send(id, request);
        unanswered.push(next_request(&server).1);
    }
    socket.send(4, Request::Start);
    for (id, stop) in (5..).zip([Request::Hold, Request::EmergencyStop { on: true }]) {
        socket.send(id, stop.clone());
        let (request, respond) = next_request(&server);
        assert_eq!(request, stop);
        unanswered.push(respond);
    }
    unanswered.into_iter().for_each(|respond| respond(Ok(Reply::Done)));
    expect(&mut socket, |event| matches!(event, Event::Answer(4, Err(_))));
    assert_eq!(next_request(&server).0, Request::Hold, "the start is never sent");
}

#[test]
fn a_silent_or_dead_controller_is_noticed_and_found_again() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("socket");
    let (server, mut socket) = connect(&path);
    expect(&mut socket, |event| matches!(event, Event::Lost(why) if why.contains("no answer")));
    server.requests.recv().unwrap().1(Ok(Reply::Status(Box::default())));
    expect(&mut socket, |event| matches!(event, Event::Status(_)));

    drop(server);
    expect(&mut socket, |event| matches!(event, Event::Lost(why) if !why.contains("no answer")));
    socket.send(1, Request::Start);
    expect(&mut socket, |event| matches!(event, Event::Answer(1, Err(_))));
    let server = Server::listen(&path, Arc::default()).unwrap();
    expect(&mut socket, |event| matches!(event, Event::Status(_)));
    socket.send(2, Request::Offsets);
    assert_eq!(next_request(&server).0, Request::Offsets);
}

//! The lines of a client, put to a controller in virtual time with a data folder of its own.

use control::{Controller, Setup, Site};
use model::config::Machine;
use protocol::{Call, Message};

const MOST_LINES: usize = 12;
const CYCLES_A_LINE: usize = 10;

pub fn converse(bytes: &[u8]) {
    let calls: Vec<Call> = bytes.split(|byte| *byte == b'\n').filter_map(|line| Call::parse(line).ok()).collect();
    if calls.is_empty() {
        return;
    }
    let folder = tempfile::tempdir().unwrap();
    let overrides = vec!["operation.time_remaining=false".to_owned()];
    let site = Site { data_folder: folder.path().to_owned(), machine_file: None, overrides };
    let mut controller = Controller::open(site, Setup::simulated(dialects::dialect, Machine::default())).unwrap();
    while controller.status().busy {
        controller.tick(|_| {});
    }
    for Call { id, request, .. } in calls.into_iter().take(MOST_LINES) {
        controller.submit(request, Box::new(move |outcome| expect_legible(&Message::answering(id, outcome))));
        for _ in 0..CYCLES_A_LINE {
            controller.tick(|sample| assert!(sample.sent.0.iter().all(|sent| sent.is_finite())));
        }
    }
    expect_legible(&Message::Status { status: Box::new(controller.status()) });
}

/// A number that is not finite would be written as `null`, which no client can read.
fn expect_legible(message: &Message) {
    let line = serde_json::to_string(message).unwrap();
    if let Err(error) = serde_json::from_str::<Message>(&line) {
        panic!("{error}: {line:.2000}");
    }
}

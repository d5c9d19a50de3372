//! The loop of `headstock serve`: a controller behind its socket.

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use super::{Controller, Server};

const STATUS_INTERVAL: Duration = Duration::from_millis(20);
const IDLE_WAIT: Duration = Duration::from_millis(10);
/// So that a flood of requests cannot starve the planner.
const REQUESTS_PER_TICK: usize = 4;

/// Serves until `quit` is set, then stops the machine.
pub fn serve(mut controller: Controller, server: &Server, quit: &AtomicBool) {
    server.publish(controller.status());
    let mut published = Instant::now();
    while !quit.load(Relaxed) {
        let first = if controller.is_idle() { server.requests.recv_timeout(IDLE_WAIT).ok() } else { None };
        for (request, respond) in first.into_iter().chain(server.requests.try_iter()).take(REQUESTS_PER_TICK) {
            controller.submit(request, respond);
        }
        controller.tick(|_| {});
        if published.elapsed() >= STATUS_INTERVAL {
            server.publish(controller.status());
            published = Instant::now();
        }
    }
    controller.close();
}

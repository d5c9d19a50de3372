//! Slow requests, such as hashing a password or tracing a long program, done where they hold nothing up.

use std::sync::mpsc::{self, Receiver, Sender};
use std::thread;

use protocol::Reply;

use super::{Controller, Refusal, Responder};

/// More than this at once would take the processor from the planner.
const MOST_AT_ONCE: usize = 4;

/// What is left to do in the controller once the slow part is done.
pub(super) type Finish = Box<dyn FnOnce(&mut Controller) -> Result<Reply, Refusal> + Send>;
pub(super) type Work = Box<dyn FnOnce() -> Finish + Send>;

/// Called after every tick, until it has a reply.
pub(super) type Errand = Box<dyn FnMut(&mut Controller) -> Result<Option<Reply>, Refusal> + Send>;

pub(super) enum Answer {
    Now(Reply),
    Later(Work),
    Polled(Errand),
}

impl Answer {
    /// A reply that waits for the machine.
    pub fn polled(errand: impl FnMut(&mut Controller) -> Result<Option<Reply>, Refusal> + Send + 'static) -> Answer {
        Answer::Polled(Box::new(errand))
    }

    /// A reply that needs nothing more of the controller.
    pub fn computed(work: impl FnOnce() -> Result<Reply, Refusal> + Send + 'static) -> Answer {
        Answer::then(work, |_, outcome| outcome)
    }

    pub fn then<T: Send + 'static>(
        work: impl FnOnce() -> T + Send + 'static,
        finish: impl FnOnce(&mut Controller, T) -> Result<Reply, Refusal> + Send + 'static,
    ) -> Answer {
        Answer::Later(Box::new(move || {
            let result = work();
            Box::new(move |controller| finish(controller, result))
        }))
    }
}

pub(super) struct Worker {
    /// In virtual time the work is done on the spot, so that runs repeat exactly.
    threaded: bool,
    open: usize,
    errands: Vec<(Errand, Responder)>,
    finishing: Sender<(Finish, Responder)>,
    finished: Receiver<(Finish, Responder)>,
}

impl Worker {
    pub fn new(threaded: bool) -> Worker {
        let (finishing, finished) = mpsc::channel();
        Worker { threaded, open: 0, errands: Vec::new(), finishing, finished }
    }

    pub fn has_errands(&self) -> bool {
        !self.errands.is_empty()
    }

    pub fn add_errand(&mut self, errand: Errand, respond: Responder) {
        self.errands.push((errand, respond));
    }

    /// The bus that the errands were waiting for is gone.
    pub fn fail_errands(&mut self) {
        self.errands.drain(..).for_each(|(_, respond)| respond(Err("The bus has stopped.".into())));
    }

    pub fn run(&mut self, work: Work, respond: Responder) {
        if self.open >= MOST_AT_ONCE {
            return respond(Err("Too many slow requests are under way. Try again shortly.".into()));
        }
        self.open += 1;
        let finishing = self.finishing.clone();
        let job = move || drop(finishing.send((work(), respond)));
        if !self.threaded {
            job();
        } else if thread::Builder::new().name("request".into()).spawn(job).is_err() {
            self.open -= 1;
        }
    }
}

impl Controller {
    /// For work that nobody has asked for.
    pub(super) fn in_the_background(&mut self, answer: Answer) {
        if let Answer::Later(work) = answer {
            self.worker.run(work, Box::new(drop));
        }
    }

    pub(super) fn poll_errands(&mut self) {
        for (mut errand, respond) in std::mem::take(&mut self.worker.errands) {
            match errand(self).transpose() {
                Some(outcome) => respond(outcome.map_err(|refusal| refusal.why())),
                None => self.worker.errands.push((errand, respond)),
            }
        }
    }

    pub(super) fn finish_slow_requests(&mut self) {
        while let Ok((finish, respond)) = self.worker.finished.try_recv() {
            self.worker.open -= 1;
            respond(finish(self).map_err(|refusal| refusal.why()));
        }
    }
}

//! Other work for the PC while the cycle is measured.

use std::hint::black_box;
use std::io;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::thread::{self, JoinHandle};

/// Its threads have ordinary priority, may run on any core, and end when it is dropped.
#[derive(Default)]
pub struct Load {
    stop: Arc<AtomicBool>,
    threads: Vec<JoinHandle<()>>,
}

impl Load {
    pub fn start(cpu_threads: u16, mebibytes: u16) -> io::Result<Load> {
        let mut load = Load::default();
        for _ in 0..cpu_threads {
            load.repeat(|| _ = black_box((0..100_000).fold(black_box(0.5), |x: f64, _| (x + 1.0).sqrt())))?;
        }
        if mebibytes > 0 {
            // Sweeping it pushes the cycle out of the shared cache, and keeps the memory bus busy.
            let mut memory = vec![0_u8; usize::from(mebibytes) << 20];
            load.repeat(move || black_box(&mut memory).iter_mut().step_by(64).for_each(|byte| *byte ^= 1))?;
        }
        Ok(load)
    }

    fn repeat(&mut self, mut work: impl FnMut() + Send + 'static) -> io::Result<()> {
        let stop = self.stop.clone();
        let body = move || {
            while !stop.load(Relaxed) {
                work();
            }
        };
        thread::Builder::new().name("load".into()).spawn(body).map(|thread| self.threads.push(thread))
    }
}

impl Drop for Load {
    fn drop(&mut self) {
        self.stop.store(true, Relaxed);
        self.threads.drain(..).for_each(|thread| drop(thread.join()));
    }
}

//! The control socket. It has a thread of its own, so a slow, dead or hostile client holds up nobody else.

use std::io;
use std::os::unix::fs::FileTypeExt;
use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, mpsc};
use std::time::Duration;

use cycle::Buttons;
use protocol::{Call, MAX_LINE_BYTES, Message, Reply, Request, Status};
use rustix::fs::Mode;
use tokio::io::{AsyncBufReadExt, AsyncReadExt, AsyncWriteExt, BufReader};
use tokio::net::unix::{OwnedReadHalf, OwnedWriteHalf};
use tokio::net::{UnixListener, UnixStream};
use tokio::sync::{OwnedSemaphorePermit, Semaphore, mpsc as outbox, watch};
use tokio::task::{JoinSet, spawn_blocking};

use super::Responder;

const MOST_CLIENTS: usize = 32;
/// Requests that one client may have open; beyond that its lines are not read.
const MOST_OPEN: usize = 8;
/// A client that takes nothing for this long is dropped.
const WRITE_PATIENCE: Duration = Duration::from_secs(10);
const SHORTEST_INTERVAL_MS: u32 = 10;
/// Longer lines are parsed off this thread, where they delay no key.
const QUICK_BYTES: usize = 16 << 10;
/// Only so many lines beyond this length are in memory at once, from all clients, and each must arrive in this time.
const LONG_BYTES: usize = 256 << 10;
const MOST_LONG_LINES: usize = 2;
const LONG_PATIENCE: Duration = Duration::from_secs(60);
/// Parsed, a value takes many times the room that it takes in the line.
const MOST_VALUES: usize = 20_000;
/// A refusal may quote the request.
const LONGEST_REFUSAL: usize = 4096;

/// The controller's end of the socket.
pub struct Server {
    pub requests: mpsc::Receiver<(Request, Responder)>,
    status: watch::Sender<Status>,
    path: PathBuf,
}

#[derive(Clone)]
struct Shared {
    requests: mpsc::Sender<(Request, Responder)>,
    status: watch::Receiver<Status>,
    buttons: Arc<Buttons>,
    long_lines: Arc<Semaphore>,
}

impl Server {
    /// Listens at `path`, for its owner and group only.
    pub fn listen(path: &Path, buttons: Arc<Buttons>) -> io::Result<Server> {
        let listener = bind(path)?;
        let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
        let listener = runtime.block_on(async { UnixListener::from_std(listener) })?;
        let ((submit, requests), (status, watched)) = (mpsc::channel(), watch::channel(Status::default()));
        let long_lines = Arc::new(Semaphore::new(MOST_LONG_LINES));
        let shared = Shared { requests: submit, status: watched, buttons, long_lines };
        std::thread::Builder::new().name("socket".into()).spawn(move || runtime.block_on(accept(listener, shared)))?;
        Ok(Server { requests, status, path: path.to_owned() })
    }

    /// Subscribers hear of it only if it differs from the last.
    pub fn publish(&self, status: Status) {
        self.status.send_if_modified(|last| {
            *last != status && {
                *last = status;
                true
            }
        });
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        let _ = std::fs::remove_file(&self.path);
    }
}

fn bind(path: &Path) -> io::Result<std::os::unix::net::UnixListener> {
    let is_socket = path.symlink_metadata().is_ok_and(|about| about.file_type().is_socket());
    let is_dead = || {
        std::os::unix::net::UnixStream::connect(path)
            .is_err_and(|error| error.kind() == io::ErrorKind::ConnectionRefused)
    };
    if is_socket && is_dead() {
        std::fs::remove_file(path)?;
    }
    // The mode is set before the socket listens, so nobody else can get in between.
    let socket = rustix::net::socket_with(
        rustix::net::AddressFamily::UNIX,
        rustix::net::SocketType::STREAM,
        rustix::net::SocketFlags::CLOEXEC | rustix::net::SocketFlags::NONBLOCK,
        None,
    )?;
    rustix::net::bind(&socket, &rustix::net::SocketAddrUnix::new(path)?)?;
    rustix::fs::chmod(path, Mode::from_raw_mode(0o660))?;
    rustix::net::listen(&socket, MOST_CLIENTS as i32)?;
    Ok(socket.into())
}

/// Ends, and closes every connection, once the controller has dropped its end.
async fn accept(listener: UnixListener, shared: Shared) {
    let seats = Arc::new(Semaphore::new(MOST_CLIENTS));
    let mut controller = shared.status.clone();
    loop {
        let accepted = tokio::select! {
            accepted = listener.accept() => accepted,
            _ = controller.wait_for(|_| false) => return,
        };
        match (accepted, seats.clone().try_acquire_owned()) {
            (Ok((stream, _)), Ok(seat)) => {
                let shared = shared.clone();
                tokio::spawn(async move { (converse(stream, shared).await, drop(seat)) });
            }
            (Ok((stream, _)), Err(_)) => {
                let why = format!("The controller has {MOST_CLIENTS} clients already.");
                let _ = stream.try_write(&encode(&Message::Refused { id: 0, why }));
            }
            // Out of descriptors, most likely: give others time to close.
            (Err(_), _) => tokio::time::sleep(Duration::from_millis(100)).await,
        }
    }
}

async fn converse(stream: UnixStream, shared: Shared) {
    let (reader, writer) = stream.into_split();
    let (answers, to_write) = outbox::channel(MOST_OPEN);
    let mut reading = JoinSet::new();
    reading.spawn(read_calls(reader, answers, shared));
    // A client that has sent its last line still gets its answers.
    let _ = write_messages(writer, to_write).await;
}

async fn read_calls(reader: OwnedReadHalf, answers: outbox::Sender<Message>, shared: Shared) -> Option<()> {
    let mut reader = BufReader::new(reader);
    let mut subscription = JoinSet::new();
    loop {
        let (line, room) = read_line(&mut reader, &shared.long_lines).await?;
        let length = line.len();
        if length == 0 {
            while subscription.join_next().await.is_some() {}
            return None;
        } else if length == MAX_LINE_BYTES {
            let why = format!("A line may hold {} MB at most.", MAX_LINE_BYTES >> 20);
            return answers.send(Message::Refused { id: 0, why }).await.ok();
        } else if line.trim_ascii().is_empty() {
            continue;
        }
        let parsed = if length <= QUICK_BYTES {
            Call::parse(&line)
        } else {
            spawn_blocking(move || parse_long(&line)).await.ok()?
        };
        if let Ok(call) = &parsed {
            shared.press(&call.request);
        }
        let answer = answers.clone().reserve_owned().await.ok()?;
        match parsed {
            Err(refusal) => drop(answer.send(shortened(*refusal))),
            Ok(Call { id, request: Request::Subscribe { interval_ms }, .. }) => {
                answer.send(Message::Reply { id, reply: Reply::Done });
                subscription = JoinSet::new();
                subscription.spawn(send_status(shared.status.clone(), answers.clone(), interval_ms));
            }
            Ok(Call { id, request, .. }) => {
                let respond = move |outcome| drop((answer.send(shortened(Message::answering(id, outcome))), room));
                shared.requests.send((request, Box::new(respond))).ok()?;
            }
        }
    }
}

/// A long line comes with its place among the long ones, which is to be kept until it is answered.
async fn read_line(
    reader: &mut BufReader<OwnedReadHalf>,
    long_lines: &Arc<Semaphore>,
) -> Option<(Vec<u8>, Option<OwnedSemaphorePermit>)> {
    let mut line = Vec::new();
    reader.take(LONG_BYTES as u64).read_until(b'\n', &mut line).await.ok()?;
    if line.len() < LONG_BYTES || line.ends_with(b"\n") {
        return Some((line, None));
    }
    let room = long_lines.clone().acquire_owned().await.ok()?;
    let mut rest = reader.take((MAX_LINE_BYTES - LONG_BYTES) as u64);
    tokio::time::timeout(LONG_PATIENCE, rest.read_until(b'\n', &mut line)).await.ok()?.ok()?;
    Some((line, Some(room)))
}

fn parse_long(line: &[u8]) -> Result<Call, Box<Message>> {
    let (mut values, mut in_text, mut escaped) = (0, false, false);
    for byte in line {
        match byte {
            _ if escaped => escaped = false,
            b'\\' => escaped = true,
            b'"' => in_text = !in_text,
            b',' | b'[' | b'{' if !in_text => values += 1,
            _ => {}
        }
    }
    if values > MOST_VALUES {
        return Err(Box::new(Message::Refused {
            id: 0,
            why: format!("That is no request: it has over {MOST_VALUES} values."),
        }));
    }
    Call::parse(line)
}

fn shortened(message: Message) -> Message {
    match message {
        Message::Refused { id, why } => {
            Message::Refused { id, why: why[..why.floor_char_boundary(LONGEST_REFUSAL)].to_owned() }
        }
        other => other,
    }
}

impl Shared {
    /// The keys that stop the machine go straight to the cycle, in case the controller is waiting for the disk.
    fn press(&self, request: &Request) {
        match request {
            Request::Hold | Request::Reset => self.buttons.hold.store(true, Relaxed),
            Request::EmergencyStop { on: true } => self.buttons.emergency_stop.store(true, Relaxed),
            _ => {}
        }
    }
}

/// A client that falls behind gets the newest status, not a backlog.
async fn send_status(
    mut status: watch::Receiver<Status>,
    answers: outbox::Sender<Message>,
    interval_ms: u32,
) -> Option<()> {
    loop {
        let room = answers.reserve().await.ok()?;
        room.send(Message::Status { status: Box::new(status.borrow_and_update().clone()) });
        tokio::time::sleep(Duration::from_millis(interval_ms.max(SHORTEST_INTERVAL_MS).into())).await;
        status.changed().await.ok()?;
    }
}

async fn write_messages(mut writer: OwnedWriteHalf, mut messages: outbox::Receiver<Message>) -> io::Result<()> {
    while let Some(message) = messages.recv().await {
        let line = match &message {
            Message::Reply {
                reply: Reply::Path(_) | Reply::Text(_) | Reply::Archive(_) | Reply::Piece { .. } | Reply::Capture(_),
                ..
            } => spawn_blocking(move || encode(&message)).await?,
            _ => encode(&message),
        };
        for chunk in line.chunks(QUICK_BYTES) {
            tokio::time::timeout(WRITE_PATIENCE, writer.write_all(chunk)).await??;
        }
    }
    Ok(())
}

fn encode(message: &Message) -> Vec<u8> {
    let mut line = serde_json::to_vec(message).expect("every map in a message has text for keys");
    line.push(b'\n');
    line
}

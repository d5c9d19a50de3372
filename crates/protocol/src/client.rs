//! A blocking client of the control socket.

use std::io::{self, BufRead, BufReader, Write};
use std::os::unix::net::UnixStream;
use std::path::{Path, PathBuf};
use std::time::Duration;

use super::{Call, Message, Outcome, PIECE_BYTES, Reply, Request, VERSION};

/// The data folder when none is named: `$HEADSTOCK_DATA`, else `headstock` in the user's data home.
pub fn default_data_folder() -> PathBuf {
    let variable = |name| std::env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
    let data_home =
        || variable("XDG_DATA_HOME").unwrap_or_else(|| variable("HOME").unwrap_or_default().join(".local/share"));
    variable("HEADSTOCK_DATA").unwrap_or_else(|| data_home().join("headstock"))
}

/// Where the controller of a data folder listens, unless told otherwise.
pub fn socket_in(data_folder: &Path) -> PathBuf {
    data_folder.join("control.sock")
}

pub struct Client {
    stream: BufReader<UnixStream>,
    /// What has arrived of the next line; a time-out may fall in the middle of one.
    line: Vec<u8>,
    last_id: u64,
}

impl Client {
    /// Reads and writes fail after `patience`.
    pub fn connect(socket: &Path, patience: Duration) -> io::Result<Client> {
        let stream = UnixStream::connect(socket)?;
        let client = Client { stream: BufReader::new(stream), line: Vec::new(), last_id: 0 };
        client.set_patience(patience).map(|()| client)
    }

    pub fn set_patience(&self, patience: Duration) -> io::Result<()> {
        self.stream.get_ref().set_read_timeout(Some(patience))?;
        self.stream.get_ref().set_write_timeout(Some(patience))
    }

    /// Sends a request and returns the id that its answer will carry.
    pub fn send(&mut self, request: Request) -> io::Result<u64> {
        self.last_id += 1;
        let mut line = serde_json::to_vec(&Call { version: VERSION, id: self.last_id, request })?;
        line.push(b'\n');
        self.stream.get_mut().write_all(&line)?;
        Ok(self.last_id)
    }

    pub fn receive(&mut self) -> io::Result<Message> {
        self.stream.read_until(b'\n', &mut self.line)?;
        if self.line.last() != Some(&b'\n') {
            return Err(io::Error::new(io::ErrorKind::UnexpectedEof, "the controller closed the connection"));
        }
        Ok(serde_json::from_slice(&std::mem::take(&mut self.line))?)
    }

    /// Sends a request and waits for its answer. A backup goes in pieces, either way, so it may be of any size.
    pub fn call(&mut self, request: Request) -> io::Result<Outcome> {
        match request {
            Request::Backup => self.fetch_backup(),
            Request::Restore { archive } if archive.is_ascii() && archive.len() as u64 > PIECE_BYTES => {
                self.send_backup(&archive)
            }
            request => self.exchange(request),
        }
    }

    fn fetch_backup(&mut self) -> io::Result<Outcome> {
        let (mut whole, mut number) = (String::new(), None);
        loop {
            match self.exchange(Request::BackupPart { offset: whole.len() as u64 / 4 * 3, backup: number })? {
                Ok(Reply::Piece { archive, last: true, .. }) => return Ok(Ok(Reply::Archive(whole + &archive))),
                Ok(Reply::Piece { archive, backup, .. }) => (whole, number) = (whole + &archive, Some(backup)),
                other => return Ok(other),
            }
        }
    }

    fn send_backup(&mut self, whole: &str) -> io::Result<Outcome> {
        let mut sent = 0;
        loop {
            let end = whole.len().min(sent + PIECE_BYTES as usize / 3 * 4);
            let (offset, last) = (sent as u64 / 4 * 3, end == whole.len());
            match self.exchange(Request::RestorePart { offset, archive: whole[sent..end].to_owned(), last })? {
                Ok(_) if !last => sent = end,
                outcome => return Ok(outcome),
            }
        }
    }

    /// Passes over any status that comes before the answer.
    fn exchange(&mut self, request: Request) -> io::Result<Outcome> {
        let sent = self.send(request)?;
        loop {
            match self.receive()? {
                Message::Reply { id, reply } if id == sent => return Ok(Ok(reply)),
                Message::Refused { id, why } if id == sent || id == 0 => return Ok(Err(why)),
                _ => {}
            }
        }
    }
}

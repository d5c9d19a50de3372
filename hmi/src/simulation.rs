//! The simulated lathe that the panel starts when there is no controller.

use std::io;
use std::os::unix::net::UnixStream;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};

use panel::settings::Settings;
use protocol::client::socket_in;

/// Only where there has never been a real machine. A socket that is dead, or closed to this user, is a
/// controller in trouble, and a simulation in its place would hide that.
pub fn may_stand_in(socket: &Path, settings: &Settings) -> bool {
    !settings.real_machine && socket.symlink_metadata().is_err_and(|error| error.kind() == io::ErrorKind::NotFound)
}

/// The simulation's process, which ends when this is dropped or the panel dies.
pub struct Lathe(Child);

impl Drop for Lathe {
    fn drop(&mut self) {
        // Waiting closes its standard input, which tells it to stop.
        let _ = self.0.wait();
    }
}

/// Returns the simulation's socket, and its process unless another panel has started it.
pub fn start(panel_folder: &Path) -> io::Result<(PathBuf, Option<Lathe>)> {
    let data = panel_folder.join("simulation");
    let socket = socket_in(&data);
    std::os::unix::net::SocketAddr::from_pathname(&socket)?;
    std::fs::create_dir_all(&data)?;
    if UnixStream::connect(&socket).is_ok() {
        return Ok((socket, None));
    }
    let mut command = Command::new(std::env::current_exe()?);
    let child = command.args(["serve", "--attached", "--data"]).arg(data).stdin(Stdio::piped()).spawn()?;
    Ok((socket, Some(Lathe(child))))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_simulation_never_stands_in_for_a_controller_that_was_there() {
        let folder = tempfile::tempdir().unwrap();
        let socket = socket_in(folder.path());
        assert!(may_stand_in(&socket, &Settings::default()));
        assert!(!may_stand_in(&socket, &Settings { real_machine: true, ..Settings::default() }));
        drop(std::os::unix::net::UnixListener::bind(&socket).unwrap());
        assert!(!may_stand_in(&socket, &Settings::default()));
    }
}

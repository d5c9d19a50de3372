//! Running the machine: programs, operating modes and the control socket.

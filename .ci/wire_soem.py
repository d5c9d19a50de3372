"""SOEM, a master that we did not write, judges the simulated reference lathe. `.ci/wire` calls this.

usage: wire_soem.py INTERFACE
"""

import struct
import sys
import time
from collections.abc import Callable

import pysoem  # type: ignore[import-untyped]

NAMES = ["HS-IO", "HS-ENCODER"] + ["HS-SERVO"] * 5
CYCLE_NS = 1_000_000
# Every wait allows for a machine that stalls.
PATIENCE_US = 3_000_000
FIRST_PULSE_NS = 1_500_000_000


def require(holds: bool, what: str) -> None:
    if not holds:
        sys.exit(f"pysoem: expected {what}")


def check_mailbox(drive: pysoem.CdefSlave) -> None:
    note = bytes(number % 251 for number in range(300))
    drive.sdo_write(0x2000, 0, note)
    require(drive.sdo_read(0x2000, 0, 512) == note, "a segmented download to be uploaded again")
    require(drive.sdo_read(0x1008, 0).startswith(b"Simulated CiA402"), "the name in a normal upload")
    try:
        drive.sdo_read(0x5FFF, 0)
    except pysoem.SdoError as error:
        require(error.abort_code == 0x06020000, f"the abort for a missing object, not {error.abort_code:#x}")
    else:
        require(False, "an abort for a missing object")


def prepare(master: pysoem.Master) -> None:
    master.config_init()
    names = [device.name for device in master.slaves]
    require(names == NAMES, f"{NAMES}, not {names}")
    require(master.state_check(pysoem.PREOP_STATE, PATIENCE_US) == pysoem.PREOP_STATE, "PRE-OP")
    master.config_dc()
    for device in master.slaves:
        device.set_watchdog("processdata", 6000)
    drives = master.slaves[2:]
    check_mailbox(drives[0])
    for drive in drives:
        # Python keeps no 1 ms cycle, so the drives' limit on missed set-points is switched off.
        drive.sdo_write(0x10F1, 2, struct.pack("<H", 0))
        drive.dc_sync(True, CYCLE_NS, FIRST_PULSE_NS)
    master.config_map()
    require(master.state_check(pysoem.SAFEOP_STATE, PATIENCE_US) == pysoem.SAFEOP_STATE, "SAFE-OP")


def exchange_until(master: pysoem.Master, done: Callable[[], bool], what: str) -> int:
    """Returns how many exchanges it took. Each must have the working counter that SOEM expects."""
    deadline, exchanges = time.monotonic() + 20, 0
    while exchanges == 0 or not done():
        require(time.monotonic() < deadline, what)
        master.send_processdata()
        counter = master.receive_processdata(PATIENCE_US)
        require(counter == master.expected_wkc, f"a working counter of {master.expected_wkc}, not {counter}")
        exchanges += 1
        time.sleep(CYCLE_NS * 1e-9)
    return exchanges


def move(master: pysoem.Master, drive: pysoem.CdefSlave) -> int:
    """Enables X in CSV, and moves it by a millimetre."""

    def position() -> int:
        return int(struct.unpack_from("<i", drive.input, 4)[0])

    def command(control: int, speed: int, done: Callable[[], bool]) -> int:
        drive.output = struct.pack("<HbxiiiH", control, 9, 0, speed, 0, 0)
        return exchange_until(master, done, f"the drive to obey control word {control:#x}")

    require(position() == 10_000_000, f"X at 100 mm, not at {position()} counts")
    exchanges = command(0x06, 0, lambda: drive.input[0] & 0x6F == 0x21)
    exchanges += command(0x0F, 0, lambda: drive.input[0] & 0x6F == 0x27)
    exchanges += command(0x0F, 200_000, lambda: position() > 10_100_000)
    return exchanges + command(0x00, 0, lambda: drive.input[0] & 0x4F == 0x40)


def main(interface: str) -> None:
    for name in ("ret", "safe", "eeprom", "tx_mailbox", "rx_mailbox", "state"):
        setattr(pysoem.settings.timeouts, name, PATIENCE_US)
    master = pysoem.Master()
    master.sdo_read_timeout = master.sdo_write_timeout = PATIENCE_US
    master.open(interface)
    prepare(master)
    require(master.expected_wkc == 3 * len(NAMES), f"outputs and inputs on every device, not {master.expected_wkc}")
    master.state = pysoem.OP_STATE
    master.write_state()
    exchanges = exchange_until(master, lambda: master.read_state() == pysoem.OP_STATE, "OP")
    exchanges += move(master, master.slaves[3])
    require(master.read_state() == pysoem.OP_STATE, "every device to stay in OP")
    master.state = pysoem.INIT_STATE
    master.write_state()
    print(f"pysoem: {len(NAMES)} devices in OP, working counter {master.expected_wkc} in all {exchanges} exchanges")
    master.close()


if __name__ == "__main__":
    main(sys.argv[1])

//! What about this PC is known to make a cycle late. It only reads.

use std::io::Read;
use std::os::fd::AsRawFd;
use std::path::{Path, PathBuf};

use model::alarm::Alarm;
use rustix::net::{AddressFamily, SocketType, socket};
use serde::Serialize;

use super::verdict::Fitness;

/// A sleep state that takes longer than this to leave shows in the wake-ups.
const SHALLOW_SLEEP_US: u32 = 20;

#[derive(Debug, Serialize)]
pub struct Finding {
    pub subject: &'static str,
    pub found: String,
    /// `None` when it is as it should be, or cannot be known.
    pub change: Option<String>,
    /// The best verdict that it leaves possible.
    #[serde(skip)]
    pub at_best: Fitness,
}

impl Finding {
    fn new(subject: &'static str, found: impl Into<String>) -> Finding {
        Finding { subject, found: found.into(), change: None, at_best: Fitness::Fit }
    }

    fn unless(self, good: bool, at_best: Fitness, change: impl Into<String>) -> Finding {
        if good { self } else { Finding { change: Some(change.into()), at_best, ..self } }
    }
}

pub struct Pc<'a> {
    /// Where `proc` and `sys` are.
    pub root: &'a Path,
    pub interface: Option<&'a str>,
}

impl Pc<'_> {
    /// Call it while the cycle runs. `refused` is what the cycle's thread was not allowed to do.
    pub fn inspect(&self, refused: Option<&Alarm>) -> Vec<Finding> {
        let mut findings = vec![self.hardware(), self.kernel(), privileges(refused)];
        if let Some(core) = self.cycle_core() {
            findings.extend([self.isolation(core), self.governor(core), self.sleep(core), self.interrupts(core)]);
        }
        findings.push(match self.interface {
            Some(name) => coalescing(name, coalescing_us(name)),
            None => {
                Finding::new("network", "not measured").unless(false, Fitness::Unproven, "Measure with --interface.")
            }
        });
        findings
    }

    /// Empty if it cannot be read.
    fn read(&self, path: impl AsRef<Path>) -> String {
        std::fs::read_to_string(self.root.join(path)).unwrap_or_default().trim().to_owned()
    }

    fn list(&self, folder: &str) -> impl Iterator<Item = PathBuf> + use<> {
        self.root.join(folder).read_dir().into_iter().flatten().flatten().map(|entry| entry.path())
    }

    fn cycle_core(&self) -> Option<u32> {
        let task = self.list("proc/self/task").find(|task| self.read(task.join("comm")) == "cycle")?;
        let status = self.read(task.join("status"));
        status.lines().find_map(|line| line.strip_prefix("Cpus_allowed_list:"))?.trim().parse().ok()
    }

    fn hardware(&self) -> Finding {
        let flagged = self.read("proc/cpuinfo").split_whitespace().any(|flag| flag == "hypervisor");
        let virtual_machine = flagged || !self.read("sys/hypervisor/type").is_empty();
        Finding::new("hardware", if virtual_machine { "a virtual machine" } else { "no hypervisor seen" }).unless(
            !virtual_machine,
            Fitness::Unfit,
            "Run on the PC itself: a hypervisor can take the processor away at any moment.",
        )
    }

    fn kernel(&self) -> Finding {
        let real_time =
            self.read("sys/kernel/realtime") == "1" || self.read("proc/sys/kernel/version").contains("PREEMPT_RT");
        let found = format!(
            "{} {} PREEMPT_RT",
            self.read("proc/sys/kernel/osrelease"),
            if real_time { "with" } else { "without" }
        );
        Finding::new("kernel", found).unless(
            real_time,
            Fitness::Unproven,
            "Boot a PREEMPT_RT kernel (Debian: linux-image-rt-amd64).",
        )
    }

    fn isolation(&self, core: u32) -> Finding {
        let isolated = lists(&self.read("sys/devices/system/cpu/isolated"), core);
        Finding::new("core", format!("{core}, {}", if isolated { "isolated" } else { "shared with other work" }))
            .unless(
                isolated,
                Fitness::Fit,
                format!("Add isolcpus={core} nohz_full={core} rcu_nocbs={core} to the kernel's command line."),
            )
    }

    fn governor(&self, core: u32) -> Finding {
        let governor = self.read(format!("sys/devices/system/cpu/cpu{core}/cpufreq/scaling_governor"));
        Finding::new("governor", if governor.is_empty() { "no frequency scaling" } else { &governor }).unless(
            matches!(governor.as_str(), "" | "performance"),
            Fitness::Fit,
            "Add cpufreq.default_governor=performance to the kernel's command line.",
        )
    }

    fn sleep(&self, core: u32) -> Finding {
        let states = self.list(&format!("sys/devices/system/cpu/cpu{core}/cpuidle"));
        let allowed = states.filter(|state| self.read(state.join("disable")) == "0");
        let deepest: Option<u32> = allowed.filter_map(|state| self.read(state.join("latency")).parse().ok()).max();
        // The file reads as the lowest latency that any process asks for.
        let asked = std::fs::File::open(self.root.join("dev/cpu_dma_latency")).and_then(|mut file| {
            let mut word = [0; 4];
            file.read_exact(&mut word).map(|()| u32::from_ne_bytes(word))
        });
        let held = asked.is_ok_and(|us| us <= SHALLOW_SLEEP_US);
        let found = deepest.map_or("none".into(), |us| format!("up to {us} µs to wake"));
        Finding::new("sleep states", found + if held { ", held off by /dev/cpu_dma_latency" } else { "" }).unless(
            held || deepest.is_none_or(|us| us <= SHALLOW_SLEEP_US),
            Fitness::Fit,
            "Measure with --interface, as a user who may write /dev/cpu_dma_latency; \
             or add intel_idle.max_cstate=1 processor.max_cstate=1 to the kernel's command line.",
        )
    }

    /// The network card's interrupts belong on the cycle's core, and no others.
    fn interrupts(&self, core: u32) -> Finding {
        let number = |path: PathBuf| path.file_name()?.to_str()?.parse::<u32>().ok();
        let device = self.interface.map(|name| format!("sys/class/net/{name}/device"));
        let mut own: Vec<u32> =
            device.iter().flat_map(|it| self.list(&format!("{it}/msi_irqs"))).filter_map(number).collect();
        if own.is_empty() {
            own.extend(device.and_then(|it| self.read(format!("{it}/irq")).parse::<u32>().ok()));
        }
        let reaches = |irq: &u32| {
            let effective = self.read(format!("proc/irq/{irq}/effective_affinity_list"));
            lists(
                &if effective.is_empty() { self.read(format!("proc/irq/{irq}/smp_affinity_list")) } else { effective },
                core,
            )
        };
        let foreign = self.list("proc/irq").filter_map(number).filter(|irq| !own.contains(irq) && reaches(irq)).count();
        own.sort_unstable();
        let astray: Vec<String> = own.iter().filter(|irq| !reaches(irq)).map(u32::to_string).collect();
        let (mut found, mut changes) = (format!("{foreign} of other devices reach core {core}"), Vec::new());
        if foreign > 0 {
            changes.push(format!(
                "Stop irqbalance, and give irqaffinity= on the kernel's command line every core but {core}."
            ));
        }
        if !astray.is_empty() {
            found += &format!(", and {} of the interface's do not", astray.len());
            changes.push(format!("Write {core} to /proc/irq/N/smp_affinity_list for N = {}.", astray.join(", ")));
        }
        Finding::new("interrupts", found).unless(changes.is_empty(), Fitness::Fit, changes.join(" "))
    }
}

/// Whether a list of cores such as `0,2-3` has this one.
fn lists(list: &str, core: u32) -> bool {
    list.split(',').any(|part| {
        let (first, last) = part.split_once('-').unwrap_or((part, part));
        first
            .parse()
            .ok()
            .zip(last.parse().ok())
            .is_some_and(|(first, last): (u32, u32)| (first..=last).contains(&core))
    })
}

fn privileges(refused: Option<&Alarm>) -> Finding {
    Finding::new("privileges", refused.map_or("SCHED_FIFO, pinned, memory locked", |alarm| &alarm.detail)).unless(
        refused.is_none(),
        Fitness::Unfit,
        "Run `setcap cap_net_raw,cap_sys_nice,cap_ipc_lock+ep` on the binary, and check bus.core.",
    )
}

fn coalescing(interface: &str, delays: Option<[u32; 2]>) -> Finding {
    let found = delays.map_or("not offered by the driver".into(), |[rx, tx]| format!("rx-usecs {rx}, tx-usecs {tx}"));
    let change = format!("Run `/usr/lib/headstock/prepare-port {interface}`, as the service does.");
    Finding::new("coalescing", found).unless(delays.is_none_or(|delays| delays == [0, 0]), Fitness::Fit, change)
}

/// How long the card holds back its receive and transmit interrupts.
fn coalescing_us(interface: &str) -> Option<[u32; 2]> {
    const ETHTOOL_GCOALESCE: u32 = 0x0E;
    // The kernel's struct ethtool_coalesce is 23 words, the first of them the command.
    let mut settings = [0_u32; 23];
    settings[0] = ETHTOOL_GCOALESCE;
    let mut ifr_name = [0; libc::IFNAMSIZ];
    ifr_name[..libc::IFNAMSIZ - 1].iter_mut().zip(interface.bytes()).for_each(|(place, byte)| *place = byte as _);
    let mut request =
        libc::ifreq { ifr_name, ifr_ifru: libc::__c_anonymous_ifr_ifru { ifru_data: settings.as_mut_ptr().cast() } };
    let socket = socket(AddressFamily::INET, SocketType::DGRAM, None).ok()?;
    // SAFETY: the descriptor is open, and `request` and the buffer that it points to have the sizes that the kernel expects.
    let status = unsafe { libc::ioctl(socket.as_raw_fd(), libc::SIOCETHTOOL as _, &raw mut request) };
    (status == 0).then_some([settings[1], settings[5]])
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each file as a tuned PC has it, and as a desktop does.
    const FILES: [(&str, &str, &str); 11] = [
        ("proc/self/task/7/comm", "cycle\n", "cycle\n"),
        ("proc/self/task/7/status", "Cpus_allowed_list:\t3\n", "Cpus_allowed_list:\t3\n"),
        ("proc/cpuinfo", "flags : fpu sse", "flags : fpu hypervisor sse"),
        ("proc/sys/kernel/version", "#1 SMP PREEMPT_RT", "#1 SMP PREEMPT_DYNAMIC"),
        ("sys/devices/system/cpu/isolated", "0,2-3", "13"),
        ("sys/devices/system/cpu/cpu3/cpufreq/scaling_governor", "performance", "powersave"),
        ("sys/devices/system/cpu/cpu3/cpuidle/state2/latency", "200", "200"),
        ("sys/devices/system/cpu/cpu3/cpuidle/state2/disable", "1", "0"),
        ("sys/class/net/no-such-card/device/msi_irqs/40", "", ""),
        ("proc/irq/40/smp_affinity_list", "3", "0"),
        ("proc/irq/9/smp_affinity_list", "0-2", "0-3"),
    ];

    fn changes(tuned: bool) -> Vec<(&'static str, String)> {
        let root = tempfile::tempdir().unwrap();
        for (name, good, bad) in FILES {
            let path = root.path().join(name);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, if tuned { good } else { bad }).unwrap();
        }
        let findings = Pc { root: root.path(), interface: Some("no-such-card") }.inspect(None);
        findings.into_iter().filter_map(|finding| Some((finding.subject, finding.change?))).collect()
    }

    #[test]
    fn a_tuned_pc_needs_no_change_and_a_desktop_every_one() {
        assert_eq!(changes(true), []);
        let (subjects, changes): (Vec<_>, Vec<_>) = changes(false).into_iter().unzip();
        assert_eq!(subjects, ["hardware", "kernel", "core", "governor", "sleep states", "interrupts"]);
        assert!(changes[5].contains("every core but 3") && changes[5].contains("N = 40"), "{}", changes[5]);
        assert!(coalescing("eth1", Some([3, 0])).change.is_some());
    }
}

//! Writing a device's start-up objects and PDOs in PRE-OP, and learning what its process data then is.

use model::alarm::Fault;
use model::config::bus::StartupWrite;

use super::mailbox::Mailbox;
use super::sdo::{NO_OBJECT, NO_SUB_INDEX, if_allowed, refusal};
use crate::drive::objects::Wanted;
use crate::drive::{Entry, Object, Profile};

const ASSIGNMENTS: u16 = 0x1C10;
const INTERPOLATION_PERIOD: u16 = 0x60C2;
const SYNC_ERROR_LIMIT: Object = Object::new(0x10F1, 2);
/// What a missed cycle adds to a device's count of sync errors; a good one takes 1 off.
const SYNC_ERROR_WEIGHT: u32 = 3;
const OUT_OF_RANGE: u32 = 0x0609_0030;

/// Notes every write that the device took, so that recovery can repeat them without deciding anything.
pub struct Recorder<'a> {
    pub mailbox: &'a mut Mailbox,
    pub script: &'a mut Vec<StartupWrite>,
}

impl Mailbox {
    pub async fn carry_out(&mut self, write: &StartupWrite) -> Result<(), Fault> {
        let number = &write.value.to_le_bytes()[..usize::from(write.bits / 8)];
        let data = if write.bytes.is_empty() { number } else { &write.bytes };
        self.write(Object::new(write.index, write.sub), write.complete, data).await
    }

    /// The numbers in an array.
    pub async fn list(&mut self, index: u16) -> Result<Vec<u64>, Fault> {
        let mut values = Vec::new();
        for sub in 1..=self.read(Object::new(index, 0)).await?.number() as u8 {
            values.push(self.read(Object::new(index, sub)).await?.number());
        }
        Ok(values)
    }

    /// What a sync manager carries.
    pub async fn entries(&mut self, manager: usize) -> Result<Vec<Entry>, Fault> {
        let mut entries = Vec::new();
        for pdo in self.list(ASSIGNMENTS + manager as u16).await? {
            entries.extend(self.list(pdo as u16).await?.into_iter().map(|word| Entry::unpack(word as u32)));
        }
        Ok(entries)
    }
}

impl Recorder<'_> {
    pub async fn write(&mut self, write: StartupWrite) -> Result<(), Fault> {
        self.mailbox.carry_out(&write).await?;
        self.script.push(write);
        Ok(())
    }

    /// `false` if the device declined.
    pub async fn offer(&mut self, write: StartupWrite) -> Result<bool, Fault> {
        Ok(if_allowed(self.write(write).await)?.is_ok())
    }

    async fn has(&mut self, object: Object) -> Result<bool, Fault> {
        let answer = if_allowed(self.mailbox.read(object).await)?;
        Ok(!answer.is_err_and(|fault| matches!(fault.code, Some(NO_OBJECT | NO_SUB_INDEX))))
    }

    /// A drive that has 0x60C2 interpolates over it, whatever the real cycle is.
    pub async fn set_period(&mut self, cycle_us: u32) -> Result<(), Fault> {
        let object = Object::new(INTERPOLATION_PERIOD, 1);
        let (mut digits, mut exponent) = (cycle_us, -6);
        while digits % 10 == 0 && exponent < -3 {
            (digits, exponent) = (digits / 10, exponent + 1);
        }
        match self.has(object).await? {
            false => Ok(()),
            true if digits > 255 => Err(refusal(self.mailbox.station, object, OUT_OF_RANGE)),
            true => {
                self.offer(StartupWrite::new(INTERPOLATION_PERIOD, 1, 8, digits)).await?;
                self.offer(StartupWrite::new(INTERPOLATION_PERIOD, 2, 8, exponent)).await.map(drop)
            }
        }
    }

    /// Raises the device's own limit, where it has one, so that it sits out two gaps of `cycles` close together.
    /// Returns whether it is known to.
    pub async fn allow_gaps(&mut self, cycles: u32) -> Result<bool, Fault> {
        let Ok(limit) = if_allowed(self.mailbox.read(SYNC_ERROR_LIMIT).await)? else { return Ok(false) };
        let needed = (2 * SYNC_ERROR_WEIGHT * cycles).min(u16::MAX.into()).max(limit.number() as u32);
        if !matches!(limit.len(), 2 | 4) || limit.number() == 0 {
            return Ok(limit.number() == 0);
        }
        let Object { index, sub } = SYNC_ERROR_LIMIT;
        self.offer(StartupWrite::new(index, sub, 8 * limit.len() as u8, needed)).await
    }

    /// Gives `pdos` to a sync manager, after filling them if the profile says to. Returns what they were filled with.
    pub async fn assign(
        &mut self,
        manager: usize,
        pdos: &[u16],
        wanted: &Wanted,
        profile: &Profile,
    ) -> Result<Option<Vec<Entry>>, Fault> {
        let assignment = ASSIGNMENTS + manager as u16;
        let cleared = if_allowed(self.write(StartupWrite::new(assignment, 0, 8, 0)).await)?;
        let filled = if profile.remap { self.fill(pdos, wanted, profile).await? } else { None };
        if let Err(refusal) = cleared {
            // An assignment that cannot be changed will do, if it is the right one.
            return if self.mailbox.list(assignment).await?.into_iter().eq(pdos.iter().map(|pdo| u64::from(*pdo))) {
                Ok(filled)
            } else {
                Err(refusal)
            };
        }
        for (sub, pdo) in (1..=u8::MAX).zip(pdos) {
            self.write(StartupWrite::new(assignment, sub, 16, *pdo)).await?;
        }
        self.write(StartupWrite::new(assignment, 0, 8, pdos.len() as u8)).await.map(|()| filled)
    }

    /// `None` if a PDO turned out to be fixed.
    async fn fill(&mut self, pdos: &[u16], wanted: &Wanted, profile: &Profile) -> Result<Option<Vec<Entry>>, Fault> {
        let mut entries = wanted.needed.clone();
        for entry in wanted.useful.iter().filter(|entry| !profile.without.contains(&entry.object)) {
            if self.has(entry.object).await? {
                entries.push(*entry);
            }
        }
        if profile.pad {
            entries.truncate(pdos.len() * profile.entries_per_pdo);
            entries.sort_by_key(|entry| entry.bits < 16);
        }
        let (mut entries, mut filled) = (entries.into_iter(), Some(Vec::new()));
        for &pdo in pdos {
            match if_allowed(self.write(StartupWrite::new(pdo, 0, 8, 0)).await)? {
                Err(refusal) if refusal.code == Some(NO_OBJECT) => return Err(refusal),
                // A fixed PDO may carry what is needed even so; that is checked when it is read back.
                Err(_) => filled = None,
                Ok(()) => {
                    let taken = self.fill_one(pdo, &mut entries, wanted, profile).await?;
                    filled.iter_mut().for_each(|all| all.extend(&taken));
                }
            }
        }
        Ok(filled)
    }

    async fn fill_one(
        &mut self,
        pdo: u16,
        entries: &mut impl Iterator<Item = Entry>,
        wanted: &Wanted,
        profile: &Profile,
    ) -> Result<Vec<Entry>, Fault> {
        let (mut taken, mut needed, mut padding) = (Vec::<Entry>::new(), 0, profile.pad.then_some(Entry::new(0, 0, 8)));
        while taken.len() < profile.entries_per_pdo {
            let odd = taken.iter().filter(|entry| entry.bits == 8).count() % 2 == 1;
            let Some(entry) = entries.next().or_else(|| padding.take().filter(|_| odd)) else { break };
            let write = StartupWrite::new(pdo, taken.len() as u8 + 1, 32, entry.pack());
            if wanted.needed.contains(&entry) {
                self.write(write).await?;
                needed = taken.len() + 1;
            } else if !self.offer(write).await? {
                continue;
            }
            taken.push(entry);
        }
        // Some devices judge the length only now.
        while taken.len() > needed && !self.offer(StartupWrite::new(pdo, 0, 8, taken.len() as u8)).await? {
            taken.pop();
        }
        if taken.len() == needed {
            self.write(StartupWrite::new(pdo, 0, 8, needed as u8)).await?;
        }
        Ok(taken)
    }
}

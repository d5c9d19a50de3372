//! Why a request was not carried out.

use model::alarm::Alarm;
use model::alarm::catalogue::operation::KEY_REFUSED;

pub(crate) enum Refusal {
    Words(String),
    Alarm(Alarm),
}

impl Refusal {
    /// For the operator.
    pub fn why(self) -> String {
        match self {
            Refusal::Words(why) => why,
            Refusal::Alarm(alarm) => format!("{}. {}", alarm.message(), alarm.kind.remedy),
        }
    }

    /// For where there is no request to answer.
    pub fn into_alarm(self) -> Alarm {
        match self {
            Refusal::Words(why) => KEY_REFUSED.raise(why),
            Refusal::Alarm(alarm) => alarm,
        }
    }
}

impl From<Alarm> for Refusal {
    fn from(alarm: Alarm) -> Refusal {
        Refusal::Alarm(alarm)
    }
}

pub(super) fn refuse<T>(why: impl Into<String>) -> Result<T, Refusal> {
    Err(Refusal::Words(why.into()))
}

pub(super) fn require(holds: bool, why: &str) -> Result<(), Refusal> {
    if holds { Ok(()) } else { refuse(why) }
}

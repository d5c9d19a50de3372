//! From machine coordinates to what each slide really travels: an inclined axis, and follower axes.

use model::config::Machine;
use model::config::axis::Limits;
use model::geometry::{Axis, PerAxis, Vector};

#[derive(Clone, Copy, Debug, PartialEq)]
struct Incline {
    leaning: Axis,
    toward: Axis,
    secant: f64,
    tangent: f64,
}

/// A follower moves `ratio` inner units for each of its leader's.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Lead {
    leader: Axis,
    ratio: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Kinematics {
    /// `None` for an axis that is not fitted.
    pub limits: PerAxis<Option<Limits>>,
    incline: Option<Incline>,
    leads: PerAxis<Option<Lead>>,
}

impl Kinematics {
    pub fn new(machine: &Machine) -> Kinematics {
        let limits = PerAxis::from_fn(|axis| machine.axes.contains_key(&axis).then(|| machine.limits(axis)));
        let angle = machine.motion.inclined_angle.to_radians();
        let incline = machine.motion.inclined_axis.map(|leaning| Incline {
            leaning,
            toward: if leaning == Axis::X { Axis::Z } else { Axis::X },
            secant: angle.cos().recip(),
            tangent: angle.tan(),
        });
        Kinematics { limits, incline, leads: PerAxis::default() }
    }

    /// The slide positions that put the tool at `machine`. Being linear, it maps velocities too.
    pub fn slides(&self, machine: Vector) -> Vector {
        let Some(Incline { leaning, toward, secant, tangent }) = self.incline else { return machine };
        machine.with(leaning, machine[leaning] * secant).with(toward, machine[toward] - machine[leaning] * tangent)
    }

    /// The inverse of [`Kinematics::slides`].
    pub fn machine(&self, slides: Vector) -> Vector {
        let Some(Incline { leaning, toward, secant, tangent }) = self.incline else { return slides };
        let square = slides[leaning] / secant;
        slides.with(leaning, square).with(toward, slides[toward] + square * tangent)
    }

    /// `ratio` is in mm or degrees, as programs give it.
    pub fn follow(&mut self, leader: Axis, follower: Axis, ratio: f64) {
        self.leads[follower] = Some(Lead { leader, ratio: ratio * leader.scale() / follower.scale() });
    }

    /// Frees the followers of `leader`, or all of them.
    pub fn end_follow(&mut self, leader: Option<Axis>) {
        for lead in &mut self.leads.0 {
            lead.take_if(|lead| leader.is_none_or(|leader| lead.leader == leader));
        }
    }

    pub fn leader_of(&self, axis: Axis) -> Option<Axis> {
        self.leads[axis].map(|lead| lead.leader)
    }

    /// A displacement or a velocity in machine coordinates, with the followers' share added.
    pub fn with_followers(&self, travel: Vector) -> Vector {
        Vector::from_fn(|axis| travel[axis] + self.leads[axis].map_or(0.0, |lead| travel[lead.leader] * lead.ratio))
    }

    /// The limits of each fitted slide.
    pub fn fitted(&self) -> impl Iterator<Item = (Axis, Limits)> {
        self.limits.iter().filter_map(|(axis, limits)| Some((axis, (*limits)?)))
    }

    /// An axis that is not fitted takes no time.
    pub fn top_speeds(&self) -> Vector {
        Vector::from_fn(|axis| self.limits[axis].map_or(f64::INFINITY, |limits| limits.velocity))
    }

    /// What all the slides do for a programmed displacement, or for a derivative of the path.
    pub fn driven(&self, travel: Vector) -> Vector {
        self.slides(self.with_followers(travel))
    }

    /// The limits for moving straight along `tangent`, in multiples of its length.
    pub fn along(&self, tangent: Vector) -> Limits {
        let driven = self.driven(tangent);
        self.fitted().filter(|&(axis, _)| driven[axis] != 0.0).fold(Limits::NONE, |least, (axis, limits)| {
            let share = driven[axis].abs();
            Limits {
                velocity: least.velocity.min(limits.velocity / share),
                acceleration: least.acceleration.min(limits.acceleration / share),
                jerk: least.jerk.min(limits.jerk / share),
            }
        })
    }
}

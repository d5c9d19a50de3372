//! Whether a motor stands, judged by its counts.

/// It stands once it has kept within this many mm or turns for this many seconds. One cycle's speed proves nothing:
/// a coarse encoder gives no count while it moves, and a fine one dithers while it stands.
const BAND: f64 = 0.0005;
const SECONDS: f64 = 0.01;

#[derive(Default)]
pub struct Standstill {
    strayed: f64,
    lasted: f64,
}

impl Standstill {
    pub fn observe(&mut self, moved: f64, seconds: f64) {
        (self.strayed, self.lasted) = (self.strayed + moved, self.lasted + seconds);
        if self.strayed.abs() > BAND {
            *self = Standstill::default();
        }
    }

    pub fn is_reached(&self) -> bool {
        self.lasted >= SECONDS
    }
}

#[test]
fn dither_is_standstill_and_a_coarse_creep_is_not() {
    let ever_stands = |steps: &[f64]| {
        let mut standstill = Standstill::default();
        steps.repeat(20).into_iter().any(|moved| {
            standstill.observe(moved, 0.001);
            standstill.is_reached()
        })
    };
    assert!(ever_stands(&[0.0002, -0.0002]));
    assert!(!ever_stands(&[0.0, 0.0, 0.0, 0.001]));
}

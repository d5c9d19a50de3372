//! The code of an indexable insert by ISO 1832, such as `CNMG 120408`, or its inch form, `CNMG 432`.

/// In degrees and mm.
#[derive(Debug, PartialEq)]
pub struct Insert {
    pub angle: f64,
    pub edge: f64,
    pub radius: f64,
}

/// The angle at the nose, by the code's first letter. A round insert has none.
fn nose_angle(letter: char) -> Option<f64> {
    Some(match letter {
        'V' => 35.0,
        'D' | 'K' => 55.0,
        'T' => 60.0,
        'E' => 75.0,
        'C' | 'W' => 80.0,
        'B' => 82.0,
        'A' => 85.0,
        'M' => 86.0,
        'S' | 'L' => 90.0,
        'P' => 108.0,
        'H' => 120.0,
        _ => return None,
    })
}

/// Whatever follows a hyphen is the maker's chip breaker or grade.
pub fn read(code: &str) -> Option<Insert> {
    let code: String = code.split('-').next()?.split_whitespace().collect::<String>().to_ascii_uppercase();
    let (letters, sizes) = code
        .split_at_checked(4)
        .filter(|(letters, _)| code.is_ascii() && letters.bytes().all(|it| it.is_ascii_uppercase()))?;
    let (shape, sizes) = (letters.chars().next()?, sizes.trim_end_matches(|it: char| it.is_ascii_uppercase()));
    let number = |digits: &str| digits.parse::<u8>().ok().filter(|_| !digits.starts_with('+')).map(f64::from);
    let angle = nose_angle(shape)?;
    let (edge, radius) = match sizes.len() {
        // The thickness between them may be `T3`.
        6 => (number(&sizes[..2])?, number(&sizes[4..])? / 10.0),
        // Eighths of an inch across the inscribed circle, and sixty-fourths of radius.
        3 if matches!(shape, 'C' | 'D' | 'V' | 'S' | 'T' | 'W') => {
            let circle = number(&sizes[..1])? * 25.4 / 8.0;
            let edge = match shape {
                'T' => circle * 3_f64.sqrt(),
                'W' => circle * 0.684,
                _ => circle / angle.to_radians().sin(),
            };
            (edge.floor(), number(&sizes[2..]).filter(|code| *code > 0.0)? * 4.0 / 10.0)
        }
        _ => return None,
    };
    (edge > 0.0).then_some(Insert { angle, edge, radius })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn codes_give_the_angle_the_edge_and_the_radius() {
        let insert = |angle, edge, radius| Some(Insert { angle, edge, radius });
        assert_eq!(read("CNMG 120408"), insert(80.0, 12.0, 0.8));
        assert_eq!(read("dcmt 11 t3 04-PF 4325"), insert(55.0, 11.0, 0.4));
        assert_eq!(read("TNMG160412EN"), insert(60.0, 16.0, 1.2));
        for (inch, metric) in [
            ("CNMG 432", "CNMG120408"),
            ("VNMG331", "VNMG160404"),
            ("WNMG 432", "WNMG080408"),
            ("TNMG 333", "TNMG160412"),
        ] {
            assert_eq!(read(inch), read(metric));
        }
        for wrong in
            ["", "CNMG", "RCMT 1204M0", "CNMG 12040", "车刀片 120408", "CNMG 000408", "1234120408", "CCMT 32.51"]
        {
            assert_eq!(read(wrong), None, "{wrong}");
        }
    }
}

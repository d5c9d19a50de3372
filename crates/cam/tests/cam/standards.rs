use part::{Screw, Side, Size};

#[test]
fn fits_have_the_limits_of_iso_286() {
    for (size, lower, upper) in [
        ("25h7", -21.0, 0.0),
        ("25H7", 0.0, 21.0),
        ("30g6", -20.0, -7.0),
        ("150f6", -68.0, -43.0),
        ("5f8", -28.0, -10.0),
        ("40k6", 2.0, 18.0),
        ("40K7", -18.0, 7.0),
        ("20N9", -52.0, 0.0),
        ("62P7", -51.0, -21.0),
        ("70s6", 59.0, 78.0),
        ("12 js6", -5.5, 5.5),
        ("52J7", -12.0, 18.0),
        ("10h13", -220.0, 0.0),
    ] {
        let size: Size = size.parse().unwrap();
        let found =
            size.limits().map(|(least, most)| [least, most].map(|it| ((it - size.nominal()) * 1e4).round() / 10.0));
        assert_eq!(found, Some([lower, upper]), "{size}");
    }
    assert!(
        ["600h7", "25h", "25h4", "25z7", "h7", "0h7", "25h77777777777777777777"]
            .iter()
            .all(|size| size.parse::<Size>().is_err())
    );
}

#[test]
fn threads_have_the_limits_of_their_class() {
    use Side::*;
    for (name, side, pitch, crest, flank) in [
        ("M16", Outside, 2.0, (15.682, 15.962), (14.503, 14.663)),
        ("m24 × 1.5-6g", Outside, 1.5, (23.732, 23.968), (22.844, 22.994)),
        ("M33", Outside, 3.5, (32.522, 32.947), (30.462, 30.674)),
        ("M8", Inside, 1.25, (6.647, 6.912), (7.188, 7.348)),
        ("1/2-13 UNC", Outside, 1.9538, (12.385, 12.662), (11.265, 11.392)),
        ("#10-32 UNF-2B", Inside, 0.7938, (3.962, 4.166), (4.310, 4.409)),
        ("1 1/4 UNC", Outside, 3.6286, (31.278, 31.694), (29.150, 29.337)),
        ("G1/2", Outside, 1.8143, (20.671, 20.955), (19.651, 19.793)),
        ("G 1 1/4", Inside, 2.3091, (38.952, 39.592), (40.431, 40.611)),
        ("1/2 NPT", Inside, 1.8143, (18.321, 18.321), (19.772, 19.772)),
        ("1-11 1/2 NPT", Inside, 2.2087, (29.694, 29.694), (31.461, 31.461)),
        ("1-1/4 NPT", Inside, 2.2087, (38.451, 38.451), (40.218, 40.218)),
        ("Tr20x4", Inside, 4.0, (16.0, 16.375), (18.0, 18.355)),
    ] {
        let screw = Screw::named(name, side).unwrap();
        let misses =
            [screw.crest.0 - crest.0, screw.crest.1 - crest.1, screw.flank.0 - flank.0, screw.flank.1 - flank.1];
        assert!(
            (screw.pitch - pitch).abs() < 1e-4 && misses.iter().all(|miss| miss.abs() < 0.012),
            "{name}: {screw:?}"
        );
    }
    let wrong = [
        "",
        "M",
        "M17",
        "M16x0",
        "M16x9",
        "M16-6z",
        "1/2-20 UNC",
        "1/0 UNC",
        "11/8-12 UNF",
        "G5/16",
        "1/2-13 NPT",
        "Tr20",
        "Mnan",
    ];
    wrong.iter().for_each(|name| assert!(Screw::named(name, Outside).is_err(), "{name}"));
}

/// Prints the limits of the fits and threads named in the file `NAMES`, for comparing with other people's tables.
#[test]
#[ignore = "a tool for checking against outside tables"]
fn print_limits() {
    for line in std::fs::read_to_string(std::env::var("NAMES").unwrap()).unwrap().lines() {
        let limits = match line.split_once(':') {
            Some((side, name)) => Screw::named(name, if side == "inside" { Side::Inside } else { Side::Outside })
                .map(|screw| vec![screw.crest.0, screw.crest.1, screw.flank.0, screw.flank.1]),
            None => {
                line.parse::<Size>().map(|size| size.limits().map_or(Vec::new(), |limits| vec![limits.0, limits.1]))
            }
        };
        println!("{line}\t{:?}", limits.unwrap_or_default());
    }
}

//! What can be seen of some spans from above.

use model::geometry::{NOISE, Point, Span};

/// A visible piece, from left to right, and the span that it is part of.
pub struct Seen {
    pub piece: Span,
    pub source: usize,
}

/// The upper envelope of `spans` between two values of x, from left to right and without its
/// vertical steps. No span may turn back in either coordinate.
pub fn envelope(spans: &[Span], left: f64, right: f64) -> Vec<Seen> {
    let rightward: Vec<Span> =
        spans.iter().map(|span| if span.to.x < span.from.x { span.reversed() } else { *span }).collect();
    let mut waiting: Vec<usize> = (0..spans.len()).collect();
    waiting.sort_by(|a, b| rightward[*b].from.x.total_cmp(&rightward[*a].from.x));
    let ends = rightward.iter().flat_map(|span| [span.from.x, span.to.x]);
    let mut borders: Vec<f64> = ends.filter(|x| (left..right).contains(x)).chain([right]).collect();
    borders.sort_by(|a, b| b.total_cmp(a));

    // Sweep across strips in which no span begins, ends or crosses the top one.
    let (mut strips, mut active, mut from) = (Vec::<(usize, f64, f64)>::new(), Vec::new(), left);
    while let Some(to) = borders.pop() {
        if to - from < NOISE {
            continue;
        }
        let middle = f64::midpoint(from, to);
        active.extend(std::iter::from_fn(|| waiting.pop_if(|index| rightward[*index].from.x < from + NOISE)));
        active.retain(|index| rightward[*index].to.x > middle);
        let heights = active.iter().map(|index| (*index, point_at(&rightward[*index], middle).y));
        if let Some((top, _)) = heights.max_by(|a, b| a.1.total_cmp(&b.1)) {
            let others = active.iter().filter(|index| **index != top);
            let mut crossings = others.flat_map(|index| rightward[top].crossings(&rightward[*index]));
            if let Some(crossing) = crossings.find(|point| point.x > from + 2.0 * NOISE && point.x < to - 2.0 * NOISE) {
                borders.extend([to, crossing.x]);
                continue;
            }
            match strips.last_mut() {
                Some(last) if last.0 == top => last.2 = to,
                _ => strips.push((top, from, to)),
            }
        }
        from = to;
    }
    let seen = |(source, from, to): (usize, f64, f64)| {
        let span = &rightward[source];
        // An end of the span is kept exactly: beside a vertical tangent, x says little about y.
        let snapped =
            |x: f64| [span.from.x, span.to.x].into_iter().find(|end| (end - x).abs() < 2.0 * NOISE).unwrap_or(x);
        Seen { piece: span.part(span.share_where(0, snapped(from)), span.share_where(0, snapped(to))), source }
    };
    strips.into_iter().map(seen).collect()
}

fn point_at(span: &Span, x: f64) -> Point {
    span.at(span.share_where(0, x))
}

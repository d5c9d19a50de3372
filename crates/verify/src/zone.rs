//! Convex polygons: the parts of a tool, and the room that they sweep.

use model::geometry::Point;

/// A point or a line is a zone too.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Zone {
    /// Both run from the least x to the greatest.
    lower: Vec<Point>,
    upper: Vec<Point>,
}

impl Zone {
    /// The convex hull, by Andrew's monotone chain.
    pub fn around(points: impl IntoIterator<Item = Point>) -> Zone {
        let mut points: Vec<Point> = points.into_iter().collect();
        points.sort_unstable_by(|a, b| a.x.total_cmp(&b.x).then(a.y.total_cmp(&b.y)));
        let chain = |turn: f64| {
            let mut chain: Vec<Point> = Vec::with_capacity(points.len());
            for &point in &points {
                while matches!(chain[..], [.., a, b] if (b - a).perp_dot(point - b) * turn <= 0.0) {
                    chain.pop();
                }
                chain.push(point);
            }
            chain
        };
        Zone { lower: chain(1.0), upper: chain(-1.0) }
    }

    pub fn rectangle(a: Point, b: Point) -> Zone {
        Zone::around([a, b, Point::new(a.x, b.y), Point::new(b.x, a.y)])
    }

    /// Anticlockwise.
    pub fn corners(&self) -> impl Iterator<Item = Point> + Clone {
        let between = self.upper.get(1..self.upper.len().saturating_sub(1)).unwrap_or_default();
        self.lower.iter().chain(between.iter().rev()).copied()
    }

    /// The corners, ending with the first again.
    pub fn outline(&self) -> Vec<Point> {
        self.corners().chain(self.corners().take(1)).collect()
    }

    pub fn mapped(&self, map: impl Fn(Point) -> Point) -> Zone {
        Zone::around(self.corners().map(map))
    }

    /// What the zone covers while its origin goes from `from` to `to`.
    pub fn swept(&self, from: Point, to: Point) -> Zone {
        Zone::around(self.corners().flat_map(|corner| [corner + from, corner + to]))
    }

    /// The corners of the box that holds it.
    pub fn bounds(&self) -> (Point, Point) {
        self.corners().fold((Point::MAX, Point::MIN), |(low, high), corner| (low.min(corner), high.max(corner)))
    }

    /// The least and greatest y between two values of x that lie close together.
    pub fn heights(&self, left: f64, right: f64) -> (f64, f64) {
        let (low, high) = (Self::extreme(&self.lower, left, right, -1.0), Self::extreme(&self.upper, left, right, 1.0));
        (-low, high)
    }

    /// The greatest of `sign` y along a chain.
    fn extreme(chain: &[Point], left: f64, right: f64, sign: f64) -> f64 {
        let first = chain.partition_point(|corner| corner.x < left).saturating_sub(1);
        let edges = chain[first..].windows(2).take_while(|edge| edge[0].x <= right);
        edges.fold(f64::MIN, |most, edge| {
            let (a, b) = (edge[0], edge[1]);
            let y = |x: f64| a.y + (b.y - a.y) * (x.clamp(a.x, b.x) - a.x) / (b.x - a.x);
            let (first, second) = if b.x - a.x < 1e-12 { (a.y, b.y) } else { (y(left), y(right)) };
            most.max(first * sign).max(second * sign)
        })
    }

    /// Whether the zones overlap by more than `depth`: no edge of either separates them.
    pub fn penetrates(&self, other: &Zone, depth: f64) -> bool {
        let spread = |zone: &Zone, normal: Point| {
            zone.corners()
                .map(|corner| corner.dot(normal))
                .fold((f64::MAX, f64::MIN), |(low, high), at| (low.min(at), high.max(at)))
        };
        let edges = [self, other].into_iter().flat_map(|zone| zone.lower.windows(2).chain(zone.upper.windows(2)));
        let normals = edges.filter_map(|edge| (edge[1] - edge[0]).perp().try_normalize());
        [Point::X, Point::Y].into_iter().chain(normals).all(|normal| {
            let (own, theirs) = (spread(self, normal), spread(other, normal));
            own.1 - theirs.0 > depth && theirs.1 - own.0 > depth
        })
    }
}

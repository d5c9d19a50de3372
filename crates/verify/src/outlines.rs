//! What prove-out checks against, as closed outlines for a screen.

use model::geometry::Point;
use model::tables::ToolOffset;

use super::Proof;
use super::tool::Tool;
use super::zone::Zone;

/// About the imaginary tip: what cuts, and then the holder's parts.
pub fn tool_outlines(offset: &ToolOffset) -> Vec<Vec<Point>> {
    let tool = Tool::new(offset, 1.0);
    [&tool.edge].into_iter().chain(&tool.holder).map(Zone::outline).collect()
}

impl Proof {
    /// On the side of positive X: the jaws, the chuck's body, and the tailstock if it is in the work from the start.
    pub fn holding(&self) -> Vec<Vec<Point>> {
        let chuck = self.blank.chuck(&self.settings, 0.0);
        let tailstock = self.blank.tailstock.then(|| self.blank.tailstock(&self.settings));
        chuck.iter().chain(&tailstock).map(Zone::outline).collect()
    }
}

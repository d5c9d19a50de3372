//! The grammar of a DXF file: pairs of lines, a group code and its value. Code 0 begins a record.

use std::iter::Zip;
use std::ops::RangeFrom;
use std::str::Lines;

use model::geometry::Point;

use super::{Drawn, number, quote};

const COMMENT: i16 = 999;

pub struct Record<'a> {
    pub kind: &'a str,
    pub line: u32,
    pub groups: Vec<(i16, &'a str)>,
}

impl<'a> Record<'a> {
    pub fn text(&self, code: i16) -> Option<&'a str> {
        self.groups.iter().find(|(other, _)| *other == code).map(|(_, value)| *value)
    }

    pub fn numbers(&self, code: i16) -> Drawn<Vec<f64>> {
        self.groups.iter().filter(|(other, _)| *other == code).map(|(_, value)| number(value)).collect()
    }

    pub fn number_or(&self, code: i16, default: f64) -> Drawn<f64> {
        self.text(code).map_or(Ok(default), number)
    }

    pub fn number(&self, code: i16) -> Drawn<f64> {
        number(self.text(code).ok_or_else(|| format!("the {} lacks group {code}", self.kind))?)
    }

    /// `code` is that of X; Y's is ten more.
    pub fn point(&self, code: i16) -> Drawn<Point> {
        Ok(Point::new(self.number(code)?, self.number(code + 10)?))
    }

    pub fn points(&self, code: i16) -> Drawn<Vec<Point>> {
        let (xs, ys) = (self.numbers(code)?, self.numbers(code + 10)?);
        if xs.len() != ys.len() {
            return Err(format!("a point of the {} lacks a coordinate", self.kind));
        }
        Ok(xs.into_iter().zip(ys).map(|(x, y)| Point::new(x, y)).collect())
    }

    pub fn has_flag(&self, bits: u32) -> Drawn<bool> {
        Ok(self.number_or(70, 0.0)? as u32 & bits != 0)
    }
}

pub struct Records<'a> {
    lines: Zip<Lines<'a>, RangeFrom<u32>>,
    /// The kind and the line of the record that has begun.
    begun: Option<(&'a str, u32)>,
}

impl<'a> Records<'a> {
    pub fn new(text: &'a str) -> Records<'a> {
        Records { lines: text.lines().zip(1..), begun: None }
    }

    /// The next record before EOF. `line` is left at its start, or at the fault.
    pub fn read(&mut self, line: &mut u32) -> Drawn<Option<Record<'a>>> {
        let mut groups = Vec::new();
        *line = self.begun.map_or(*line, |(_, start)| start);
        while self.begun.is_none_or(|(kind, _)| kind != "EOF") {
            let cut_short = "the file ends before its EOF, so part of it is missing";
            let code;
            (code, *line) = self.lines.next().ok_or(cut_short)?;
            let code = code.trim().parse().map_err(|_| format!("{} is not a group code", quote(code)))?;
            let (value, at) = self.lines.next().ok_or(cut_short)?;
            match code {
                0 => {
                    if let Some((kind, start)) = self.begun.replace((value.trim(), at)) {
                        *line = start;
                        return Ok(Some(Record { kind, line: start, groups }));
                    }
                }
                COMMENT => {}
                _ => groups.push((code, value.trim())),
            }
        }
        Ok(None)
    }
}

//! XML within limits, and typed access to its elements.

use std::ops::Range;

use encoding_rs::Encoding;
use model::text;
use roxmltree::{Document, Node, ParsingOptions};

use super::{Placement, number};

const MAX_DEPTH: usize = 64;
const MAX_TAGS: usize = 3_000_000;
/// The parser compares an element's attributes, and its namespaces, with each other.
const MAX_ATTRIBUTES: usize = 64;
const MAX_NAMESPACES: usize = 32;
/// Longer names are cut, since types repeat them in every object.
const MAX_NAME_BYTES: usize = 1024;
const ENGLISH: &str = "1033";

/// Something wrong at a byte of the text. It is cheap to make; finding its line is not.
#[derive(Debug)]
pub struct Flaw {
    pub span: Range<usize>,
    pub why: String,
}

pub type Read<T> = Result<T, Flaw>;

fn flaw_at(at: usize, why: impl Into<String>) -> Flaw {
    Flaw { span: at..at + 1, why: why.into() }
}

/// Decodes a file, and blanks its declaration: vendors misplace and misspell it.
pub fn decode(bytes: Vec<u8>) -> String {
    let declared = declared_encoding(&String::from_utf8_lossy(&bytes[..bytes.len().min(200)]));
    let mut text = text::decode_declared(bytes, declared);
    text.truncate(text.trim_end_matches(['\0', '\u{1a}', '\n', ' ']).len());
    if let (true, Some(end)) = (text.trim_start().starts_with("<?xml"), text.find("?>")) {
        let blank: String = text[..end + 2].chars().map(|c| if c == '\n' { c } else { ' ' }).collect();
        text.replace_range(..end + 2, &blank);
    }
    text
}

fn declared_encoding(head: &str) -> Option<&'static Encoding> {
    let label = head.split_once("?>")?.0.split_once("encoding")?.1.split(['"', '\'']).nth(1)?;
    Encoding::for_label_no_replacement(label.as_bytes())
}

pub fn parse(text: &str) -> Read<Document<'_>> {
    check_limits(text)?;
    Document::parse_with_options(text, ParsingOptions { allow_dtd: true, ..Default::default() }).map_err(|error| {
        use roxmltree::Error::{UnclosedRootNode, UnexpectedEndOfStream};
        let at = match error {
            UnclosedRootNode | UnexpectedEndOfStream => text.len().saturating_sub(1),
            _ => offset_of(text, error.pos()),
        };
        flaw_at(at, format!("it is not well-formed XML: {error}"))
    })
}

fn offset_of(text: &str, position: roxmltree::TextPos) -> usize {
    let line: usize = text.split_inclusive('\n').take(position.row as usize - 1).map(str::len).sum();
    line + text[line..].chars().take(position.col as usize - 1).map(char::len_utf8).sum::<usize>()
}

/// One quick pass before any tree is built. What is malformed is left for the parser to explain.
fn check_limits(text: &str) -> Read<()> {
    if let Some(at) = text.find("<!ENTITY") {
        return Err(flaw_at(at, "entity declarations are not accepted"));
    }
    // For each open element, the namespaces declared down to it.
    let mut open: Vec<usize> = Vec::new();
    let (mut at, mut tags) = (0, 0);
    while let Some(start) = text[at..].find('<').map(|found| at + found) {
        let Some((tag, attributes)) = tag_at(&text[start..]) else { break };
        at = start + tag.len();
        if tag.starts_with("</") {
            open.pop();
            continue;
        }
        tags += 1;
        let declared = if attributes > 0 { tag.matches("xmlns").count() } else { 0 };
        let namespaces = open.last().unwrap_or(&0) + declared;
        if !(tag.starts_with("<!") || tag.starts_with("<?") || tag.ends_with("/>")) {
            open.push(namespaces);
        }
        for (count, limit, what) in [
            (open.len(), MAX_DEPTH, "levels of nesting"),
            (tags, MAX_TAGS, "elements"),
            (attributes, MAX_ATTRIBUTES, "attributes in one element"),
            (namespaces, MAX_NAMESPACES, "namespaces"),
        ] {
            if count > limit {
                return Err(flaw_at(start, format!("more than the limit of {limit} {what}")));
            }
        }
    }
    Ok(())
}

/// The markup that `text` begins with, and how many quoted values it has.
fn tag_at(text: &str) -> Option<(&str, usize)> {
    for (opening, closing) in [("<!--", "-->"), ("<![CDATA[", "]]>"), ("<?", "?>")] {
        if let Some(rest) = text.strip_prefix(opening) {
            return Some((&text[..opening.len() + rest.find(closing)? + closing.len()], 0));
        }
    }
    let (mut quote, mut values) = (None, 0);
    for (at, byte) in text.bytes().enumerate() {
        match (quote, byte) {
            // A document type's inner declarations are markup of their own.
            (None, b'>' | b'[') => return Some((&text[..=at], values)),
            (None, b'"' | b'\'') => (quote, values) = (Some(byte), values + 1),
            (Some(opening), _) if opening == byte => quote = None,
            _ => {}
        }
    }
    None
}

/// An integer that a file may spell. The schema's `int` is signed, so a 32-bit code may be negative.
pub trait Number: TryFrom<i128> {
    fn spelled(text: &str) -> Option<Self> {
        let number = number::integer(text)?;
        let wrapped = || Self::try_from(i32::try_from(number).ok()?.cast_unsigned().into()).ok();
        Self::try_from(number).ok().or_else(wrapped)
    }
}

impl<T: TryFrom<i128>> Number for T {}

#[derive(Clone, Copy)]
pub struct Element<'a>(pub Node<'a, 'a>);

impl<'a> Element<'a> {
    pub fn tag(self) -> &'a str {
        self.0.tag_name().name()
    }

    pub fn flaw(self, why: impl Into<String>) -> Flaw {
        let start = self.0.range().start + 1;
        Flaw { span: start..start + self.tag().len(), why: why.into() }
    }

    pub fn all(self, tag: &'static str) -> impl Iterator<Item = Element<'a>> {
        self.0.children().map(Element).filter(move |child| child.tag() == tag)
    }

    pub fn child(self, tag: &'static str) -> Option<Element<'a>> {
        self.all(tag).next()
    }

    /// Every element at the end of a path such as "Mailbox/CoE/InitCmd".
    pub fn under(self, path: &'static str) -> Vec<Element<'a>> {
        path.split('/').fold(vec![self], |found, tag| found.into_iter().flat_map(|parent| parent.all(tag)).collect())
    }

    pub fn text(self) -> String {
        let text: String = self.0.children().filter(Node::is_text).filter_map(|node| node.text()).collect();
        if text.trim().len() == text.len() { text } else { text.trim().to_owned() }
    }

    /// The text of a child that may stand once for each language; empty if there is none.
    pub fn label(self, tag: &'static str) -> String {
        let rank = |child: &Element| child.attribute("LcId").map_or(1, |id| if id == ENGLISH { 0 } else { 2 });
        let mut label = self.all(tag).min_by_key(rank).map(Element::text).unwrap_or_default();
        label.truncate(label.floor_char_boundary(MAX_NAME_BYTES));
        label
    }

    /// An empty attribute counts as absent.
    pub fn attribute(self, name: &str) -> Option<&'a str> {
        self.0.attribute(name).map(str::trim).filter(|value| !value.is_empty())
    }

    pub fn flag(self, name: &str) -> bool {
        self.attribute(name).and_then(number::boolean).unwrap_or(false)
    }

    pub fn placement(self) -> Placement {
        match (self.flag("DependOnSlot"), self.flag("DependOnSlotGroup")) {
            (true, _) => Placement::BySlot,
            (_, true) => Placement::BySlotGroup,
            _ => Placement::Fixed,
        }
    }

    pub fn unreadable(self, name: &str, text: &str, wanted: &str) -> Flaw {
        self.flaw(format!("{name} `{}` is not {wanted}", &text[..text.floor_char_boundary(40)]))
    }

    fn spelled<T: Number>(self, name: &str, text: &str) -> Read<T> {
        T::spelled(text).ok_or_else(|| self.unreadable(name, text, &format!("a number of {} bits", size_of::<T>() * 8)))
    }

    pub fn number<T: Number>(self) -> Read<T> {
        self.spelled(self.tag(), &self.text())
    }

    pub fn number_attribute<T: Number>(self, name: &str) -> Read<Option<T>> {
        self.attribute(name).map(|text| self.spelled(name, text)).transpose()
    }

    /// The number in the first element at `path`. An empty element counts as absent.
    pub fn optional<T: Number>(self, path: &'static str) -> Read<Option<T>> {
        self.under(path).into_iter().find(|child| !child.text().is_empty()).map(Element::number).transpose()
    }

    pub fn required<T: Number>(self, tag: &'static str) -> Read<T> {
        self.optional(tag)?.ok_or_else(|| self.flaw(format!("{} has no {tag}", self.tag())))
    }

    /// The `Index` child, and how it moves with a slot.
    pub fn index(self) -> Read<(u16, Placement)> {
        Ok((self.required("Index")?, self.child("Index").map(Element::placement).unwrap_or_default()))
    }

    pub fn bytes(self) -> Read<Vec<u8>> {
        let text = self.text();
        number::bytes(&text).ok_or_else(|| self.unreadable(self.tag(), &text, "pairs of hex digits"))
    }
}

//! Colours, fonts and scale.

use std::process::Command;
use std::sync::Arc;

use egui::{Context, FontData, FontDefinitions, FontFamily, Stroke, Vec2, vec2};

/// Everything fits this, at a scale of one.
pub const SMALLEST_SCREEN: Vec2 = vec2(800.0, 600.0);
const CHINESE: &str = "chinese";

/// Blue is a choice, such as the mode. Green is what runs, teal what is clamped, amber what needs care, and red a stop.
pub mod colour {
    use egui::Color32;

    pub const BACK: Color32 = Color32::from_rgb(0x11, 0x15, 0x1a);
    pub const CARD: Color32 = Color32::from_rgb(0x1c, 0x22, 0x29);
    pub const STRIPE: Color32 = Color32::from_rgb(0x22, 0x29, 0x32);
    pub const KEY: Color32 = Color32::from_rgb(0x32, 0x3c, 0x48);
    pub const RULE: Color32 = Color32::from_rgb(0x44, 0x50, 0x5d);
    pub const INK: Color32 = Color32::from_rgb(0xf0, 0xf3, 0xf6);
    pub const DIM: Color32 = Color32::from_rgb(0xa6, 0xb2, 0xbe);
    pub const FAINT: Color32 = Color32::from_rgb(0x73, 0x80, 0x8d);
    pub const LIT: Color32 = Color32::from_rgb(0x1b, 0x66, 0xab);
    pub const CHOSEN: Color32 = Color32::from_rgb(0x1d, 0x42, 0x66);
    pub const BLUE: Color32 = Color32::from_rgb(0x6c, 0xbf, 0xff);
    pub const VIOLET: Color32 = Color32::from_rgb(0xc5, 0xa8, 0xff);
    pub const GREEN: Color32 = Color32::from_rgb(0x4c, 0xd0, 0x87);
    pub const TEAL: Color32 = Color32::from_rgb(0x4f, 0xd6, 0xdc);
    pub const STEEL: Color32 = Color32::from_rgb(0x7b, 0x8b, 0x9c);
    pub const CARBIDE: Color32 = Color32::from_rgb(0xe9, 0xc8, 0x6e);
    pub const AMBER: Color32 = Color32::from_rgb(0xf6, 0xbd, 0x4b);
    pub const RED: Color32 = Color32::from_rgb(0xff, 0x73, 0x6b);
    pub const DEEP_RED: Color32 = Color32::from_rgb(0xb8, 0x22, 0x22);

    pub fn alarm_colour(alarm: &protocol::AlarmRow) -> Color32 {
        if alarm.warning { AMBER } else { RED }
    }
}

pub struct SystemFont {
    data: FontData,
    chinese: bool,
}

/// The system's font for simplified Chinese, or else its usual sans-serif. Either is sturdier than the built-in one.
pub fn system_font() -> Option<SystemFont> {
    // Such fonts sit low in their line.
    let tweak = egui::FontTweak { y_offset_factor: -0.05, ..Default::default() };
    let chinese =
        find_font("sans-serif", "zh-cn").map(|data| SystemFont { data: FontData { tweak, ..data }, chinese: true });
    chinese
        .or_else(|| Some(SystemFont { data: find_font("Noto Sans,Liberation Sans,sans-serif", "en")?, chinese: false }))
}

fn find_font(families: &str, language: &str) -> Option<FontData> {
    let arguments = ["--format", "%{file}\n%{index}\n%{fontformat}\n%{lang}", &format!("{families}:lang={language}")];
    let found = String::from_utf8(Command::new("fc-match").args(arguments).output().ok()?.stdout).ok()?;
    let [file, index, "TrueType" | "CFF", languages] = found.lines().collect::<Vec<_>>()[..] else { return None };
    languages.split('|').find(|known| *known == language)?;
    // The upper half of the index names an instance of a variable font.
    let index = index.parse::<u32>().ok()? & 0xffff;
    Some(FontData { index, ..FontData::from_owned(std::fs::read(file).ok()?) })
}

pub(crate) fn has_chinese(context: &Context) -> bool {
    context.fonts(|fonts| fonts.definitions().font_data.contains_key(CHINESE))
}

pub fn install(context: &Context, system: Option<SystemFont>) {
    let mut fonts = FontDefinitions::default();
    let mut fixed = fonts.families[&FontFamily::Monospace].clone();
    // The fixed-width font has the arrows.
    let mut text = [fonts.families[&FontFamily::Proportional].clone(), fixed[..1].to_vec()].concat();
    if let Some(font) = system {
        let name = if font.chinese { CHINESE } else { "latin" };
        fonts.font_data.insert(name.into(), Arc::new(font.data));
        text.insert(0, name.into());
        fixed.insert(1, name.into());
    }
    fonts.families.extend([(FontFamily::Proportional, text), (FontFamily::Monospace, fixed)]);
    context.set_fonts(fonts);
    context.set_theme(egui::Theme::Dark);
    context.options_mut(|options| {
        options.zoom_with_keyboard = false;
        // A gloved finger presses long, and rolls.
        (options.input_options.max_click_duration, options.input_options.max_click_dist) = (f64::INFINITY, 12.0);
        // The on-screen keys must leave the focus with the text that they type into.
        options.input_options.surrender_focus_on = egui::SurrenderFocusOn::Never;
    });
    context.all_styles_mut(|style| {
        // Whatever moves by itself costs processor time while the machine stands.
        style.animation_time = 0.0;
        style.scroll_animation = egui::style::ScrollAnimation::none();
        style.visuals.text_cursor.blink = false;
        style.visuals.selection.bg_fill = colour::LIT;
        style.visuals.selection.stroke = Stroke::new(1.5, colour::INK);
        style.visuals.extreme_bg_color = colour::BACK;
        style.visuals.widgets.inactive.bg_fill = colour::RULE;
        style.spacing.item_spacing = Vec2::ZERO;
        style.spacing.scroll = egui::style::ScrollStyle { bar_width: 10.0, ..egui::style::ScrollStyle::solid() };
    });
}

/// A larger screen is spent mostly on showing more.
pub(crate) fn scale_to_screen(context: &Context) {
    let room = (context.content_rect().size() * context.zoom_factor() / SMALLEST_SCREEN).min_elem();
    let zoom = room.min(1.0 + (room - 1.0) * 0.35).max(0.5);
    if (zoom - context.zoom_factor()).abs() > 0.01 {
        context.set_zoom_factor(zoom);
    }
}

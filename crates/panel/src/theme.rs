//! Colours, fonts and scale.

use std::process::Command;
use std::sync::Arc;

use egui::{Context, FontData, FontDefinitions, FontFamily, Stroke, Vec2, vec2};

/// Everything fits this, at a scale of one.
pub const SMALLEST_SCREEN: Vec2 = vec2(800.0, 600.0);
const CHINESE: &str = "chinese";

/// Green, amber and red tell the machine's state, and are used for nothing else.
pub(crate) mod colour {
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
    pub const AMBER: Color32 = Color32::from_rgb(0xf6, 0xbd, 0x4b);
    pub const RED: Color32 = Color32::from_rgb(0xff, 0x73, 0x6b);
    pub const DEEP_RED: Color32 = Color32::from_rgb(0xb8, 0x22, 0x22);

    pub fn alarm_colour(alarm: &protocol::AlarmRow) -> Color32 {
        if alarm.warning { AMBER } else { RED }
    }
}

/// The system's font for simplified Chinese, as fontconfig finds it.
pub fn chinese_font() -> Option<FontData> {
    let arguments = ["--format", "%{file}\n%{index}\n%{fontformat}\n%{lang}", "sans-serif:lang=zh-cn"];
    let found = String::from_utf8(Command::new("fc-match").args(arguments).output().ok()?.stdout).ok()?;
    let [file, index, "TrueType" | "CFF", languages] = found.lines().collect::<Vec<_>>()[..] else { return None };
    languages.split('|').find(|language| *language == "zh-cn")?;
    // The upper half of the index names an instance of a variable font.
    let index = index.parse::<u32>().ok()? & 0xffff;
    // Such fonts sit low in their line.
    let tweak = egui::FontTweak { y_offset_factor: -0.05, ..Default::default() };
    Some(FontData { index, tweak, ..FontData::from_owned(std::fs::read(file).ok()?) })
}

pub(crate) fn has_chinese(context: &Context) -> bool {
    context.fonts(|fonts| fonts.definitions().font_data.contains_key(CHINESE))
}

pub fn install(context: &Context, chinese: Option<FontData>) {
    let mut fonts = FontDefinitions::default();
    let mut fixed = fonts.families[&FontFamily::Monospace].clone();
    // The fixed-width font has the arrows.
    let mut text = [fonts.families[&FontFamily::Proportional].clone(), fixed[..1].to_vec()].concat();
    if let Some(font) = chinese {
        // Its Latin letters are sturdier than those of the built-in font, so it comes first in either language.
        fonts.font_data.insert(CHINESE.into(), Arc::new(font));
        text.insert(0, CHINESE.into());
        fixed.insert(1, CHINESE.into());
    }
    fonts.families.extend([(FontFamily::Proportional, text), (FontFamily::Monospace, fixed)]);
    context.set_fonts(fonts);
    context.set_theme(egui::Theme::Dark);
    context.options_mut(|options| {
        options.zoom_with_keyboard = false;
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

/// A larger screen is spent partly on larger keys and partly on more rows.
pub(crate) fn scale_to_screen(context: &Context) {
    let room = (context.content_rect().size() * context.zoom_factor() / SMALLEST_SCREEN).min_elem();
    let zoom = room.min(1.0 + (room - 1.0) * 0.6).max(0.5);
    if (zoom - context.zoom_factor()).abs() > 0.01 {
        context.set_zoom_factor(zoom);
    }
}

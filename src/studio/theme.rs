//! Colours, fonts and spacing. Lengths are in points, which the display scale turns into pixels.

use imgui::{Context, FontConfig, FontGlyphRanges, FontSource, ImColor32, StyleColor, Ui};

pub(crate) type Color = ImColor32;

const fn hex(rgb: u32) -> Color {
    Color::from_rgb((rgb >> 16) as u8, (rgb >> 8) as u8, rgb as u8)
}

pub(crate) fn faded(color: Color, opacity: f32) -> Color {
    Color::from_rgba(color.r, color.g, color.b, (255.0 * opacity) as u8)
}

// The greys are nearly neutral, so that they do not tint the eye's judgement of a palette.
pub(crate) const VOID: Color = hex(0x0e0f12);
pub(crate) const WELL: Color = hex(0x141519);
pub(crate) const PANEL: Color = hex(0x1b1d22);
pub(crate) const CONTROL: Color = hex(0x2a2d35);
pub(crate) const HOVER: Color = hex(0x393d48);
pub(crate) const LINE: Color = hex(0x454a56);
pub(crate) const DIM: Color = hex(0x9aa1af);
pub(crate) const TEXT: Color = hex(0xe6e8ec);

/// Genome keys, and whatever is chosen or switched on.
pub(crate) const KEY: Color = hex(0xffa940);
pub(crate) const TRACK: Color = hex(0x4fd1c5);
pub(crate) const TRIAL: Color = hex(0xc4a1ff);
pub(crate) const MODULATOR: Color = hex(0x9be564);
pub(crate) const PLAYHEAD: Color = hex(0x5aa9ff);
pub(crate) const WARNING: Color = hex(0xffd95e);
pub(crate) const ERROR: Color = hex(0xff6b6b);

pub(crate) const MARKER: Color = hex(0xff8fd8);
pub(crate) const CACHED: Color = hex(0x4cc26b);

// The bars of clips, by what they show.
pub(crate) const FLAME_CLIP: Color = hex(0x80502a);
pub(crate) const FRACTAL_CLIP: Color = hex(0x574a8c);
pub(crate) const IMAGE_CLIP: Color = hex(0x2f6580);
pub(crate) const MORPH_CLIP: Color = hex(0x4d525e);

/// Tells xforms apart, by their places in the list.
pub(crate) fn xform_color(position: Option<usize>) -> Color {
    const COLORS: [u32; 8] = [0xff7a7a, 0xffd166, 0x7ee081, 0x5cd6ff, 0x9d9bff, 0xff8fd8, 0xffa45c, 0x63e6be];
    position.map_or(TEXT, |position| hex(COLORS[position % COLORS.len()]))
}

pub(super) fn apply(context: &mut Context) {
    let style = context.style_mut();
    style.window_padding = [10.0, 8.0];
    style.frame_padding = [7.0, 3.0];
    style.item_spacing = [6.0, 4.0];
    style.item_inner_spacing = [5.0, 4.0];
    style.cell_padding = [4.0, 2.0];
    style.window_rounding = 7.0;
    style.popup_rounding = 6.0;
    style.child_rounding = 4.0;
    style.frame_rounding = 4.0;
    style.grab_rounding = 3.0;
    style.tab_rounding = 4.0;
    style.scrollbar_size = 11.0;
    style.indent_spacing = 12.0;
    style.disabled_alpha = 0.4;
    use StyleColor::*;
    let colors: [(Color, &[StyleColor]); 14] = [
        (TEXT, &[Text]),
        (DIM, &[TextDisabled, ScrollbarGrabActive]),
        (PANEL, &[TabActive, TabUnfocusedActive, TableHeaderBg]),
        (hex(0x22242b), &[WindowBg, PopupBg]),
        (VOID, &[MenuBarBg, TitleBg, TitleBgActive, TitleBgCollapsed, Tab, TabUnfocused, DockingEmptyBg]),
        (faded(VOID, 0.0), &[ChildBg, ScrollbarBg, BorderShadow, ResizeGrip, NavHighlight]),
        (faded(VOID, 0.65), &[ModalWindowDimBg]),
        (CONTROL, &[Separator, TableBorderLight, TableBorderStrong]),
        (HOVER, &[Border, FrameBgHovered, FrameBgActive, ButtonHovered, HeaderHovered, TabHovered]),
        (hex(0x2e313a), &[FrameBg, Button, Header]),
        (LINE, &[ButtonActive, HeaderActive, ScrollbarGrab, ScrollbarGrabHovered, ResizeGripHovered]),
        (KEY, &[CheckMark, SliderGrab, SliderGrabActive, PlotHistogram, DragDropTarget]),
        (faded(KEY, 0.6), &[SeparatorHovered, SeparatorActive, ResizeGripActive, DockingPreview]),
        (faded(PLAYHEAD, 0.4), &[TextSelectedBg]),
    ];
    for (color, uses) in colors {
        uses.iter().for_each(|&usage| style[usage] = color.to_rgba_f32s());
    }
}

/// Draws the fonts at the size that they have on the screen, so that they are sharp at any scale.
pub(super) fn load_fonts(context: &mut Context, scale: f32) {
    const LETTERS: &[u32] =
        &[0x20, 0x24f, 0x370, 0x4ff, 0x1e00, 0x1eff, 0x2010, 0x2027, 0x2190, 0x2193, 0x2212, 0x2212, 0];
    const ICONS: &[u32] = &[0xe000, 0xefff, 0];
    let size_pixels = (16.0 * scale).round();
    let letters = |data| {
        let config = FontConfig {
            glyph_ranges: FontGlyphRanges::from_slice(LETTERS),
            oversample_h: 2,
            rasterizer_multiply: 1.15,
            ..FontConfig::default()
        };
        FontSource::TtfData { data, size_pixels, config: Some(config) }
    };
    let icons = FontConfig {
        glyph_ranges: FontGlyphRanges::from_slice(ICONS),
        glyph_offset: [0.0, (2.0 * scale).round()],
        oversample_h: 1,
        pixel_snap_h: true,
        ..FontConfig::default()
    };
    let icons = FontSource::TtfData {
        data: lucide_icons::LUCIDE_FONT_BYTES,
        size_pixels: (15.0 * scale).round(),
        config: Some(icons),
    };
    let fonts = context.fonts();
    fonts.clear();
    fonts.add_font(&[letters(include_bytes!("../../assets/fonts/Inter-Regular.otf")), icons]);
    fonts.add_font(&[letters(include_bytes!("../../assets/fonts/Inter-SemiBold.otf"))]);
    context.io_mut().font_global_scale = 1.0 / scale;
}

/// Text is bold until this is dropped.
pub(crate) fn bold(ui: &Ui) -> imgui::FontStackToken<'_> {
    ui.push_font(ui.fonts().fonts()[1])
}

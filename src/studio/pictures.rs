//! The window's textures, and the renderer that draws the interface with them.

use std::rc::Rc;

use glium::backend::Context;
use glium::texture::{MipmapsOption, RawImage2d, Texture2d};
use glium::uniforms::{MagnifySamplerFilter, MinifySamplerFilter, SamplerBehavior, SamplerWrapFunction};
use imgui_glium_renderer::{Renderer, Texture};

use crate::render::{ScreenImage, ScreenPixels};
use crate::scene::Size;

pub(crate) type Picture = imgui::TextureId;

pub(crate) struct Pictures {
    pub context: Rc<Context>,
    pub renderer: Renderer,
}

impl Pictures {
    /// Leaves the place empty if OpenGL has no room for the picture.
    pub fn replace(&mut self, place: &mut Option<Picture>, ScreenPixels { size, rgba }: ScreenPixels) {
        let image = RawImage2d::from_raw_rgba(rgba, (size.width, size.height));
        let texture = Texture2d::with_mipmaps(&self.context, image, MipmapsOption::NoMipmap);
        self.adopt(place, texture.ok().map(Rc::new));
    }

    pub fn show(&mut self, place: &mut Option<Picture>, image: ScreenImage) {
        match image {
            ScreenImage::Pixels(pixels) => self.replace(place, pixels),
            ScreenImage::Texture(texture) => self.adopt(place, Some(texture)),
        }
    }

    fn adopt(&mut self, place: &mut Option<Picture>, texture: Option<Rc<Texture2d>>) {
        if let Some(old) = place.take() {
            self.free(old);
        }
        let sampler = SamplerBehavior {
            minify_filter: MinifySamplerFilter::Linear,
            magnify_filter: MagnifySamplerFilter::Linear,
            wrap_function: [SamplerWrapFunction::Clamp; 3].into(),
            ..SamplerBehavior::default()
        };
        *place = texture.map(|texture| self.renderer.textures().insert(Texture { texture, sampler }));
    }

    /// Uploads the fonts. The renderer's own way gives them a border, which a software OpenGL is slow at.
    pub fn load_fonts(&mut self, fonts: &mut imgui::FontAtlas) {
        let atlas = fonts.build_rgba32_texture();
        let pixels = ScreenPixels {
            size: Size { width: atlas.width, height: atlas.height },
            rgba: atlas.data.to_vec(),
        };
        let mut picture = Some(fonts.tex_id);
        self.replace(&mut picture, pixels);
        fonts.tex_id = picture.unwrap_or(fonts.tex_id);
    }

    pub fn free(&mut self, picture: Picture) {
        self.renderer.textures().remove(picture);
    }
}

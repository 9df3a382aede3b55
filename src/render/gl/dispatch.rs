//! Runs a compute shader. glium's code for that is large, and would be compiled for each shader's type of uniforms.

use glium::program::ComputeShader;
use glium::uniforms::{UniformValue, Uniforms};

/// With so many work groups along each axis.
pub(super) fn dispatch(shader: &ComputeShader, uniforms: impl Uniforms, [x, y, z]: [u32; 3]) {
    shader.execute(&uniforms as &dyn AnyUniforms, x, y, z);
}

/// [`Uniforms`], in a form that can be `dyn`.
trait AnyUniforms {
    fn visit<'a>(&'a self, bind: &mut dyn FnMut(&str, UniformValue<'a>));
}

impl<U: Uniforms> AnyUniforms for U {
    fn visit<'a>(&'a self, bind: &mut dyn FnMut(&str, UniformValue<'a>)) {
        self.visit_values(bind);
    }
}

impl Uniforms for &dyn AnyUniforms {
    fn visit_values<'a, F: FnMut(&str, UniformValue<'a>)>(&'a self, mut bind: F) {
        (**self).visit(&mut bind);
    }
}
